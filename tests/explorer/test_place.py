"""The reader keeps their place: through a reload, a step, a pointer and a crowded window."""

import pytest
from playwright.sync_api import expect

from tests.explorer.pages import PROGRAM, page_of, press, shown_panes, source_line, texts

pytestmark = pytest.mark.slow

FILLER = "".join(f"int f{n}(int x) {{ int y; y = x; return y + {n}; }}\n" for n in range(60))
LONG = PROGRAM + FILLER


def all_that_is_seen(page):
    """Where the first row in sight stands in each pane, and what is chosen and marked."""
    views = page.locator(".view:visible").evaluate_all(
        """views => views.map(view => {
            const top = view.getBoundingClientRect().top;
            const [box, text] = [...view.querySelectorAll(".row")]
                .map(row => [row.getBoundingClientRect(), row.textContent])
                .filter(([box]) => box.bottom > top)
                .sort(([a], [b]) => a.top - b.top || a.left - b.left)[0];
            return [text, ...[box.left, box.top, box.width].map(Math.round)];
        })"""
    )
    colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
    marked = texts(page, "[aria-current], #status")
    return views, colour, marked, page.locator("#cfg select").input_value()


def wander(page):
    source_line(page, 1).click()
    page.locator("#cfg select").select_option("main")
    page.locator("#cfg .view").focus()
    press(page, *"]t+++")
    page.locator(".view:visible").evaluate_all("all => all.forEach(view => view.scrollTo(30, 333))")
    page.mouse.move(0, 0)
    page.wait_for_url("**cfg=30,333,*")


def test_a_reload_and_back_lose_nothing(visit):
    page = visit(page_of(LONG), "source,ssa,cfg")
    wander(page)
    before = all_that_is_seen(page)
    assert "line 1" in before[2][1]
    page.reload()
    assert all_that_is_seen(page) == before
    page.goto("about:blank")
    page.go_back()
    assert all_that_is_seen(page) == before


def test_after_back_the_chooser_names_what_is_drawn(visit):
    page = visit(page_of(), "cfg")
    page.locator("#cfg select").select_option("square")
    page.goto("about:blank")
    page.go_back()
    expect(page.locator("#cfg select")).to_have_value("square")
    expect(page.locator("#cfg .box")).to_have_count(1)


def test_the_page_follows_a_change_of_its_address(visit):
    page = visit(page_of(LONG), "source")
    page.evaluate("location.hash = 'panes=source,cfg&pass=0&line=70&theme=dark'")
    expect(page.locator("#cfg select")).to_have_value("f56")
    expect(source_line(page, 70)).to_be_in_viewport()
    assert texts(page, "[aria-current]") == ["lowered"]
    page.go_back()
    expect(page.locator("#cfg")).to_be_hidden()
    expect(page.locator(".kept:visible")).to_have_count(0)


@pytest.mark.parametrize("value", ["", "-1", "1e99", "x", "%", "__proto__", "9e9,-9,0", "0,0,0,-1"])
def test_nonsense_in_the_address_is_left_out(visit, value):
    names = "target", "pass", "line", "function", "theme", "source", "cfg"
    page = visit(page_of(), "source,cfg" + "".join(f"&{name}={value}" for name in names))
    expect(page.locator("#cfg .box").first).to_be_visible()
    expect(source_line(page, 1)).to_be_visible()


def test_each_step_shows_a_change_while_a_line_is_followed(visit):
    page = visit(page_of(LONG), "source,ssa&line=70", (1400, 500))
    steps = page.locator(".step").count()
    assert steps > 5
    for _ in range(steps - 2):
        press(page, "]")
        assert page.locator("#ssa .view").evaluate(
            """view => [...view.querySelectorAll(".added, .removed")].some(row => {
                const [own, all] = [row, view].map(each => each.getBoundingClientRect());
                return own.top >= all.top && own.bottom <= all.bottom;
            })"""
        )


def test_a_followed_row_keeps_the_colour_of_its_change(visit):
    page = visit(page_of(), "source,ssa&line=6")

    def colour(rows):
        row = page.locator(f"#ssa {rows}").first
        return row.evaluate("row => getComputedStyle(row).backgroundColor")

    assert colour(".added.kept") == colour(".added:not(.kept)")
    assert colour(".removed.kept") == colour(".removed:not(.kept)")
    assert colour(".kept:not(.added, .removed)") != colour(".row:not(.kept, .added, .removed)")


def test_pointing_at_another_function_leaves_the_graph_as_it_is(visit):
    page = visit(page_of(), "source,cfg")
    page.locator("#cfg .view").focus()
    press(page, *"+++")
    before = all_that_is_seen(page)[0]
    page.clock.install()
    source_line(page, 1).hover()
    page.clock.run_for(1000)
    assert all_that_is_seen(page)[0] == before


def test_the_graph_opens_at_the_followed_line(visit):
    page = visit(page_of(), "source")
    source_line(page, 1).click()
    press(page, "7")
    expect(page.locator("#cfg select")).to_have_value("square")
    expect(page.locator("#cfg .kept").first).to_be_in_viewport()


def test_five_panes_show_their_operands(visit):
    page = visit(page_of(), "source,ssa,cfg,tac,assembly&line=10", (1440, 900))
    for pane in shown_panes(page):
        expect(page.locator(f"#{pane}")).to_be_in_viewport(ratio=0.99)
        view = page.locator(f"#{pane} .view")
        assert view.evaluate("view => view.scrollWidth <= view.clientWidth"), pane


def test_a_pane_that_gets_the_focus_is_wholly_in_sight(visit):
    page = visit(page_of(), "source,tokens,symbols,ir,ssa,llvm,assembly", (800, 600))
    press(page, "8", "Tab", "Tab")
    expect(page.locator("#assembly")).to_be_in_viewport(ratio=0.99)
    press(page, *["Shift+Tab"] * 7)
    expect(page.locator("#source .view")).to_be_focused()
    expect(page.locator("#source")).to_be_in_viewport(ratio=0.99)


def test_keys_work_while_the_chooser_has_the_focus(visit):
    page = visit(page_of(), "cfg")
    page.locator("#cfg select").focus()
    press(page, "[", "ArrowUp")
    assert texts(page, "[aria-current]") == ["lowered"]
    expect(page.locator("#cfg select")).to_have_value("square")
    press(page, "1")
    assert shown_panes(page) == ["source", "cfg"]
