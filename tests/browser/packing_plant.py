"""The synthetic spreadsheets of a packing plant, which go in as they are."""

from playwright.sync_api import expect

from tests.browser.pointing import press
from tests.paths import PACKING


def add_area(page, name):
    page.goto("/add-area/")
    page.get_by_label("Name").fill(name)
    press(page, "Save")
    page.wait_for_url(f"**/areas/{name.lower()}/**")


def upload(page, area, name):
    """No guess is changed."""
    page.goto(f"/areas/{area}/upload/")
    page.get_by_label("Files").set_input_files(PACKING / name)
    press(page, "Preview")
    page.wait_for_url("**/mapping/")
    press(page, "Preview")
    press(page, "Apply")
    expect(page.get_by_text("The upload is in.")).to_be_visible()
