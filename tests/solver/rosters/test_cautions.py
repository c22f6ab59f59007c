"""Shifts that run into leave, and work with too little rest where no rule asks for any."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from solver.budget import Budget
from solver.results import Method, Status
from solver.rosters import edits
from solver.rosters.demand import Demand
from solver.rosters.evaluate import evaluate
from solver.rosters.exact import proof
from solver.rosters.problem import Absence, Worker
from solver.rosters.repair import repair
from solver.rosters.solve import solve
from solver.rosters.terms import Rules, Shift, free_starts
from tests.solver.rosters.crews import MONDAY, problem_of, roster, scored, written

UNTIL_PROVEN = 300
TUESDAY = MONDAY + timedelta(1)
TWELVE_HOURS = Shift("D", 720, 7 * 60), Shift("N", 720, 19 * 60)
LEAVE = (Absence("A", TUESDAY, TUESDAY + timedelta(3)),)
CANNOT_FILL = "A cannot fill the gap on Monday 31 May: N would run into their leave."


def said(found):
    return [each.message for each in found.warnings]


def night_before_leave(days=2, workers=2, **options):
    """Monday night needs one person. A is the cheaper, and is on leave from Tuesday."""
    people = [Worker("A", hourly_rate=10), Worker("B", hourly_rate=11)][:workers]
    given = {"shifts": TWELVE_HOURS, "demand": [Demand(1, MONDAY, shift="N")], "absences": LEAVE}
    return problem_of(days, workers=people, **given | options)


def test_work_at_a_stretch_is_named_with_its_hours():
    found = scored("ND.", shifts=TWELVE_HOURS)
    assert said(found) == [
        "A works 24 h at a stretch from Monday 31 May. "
        "Set a rest between shifts (min_rest_hours) to rule that out."
    ]
    assert ([row["day"] for row in found.warnings[0].rows], found.violations) == ([1, 2], [])


def test_a_stretch_may_begin_in_the_history_but_one_that_ended_there_is_not_named():
    (warning,) = scored("D.", past="N", shifts=TWELVE_HOURS).warnings
    assert warning.message.startswith("A works 24 h at a stretch from Sunday 30 May.")
    assert warning.rows == [{"worker": "A", "day": 1, "shift": "D"}]
    assert scored(".D", past="ND", shifts=TWELVE_HOURS).warnings == []


def test_a_stretch_holds_every_shift_in_it_and_counts_real_hours():
    saturday, whole_day = date(2027, 3, 27), (Shift("W", 1440, 7 * 60),)
    found = scored("WWW.W", shifts=whole_day, start=saturday, time_zone="Europe/Lisbon")
    assert [each.values["hours"] for each in found.warnings] == ["71 h"]


@pytest.mark.parametrize(("minutes", "rests"), [(30, ["0 h 30"]), (479, ["7 h 59"]), (480, [])])
def test_a_short_rest_does_not_hide_a_stretch(minutes, rests):
    shifts = Shift("D", 480, 7 * 60 + minutes), TWELVE_HOURS[1]
    assert [each.values["rest"] for each in scored("ND", shifts=shifts).warnings] == rests


def test_a_rest_rule_takes_the_place_of_the_warning_for_whoever_has_one():
    people = [Worker("A", rules=Rules(min_rest_hours=11)), Worker("B")]
    found = scored("ND", "ND", shifts=TWELVE_HOURS, workers=people)
    assert [(each.rule, each.values["worker"]) for each in found.violations + found.warnings] == [
        ("min_rest_hours", "A"),
        ("long_stretch", "B"),
    ]


@pytest.mark.parametrize("days", [1, 2])
def test_a_night_that_runs_into_leave_is_a_warning_also_on_the_last_day(days):
    problem = night_before_leave(days)
    found = evaluate(problem, roster(problem, "N."[:days]))
    assert (said(found), found.violations) == (
        ["A: N on Monday 31 May runs 7 h into their leave."],
        [],
    )


def test_a_shift_that_ends_at_midnight_does_not_run_into_leave():
    assert scored("L.", shifts=(Shift("L", 480, 16 * 60),), absences=LEAVE).warnings == []


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("days", [1, 2])
def test_someone_dearer_takes_the_night_before_leave(days, method):
    problem = night_before_leave(days)
    found = evaluate(problem, solve(problem, Budget(UNTIL_PROVEN), method=method).plan)
    assert (found.metrics["cost"], found.warnings) == (132, [])


@pytest.mark.usefixtures("warm")
def test_the_search_keeps_free_starts_out_of_leave_without_cp_sat(monkeypatch):
    monkeypatch.setattr(proof, "MOST_CHOICES", 0)
    monkeypatch.setattr(proof, "MOST_CHOICES_FOR_EVENNESS", 0)
    days = [MONDAY + timedelta(1 + n % 7) for n in range(12)]
    leave = [Absence(code, day, day) for code, day in zip("ABCDEFGHIJKL", days, strict=True)]
    demand = [Demand(3, start=20 * 60, end=28 * 60)]
    problem = problem_of(workers=12, shifts=free_starts(480, 120), demand=demand, absences=leave)
    plan = solve(problem, Budget(0.5)).plan
    eves = [plan.shifts[worker, problem.day_of(day) - 1] for worker, day in enumerate(days)]
    assert all(problem.shifts[shift].start <= 16 * 60 for shift in eves if shift >= 0)


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize("days", [1, 2])
def test_where_nobody_else_can_take_the_night_it_stays_open_and_the_roster_says_why(days):
    problem = night_before_leave(days, workers=1)
    result = solve(problem, Budget(UNTIL_PROVEN))
    assert (result.status, written(problem, result.plan)) == (Status.INCOMPLETE, ["." * days])
    assert CANNOT_FILL in said(evaluate(problem, result.plan))
    assert any(each.message.startswith("The obstacle is leave") for each in result.causes)


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize(("start", "rows"), [("N.", ["..", "N."]), ("n.", ["N.", ".."])])
def test_a_solve_from_a_roster_keeps_the_night_only_if_it_is_pinned(start, rows):
    problem = night_before_leave()
    result = solve(problem, Budget(UNTIL_PROVEN), start=roster(problem, start), stay_close=True)
    assert written(problem, result.plan) == rows
    assert result.status is not Status.INFEASIBLE


@pytest.mark.usefixtures("warm")
def test_a_minimum_that_only_the_night_before_leave_could_meet_is_blamed_on_leave():
    problem = night_before_leave(1, workers=1, shifts=TWELVE_HOURS[1:], min_shifts=1)
    result = solve(problem, Budget(UNTIL_PROVEN))
    assert result.status is Status.INFEASIBLE
    assert "leave and the fewest shifts" in result.causes[0].message


def test_the_night_is_not_suggested_but_may_be_given_by_hand():
    problem = night_before_leave()
    now = evaluate(problem, roster(problem))
    offers = edits.takers(now, now.cover.gaps[0])
    assert [(each.worker, each.objection and each.objection.rule) for each in offers] == [
        (1, None),
        (0, "into_leave"),
    ]
    assert written(problem, edits.change(problem, now.plan, offers[1].changes)) == ["N.", ".."]


@pytest.mark.parametrize("published", ["N.", "n."])
def test_a_repair_hands_the_night_to_someone_else(published):
    problem = night_before_leave()
    plan = repair(problem, roster(problem, published), Budget(UNTIL_PROVEN)).plan
    assert written(problem, plan) == ["..", "N."]


def test_a_repair_calls_nobody_in_for_the_night_before_their_leave():
    problem = night_before_leave(absences=(*LEAVE, Absence("B", MONDAY, MONDAY)))
    result = repair(problem, roster(problem, "..", "N."), Budget(UNTIL_PROVEN))
    assert (result.status, written(problem, result.plan)) == (Status.INCOMPLETE, ["..", ".."])
    assert CANNOT_FILL in said(evaluate(problem, result.plan))


def test_a_night_that_has_begun_is_history():
    problem = night_before_leave(3, demand=[Demand(1, shift="N")], now=datetime(2027, 5, 31, 23))
    problem = replace(problem, absences=[Absence("A", TUESDAY, TUESDAY)])
    plan = repair(problem, roster(problem, "NN.", "..N"), Budget(UNTIL_PROVEN)).plan
    assert (written(problem, plan), plan.pinned.any()) == (["N..", ".NN"], False)
    assert evaluate(problem, plan).warnings == []
