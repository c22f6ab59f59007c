"""The best schedule of a few lots under every rule, by dynamic programming over subsets of lots.

For one team, a state is the set of lots made and the last of them. It keeps every order that no
other beats on all of rank, end and stretch. The teams' best orders are then combined over the ways
of dividing the lots.

Source of the recursion: Held and Karp (1962), "A dynamic programming approach to sequencing
problems".
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import add
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.lots.evaluate import Rank, is_better, rank_of
from solver.lots.pins import Pins
from solver.lots.plan import Schedule
from solver.lots.problem import NO_FAMILY, Problem
from solver.lots.queues import Totals

_NOTHING: Rank = (0.0, 0.0, 0.0, 0.0)


class _Order(NamedTuple):
    """The beginning of one team's queue."""

    lots: tuple[int, ...]
    rank: Rank
    end: float
    stretch: float  # the minutes of its last family since it made another; 0 without a limit

    def dominates(self, other: "_Order") -> bool:
        is_no_further = self.end <= other.end + 1e-9 and self.stretch <= other.stretch + 1e-9
        return is_no_further and not is_better(other.rank, self.rank)


class _Division(NamedTuple):
    """The queues of the first few teams. The rank ends with the makespan, where that counts."""

    rank: Rank
    queues: tuple[tuple[int, ...], ...]


def best_schedule(problem: Problem, pins: Pins, budget: Budget) -> Schedule | None:
    """None if the budget is spent first. Some schedule must keep the pins and the limits."""
    divisions = {0: _Division((*_NOTHING, 0.0), ())}  # by the set of lots, as bits
    everything = (1 << len(problem.makeable)) - 1
    for team in range(len(problem.teams)):
        own, extended = _Team(problem, team, pins).best_queues(budget), dict[int, _Division]()
        for taken, division in divisions.items():
            if budget.spent:
                return None
            for lots in filter(own.__contains__, _subsets(everything & ~taken)):
                _keep_the_better(extended, taken | lots, _joined(division, own[lots]))
        divisions = extended
    return Schedule.of(divisions[everything].queues) if everything in divisions else None


def _subsets(bits: int) -> Iterator[int]:
    subset = bits
    while subset:
        yield subset
        subset = (subset - 1) & bits
    yield 0


def _joined(one: _Division, other: _Division) -> _Division:
    sums = map(add, one.rank[:-1], other.rank[:-1])
    return _Division((*sums, max(one.rank[-1], other.rank[-1])), one.queues + other.queues)


def _keep_the_better(best: dict[int, _Division], lots: int, division: _Division) -> None:
    if lots not in best or is_better(division.rank, best[lots].rank):
        best[lots] = division


class _Team:
    """The arrays are copied into lists, which Python reads several times as fast."""

    def __init__(self, problem: Problem, team: int, pins: Pins) -> None:
        self._problem, self._team, timing = problem, team, problem.timing
        self._bits = {lot: 1 << bit for bit, lot in enumerate(problem.makeable)}
        self._pinned = {place.position: lot for lot, place in pins.items() if place.team == team}
        self._free = [n for n in problem.makeable if problem.allowed[team, n] and n not in pins]
        self._families, self._setups = problem.families.tolist(), timing.setups.tolist()
        self._changeovers = timing.changeovers[timing.matrix_of[team]].tolist()
        terms = timing.minutes[team], timing.releases[team], problem.dues[team], problem.weights
        self._terms = np.column_stack(terms).tolist()

    def best_queues(self, budget: Budget) -> dict[int, _Division]:
        """By each set of lots that the team may get, its best queue."""
        problem, best = self._problem, dict[int, _Division]()
        start = float(problem.ready[self._team]), float(problem.first_stretches[self._team])
        layer: dict[tuple[int, int], list[_Order]] = {(0, -1): [_Order((), _NOTHING, *start)]}
        for length in range(problem.limits.in_all + 1):
            if length > max(self._pinned, default=-1):
                self._keep_the_best(best, layer)
            following: dict[tuple[int, int], list[_Order]] = defaultdict(list)
            for (bits, _last), orders in layer.items():
                for lot in () if budget.spent else self._next_lots(orders[0].lots):
                    for order in orders:
                        _keep(following[bits | self._bits[lot], lot], self._with(order, lot))
            layer = following
        return best

    def _keep_the_best(
        self, best: dict[int, _Division], layer: dict[tuple[int, int], list[_Order]]
    ) -> None:
        problem, code = self._problem, self._problem.teams[self._team].code
        orders = [(bits, order) for (bits, _last), each in layer.items() for order in each]
        own_ends = np.array([order.end for _bits, order in orders])
        ends = problem.calendar.on_plant_clock(code, own_ends, ending=True).tolist()
        for (bits, order), end in zip(orders, ends, strict=True):
            makespan = end - problem.now if bits and problem.has_pauses else 0.0
            _keep_the_better(best, bits, _Division((*order.rank, makespan), (order.lots,)))

    def _next_lots(self, made: tuple[int, ...]) -> Iterator[int]:
        counts, limits = Counter(self._families[lot] for lot in made), self._problem.limits
        for lot in [self._pinned[len(made)]] if len(made) in self._pinned else self._free:
            family = self._families[lot]
            if lot not in made and counts[family] < limits.by_family[family]:
                yield lot

    def _with(self, order: _Order, lot: int) -> _Order:
        problem, (minutes, release, due, weight) = self._problem, self._terms[lot]
        if order.lots:
            family, setup = self._families[order.lots[-1]], self._setups[order.lots[-1]]
        else:
            family, setup = (
                problem.last_families[self._team],
                problem.timing.first_setups[self._team],
            )
        changeover = self._changeovers[setup][self._setups[lot]]
        end = max(order.end + changeover, release) + minutes
        is_repeat = family == self._families[lot] != NO_FAMILY
        stretch = excess = 0.0
        if math.isfinite(problem.longest_stretch):
            stretch = minutes + order.stretch * (is_repeat or lot in problem.started)
            excess = is_repeat * min(max(stretch - problem.longest_stretch, 0), minutes)
        added = Totals(weight * max(end - due, 0), is_repeat, 0, excess, changeover)
        rank = tuple(map(add, order.rank, rank_of(problem, added)))
        return _Order((*order.lots, lot), rank, end, stretch)


def _keep(orders: list[_Order], new: _Order) -> None:
    if not any(order.dominates(new) for order in orders):
        orders[:] = [new, *(order for order in orders if not new.dominates(order))]
