"""Quick ways to give a line another number of stations."""

from collections.abc import Iterator

import numpy as np

from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem

Load = tuple[int, list[int]]  # a worker, and their tasks in working order


def spread(problem: Problem, line: Line, stations: int, cycle: int) -> Line:
    """Split the longest stations until there are so many, or no split fits the cycle."""
    loads = list(zip(line.workers, line.in_working_order(problem), strict=True))
    lengths, spare = [_ticks(problem, load) for load in loads], line.left_out(problem)
    while len(loads) < stations:
        for at in np.argsort(lengths)[::-1].tolist():
            splits = _splits(problem, loads[at], spare if problem.workers else [NOBODY])
            longer, parts = min(splits, default=(cycle + 1, []))
            if longer <= cycle:
                loads[at : at + 1] = parts
                lengths[at : at + 1] = [_ticks(problem, part) for part in parts]
                spare = [worker for worker in spare if worker not in dict(parts)]
                break
        else:
            break
    return Line.of(problem, loads)


def recut(problem: Problem, line: Line, stations: int) -> Line:
    """The same order of work in so many even stations. Only precedence is sure to hold."""
    placed = [task for load in line.in_working_order(problem) for task in load]
    order = problem.precedence.order if line.unplaced else placed
    done = np.cumsum(problem.quickest[order])
    cuts = np.searchsorted(done, np.arange(1, stations) * done[-1] / stations) - np.arange(
        stations - 1
    )
    cuts = np.maximum.accumulate(cuts.clip(1, len(order) - stations + 1)) + np.arange(stations - 1)
    workers = [*line.workers, *(line.left_out(problem) or [NOBODY] * stations)]
    return Line.of(problem, zip(workers, np.split(np.array(order), cuts), strict=False))


def _splits(problem: Problem, load: Load, spare: list[int]) -> Iterator[tuple[int, list[Load]]]:
    """Each way of sharing a station with a spare worker, with the longer of its two times."""
    worker, tasks = load
    for cut in range(1, len(tasks)):
        for newcomer in spare:
            for first, second in ((worker, newcomer), (newcomer, worker)):
                parts = [(first, tasks[:cut]), (second, tasks[cut:])]
                yield max(_ticks(problem, part) for part in parts), parts


def _ticks(problem: Problem, load: Load) -> int:
    return int(problem.times[load[0], load[1]].sum())
