import csv
import io
import re

import pytest

from planning.uploads.services import Parcel, apply
from tests import bakery
from tests.planning.rosters.reading import rows, words


def table(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_an_imported_roster_shows_its_scores_and_its_gap(pages, roster_draft):
    assert rows(roster_draft) == bakery.ROWS
    dawn, eve = 8.2, 7.5 + 0.2 * 7.5 / 8
    assert roster_draft.metrics["cost"] == pytest.approx(120 * dawn + 20 * dawn + 90 * eve)
    page = pages("supervisor").get(roster_draft.get_absolute_url())
    assert "Friday 13 June: 8 h of demand open, at Eve." in words(page)
    assert "Asked for the day off" in page.text


def test_the_grid_goes_by_month_and_by_week(pages, roster_draft):
    def days(query):
        return re.findall(
            r'data-cell="0\.(\d+)"',
            pages("supervisor").get(f"/plans/{roster_draft.pk}/{query}").text,
        )

    assert (days(""), days("?week=2")) == (list(map(str, range(14))), list(map(str, range(7, 14))))


def test_a_long_roster_shows_every_day_in_one_month_or_another(pages, crew, upload):
    upload(settings="setting,value\nkind,roster\ndays,70\n")
    plan = upload(plan="worker,day,shift\nR1,29,Eve\nR1,30,Eve\n").plan
    months = [pages("supervisor").get(f"/plans/{plan.pk}/?week=m{n}").text for n in (1, 2, 3)]
    assert [len(re.findall(r'data-cell="0\.', each)) for each in months] == [29, 31, 10]
    assert [each.count(">Eve</td>") for each in months] == [1, 1, 0]


def test_an_edit_is_scored_at_once_flagged_at_its_cell_and_undone(edit, roster_draft):
    before = roster_draft.metrics
    answer = edit(roster_draft, "0.0", "set", shift="1", week="1")
    message = "only 5 h of rest before Tuesday 3 June; 11 h are required."
    assert answer.status_code == 200
    assert f"Kept, but it breaks a rule: {message}" in words(answer)
    assert re.search(
        rf'data-cell="0\.1" class="[^"]*breach[^>]*>[^<]*<small>{message}', answer.text
    )
    assert roster_draft.metrics["uncovered_hours"] == before["uncovered_hours"] + 8
    edit(roster_draft, "", "undo")
    assert (rows(roster_draft), roster_draft.metrics) == (bakery.ROWS, before)


def test_shifts_added_and_emptied_by_hand_count_in_the_score(edit, roster_draft):
    shifts = roster_draft.metrics["shifts"]
    edit(roster_draft, "3.13", "set", shift="0")
    assert (roster_draft.metrics["shifts"], roster_draft.metrics["idle_hours"]) == (shifts + 1, 8)
    edit(roster_draft, "0.0", "set", shift="off")
    assert (roster_draft.metrics["shifts"], roster_draft.metrics["uncovered_hours"]) == (shifts, 16)


def test_swaps_pins_and_refusals(edit, roster_draft):
    edit(roster_draft, "0.0", "swap.1.0")
    edit(roster_draft, "3.4", "swap.3.11")
    assert [rows(roster_draft)[code] for code in ("R1", "R2", "R4")] == [
        ".DDDD..DDDDD..",
        "D....D......D.",
        "...........E..",
    ]
    edit(roster_draft, "1.9", "pin", span="week")
    assert roster_draft.content["R2"]["pins"] == list(range(7, 14))
    refused = edit(roster_draft, "0.8", "swap.1.8")
    assert (refused.status_code, "is pinned on Tuesday 10 June" in words(refused)) == (422, True)
    for cell, action in (("0.0", "set"), ("0.99", "pin"), ("open.0", "pin"), ("0.0", "give.0.0.7")):
        assert edit(roster_draft, cell, action).status_code == 400


def test_an_open_shift_lists_who_could_take_it_and_why_the_others_cannot(pages, edit, roster_draft):
    panel = pages("supervisor").get(f"/plans/{roster_draft.pk}/panel/?cell=open.11")
    assert re.findall(r'value="(give[\d.]+)"', panel.text) == ["give.3.11.1"]
    for reason in (
        "Rita (R1) is needed on Dawn",
        "only 5 h of rest before Saturday",
        "the most allowed is 8",
    ):
        assert reason in words(panel)
    assert "All of this day’s demand is covered" in words(
        edit(roster_draft, "open.11", "give.3.11.1")
    )


def test_each_worker_has_their_totals_and_requests(pages, roster_draft):
    people = words(pages("hr").get(f"/plans/{roster_draft.pk}/people/"))
    assert "Rita (R1) 10 80 0 0 984.00 1 of 1" in people
    assert "Raúl (R2) 2 16 0 2 164.00 –" in people
    assert "Eve 15:00–23:00 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 0/1" in words(
        pages("hr").get(f"/plans/{roster_draft.pk}/cover/")
    )


def test_the_payroll_rows_add_up_to_the_cost(pages, roster_draft):
    paid = table(pages("hr").get(f"/plans/{roster_draft.pk}/payroll.csv"))
    assert sum(float(row["cost"]) for row in paid) == pytest.approx(roster_draft.metrics["cost"])
    assert list(paid[0].values()) == [
        *("R1", "Rita", "2127-06-02", "Dawn", "2127-06-02 04:00", "2127-06-02 12:00"),
        *("8", "1", "0", "0", "12", "96", "2.4", "0", "0", "98.4"),
    ]


def test_it_prints_for_the_wall_and_for_one_person(pages, roster_draft):
    def printed(query):
        return pages("supervisor").get(f"/plans/{roster_draft.pk}/print/?{query}")

    assert [
        printed(query).text.count("<section") for query in ("", "by=week", "by=person", "worker=R4")
    ] == [1, 2, 4, 1]
    assert "6 Jun Eve 15:00–23:00 7 Jun Day off" in words(printed("worker=R4"))


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "grid.xlsx", "grid.csv"])
def test_every_export_of_a_roster_reads_back_as_the_same(
    users, pages, crew, edit, roster_draft, name
):
    if name.startswith("plan"):
        edit(roster_draft, "1.0", "pin", span="week")
    exported = pages("planner").get(f"/plans/{roster_draft.pk}/{name}").content
    outcome = apply(users["planner"], crew, Parcel([(f"shop-roster-{name}", exported)]))
    assert (outcome.plan, outcome.changes, outcome.notices) == (roster_draft, [], [])
