"""Quick ways to give a line another number of stations."""

import numpy as np

from solver.lines import zoning
from solver.lines.pins import Pins
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem

Load = tuple[int, list[int]]  # a worker, and their tasks in working order


def split_stations(problem: Problem, line: Line, stations: int, cycle: int) -> Line:
    """Split the longest stations until there are so many, or no split fits the cycle."""
    in_order = line.in_working_order(problem)
    loads = [(line.workers[station], in_order[station]) for station in line.used]
    lengths = [_ticks(problem, load) for load in loads]
    spare = line.left_out(problem) if problem.workers else [NOBODY]
    while len(loads) < stations and spare:
        at = int(np.argmax(lengths))
        if lengths[at] < 0:
            break
        if parts := _best_split(problem, loads[at], spare, cycle):
            loads[at : at + 1] = parts
            lengths[at : at + 1] = [_ticks(problem, part) for part in parts]
            spare = [worker for worker in spare if worker == NOBODY or worker not in dict(parts)]
        else:
            lengths[at] = -1  # with fewer spare workers, it cannot be split later either
    return (_seated(problem, loads) or line) if problem.fixed_stations else Line.of(problem, loads)


def _seated(problem: Problem, loads: list[Load]) -> Line | None:
    """Each load at the next fixed station that has its equipment. None if they run out."""
    free, seated = iter(range(len(problem.fixed_stations))), {}
    for load in loads:
        if (
            position := next((p for p in free if problem.equipped[p, load[1]].all()), None)
        ) is None:
            return None
        seated[position] = load
    return Line.at(problem, seated)


def cut_evenly(problem: Problem, line: Line, stations: int) -> Line:
    """The same order of work in so many even stations. Only precedence is sure to hold."""
    placed = [task for load in line.in_working_order(problem) for task in load]
    order = problem.precedence.order if line.unplaced else placed
    done, steps = np.cumsum(problem.quickest[order]), np.arange(stations - 1)
    cuts = np.searchsorted(done, (steps + 1) * done[-1] / stations)
    # The cuts must rise strictly, so that no station is empty.
    cuts = np.maximum.accumulate((cuts - steps).clip(1, len(order) - stations + 1)) + steps
    workers = [
        *(line.workers[station] for station in line.used),
        *(line.left_out(problem) or [NOBODY] * stations),
    ]
    return Line.of(problem, zip(workers, np.split(np.array(order), cuts), strict=False))


def cut_for_equipment(
    problem: Problem, pins: Pins, line: Line, stations: int, random: np.random.Generator
) -> Line | None:
    """Like `cut_evenly` for fixed stations, with each task as near its place as equipment allows.

    It closes or opens stations at random. None if that leaves a task, or a station, with nothing.
    """
    allowed, graph = pins.may_take(problem), problem.precedence
    chosen = np.ones(len(allowed), dtype=bool)
    is_used = np.isin(np.arange(len(allowed)), line.used)
    for position in np.argsort(is_used + random.random(len(allowed))):
        if chosen.sum() > stations and position not in pins.workers.values():
            chosen[position] = False
            chosen[position] = np.greater(*zoning.windows(graph, allowed[chosen])).any()
    positions, allowed = np.flatnonzero(chosen), allowed[chosen]
    even, (earliest, latest) = cut_evenly(problem, line, stations), zoning.windows(graph, allowed)
    if len(positions) > stations or (earliest > latest).any():
        return None
    onwards, at = zoning.next_allowed(allowed), [0] * len(problem.tasks)
    for task in graph.order:
        wished = max([even.stations[task], *(at[first] for first in graph.before[task])])
        at[task] = onwards[min(wished, latest[task]), task]
    loads = (np.flatnonzero(np.equal(at, n)).tolist() for n in range(stations))
    cut = Line.at(
        problem, dict(zip(positions, zip(even.workers, loads, strict=False), strict=True))
    )
    return cut if len(cut.used) == stations else None


def _best_split(problem: Problem, load: Load, spare: list[int], cycle: int) -> list[Load]:
    """The most even way to share a load with a spare worker. Empty if none fits the cycle."""
    worker, tasks = load
    if len(tasks) < 2:
        return []
    done = problem.times[np.ix_([worker, *spare], tasks)].cumsum(axis=1)
    before, after = done[:, :-1], done[:, -1:] - done[:, :-1]  # [worker, cut]
    longer = np.stack([np.maximum(before[0], after[1:]), np.maximum(before[1:], after[0])])
    if longer.min() > cycle:
        return []
    is_first, newcomer, cut = np.unravel_index(longer.argmin(), longer.shape)
    first, second = (spare[newcomer], worker) if is_first else (worker, spare[newcomer])
    return [(first, tasks[: cut + 1]), (second, tasks[cut + 1 :])]


def _ticks(problem: Problem, load: Load) -> int:
    return int(problem.times[load[0], load[1]].sum())
