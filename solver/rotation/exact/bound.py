"""Lower bounds: on repeats by an assignment problem, and on the measure by a linear relaxation.

The relaxation shares each post's intervals of a period among the workers, and ignores shifts and
order. Its value is recomputed from the dual prices, so it is a bound whatever the LP solver's
tolerances: see Neumaier and Shcherbina, Safe bounds in linear and mixed-integer linear programming
(2004).
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.results import Metrics
from solver.rotation.measure import ExposureMeasure
from solver.rotation.problem import OFF, Problem
from solver.rotation.terms import Objective


def fewest_repeats(problem: Problem) -> Ints:
    """[day]: the fewest repeats that a fully covered day can have; 0 if it cannot be covered.

    Between two intervals a crew moves from the shift's places to the same places, so the cheapest
    matching of places to places is a bound. Each spare worker adds a place off the posts.
    """

    @cache
    def at_one_change(need: tuple[int, ...], spare: int) -> int:
        places = np.append(np.repeat(np.arange(len(need)), need), [OFF] * spare).astype(int)
        repeats = problem.shared_ranges[np.ix_(places, places)]
        return int(repeats[linear_sum_assignment(repeats)].sum())

    def on_day(day: int) -> int:
        needs = [tuple(need) for need in problem.need[day].tolist()]
        unplaced = int(problem.present[:, day].sum() - problem.need[day].sum())
        if unplaced < 0:
            return 0
        may_work = problem.shifts_on(day, problem.may_work)
        tied = may_work[problem.present[:, day] & (may_work.sum(axis=1) == 1)]
        spares = np.maximum(tied.sum(axis=0) - problem.need[day].sum(axis=1), 0).tolist()
        # Each further spare saves a shift no more than the last, so a greedy choice is exact.
        for _ in range(unplaced - sum(spares)):
            savings = [
                at_one_change(need, spare) - at_one_change(need, spare + 1)
                for need, spare in zip(needs, spares, strict=True)
            ]
            if max(savings) == 0:
                break
            spares[int(np.argmax(savings))] += 1
        return sum(map(at_one_change, needs, spares))

    days = range(problem.settings.days)
    return np.array([on_day(day) * (problem.shape[2] - 1) for day in days])


class Allowance(NamedTuple):
    """The open places, excess JSI and repeats that the plans under a bound may have."""

    uncovered: float
    excess: float
    repeats: float

    @classmethod
    def of(cls, metrics: Metrics) -> "Allowance":
        return cls(metrics["uncovered"], metrics.get("excess_jsi", 0), metrics["repeats"])


@dataclass(frozen=True)
class WeekBound:
    """The optimum of one period's linear programme, and the dual prices of its allowance.

    By weak duality, those prices extend the bound to any other allowance.
    """

    value: float
    allowance: Allowance
    dual_prices: Floats

    def at(self, allowance: Allowance) -> float:
        saving = float(self.dual_prices @ np.subtract(allowance, self.allowance))
        return max(self.value - saving, 0.0)


class MeasureBound:
    """A lower bound on the measure, for plans within a given allowance.

    Its periods are weeks, or days for a daily method. Of an `ExposureMeasure` it bounds only the
    highest value, and only where that rises with a sum over time.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.fewest_repeats = fewest_repeats(problem)
        self._measure, self._periods = problem.exposure_measure, problem.weeks
        if self._measure and not self._measure.is_highest_sum:
            self._periods = ()
        elif self._measure and not self._measure.method.is_weekly:
            self._periods = tuple(slice(day, day + 1) for day in range(problem.settings.days))
        self._bounds: list[WeekBound | None] = [None] * len(self._periods)

    def tighten(self, allowance: Allowance, budget: Budget) -> None:
        """Solve each period for this allowance, as far as the budget goes."""
        solved: dict[bytes, WeekBound | None] = {}
        for number, week in enumerate(self._periods):
            own = self._left_for(week, allowance)
            parts = (
                self.problem.interval_share[:, week],
                self.problem.need[week],
                self.problem.present[:, week],
                np.array(own),
                self.problem.days_open(week),
            )
            key = b"".join(part.tobytes() for part in parts)
            if key not in solved and not budget.spent:
                solved[key] = _solve_week(self.problem, week, own, budget.left)
            self._bounds[number] = solved.get(key) or self._bounds[number]

    def at(self, allowance: Allowance) -> float | None:
        """The bound for this allowance, or None if no period has been solved."""
        values = [
            bound.at(self._left_for(week, allowance))
            for week, bound in zip(self._periods, self._bounds, strict=True)
            if bound
        ]
        if not values:
            return None
        if self._measure:
            return _from_share(self.problem, self._measure, max(values))
        return max(values) if self.problem.settings.objective is Objective.MAX else sum(values)

    @property
    def saving_per_repeat(self) -> float:
        """The most that one more repeat can take off the bound."""
        return sum(float(bound.dual_prices[-1]) for bound in self._bounds if bound)

    def _left_for(self, week: slice, allowance: Allowance) -> Allowance:
        """The allowance less what the other weeks cannot avoid using."""
        uncovered, excess, repeats = allowance
        if uncovered == 0:
            repeats -= self.fewest_repeats.sum() - self.fewest_repeats[week].sum()
        uncovered -= self.problem.fewest_uncovered.sum() - self.problem.fewest_uncovered[week].sum()
        return Allowance(uncovered, excess, repeats)


def _solve_week(
    problem: Problem, week: slice, allowance: Allowance, seconds: float
) -> WeekBound | None:
    """Share out each post's intervals among the workers, ignoring shifts and order.

    The columns are, in turn: intervals of a worker on a post, intervals of a post left uncovered,
    each worker's excess, each worker's repeats of a strain, and the highest value.
    """
    settings, intervals = problem.settings, problem.shape[2]
    present, need = problem.present[:, week], problem.need[week].sum(axis=1)[:, :OFF]
    open_days = (problem.days_open(week) * problem.allowed)[:, :OFF]
    worker, post = np.nonzero(open_days)
    workers, posts, ranges = len(problem.workers), len(problem.posts), problem.strains.shape[1]
    days = present.sum(axis=1)
    # Where a roster gives someone shifts of several lengths, the shortest keeps it a bound.
    share = np.min(problem.interval_share[:, week], axis=1, where=present, initial=1)
    gain = problem.load_ratio[worker, post] * share[worker]
    measure, heaviest = problem.exposure_measure, max(problem.load_ratio.max(), 1.0)
    parts = _gains(problem, measure, week, share[worker], post) if measure else [gain]
    highest = sparse.vstack([_incidence(worker, workers, part) for part in parts])

    time, load = _incidence(worker, workers), _incidence(worker, workers, gain)
    lifting = sparse.vstack(
        [_incidence(worker, workers, lifts[post]) for lifts in problem.strains.T]
    )
    range_days = np.tile(days, ranges)
    each_worker, each_range = sparse.eye_array(workers), sparse.eye_array(workers * ranges)
    constraints = [
        # The three allowances come first, since their dual prices are read back.
        ([None, np.ones((1, posts)), None, None, None], [allowance.uncovered]),
        ([None, None, np.ones((1, workers)), None, None], [allowance.excess + 1e-9]),
        ([None, None, None, np.ones((1, workers * ranges)), None], [allowance.repeats]),
        (
            [-_incidence(post, posts), -sparse.eye_array(posts), None, None, None],
            -need.sum(0) * intervals,
        ),
        ([time, None, None, None, None], days * intervals),
        ([load, None, -each_worker, None, None], [settings.jsi_limit] * workers),
        ([highest, None, None, None, -np.ones((highest.shape[0], 1))], [0] * highest.shape[0]),
        # Without a repeat, a strain fits into every second interval at most.
        ([lifting, None, None, -each_range, None], range_days * -(-intervals // 2)),
    ]
    sizes = [len(worker), posts, workers, workers * ranges, 1]
    most = [open_days[worker, post] * intervals, need.sum(0) * intervals, heaviest, 7 * intervals]
    costs = [np.zeros(size) for size in sizes]
    if settings.objective is Objective.SUM and not measure:
        costs[0] = gain
    else:
        costs[2 if settings.objective is Objective.EXCESS else 4][:] = 1
    limits = np.concatenate([limit for _, limit in constraints]).astype(float)
    if settings.repeat_weight == 0:
        limits[2] = days.sum() * intervals * ranges
    matrix = sparse.block_array([blocks for blocks, _ in constraints], format="csr")
    upper = np.concatenate([*map(np.broadcast_to, [*most, heaviest], sizes)])
    solved = _dual_bound(np.concatenate(costs), matrix, limits, upper, seconds)
    return solved and WeekBound(solved[0], allowance, solved[1][:3])


def _gains(
    problem: Problem, measure: ExposureMeasure, days: slice, shares: Floats, posts: Ints
) -> list[Floats]:
    """By part, the least that an interval on each of the posts adds, in `largest_sum`s."""
    if not measure.method.is_weekly:
        runs = problem.need[days].any(axis=(0, 2))
        shares = np.array(
            measure.interval_factors.min(where=runs, initial=np.inf) if runs.any() else 0
        )
    return [rates[posts] * shares / measure.largest_sum for rates in measure.rates]


def _from_share(problem: Problem, measure: ExposureMeasure, share: float) -> float:
    """The bound on the measure, from the linear programme's."""
    value = measure.from_sum(share * measure.largest_sum)
    rates, shares = np.unique(measure.rates), problem.interval_share
    is_counted = measure.method.is_weekly and len(rates) == 2 and value > 0
    if not is_counted or (problem.rostered is not None and len(set(problem.shift_hours[:-1])) > 1):
        return value
    # Whoever has the most has it for a whole number of their intervals.
    steps = rates[1] * np.unique(shares[shares > 0])
    return float((np.ceil(value / steps - 1e-6) * steps).min())


def _dual_bound(
    costs: Floats, matrix: sparse.csr_array, limits: Floats, upper: Floats, seconds: float
) -> tuple[float, Floats] | None:
    """Bound min costs·x, with matrix·x <= limits and 0 <= x <= upper; also give the dual prices."""
    bounds = np.column_stack([np.zeros_like(upper), upper])
    answer = linprog(
        costs, matrix, limits, bounds=bounds, method="highs-ipm", options={"time_limit": seconds}
    )
    if not answer.success:
        return None
    prices = np.maximum(-answer.ineqlin.marginals, 0)
    reduced_costs = costs + matrix.T @ prices
    return float(np.minimum(reduced_costs, 0) @ upper - prices @ limits), prices


def _incidence(row_of: Ints, count: int, values: Floats | float = 1.0) -> sparse.csr_array:
    """A matrix of `count` rows, whose column n holds `values[n]` in row `row_of[n]`."""
    columns = np.arange(len(row_of))
    entries = np.broadcast_to(values, columns.shape).astype(float)
    matrix = sparse.csr_array((entries, (row_of, columns)), shape=(count, len(columns)))
    matrix.eliminate_zeros()
    return matrix
