import csv
import html
import io
import re

import pytest

from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.rosters import registers
from planning.runs.execution import execute
from planning.sheets.remarks import BadInputError
from planning.uploads.services import Parcel, apply
from tests import bakery, workshop
from tests.planning.conftest import publish_a_copy

pytestmark = pytest.mark.usefixtures("warm")
DATA = "/areas/shop/data"


def rows(plan):
    plan.refresh_from_db()
    return {
        code: "".join((each or ".")[0] for each in own["shifts"])
        for code, own in plan.content.items()
    }


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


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


def test_a_broken_rule_takes_a_reason_to_publish_and_leave_cannot_be_overridden(
    press_publish, edit, roster_draft, upload
):
    edit(roster_draft, "3.11", "set", shift="1")
    edit(roster_draft, "3.0", "set", shift="0")
    assert "only 5 h of rest before Monday 2 June" in words(press_publish(roster_draft))
    assert press_publish(roster_draft, "The oven broke down").status_code == 302
    upload(absences="worker,from,to\nR1,2127-06-02,2127-06-02\n")
    assert "Rita (R1) is away" in words(
        press_publish(upload(plan=bakery.PLAN).plan, "All the same")
    )


def test_a_solve_keeps_a_pinned_timetable_and_is_set_against_todays_roster(
    users, pages, edit, solve, roster_draft
):
    publish_a_copy(users["planner"], roster_draft)
    edit(roster_draft, "0.0", "pin", span="period")
    plan = solve(roster_draft, seconds=1).plan
    assert (rows(plan)["R1"], plan.metrics["uncovered_hours"]) == (bakery.ROWS["R1"], 0)
    assert "Today’s roster: 8" in words(pages("supervisor").get(plan.get_absolute_url()))
    cost = words(pages("supervisor").get(f"/plans/{plan.pk}/cost/"))
    assert "Version 1, in force" in cost
    assert "Base pay 171 1,870.00 1,795.00 +75.00" in cost
    compared = pages("supervisor").get(
        f"/areas/shop/roster/compare/?plan={roster_draft.pk}&plan={plan.pk}"
    )
    assert "was: Day off" in compared.text


def test_the_next_roster_follows_on_from_the_published_one(
    users, pages, edit, roster_draft, upload
):
    def next_fortnight():
        return upload(
            settings="setting,value\nkind,roster\nstart_date,2127-06-16\n",
            plan="worker,day,shift\nR4,1,Dawn\n",
        ).plan

    unaware = next_fortnight()
    assert OpenPlan(unaware).assessment.violations == []
    edit(roster_draft, "3.13", "set", shift="1")
    publish_a_copy(users["planner"], roster_draft)
    assert OpenPlan(unaware).changed_inputs == ["Earlier shifts"]
    upload(shifts="shift,start,end\nEve,08:00,16:00\n")  # the history keeps the times that it had
    (breach,) = OpenPlan(next_fortnight()).assessment.violations
    assert "only 5 h of rest before Monday 16 June" in breach.message
    upload(history="worker,date,shift\nR4,2127-06-15,off\n")
    assert OpenPlan(next_fortnight()).assessment.violations == []


def test_a_repair_after_new_leave_changes_little(solve, edit, roster_draft, upload):
    edit(roster_draft, "3.11", "set", shift="1")
    upload(absences="worker,from,to\nR1,2127-06-03,2127-06-03\n")
    repaired = rows(solve(roster_draft, stay_close="on").plan)
    assert repaired == rows(roster_draft) | {"R1": "D.DDD..DDDDD..", "R2": ".D...D......D."}


def test_other_systems_read_the_roster_in_force_with_real_times(users, api, roster_draft):
    assert api("viewer").get("/api/v1/roster/schedule/").json()["results"] == []
    publish_a_copy(users["planner"], roster_draft)
    (shift,) = api("viewer").get("/api/v1/roster/schedule/?worker=R4").json()["results"]
    assert (shift["date"], shift["shift"], shift["version"]) == ("2127-06-06", "Eve", 1)
    assert (shift["starts_at"], shift["ends_at"]) == (
        "2127-06-06T15:00:00-03:00",
        "2127-06-06T23:00:00-03:00",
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


@pytest.mark.parametrize(
    "address",
    [
        "/areas/shop/roster/data.xlsx",
        *(
            f"{DATA}/{name}.csv"
            for name in (
                "pay",
                "contracts",
                "demand",
                "requests",
                "rule-sets",
                "shifts",
                "earlier-shifts",
                "roster-rules",
            )
        ),
    ],
)
def test_every_export_of_the_data_reads_back_unchanged(users, pages, crew, address):
    exported = pages("planner").get(address)
    name = re.search(r'filename="(.*)"', exported["Content-Disposition"])[1]
    outcome = apply(users["planner"], crew, Parcel([(name, exported.content)]))
    assert (outcome.planner.kind, outcome.changes, outcome.plan) == ("roster", [], None)
    assert outcome.rows_read


def test_new_demand_replaces_the_old_for_its_days_and_skill(crew, upload):
    upload(demand="date,from,to,workers\n2127-06-02,06:00,10:00,1\n2127-06-03,06:00,10:00,1\n")
    outcome = upload(
        demand="date,weekday,from,to,workers\n2127-06-02,,07:00,24:00,1\n2127-06-02,,07:00,24:00,2\n,Fri,10,11,1\n"
    )
    kept = {
        (r["date"] or r["weekday"], r["from"], r["workers"]) for r in registers.DEMAND.rows(crew)
    }
    assert kept == {
        ("Mon Tue Wed Thu Fri Sat", None, 1),
        ("2127-06-02", "07:00", 3),
        ("2127-06-03", "06:00", 1),
        ("Fri", "10:00", 1),
    }
    assert outcome.replaces_data


def test_hr_may_upload_pay_and_requests_but_not_rules_or_demand(crew, upload):
    assert upload(
        "hr",
        pay="setting,value\nhourly_rate,11\n",
        requests="worker,date,request\nR2,2127-06-09,off\n",
    ).changes
    assert upload("hr", workers="worker,hourly_rate\nR4,15\n").changes[0].subject == "contracts"
    for tables in (
        {"settings": "setting,value\nkind,roster\nmax_shifts,3\n"},
        {"demand": "weekday,shift,workers\nMon,Eve,2\n"},
    ):
        with pytest.raises(BadInputError, match="demand and rules"):
            upload("hr", **tables)
    assert len(registers.DEMAND.rows(crew)) == 2


def test_demand_and_contracts_are_entered_by_form_and_by_api(pages, api, crew):
    form = {"weekday": "sat, sun", "from": "19:00", "to": "09:00", "workers": "2"}
    assert pages("planner").post(f"{DATA}/demand/add/", form).status_code == 302
    assert "Sat Sun 19:00 09:00 2" in words(pages("planner").get(f"{DATA}/demand/"))
    assert "not both" in pages("planner").post(f"{DATA}/demand/add/", form | {"shift": "Eve"}).text
    added = api("hr").post(
        "/api/v1/areas/shop/contracts/", {"worker": "R4", "skills": ["first aid", "van"]}
    )
    assert (added.status_code, added.json()["skills"]) == (201, ["first aid", "van"])


def test_a_preset_is_shown_with_its_source_and_is_editable_once_adopted(pages, crew, upload):
    shown = words(pages("hr").get(f"{DATA}/presets/"))
    for expected in (
        "not legal advice",
        "2026-12-16",
        "Constitutional Amendment 141/2026",
        "Most hours a week 44 42 40",
    ):
        assert expected in shown
    pages("planner").post(f"{DATA}/presets/", {"preset": "Brazil"})
    upload(rule_sets="rule_set,from,max_weekly_hours\nBrazil,2027-12-16,36\n")
    pages("planner").post(f"{DATA}/presets/", {"preset": "Brazil"})
    rules = OpenPlan(upload(plan=bakery.PLAN).plan).problem.rules[0]
    assert (rules.max_weekly_hours, rules.rest_days_per_week, rules.max_consecutive_days) == (
        36,
        2,
        5,
    )


def test_scenarios_try_more_people_and_fewer_rules_and_cannot_be_published(
    pages, press_publish, roster_draft
):
    asked = {"people": 2, "lifted": ["max_shifts"], "rule_set": "EU"}
    pages("supervisor").post(f"/plans/{roster_draft.pk}/try/", asked)
    runs = roster_draft.runs_from.order_by("id")
    assert [run.name for run in runs] == ["Without: Most shifts", "More people: 2", "Rules of EU"]
    runs.update(seconds=0.3)
    for run in runs:
        execute(run.pk)
    lifted, larger, european = (
        OpenPlan(plan).problem for plan in Plan.objects.filter(run__in=runs).order_by("id")
    )
    assert (
        lifted.rules[2].max_shifts,
        len(larger.workers),
        european.rules[0].weekly_rest_hours,
    ) == (None, 6, 35)
    assert "It is a what-if" in words(press_publish(Plan.objects.first(), "Why not"))


def test_a_research_file_can_be_uploaded_solved_and_published(
    users, pages, solve, press_publish, empty_area
):
    apply(users["planner"], empty_area, Parcel([("instance.txt", bakery.RESEARCH_FILE.encode())]))
    pages("supervisor").post("/areas/shop/roster/solve/")
    execute(empty_area.runs.get().pk)
    plan = empty_area.plans.get()
    for tab in ("", "cover/", "people/", "cost/", "print/", "payroll.csv", "panel/?cell=open.0"):
        assert pages("supervisor").get(f"/plans/{plan.pk}/{tab}").status_code == 200
    assert press_publish(plan).status_code == 302
    assert {each.starts_at for each in plan.rostered_shifts.all()} == {None}


def test_a_rotation_refuses_a_shift_that_has_no_clock_times(area, upload):
    upload(shifts="shift,minutes\nSpare,480\n")
    with pytest.raises(BadInputError, match="needs the start and the end of the shift Spare"):
        upload(plan=workshop.PLAN)
