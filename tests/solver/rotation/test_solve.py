import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.results import Method, Status
from solver.rotation.baseline import fixed_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.exact.bound import Allowance, MeasureBound
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation
from solver.rotation.solve import solve
from solver.rotation.terms import Absence, Objective, Staffing
from tests.effort import seeds
from tests.solver.rotation.brute_force import all_outcomes
from tests.solver.rotation.plants import (
    DAY,
    HEAVY,
    LIGHT,
    MONDAY,
    NIGHT,
    plan,
    plant,
    random_plant,
    worker,
)

pytestmark = pytest.mark.usefixtures("warm")

# Only a proof or a stop ends a solve with this budget within the life of a test run.
UNTIL_PROVEN = 300


def tiny_plant(seed, objective):
    days, intervals = [(1, 2), (2, 2), (1, 3)][seed % 3]
    return random_plant(
        seed,
        most_workers=3,
        most_posts=2 + (seed % 3 == 0),
        days=days,
        intervals=intervals,
        objective=objective,
    )


def solve_until(problem, good_enough, **options):
    budget = Budget(UNTIL_PROVEN, seed=1)
    return solve(
        problem, budget, listener=lambda best: good_enough(best) and budget.stop.set(), **options
    )


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("seed", seeds(30))
def test_a_tiny_plant_gets_the_best_of_all_its_plans(seed, objective):
    problem = tiny_plant(seed, objective)
    weight, outcomes = problem.settings.repeat_weight, all_outcomes(problem)
    best = min(
        (open_places, excess, measure + weight * repeats)
        for open_places, excess, measure, repeats in outcomes
    )

    result = solve(problem, Budget(UNTIL_PROVEN))

    score = evaluate(problem, result.plan).score()
    assert (score.uncovered, score.excess, score.cost) == pytest.approx(best, abs=1e-6)
    assert result.status is (Status.INCOMPLETE if best[0] else Status.OPTIMAL)
    assert bool(result.causes) == bool(best[0])


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("seed", range(30))
def test_the_bound_holds_for_every_plan_of_a_tiny_plant(seed, objective):
    problem = tiny_plant(seed, objective)
    outcomes, bound = sorted(all_outcomes(problem)), MeasureBound(problem)
    allowances = [
        Allowance(open_places, excess + 1e-9, repeats)
        for open_places, excess, _, repeats in outcomes
    ]
    bound.tighten(allowances[0], Budget(UNTIL_PROVEN))
    assert all(
        bound.at(allowance) <= outcome[2] + 1e-7
        for allowance, outcome in zip(allowances, outcomes, strict=True)
    )


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("seed", seeds(25))
def test_every_plan_keeps_every_rule_and_every_pin(seed, method):
    dice = random.Random(seed)
    shape = {"days": dice.choice([1, 5, 9, 28]), "intervals": dice.randint(1, 8)}
    problem = random_plant(
        seed, most_workers=14, most_posts=7, objective=dice.choice(list(Objective)), **shape
    )
    first = solve(problem, Budget(0.05, seed)).plan
    pinned = (np.random.default_rng(seed).random(problem.shape) < 0.1) & first.attended
    start, seen = replace(first, pinned=pinned), []

    result = solve(
        problem, Budget(0.25, seed + 1), method=method, start=start, listener=seen.append
    )

    for each in [*(improvement.plan for improvement in seen), result.plan]:
        assert evaluate(problem, each).violations == []
        assert not (each.differences(start) & pinned).any()
        assert (each.attended.any(axis=2) == problem.present).all()
    assert result.bound is None or result.bound <= evaluate(problem, result.plan).measure


def test_the_marble_plant_comes_down_to_21_repeats_and_a_jsi_of_0_74(marble):
    problem, _ = marble
    result = solve_until(
        problem, lambda best: best.metrics["repeats"] == 21 and best.metrics["max_jsi"] <= 0.74
    )
    assert result.status is Status.STOPPED
    assert round(result.bound, 4) == 0.7257


def test_improvements_are_reported_in_order_with_the_evaluators_scores(marble):
    problem, seen = marble[0], []
    result = solve(problem, Budget(0.3), listener=seen.append)
    scores = [evaluate(problem, each.plan) for each in seen]
    assert [each.metrics for each in seen] == [each.metrics for each in scores]
    assert [each.score() for each in scores] == sorted(
        {each.score() for each in scores}, reverse=True
    )
    assert seen[-1].plan is result.plan


def test_a_stop_before_the_start_still_gives_a_legal_plan(marble):
    budget = Budget(UNTIL_PROVEN)
    budget.stop.set()
    result = solve(marble[0], budget)
    assert result.status is Status.STOPPED
    assert evaluate(marble[0], result.plan).metrics["uncovered"] == 0


def test_excess_stops_as_soon_as_nothing_is_left_to_gain(marble):
    problem = replace(marble[0], settings=replace(marble[0].settings, objective=Objective.EXCESS))
    result = solve(problem, Budget(UNTIL_PROVEN))
    assert (result.status, evaluate(problem, result.plan).metrics["repeats"]) == (
        Status.OPTIMAL,
        21,
    )


def test_staying_under_the_limit_outranks_repeats():
    problem = plant([worker("a", 12), worker("b", 40)], jsi_limit=1)
    scored = evaluate(problem, solve(problem, Budget(UNTIL_PROVEN)).plan)
    assert (scored.metrics["excess_jsi"], scored.metrics["repeats"]) == (0, 2)


def test_the_published_method_gives_excess_no_such_priority():
    problem = plant([worker("a", 12), worker("b", 40)], jsi_limit=1)
    scored = evaluate(problem, solve(problem, Budget(UNTIL_PROVEN), method=Method.PUBLISHED).plan)
    assert (scored.metrics["workers_over_limit"], scored.metrics["repeats"]) == (1, 0)


def test_a_shift_that_is_short_of_people_is_named():
    people = [worker("a", shift="Day"), worker("b", shift="Day"), worker("c", shift="Day"), "d"]
    result = solve(plant(people, shifts=(DAY, NIGHT)), Budget(UNTIL_PROVEN))
    assert result.status is Status.INCOMPLETE
    assert [cause.message for cause in result.causes] == [
        "People needed on Night: 2; who may work it: 1 (2027-05-31)."
    ]


def test_a_post_that_nobody_may_take_is_named():
    problem = plant(extra={"restrictions": frozenset({("a", "H"), ("b", "H")})})
    (cause,) = solve(problem, Budget(UNTIL_PROVEN)).causes
    assert cause.message == "People needed for H on Day: 1; people who may take it: 0 (2027-05-31)."


def test_one_spare_worker_cannot_stand_in_on_two_shifts():
    tuesday = MONDAY + timedelta(1)
    absences = Absence("a", MONDAY, MONDAY), Absence("b", tuesday, tuesday)
    people = [worker("a", shift="Day"), worker("b", shift="Night"), "c"]
    problem = plant(people, (LIGHT,), (DAY, NIGHT), extra={"absences": absences}, days=2)
    cause, note = solve(problem, Budget(UNTIL_PROVEN)).causes
    assert note.rule == "into_leave"
    assert "everyone keeps one shift" in cause.message


def test_a_pin_that_breaks_a_rule_is_named_and_the_rest_is_planned():
    problem = plant(extra={"restrictions": frozenset({("a", "H")})})
    result = solve(problem, Budget(UNTIL_PROVEN), start=plan(problem, a="hL"))
    assert result.status is Status.INFEASIBLE
    assert result.causes[0].message == "A pin could not be kept. a may not take H."
    assert evaluate(problem, result.plan).metrics["uncovered"] == 0


def test_staying_close_moves_only_the_stand_in():
    problem = plant("abc", extra={"absences": (Absence("a", MONDAY, MONDAY),)})
    start = plan(problem, b="LL", c="--")
    result = solve(problem, Budget(UNTIL_PROVEN), start=start, stay_close=True)
    assert not result.plan.differences(plan(problem, b="LL", c="HH")).any()


def test_no_rotation_gives_the_heavy_post_to_the_strongest():
    problem = plant([worker("a", 15), worker("b", 30), worker("c", 20)])
    assert not fixed_posts(problem).differences(plan(problem, a="--", b="HH", c="LL")).any()


def test_several_people_share_one_post():
    problem = plant(
        "abcd", staffing=(Staffing(HEAVY.code, "Day", 2), Staffing(LIGHT.code, "Day", 2))
    )
    metrics = evaluate(problem, solve(problem, Budget(UNTIL_PROVEN)).plan).metrics
    assert (metrics["uncovered"], metrics["repeats"], metrics["max_jsi"]) == (0, 0, 1)


def test_a_solver_that_breaks_a_rule_fails_loudly():
    problem = plant()
    with pytest.raises(BrokenRuleError, match="more people than it needs"):
        Incumbent(problem, Rotation.empty(problem), Budget(1)).offer(plan(problem, a="HH", b="HH"))
