import re

import pytest
from playwright.sync_api import expect

from tests.browser.demo_dates import moved
from tests.browser.pointing import cell, figure, follow, press


def lots_of(page, team):
    return page.locator(f'.lane[data-team="{team}"] [data-cell]')


@pytest.fixture
def editor(sign_in):
    """A copy of the plan that the footwear study published."""

    def open_copy(**options):
        page = sign_in("supervisor", **options)
        page.goto("/plans/4/")
        press(page, "Edit a copy")
        expect(page.get_by_role("button", name="Undo")).to_be_disabled()
        page.wait_for_load_state()
        return page

    return open_copy


def test_from_the_options_to_a_rush_order_and_the_dates_that_it_moves(sign_in):
    page = sign_in("planner")
    follow(page, "Footwear")
    follow(page, "Lot scheduling")
    expect(page.locator(".lot[data-cell]")).to_have_count(198)
    expect(page.locator(".lot.late[data-cell]")).to_have_count(43)
    expect(page.get_by_text(moved("2027-05-31", "Mon %-d %b"))).to_be_visible()

    follow(page, "Scenarios")
    press(page, "Solve the scenarios")
    expect(page.locator("#scenarios .chip", has_text="Solved")).to_have_count(3)
    follow(page, "Balanced and varied")
    expect(figure(page, "saturation")).to_have_text("0.0%")
    follow(page, "Publish")
    press(page, "Publish")

    page.get_by_text("More", exact=True).click()
    follow(page, "Record progress")
    page.get_by_label("Up to").fill(moved("2027-06-03") + "T11:00")
    press(page, "Record")
    page.goto("/areas/footwear/data/lots/add/")
    for label, text in (
        ("Code", "RUSH"),
        ("Units", "600"),
        ("Due date", moved("2027-06-07")),
        ("Weight", "50"),
    ):
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Family").select_option("Hard")
    press(page, "Save")

    follow(page, "Lot scheduling")
    press(page, "Repair with few changes")
    expect(page.get_by_text("New lots fitted in: 1.")).to_be_visible()
    for team in (0, 1):
        expect(lots_of(page, team).first).to_contain_class("started")
    follow(page, "Moved dates")
    expect(page.get_by_role("row", name=re.compile("RUSH"))).to_contain_text("New")
    expect(page.get_by_text(re.compile(r"end on a later day: [1-9]"))).to_be_visible()


def test_dragging_a_lot_to_the_other_team_updates_the_scores_and_is_undone(editor):
    page = editor()
    before = figure(page, "weighted_tardiness").text_content()
    lots_of(page, 0).nth(1).drag_to(lots_of(page, 1).nth(3))
    expect(page.get_by_text("T2 has 100 lots")).to_be_visible()
    expect(figure(page, "weighted_tardiness")).not_to_have_text(before)
    press(page, "Undo")
    expect(figure(page, "weighted_tardiness")).to_have_text(before)


def test_a_lot_is_found_moved_and_pinned_by_tap_and_the_zoom_stays(editor):
    page = editor(viewport={"width": 820, "height": 1180}, has_touch=True)
    follow(page, "Week")
    page.wait_for_load_state()
    bands = page.locator(".band").count()
    page.get_by_placeholder("Find a lot").fill("116")
    found = page.locator(".lot.found")
    position = int(found.get_attribute("data-position"))
    found.tap()
    page.locator("#earlier").tap()
    expect(found).to_have_attribute("data-position", str(position - 1))
    page.locator("#pin").tap()
    expect(found).to_contain_class("pin")
    expect(page.locator(".band")).to_have_count(bands)


def test_the_arrows_lead_along_a_team_and_a_late_lot_links_to_its_place(editor):
    page = editor()
    lots_of(page, 0).first.focus()
    for key in ("ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#panel")).to_contain_text("T1, position 2")
    follow(page, "Late lots")
    link = page.locator("tbody a").first
    number = link.get_attribute("href").partition("#")[2]
    link.click()
    expect(cell(page, number)).to_have_attribute("aria-selected", "true")
    expect(page.locator("#panel")).to_contain_text("working minutes late")
