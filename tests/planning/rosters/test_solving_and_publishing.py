import pytest

from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.runs.execution import execute
from planning.uploads.services import Parcel, apply
from tests import bakery
from tests.planning.conftest import publish_a_copy
from tests.planning.rosters.reading import rows, words

pytestmark = pytest.mark.usefixtures("warm")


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
