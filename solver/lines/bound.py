"""Lower bounds that need no search."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from solver.arrays import Floats, Ints
from solver.lines.problem import UNABLE, Problem

SLACK = 1e-7  # of a station, so that rounding never rules out a line that fits exactly
_MEASURES_KEPT = 3
_MOST_THRESHOLDS = 24
_MOST_PARTS = 12
_PRICING_ROUNDS = 150


@dataclass(frozen=True, eq=False)
class Packing:
    """The tasks as things to be packed into stations that each hold `cycle` ticks."""

    problem: Problem
    cycle: int

    @cached_property
    def sizes(self) -> Floats:
        """[measure, task]: shares of a station. By no measure can a station hold more than 1.

        The first is plain time. The next are the strongest of Fekete and Schepers's dual feasible
        functions, which round up the tasks that pack badly. A limit on OCRA adds frequency.
        """
        problem, times = self.problem, np.minimum(self.problem.quickest, self.cycle)
        rounded = _rounded_sizes(times, self.cycle)
        strongest = rounded[np.argsort(-rounded.sum(axis=1), axis=None)]
        measures = [times / self.cycle, *strongest[:_MEASURES_KEPT]]
        if limit := problem.settings.max_ocra:
            rates = [t.strain.frequency(problem.cycle_seconds(self.cycle)) for t in problem.tasks]
            measures.append(np.array(rates) / (limit * problem.settings.base_frequency))
        return np.array(measures)

    @cached_property
    def stations_up_to(self) -> Ints:
        """[task]: the stations that it needs, with all that come before it."""
        return _whole(self.sizes @ _follows(self.problem) + self.sizes)

    @cached_property
    def stations_from(self) -> Ints:
        """[task]: the stations that it needs, with all that come after it."""
        return _whole(self.sizes @ _follows(self.problem).T + self.sizes)

    @cached_property
    def fewest_stations(self) -> int:
        by_size = math.ceil(self.sizes.sum(axis=1).max() - SLACK)
        return max(by_size, int((self.stations_up_to + self.stations_from).max()) - 1)

    def rules_out(self, stations: int) -> bool:
        """Whether it is certain that no line of at most so many stations has this cycle."""
        problem = self.problem
        if problem.quickest.max() > self.cycle or self.fewest_stations > stations:
            return True
        if not problem.workers:
            return False
        worth = worth_of_workers(problem, stations)
        efforts = np.where(problem.times <= self.cycle, problem.times * worth[:, None], np.inf)
        supply = np.sort(worth)[-stations:].sum() + SLACK
        return bool(efforts.min(axis=0).sum() > supply * self.cycle)


@lru_cache(64)
def packing(problem: Problem, cycle: int) -> Packing:
    return Packing(problem, cycle)


def shortest_cycle(problem: Problem, stations: int) -> int:
    """No line of at most so many stations is faster. Past `longest_cycle` if there is none."""
    ruled_out = max(-(-int(problem.quickest.sum()) // stations), int(problem.quickest.max()), 1) - 1
    step = 1
    while step and ruled_out < problem.longest_cycle:
        cycle = min(ruled_out + step, problem.longest_cycle)
        if packing(problem, cycle).rules_out(stations):
            ruled_out, step = cycle, step * 2
        else:
            step //= 4
    return ruled_out + 1


@lru_cache(64)
def worth_of_workers(problem: Problem, stations: int) -> Floats:
    """[worker]: what a tick of each one's time is worth, around 1. Quick workers' is worth more.

    These are Lagrange multipliers: each task goes to whoever does it most cheaply, and the price
    of those who then have too much to do rises. Any prices give a valid bound.
    """
    times = np.where(problem.times == UNABLE, np.inf, problem.times)
    worth = best = np.ones(len(times))
    highest = 0.0
    for step in range(_PRICING_ROUNDS if len(times) > 1 else 0):
        efforts, employed = times * worth[:, None], np.argsort(-worth)[:stations]
        cycle = efforts.min(axis=0).sum() / worth[employed].sum()
        if not 0 < cycle < np.inf:
            break
        if cycle > highest:
            highest, best = cycle, worth
        excess = (
            np.bincount(efforts.argmin(axis=0), efforts.min(axis=0), len(times)) / worth / cycle
        )
        excess[employed] -= 1
        worth = worth * np.exp(np.clip(excess, -1, 1) * 0.3 * 0.97**step)
    return np.asarray(best / best.mean())


def _rounded_sizes(times: Ints, cycle: int) -> Floats:
    """[function, task], for many functions."""
    edges = np.unique(np.minimum(times, cycle - times + 1))
    edges = edges[2 * edges <= cycle]
    thresholds = np.append(0, edges[:: len(edges) // _MOST_THRESHOLDS + 1])[:, None]
    # A task that leaves less than the threshold free is whole, and one below it is nothing.
    kept = np.where(times > cycle - thresholds, cycle, np.where(times < thresholds, 0, times))
    parts = np.arange(1, _MOST_PARTS + 1)[:, None, None]
    filled, rest = np.divmod(kept * (parts + 1), cycle)
    in_parts = np.where(rest == 0, kept / cycle, filled / parts)
    return np.concatenate([kept / cycle, *in_parts])


def _whole(sizes: Floats) -> Ints:
    return np.asarray(np.maximum(np.ceil(sizes.max(axis=0) - SLACK), 1), np.int64)


@lru_cache(2)
def _follows(problem: Problem) -> Floats:
    return problem.precedence.follows.astype(np.float64)
