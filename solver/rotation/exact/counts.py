"""The model of counts: a relaxation in CP-SAT that chooses shifts, and ignores the order of days.

    works[w, s]             whether worker w is on shift s
    count[w, s, p, period]  the intervals of a period that w spends on post p of that shift

Equal days are counted together, and so are an interval and its mirror image in the shift, since a
day read backwards has the same repeats. That makes a period. Each place is covered, and a worker
who has one strain for more than half of two consecutive periods has the difference as repeats.

Every plan gives a solution that is no worse, so the optimum is a lower bound. Unlike the linear
relaxation, it knows that the few people who may take a post are split between the shifts.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver import cpsat
from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.rotation.exact.bound import Allowance
from solver.rotation.exact.model import SCALE
from solver.rotation.problem import Problem
from solver.rotation.terms import Objective

Counts = dict[int, IntVar]  # by post, for one worker, shift and period


def shifts_within(
    problem: Problem, choices: Bools, allowance: Allowance, cost: float, near: Ints, budget: Budget
) -> Ints | cpsat.Verdict:
    """[worker]: shifts whose counts have at most this cost, open places and excess.

    The search starts from the shifts `near`. If it finds none, the verdict says whether it is
    proven that no plan has so little.
    """
    model = _Model(problem, choices, int(allowance.uncovered))
    model.cp.add(model.excess <= math.ceil(SCALE * allowance.excess) + len(problem.workers))
    model.cp.add(model.cost <= math.floor(SCALE * cost))
    for (worker, shift), works in model.works.items():
        model.cp.add_hint(works, bool(near[worker] == shift))
    verdict = cpsat.decide(model.cp, budget)
    if verdict.value is None:
        return verdict
    return np.array([shift for (_, shift), works in model.works.items() if verdict.value(works)])


def count_variables(problem: Problem, choices: Bools) -> int:
    """How many counts the model would have."""
    posts = problem.allowed.T.astype(float) @ choices  # [post, shift]: the workers for each place
    each_day = (posts.T[problem.need[days[0]] > 0].sum() for days in problem.equal_days)
    return int(sum(each_day)) * math.ceil(problem.shape[2] / 2)


class _Model:
    """For a problem without a roster, among plans with no more than `uncovered` open places.

    JSI is scaled and rounded down, which keeps the model a relaxation.
    """

    def __init__(self, problem: Problem, choices: Bools, uncovered: int) -> None:
        self.problem, self.choices, self.cp = problem, choices, CpModel()
        self.works = {(w, s): self.cp.new_bool_var("") for w, s in np.argwhere(choices).tolist()}
        for worker, shifts in enumerate(choices):
            self.cp.add_exactly_one(self.works[worker, s] for s in np.flatnonzero(shifts).tolist())
        intervals = problem.shape[2]
        self._mirrored = [
            sorted({first, intervals - 1 - first}) for first in range(math.ceil(intervals / 2))
        ]
        self._loads: list[list[LinearExprT]] = [[] for _ in problem.workers]
        self._repeats: list[IntVar] = []
        open_places = [self._add_days(days, uncovered) for days in problem.equal_days]
        self.cp.add(LinearExpr.sum(open_places) <= uncovered)

        # A worker's mean JSI over the whole period is at most that of their worst week.
        means = [LinearExpr.sum(terms) for terms in self._loads]
        limit = math.ceil(SCALE * problem.settings.jsi_limit)
        repeats = LinearExpr.sum(self._repeats)
        self.excess = LinearExpr.sum([self._at_least([mean - limit]) for mean in means])
        measure = {
            Objective.MAX: self._at_least(means),
            Objective.SUM: LinearExpr.sum(means),
            Objective.EXCESS: self.excess,
        }[problem.settings.objective]
        self.cost = measure + int(SCALE * problem.settings.repeat_weight) * repeats

    def _add_days(self, days: list[int], uncovered: int) -> LinearExprT:
        """Add the counts of a group of equal days. Returns the places that they leave open."""
        problem, need = self.problem, self.problem.need[days[0]]
        present = problem.present[:, days[0]]
        is_everyone_needed = uncovered == 0 and present.sum() == need.sum()
        takers: dict[tuple[int, int, int], list[IntVar]] = defaultdict(list)
        for worker, shift in np.argwhere(self.choices & present[:, None]).tolist():
            periods = [
                self._add_period(worker, shift, days, intervals, is_everyone_needed)
                for intervals in self._mirrored
            ]
            self._add_repeats(periods, len(days) * self.works[worker, shift], len(days))
            for number, counts in enumerate(periods):
                for post, count in counts.items():
                    takers[shift, post, number].append(count)
        for (shift, post, number), counts_there in takers.items():
            places = int(need[shift, post]) * len(days) * len(self._mirrored[number])
            self.cp.add_linear_constraint(
                LinearExpr.sum(counts_there), max(places - uncovered, 0), places
            )
        for shift in range(len(need)) if uncovered == 0 else ():
            crew = np.flatnonzero(present & self.choices[:, shift]).tolist()
            size = LinearExpr.sum([self.works[worker, shift] for worker in crew])
            most = need[shift].sum() + present.sum() - need.sum()
            self.cp.add_linear_constraint(size, int(need[shift].sum()), int(most))
        covered = LinearExpr.sum([count for counts in takers.values() for count in counts])
        return int(need.sum()) * len(days) * problem.shape[2] - covered

    def _add_period(
        self, worker: int, shift: int, days: list[int], intervals: list[int], is_full: bool
    ) -> Counts:
        """One worker's counts on one shift, by post. With `is_full`, they are never idle."""
        problem = self.problem
        is_open = problem.need[days[0], shift] > 0
        posts = np.flatnonzero(problem.allowed[worker] & is_open).tolist()
        length = len(days) * int(problem.on_site[worker, days[0], intervals].sum())
        counts = {post: self.cp.new_int_var(0, length, "") for post in posts}
        idle = length * self.works[worker, shift] - LinearExpr.sum(list(counts.values()))
        self.cp.add(idle == 0 if is_full else idle >= 0)
        gains = SCALE * problem.load_ratio[worker] / problem.on_site[worker].sum()
        for post, count in counts.items():
            self._loads[worker].append(int(gains[post]) * count)
        return counts

    def _add_repeats(self, periods: list[Counts], days_worked: LinearExpr, days: int) -> None:
        """Two intervals running have room for a strain only once without a repeat."""
        for lifts in self.problem.strains.T:
            if not any(lifts[post] for post in periods[0]):
                continue
            lifting = [
                LinearExpr.sum([count for post, count in counts.items() if lifts[post]])
                for counts in periods
            ]
            if self.problem.shape[2] % 2:
                lifting[-1] *= 2  # the middle interval is its own mirror image
            forced = [before + after - 2 * days_worked for before, after in pairwise(lifting)]
            if self.problem.shape[2] % 2 == 0:
                forced.append(lifting[-1] - days_worked)
            for least in forced:
                self._repeats.append(self.cp.new_int_var(0, 2 * days, ""))
                self.cp.add(self._repeats[-1] >= least)

    def _at_least(self, values: Sequence[LinearExprT]) -> IntVar:
        most = self.cp.new_int_var(0, int(SCALE * (self.problem.load_ratio.max() + 1)), "")
        for value in values:
            self.cp.add(most >= value)
        return most
