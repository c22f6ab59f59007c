"""From an empty plant to four published plans and the next period's, as a new user would."""

import pytest
from playwright.sync_api import expect

from rig.programs import ergoplan
from tests.browser.conftest import PATIENCE_MS
from tests.browser.pointing import follow, press
from tests.paths import PACKING

MOST_SCREENS = 40


@pytest.fixture
def new_plant(browser, warm, tmp_path):
    """A page at the link that the first start prints, and the address of each screen it shows."""
    with ergoplan(tmp_path, "serve", "--port", "0") as server:
        window = browser.new_context(viewport={"width": 1440, "height": 900})
        window.set_default_timeout(PATIENCE_MS)
        page, screens = window.new_page(), []
        page.on("domcontentloaded", lambda page: screens.append(page.url))
        page.goto(server.says(r"(http://\S+/set-up/\S+)")[1])
        yield page, screens
        window.close()


def publish(page):
    follow(page, "Publish")
    expect(page.get_by_role("button", name="Publish", exact=True)).to_be_visible()
    if (reason := page.get_by_label("Why publish it all the same?")).count():
        reason.fill("It is the best that we can do.")
    press(page, "Publish")
    expect(page.locator("h1")).to_contain_text("in force")
    return page.locator("h1").inner_text()


def go_on_to(page, planner):
    page.locator("[data-step]", has_text=planner).locator("a, button").click()


def test_eight_files_give_four_plans_and_the_next_period_within_forty_screens(new_plant):
    page, screens = new_plant
    page.get_by_label("User name").fill("maria")
    page.get_by_label("Password", exact=True).fill("a long password")
    page.get_by_label("Password again").fill("a long password")
    press(page, "Create")
    page.get_by_label("Name").fill("Packing")
    press(page, "Save")

    page.get_by_role("main").get_by_role("link", name="Upload").click()
    page.get_by_label("Files").set_input_files(sorted(PACKING.iterdir()))
    press(page, "Preview")
    for _planner in range(4):
        expect(page.locator("h1")).to_have_text("How your file is read")
        press(page, "Preview")
        press(page, "Apply")

    press(page, "Solve")
    publish(page)
    go_on_to(page, "Line balancing")
    publish(page)
    go_on_to(page, "Shift rosters")
    first_roster = publish(page)
    go_on_to(page, "Job rotation")
    first_rotation = publish(page)

    follow(page, "Shift rosters")
    press(page, "Plan the next period")
    expect(page.locator("h1")).to_contain_text("Draft")
    assert publish(page).split("Version")[0] != first_roster.split("Version")[0]
    go_on_to(page, "Job rotation")
    assert publish(page).split("Version")[0] != first_rotation.split("Version")[0]
    assert len(screens) <= MOST_SCREENS

    follow(page, "Today")
    expect(page.locator("#people tbody tr").first).to_be_visible()
    expect(page.locator('[data-topic="running-out"] .grave')).to_have_count(0)
