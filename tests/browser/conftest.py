import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from rig.programs import ergoplan, require

PATIENCE_MS = 90_000  # only so that a broken test ends
DEMO = ("serve", "--demo", "--port", "0")
QUIET = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
expect.set_options(timeout=PATIENCE_MS)


# For one module at a time: Django refuses database calls while Playwright's event loop runs.
@pytest.fixture(scope="module")
def browser():
    program = require("chromium", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="session")
def untouched_demo(warm, tmp_path_factory):
    folder = tmp_path_factory.mktemp("untouched")
    with ergoplan(folder, *DEMO) as server:
        server.says("Run 1 ended")
    return folder / "data"


@pytest.fixture(scope="module")
def demo(browser, untouched_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    shutil.copytree(untouched_demo, folder / "data")
    with ergoplan(folder, *DEMO) as server:
        yield server.url


@pytest.fixture
def sign_in(browser, demo):
    """Opens a window for a demo account. A script error or a call to another host fails."""
    windows, complaints = [], []

    def only_the_demo(route):
        if route.request.url.startswith(f"{demo}/"):
            return route.continue_()
        complaints.append(route.request.url)
        return route.abort()

    def note(message):
        if message.type == "error" and "status of 4" not in message.text:
            complaints.append(message.text)

    def open_window(name, **options):
        window = browser.new_context(base_url=demo, **options)
        windows.append(window)
        window.set_default_timeout(PATIENCE_MS)
        window.route("**", only_the_demo)
        page = window.new_page()
        page.on("console", note)
        page.on("pageerror", complaints.append)
        page.goto("/")
        page.get_by_label("User name").fill(name)
        page.get_by_label("Password").fill("demo")
        page.get_by_role("button", name="Sign in").click()
        page.locator("#people").wait_for()
        return page

    yield open_window
    for window in windows:
        window.close()
    assert complaints == []
