"""A problem as the methods take it: which choices there are, and what each one costs.

A choice is one shift, or a day off, for one worker on one day. The searches minimise a single sum:

    the prices of the choices made + what contracts add + cover_weight × the cover's loss

By cost, `cover_weight` is so large that cover comes first, as it does in the evaluator's score. A
departure from a crew's pattern is a part of a choice's price, and so large that it comes next.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.rosters.evaluate import Evaluation
from solver.rosters.formulation.quota_table import QuotaTable, quota_table_of
from solver.rosters.formulation.quotas import Quota, quotas_of
from solver.rosters.formulation.sequences import SequenceRules, sequence_rules_of
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem
from solver.rosters.rules import barred_by

# The price of a changed day, in shifts. So a request of weight 1 is worth up to 19 changed days.
_SHIFTS_PER_CHANGE = 5
_CHANGES_PER_GAP = 20  # by penalty, the changed days that one open shift is worth
# How many of the dearest choices the shortest gap outweighs. With fewer, a long chain of changes
# that closes a gap could look like a loss; with more, a search sees nothing but the cover.
_COVER_MARGIN = 20
# A departure outweighs this many shifts, and this many of the dearest choices.
_SHIFTS_PER_DEPARTURE, _DEPARTURE_MARGIN = 20, 3


@dataclass(frozen=True, eq=False)
class Task:
    problem: Problem
    pins: Roster
    former: Roster | None = None  # a roster to stay close to
    # An open shift then weighs only as much as a request, so that a search keeps both in view.
    is_lenient: bool = False
    only: Bools | None = None  # [worker, day, shift or day off]: the choices to consider
    only_departures: bool = False  # whether nothing else has a price, and each of them costs 1

    @cached_property
    def quotas(self) -> list[Quota]:
        return quotas_of(self.problem)

    @cached_property
    def quota_table(self) -> QuotaTable:
        return quota_table_of(self.problem, self.quotas, prices_contracts=self.prices_contracts)

    @property
    def prices_contracts(self) -> bool:
        problem = self.problem
        counts_cost = not (problem.by_penalty or self.only_departures)
        return counts_cost and bool(problem.contracts.is_held.any())

    @cached_property
    def sequence_rules(self) -> SequenceRules:
        return sequence_rules_of(self.problem)

    @cached_property
    def allowed(self) -> Bools:
        """[worker, day, shift or day off]: what pins, and the rules on one day, leave open.

        A shift that runs into leave breaks no rule, so a pin may hold one.
        """
        problem = self.problem
        may = [
            [worker.may_start(s) and (s.code, 0) not in rules.max_by_shift for s in problem.shifts]
            for worker, rules in zip(problem.workers, problem.rules, strict=True)
        ]
        allowed = np.ones((*problem.shape, len(problem.shifts) + 1), dtype=bool)
        allowed[:, :, :OFF] = np.array(may)[:, None, :] & ~problem.on_leave[:, :, None]
        barred = {own: np.any([*barred_by(problem, own).values()], 0) for own in set(problem.rules)}
        for own, rules in zip(allowed, problem.rules, strict=True):
            own[:, :OFF] &= ~barred[rules]
        allowed &= ~problem.cannot
        allowed &= ~problem.runs_into_leave | self.pins.pinned[:, :, None]
        allowed &= True if self.only is None else self.only
        return allowed & (self.choices_in(self.pins.shifts) | ~self.pins.pinned[:, :, None])

    @cached_property
    def wages(self) -> Floats:
        """[day, shift]: the pay at a rate of 1. By penalty it is 0."""
        table, problem = self.problem.timetable, self.problem
        hours = (table.hours + table.premium_hours)[problem.lead :, : len(problem.shifts)]
        return hours * (not problem.by_penalty)

    @cached_property
    def prices(self) -> Floats:
        """[worker, day, shift or day off]: wages, requests, changes and departures.

        A choice that is not allowed has an infinite price.
        """
        if self.only_departures:
            return np.where(self.allowed, self.departs, np.inf)
        problem, wishes = self.problem, self.problem.wishes
        prices = problem.rates[:, None, None] * np.pad(self.wages, ((0, 0), (0, 1)))
        unmet = problem.request_price * wishes.weights[:, None] * wishes.unmet_by
        np.add.at(prices, (wishes.workers, wishes.days), unmet)
        if self.former:
            prices += self.change_price * ~self.choices_in(self.former.shifts)
        if problem.has_patterns:
            prices += self.departure_price * self.departs
        return np.where(self.allowed, prices, np.inf)

    @cached_property
    def departs(self) -> Bools:
        """[worker, day, shift or day off]: whether it is a departure from the pattern."""
        return ~self.choices_in(self.problem.pattern) & self.problem.follows_pattern[:, :, None]

    @cached_property
    def departure_price(self) -> float:
        """Beside a former roster it is less than a change, so that an agreed swap is kept."""
        problem = self.problem
        if self.former:
            return problem.ordinary_cost
        wages = self.wages.max() * (problem.rates + problem.contracts.overtime_rates).max()
        dearest = wages + problem.request_price * problem.wishes.weights.max(initial=0)
        return float(
            max(_DEPARTURE_MARGIN * dearest, _SHIFTS_PER_DEPARTURE * problem.ordinary_cost)
        )

    @cached_property
    def change_price(self) -> float:
        """The price of each day that differs from the former roster."""
        if self.problem.by_penalty:
            return max(self._gap_loss / _CHANGES_PER_GAP, self.small_price / 2)
        return _SHIFTS_PER_CHANGE * self.problem.ordinary_cost

    @cached_property
    def cover_weight(self) -> float:
        """The price of one unit of the cover's loss."""
        if self.problem.by_penalty:
            return 1.0
        if self.is_lenient and not self.problem.has_patterns:
            return self.problem.request_price / self.problem.ordinary_hours
        hours = self.problem.periods.hours
        least = 1 if self.only_departures else self.problem.ordinary_cost
        overtime = self.quota_table.overtime_prices.max()
        dearest = np.max(self.prices, initial=least, where=self.allowed) + overtime
        return float(_COVER_MARGIN * dearest / max(hours[hours > 0].min(initial=24), 0.25))

    @cached_property
    def small_price(self) -> float:
        """The scale of the differences in price that remain once the cover is settled."""
        problem = self.problem
        if self.only_departures:
            return 0.5
        if not problem.by_penalty:
            return problem.ordinary_cost / 16
        weights = np.concatenate([problem.wishes.weights, problem.periods.over, [self._gap_loss]])
        return float(np.quantile(weights[weights > 0], 0.1))

    @property
    def gap_price(self) -> float:
        """The price of a shift's worth of open demand."""
        return self._gap_loss * self.cover_weight

    @cached_property
    def _gap_loss(self) -> float:
        """The loss when a typical shift lacks one person."""
        periods = self.problem.periods
        total = np.concatenate([[0], periods.unskilled.cumsum()])
        losses = (total[periods.stop] - total[periods.first]).ravel()
        return float(np.median(losses[losses > 0])) if losses.any() else 1.0

    def rank(self, scored: Evaluation) -> tuple[float, float, float]:
        """The evaluator's score, whose second level takes in changes to a former roster.

        It then takes in the departures too, which have no level of their own.
        """
        uncovered, price, unevenness = scored.score
        if self.only_departures:
            return uncovered, 0, 0
        if self.former:
            changes = int((scored.plan.shifts != self.former.shifts).sum())
            price += changes * self.change_price + scored.off_pattern * self.departure_price
        return uncovered, round(price, 6), unevenness

    def fitted(self, shifts: Ints, workers: list[int] | slice = slice(None)) -> Ints:
        """The workers' rows with pins put in, and a day off in place of any shift not allowed."""
        allowed, pinned = self.allowed[workers], self.pins.pinned[workers]
        is_allowed = np.take_along_axis(allowed, shifts[:, :, None], axis=2)[:, :, 0]
        return np.where(pinned, self.pins.shifts[workers], np.where(is_allowed, shifts, OFF))

    def choices_in(self, shifts: Ints) -> Bools:
        """[worker, day, shift or day off]: whether the roster makes that choice."""
        return np.asarray(shifts[:, :, None] == [*range(len(self.problem.shifts)), OFF])
