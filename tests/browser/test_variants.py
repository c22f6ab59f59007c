"""An engineer's time study, from its upload to a line for next quarter's mix."""

from playwright.sync_api import expect

from tests.browser.packing_plant import add_area, upload
from tests.browser.pointing import cell, figure, follow, press
from tests.browser.test_accessibility import serious_faults

DATA = "/areas/blenders/data"


def change(page, table, row, **fields):
    page.goto(f"{DATA}/{table}/")
    page.get_by_role("link", name=row, exact=True).click()
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)
    press(page, "Save")
    expect(page.get_by_text("Saved ")).to_be_visible()


def test_todays_line_shows_each_variant_and_is_rebalanced_around_its_equipment(sign_in):
    page = sign_in("planner", viewport={"width": 1440, "height": 900})
    add_area(page, "Blenders")
    upload(page, "blenders", "Time study.xlsx")
    names = ["Asm 1", "Asm 2", "Asm 3", "Asm 4", "Test", "Boxing"]
    expect(page.locator(".station .who > b")).to_have_text(names)
    expect(figure(page, "cycle_time")).to_contain_text("47.8")
    expect(figure(page, "max_variant_time")).to_contain_text("68")
    expect(page.locator("g.variant")).to_have_count(12)
    expect(page.locator(".station", has_text="Asm 2").locator("small.overrun")).to_have_text(
        "Pro 68 s"
    )
    assert serious_faults(page) == []
    today = page.url

    change(page, "line-stations", "5", Equipment="Tester")
    change(page, "tasks", "100", Needs="tester")
    change(page, "tasks", "110", Needs="tester")
    change(page, "variants", "Basic", Share="40%")
    change(page, "variants", "Pro", Share="60%")
    page.goto(today)
    press(page, "Repair with few changes")
    expect(page.get_by_text("Tasks that change hands:")).to_be_visible()
    test = page.locator(".station", has_text="Tester")
    expect(test).to_contain_text("Hi-pot test")
    expect(test).to_contain_text("Run test")
    expect(page.locator(".legend")).to_contain_text("Pro 60%")
    cell(page, "task.10").drag_to(cell(page, "station.5"))
    expect(page.locator("#toast")).to_contain_text("needs tester, which station Boxing lacks")
    cell(page, "task.4").click()
    expect(page.locator("#panel")).to_contain_text("Basic –")

    follow(page, "Scenarios")
    page.get_by_label("Another share of Pro").fill("100")
    page.get_by_role("button", name="Solve").last.click()
    expect(page.get_by_role("link", name="Basic 0%, Pro 100%")).to_be_visible()


def test_an_absence_on_a_line_has_two_repairs_to_choose_from(sign_in):
    page = sign_in("supervisor", viewport={"width": 1280, "height": 900})
    page.goto("/absent/?q=seat")
    page.locator(".names a").nth(2).click()
    page.locator(".large .primary").click()
    fastest, gentlest = page.locator(".repair-option").first, page.locator(".repair-option").last
    expect(fastest).to_contain_text("The fastest")
    moved = [int(each.locator("b").first.inner_text()[0]) for each in (fastest, gentlest)]
    assert moved[0] > moved[1]
    assert serious_faults(page) == []
    page.get_by_label("The least disturbing").check()
    draft = gentlest.get_by_role("link").get_attribute("href")
    press(page, "Publish the repaired plan")
    expect(page.get_by_text("Published: Line balancing")).to_be_visible()
    page.goto(draft)
    expect(page.locator("h1")).to_contain_text("Version 2")
