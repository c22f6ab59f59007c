"""The rules are written three times: for the evaluator, the kernels and CP-SAT. They must agree."""

import math
from dataclasses import replace
from datetime import timedelta
from itertools import product
from random import Random

import numpy as np
import pytest
from ortools.sat.python.cp_model import CpModel
from scipy.optimize import linprog

from solver import cpsat
from solver.budget import Budget
from solver.compiled import new_random_state
from solver.results import Status
from solver.rosters import rules
from solver.rosters.demand import Demand
from solver.rosters.evaluate import evaluate
from solver.rosters.exact import proof
from solver.rosters.exact.bound import arithmetic_bound
from solver.rosters.exact.counts import CountModel
from solver.rosters.exact.model import RowModel
from solver.rosters.formulation.relaxation import problem_without
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.lagrangian.augmented import AugmentedLagrangian, DiveSettings, Multipliers
from solver.rosters.lagrangian.bound import penalty_bound
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Request, Wish
from solver.rosters.solve import solve
from tests.effort import seeds
from tests.solver.rosters.crews import (
    MONDAY,
    problem_of,
    random_problem,
    runs_into_leave,
    with_crews_and_contracts,
)

pytestmark = pytest.mark.usefixtures("warm")
SHAPES = [(2, 4, 2), (3, 3, 1), (1, 7, 2), (2, 5, 1), (3, 2, 3)]
# The bound relaxes these rules or keeps them only in part, so with them it may be lower.
LOOSELY_BOUNDED = (
    *("min_shifts", "max_shifts", "min_hours", "max_hours", "max_by_shift"),
    *("max_weekly_hours", "rest_days_per_week", "sunday_off_every", "weekly_rest_hours"),
    *("max_consecutive_nights", "min_consecutive_days", "min_rest_hours"),
)


@pytest.fixture(params=["plain", "with crews"])
def draw(request):
    if request.param == "plain":
        return random_problem
    return lambda seed, *shape: with_crews_and_contracts(random_problem(seed, *shape), seed)


def task_of(problem):
    return Task(problem, Roster.empty(problem))


def legal_rows(problem, worker):
    rows = product(range(OFF, len(problem.shifts)), repeat=problem.days)
    clear_of_leave = (row for row in rows if not runs_into_leave(problem, worker, row))
    return [row for row in clear_of_leave if not rules.breaches(problem, worker, row)]


def best_by_brute_force(problem):
    """None if some worker has no legal row."""
    legal = [legal_rows(problem, worker) for worker in range(len(problem.workers))]
    pins = Roster.empty(problem).pinned
    rosters = (evaluate(problem, Roster(np.array(each), pins)) for each in product(*legal))
    return min(rosters, key=levels, default=None)


def levels(scored):
    return scored.score.uncovered_hours, scored.off_pattern, *scored.score[1:]


def best_mix_of_rows(problem):
    """The least penalty if each worker may mix their legal rows, and its multipliers."""
    periods, wishes, workers = problem.periods, problem.wishes, len(problem.workers)
    size, columns, penalties = len(periods.need), [], []
    for worker in range(workers):
        for row in legal_rows(problem, worker):
            columns.append(column := np.zeros(size + workers))
            column[size + worker] = 1
            for cell in enumerate([*problem.past[worker], *row]):
                column[periods.first[cell] : periods.stop[cell]] += 1
            unmet = wishes.unmet(np.tile(row, (workers, 1))) & (wishes.workers == worker)
            penalties.append(wishes.weights @ unmet)
    gaps = np.eye(size + workers, size)
    solved = linprog(
        [*penalties, *periods.under, *periods.over],
        A_eq=np.hstack([np.transpose(columns), gaps, -gaps]),
        b_eq=[*periods.need, *[1] * workers],
    )
    return solved.fun, solved.eqlin.marginals[None, :size]


def drawn_rows(task, random):
    shifts = random.integers(0, len(task.problem.shifts), task.problem.shape)
    steady = np.where(random.random(shifts.shape) < 0.7, shifts[:, :1], shifts)
    return task.fitted(np.where(random.random(shifts.shape) < random.random(), OFF, steady))


@pytest.mark.parametrize("seed", seeds(30))
def test_tiny_rosters_are_solved_and_bounded_as_brute_force_has_it(seed, draw):
    problem = draw(seed, *SHAPES[seed % len(SHAPES)])
    best, result = best_by_brute_force(problem), solve(problem, Budget(20, seed))
    if best is None:
        assert result.status is Status.INFEASIBLE
        assert {cause.rule for cause in result.causes} >= {"contradiction"}
        return
    found = evaluate(problem, result.plan)
    assert levels(found) == pytest.approx(levels(best), abs=1e-4)
    assert result.status is (Status.INCOMPLETE if best.score.uncovered_hours else Status.OPTIMAL)
    assert result.bound <= found.metrics["penalty" if problem.by_penalty else "cost"]
    if problem.by_penalty or not found.metrics["unmet_requests"]:
        assert result.bound == pytest.approx(best.score.price, abs=1e-4)

    task, least_cost = task_of(problem), best.metrics["cost"] + 1e-6
    for model in filter(None, (CountModel.of_everyone(task), CountModel.by_group(task))):
        assert model.least_loss(Budget(20)).bound <= best.cover.loss + 1e-6
        assert model.least_departures(best.cover.loss, Budget(20)).bound <= best.off_pattern + 1e-6
        model.limit_departures(best.off_pattern)
        assert model.least_cost(best.cover.loss, Budget(20)).bound <= least_cost
    assert arithmetic_bound(task, best.cover.uncovered_hours) <= least_cost


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_the_lagrangian_bound_holds_at_any_multipliers(seed, draw):
    problem = draw(seed, *SHAPES[seed % len(SHAPES)])
    best, random = best_by_brute_force(problem), np.random.default_rng(seed)
    if best is not None:
        lagrangian = AugmentedLagrangian.of(task_of(problem), new_random_state(seed))
        lagrangian.load(best.plan.shifts, DiveSettings())
        lagrangian.relax(Budget(0.02), 0.25)
        cover, settled = lagrangian.cover, lagrangian.multipliers_for_a_bound(Budget(0.02))
        drawn = (
            Multipliers(random.uniform(cover.lowest, cover.highest), settled.quotas)
            for _ in range(5)
        )
        for multipliers in (settled, *drawn):
            assert penalty_bound(lagrangian, multipliers, Budget(20)) <= best.score.price + 1e-6


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_at_the_best_multipliers_the_bound_is_that_of_the_linear_programme(seed):
    """Skills and the history are left out too. The last day always lacks someone."""
    drawn = problem_without(random_problem(seed, *SHAPES[seed % len(SHAPES)]), LOOSELY_BOUNDED)
    too_many = Demand(len(drawn.workers) + 1, drawn.dates[-1], shift="X", under_weight=5)
    demand = [replace(each, skill=None) for each in drawn.demand]
    problem = replace(drawn, demand=[*demand, too_many], history=())
    least, multipliers = best_mix_of_rows(problem)
    lagrangian = AugmentedLagrangian.of(task_of(problem), new_random_state(seed))
    no_quotas = np.zeros_like(lagrangian.task.quota_table.most)
    bound = penalty_bound(lagrangian, Multipliers(multipliers, no_quotas), Budget(20))
    assert 0 < least - 1e-3 <= bound <= math.ceil(least - 1e-6)


@pytest.mark.parametrize("seed", seeds(20))
def test_the_shortest_path_keeps_the_runs_of_nights_and_the_long_rests_exactly(seed):
    """With one worker and no demand, the bound is the price of their cheapest legal row."""
    random = Random(seed)
    wishes = [
        Request(
            "A",
            MONDAY + timedelta(day),
            Wish.SHIFT_ON,
            random.choice("ELNNN"),
            random.randint(1, 9),
        )
        for day in range(7)
    ]
    problem = problem_of(
        requests=wishes,
        demand=[Demand(0, shift="E", over_weight=0)],
        by_penalty=True,
        min_rest_hours=random.choice((None, 11)),
        max_consecutive_nights=random.choice((None, 1, 2, 3)),
        rest_after_nights_hours=random.choice((None, 30, 48, 70)),
        day_off_rest_hours=random.choice((None, 35, 59)),
        min_consecutive_days_off=random.choice((None, 2)),
    )
    lagrangian = AugmentedLagrangian.of(task_of(problem), new_random_state(seed))
    lagrangian.load(Roster.empty(problem).shifts, DiveSettings(copies=1, noise=0, spare_weekends=2))
    bound = penalty_bound(lagrangian, lagrangian.multipliers, Budget(20))
    wishes, rows = problem.wishes, legal_rows(problem, 0)
    assert bound == min(wishes.weights @ wishes.unmet(np.array([row])) for row in rows)
    lagrangian.warm_up()
    assert wishes.weights @ wishes.unmet(lagrangian.shifts) == bound


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_the_evenest_roster_within_the_allowance_is_the_one_that_brute_force_finds(seed):
    drawn = random_problem(seed, *SHAPES[seed % len(SHAPES)])
    problem = replace(with_crews_and_contracts(drawn, seed), relax_pct=30)
    result, cheapest = solve(problem, Budget(20, seed)), best_by_brute_force(problem)
    if cheapest is None:
        assert result.status is Status.INFEASIBLE
        return
    most = cheapest.score.price + 0.3 * cheapest.metrics["cost"] + 1e-6
    legal = product(*(legal_rows(problem, worker) for worker in range(len(problem.workers))))
    rosters = (evaluate(problem, Roster(np.array(rows), cheapest.plan.pinned)) for rows in legal)
    within = (r for r in rosters if levels(r)[:2] == levels(cheapest)[:2] and r.score.price <= most)
    found = evaluate(problem, result.plan)
    assert found.score.price <= most
    assert found.score.unevenness == pytest.approx(
        min(r.score.unevenness for r in within), abs=1e-4
    )
    assert result.bound <= cheapest.metrics["cost"] + 1e-6


def test_the_bounds_from_counting_are_exact_where_people_are_alike():
    """Two people with two shifts each can work four of the six that are wanted."""
    task = task_of(problem_of(3, workers=2, demand=[Demand(2, shift="E")], max_shifts=2))
    model = CountModel.of_everyone(task)
    assert model.least_loss(Budget(20)).bound == pytest.approx(16, abs=1e-3)
    assert model.least_cost(16, Budget(20)).bound == pytest.approx(32, abs=1e-3)
    assert arithmetic_bound(task, 16) == pytest.approx(32, abs=1e-3)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_kernels_and_cp_sat_call_the_same_rows_legal_as_the_evaluator(seed, draw):
    task, random = task_of(draw(seed, 4, 9 + seed % 9, 3)), np.random.default_rng(seed)
    annealer = Annealer(task, seed)
    for turn in range(40):
        shifts = drawn_rows(task, random)
        annealer.load(shifts)
        is_legal = [
            not rules.breaches(task.problem, w, row) for w, row in enumerate(shifts.tolist())
        ]
        assert (~annealer.in_breach).tolist() == is_legal
        if turn < 8:
            model = CpModel()
            for day, shift, chosen in RowModel(model, task, turn % 4).planned():
                model.add(chosen == int(shifts[turn % 4, day] == shift))
            assert cpsat.decide(model, Budget(20)).impossible != is_legal[turn % 4]


@pytest.mark.parametrize("seed", range(20))
def test_the_annealing_keeps_its_running_sums_true(seed, draw):
    task = task_of(draw(seed, 6, 16, 3))
    annealer, fresh = Annealer(task, seed), Annealer(task, seed)
    annealer.load(drawn_rows(task, np.random.default_rng(seed)))
    annealer.cool(Budget(0.02), task.gap_price, task.gap_price / 10, may_breach=True)
    fresh.load(annealer.shifts)
    assert annealer.state.breaches == pytest.approx(fresh.state.breaches, abs=1e-5)
    assert annealer.state.totals == pytest.approx(fresh.state.totals, abs=1e-6)
    cover = evaluate(task.problem, replace(task.pins, shifts=annealer.shifts)).cover
    assert (annealer.cover.lacking == task.problem.periods.need - cover.present).all()
    assert (annealer.cover.unfilled == cover.unfilled_skills.sum(axis=1)).all()


@pytest.mark.parametrize("seed", range(8))
def test_without_cp_sat_the_search_finds_only_legal_rosters_and_no_false_bound(
    seed, monkeypatch, draw
):
    problem = draw(100 + seed, 4, 9, 2)
    exact = solve(problem, Budget(20, seed))
    monkeypatch.setattr(proof, "MOST_CHOICES", 0)
    monkeypatch.setattr(proof, "MOST_CHOICES_FOR_EVENNESS", 0)
    searched = solve(problem, Budget(0.3, seed))
    best, found = (evaluate(problem, each.plan) for each in (exact, searched))
    assert bool(found.violations) == (exact.status is Status.INFEASIBLE)
    assert levels(found)[:3] >= levels(best)[:3]
    if found.off_pattern == best.off_pattern:
        assert searched.bound <= best.metrics["penalty" if problem.by_penalty else "cost"] + 1e-6
