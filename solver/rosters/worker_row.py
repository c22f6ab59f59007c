"""One worker's row, as the rules and the cautions read it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from solver.findings import Finding
from solver.rosters.plan import row_of
from solver.rosters.problem import OFF, Problem
from solver.rosters.wording import day_name


class WorkerRow:
    """One worker's shifts, with those of the history. Day 0 is the start date."""

    def __init__(self, problem: Problem, worker: int, shifts: Sequence[int]) -> None:
        self.problem, self.worker, self.rules = problem, worker, problem.rules[worker]
        self.known = range(-problem.lead, problem.days)
        days = zip(self.known, [*problem.past[worker].tolist(), *shifts], strict=True)
        self.worked = {day: shift for day, shift in days if shift != OFF}
        self.planned = [day for day in self.worked if day >= 0]

    def cell(self, day: int) -> tuple[int, int]:
        """Where the timetable has the day's shift."""
        return self.problem.lead + day, self.worked.get(day, OFF)

    def hours(self, days: Sequence[int]) -> float:
        table = self.problem.timetable.hours
        return math.fsum(table[self.cell(day)] for day in days if day in self.worked)

    def rest_between(self, earlier: int, later: int) -> float:
        """The real hours between two days' shifts, or NaN if either has no clock time."""
        table = self.problem.timetable
        return float(table.starts[self.cell(later)] - table.ends[self.cell(earlier)]) / 60

    def is_night(self, day: int) -> bool:
        return bool(self.problem.timetable.is_night[self.cell(day)])

    def ends_nights(self, earlier: int, later: int) -> bool:
        """Whether a run of nights ends between two shifts that follow each other."""
        return self.is_night(earlier) and not (later == earlier + 1 and self.is_night(later))

    def runs(self, belongs: Callable[[int], bool]) -> Iterator[range]:
        """The longest stretches of known days that all belong."""
        for is_one, run in groupby(self.known, belongs):
            days = list(run)
            if is_one:
                yield range(days[0], days[-1] + 1)

    def is_closed(self, run: range) -> bool:
        """Whether both ends of a run are known, and a day of the period ends it."""
        return run.start > self.known.start and 0 <= run.stop < self.known.stop

    def name(self, day: int) -> Finding:
        return day_name(self.problem.date_of(day))

    def breach(self, rule: str, template: str, days: Sequence[int], **values: object) -> Finding:
        """A finding that names the worker, and points at those of `days` that are in the period."""
        problem, worker = self.problem, self.worker
        inside = (day for day in days if 0 <= day < problem.days)
        rows = [row_of(problem, worker, day, self.worked.get(day, OFF)) for day in inside]
        return Finding(rule, template, {"worker": str(problem.workers[worker]), **values}, rows)
