"""The one visit to the page that is quick enough for every run of the tests."""

from tests.explorer.pages import page_of


def test_the_page_draws_its_pictures_and_links_its_panes(visit):
    page = visit(page_of(), "source,tree,cfg,tac")
    page.keyboard.press("End")
    page.keyboard.press("ArrowUp")
    for pane in "source", "tree", "cfg", "tac":
        assert set(page.locator(f"#{pane} .kept .gutter").all_text_contents()) == {"12"}
