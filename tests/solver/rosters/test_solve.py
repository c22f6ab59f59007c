import threading
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from planning.sources import read_source
from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.results import Method, Status
from solver.rosters.demand import Demand
from solver.rosters.evaluate import evaluate
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics import evenness
from solver.rosters.incumbent import Incumbent
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Absence, Request, Wish, Worker
from solver.rosters.solve import solve
from solver.rosters.terms import Pay, Rules, Shift
from tests.paths import DEPOT
from tests.solver.rosters.crews import EARLY, MONDAY, NIGHT, problem_of, roster, written

pytestmark = pytest.mark.usefixtures("warm")
ONE_ON_EACH = [Demand(1, shift=code) for code in "ELN"]
ONE_EARLY = [Demand(1, shift="E")]


def solved(problem, seconds=20, **options):
    result = solve(problem, Budget(seconds), **options)
    return result, evaluate(problem, result.plan)


def said(result):
    return [cause.message for cause in result.causes]


@pytest.fixture
def without_evening_out(monkeypatch):
    """The solve then ends as soon as its cost is proven."""
    monkeypatch.setattr(evenness, "even_out", lambda incumbent, budget: None)


@pytest.mark.usefixtures("without_evening_out")
def test_the_fuel_depot_is_solved_to_its_published_cost_with_a_proof():
    seen = []
    result, scored = solved(read_source(DEPOT).problem, 120, listener=seen.append)
    assert (scored.metrics["cost"], result.bound, result.status) == (
        2217.35,
        2217.35,
        Status.FEASIBLE,
    )
    assert (scored.metrics["uncovered_hours"], scored.metrics["unmet_requests"]) == (0, 0)
    assert scored.violations == []
    assert seen[-1].metrics == scored.metrics


@pytest.mark.usefixtures("without_evening_out")
def test_with_too_few_people_the_roster_is_legal_and_says_what_binds_and_who_is_needed():
    problem = problem_of(14, workers=3, demand=ONE_ON_EACH[:2], max_shifts=6, min_rest_hours=11)
    result, scored = solved(problem)
    assert (result.status, scored.violations) == (Status.INCOMPLETE, [])
    assert (scored.metrics["uncovered_hours"], result.bound) == (80, 144)
    assert said(result) == [
        "More people needed to close the gaps: 2.",
        "The obstacle is the most shifts (max_shifts): "
        "without it, 80 h of the 80 h could be covered.",
    ]
    assert all(each.rule == "uncovered" for each in scored.warnings)


def test_a_plain_lack_of_people_or_of_a_skill_is_named():
    people = [Worker("A", skills=frozenset(["crane"])), Worker("B", latest_start=600), Worker("C")]
    crowd = solved(problem_of(1, workers=people, demand=[Demand(3, shift="N")]))[0]
    assert "On Monday 31 May, N needs 3; only 2 may work it." in said(crowd)
    assert "The obstacle is the earliest and latest start" in said(crowd)[1]
    cranes = solved(problem_of(1, workers=people, demand=[Demand(2, shift="E", skill="crane")]))[0]
    assert said(cranes)[0] == "More people needed to close the gaps: 1, with crane."
    assert "On Monday 31 May, E needs 2 with crane; only 1 may work it." in said(cranes)


def test_demand_that_no_shift_reaches_is_named_and_nobody_is_asked_for():
    result = solved(problem_of(2, shifts=[EARLY], demand=[Demand(1, start=240, end=840)]))[0]
    assert said(result) == ["No shift covers 4 h of demand, first on Monday 31 May at 04:00–06:00."]


def test_rules_that_contradict_each_other_are_named_and_the_others_are_still_planned():
    tied = Worker("A", "Ana", rules=Rules(min_shifts=6, max_weekends=1, max_hours=100))
    problem = problem_of(7, workers=[tied, Worker("B")], demand=ONE_EARLY, max_consecutive_days=2)
    result, scored = solved(problem)
    assert result.status is Status.INFEASIBLE
    assert said(result) == [
        "For Ana (A), these contradict each other: the most days in a row (max_consecutive_days) "
        "and the fewest shifts (min_shifts). The roster gives up the fewest shifts (min_shifts)."
    ]
    assert ([each.rule for each in scored.violations], scored.metrics["uncovered_hours"]) == (
        ["min_shifts"],
        0,
    )


def test_rules_that_bind_only_together_are_named_together():
    problem = problem_of(7, demand=ONE_EARLY, max_weekly_hours=42, rest_days_per_week=2)
    assert said(solved(problem)[0])[1] == (
        "No one rule is the obstacle. Covering 16 h more breaks the most hours in a week "
        "(max_weekly_hours) and the rest days in a week (rest_days_per_week)."
    )
    crowded = solved(problem_of(2, demand=ONE_ON_EACH, max_shifts=5))[0]
    assert said(crowded) == [
        "More people needed to close the gaps: 2.",
        "The obstacle is that nobody works two shifts a day.",
    ]


@pytest.mark.parametrize("most", [{"max_shifts": 3}, {"max_hours": 20}])
def test_one_contradiction_for_many_workers_is_told_once(most):
    result = solved(problem_of(7, workers=6, min_hours=30, **most))[0]
    assert len(result.causes) == 1
    assert said(result)[0].startswith("For A, B, C, D (+2), these contradict")


def test_pinned_shifts_and_days_off_are_kept_and_the_rest_is_solved_around_them():
    problem = problem_of(5, workers=2, demand=ONE_EARLY, min_rest_hours=11)
    result, scored = solved(problem, start=roster(problem, "n.__.", "_...."))
    first, second = written(problem, result.plan)
    assert (first[:4], second[:4]) == ("N...", ".EEE")
    assert (result.plan.pinned.sum(), scored.metrics["uncovered_hours"]) == (4, 8)


@pytest.mark.parametrize(
    ("options", "rule"),
    [
        ({"min_rest_hours": 11}, "the rest between shifts"),
        ({"absences": [Absence("A", MONDAY, MONDAY)]}, "leave"),
    ],
)
def test_impossible_pins_are_named_and_dropped(options, rule):
    problem = problem_of(3, workers=2, demand=ONE_EARLY, **options)
    result, scored = solved(problem, start=roster(problem, "ne.", "..e"))
    assert (result.status, scored.violations) == (Status.INFEASIBLE, [])
    assert f"the pins and {rule}" in said(result)[0]
    assert np.argwhere(result.plan.pinned).tolist() == [[1, 2]]


def test_the_history_is_respected():
    problem = problem_of(
        2,
        workers=[Worker("A"), Worker("B", hourly_rate=2)],
        demand=ONE_EARLY,
        past="N",
        min_rest_hours=11,
    )
    assert written(problem, solved(problem)[0].plan) == [".E", "E."]


def test_cover_goes_before_a_request_and_a_request_before_cost():
    people, wish = [Worker("A"), Worker("B", hourly_rate=50)], [Request("A", MONDAY, Wish.DAY_OFF)]
    two = problem_of(1, workers=people, demand=ONE_EARLY, requests=wish, hourly_rate=1)
    assert written(two, solved(two)[0].plan) == [".", "E"]
    alone = problem_of(
        1, demand=[Demand(1, start=360, end=365)], requests=[replace(wish[0], weight=1000)]
    )
    assert written(alone, solved(alone)[0].plan) == ["E"]


def test_equal_people_get_equal_shares_of_shifts_nights_and_weekends():
    demand = [Demand(1, shift="E"), Demand(1, shift="N")]
    problem = problem_of(
        28,
        workers=4,
        shifts=(EARLY, NIGHT),
        demand=demand,
        min_rest_hours=11,
        pay=Pay(night_premium_pct=20),
    )
    totals = solved(problem)[1].totals
    assert (totals.shifts.tolist(), totals.nights.tolist(), totals.weekends.tolist()) == (
        [14] * 4,
        [7] * 4,
        [2] * 4,
    )


def test_someone_on_half_time_gets_half_a_share():
    people = [Worker("A", rules=Rules(max_shifts=10)), Worker("B", rules=Rules(max_shifts=5))]
    problem = problem_of(
        12,
        workers=people,
        shifts=[EARLY],
        demand=[replace(ONE_EARLY[0], weekdays=frozenset(range(3)))],
    )
    assert solved(problem)[1].totals.shifts.tolist() == [4, 2]


def test_a_repair_changes_as_little_as_it_can():
    wednesday = MONDAY + timedelta(2)
    problem = problem_of(
        7,
        workers=3,
        demand=ONE_ON_EACH[:2],
        min_rest_hours=11,
        absences=[Absence("A", wednesday, wednesday)],
    )
    result, _scored = solved(
        problem, start=roster(problem, "EE.EEEE", "LLLLLLL", "......."), stay_close=True
    )
    assert written(problem, result.plan) == ["EE.EEEE", "LLLLLLL", "..E...."]
    assert said(result) == ["Days changed: 1. People concerned: 1."]
    assert (result.status, result.bound) == (Status.FEASIBLE, None)


def test_the_published_model_covers_demand_and_ignores_the_rules():
    problem = problem_of(7, demand=ONE_EARLY, max_consecutive_days=3)
    result, scored = solved(problem, method=Method.PUBLISHED)
    assert (scored.metrics["uncovered_hours"], result.bound) == (0, None)
    assert [each.rule for each in scored.violations] == ["max_consecutive_days"]


def test_a_stop_ends_the_search_at_once_and_keeps_the_best_roster():
    budget = Budget(3600, stop=threading.Event())
    problem = read_source(DEPOT).problem
    result = solve(problem, budget, listener=lambda _best: budget.stop.set())
    assert result.status is Status.STOPPED
    assert evaluate(problem, result.plan).violations == []


def test_a_tight_minimum_over_half_a_year_gets_a_legal_roster():
    shifts = Shift("D", 480), Shift("X", 720, not_followed_by=frozenset("DX"))
    rules = {
        "max_consecutive_days": 5,
        "min_consecutive_days": 2,
        "min_consecutive_days_off": 2,
        "max_weekends": 13,
    }
    problem = problem_of(
        182,
        workers=3,
        shifts=shifts,
        min_hours=1010,
        max_hours=1016,
        max_by_shift=(("X", 10),),
        by_penalty=True,
        **rules,
    )
    budget = Budget(120)
    result = solve(problem, budget, listener=lambda _best: budget.stop.set())
    assert evaluate(problem, result.plan).violations == []


def test_a_roster_of_our_own_that_breaks_a_rule_fails_loudly():
    problem = problem_of(2, max_shifts=1)
    best = Incumbent(Task(problem, Roster.empty(problem)), np.full((1, 2), OFF), Budget(1), None)
    with pytest.raises(BrokenRuleError):
        best.offer(np.zeros((1, 2), dtype=int))
