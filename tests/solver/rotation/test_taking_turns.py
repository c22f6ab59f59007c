import random
from dataclasses import replace

import pytest

from solver.budget import Budget
from solver.rotation.baseline import fixed_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.taking_turns import take_turns
from solver.rotation.terms import EarlierExposure
from tests.solver.rotation.plants import plan, plant, random_plant, worker


def after_a_hard_week(code, workers="ab", **extra):
    earlier = {(each, "jsi"): EarlierExposure(5, 7 if each == code else 2) for each in "ab"}
    return plant(workers, extra={"earlier": earlier} | extra)


def turned(problem, start):
    return take_turns(evaluate(problem, start), start.pinned, Budget(60))


@pytest.mark.parametrize(("code", "expected"), [("a", ("LL", "HH")), ("b", ("HH", "LL"))])
def test_whoever_had_more_gets_the_lighter_day(code, expected):
    problem = after_a_hard_week(code)
    found = turned(problem, plan(problem, a="HH", b="LL")).plan
    assert found.rows(problem) == plan(problem, a=expected[0], b=expected[1]).rows(problem)


@pytest.mark.parametrize(
    ("problem", "own"),
    [
        (after_a_hard_week("a"), "hH"),
        (after_a_hard_week("a", restrictions=frozenset({("b", "H")})), "HH"),
        (after_a_hard_week("a", [worker("a", 30), worker("b", 20)]), "HH"),
    ],
    ids=["pinned", "restricted", "weaker"],
)
def test_a_day_stays_where_it_cannot_or_should_not_go(problem, own):
    start = plan(problem, a=own, b="LL")
    assert (turned(problem, start).plan.posts == start.posts).all()


@pytest.mark.usefixtures("warm")
def test_on_any_plant_it_breaks_no_rule_and_costs_nothing_but_evenness():
    changed = 0
    for seed in range(40):
        problem, dice = (
            random_plant(seed, most_workers=8, most_posts=4, days=9, intervals=2),
            (random.Random(seed)),
        )
        earlier = {(w.code, "jsi"): EarlierExposure(5, dice.uniform(0, 9)) for w in problem.workers}
        problem = replace(problem, earlier=earlier)
        before = evaluate(problem, fixed_posts(problem))
        if problem.main_method and not before.violations:
            after = turned(problem, before.plan)
            assert (after.violations, after.score()[:-1] <= before.score()[:-1]) == ([], True)
            changed += (after.plan.posts != before.plan.posts).any()
    assert changed >= 5
