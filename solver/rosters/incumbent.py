"""The best roster so far and what is proven about it, shared by every thread."""

import math
import threading
import time
from functools import cache, partial

from solver.arrays import Ints
from solver.budget import Budget
from solver.findings import BrokenRuleError, Finding
from solver.results import Improvement, Listener, gap
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.exact.bound import arithmetic_bound
from solver.rosters.formulation.task import Task
from solver.rosters.plan import Roster
from solver.stopping import CLOSE_ENOUGH, Plateau

_CLOSE = 1e-7  # the relative difference that rounding can leave between two equal sums
# After a stop, a roster that takes longer than this to check is dropped.
_LONGEST_CHECK_SECONDS = 0.3


class Incumbent:
    """`best` is the evaluation of the best roster, and `rank` its three levels in the task.

    The stages record the bounds that they prove in `least_uncovered`, `departures_bound`,
    `least_penalty` and `least_costs`.
    """

    best: Evaluation

    def __init__(
        self, task: Task, first: Ints, budget: Budget, listener: Listener[Roster] | None
    ) -> None:
        self.task, self.budget, self._listener = task, budget, listener
        self.least_uncovered = self.least_penalty = 0.0
        self.departures_bound = 0  # among the rosters that cover as much as the best
        self.notes = list[Finding]()  # what the stages have found out on the way
        self.most_price = 0.0  # up to which one price is as good as another
        self.least_costs = dict[float, float]()  # bounds, by the most hours that are open
        self.found_at = budget.elapsed  # of the last gain in more than evenness
        self._proven_levels, self._lock = 0, threading.Lock()
        self._plateau, self._arithmetic_bound = Plateau(), cache(partial(arithmetic_bound, task))
        self._take(self._checked(self._evaluated(first)))

    @property
    def shifts(self) -> Ints:
        return self.best.plan.shifts

    @property
    def levels(self) -> tuple[float, ...]:
        """All that ranks before evenness: the open hours, the departures and the price."""
        return self._order(self.best)[:-1]

    @property
    def bound(self) -> float:
        """A lower bound on the penalty, or on the cost of any roster that covers as much."""
        if self.task.only_departures:
            return 0
        uncovered, price, _unevenness = self.best.score
        if self.task.problem.by_penalty:
            measure, bound = price, self.least_penalty
        else:
            costs = (cost for most, cost in self.least_costs.items() if uncovered <= most + 1e-6)
            measure = self.best.metrics["cost"]
            bound = max([*costs, self._arithmetic_bound(uncovered)])
        is_cheapest = self._proven_levels >= 2 and not (self.task.former or self.most_price)
        is_exact = is_cheapest and measure == price
        if bound > measure * (1 + 100 * _CLOSE) + 1e-4:
            raise BrokenRuleError(f"A roster of {measure} is below the bound of {bound}.")
        return measure if is_exact or bound >= measure * (1 - _CLOSE) else round(bound, 6)

    @property
    def covers_all_it_can(self) -> bool:
        """Whether it is proven that no roster leaves fewer hours open."""
        return self._proven_levels >= 1 or self.rank[0] <= self.least_uncovered + 1e-5

    @property
    def least_departures(self) -> int:
        """Where only they have a price, the bound on the penalty takes in the open hours too."""
        rest = self.least_penalty - self.task.cover_weight * self.rank[0]
        return max(self.departures_bound, math.ceil(rest - 1e-4) * self.task.only_departures)

    @property
    def departs_least(self) -> bool:
        """Whether it covers all it can, and no roster that does so has fewer departures."""
        return self.covers_all_it_can and self.levels[1] <= self.least_departures

    @property
    def is_settled(self) -> bool:
        """Whether the first two levels are proven, which leaves only evenness."""
        return self._proven_levels >= 2 or (self.departs_least and self.rank[1] <= self.bound)

    @property
    def is_proven(self) -> bool:
        """Whether all three levels are proven."""
        return self._proven_levels == 3

    @property
    def is_good_enough(self) -> bool:
        """Whether it is settled, or close to its bound in a solve that ends early."""
        if self.is_settled:
            return True
        # The bound knows nothing of the changes to a former roster.
        may_end = self.budget.ends_early and self.departs_least and not self.task.former
        above = gap(self.rank[1], self.bound) if may_end else None
        return above is not None and above <= CLOSE_ENOUGH

    def has_finished(self) -> bool:
        """Whether it is good enough, or has stopped gaining in a solve that ends early.

        A round offers its roster only at its end, so a search asks between rounds, and not on a
        timer that would take one long round for a plateau.
        """
        with self._lock:
            is_flat = self._plateau.is_reached(self.levels, self.budget.elapsed)
        return self.is_good_enough or (self.budget.ends_early and is_flat)

    def allow_for_evenness(self, pct: float) -> None:
        """From now on, prefer a more even roster whose cost is up to that much above this one's."""
        self.least_costs[self.rank[0]] = self.bound
        self.most_price = self.rank[1] + self.best.metrics["cost"] * pct / 100

    def offer(self, shifts: Ints | None, proven_levels: int = 0) -> bool:
        """Keep the roster if it is better, and say whether it was.

        `proven_levels` is how many levels it is known to be best in. Raises `BrokenRuleError` if
        the roster is not legal.
        """
        if shifts is None:
            return False
        scored = self._evaluated(shifts)
        if not is_checked_in_time(scored, self.budget):
            return False
        self._checked(scored)
        with self._lock:
            if is_better := (order := self._order(scored)) < self._order(self.best):
                self.found_at = self.budget.elapsed if order[:-1] < self.levels else self.found_at
                self._take(scored)
            self._proven_levels = max(self._proven_levels, proven_levels)
        return is_better

    def _order(self, scored: Evaluation) -> tuple[float, ...]:
        uncovered, price, unevenness = self.task.rank(scored)
        departures = 0 if self.task.former else scored.off_pattern
        return uncovered, departures, max(price, self.most_price), unevenness

    def _evaluated(self, shifts: Ints) -> Evaluation:
        return evaluate(self.task.problem, Roster(shifts, self.task.pins.pinned))

    def _checked(self, scored: Evaluation) -> Evaluation:
        shifts = scored.plan.shifts
        if scored.violations or (self.task.fitted(shifts) != shifts).any():
            raise BrokenRuleError(f"A shift has left its pin, or: {scored.violations[:3]}")
        return scored

    def _take(self, scored: Evaluation) -> None:
        self.best, self.rank = scored, self.task.rank(scored)
        if self._listener:
            self._listener(Improvement(self.budget.elapsed, scored.plan, scored.metrics))


def is_checked_in_time(scored: Evaluation, budget: Budget) -> bool:
    """Check the rules row by row, which takes seconds on the largest rosters. False after a stop.

    The evaluator remembers each row's breaches, so asking for them again costs nothing.
    """
    deadline = time.monotonic() + _LONGEST_CHECK_SECONDS
    for worker in range(len(scored.plan.shifts)):
        if budget.stop.is_set() and time.monotonic() > deadline:
            return False
        scored.breaches_of(worker)
    return True
