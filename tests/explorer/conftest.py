import os
import shutil

import pytest

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


# Playwright keeps an event loop running, which must end before other modules start theirs.
@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_page(offline=True)
        browser.close()


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a page from a file. An error in its scripts, or a further request, fails the test."""
    path, complaints, requests = tmp_path / "page.html", [], []
    listeners = {
        "pageerror": lambda error: complaints.append(error.stack),
        "console": lambda message: complaints.append(message.text),
        "request": lambda request: requests.append(request.url.partition("#")[0]),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def visit(html, panes="", size=(1400, 800), scheme="light"):
        path.write_text(html, encoding="utf-8")
        tab.mouse.move(0, 0)
        tab.set_viewport_size({"width": size[0], "height": size[1]})
        tab.emulate_media(color_scheme=scheme)
        tab.goto("about:blank")  # A change of the part after `#` alone would load nothing.
        tab.goto(path.as_uri() + (panes and f"#panes={panes}"))
        return tab

    yield visit
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert complaints == []
    assert set(requests) == {path.as_uri()}
