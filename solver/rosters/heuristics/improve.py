"""Iterated search on the first two levels of the objective: open hours, and then the price.

Each thread restarts from the best roster in rounds of growing length. A round is a dive of the
augmented Lagrangian, on the whole roster or on a part of it, or else an annealing. On a small
roster, one round goes to CP-SAT.
"""

import math
from dataclasses import replace
from functools import cached_property, partial
from itertools import count, takewhile

import numpy as np

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.compiled import log_uniform
from solver.rosters.exact import proof
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.incumbent import Incumbent
from solver.rosters.lagrangian.augmented import (
    MOST_COPIES,
    MOST_SPARE_SHIFTS,
    MOST_SPARE_WEEKENDS,
    AugmentedLagrangian,
    DiveSettings,
    Multipliers,
)
from solver.rosters.lagrangian.bound import penalty_bound

# The length of a round, in sweeps of the Lagrangian. Short rounds give a good roster early, and
# long ones a better one. Beyond the most, several dives do better than one.
_FIRST_SWEEPS, _GROWTH, _MOST_SWEEPS = 150, 3, 5000
_USUAL_SWEEPS = 2000  # the length that the default settings are tuned for
_LAST_OPENING_ROUND = 3  # until then, the multipliers are far from settled
_PROOF_ROUND = 2  # by then, CP-SAT has a good roster to start from


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Search until the budget ends, or the incumbent is good enough."""
    stage = budget.stage()
    stage.run_together([_Improver(incumbent, n, stage).run for n in range(budget.cores)])


class _Improver:
    """One thread. By cost it dives and anneals in turn, and by penalty it only dives."""

    def __init__(self, incumbent: Incumbent, thread: int, budget: Budget) -> None:
        self.incumbent, self.task, self.thread, self.budget = (
            incumbent,
            incumbent.task,
            thread,
            budget,
        )
        self.random = np.random.default_rng([budget.seed % 2**64, thread])
        self.multipliers: Multipliers | None = None  # of the last relaxation of the whole roster
        self.annealer = Annealer(self.task, budget.seed, thread)
        self.lagrangian = AugmentedLagrangian.of(self.task, self.annealer.rng)

    @cached_property
    def lenient_annealer(self) -> Annealer:
        return Annealer(replace(self.task, is_lenient=True), self.budget.seed, self.thread, 2)

    def run(self) -> None:
        incumbent, budget = self.incumbent, self.budget
        if self.lagrangian:  # to measure its speed
            self.lagrangian.load(incumbent.shifts, DiveSettings())
            self.lagrangian.relax(budget.at_most(0.01 + 1e-5 * incumbent.shifts.size), 0.25)
        for number in takewhile(lambda _number: not budget.spent, count()):
            self._run_round(number)
            if (
                incumbent.has_finished()
                or incumbent.budget.elapsed > incumbent.found_at + self._patience
            ):
                budget.finish()

    def _run_round(self, number: int) -> None:
        incumbent, budget, per_sweep = self.incumbent, self.budget, self._seconds_per_sweep()
        seconds = per_sweep * min(_FIRST_SWEEPS * _GROWTH ** min(number, 9), _MOST_SWEEPS)
        seconds = min(seconds, self._patience / 2)
        part = budget.at_most(seconds) if 2.5 * seconds < budget.left else budget.part(1)
        may_prove = (self.thread, number) == (budget.cores - 1, _PROOF_ROUND)
        if may_prove and proof.is_within_reach(self.task, 2):
            for found in proof.optimise_levels(self.task, incumbent.shifts, 2, budget.part(0.3)):
                incumbent.offer(*found)
        elif self.lagrangian and self._is_a_dive(number):
            self._dive(self.lagrangian, number, part, max(part.seconds / per_sweep, 1))
        else:
            self._anneal(part)

    def _seconds_per_sweep(self) -> float:
        guess = 2e-6 * self.incumbent.shifts.size
        return max(self.lagrangian.seconds_per_sweep if self.lagrangian else guess, 5e-5)

    @property
    def _patience(self) -> float:
        """The most seconds without a gain. Whoever stays close to a roster wants it at once."""
        return 1 + self.incumbent.shifts.size / 2000 if self.task.former else math.inf

    def _is_a_dive(self, number: int) -> bool:
        if self.task.only_departures:  # annealing helps only with rules that a path does not know
            return (number + self.thread) % 4 != 3
        return self.task.problem.by_penalty or (number + self.thread) % 2 == 1

    def _anneal(self, budget: Budget) -> None:
        """Reheat the best roster to a random temperature, and cool it."""
        annealer = self.annealer if self.random.random() < 0.5 else self.lenient_annealer
        small, only_swaps = self.task.small_price, bool(self.random.random() < 0.5)
        # More heat would break up the crews' patterns, which took a whole stage to settle.
        is_free = not self.task.problem.has_patterns
        hottest = annealer.task.gap_price / 30 if is_free else small
        hottest = small / 3 if self.task.only_departures else max(hottest, small)
        hot = log_uniform(self.random, min(small, hottest), hottest)
        annealer.load(self.incumbent.shifts)
        annealer.cool(budget.part(0.9), hot, small / 10, may_breach=is_free, only_swaps=only_swaps)
        self.incumbent.offer(annealer.best)
        # Anyone who is still in breach goes back to their row in the best roster.
        self._polish(
            np.where(annealer.in_breach[:, None], self.incumbent.shifts, annealer.shifts), budget
        )

    def _dive(
        self, lagrangian: AugmentedLagrangian, number: int, budget: Budget, sweeps: float
    ) -> None:
        incumbent, is_opening = self.incumbent, number <= _LAST_OPENING_ROUND
        settings = DiveSettings() if is_opening else self._random_settings()
        # With few sweeps, the multipliers must move in longer steps to get anywhere.
        settings = replace(settings, rho=settings.rho * max(_USUAL_SWEEPS / sweeps, 1) ** 0.6)
        fixed = None if is_opening or self.random.random() < 0.5 else self._random_fixed_days()
        budget = budget.part(1 if fixed is None else 0.3)
        lagrangian.load(incumbent.shifts, settings, self.multipliers, fixed)
        gaps = 0.25 if self.multipliers is None else 0.04 if is_opening else 0.02
        lagrangian.relax(budget.part(0.3), gaps)
        if fixed is None:
            self.multipliers = lagrangian.multipliers
            if self._is_a_bound_due(number, budget):
                multipliers = lagrangian.multipliers_for_a_bound(budget.part(0.3))
                bound = penalty_bound(lagrangian, multipliers, budget.part(0.4))
                incumbent.least_penalty = max(incumbent.least_penalty, bound)
        lagrangian.dive(budget.part(0.96))
        self._polish(lagrangian.shifts, budget)

    def _polish(self, shifts: Ints, budget: Budget) -> None:
        """Anneal at a low temperature for the rest of the round, and offer the result."""
        small = self.task.small_price
        self.annealer.load(shifts)
        self.annealer.cool(budget.part(1), small / 3, small / 10, may_breach=False)
        self.incumbent.offer(self.annealer.best)

    def _is_a_bound_due(self, number: int, budget: Budget) -> bool:
        """Bounds come ever more rarely. The first round's is too rough, unless no round follows."""
        has_one = self.task.problem.by_penalty or self.task.only_departures
        if not has_one or self.task.former or self.thread:
            return False
        if number == 0:
            return self.budget.left < 1.1 * budget.left
        return number <= _LAST_OPENING_ROUND or number.bit_count() == 1

    def _random_settings(self) -> DiveSettings:
        between = partial(log_uniform, self.random)
        return DiveSettings(
            copies=int(between(3, MOST_COPIES + 1)),
            rho=between(0.25, 0.9),
            dual_step=between(0.9, 1.5),
            quota_step=between(0.08, 0.25),
            rho_growth=between(1.5, 8),
            first_consensus=between(0.03, 0.2),
            last_consensus=between(0.7, 1.3),
            noise=between(0.05, 0.5),
            spare_shifts=int(between(2, MOST_SPARE_SHIFTS + 1)),
            spare_weekends=int(between(1, MOST_SPARE_WEEKENDS + 1)),
        )

    def _random_fixed_days(self) -> Bools:
        """[worker, day]: all but a stretch of days, or all but some of the workers."""
        (workers, days), share = self.task.problem.shape, self.random.uniform(0.3, 0.7)
        fixed, length = np.ones((workers, days), dtype=bool), max(round(days * share), 1)
        if self.random.random() < 0.6:
            first = self.random.integers(-(length // 3), days - length + length // 3 + 1)
            fixed[:, max(first, 0) : first + length] = False
        else:
            fixed[self.random.random(workers) < share] = False
        return fixed
