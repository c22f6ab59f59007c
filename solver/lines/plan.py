"""A line: the station of each task, and the worker of each station."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.findings import Finding, Row
from solver.lines.problem import Problem

UNPLACED = -1
NOBODY = -1  # also stands for workers who are alike: as an index, it picks their one row of times


@dataclass(frozen=True)
class Line:
    """Stations count from 0, and an empty one is not scored.

    Where the stations are fixed, the line has them all. Any other line has an empty station only
    as it was imported.
    """

    stations: tuple[int, ...]  # by task
    workers: tuple[int, ...]  # by station
    pinned_tasks: frozenset[int] = frozenset()
    pinned_workers: frozenset[int] = frozenset()
    clashes: tuple[Finding, ...] = ()  # rows of an imported plan that contradict earlier ones
    is_fixed: bool = False

    @classmethod
    def of(cls, problem: Problem, loads: Iterable[tuple[int, Iterable[int]]]) -> "Line":
        """The line whose stations have these workers and tasks, in this order."""
        return cls.at(problem, dict(enumerate(loads)))

    @classmethod
    def at(cls, problem: Problem, loads: Mapping[int, tuple[int, Iterable[int]]]) -> "Line":
        """The line with these workers and tasks, by station."""
        count = len(problem.fixed_stations) or max(loads, default=-1) + 1
        stations, workers = [UNPLACED] * len(problem.tasks), [NOBODY] * count
        for station, (worker, tasks) in loads.items():
            workers[station] = int(worker) if problem.workers else NOBODY
            for task in tasks:
                stations[task] = int(station)
        return cls(tuple(stations), tuple(workers), is_fixed=bool(problem.fixed_stations))

    @cached_property
    def loads(self) -> list[tuple[int, ...]]:
        """The tasks of each station."""
        loads: list[list[int]] = [[] for _ in self.workers]
        for task, station in enumerate(self.stations):
            if station != UNPLACED:
                loads[station].append(task)
        return [tuple(tasks) for tasks in loads]

    @cached_property
    def used(self) -> list[int]:
        """The stations that have a task."""
        return [station for station, tasks in enumerate(self.loads) if tasks]

    @property
    def unplaced(self) -> list[int]:
        return [task for task, station in enumerate(self.stations) if station == UNPLACED]

    def left_out(self, problem: Problem) -> list[int]:
        """The workers who have no task."""
        working = {worker for worker, tasks in zip(self.workers, self.loads, strict=True) if tasks}
        return [worker for worker in range(len(problem.workers)) if worker not in working]

    def with_tasks_at(self, moves: dict[int, int]) -> "Line":
        stations = list(self.stations)
        for task, station in moves.items():
            stations[task] = station
        return replace(self, stations=tuple(stations))

    def with_new_station(self, place: int, worker: int) -> "Line":
        """The line with an empty station at `place`. Those from there on move down by one."""
        return replace(
            self,
            stations=tuple(station + (station >= place) for station in self.stations),
            workers=(*self.workers[:place], worker, *self.workers[place:]),
        )

    def closed_up(self) -> "Line":
        """The line without its empty stations. Fixed ones stay, and only lose their workers."""
        if len(used := self.used) == len(self.workers):
            return self
        if self.is_fixed:
            workers = tuple(w if self.loads[at] else NOBODY for at, w in enumerate(self.workers))
            pinned = self.pinned_workers.intersection(workers)
            return replace(self, workers=workers, pinned_workers=pinned)
        renumbered = {station: number for number, station in enumerate(used)}
        workers = tuple(self.workers[station] for station in used)
        return replace(
            self,
            stations=tuple(renumbered.get(station, UNPLACED) for station in self.stations),
            workers=workers,
            pinned_workers=self.pinned_workers.intersection(workers),
        )

    def in_working_order(self, problem: Problem) -> list[list[int]]:
        """The tasks of each station, each after its predecessors."""
        loads: list[list[int]] = [[] for _ in self.workers]
        for task in problem.precedence.order:
            if self.stations[task] != UNPLACED:
                loads[self.stations[task]].append(task)
        return loads

    def rows(self, problem: Problem, tasks: Sequence[int] | None = None) -> list[Row]:
        """The rows of the plan table: of every task on the line, or of the given ones."""
        if tasks is None:
            tasks = [task for load in self.in_working_order(problem) for task in load]
        return [self._row(problem, task) for task in tasks]

    def _row(self, problem: Problem, task: int) -> Row:
        station = self.stations[task]
        worker = NOBODY if station == UNPLACED else self.workers[station]
        row = {
            "station": None if station == UNPLACED else problem.station_number(station),
            "worker": "" if worker == NOBODY else problem.workers[worker].code,
            "task": problem.tasks[task].code,
            "pinned": task in self.pinned_tasks,
        }
        # A pinned row pins its worker too, so only the exceptions are spelt out.
        is_pinned = worker in self.pinned_workers
        if worker != NOBODY and is_pinned == self.pinned_tasks.isdisjoint(self.loads[station]):
            row["worker_pinned"] = is_pinned
        return row
