"""Lower bounds from bin packing and from Lagrangian relaxation.

Without precedence, a line is a packing of tasks into bins of one cycle. A dual feasible function
maps times to sizes so that no station's sizes add up to more than 1. So the sum of all sizes bounds
the stations (Fekete and Schepers, 2001). The same sum over a task's predecessors, and over its
successors, gives its head and its tail.

Where workers differ, each worker's cycle constraint is relaxed with a multiplier u. A line of m
stations then needs  Σ over tasks of min over workers of u × time ≤ cycle × the m largest u.

Where stations are fixed, equipment gives each task a window of them. The tasks whose windows lie
within a stretch of the line must fit into that stretch.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.lines import zoning
from solver.lines.problem import UNABLE, Problem

TOLERANCE = 1e-7  # of a station, so that rounding never rules out a line that fits exactly
# More functions prune more, but the beam search sums each one for every load that it keeps.
_FUNCTIONS_KEPT = 3
# More candidates for those functions may give a stronger bound, at a cost for each cycle tried.
_MOST_THRESHOLDS = 24
_MOST_PARTS = 12
# The subgradient method's steps shrink to 1% of the first, beyond which the bound hardly rises.
_SUBGRADIENT_ITERATIONS = 150
_MOST_SUBGRADIENT_PRODUCTS = 20_000_000  # the largest crews get fewer, so that a stop is prompt
_FIRST_STEP = 0.3
_STEP_DECAY = 0.97
_LABELS_KEPT = 2  # the largest `apart` labels, each of which costs the beam search one more sum
_WINDOW_ROUNDS = 4  # each carries the windows past one more piece of equipment


@dataclass(frozen=True, eq=False)
class Packing:
    """The bin packing relaxation at one cycle, with each task at its quickest worker's time."""

    problem: Problem
    cycle: int

    @cached_property
    def sizes(self) -> Floats:
        """[function, task]: shares of a station. In no row can a station's sum exceed 1.

        The first row is plain time, and the strongest dual feasible functions follow. A limit on
        OCRA adds a row for frequency, since no multiplier of the index is above 1. So does each
        variant that has a limit, and the largest of the `apart` labels.
        """
        problem, times = self.problem, np.minimum(self.problem.quickest, self.cycle)
        candidates = _dual_feasible_sizes(times, self.cycle)
        strongest = np.argsort(-candidates.sum(axis=1))[:_FUNCTIONS_KEPT]
        rows = [times / self.cycle, *candidates[strongest]]
        if limit := problem.settings.max_ocra:
            seconds = problem.cycle_seconds(self.cycle)
            frequencies = np.array([strain.frequency(seconds) for strain in problem.strains])
            rows.append(frequencies / (limit * problem.settings.base_frequency))
        rows += list(np.minimum(problem.limited_ticks.min(axis=0).T / self.cycle, 1))
        for tasks in sorted(problem.apart, key=len, reverse=True)[:_LABELS_KEPT]:
            rows.append(np.isin(np.arange(len(times)), tasks))
        return np.array(rows)

    def windows(self, allowed: Bools) -> tuple[Ints, Ints]:
        """[task]: the earliest and the latest fixed station, given those `allowed` to each task."""
        closure = _closure(self.problem) + np.eye(len(self.problem.tasks))
        from_the_end = _earliest(allowed[::-1], closure.T, self.sizes[0])
        return _earliest(allowed, closure, self.sizes[0]), len(allowed) - 1 - from_the_end

    @cached_property
    def windows_by_equipment(self) -> tuple[Ints, Ints]:
        return self.windows(self.problem.equipped)

    @cached_property
    def fits_the_equipment(self) -> bool:
        """False if some stations are certain to get more than they can do."""
        equipped, (earliest, latest) = self.problem.equipped, self.windows_by_equipment
        if (earliest > latest).any():
            return False
        count = len(equipped)
        lengths = np.maximum(np.arange(count) - np.arange(count)[:, None] + 1, 0)
        for sizes in self.sizes:
            by_window = np.zeros((count, count))
            np.add.at(by_window, (earliest, latest), sizes)
            if (by_window[::-1].cumsum(axis=0)[::-1].cumsum(axis=1) > lengths + TOLERANCE).any():
                return False
        kinds = np.unique(equipped, axis=1).T
        return all(
            self.sizes[:, ~equipped[~kind].any(axis=0)].sum(axis=1).max() <= kind.sum() + TOLERANCE
            for kind in kinds
        )

    @cached_property
    def heads(self) -> Ints:
        """[task]: the fewest stations that hold it and all of its predecessors."""
        return _stations_for(self.sizes @ _closure(self.problem) + self.sizes)

    @cached_property
    def tails(self) -> Ints:
        """[task]: the fewest stations that hold it and all of its successors."""
        return _stations_for(self.sizes @ _closure(self.problem).T + self.sizes)

    @cached_property
    def fewest_stations(self) -> int:
        by_size = math.ceil(self.sizes.sum(axis=1).max() - TOLERANCE)
        return max(by_size, int((self.heads + self.tails).max()) - 1)

    def rules_out(self, stations: int) -> bool:
        """Whether it is certain that no line of at most so many stations keeps this cycle."""
        problem = self.problem
        if problem.shortest_alone.max() > self.cycle or self.fewest_stations > stations:
            return True
        if not (problem.equipped.all() or self.fits_the_equipment):
            return True
        if not problem.workers:
            return False
        multipliers = worker_multipliers(problem, stations)
        work = np.where(problem.times <= self.cycle, problem.times * multipliers[:, None], np.inf)
        capacity = np.sort(multipliers)[-stations:].sum() + TOLERANCE
        return bool(work.min(axis=0).sum() > capacity * self.cycle)


@lru_cache(64)
def packing(problem: Problem, cycle: int) -> Packing:
    return Packing(problem, cycle)


def shortest_cycle(
    problem: Problem, stations: int, has_time: Callable[[], bool] = lambda: True
) -> int:
    """A lower bound in ticks for at most so many stations. Past `longest_cycle` if none fits.

    It starts from the mean load, and rises only for as long as `has_time` is true.
    """
    ruled_out = max(-(-int(problem.quickest.sum()) // stations), int(problem.quickest.max()), 1) - 1
    step = 1
    while step and ruled_out < problem.longest_cycle and has_time():
        cycle = min(ruled_out + step, problem.longest_cycle)
        if packing(problem, cycle).rules_out(stations):
            ruled_out, step = cycle, step * 2
        else:
            step //= 4
    return ruled_out + 1


@lru_cache(64)
def worker_multipliers(problem: Problem, stations: int) -> Floats:
    """[worker]: Lagrange multipliers with a mean of 1, from the subgradient method.

    Each task goes to the worker with the least weighted time, and the multipliers of those who are
    then overloaded rise. So quick workers get high ones. Any multipliers give a valid bound.
    """
    times = np.where(problem.times == UNABLE, np.inf, problem.times)
    multipliers = best = np.ones(len(times))
    best_cycle = 0.0
    iterations = min(_SUBGRADIENT_ITERATIONS, _MOST_SUBGRADIENT_PRODUCTS // times.size)
    decay = _STEP_DECAY ** (_SUBGRADIENT_ITERATIONS / iterations)
    for iteration in range(iterations if len(times) > 1 else 0):
        weighted, employed = times * multipliers[:, None], np.argsort(-multipliers)[:stations]
        least = weighted.min(axis=0)
        cycle = least.sum() / multipliers[employed].sum()
        if not 0 < cycle < np.inf:
            break
        if cycle > best_cycle:
            best_cycle, best = cycle, multipliers
        overload = np.bincount(weighted.argmin(axis=0), least, len(times)) / multipliers / cycle
        overload[employed] -= 1
        step = np.clip(overload, -1, 1) * _FIRST_STEP * decay**iteration
        multipliers = multipliers * np.exp(step)
    return np.asarray(best / best.mean())


def _dual_feasible_sizes(times: Ints, cycle: int) -> Floats:
    """[function, task]: each threshold function, alone and followed by each staircase function."""
    edges = np.unique(np.minimum(times, cycle - times + 1))
    edges = edges[2 * edges <= cycle]
    thresholds = np.append(0, edges[:: len(edges) // _MOST_THRESHOLDS + 1])[:, None]
    # A task that leaves less than the threshold free counts as a station, and one below it as 0.
    rounded = np.where(times > cycle - thresholds, cycle, np.where(times < thresholds, 0, times))
    # A task that is longer than j of the cycle's k + 1 equal parts counts as j / k of a station.
    parts = np.arange(1, _MOST_PARTS + 1)[:, None, None]
    filled, rest = np.divmod(rounded * (parts + 1), cycle)
    staircases = np.where(rest == 0, rounded / cycle, filled / parts)
    return np.concatenate([rounded / cycle, *staircases])


def _earliest(allowed: Bools, closure: Floats, sizes: Floats) -> Ints:
    """[task]: its earliest station. `closure` has a 1 for each task and each one before it.

    Those of a task's predecessors that cannot be before a station need their stations from there
    on. The result never falls along an arc.
    """
    onwards, tasks = zoning.next_allowed(allowed), np.arange(len(sizes))
    bound = np.zeros(len(sizes), np.int64)
    for _ in range(_WINDOW_ROUNDS):
        earliest = onwards[np.minimum(bound, len(allowed)), tasks]
        firsts = np.unique(earliest)[:, None]
        work = ((earliest >= firsts) * (sizes + 1e-12)) @ closure
        needed = np.maximum(np.ceil(work - TOLERANCE), 1).astype(np.int64)
        bound, before = np.where(work > 0, firsts + needed - 1, 0).max(axis=0), bound
        if (bound == before).all():
            break
    return bound


def _stations_for(sizes: Floats) -> Ints:
    return np.asarray(np.maximum(np.ceil(sizes.max(axis=0) - TOLERANCE), 1), np.int64)


@lru_cache(2)
def _closure(problem: Problem) -> Floats:
    return problem.precedence.follows.astype(np.float64)
