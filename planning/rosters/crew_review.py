"""What the crews' patterns come to: their hours, their cover and the rules that they break."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from planning.rosters import from_tables
from planning.sheets.table import Tables
from solver.findings import Finding
from solver.rosters import rules
from solver.rosters.cover import Cover
from solver.rosters.crews import Crew
from solver.rosters.formulation.relaxation import problem_without
from solver.rosters.problem import OFF, Problem, Worker

# These limit a roster's period, and say nothing about a year.
_OF_A_PERIOD = "min_shifts", "max_shifts", "min_hours", "max_hours", "max_by_shift", "max_weekends"
_NO_DEMAND = {"from": "00:00", "to": "00:00", "workers": 0}


@dataclass(frozen=True)
class CrewFigures:
    crew: Crew
    members: int
    weekly_hours: float  # as paid, over the cycle
    most_in_seven_days: float
    breaches: list[Finding]  # the first of each rule


class CrewReview:
    """Raises `BadInputError` if the tables cannot be planned, though they may lack people."""

    def __init__(self, tables: Tables, first_day: date) -> None:
        crews = [row["crew"] for row in tables["crews"] if row.get("pattern")]
        members = [row for row in tables["workers"] if row["active"] and row["crew"] in crews]
        # Each crew gets one more member, who has the plant's rules and bears the crew's name.
        stand_ins = [{"worker": f"{crew}\n", "crew": crew} for crew in crews]
        self._members, self.has_demand = len(members), bool(tables["demand"])
        on_pattern = tables | {"workers": members + stand_ins}
        on_pattern |= {"requests": [], "absences": [], "history": []}
        days = (first_day.replace(year=first_day.year + 1) - first_day).days
        year = tables["settings"][0] | {"start_date": str(first_day), "days": days}
        self.period = _problem(on_pattern, tables["settings"][0])
        self.year = problem_without(_problem(on_pattern, year), _OF_A_PERIOD)

    @cached_property
    def crews(self) -> list[CrewFigures]:
        return list(map(self._figures, range(len(self.year.crews))))

    @cached_property
    def people_on_shifts(self) -> list[tuple[int, int]]:
        """For each shift, the fewest and the most members who are on it on any day."""
        rows = self.year.pattern[: self._members]
        counts = ((rows == shift).sum(axis=0) for shift in range(len(self.year.shifts)))
        return [(int(each.min()), int(each.max())) for each in counts]

    @cached_property
    def cover(self) -> Cover:
        """Of the roster's period, when all members keep to their patterns and nobody is away."""
        rows = self.period.pattern.copy()
        rows[self._members :] = OFF
        return Cover(self.period, rows)

    def _figures(self, number: int) -> CrewFigures:
        year, crew = self.year, self.year.crews[number]
        paid = {s.code: (s.minutes - s.break_minutes) / 60 for s in year.shifts}
        hours = np.array([paid.get(code or "", 0) for code in crew.pattern])
        weeks = np.convolve(np.resize(hours, len(hours) + 6), np.ones(7), "valid")
        members = int((year.crew_of[: self._members] == number).sum())
        firsts = {each.rule: each for each in reversed(list(self._breaches(number)))}
        return CrewFigures(crew, members, 7 * hours.mean(), weeks.max(), [*firsts.values()][::-1])

    def _breaches(self, crew: int) -> Iterator[Finding]:
        """The crew's own come first. Of members who have the same terms, only one is checked."""
        for problem in (self.period, self.year):
            own = np.flatnonzero(problem.crew_of == crew).tolist()
            by_terms = {_terms_of(problem.workers[worker]): worker for worker in own}
            for worker in sorted(by_terms.values(), reverse=True):
                found = rules.breaches(problem, worker, problem.pattern[worker].tolist())
                name = {"worker": problem.crews[crew].code} if worker >= self._members else {}
                yield from (replace(each, values={**each.values, **name}) for each in found)


def _terms_of(worker: Worker) -> object:
    return worker.rules, worker.earliest_start, worker.latest_start


def _problem(tables: Tables, settings: dict[str, object]) -> Problem:
    narrowed = from_tables.narrowed(tables | {"settings": [settings]})
    is_timed = all(row.get("start") for row in tables["shifts"])
    nothing = _NO_DEMAND if is_timed else {"shift": tables["shifts"][0]["shift"], "workers": 0}
    return from_tables.problem_from(narrowed | {"demand": narrowed["demand"] or [nothing]})
