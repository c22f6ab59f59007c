"""A proven lower bound on the penalty, from prices on the demand.

At any prices, the worth of all demand less the most that each worker could earn is such a bound.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.rosters import responses
from solver.rosters.automaton import workspace
from solver.rosters.best_row import BARRED, REACHABLE, Lattice
from solver.rosters.market import Market, Prices
from solver.rosters.problem import OFF
from solver.rosters.quotas import WEEKENDS

_MOST_VALUES = 25_000_000  # of the dynamic programme, at four bytes each
_HALVINGS = 12
_ROUNDING = 2.0**-23  # of one addition in single precision


def least_penalty(market: Market, prices: Prices, budget: Budget) -> float | None:
    """None if the budget ran out."""
    needs, task, cover = market.needs, market.task, prices.cover.copy()
    # Someone missing is one gap, though it may show both in a skill and in the whole.
    cover[1:] = np.minimum(cover[1:], needs.highest[1:] - np.maximum(cover[0], 0))
    total, rows = float((cover * needs.people).sum()), _Rows(market)
    for worker in range(len(needs.serves)):
        if budget.spent:
            return None
        worth = np.concatenate([[0], (needs.serves[worker] @ cover).cumsum()])
        costs = task.prices[worker] - (worth[needs.stop] - worth[needs.first])
        total += rows.least_cost(worker, costs, prices.quotas[worker])
    weights = (needs.highest.ravel(), needs.lowest.ravel(), task.problem.wishes.weights)
    is_whole = not (np.concatenate(weights) % 1).any()
    return max(math.ceil(total - 1e-6) if is_whole else total, 0)


class _Rows:
    """Time is counted exactly where the lattice for it fits in memory, and is priced otherwise."""

    def __init__(self, market: Market) -> None:
        self.task, rules, measures = market.task, market.rules, market.measures
        runs = np.maximum(rules.runs, rules.shortest_time_off).max()
        room = _MOST_VALUES // ((len(rules.opens_weekend) + 1) * (rules.steps.shape[1] + 1) * runs)
        weekends = np.where(measures.weekends + 2 <= room, measures.weekends, -1)
        self.widths = weekends + 2
        is_timed = (measures.most + 1 + rules.longest_step) * self.widths <= room
        self.is_timed = is_timed = is_timed & measures.is_exact
        self.rules = rules._replace(
            steps=rules.steps * is_timed[:, None], longest_step=rules.longest_step * is_timed
        )
        self.measures = measures._replace(
            least=measures.least * is_timed, most=measures.most * is_timed, weekends=weekends
        )
        self.sizes = (self.measures.most + 1 + self.rules.longest_step) * self.widths
        self.space = workspace(self.rules, int(self.sizes.max()))

    def least_cost(self, worker: int, costs: Floats, quota_prices: Floats) -> float:
        """A lower bound on the cost of any legal row."""
        constant, timed = 0.0, self.measures.timed[worker]
        for number in np.flatnonzero(quota_prices):
            if number not in (WEEKENDS, timed):
                costs, owed = self._priced(worker, costs, number, quota_prices[number])
                constant += owed
        if self.is_timed[worker]:
            return constant + self._cheapest(worker, costs)
        quota, best = self.task.quotas[timed], -math.inf
        high = 2 * float(np.abs(costs[np.isfinite(costs)]).max()) / quota.amounts.min(initial=1, where=quota.amounts > 0)
        low, high = -high * (quota.least[worker] > 0), high * np.isfinite(quota.most[worker])
        for _ in range(2 * _HALVINGS):
            price = (low + high) / 2
            priced, owed = self._priced(worker, costs, timed, price)
            best = max(best, owed + self._cheapest(worker, priced))
            limit = quota.most[worker] if price > 0 else quota.least[worker]
            is_too_much = self._total(priced, quota.amounts) > limit
            low, high = (price, high) if is_too_much else (low, price)
        return constant + best

    def _priced(self, worker: int, costs: Floats, number: int, price: float) -> tuple[Floats, float]:
        quota, priced = self.task.quotas[number], costs.copy()
        priced[quota.days, :OFF] += price * quota.amounts
        return priced, -price * (quota.most if price > 0 else quota.least)[worker]

    def _cheapest(self, worker: int, costs: Floats) -> float:
        by_kind = np.full(self.space.costs.shape, float(BARRED))
        np.minimum.at(by_kind.T, self.measures.kind_of, costs.T)
        # Only the differences within a day matter, and small numbers round less.
        floors = by_kind.min(axis=1)
        self.space.costs[:] = by_kind - floors[:, None]
        width = int(self.widths[worker])
        grid = Lattice(int(self.sizes[worker]), width, int(width > 1), 0)
        cost = responses.cheapest_of_all(self.rules, self.measures, self.space, grid, worker)
        assert cost < REACHABLE, "every worker has a legal row by now"
        return float(floors.sum() + cost * (1 - len(costs) * _ROUNDING))

    def _total(self, costs: Floats, amounts: Floats) -> float:
        """Over the row that was found last."""
        is_chosen = self.measures.kind_of == self.space.kinds[:, None]
        shifts = np.where(is_chosen, costs, np.inf).argmin(axis=1)
        return float(np.pad(amounts, ((0, 0), (0, 1)))[np.arange(len(shifts)), shifts].sum())
