"""Which table a sheet holds, in an area that has all four planners."""

import pytest
from django.urls import reverse

from planning.planners import all_registers, planner_for
from planning.rotation.models import Attendance
from planning.sources import read_source
from planning.uploads.services import Parcel, preview
from tests import socks
from tests.planning.conftest import add_changeovers_and_hours


@pytest.fixture
def whole_plant(area, line, orders, crew):
    """Every register has rows."""
    area.workers.filter(code__regex="[KMR][1-4]").update(group=area.capacity_groups.get())
    Attendance.objects.create(
        worker=area.workers.first(), date="2127-06-02", shift=area.shifts.first()
    )
    add_changeovers_and_hours(area)
    return area


@pytest.mark.parametrize("language", ["en", "pt-br", "es"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_every_registers_export_imports_as_itself(
    monkeypatch, users, pages, whole_plant, suffix, language
):
    client, wrong = pages("planner"), {}
    for register in all_registers():
        address = reverse(f"{register.slug}-export", args=[whole_plant.code, suffix])
        export = client.get(address, headers={"Accept-Language": language})
        parcel = Parcel([(export["Content-Disposition"].split('"')[1], export.content)])
        # These two registers each hold a part of a table.
        name = {"pay": "settings", "contracts": "workers"}.get(register.slug, register.table.name)
        for usual in ("rotation", "line", "lots", "roster"):
            monkeypatch.setattr(
                "planning.uploads.services.usual_planner", lambda _, kind=usual: planner_for(kind)
            )
            outcome = preview(users["planner"], whole_plant, parcel)
            unused = [str(each) for each in outcome.notices if each.sheet and each.row == 1]
            read = register in outcome.planner.registers, outcome.rows_read, outcome.changes, unused
            if read != (True, {name: len(register.rows(whole_plant))}, [], []):
                wrong[register.slug, usual] = outcome.planner.kind, *read
    assert not wrong, "\n".join(map(str, wrong.items()))


def test_a_sheet_without_the_columns_of_its_namesake_goes_by_its_headers(users, area):
    files = [("teams.csv", b"worker,name\nA,Ann")]
    assert preview(users["planner"], area, Parcel(files)).rows_read == {"workers": 1}


def test_holidays_that_come_with_lots_are_their_closures(tmp_path):
    tables = socks.TABLES | {"settings": socks.TABLES["settings"].replace("kind,lots\n", "")}
    tables["holidays"] = tables.pop("closures")
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert list(map(str, read_source(tmp_path).problem.calendar.closures)) == ["2127-06-06"]


def test_holidays_that_come_with_teams_alone_are_closures_too(users, orders):
    files = [("teams.csv", b"team\nRed"), ("holidays.csv", b"date,team\n2127-06-09,Red")]
    assert preview(users["planner"], orders, Parcel(files)).rows_read == {"teams": 1, "closures": 1}
