"""Merge the tasks that must share a station into one, so that no search need know that rule.

A merged problem scores each of its lines exactly as the original scores the same line.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from ergonomics.ocra import Strain
from solver.arrays import Floats, Ints
from solver.lines.plan import Line
from solver.lines.problem import UNABLE, Problem
from solver.lines.terms import Task, Worker


@dataclass(frozen=True, eq=False)
class MergedProblem(Problem):
    """Its figures are sums of the original's, so that no rounding comes between the two."""

    original: Problem = field(kw_only=True)
    groups_merged: Sequence[tuple[int, ...]] = field(kw_only=True)

    def __post_init__(self) -> None:
        """The original has been checked."""

    @cached_property
    def parts(self) -> Sequence[tuple[int, ...]]:
        return self.groups_merged

    @cached_property
    def ticks_per_second(self) -> int:
        return self.original.ticks_per_second

    @cached_property
    def times(self) -> Ints:
        return np.asarray(np.minimum(self._summed(self.original.times), UNABLE))

    @cached_property
    def limited_ticks(self) -> Ints:
        return np.asarray(np.minimum(self._summed(self.original.limited_ticks), UNABLE))

    @cached_property
    def variant_seconds(self) -> Floats:
        return self._summed(self.original.variant_seconds)

    @cached_property
    def seconds(self) -> list[list[float | None]]:
        scale = self.ticks_per_second
        return [[None if t == UNABLE else t / scale for t in row] for row in self.time_lists]

    @cached_property
    def strains(self) -> list[Strain]:
        return [self._strain(int(self.times[:, t].argmin()), t) for t in range(len(self.tasks))]

    @cached_property
    def own_strains(self) -> dict[tuple[int, int], Strain]:
        several = [task for task, parts in enumerate(self.parts) if len(parts) > 1]
        workers = range(len(self.workers)) if self.has_ocra else ()
        return {(w, task): self._strain(w, task) for w in workers for task in several}

    def _summed(self, by_task: np.ndarray) -> np.ndarray:
        return np.stack([by_task[:, list(parts)].sum(axis=1) for parts in self.parts], axis=1)

    def _strain(self, worker: int, task: int) -> Strain:
        original = self.original
        work = [(original.strains[t], original.seconds[worker][t] or 0) for t in self.parts[task]]
        return _combined(work) if len(work) > 1 else work[0][0]


@lru_cache(4)
def merged(problem: Problem) -> Problem:
    """The problem itself, unless some of its tasks must be together."""
    if not problem.together:
        return problem
    groups, tasks = list(dict.fromkeys(problem.groups)), problem.tasks
    code_of = {tasks[task].code: tasks[group[0]].code for group in groups for task in group}

    def as_one(parts: list[Task]) -> Task:
        before = {code_of[code] for part in parts for code in part.predecessors}
        return Task(
            parts[0].code,
            parts[0].name,
            predecessors=sorted(before - {parts[0].code}),
            needs=frozenset().union(*(part.needs for part in parts)),
            apart=frozenset().union(*(part.apart for part in parts)),
        )

    return MergedProblem(
        problem.settings,
        [as_one([tasks[task] for task in group]) for group in groups],
        [Worker(worker.code, worker.name) for worker in problem.workers],
        problem.name,
        problem.variants,
        problem.fixed_stations,
        original=problem,
        groups_merged=groups,
    )


def merged_line(problem: Problem, line: Line) -> Line:
    """A line of the original as one of `problem`, each group where its first task is. No pins."""
    stations = tuple(line.stations[parts[0]] for parts in problem.parts)
    return replace(line, stations=stations, pinned_tasks=frozenset())


def original_line(problem: Problem, line: Line) -> Line:
    """The reverse of `merged_line`."""
    stations = tuple(line.stations[task] for task in problem.merged_into)
    return replace(line, stations=stations, pinned_tasks=frozenset())


def _combined(work: Sequence[tuple[Strain, float]]) -> Strain:
    """Actions add up. The rest are shares of a task's time, and so are weighted by it."""
    total = sum(seconds for _strain, seconds in work) or 1

    def mean(name: str) -> float:
        return float(sum(getattr(strain, name) * seconds for strain, seconds in work) / total)

    def means(name: str) -> dict[str, float]:
        sums = Counter[str]()
        for strain, seconds in work:
            sums.update({n: share * seconds / total for n, share in getattr(strain, name).items()})
        return dict(sums)

    return Strain(
        sum(strain.actions for strain, _seconds in work),
        sum(strain.actions_per_min for strain, _seconds in work),
        mean("force"),
        mean("additional"),
        means("severe_postures"),
        means("mild_postures"),
        means("same_actions"),
        mean("peak_share"),
    )
