"""A supervisor and a worker on the floor, each with a phone."""

from playwright.sync_api import expect

from tests.browser.pointing import follow, press
from tests.browser.test_accessibility import serious_faults

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_each_plan_starts_on_the_first_screen(sign_in):
    page, tops = sign_in("supervisor", **PHONE), {}
    for area in ("kettle-works", "packing-plant"):
        for kind in ("rotation", "line", "lots", "roster"):
            page.goto(f"/areas/{area}/{kind}/")
            tops[area, kind] = page.locator(".editor").bounding_box()["y"]
            assert not scrolls_sideways(page), (area, kind)
    assert {plan: top for plan, top in tops.items() if top > 844 * 0.6} == {}


def test_the_demo_has_plans_for_today_and_a_card_opens_a_workers_own_page(browser, sign_in):
    page = sign_in("supervisor", **PHONE)
    page.goto("/?area=packing-plant")
    expect(page.locator("#people tbody tr").first).to_be_visible()
    expect(page.locator('[data-topic="running-out"] .grave')).to_have_count(0)
    page.get_by_text("More", exact=True).tap()
    follow(page, "Cards for workers")
    page.get_by_label("Cards for").select_option(label="Crew A")
    press(page, "Make the cards")
    expect(page.locator(".qr-cards a")).to_have_count(11)
    assert serious_faults(page) == []

    own = browser.new_page(**PHONE)
    own.goto(page.locator(".qr-cards a").first.get_attribute("href"))
    expect(own.get_by_text("Night shift").first).to_be_visible()
    assert (serious_faults(own), scrolls_sideways(own)) == ([], False)
    own.close()
