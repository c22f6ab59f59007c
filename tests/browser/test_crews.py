"""A plant that works round the clock, from its crew rota to a published swap."""

from playwright.sync_api import expect

from tests.browser.packing_plant import add_area, upload
from tests.browser.pointing import cell, figure, follow, press
from tests.browser.test_accessibility import serious_faults

CREWS = "/areas/mill/data/crews/"
# Two of crew C's eleven are away for one whole cycle, in which it has six shifts.
TABLES = {
    "settings.csv": "setting,value\nkind,roster\nstart_date,2127-06-03\ndays,28\n"
    "min_rest_hours,11\nmax_consecutive_days,7\nhourly_rate,20\novertime_premium_pct,50\n",
    "demand.csv": "shift,workers\nEarly,10\nLate,10\nNight,10\n",
    "absences.csv": "worker,from,to\n001007,2127-06-15,2127-06-22\n001019,2127-06-15,2127-06-22\n",
}


def test_crews_keep_their_pattern_cover_leave_and_swap(sign_in):
    page = sign_in("planner", viewport={"width": 1440, "height": 900})
    add_area(page, "Mill")
    for name in ("HR export.csv", "Manning.xlsx", "Crew pattern.xlsx"):
        upload(page, "mill", name)
    page.goto("/areas/mill/upload/")
    page.get_by_label("Files").set_input_files(
        [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in TABLES.items()]
    )
    press(page, "Preview")
    press(page, "Apply")
    expect(page.get_by_text("The upload is in.")).to_be_visible()

    page = sign_in("supervisor", viewport={"width": 1440, "height": 900})
    page.goto(CREWS)
    expect(page.locator(".crews tbody tr").first).to_contain_text("EELLNN--")
    expect(page.get_by_text("the crews cover all the demand")).to_be_visible()
    expect(page.locator(".year tbody")).to_have_count(12)
    assert serious_faults(page) == []

    follow(page, "Shift rosters")
    press(page, "Solve")
    expect(figure(page, "uncovered_hours")).to_have_text("0")
    expect(figure(page, "off_pattern")).to_have_text("6")
    expect(page.locator("tr.crew")).to_have_count(4)
    expect(page.locator("td.departs")).to_have_count(6)
    page.locator("td.departs").first.click()
    expect(page.locator("#panel")).to_contain_text("Off pattern.")
    assert serious_faults(page) == []
    follow(page, "People")
    expect(page.get_by_text("Fatigue advice, which is no rule")).to_be_visible()
    follow(page, "Publish")
    press(page, "Publish")

    cell(page, "0.0").click()
    follow(page, "Swap with someone")
    press(page, "Swap")
    expect(page.get_by_text("It breaks no rule.")).to_be_visible()
    press(page, "Publish the swap")
    expect(page.get_by_text("Published: Shift rosters, Version 2.")).to_be_visible()

    page.goto(CREWS)
    page.get_by_text("Use a common pattern").click()
    page.get_by_label("Common pattern").select_option("continental")
    press(page, "Use this pattern")
    expect(page.locator(".crews tbody tr").first).to_contain_text("EELLLNN--EEELLNN---EELLNNN--")
