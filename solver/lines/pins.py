"""Tasks and workers that must stay at their stations."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Bools, Ints
from solver.findings import Finding, gettext_noop
from solver.lines import zoning
from solver.lines.evaluate import evaluate
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem

_OF_ONE_LOAD = ("unable", "needs", "apart", "cycle_time", "variant_overrun_pct")


@dataclass(frozen=True)
class Pins:
    """The station of each pinned task, and of each pinned worker."""

    tasks: Mapping[int, int] = field(default_factory=dict)
    workers: Mapping[int, int] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.tasks or self.workers)

    @property
    def stations_needed(self) -> int:
        """The fewest stations that reach the last pin."""
        return max((*self.tasks.values(), *self.workers.values()), default=0) + 1

    def kept_by(self, line: Line) -> bool:
        return all(line.stations[task] == at for task, at in self.tasks.items()) and all(
            line.workers[at : at + 1] == (worker,) for worker, at in self.workers.items()
        )

    def marked_on(self, line: Line) -> Line:
        return replace(
            line, pinned_tasks=frozenset(self.tasks), pinned_workers=frozenset(self.workers)
        )

    def on(self, problem: Problem) -> "Pins":
        """The same pins for the problem's own tasks, if it has merged some."""
        return Pins({problem.merged_into[t]: at for t, at in self.tasks.items()}, self.workers)

    def may_take(self, problem: Problem) -> Bools:
        """[fixed station, task]: whether its equipment and the pins let it have the task."""
        allowed = problem.equipped.copy()
        for task, at in self.tasks.items():
            allowed[:at, task] = allowed[at + 1 :, task] = False
        return allowed

    def windows(self, problem: Problem, stations: int) -> tuple[Ints, Ints]:
        """[task]: the earliest and the latest station that the pins and any equipment leave it."""
        if problem.fixed_stations:
            return zoning.windows(problem.precedence, self.may_take(problem))
        follows, count = problem.precedence.follows, len(problem.tasks)
        earliest, latest = np.zeros(count, np.int64), np.full(count, stations - 1)
        for task, at in self.tasks.items():
            itself = np.arange(count) == task
            np.maximum(earliest, at, out=earliest, where=follows[task] | itself)
            np.minimum(latest, at, out=latest, where=follows[:, task] | itself)
        return earliest, latest

    def may_staff(self, problem: Problem, stations: int) -> Bools:
        """[station, worker]: whether the pins let the worker take the station."""
        allowed = np.ones((len(problem.fixed_stations) or stations, len(problem.times)), bool)
        for worker, station in self.workers.items():
            allowed[station], allowed[:, worker] = False, False
            allowed[station, worker] = True
        return allowed


def most_tasks_done(earliest: Ints | list[int], fewest_stations: int, most_stations: int) -> Ints:
    """[station]: the most tasks that may be done by its end, given each task's earliest station.

    Any more would leave one of the first `fewest_stations` without a task that it may take.
    """
    stations = np.arange(most_stations)
    spare = np.searchsorted(np.sort(earliest), stations, side="right") - stations
    spare[fewest_stations:] = len(earliest)
    return np.asarray(np.minimum.accumulate(spare[::-1])[::-1] + stations)


def consistent_pins(problem: Problem, start: Line | None) -> tuple[Pins, list[Finding]]:
    """The pins of `start` that do not plainly break a rule, and the reason for each that does."""
    if start is None:
        return Pins(), []
    tasks: dict[int, int] = {}
    workers = {w: at for at, w in enumerate(start.workers) if w in start.pinned_workers}
    reasons = [
        _beyond_the_last_station(problem, str(problem.workers[w]), at) for w, at in workers.items()
    ]
    workers = {worker: at for worker, at in workers.items() if at < _positions(problem)}
    for task in sorted(t for t in start.pinned_tasks if start.stations[t] != UNPLACED):
        at = start.stations[task]
        reason = _beyond_the_last_station(problem, str(problem.tasks[task]), at)
        if reason := reason or _conflict(problem, Pins(tasks, workers), task, at):
            reasons.append(reason)
        else:
            tasks[task] = at
    template = gettext_noop("A pin could not be kept. %(reason)s")
    conflicts = [Finding("pin", template, {"reason": each}, each.rows) for each in reasons if each]
    return Pins(tasks, workers), conflicts


def _beyond_the_last_station(problem: Problem, pinned: str, station: int) -> Finding | None:
    template = gettext_noop("%(pinned)s is pinned to station %(station)s of at most %(most)s.")
    values = {"pinned": pinned, "station": station + 1, "most": _positions(problem)}
    return Finding("stations", template, values) if station >= _positions(problem) else None


def _positions(problem: Problem) -> int:
    return len(problem.fixed_stations) or problem.most_stations


def _conflict(problem: Problem, kept: Pins, task: int, station: int) -> Finding | None:
    """Why a task cannot be pinned to a station beside the pins that are `kept`, if it cannot."""
    follows = problem.precedence.follows
    for other, at in kept.tasks.items():
        if (at > station and follows[other, task]) or (at < station and follows[task, other]):
            template = gettext_noop("Tasks %(one)s and %(other)s are pinned in the wrong order.")
            names = {"one": str(problem.tasks[other]), "other": str(problem.tasks[task])}
            return Finding("precedence", template, names)
        if at != station and other in problem.groups[task]:
            template = gettext_noop(
                "Tasks %(one)s and %(other)s must be together, and are pinned to two stations."
            )
            names = {"one": str(problem.tasks[other]), "other": str(problem.tasks[task])}
            return Finding("together", template, names)
    worker = next((worker for worker, at in kept.workers.items() if at == station), NOBODY)
    pinned_here = (other for other, at in kept.tasks.items() if at == station)
    together = sorted({each for one in (task, *pinned_here) for each in problem.groups[one]})
    ticks = (problem.quickest if worker == NOBODY else problem.times[worker])[together].sum()
    if ticks <= problem.longest_cycle and not problem.has_side_rules:  # which is the usual case
        return None
    alone = Line.of(problem, [*[(NOBODY, ())] * station, (worker, together)])
    broken = evaluate(problem, alone).violations
    return next((each for each in broken if each.rule in _OF_ONE_LOAD), None)
