"""The page as a reader uses it, in chromium."""

import re

import pytest
from playwright.sync_api import expect

from cipl.languages import CCC, LPIS
from cipl.passes.pipeline import Target, plan
from tests.explorer.pages import (
    PROGRAM,
    data_in,
    each_language,
    page_of,
    press,
    sample_of,
    shown_panes,
    source_line,
    texts,
)
from tests.running import compilation_of

PANES = ("source", "tokens", "tree", "symbols", "ir", "ssa", "cfg", "tac", "llvm", "assembly")
WIDE = (3300, 800)

pytestmark = pytest.mark.slow


def test_pointing_at_a_source_line_highlights_what_came_from_it(visit):
    page = visit(page_of(), ",".join(PANES), WIDE)
    source_line(page, 10).locator(".gutter").hover()
    for pane in PANES:
        expect(page.locator(f"#{pane} .pointed").first).to_be_attached()
    for pane in set(PANES) - {"symbols"}:
        assert set(texts(page, f"#{pane} .pointed .gutter")) == {"10"}
    assert [row.split()[0] for row in texts(page, "#symbols .pointed .code")] == ["total", "l"]
    assert [row.split()[-1] for row in texts(page, "#tokens .pointed")] == [
        "total",
        "=",
        "total",
        "+",
        "?",
        "l",
        ";",
    ]
    expect(page.locator("#assembly .pointed").first).to_be_in_viewport()
    page.mouse.move(0, 0)
    expect(page.locator(".pointed")).to_have_count(0)


def test_pointing_at_code_highlights_the_words_that_it_came_from(visit):
    page = visit(page_of(), "source,ir")
    page.locator("#ir .row", has_text="mul 6, 7").locator(".gutter").hover()
    assert texts(page, "#source .pointed .gutter") == ["8"]
    assert "".join(texts(page, "#source .exact")) == "*7"


def test_an_empty_row_is_as_high_as_the_others(visit):
    rows = visit(page_of(), "ir").locator("#ir .row")
    assert rows.nth(1).inner_text() == ""
    assert rows.nth(1).bounding_box()["height"] == rows.nth(0).bounding_box()["height"]


def test_a_click_keeps_a_line_highlighted(visit):
    page = visit(page_of(), "source,tac")
    source_line(page, 11).click()
    source_line(page, 5).hover()
    assert set(texts(page, ".kept .gutter")) == {"11"}
    source_line(page, 11).click()
    expect(page.locator(".kept")).to_have_count(0)


def test_a_value_shows_its_definition_and_uses_in_its_own_function(visit):
    text = "int f(int x) { return x * x; }\nint g(int x) { return x; }\nint main() { return 0; }"
    page = visit(page_of(text), "source,ssa")
    page.locator("#ssa .row", has_text="mul").get_by_text("%x", exact=True).first.hover()
    assert texts(page, "#ssa .row:not(.removed) .same") == ["%x"] * 3
    assert "@f" in page.locator("#ssa .added:has(.same.defines)").inner_text()
    expect(page.locator("#status")).to_contain_text("2 uses, defined by")


def test_each_step_marks_what_its_pass_added_and_removed(visit):
    page = visit(page_of(passes=("propagate_constants", "propagate_constants")), "ssa")
    press(page, "]")
    expect(page.locator("[aria-current]")).to_contain_text("propagate_constants")
    assert any("mul 6, 7" in row for row in texts(page, "#ssa .removed"))
    assert any("42" in row for row in texts(page, "#ssa .added"))
    press(page, "]")
    expect(page.locator("[aria-current]")).not_to_contain_text("propagate_constants")
    page.locator(".fold").first.click()
    expect(page.locator(".fold").first).to_contain_text("no change: propagate_constants")


@pytest.mark.parametrize("target", Target)
def test_every_pass_is_a_step_or_folded_away(visit, target):
    page = visit(page_of(), "ssa")
    page.locator(f"#targets [value={target.value}]").click()
    folded = sum(int(text.split()[0]) for text in texts(page, ".fold"))
    assert folded > 0
    assert page.locator(".step").count() - 1 + folded == len(plan(2, target))


def test_the_graph_follows_the_line_and_the_pass(visit):
    page = visit(page_of(), "source,cfg", (1400, 1400))
    assert page.locator("#cfg .box").count() == 7
    assert [page.locator(f"#cfg .edge{kind}").count() for kind in ("", ".true", ".false")] == [
        8,
        2,
        2,
    ]
    expect(page.locator("#cfg .row", has_text="phi").first).to_be_visible()
    press(page, "[")
    expect(page.locator("#cfg .row", has_text="phi")).to_have_count(0)
    source_line(page, 1).click()
    expect(page.locator("#cfg select")).to_have_value("square")
    page.locator("#cfg select").select_option("main")
    assert page.locator("#cfg .box").count() == 7


def test_remarks_are_a_badge_until_their_line_is_chosen(visit):
    page = visit(page_of(), "source")
    line, remark = source_line(page, 7), page.locator("#source .remark", has_text="not fused")
    assert line.bounding_box()["height"] == source_line(page, 8).bounding_box()["height"]
    line.locator(".badge").click()
    expect(remark.last).to_be_visible()
    assert "vectorised" in line.inner_text()
    press(page, "Escape")
    expect(remark.last).to_be_hidden()
    press(page, "r")
    expect(remark.last).to_be_visible()


def test_a_line_and_its_code_have_one_colour_without_pointing(visit):
    page = visit(page_of(), "source,ssa,tac", (1400, 3000))

    def colours():
        found = {}
        for line, colour in page.locator(".gutter").evaluate_all(
            "all => all.map(each => [each.textContent, getComputedStyle(each).backgroundImage])"
        ):
            found.setdefault(line, set()).update(re.findall(r"oklch\(.*?\)", colour)[-1:])
        return found

    neighbours = [colours()[str(line)] for line in range(5, 12)]
    assert [len(each) for each in neighbours] == [1] * 7
    assert len(set.union(*neighbours)) == 7
    press(page, "l")
    assert not any(colours().values())


@pytest.mark.parametrize("language", [LPIS, CCC], ids=lambda language: language.name)
def test_each_own_output_has_a_pane_and_a_key(visit, language):
    page = visit(page_of(*sample_of(language)), "source")
    press(page, *"qwe")
    assert shown_panes(page) == ["source", *language.own_outputs]
    analysis = compilation_of(*sample_of(language)).analysis
    for name in language.own_outputs:
        assert texts(page, f"#{name} .code")[0] == analysis.output(name).splitlines()[0]
    line = next(
        span.line for _, span in analysis.output_lines(language.own_outputs[0]) if span.line
    )
    source_line(page, line).click()
    assert set(texts(page, f"#{language.own_outputs[0]} .kept .gutter")) == {str(line)}


def test_a_program_with_errors_shows_the_stages_that_it_reached(visit):
    page = visit(page_of(PROGRAM.replace("read(n);", "read(m);").replace("7;", "7")))
    assert shown_panes(page) == ["source", "tree"]
    assert texts(page, ".row:has(.error) .gutter") == ["5", "8"]
    expect(source_line(page, 5)).to_contain_text("m is not declared")
    assert texts(page, ".under-error") == ["m", "7"]
    press(page, "m", "m", "]", "8")
    assert texts(page, "#source .kept .gutter") == ["8"]
    expect(page.locator("#tac")).to_contain_text("The program has errors")


def test_the_keyboard_reaches_rows_values_and_panes(visit):
    page = visit(page_of(), "source")
    press(page, *["ArrowDown"] * 11, "6")
    expect(page.locator("#ssa .view")).to_be_focused()
    press(page, "ArrowDown", "ArrowDown", "ArrowRight")
    assert texts(page, "#ssa .cursor .gutter") == ["11"]
    (value,) = texts(page, "#ssa .cursor .same")
    press(page, "d")
    assert texts(page, "#ssa .cursor .defines.same") == [value]
    press(page, "Shift+Tab")
    expect(page.locator("#source .view")).to_be_focused()
    press(page, "Escape", "1", "6")
    assert (shown_panes(page), texts(page, ".kept")) == (["ssa"], [])
    press(page, "?")
    expect(page.locator("#help")).to_contain_text("Step through the passes")


def test_the_choice_of_panes_and_pass_survives_a_reload(visit):
    page = visit(page_of(), "source")
    press(page, "9", "b", "]", "]")
    before = texts(page, "[aria-current], #targets [aria-pressed=true]")
    page.reload()
    assert texts(page, "[aria-current], #targets [aria-pressed=true]") == before
    assert shown_panes(page) == ["source", "ssa", "llvm"]


def test_the_theme_follows_the_system_until_it_is_switched(visit):
    page = visit(page_of(), scheme="dark")

    def is_dark():
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return max(map(int, re.findall(r"\d+", colour))) < 128

    assert is_dark()
    press(page, "t")
    assert not is_dark()


def test_a_narrow_window_stacks_the_panes(visit):
    page = visit(page_of(), size=(360, 720))
    upper, lower = (pane.bounding_box() for pane in page.locator(".pane:visible").all())
    assert (upper["width"], lower["width"]) == (360, 360)
    assert upper["y"] + upper["height"] <= lower["y"]
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_markup_in_the_source_and_its_name_is_only_text(visit):
    markup = "</script><!--<script></title><img src=x onerror=console.log(1)>$data&amp;"
    text = f'int main() {{ /* 😀 */ writeln("{markup}"); return 0; }} // \u202e{markup}'
    page = visit(page_of(text, f"{markup}\udcff.c"), ",".join(PANES), WIDE)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    assert page.title().startswith(markup)
    assert texts(page, "#source .code") == [text.replace("\u202e", "\\u{202e}")]
    assert texts(page, "#source .string") == [f'"{markup}"']


@pytest.mark.parametrize(
    "text", ["", "int main() { return " + "(" * 9000], ids=["empty", "refused"]
)
def test_no_key_breaks_a_page_with_nothing_to_show(visit, text):
    page = visit(page_of(text), "source")
    expect(page.locator("#source .error")).to_be_visible()
    for pane in "2347":
        press(page, pane, "End", "ArrowUp", "ArrowRight", *"dn+]bc")
    expect(page.locator("#tree .box")).to_have_count(1)


def test_a_long_program_is_drawn_only_where_it_is_read(visit):
    body = "".join(f"    if (x > {n})\n        x = x - {n};\n" for n in range(500))
    text = f"int main() {{ int x; read(x);\n{body}    writeln(x); return 0; }}\n"
    page = visit(page_of(text, level=1), ",".join(PANES), WIDE)
    press(page, "End")
    for pane in set(PANES) - {"symbols"}:
        expect(page.locator(f"#{pane} .kept").first).to_be_in_viewport()
        assert set(texts(page, f"#{pane} .kept .gutter")) == {"1002"}
        assert page.locator(f"#{pane} .row").count() < 400


def test_a_very_deep_tree_can_be_followed_to_its_end(visit):
    page = visit(page_of("int main() { return\nunknown\n" + " + 1" * 5000 + "; }"), "source,tree")
    page.locator("#tree .view").focus()
    press(page, "End")
    expect(page.locator("#tree .cursor")).to_be_in_viewport()
    depth = next(n for n, node in enumerate(data_in(page.content())["tree"]) if not node[4])
    assert depth > 5000
    page.locator("#tree .view").evaluate("view => view.scrollTo(view.scrollWidth, 0)")
    expect(page.locator("#tree .box", has_text="unknown")).to_be_in_viewport()


@each_language
def test_each_language_fills_and_links_every_pane(visit, language):
    html = page_of(*sample_of(language))
    data = data_in(html)
    listings = data["ir"], data["tac"], data["llvm"], data["assembly"]
    line = max(set.intersection(*({span[0] for _, span in lines} for lines in listings)))
    page = visit(html, ",".join(PANES), WIDE)
    expect(page.locator("#facts")).to_contain_text(language.title)
    page.locator("#source .view").evaluate("view => view.scrollTo(0, view.scrollHeight)")
    source_line(page, line).locator(".gutter").click()
    for pane in set(PANES) - {"symbols"}:
        expect(page.locator(f"#{pane} .kept").first).to_be_attached()
        assert set(texts(page, f"#{pane} .kept .gutter")) == {str(line)}
    assert page.locator("#symbols .row").count() == len(data["symbols"]["rows"]) + 1
