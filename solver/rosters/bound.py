"""A proven lower bound on the penalty, from prices on the demand.

At any prices, the worth of all demand less the most that each worker could earn is such a bound.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.rosters.automaton import values_needed, workspace
from solver.rosters.best_row import BARRED, REACHABLE, Lattice, best_row
from solver.rosters.lattices import lay_out
from solver.rosters.market import Market, Prices
from solver.rosters.problem import OFF
from solver.rosters.quotas import WEEKENDS

_MOST_VALUES = 25_000_000  # of the dynamic programme, at four bytes each
_HALVINGS = 18
_ROUNDING = 2.0**-23  # of one addition in single precision


def least_penalty(market: Market, prices: Prices, budget: Budget) -> float:
    """0 if the budget runs out."""
    needs, task, cover = market.needs, market.task, prices.cover.copy()
    # Someone missing is one gap, though it may show both in a skill and in the whole.
    cover[1:] = np.minimum(cover[1:], needs.highest[1:] - np.maximum(cover[0], 0))
    total, rows, lead = float((cover * needs.people).sum()), _Rows(market), task.problem.lead
    for worker, past in enumerate(task.problem.past):
        if budget.spent:
            return 0
        worth = np.concatenate([[0], (needs.serves[worker] @ cover).cumsum()])
        earned = worth[needs.stop] - worth[needs.first]
        costs = task.prices[worker] - earned[lead:, [*range(len(task.problem.shifts)), OFF]]
        total += rows.least_cost(worker, costs, prices.quotas[worker])
        total -= earned[np.arange(lead), past].sum()
    weights = (needs.highest.ravel(), needs.lowest.ravel(), task.problem.wishes.weights)
    is_whole = not (np.concatenate(weights) % 1).any()
    return max(math.ceil(total - 1e-6) if is_whole else total, 0)


class _Rows:
    """Time is counted exactly where the lattice for it fits in memory, and is priced otherwise."""

    def __init__(self, market: Market) -> None:
        self.task, rules, measures = market.task, market.rules, market.measures
        room = _MOST_VALUES // values_needed(rules)
        weekends = np.where(measures.weekends + 2 <= room, measures.weekends, -1)
        self.widths = weekends + 2
        fits = (measures.most + 1 + rules.longest_step) * self.widths <= room
        self.is_timed = is_timed = fits & measures.is_exact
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
        constant = 0.0
        for number in np.flatnonzero(quota_prices).tolist():
            if number not in (WEEKENDS, self.measures.timed[worker]):
                costs, owed = self._priced(worker, costs, number, quota_prices[number])
                constant += owed
        if self.is_timed[worker]:
            return constant + self._cheapest(worker, costs)
        return constant + self._with_a_price_on_time(worker, costs)

    def _with_a_price_on_time(self, worker: int, costs: Floats) -> float:
        """Every price gives a bound. The best is where the row's time meets its limit."""
        timed, best = self.measures.timed[worker], -math.inf
        quota, dearest = self.task.quotas[timed], 4 * np.abs(costs[np.isfinite(costs)]).max()
        least, most = quota.least[worker], quota.most[worker]
        low, high = -dearest * (least > 0), dearest * np.isfinite(most)
        for _ in range(_HALVINGS):
            price = (low + high) / 2
            priced, owed = self._priced(worker, costs, timed, price)
            best = max(best, owed + self._cheapest(worker, priced))
            is_too_much = self._total(priced, quota.amounts) > (most if price > 0 else least)
            low, high = (price, high) if is_too_much else (low, price)
        return best

    def _priced(
        self, worker: int, costs: Floats, number: int, price: float
    ) -> tuple[Floats, float]:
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
        lay_out(self.rules, self.measures, self.space, grid, worker, 0, 0, REACHABLE)
        cost = best_row(self.rules, grid, self.space, worker)
        return float(floors.sum() + cost * (1 - len(costs) * _ROUNDING))

    def _total(self, costs: Floats, amounts: Floats) -> float:
        """Over the row that was found last."""
        is_chosen = self.measures.kind_of == self.space.kinds[:, None]
        shifts = np.where(is_chosen, costs, np.inf).argmin(axis=1)
        return float(np.pad(amounts, ((0, 0), (0, 1)))[np.arange(len(shifts)), shifts].sum())
