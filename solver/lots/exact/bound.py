"""A lower bound on weighted tardiness, by Lagrangian relaxation of a time-indexed model.

The model lets lots be split and interrupted. Work that is done u minutes past its due date costs
weight × (u + p/2) for each whole lot of p minutes, which never adds up to more than the lot's real
tardiness. Each team's time is cut into intervals. Cost is linear within one, so its work can be put
at its two ends, each of which holds half of its length. These capacities and the limits on shares
are relaxed with multipliers, so that each lot simply takes its cheapest team and end:

    bound = Σ over lots of min(cost + multipliers × use) − multipliers · capacities

Without repeats, a family has at most one lot more than all the others together, in any window of
a team's time. That is relaxed in the same way. Changeovers are left out.

L-BFGS-B maximises a smooth version, with a soft minimum. Any multipliers of zero or more give a
valid bound, so it may be interrupted at any step.

Source of the costs: Bülbül, Kaminsky and Yano (2007), "Preemption in single machine
earliness/tardiness scheduling".
"""

from contextlib import suppress
from functools import partial
from itertools import combinations

import numpy as np
from scipy.optimize import Bounds, minimize

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.lots.problem import NO_FAMILY, Problem

# More intervals tighten the bound, but each step takes time for every lot, team and interval.
_MOST_CHOICES = 500_000
_FEWEST_INTERVALS, _MOST_INTERVALS = 4, 80
_WINDOW_EDGES = 20  # any two of which make a window; more slow the convergence
# More would tighten the bound, but SciPy sets each one up in Python, and cannot be stopped then.
_MOST_FAMILY_MULTIPLIERS = 10_000
_VARIED_FAMILIES = 5  # the commonest, since a rare one seldom binds
_MOST_VARIED_PAIRS = 1500  # of a lot and a team; with more, the dual converges too slowly to gain
_VARIETY_SCALE = 0.1  # of those constraints, whose gradients would otherwise swamp the rest
# The soft minimum's temperatures, in mean lot times at mean weight. A high one converges fast, and
# a low one is close to the true bound, so each starts from the multipliers of the one before.
_SMOOTHINGS = (5, 1, 0.2, 0.04, 0.008)
_STEPS_PER_SMOOTHING = 300  # more would gain little, and leave less time for the next


class _OutOfTimeError(Exception):
    """Breaks out of SciPy's optimiser."""


def least_tardiness(problem: Problem, budget: Budget, most_repeats: int | None = None) -> float:
    """A bound for every legal schedule with at most so many repeats. More time makes it tighter."""
    lots, simple_bound = problem.makeable, _tardiness_if_each_came_first(problem)
    if not (problem.weights[lots].any() and problem.minutes[:, lots].min(axis=0).any()):
        return simple_bound
    dual = _LagrangianDual(problem, budget, most_repeats)
    multipliers = np.zeros(len(dual.capacities))
    options = {"maxiter": _STEPS_PER_SMOOTHING, "maxfun": 2 * _STEPS_PER_SMOOTHING, "ftol": 1e-7}
    with suppress(_OutOfTimeError):
        for done, smoothing in enumerate(_SMOOTHINGS):
            part = budget.part(1 / (len(_SMOOTHINGS) - done))
            multipliers = minimize(
                dual.loss,
                multipliers,
                args=(smoothing,),
                method="L-BFGS-B",
                jac=True,
                bounds=Bounds(0, np.inf),
                options=options,
                callback=partial(_stop_if_spent, part),
            ).x
    return max(simple_bound, dual.best_bound * (1 - 1e-9))  # the margin covers rounding errors


def _stop_if_spent(budget: Budget, _multipliers: Floats) -> None:
    """Ends one smoothing, so that the last and tightest gets its share of a short budget."""
    if budget.spent:
        raise StopIteration


def _tardiness_if_each_came_first(problem: Problem) -> float:
    lots = np.array(problem.makeable, int)
    ends = problem.releases[:, lots] + problem.timing.minutes[:, lots]
    late = np.where(problem.allowed[:, lots], np.maximum(ends - problem.dues[:, lots], 0), np.inf)
    return float(problem.weights[lots] @ late.min(axis=0))


class _LagrangianDual:
    """The bound as a function of the multipliers.

    A *point* is an end of an interval. The multipliers are one vector: [team, point] for time, but
    for each team's last point, where an endless interval starts; then [limit, team] for shares,
    with the limit on all lots last; then [family, team, window] for variety. Times and weights are
    scaled to a mean of 1, so that the same smoothings suit any data.
    """

    def __init__(self, problem: Problem, budget: Budget, most_repeats: int | None) -> None:
        lots, self._budget, self.best_bound = problem.makeable, budget, 0.0
        allowed = problem.allowed[:, lots].T
        minutes = np.where(allowed, problem.minutes[:, lots].T, 0)  # [lot, team]
        mean_minutes, mean_weight = minutes[allowed].mean(), problem.weights[lots].mean()
        self._scale, self._times = float(mean_minutes * mean_weight), minutes / mean_minutes
        dues, releases = (
            (each[:, lots].T - problem.ready) / mean_minutes
            for each in (problem.dues, problem.releases)
        )
        starts = _interval_starts(self._times, dues, allowed)
        costs = _costs_at_points(starts, self._times, dues, releases)
        weights = problem.weights[lots, None, None] / mean_weight
        self._costs = np.where(allowed[:, :, None] & (costs >= 0), costs * weights, np.inf)
        self._limit_of, family_limits = _family_limits(problem)
        self._signs = _signs_of_common_families(problem, most_repeats)  # [lot, family]
        self._windows = _windows(starts.shape[1])  # [window, point]
        teams = len(problem.teams)
        parts = (
            np.diff(starts).repeat(2, axis=1).ravel() / 2,
            np.repeat([*family_limits, problem.limits.in_all], teams),
            np.full(self._signs.shape[1] * teams * len(self._windows), 1 + (most_repeats or 0))
            * _VARIETY_SCALE,
        )
        self.capacities = np.concatenate(parts)
        self._cuts = np.cumsum([len(part) for part in parts[:-1]])

    def loss(self, multipliers: Floats, smoothing: float) -> tuple[float, Floats]:
        """Minus the smoothed bound, and its gradient. The exact bound updates `best_bound`."""
        if self._budget.spent:
            raise _OutOfTimeError
        costs = self._relaxed_costs(multipliers)
        cheapest = costs.min(axis=(1, 2))
        bound = float(cheapest.sum() - (multipliers * self.capacities).sum())
        self.best_bound = max(self.best_bound, bound * self._scale)
        costs -= cheapest[:, None, None]
        # Single precision is enough here, and the cap keeps the exponential from underflowing.
        odds = np.exp(np.minimum(costs, 30 * smoothing).astype(np.float32) / np.float32(-smoothing))
        totals = odds.sum(axis=(1, 2), dtype=float)
        gradient = self.capacities - self._use(odds / totals[:, None, None])
        return smoothing * float(np.log(totals).sum()) - bound, gradient

    def _relaxed_costs(self, multipliers: Floats) -> Floats:
        """[lot, team, point]: the cost of making the whole lot there, with the multipliers."""
        teams = self._costs.shape[1]
        of_time, of_shares, of_variety = np.split(multipliers, self._cuts)
        of_time = np.pad(of_time.reshape(teams, -1), ((0, 0), (0, 1)))
        of_shares = of_shares.reshape(-1, teams)
        costs: Floats = self._times[:, :, None] * of_time + self._costs
        costs += (of_shares[self._limit_of] + of_shares[-1])[:, :, None]
        if len(of_variety):
            by_point = of_variety.reshape(-1, teams, len(self._windows)) @ self._windows
            costs += np.tensordot(self._signs, by_point, 1)
        return costs

    def _use(self, parts: Floats) -> Floats:
        """How much of each capacity is used if every lot is split into these parts."""
        time = np.einsum("ltk,lt->tk", parts, self._times)[:, :-1]
        shares = np.zeros(self._cuts[1] - self._cuts[0]).reshape(-1, len(time))
        np.add.at(shares, self._limit_of, parts.sum(axis=2))
        shares[-1] = shares.sum(axis=0)
        variety = np.tensordot(self._signs.T, parts, 1) @ self._windows.T
        return np.concatenate([time.ravel(), shares.ravel(), variety.ravel()])


def _costs_at_points(starts: Floats, times: Floats, dues: Floats, releases: Floats) -> Floats:
    """[lot, team, point]: the cost at a weight of 1, or -1 where the lot is not yet released.

    In an interval that holds its due date, a lot costs nothing.
    """
    edges = starts.repeat(2, axis=1)  # of which the point's own comes after its interval's start
    is_late = edges[:, :-1] >= dues[:, :, None]
    costs = np.where(is_late, edges[:, 1:] - (dues - times / 2)[:, :, None], 0)
    ends = np.pad(edges[:, 2:], ((0, 0), (0, 1)), constant_values=np.inf)
    return np.where(ends < releases[:, :, None], -1, costs)


def _signs_of_common_families(problem: Problem, most_repeats: int | None) -> Floats:
    """[lot, family]: plus for a lot of the family, and minus for any other."""
    families = problem.families[problem.makeable]
    sizes = np.bincount(families[families != NO_FAMILY])
    is_used = most_repeats is not None and len(families) * len(problem.teams) <= _MOST_VARIED_PAIRS
    common = np.argsort(-sizes, kind="stable")[: _VARIED_FAMILIES * is_used]
    return np.where(families[:, None] == common, _VARIETY_SCALE, -_VARIETY_SCALE)


def _windows(intervals: int) -> Floats:
    """[window, point]: 1 where the point's interval lies in the window."""
    edges = np.unique(np.linspace(0, intervals, _WINDOW_EDGES).round())
    interval_of = np.arange(2 * intervals - 1) // 2
    within = [(first <= interval_of) & (interval_of < end) for first, end in combinations(edges, 2)]
    return np.array(within, float)


def _family_limits(problem: Problem) -> tuple[Ints, Ints]:
    """For each makeable lot the number of its family's limit, and the limits that get multipliers.

    If there are too many, the smallest families count as no family, which only weakens the bound.
    """
    limits = np.array(problem.limits.by_family)
    families = problem.families[problem.makeable] % len(limits)
    sizes = np.bincount(families, minlength=len(limits))[:-1]
    largest = np.argsort(-sizes, kind="stable")[: _MOST_FAMILY_MULTIPLIERS // len(problem.teams)]
    numbers = np.full(len(limits), len(largest))
    numbers[largest] = np.arange(len(largest))
    return numbers[families], limits[[*largest, NO_FAMILY]]


def _interval_starts(times: Floats, dues: Floats, allowed: Bools) -> Floats:
    """[team, interval]: up to three in four at the commonest due dates, and the rest evenly."""
    lots, teams = times.shape
    most = min(_MOST_INTERVALS, 20 + lots)
    count = int(np.clip(_MOST_CHOICES // (lots * teams), _FEWEST_INTERVALS, most))
    horizon = (times.sum(axis=1) / allowed.sum(axis=1)).sum() / teams * 1.1
    starts = []
    for team in range(teams):
        due_dates, lots_due = np.unique(dues[dues[:, team] > 0, team], return_counts=True)
        commonest = due_dates[np.argsort(-lots_due, kind="stable")[: count - 1 - count // 4]]
        evenly = np.linspace(0, horizon, count - len(commonest))
        starts.append(np.sort(np.concatenate([commonest, evenly])))
    return np.array(starts)
