"""Files for several planners and several areas, sent in one go."""

import pytest

from planning.plant.models import Area
from planning.plant.services import save_area
from planning.rotation.registers import SKILLS, STAFFING
from tests import workshop
from tests.paths import PACKING
from tests.planning.mappings.test_pages import apply, choose, is_the_mapping_step, send

FILES = [(path.name, path.read_bytes()) for path in sorted(PACKING.iterdir())]


def apply_all(client, page):
    """Returns the sheets of each step."""
    steps = []
    while is_the_mapping_step(page):
        steps.append({view.found.sheet.file for view in page.context["sheets"]})
        page = apply(client, page)
    return steps


def counts():
    return {
        area.name: (area.workers.count(), len(STAFFING.rows(area)), len(SKILLS.rows(area)))
        for area in Area.objects.all()
    }


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Factory", {"Factory": (60, 14, 60)}),
        ("Packing", {"Packing": (44, 8, 44), "Assembly": (16, 6, 16)}),
    ],
)
def test_eight_files_are_read_planner_by_planner_and_each_row_finds_its_area(
    users, pages, name, expected
):
    area, client = save_area(users["planner"], name), pages("planner")
    assert apply_all(client, send(client, FILES, area.code)) == [
        {"Crew pattern.xlsx", "HR export.csv"},
        {"Manning.xlsx", "Skills matrix.xlsx", "Workstation ergonomics.xlsx"},
        {"Time study.xlsx"},
        {"Changeovers.xlsx", "ERP orders.csv"},
    ]
    assert counts() == expected
    assert (area.tasks.count(), area.lot_set.count()) == (13, 20)


def test_a_file_that_fits_no_planner_stays_with_the_others(pages, empty_area):
    page = send(
        pages("planner"), [*workshop.files(), ("notes.csv", b"Call,When\nthe dentist,soon")]
    )
    assert page.context["waiting"].then is None


def test_leave_for_the_whole_plant_goes_to_each_workers_area_but_only_to_ones_own(
    users, pages, area
):
    yard = save_area(users["planner"], "Yard")
    yago = yard.workers.create(code="Y1")
    leave = [("Leave.csv", b"Employee No,Leave from,Leave until\nA,2127-01-01,2127-01-02\n")]
    leave = [(name, rows + b"Y1,2127-01-01,2127-01-02") for name, rows in leave]
    users["supervisor"].limited_to = [area.pk]
    users["supervisor"].save()
    client = pages("supervisor")
    assert "is not among the workers" in choose(client, send(client, leave), preview="1").text
    apply_all(client := pages("hr"), send(client, leave))
    assert (yago.absences.count(), area.workers.get(code="A").absences.count()) == (1, 1)


def test_another_areas_post_of_the_same_name_is_left_alone(users, pages, area):
    yard, client = save_area(users["planner"], "Yard"), pages("planner")
    before = STAFFING.rows(area)
    files = [
        ("Shift times.csv", b"Shift,Start,End\nEarly,06:00,14:00"),
        ("Jobs.csv", b"Workstation,Noise dB(A)\nSAW,80\nGATE,70"),
        ("Headcount.csv", b"Workstation,Early\nSAW,5\nGATE,1"),
    ]
    apply_all(client, send(client, files, "yard"))
    assert (STAFFING.rows(area), len(STAFFING.rows(yard))) == (before, 2)
