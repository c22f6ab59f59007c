"""The kettle works is planned around the clock, so these hold at whatever hour they run."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.pointing import follow, press, tab_to

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}


def someone_coming_to_a_station(page):
    later = page.locator("#people tbody").nth(1)
    row = later.locator("tr", has_text="Station").first
    return row.locator("th a").inner_text(), row.locator("a.button")


def test_two_taps_propose_the_repairs_and_one_publishes_them(sign_in):
    page = sign_in("supervisor", **TABLET)
    name, button = someone_coming_to_a_station(page)
    button.tap()
    page.locator(".large .primary").tap()
    expect(page.locator(".repair h2")).to_contain_text(["Shift rosters", "Job rotation"])
    expect(page.locator(".repair").first.locator("tr", has_text=name).first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("button", name="Publish the 2 repaired plans").tap()
    expect(page.get_by_role("status").first).to_contain_text("Published: Shift rosters, Version")
    expect(page.locator('[data-topic="absence"]')).to_have_count(0)


def test_the_same_can_be_done_by_keyboard_and_discarded(sign_in):
    page = sign_in("supervisor")
    _name, button = someone_coming_to_a_station(page)
    for target in (
        button,
        page.locator(".large .primary"),
        page.get_by_role("button", name="Discard"),
    ):
        tab_to(page, target)
        page.keyboard.press("Enter")
    expect(page.locator('[data-topic="absence"]')).to_contain_text("but still planned in")


def test_an_alert_opens_its_plan_with_the_cell_chosen(sign_in):
    page = sign_in("supervisor")
    follow(page, "Marble tile plant")
    page.get_by_role("link", name=re.compile(r"\(W13\) is \d+% over the limit for lifting")).click()
    expect(page.locator("#panel h2")).to_contain_text("W13")


def test_a_wall_board_refreshes_itself_and_goes_blank_when_it_is_revoked(sign_in):
    page = sign_in("admin")
    page.goto("/links/")
    page.get_by_label("Or a wall board for").select_option(label="Kettle works")
    press(page, "Create link")
    wall = page.context.new_page()
    wall.clock.install()
    wall.goto(page.locator("#secret").inner_text())
    with wall.expect_response(re.compile("/board/")):
        wall.clock.fast_forward(21_000)
    expect(wall.get_by_role("heading", name="At work")).to_be_visible()
    press(page, "Revoke")
    expect(page.get_by_text("The link no longer works.")).to_be_visible()
    wall.clock.fast_forward(21_000)
    expect(wall.get_by_text("This link is unknown or has been revoked.")).to_be_visible()


def test_a_post_is_assessed_by_keyboard(sign_in):
    page = sign_in("hr")
    page.goto("/areas/kettle-works/data/assess/?post=PAL")
    tab_to(page, page.get_by_label("Lifts a minute"))
    for typed in ("1", "40", "20", "110", "30"):
        page.keyboard.type(typed)
        page.keyboard.press("Enter" if typed == "30" else "Tab")
    # 26 kg against 23 × 0.625 × 0.835 × 0.87 × 0.904 × 0.75 = 7.08 kg
    expect(page.locator("#index b")).to_have_text("3.67")
    expect(page.locator(".levers tbody tr").first).to_contain_text("Reach Costs most")


@pytest.mark.parametrize(("name", "today"), [("Português (Brasil)", "Hoje"), ("Español", "Hoy")])
def test_a_user_chooses_a_language_and_the_editor_still_works(sign_in, name, today):
    page = sign_in("planner")
    page.locator(".menu.right > summary").first.click()
    press(page, name)
    expect(page.locator("h1")).to_contain_text(today)
    page.goto("/areas/kettle-works/rotation/")
    page.locator("td.total[data-cell]").first.click()
    expect(page.locator("#panel")).to_contain_text(re.compile(r"JSI \d,\d{3}"))
    page.locator(".menu.right > summary").first.click()
    page.locator('button[name="language"][value=""]').click()
    expect(page.locator("html")).to_have_attribute("lang", "en")
