"""Zoning constraints: tasks that must share a station, that may not, or that need its equipment.

A *position* is a station's place along the line, counted from 0.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from solver.arrays import Bools, Ints
from solver.lines.precedence import Precedence
from solver.lines.terms import FixedStation, folded


def by_label(labels: Iterable[frozenset[str]]) -> list[list[int]]:
    """Given each task's labels, the tasks of each label that two or more have."""
    tasks = defaultdict(list)
    for task, own in enumerate(labels):
        for label in sorted(folded(own)):
            tasks[label].append(task)
    return [each for each in tasks.values() if len(each) > 1]


def groups_of(graph: Precedence, together: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """[task]: all the tasks that must be at its station, itself among them.

    Tasks that are together are each other's predecessors. So the groups are the strongly connected
    components, and take in whatever lies between two of their tasks.
    """
    reaches = graph.follows | np.eye(len(graph.before), dtype=bool) if together else None
    if reaches is None:
        return [(task,) for task in range(len(graph.before))]
    for tasks in together:
        reaches[reaches[:, tasks].any(axis=1)] |= reaches[list(tasks)].any(axis=0)
    return [tuple(np.flatnonzero(row).tolist()) for row in reaches & reaches.T]


def rivals_of(count: int, apart: Sequence[Sequence[int]]) -> list[list[int]]:
    """[task]: those that may not be at its station."""
    rivals = [set[int]() for _ in range(count)]
    for tasks in apart:
        for task in tasks:
            rivals[task].update(tasks)
    return [sorted(own - {task}) for task, own in enumerate(rivals)]


def equipped(stations: Sequence[FixedStation], needs: Sequence[frozenset[str]]) -> Bools:
    """[position, task]: whether the station has all that the task needs."""
    columns = {own: [not station.lacks(own) for station in stations] for own in set(needs)}
    return np.ascontiguousarray(np.array([columns[own] for own in needs], dtype=bool).T)


def next_allowed(allowed: Bools) -> Ints:
    """[position, task]: the first from there on that is allowed, or else the number of positions.

    It has one more row than there are positions, so that any of its values can be looked up in it.
    """
    count = len(allowed)
    own = np.where(allowed, np.arange(count)[:, None], count)
    padded = np.pad(own, ((0, 1), (0, 0)), constant_values=count)
    return np.asarray(np.minimum.accumulate(padded[::-1])[::-1])


def earliest_positions(graph: Precedence, allowed: Bools) -> Ints:
    """[task]: the first allowed position that is not before any predecessor's, whatever the times.

    It is the number of positions where there is none.
    """
    onwards, earliest = next_allowed(allowed), [0] * len(graph.before)
    for task in graph.order:
        after = max((earliest[first] for first in graph.before[task]), default=0)
        earliest[task] = onwards[after, task]
    return np.array(earliest, np.int64)


def windows(graph: Precedence, allowed: Bools) -> tuple[Ints, Ints]:
    """[task]: the earliest and the latest position. They cross if there is none."""
    from_the_end = earliest_positions(graph.reversed, allowed[::-1])
    return earliest_positions(graph, allowed), len(allowed) - 1 - from_the_end
