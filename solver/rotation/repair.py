"""Mend a published rotation after an absence, by moving as few other people as possible.

It answers for the absence alone. A place that was open may stay open, and someone who was over a
limit may stay as far over it. Nobody changes shift, unless a roster says so.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools
from solver.budget import Budget
from solver.results import Listener, Result, Status
from solver.rotation import exact, rules
from solver.rotation.construct import deal_shifts, fill_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation, fitted
from solver.rotation.problem import AWAY, OFF, Accepted, Problem
from solver.rotation.schedules import Mend
from solver.rotation.search import Search

_SECONDS_PER_CELL = 5e-5  # of the crews touched, for one round
_LEAST_ROUND_SECONDS = 0.02
_FIRST_ROUNDS, _LAST_ROUNDS = 8, 6
_GROUPS_TRIED = 200  # in a row, without one that does better
_GROUP_SHARE = 0.2  # of a round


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
    is_small = exact.is_small(eased)
    _Mending(best, former, kept, budget.seed).run(budget.part(0.6 if is_small else 0.9))
    is_proven = is_small and exact.prove(best, budget)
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


class _Mending:
    """Annealing seldom takes a person out of a repair again, so small groups are tried as well."""

    def __init__(self, best: Incumbent, former: Rotation, kept: Rotation, seed: int) -> None:
        self.best, self.problem, self.search = best, best.problem, Search(best, seed, 0)
        self.random = np.random.default_rng(seed % 2**64)
        self.touched = _crews_touched(best.best.plan, former)
        cells = self.touched.sum() * self.problem.shape[2]
        self.seconds = max(_SECONDS_PER_CELL * cells, _LEAST_ROUND_SECONDS)
        # Unless the data has changed otherwise too, that is the former plan less the absence.
        unmended = evaluate(self.problem, kept)
        self.start = None if unmended.violations else kept
        is_idle = (kept.posts == OFF) & self.problem.on_site & ~best.pins.pinned
        self.gaps = [
            (is_idle[:, day, interval] & (kept.shifts[:, day] == shift), places.sum())
            for day, shift, interval in np.argwhere(unmended.vacancies.any(axis=3)).tolist()
            for places in [unmended.vacancies[day, shift, interval]]
        ]

    def run(self, budget: Budget) -> None:
        """Mostly within the crews touched. Other days can take load off those who stand in."""
        for turn in range(_FIRST_ROUNDS):
            among = self.problem.present if turn % 2 else self.touched
            self.search.round(self._schedule(), budget.at_most(self.seconds), among)
            if not any(self.best.score[:4]):
                return
        self._try_groups(budget.part(0.8))
        for _ in range(_LAST_ROUNDS):
            moved = self.best.best.plan.differences(self.start or self.best.best.plan)
            workers = moved.any(axis=(1, 2)) | self.best.disturbed
            plan, part = self.best.best.plan, budget.at_most(self.seconds)
            self.search.round_of(workers, plan, self._schedule(), part)

    def _try_groups(self, budget: Budget) -> None:
        failures = 0
        while (
            self.start and self.best.score.people and failures < _GROUPS_TRIED and not budget.spent
        ):
            before = self.best.score[:4]
            if (group := self._group(self.best.score.people - 1)) is not None:
                part = budget.at_most(_GROUP_SHARE * self.seconds)
                self.search.round_of(group, self.start, self._schedule(), part)
            failures = 0 if self.best.score[:4] < before else failures + 1

    def _group(self, size: int) -> Bools | None:
        """Those who are disturbed anyway, and that many more, with someone idle for each gap."""
        group = self.best.disturbed.copy()
        uses = sum((idle for idle, _places in self.gaps), np.zeros(len(group)))
        for number in self.random.permutation(len(self.gaps)):
            idle, places = self.gaps[number]
            for _ in range(min(places, idle.sum()) - (idle & group).sum()):
                odds = (idle & ~group) * uses**2
                group[self.random.choice(len(group), p=odds / odds.sum())] = True
        room = size - (group & ~self.best.disturbed).sum()
        if room < 0:
            return None
        group[self.random.permutation(np.flatnonzero(self.touched.any(axis=1) & ~group))[:room]] = (
            True
        )
        return group

    def _schedule(self) -> Mend:
        return Mend(self.problem, self.random)
