"""Mend a published rotation after an absence, by moving as few other people as possible.

It answers for the absence alone. A place that was open may stay open, and someone who was over a
limit may stay as far over it. Nobody changes shift, unless a roster says so.
"""

from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from solver.arrays import Bools
from solver.budget import Budget
from solver.results import Listener, Result, Status
from solver.rotation import exact, rules
from solver.rotation.construct import deal_shifts, fill_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation, fitted
from solver.rotation.problem import AWAY, Accepted, Problem
from solver.rotation.schedules import Mend
from solver.rotation.search import Search

_SECONDS_PER_CELL = 5e-5  # of one round
_LEAST_ROUND_SECONDS = 0.02
_ROUNDS = 24


def repair(
    problem: Problem, former: Rotation, budget: Budget, listener: Listener[Rotation] | None = None
) -> Result[Rotation]:
    """`former` is the plan as it was published, with the absent worker still in it.

    In order of priority: cover, the limits, people moved, cells changed, and the usual objective.
    """
    eased = _as_accepted(problem, former)
    kept = fitted(eased, former, deal_shifts(eased, Rotation.empty(eased), former))
    pins, _conflicts = rules.sound_pins(eased, kept)
    best = Incumbent(eased, pins, budget, listener, former)
    best.offer(fill_posts(eased, deal_shifts(eased, pins, kept), pins, kept))
    _search(best, _crews_touched(best.best.plan, former), budget.part(0.7))
    is_proven = exact.is_small(eased) and exact.prove(best, budget)
    plan = replace(best.best.plan, pinned=kept.pinned & pins.pinned)
    if evaluate(problem, plan).metrics["uncovered"]:
        return Result(Status.INCOMPLETE, plan)
    return Result(Status.OPTIMAL if is_proven else Status.FEASIBLE, plan)


def _as_accepted(problem: Problem, former: Rotation) -> Problem:
    scored = evaluate(problem, former)
    accepted = Accepted(
        problem.places - scored.vacancies,
        np.maximum(scored.loads.jsi, problem.settings.jsi_limit),
        scored.loads.days.over,
    )
    workers = tuple(
        worker if shift == AWAY else replace(worker, fixed_shift=worker.fixed_shift or code)
        for worker, shift in zip(problem.workers, former.worker_shifts.tolist(), strict=True)
        for code in [problem.shifts[shift].code]
    )
    return replace(problem, workers=workers, accepted=accepted)


def _crews_touched(plan: Rotation, former: Rotation) -> Bools:
    """[worker, day]: everyone on a shift that has lost, gained or moved someone that day."""
    touched = np.zeros(plan.shifts.shape, dtype=bool)
    for worker, day in np.argwhere(plan.differences(former).any(axis=2)).tolist():
        shifts = plan.shifts[worker, day], former.shifts[worker, day]
        touched[:, day] |= np.isin(plan.shifts[:, day], shifts)
    return touched


def _search(best: Incumbent, touched: Bools, budget: Budget) -> None:
    """Mostly within the crews touched. Other days can take load off those who stand in."""
    problem, search = best.problem, Search(best, budget.seed, 0)
    random = np.random.default_rng(budget.seed % 2**64)
    seconds = max(_SECONDS_PER_CELL * touched.sum() * problem.shape[2], _LEAST_ROUND_SECONDS)
    for turn in takewhile(lambda turn: turn < _ROUNDS and not budget.spent, count()):
        among = problem.present if turn % 4 == 3 else touched
        search.round(Mend(problem, random), budget.at_most(seconds), among)
        score = best.score
        if not (score.uncovered or score.overexposure or score.excess or score.people):
            return
