"""A lower bound on weighted tardiness, from putting a price on each team's time.

Lots may here be split and interrupted. Work done u minutes past its due date costs
weight × (u + p/2) for each whole lot of p minutes, which never adds up to more than the lot's
real tardiness (Bülbül, Kaminsky and Yano, 2007). Time comes in intervals, and it and the
balanced shares have prices. Any prices give a valid bound, so they need not be the best.
"""

import numpy as np
from scipy.optimize import minimize

from solver.arrays import Bools, Floats
from solver.budget import Budget
from solver.lots.problem import Problem

_MOST_CHOICES = 1_000_000  # of lot, team and interval
_MOST_INTERVALS = 200
_SOFTNESS = (5, 1, 0.2, 0.04, 0.008)  # in typical delays
_STEPS = 120


class _OutOfTimeError(Exception):
    pass


def least_tardiness(problem: Problem, budget: Budget) -> float:
    """Of any plan that holds every lot which can be made. More time gives a tighter bound."""
    lots = problem.makeable
    ends = np.where(problem.allowed, problem.ready[:, None] + problem.minutes, np.inf)[:, lots]
    alone = float(problem.weights[lots] @ np.maximum(ends - problem.dues[:, lots], 0).min(axis=0))
    if (
        not lots
        or not problem.weights[lots].any()
        or not problem.minutes[:, lots].min(axis=0).any()
    ):
        return alone
    market = _Market(problem, budget)
    prices = np.zeros(len(market.supply))
    try:
        for softness in _SOFTNESS:
            options = {"maxiter": _STEPS, "maxfun": 2 * _STEPS, "ftol": 1e-7}
            bounds = [(0, None)] * len(prices)
            prices = minimize(
                market.loss, prices, (softness,), "L-BFGS-B", True, bounds=bounds, options=options
            ).x
    except _OutOfTimeError:
        pass
    return max(alone, market.bound * (1 - 1e-9))


class _Market:
    """Works in typical minutes and weights, so that one softness suits any data."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        lots, self.budget, self.bound = problem.makeable, budget, 0.0
        allowed = problem.allowed[:, lots].T
        minutes = np.where(allowed, problem.minutes[:, lots].T, 0)  # [lot, team]
        minute, weight = minutes[allowed].mean(), problem.weights[lots].mean()
        self.unit, self.minutes = float(minute * weight), minutes / minute
        dues = (problem.dues[:, lots].T - problem.ready) / minute
        starts = _interval_starts(self.minutes, dues, allowed)  # [team, interval]
        past = starts - dues[:, :, None]
        costs = np.where(past >= 0, past + self.minutes[:, :, None] / 2, 0)
        costs *= problem.weights[lots, None, None] / weight
        self.costs = np.where(allowed[:, :, None], costs, np.inf)
        limits, teams = problem.limits, len(problem.teams)
        self.families = problem.families[lots] % len(limits.by_family)
        shares = np.repeat([*limits.by_family, limits.in_all], teams)
        self.supply = np.concatenate(
            [np.diff(starts).ravel(), shares]
        )  # the last interval is endless

    def loss(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        """Minus the smoothed bound, and its gradient. The exact bound is noted on the way."""
        if self.budget.spent:
            raise _OutOfTimeError
        _lots, teams, intervals = self.costs.shape
        of_time, of_shares = (
            p.reshape(-1, teams) for p in np.split(prices, [teams * (intervals - 1)])
        )
        of_time = np.pad(of_time.reshape(teams, -1), ((0, 0), (0, 1)))
        offers = self.minutes[:, :, None] * of_time + self.costs
        offers += (of_shares[self.families] + of_shares[-1])[:, :, None]
        cheapest = offers.min(axis=(1, 2))
        exact = float(cheapest.sum() - (prices * self.supply).sum())
        self.bound = max(self.bound, exact * self.unit)
        offers -= cheapest[:, None, None]
        taken = np.exp(np.minimum(offers, 30 * softness).astype(np.float32) / np.float32(-softness))
        totals = taken.sum(axis=(1, 2), dtype=float)
        time_used = np.einsum("ltk,lt->tk", taken, self.minutes / totals[:, None])[:, :-1]
        held = np.zeros_like(of_shares)
        np.add.at(held, self.families, taken.sum(axis=2) / totals[:, None])
        held[-1] = held.sum(axis=0)
        demand = np.concatenate([time_used.ravel(), held.ravel()])
        return softness * float(np.log(totals).sum()) - exact, self.supply - demand


def _interval_starts(minutes: Floats, dues: Floats, allowed: Bools) -> Floats:
    """[team, interval]: at the commonest due dates, and evenly between them."""
    lots, teams = minutes.shape
    count = int(np.clip(_MOST_CHOICES // (lots * teams), 4, min(_MOST_INTERVALS, 20 + lots)))
    horizon = (minutes.sum(axis=1) / allowed.sum(axis=1)).sum() / teams * 1.1
    starts = []
    for team in range(teams):
        days, sizes = np.unique(dues[(dues[:, team] > 0), team], return_counts=True)
        at_dues = days[np.argsort(-sizes, kind="stable")[: count - 1 - count // 4]]
        evenly = np.linspace(0, horizon, count - len(at_dues))
        starts.append(np.sort(np.concatenate([at_dues, evenly])))
    return np.array(starts)
