"""A bound on a daily measure by a set-covering relaxation, as in Gilmore and Gomory (1961).

A pattern is the multiset of posts in one worker's day. A linear programme gives each worker a mix
of the patterns that they are allowed, so that the places of every post are filled. It ignores when
each post is taken. The least ceiling on a pattern's value that leaves it feasible is the bound.
"""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.rotation.channels import WEEKLY_MEAN, total_overexposure
from solver.rotation.evaluate import Evaluation
from solver.rotation.exact.bound import fewest_repeats
from solver.rotation.incumbent import Incumbent
from solver.rotation.problem import OFF, Problem
from solver.rotation.worst_day import worst_day

# Past these, the programmes take too much time from the search.
_MOST_PATTERNS, _MOST_COLUMNS, _MOST_INTERVALS = 25_000, 100_000, 5
_START_SECONDS = 0.3  # until then the incumbent is too poor to ask about
_MOST_TIME_SHARE = 0.25
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class _Columns:
    """One for each pattern, shift and group of like workers, on one day."""

    rows: sparse.csc_array  # the groups, and then the places by shift and post
    wanted: Floats  # for each row
    groups: int
    values: Floats
    repeats: Floats  # in the best order
    is_overexposed: Bools


class PatternBound:
    """It holds among plans that are as good as the incumbent on cover and on repeats.

    If the incumbent has no overexposure, they have none either.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._worst_day = worst_day(self._problem)
        self._days: dict[int, _Columns | None] = {}
        self._found: dict[tuple[int, bool], float] = {}  # by the repeats, and any overexposure
        self._seconds, measure = 0.0, self._problem.exposure_measure
        intervals = self._problem.shape[2]
        patterns = math.comb(len(self._problem.posts) + intervals, intervals)
        is_small = patterns <= _MOST_PATTERNS and intervals <= _MOST_INTERVALS
        self._suits = bool(measure and not measure.method.is_weekly and is_small)

    def at(self, best: Evaluation) -> float | None:
        """The bound for plans that are as good as this one."""
        measure = self._problem.exposure_measure
        if measure is None or best.metrics["uncovered"]:
            return None
        repeats, is_overexposed = self._allowance(best)
        found = list(self._found.items())
        held = (bound for (r, over), bound in found if r >= repeats and over >= is_overexposed)
        return max([self._worst_day, *held]) or None

    def step(self, budget: Budget) -> None:
        """Solve for the incumbent, if that is due."""
        best = self._incumbent.best
        is_due = (
            budget.elapsed >= _START_SECONDS and self._seconds <= _MOST_TIME_SHARE * budget.elapsed
        )
        if not (self._suits and is_due) or best.metrics["uncovered"]:
            return
        if (allowance := self._allowance(best)) not in self._found:
            started = budget.elapsed
            if (bound := self._solve(best, *allowance, budget)) is not None:
                self._found[allowance] = bound
            self._seconds += budget.elapsed - started

    def _allowance(self, best: Evaluation) -> tuple[int, bool]:
        counts_repeats = self._problem.settings.repeat_weight > 0
        return int(best.metrics["repeats"]) * counts_repeats, bool(best.loads.overexposure.any())

    def _solve(self, best: Evaluation, repeats: int, is_over: bool, budget: Budget) -> float | None:
        problem, measure = self._problem, self._problem.exposure_measure
        assert measure
        fewest, bounds = fewest_repeats(problem), list[float]()
        for day, *equal in problem.equal_days:
            if day not in self._days:
                self._days[day] = _columns(problem, day)
            if (columns := self._days[day]) is None:
                self._suits = False
                return None
            # Equal days can take the mean of their solutions, and so share their repeats evenly.
            own = (repeats - fewest.sum()) / (1 + len(equal)) + fewest[day]
            most = own if problem.settings.repeat_weight else math.inf
            usable = ~columns.is_overexposed | is_over
            if measure.is_mean:
                least = _optimum(columns, usable, most, columns.values, budget)
                bounds.append((least or 0) * (1 + len(equal)) / measure.worker_days)
            else:
                floor = max(bounds, default=self._worst_day)
                bounds.append(_least_ceiling(columns, usable, most, (floor, best.measure), budget))
        return sum(bounds) if measure.is_mean else max(bounds, default=0.0)


def _least_ceiling(
    columns: _Columns, usable: Bools, repeats: float, known: tuple[float, float], budget: Budget
) -> float:
    """`known` is a bound, and a feasible ceiling, which is most often near the answer."""
    floor, feasible = known
    values = np.unique(columns.values[usable].round(9))
    ceilings = [floor, *values[(values > floor) & (values < feasible - 1e-9)].tolist(), feasible]
    low, high, stride = 0, len(ceilings) - 1, 1
    while low < high and not budget.spent:
        asked = max(high - stride, (low + high) // 2)
        below = usable & (columns.values <= ceilings[asked] + 1e-9)
        if (open_places := _optimum(columns, below, repeats, None, budget)) is None:
            break
        low, high = (asked + 1, high) if open_places > _TOLERANCE else (low, asked)
        stride *= 4
    return float(ceilings[low])


def _optimum(
    columns: _Columns, usable: Bools, repeats: float, costs: Floats | None, budget: Budget
) -> float | None:
    """The least sum of `costs` that fills every place, or without them the fewest places open."""
    chosen, places = np.flatnonzero(usable), len(columns.wanted) - columns.groups
    slack = sparse.eye_array(len(columns.wanted), places, k=-columns.groups)
    answer = linprog(
        np.r_[np.zeros(len(chosen)) if costs is None else costs[chosen], np.ones(places)],
        np.r_[columns.repeats[chosen], np.zeros(places)][None],
        [min(repeats, 1e9)],
        sparse.hstack([columns.rows[:, chosen], slack * (costs is None)]),
        columns.wanted,
        options={"time_limit": budget.left, "presolve": False},
    )
    return float(answer.fun) if answer.success else None


def _columns(problem: Problem, day: int) -> _Columns | None:
    """None if there would be too many."""
    measure, need, intervals = problem.exposure_measure, problem.need[day], problem.shape[2]
    assert measure
    shifts = problem.shifts_on(day, problem.may_work)
    kinds = np.hstack([problem.allowed_on(day), shifts])[problem.present[:, day]]
    groups, sizes = np.unique(kinds, axis=0, return_counts=True)
    allowed, on_shift = np.hsplit(groups, [need.shape[1]])
    channels = problem.meter.channels
    daily_limits = channels.with_limits(
        np.where(channels.ways == WEEKLY_MEAN, np.inf, problem.counted_limits)
    )
    blocks, parts = list[Ints](), list[list[Floats | Bools]]()
    for shift, people in enumerate(need):
        posts = [*np.flatnonzero(people).tolist(), OFF]
        patterns = np.array(list(combinations_with_replacement(posts, intervals)))
        group, nth = np.nonzero(allowed[:, patterns].all(axis=2) & on_shift[:, [shift]])
        if len(nth) + sum(len(each[0]) for each in parts) > _MOST_COLUMNS:
            return None
        values = problem.meter.of_days(np.full(len(patterns), shift), patterns)
        is_over = total_overexposure(daily_limits, values) > 0
        figures = (
            values[:, measure.channels][:, 0],
            repeats_in_the_best_order(problem, patterns),
            is_over,
        )
        parts.append([each[nth] for each in figures])
        places = len(groups) + shift * need.shape[1] + patterns[nth] % need.shape[1]
        blocks.append(np.column_stack([group, places]))
    entries = np.concatenate(blocks)
    wanted = np.r_[sizes, need.ravel() * intervals].astype(float)
    column = np.repeat(np.arange(len(entries)), intervals + 1)
    rows = sparse.csc_array(
        (np.ones(column.size), (entries.ravel(), column)), (len(wanted), len(entries))
    )
    is_a_place = np.flatnonzero(wanted)
    return _Columns(
        rows[is_a_place],
        wanted[is_a_place],
        len(groups),
        *map(np.concatenate, zip(*parts, strict=True)),
    )


def repeats_in_the_best_order(problem: Problem, patterns: Ints) -> Floats:
    """By pattern. `patterns` is [pattern, interval]."""
    orders = (patterns[:, order] for order in permutations(range(patterns.shape[1])))
    each = [problem.shared_ranges[days[:, :-1], days[:, 1:]].sum(axis=1) for days in orders]
    return np.asarray(np.min(each, axis=0), dtype=float)
