import pytest
from playwright.sync_api import expect

from tests.browser.demo_dates import moved
from tests.browser.pointing import cell, figure, follow, press, solve_for

SHORT_REST = moved("2027-06-08", "only 4 h 30 of rest before Tuesday %-d %B; 11 h are required.")


@pytest.fixture
def editor(sign_in):
    """A copy of the fuel depot's hand-made roster."""

    def open_copy(**options):
        page = sign_in("supervisor", **options)
        page.goto("/plans/5/")
        press(page, "Edit a copy")
        expect(page.get_by_role("button", name="Undo")).to_be_disabled()
        page.wait_for_load_state()
        return page

    return open_copy


def test_one_start_is_changed_by_keyboard_and_the_short_rest_is_told_at_its_cell(editor):
    page = editor()
    follow(page, moved("2027-06-07", "%-d %b"))
    page.wait_for_load_state()
    cell(page, "0.7").click()
    expect(page.locator("#panel")).to_contain_text(moved("2027-06-08", "Tue %-d %b"))
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_contain_text(moved("2027-06-07", "Mon %-d %b"))
    page.get_by_label("Shift", exact=True).select_option("35")
    press(page, "Set")
    expect(cell(page, "0.6")).to_have_text("17:30–01:30")
    expect(cell(page, "0.7")).to_contain_text(SHORT_REST)
    expect(page.locator("#toast")).to_contain_text(SHORT_REST)
    page.keyboard.press("Control+z")
    expect(cell(page, "0.7")).to_have_text("06:00–14:00")
    cell(page, "0.6").drag_to(cell(page, "4.6"))
    expect(cell(page, "0.6")).to_have_text("14:00–22:00")


def test_on_a_tablet_open_demand_is_given_to_the_best_taker_and_pinned(editor):
    page = editor(viewport={"width": 820, "height": 1180}, has_touch=True)
    cell(page, "open.2").tap()
    page.locator(".offer", has_text="Tomás Núñez").tap()
    expect(figure(page, "uncovered_hours")).to_contain_text("297.5")
    cell(page, "5.2").tap()
    page.get_by_role("button", name="Pin", exact=True).tap()
    expect(page.locator("td.pin")).to_have_text("07:30")


def test_from_a_request_to_a_published_month_and_on_to_the_next(sign_in):
    page = sign_in("planner")
    page.goto("/areas/fuel-depot/data/requests/add/")
    page.get_by_label("Worker").select_option("OP05")
    page.get_by_label("Date").fill(moved("2027-06-20"))
    press(page, "Save")
    follow(page, "Shift rosters")
    solve_for(page, 10)
    expect(figure(page, "cost")).to_have_text("2,217.35")
    expect(page.get_by_text("Today’s roster: 2,260.05")).to_be_visible()
    expect(page.get_by_text("Cost: proven to be the lowest possible")).to_be_visible()
    expect(figure(page, "uncovered_hours")).to_have_text("0")
    expect(cell(page, "4.19")).to_be_empty()
    last_day = page.locator('tbody [data-cell$=".29"]').all_inner_texts()
    follow(page, "Cover")
    expect(page.locator(".chart")).to_have_count(5)
    expect(page.locator(".chart > svg rect.open")).to_have_count(0)
    follow(page, "Publish")
    press(page, "Publish")

    latest = max(range(12), key=last_day.__getitem__)
    page.goto("/areas/fuel-depot/upload/")
    files = {
        "settings.csv": moved("2027-07-01", "setting,value\nkind,roster\nstart_date,%F\ndays,31\n"),
        "demand.csv": "weekday,from,to,workers\nMon-Fri,06:00,22:00,2\n",
        "Next.csv": f"worker,1,2,3\nOP{latest + 1:02},6,6,F\n",
    }
    page.locator("input[type=file]").set_input_files(
        [
            {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
            for name, text in files.items()
        ]
    )
    press(page, "Preview")
    press(page, "Apply")
    expect(page.locator(".attention")).to_contain_text(
        moved("2027-07-01", "of rest before Thursday %-d %B")
    )
