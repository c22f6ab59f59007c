from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from solver.budget import Budget
from solver.findings import InvalidProblemError
from solver.rosters import edits
from solver.rosters.crews import Crew
from solver.rosters.demand import Demand
from solver.rosters.evaluate import evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import Absence, EarlierWork, Request, Wish, Worker
from solver.rosters.repair import repair
from solver.rosters.solve import solve
from solver.rosters.terms import Pay, Shift
from tests.solver.rosters.crews import EARLY, MONDAY, NIGHT, problem_of, roster, scored, written

pytestmark = pytest.mark.usefixtures("warm")
TWELVE_HOURS = Shift("D", 720, 360), Shift("N", 720, 1080)
DUPONT = "NNNN...DDD.NNN...DDDD......."


def crew(code, pattern, offset=0):
    cycle = tuple(None if letter == "." else letter for letter in pattern)
    return Crew(code, cycle, MONDAY + timedelta(offset))


def away(worker, first, last):
    return Absence(worker, MONDAY + timedelta(first), MONDAY + timedelta(last))


def four_crews(size, need, days=16, **others):
    return problem_of(
        days,
        workers=[Worker(f"{c}{n}", crew=c, contract_hours=42) for c in "ABCD" for n in range(size)],
        crews=[crew(code, "EELLNN..", 2 * number) for number, code in enumerate("ABCD")],
        demand=[Demand(need, shift=code) for code in "ELN"],
        **others,
    )


def solved(problem, seconds=2, **options):
    result = solve(problem, Budget(seconds, 1), **options)
    return evaluate(problem, result.plan), [cause.message for cause in result.causes]


def test_a_departure_is_any_other_shift_or_day_off_outside_leave():
    people = [Worker("A", crew="X"), Worker("B", crew="X"), Worker("C")]
    options = {"workers": people, "crews": [crew("X", "EL.", -1)], "absences": [away("B", 0, 1)]}
    found = scored("LE.N", "..EL", "NNNN", **options)
    assert found.departures.tolist() == [[False, True, True, True], [False] * 4, [False] * 4]
    assert found.metrics["off_pattern"] == 3


def test_a_plant_without_crews_or_contracts_has_none_of_their_metrics():
    assert not {"off_pattern", "overtime_hours", "short_hours"} & scored("EE").metrics.keys()


def test_contracted_hours_are_paid_and_hours_beyond_them_earn_the_premium():
    people = [Worker(code, hourly_rate=10, contract_hours=28) for code in "ABC"]
    pay = Pay(night_premium_pct=20, overtime_premium_pct=50)
    options = {"workers": [*people, Worker("D", hourly_rate=10)], "absences": [away("C", 0, 3)]}
    found = scored("EEEEN..", "EE.....", "....EE.", "EEEEEE.", pay=pay, **options)
    assert found.costs.tolist() == [400 + 12 * 5 + 7 * 2, 280, 160 + 4 * 5, 480]
    figures = [
        found.metrics[n] for n in ("overtime_hours", "short_hours", "base_cost", "premium_cost")
    ]
    assert figures == [12 + 4, 12, 400 + 280 + 160 + 480, 60 + 14 + 20]


def test_a_dear_worker_whose_hours_are_paid_anyway_works_before_a_cheap_one_does_overtime():
    people = [Worker("A", "", 10, contract_hours=24), Worker("B", "", 30, contract_hours=32)]
    found, _notes = solved(problem_of(workers=people, demand=[Demand(1, shift="E")]))
    assert (found.totals.hours.tolist(), found.metrics["cost"]) == ([24, 32], 240 + 960)


def test_crews_keep_their_pattern_though_sending_the_spare_home_would_be_cheaper():
    problem = four_crews(2, 1, pay=Pay(night_premium_pct=50))
    found, _notes = solved(problem)
    assert written(problem, found.plan)[::2] == [
        *("EELLNN..EELLNN..", "..EELLNN..EELLNN", "NN..EELLNN..EELL", "LLNN..EELLNN..EE")
    ]
    assert found.metrics["off_pattern"] == 0


@pytest.mark.parametrize("has_kernels", [True, False])
def test_each_shift_of_leave_takes_one_departure_where_no_rule_is_in_the_way(has_kernels):
    problem = four_crews(2, 2, absences=[away("A0", 8, 11)])
    result = solve(problem, Budget(20, 1, has_kernels=has_kernels, ends_early=True))
    found = evaluate(problem, result.plan)
    assert (found.metrics["uncovered_hours"], found.metrics["off_pattern"]) == (0, 4)
    assert "proven to be the fewest" in result.causes[0].message


def test_the_overtime_is_shared_out():
    found, _notes = solved(four_crews(4, 4, absences=[away("A0", 2, 3), away("A1", 10, 11)]))
    assert found.metrics["off_pattern"] == 4
    assert found.departures.sum(axis=1).max() == 1


def test_someone_without_a_crew_fills_the_gaps_before_anyone_departs():
    problem = four_crews(1, 1, absences=[away("A0", 8, 11)])
    problem = replace(problem, workers=[*problem.workers, Worker("Relief", hourly_rate=99)])
    found, _notes = solved(problem)
    assert (written(problem, found.plan)[-1], found.off_pattern) == ("........EELL....", 0)


def test_staying_close_keeps_a_swap_that_a_fresh_solve_takes_back():
    problem = four_crews(1, 1)
    plan = Roster(problem.pattern.copy(), Roster.empty(problem).pinned)
    plan = edits.change(problem, plan, edits.swap(plan, 0, 1, [0]))
    assert solved(problem, start=plan, stay_close=True)[0].off_pattern == 2
    assert solved(problem, start=plan)[0].off_pattern == 0


def test_a_repair_puts_someone_back_on_their_pattern_rather_than_take_a_cheaper_one_off_it():
    people = [Worker("A"), Worker("B", crew="X"), Worker("C", hourly_rate=9, crew="Y")]
    options = {"crews": [crew("X", "."), crew("Y", "E")], "absences": [away("A", 0, 0)]}
    problem = problem_of(1, workers=people, demand=[Demand(1, shift="E")], **options)
    mended = repair(problem, roster(problem, "E", ".", "."), Budget(20)).plan
    assert written(problem, mended) == [".", ".", "E"]


def test_a_suggestion_counts_the_overtime_and_the_departure():
    problem = four_crews(1, 1, 8, pay=Pay(overtime_premium_pct=50))
    now = evaluate(problem, Roster(problem.pattern, Roster.empty(problem).pinned))
    early = edits.alternatives(now, edits.Cell(0, 7))[0]
    assert (early.cost, early.departures) == (12, 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"crews": []}, "There is no crew “A”"),
        ({"crews": [crew(code, "EX") for code in "ABCD"]}, "A names “X”"),
        ({"by_penalty": True}, "only where the objective is the least cost"),
    ],
)
def test_crews_that_cannot_be_planned_are_refused(changes, message):
    with pytest.raises(InvalidProblemError, match=message):
        replace(four_crews(1, 1), **changes)


@pytest.mark.parametrize(
    ("past", "row", "weeks", "breaches"),
    [
        ("", DUPONT, None, 1),
        ("", DUPONT, 4, 0),
        ("", DUPONT, 2, 2),
        ("", "DDDDD.." * 4, 4, 1),
        ("", "DDDDD.." * 2, 17, 1),
        ("", "DDDDD..DDD....", 17, 0),
        ("DDDDD..", "DDDD...", 2, 1),
        ("DDD....", "DDDDD..", 2, 0),
        ("DDDDDDDDDDDD..", ".......", 2, 0),
    ],
)
def test_the_weekly_limit_is_a_mean_over_any_run_of_the_weeks_that_are_known(
    past, row, weeks, breaches
):
    rules = {"max_weekly_hours": 48, "averaging_weeks": weeks}
    found = scored(row, past=past, shifts=TWELVE_HOURS, **rules).violations
    assert [each.rule for each in found] == ["max_weekly_hours"] * breaches


def test_a_heavy_week_of_a_pattern_whose_mean_is_legal_is_no_breach_by_itself():
    options = {"shifts": TWELVE_HOURS, "max_weekly_hours": 48, "averaging_weeks": 4}
    member = {"workers": [Worker("A", crew="X")], "crews": [crew("X", DUPONT, -7)]}
    assert scored("DDD.NNN", **options, **member).violations == []
    assert scored("DDDDNNN", **options, **member).violations
    assert scored("DDD.NNN", **options).violations


def test_a_night_that_the_clock_change_lengthens_keeps_the_daily_limit():
    options = {"start": date(2027, 10, 30), "time_zone": "Europe/Lisbon", "max_daily_hours": 12}
    found = scored("N", shifts=TWELVE_HOURS, **options)
    assert (found.metrics["hours"], found.violations) == (13, [])


@pytest.mark.parametrize(
    ("shift", "violations", "warnings"),
    [
        (Shift("E", 480, 360, 60), [], []),
        (Shift("E", 360, 360, is_break_given=True), [], []),
        (Shift("E", 480, 360, 30), ["min_break_minutes"], []),
        (Shift("E", 480, 360, is_break_given=True), ["min_break_minutes"], []),
        (Shift("E", 481, 360), ["min_break_minutes"], []),
        (Shift("E", 480, 360), [], ["unknown_break"]),
    ],
)
def test_a_long_shift_needs_its_break_and_an_ordinary_one_may_have_a_paid_one(
    shift, violations, warnings
):
    found = scored("E", shifts=[shift], min_break_minutes=60)
    assert [[each.rule for each in own] for own in (found.violations, found.warnings)] == [
        violations,
        warnings,
    ]


def test_a_shift_that_nobody_may_work_is_named_with_its_rule():
    problem = problem_of(2, demand=[Demand(1, shift="D")], shifts=TWELVE_HOURS, max_daily_hours=10)
    assert solved(problem)[0].warnings[0].message == (
        "Nobody may work D, N, because of the most hours in a day (max_daily_hours)."
    )


def test_a_firm_request_is_kept_even_where_that_leaves_a_gap():
    cannot = Request("A", MONDAY, Wish.SHIFT_OFF, "E", is_firm=True)
    problem = problem_of(2, demand=[Demand(1, shift="E")], requests=[cannot])
    found, notes = solved(problem)
    assert written(problem, found.plan) == [".E"]
    assert any("The obstacle is the firm requests" in note for note in notes)
    (breach,) = evaluate(problem, roster(problem, "EE")).violations
    assert breach.message == "A cannot work E on Monday 31 May."


@pytest.mark.parametrize(
    ("past", "row", "marks"),
    [
        ("", "EELLNN..EE", {}),
        ("NN", "NNN...NNNN", {"long_night_runs": [1, 9]}),
        ("L", "E..N...L..", {"backward_turns": [0, 7]}),
        (
            "",
            "NN.L..NN..",
            {"short_rests_after_nights": [3], "single_days_off": [2], "backward_turns": [3]},
        ),
        ("E", ".E.EE....E", {"single_days_off": [0, 2]}),
    ],
)
def test_fatigue_is_counted_and_is_never_a_violation_or_a_warning(past, row, marks):
    found = scored(row, past=past, min_rest_hours=1)
    days = {name: np.flatnonzero(each).tolist() for name, each in found.fatigue.items()}
    assert {name: own for name, own in days.items() if own} == marks
    assert all(found.metrics[name] == len(own) for name, own in days.items())
    assert found.violations == found.warnings == []


def own_rates(**others):
    people = [Worker(f"W{n}", hourly_rate=20 + n / 4, contract_hours=28) for n in range(8)]
    demand = [Demand(2, shift="E"), Demand(2, shift="N")]
    options = {"demand": demand, "pay": Pay(night_premium_pct=25), "min_rest_hours": 11}
    return problem_of(14, workers=people, **options | others)


def test_even_nights_cost_a_little_and_the_solve_says_how_much():
    (cheapest, offered), (even, paid) = (solved(own_rates(relax_pct=pct), 4) for pct in (0, 2))
    assert cheapest.metrics["night_spread"] == 7
    assert "Even shares would cost about 0." in offered[-1]
    assert even.metrics["night_spread"] <= 1
    assert cheapest.metrics["cost"] < even.metrics["cost"] <= 1.02 * cheapest.metrics["cost"]
    assert "% more than the cheapest roster found" in paid[-1]


def test_whoever_had_the_nights_before_has_fewer_now():
    def nights(*earlier):
        people = [Worker(code, earlier=work) for code, work in zip("ABC", earlier, strict=True)]
        demand = [Demand(1, shift="N"), Demand(1, shift="E")]
        problem = problem_of(9, workers=people, demand=demand, min_rest_hours=11)
        return solved(problem)[0].totals.nights.tolist()

    owl, lark = (EarlierWork(28, ((NIGHT, n), (EARLY, 20 - n))) for n in (12, 8))
    assert nights(owl, lark, EarlierWork()) == [1, 5, 3]
    assert nights(lark, lark, EarlierWork()) == [3, 3, 3]


def test_whoever_had_the_overtime_before_is_spared_it_now():
    shifts = {"A": 22, "B": 20}
    people = [
        Worker(code, contract_hours=40, earlier=EarlierWork(28, ((EARLY, count),)))
        for code, count in shifts.items()
    ]
    demand = [Demand(2, weekdays=frozenset(range(5)), shift="E")]
    demand += [Demand(1, weekdays=frozenset((5, 6)), shift="E")]
    assert solved(problem_of(workers=people, demand=demand))[0].totals.shifts.tolist() == [5, 7]
