import pytest
from playwright.sync_api import expect

from rig.visitor import Visitor
from tests.browser.pointing import cell, follow, press


def station(page, number):
    return page.locator(f'[data-station="{number - 1}"]')


def open_the_seat_line(page):
    follow(page, "Car seat line")
    follow(page, "Line balancing")


@pytest.fixture
def editor(sign_in):
    """A copy of the seven-task line: {1, 2}, {3, 4}, {5}, {6}, {7} at a cycle of 7 s."""

    def open_copy(**options):
        page = sign_in("supervisor", **options)
        page.goto("/areas/seven-task-line/")
        press(page, "Edit a copy")
        expect(page.get_by_role("button", name="Undo")).to_be_disabled()
        page.wait_for_load_state()
        return page

    return open_copy


def test_from_the_fastest_line_to_a_published_one_without_red(sign_in, demo):
    page = sign_in("planner", viewport={"width": 1440, "height": 1000})
    open_the_seat_line(page)
    expect(page.locator(".station")).to_have_count(6)
    expect(page.locator(".station.red")).to_have_count(1)
    expect(page.get_by_text("Cycle 63 s")).to_be_visible()

    follow(page, "Speed and risk")
    page.locator('circle[data-presses="point-2"]').click()
    expect(page.get_by_text("Cycle 64 s")).to_be_visible()
    expect(page.locator(".station.red")).to_have_count(0)
    page.wait_for_load_state()

    heads = [station(page, number).locator(".who") for number in (5, 6)]
    before = [head.text_content() for head in heads]
    task = station(page, 5).locator(".task", has_text="Test slide and recline")
    task.drag_to(station(page, 6))
    expect(station(page, 6)).to_contain_text("Test slide and recline")
    for head, earlier in zip(heads, before, strict=True):
        expect(head).not_to_have_text(earlier)
    expect(station(page, 5)).to_contain_class("green")

    follow(page, "Publish")
    press(page, "Publish")
    expect(page.get_by_text("Published as version 2.")).to_be_visible()
    rows = (
        Visitor(demo)
        .signed_in("planner")
        .with_a_token()
        .api("line/schedule/?area=car-seat-line&task=28")
    )
    assert [(row["station"], row["version"]) for row in rows["results"]] == [(6, 2)]
    follow(page, "Print")
    expect(page.locator(".station-sheet")).to_have_count(6)


def test_dragging_a_worker_onto_another_station_swaps_the_two(sign_in):
    page = sign_in("supervisor")
    page.goto("/plans/2/")
    press(page, "Edit a copy")
    first, second = (cell(page, f"station.{number}") for number in (0, 2))
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    page.wait_for_load_state()
    names = [each.locator("> span").text_content() for each in (first, second)]
    first.drag_to(second)
    expect(first).to_contain_text(names[1])
    expect(second).to_contain_text(names[0])


def test_a_drop_that_breaks_a_rule_is_refused_with_the_reason(editor):
    page = editor()
    cell(page, "task.4").drag_to(station(page, 4))
    expect(page.locator("#toast .refused")).to_contain_text("over the cycle of 7 s")


def test_a_task_can_be_moved_and_pinned_by_tap_on_a_tablet(editor):
    page = editor(viewport={"width": 820, "height": 1180}, has_touch=True)
    cell(page, "task.2").tap()
    page.locator('.offer[value^="open."]').last.tap()
    expect(page.locator(".station")).to_have_count(6)
    cell(page, "task.3").tap()
    expect(page.locator(".station.may-go")).to_have_count(1)
    page.locator("#pin").tap()
    expect(cell(page, "task.3")).to_contain_class("pin")
    expect(page.locator(".station.may-go")).to_have_count(0)


def test_the_chart_can_be_edited_by_keyboard_alone(editor):
    page = editor()
    cell(page, "station.0").focus()
    for key in ("ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#panel")).to_be_focused()
    expect(page.locator("#panel h2")).to_have_text("Task 4")
    page.locator("#pin").press("Enter")
    expect(cell(page, "task.3")).to_contain_class("pin")
    page.keyboard.press("Control+z")
    expect(cell(page, "task.3")).not_to_contain_class("pin")
