"""A safety engineer's first plan, from the synthetic spreadsheets of a packing plant."""

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.packing_plant import add_area, upload
from tests.browser.pointing import figure, press
from tests.browser.test_accessibility import serious_faults
from tests.paths import PACKING


def rows_of(name):
    for sheet in load_workbook(PACKING / name):
        header, *rows = sheet.values
        yield from (dict(zip(header, row, strict=True)) for row in rows)


def test_assessments_and_a_skills_matrix_give_a_week_with_advice(sign_in):
    page = sign_in("planner")
    add_area(page, "Factory")
    for name in (
        "HR export.csv",
        "Manning.xlsx",
        "Workstation ergonomics.xlsx",
        "Skills matrix.xlsx",
    ):
        upload(page, "factory", name)
    press(page, "Solve")

    expect(figure(page, "repeats")).to_have_text("0")
    expect(figure(page, "max_jsi")).to_have_count(0)
    expect(page.get_by_text("so the JSI is not in use")).to_be_visible()
    expect(page.locator('[data-advice="redesign"]')).to_contain_text("Redesign Palletising first.")
    expect(page.locator('[data-advice="train_next"]')).to_contain_text("rain ")

    skills = {row["Employee No"]: row for row in rows_of("Skills matrix.xlsx")}
    reds = {
        row["Workstation"]: {part for part, value in row.items() if value == "Red"}
        for row in rows_of("Workstation ergonomics.xlsx")
    }
    plan = page.request.get(f"{page.url}plan.csv").text().splitlines()[1:]
    cells = [line.split(",") for line in plan if not line.endswith(",")]
    assert len(cells) == 40 * 7 * 4
    assert all(skills[worker].get(post) in (2, 3, 4, "X") for worker, *_when, post in cells)
    posts = {(worker, day, int(interval)): post for worker, day, _shift, interval, post in cells}
    for (worker, day, interval), post in posts.items():
        assert not reds[post] & reds.get(posts.get((worker, day, interval + 1)), set())

    row = page.get_by_role("row").filter(has=page.get_by_role("gridcell", name="Palletising")).first
    expect(row.get_by_role("gridcell", name="Palletising").first).to_contain_class("red")
    row.get_by_role("rowheader").click()
    expect(page.locator('.body-map [data-part="back"]')).to_have_class("red")
    assert serious_faults(page) == []

    page = sign_in("supervisor")
    page.goto("/areas/factory/data/skills/")
    trained = page.locator('[id^="trained-"]').first
    before = int(trained.inner_text())
    page.get_by_label("(001001): Depalletiser").select_option("3")
    expect(trained).to_have_text(str(before + 1))
    assert serious_faults(page) == []
