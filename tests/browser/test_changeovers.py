"""A planner's orders, changeovers and rates, from their upload to the next morning's export."""

from playwright.sync_api import expect

from tests.browser.packing_plant import add_area, upload
from tests.browser.pointing import cell, figure, follow, press
from tests.browser.test_accessibility import serious_faults
from tests.paths import PACKING

AREA = "/areas/packing"


def paste(page, table, text):
    page.goto(f"{AREA}/upload/")
    file = {"name": f"{table}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Files").set_input_files(file)
    press(page, "Preview")


def lots_of_each_team(page):
    rows = page.request.get(page.url.split("?")[0] + "plan.csv").text().splitlines()[1:]
    return [(team, lot) for team, _position, lot, *_pin in (row.split(",") for row in rows)]


def test_the_orders_are_planned_around_cleaning_and_material_and_follow_the_next_export(sign_in):
    page = sign_in("planner", viewport={"width": 1440, "height": 900})
    add_area(page, "Packing")
    upload(page, "packing", "Changeovers.xlsx")
    upload(page, "packing", "ERP orders.csv")
    paste(page, "working_hours", "days,start,end,breaks\nMon-Thu,6,22,12:00-12:30\nFri,6,14,")
    press(page, "Apply")
    page.goto(f"{AREA}/data/lot-rules/edit/")
    page.get_by_label("First day").fill("2026-12-21")
    press(page, "Save")

    page.goto(f"{AREA}/lots/")
    press(page, "Solve")
    expect(figure(page, "changeover_minutes")).to_be_visible()
    expect(page.locator("rect.changeover").first).to_be_visible()
    expect(page.locator("rect.wait").first).to_be_visible()
    cell(page, "9").click()
    expect(page.locator("#panel")).to_contain_text("Earliest start")
    assert serious_faults(page) == []
    plan, before = page.url.split("#")[0], lots_of_each_team(page)
    follow(page, "Publish")
    press(page, "Publish")
    expect(page.locator("h1")).to_contain_text("Version 1")

    follow(page, "Scenarios")
    page.get_by_label("Balanced and varied").uncheck()
    page.get_by_label("Or limit the hours of one family").fill("16")
    press(page, "Solve the scenarios")
    expect(page.locator("#scenarios .chip", has_text="Solved")).to_have_count(3)
    expect(page.locator("#scenarios")).to_contain_text("Changeovers")

    header, _first, _second, *rest = (PACKING / "ERP orders.csv").read_text().splitlines()
    paste(page, "ERP orders", "\n".join([header, *rest, "WO-9,Oats 1kg,900,31/12/2026,28/12/2026"]))
    expect(page.get_by_text("These open lots are not in the file: WO-48210")).to_be_visible()
    follow(page, "It is a full export: mark them as finished")
    expect(page.get_by_text("will be marked as finished")).to_be_visible()
    press(page, "Apply")
    page.goto(plan)
    press(page, "Repair with few changes")
    expect(page.get_by_text("New lots fitted in: 1.")).to_be_visible()
    after = lots_of_each_team(page)
    assert {lot for _team, lot in before} ^ {lot for _team, lot in after} == {
        *("WO-48210", "WO-48211", "WO-9")
    }
    assert len(set(after) - set(before)) <= 3

    page.get_by_text("More", exact=True).click()
    follow(page, "When can we promise it?")
    page.get_by_label("Product", exact=True).select_option("Nut mix 200g")
    page.get_by_label("Units").fill("1800")
    press(page, "Work it out")
    expect(page.get_by_text("It can be ready on")).to_be_visible()
    assert serious_faults(page) == []
    page.get_by_label("Code").fill("WO-10")
    press(page, "Add the order, and open a draft")
    expect(page.locator(".lot", has_text="WO-10").first).to_be_attached()
