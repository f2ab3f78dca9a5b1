"""The tree and the control-flow graphs, as they are laid out in chromium."""

import re
from itertools import combinations, pairwise, product

import pytest
from playwright.sync_api import expect

from cipl.passes.pipeline import Target
from cipl.views.cfg import edges_from
from tests.explorer.pages import data_in, each_language, page_of, sample_of
from tests.running import compilation_of

pytestmark = pytest.mark.slow

ALL_IN_SIGHT = (4000, 12000)


def boxes_in(page, pane):
    """Each as left, top, right and bottom, in the order of their rows."""
    return page.locator(f"#{pane} .box").evaluate_all(
        """boxes => boxes
            .sort((a, b) => a.firstChild.dataset.row - b.firstChild.dataset.row)
            .map(({ offsetLeft: x, offsetTop: y, offsetWidth, offsetHeight }) =>
                [x, y, x + offsetWidth, y + offsetHeight])"""
    )


def edges_in(page):
    """Each as its outcome and its points."""
    found = page.locator("#cfg .edge").evaluate_all(
        "edges => edges.map(edge => [edge.classList[1] ?? '', edge.getAttribute('d')])"
    )
    return [
        (outcome, [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+),([-\d.]+)", path)])
        for outcome, path in found
    ]


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def block_at(boxes, point):
    x, y = point
    (block,) = (n for n, box in enumerate(boxes) if overlap(box, (x - 1, y - 1, x + 1, y + 1)))
    return block


def assert_is_drawn(page, function):
    page.locator("#cfg select").select_option(function.name)
    boxes, edges = boxes_in(page, "cfg"), edges_in(page)
    assert len(boxes) == len(function.blocks)
    assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
    assert sorted(
        (block_at(boxes, points[0]), block_at(boxes, points[-1]), outcome)
        for outcome, points in edges
    ) == sorted(
        (number, function.blocks.index(target), outcome)
        for number, block in enumerate(function.blocks)
        for target, outcome in edges_from(block)
    )
    for _, points in edges:
        for (x, y), (u, v) in pairwise(points):
            assert x == u or y == v
            stretch = min(x, u), min(y, v), max(x, u), max(y, v)
            assert not any(overlap(stretch, box) for box in boxes)


@each_language
def test_the_graphs_have_the_edges_of_the_ir_and_no_edge_crosses_a_box(visit, language):
    compilation = compilation_of(*sample_of(language))
    page = visit(page_of(*sample_of(language)), "cfg&pass=0", ALL_IN_SIGHT)
    for function in compilation.ir().functions.values():
        assert_is_drawn(page, function)
    page.locator(".step").last.click()
    for function in compilation.optimised(Target.NATIVE).functions.values():
        assert_is_drawn(page, function)


def test_a_graph_fits_its_pane_until_it_is_zoomed(visit):
    page = visit(page_of(), "cfg", (300, 768))

    def fits():
        return page.locator("#cfg .view").evaluate("view => view.scrollWidth <= view.clientWidth")

    assert fits()
    page.locator("#cfg .view").focus()
    page.keyboard.type("++]")
    assert not fits()
    page.keyboard.press("f")
    assert fits()
    narrow = page.locator("#cfg .box").first.bounding_box()["width"]
    page.set_viewport_size({"width": 700, "height": 768})
    page.wait_for_function(
        "narrow => document.querySelector('#cfg .box').getBoundingClientRect().width > narrow",
        arg=narrow,
    )
    assert fits()


def test_a_tree_has_a_box_for_each_node_with_children_in_their_order(visit):
    nodes = data_in(page_of())["tree"]
    boxes = boxes_in(visit(page_of(), "tree", ALL_IN_SIGHT), "tree")
    assert len(boxes) == len(nodes)
    assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
    for parent, (*_, children) in zip(boxes, nodes, strict=True):
        tops = [boxes[child][1] for child in children]
        assert tops == sorted(tops)
        assert all(parent[2] < boxes[child][0] for child in children)


def test_no_edges_cross_in_nested_loops_and_branches(visit):
    text = """int main() { int n; int i; int j; read(n);
        for (i = 0; i < n && i < 9; i = i + 1)
            for (j = 0; j < i; j = j + 1)
                if (j == 3 || i == 5) writeln(i); else if (j == 7) writeln(j);
        return 0; }"""
    page = visit(page_of(text, level=0), "cfg&pass=0", ALL_IN_SIGHT)
    stretches = [
        [(min(x, u), min(y, v), max(x, u), max(y, v)) for (x, y), (u, v) in pairwise(points)]
        for _, points in edges_in(page)
    ]
    assert len(stretches) > 15
    for one, other in combinations(stretches, 2):
        assert not any(overlap(a, b) for a, b in product(one, other))


@pytest.mark.parametrize(
    ("statement", "count"),
    [("if (x) x = 0;\n", 1250), ("if (x) x = 0; else\n", 200)],
    ids=["a chain of 2,500 blocks", "200 long edges"],
)
def test_a_large_graph_is_drawn_to_its_end(visit, statement, count):
    text = f"int main() {{ int x; read(x);\n{statement * count}x = 0; return x; }}"
    page = visit(page_of(text, level=0), "cfg&pass=0")
    page.locator("#cfg .view").focus()
    page.keyboard.press("End")
    expect(page.locator("#cfg .cursor")).to_be_in_viewport()
    expect(page.locator("#cfg .cursor")).to_contain_text("return")
