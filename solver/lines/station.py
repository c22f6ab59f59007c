"""One station's figures, from its worker and its tasks."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ergonomics import ocra
from solver.lines.plan import NOBODY
from solver.lines.problem import UNABLE, Problem

_CACHED_STATIONS = 20_000  # a move changes two stations, so the rest can be looked up


class Station(NamedTuple):
    """A station with its load and its scores."""

    number: int  # from 0
    worker: int
    tasks: tuple[int, ...]
    ticks: int
    seconds: float
    exposure: ocra.Exposure
    ocra: float
    variant_seconds: tuple[float, ...] = ()  # by variant of the mix; `seconds` is their mean


def task_ticks(problem: Problem, worker: int, task: int) -> int:
    """The worker's own time. If they are missing or unable, the quickest worker's stands in."""
    ticks = int(problem.times[_timed_as(problem, worker, task), task])
    return 0 if ticks == UNABLE else ticks


def _timed_as(problem: Problem, worker: int, task: int) -> int:
    is_missing = problem.workers and worker == NOBODY
    if is_missing or problem.time_lists[worker][task] == UNABLE:
        return int(problem.times[:, task].argmin())
    return worker


def _summed(problem: Problem, table: np.ndarray, worker: int, tasks: tuple[int, ...]) -> np.ndarray:
    """[variant]: a station's sums from a table by worker, task and variant."""
    own = table[[_timed_as(problem, worker, task) for task in tasks], list(tasks)]
    return np.asarray(np.where(own == UNABLE, 0, own).sum(axis=0))


@lru_cache(_CACHED_STATIONS)
def limited_ticks(problem: Problem, worker: int, tasks: tuple[int, ...]) -> int:
    return int(_summed(problem, problem.limited_ticks, worker, tasks).max())


def ticks_needed(problem: Problem, worker: int, tasks: tuple[int, ...]) -> int:
    limited = limited_ticks(problem, worker, tasks) if problem.limited_ticks.size else 0
    return max(_ticks(problem, worker, tasks), limited)


@lru_cache(_CACHED_STATIONS)
def _ticks(problem: Problem, worker: int, tasks: tuple[int, ...]) -> int:
    return sum(task_ticks(problem, worker, task) for task in tasks)


@lru_cache(_CACHED_STATIONS)
def station_of(
    problem: Problem, number: int, worker: int, tasks: tuple[int, ...], cycle: float
) -> Station:
    ticks, scale = _ticks(problem, worker, tasks), problem.ticks_per_second
    work = ((problem.strain_of(worker, t), task_ticks(problem, worker, t) / scale) for t in tasks)
    exposure = ocra.exposure(work if problem.has_ocra else (), cycle)
    index = ocra.index(exposure, problem.settings.base_frequency)
    variants: tuple[float, ...] = ()
    if problem.variants:
        variants = tuple(_summed(problem, problem.variant_seconds, worker, tasks).round(6).tolist())
    return Station(number, worker, tasks, ticks, ticks / scale, exposure, index, variants)
