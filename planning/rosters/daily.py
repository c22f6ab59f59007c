"""A published roster from day to day."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.compiled_queries import Rows
from planning.plans.daily import SOURCE, Alert, Daily, Duty, Move, Topic, Wanted, address_in
from planning.plant.models import Absence
from planning.rosters import content, from_tables
from planning.rosters.models import RosteredShift
from planning.rosters.opened import Opened, scores, shift_name
from planning.sheets.remarks import in_words
from planning.wording import day_name
from solver.findings import listed
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem


class RosterDaily(Daily[Problem, Roster]):
    def duties(self, wanted: Wanted) -> Iterator[Duty]:
        title = _("%(shift)s shift")
        fields = *SOURCE, "worker", "worker_name", "shift", "date", "starts_at", "ends_at"
        rows = Rows(RosteredShift, fields, wanted.lookups())
        for area, plan, version, worker, name, shift, day, start, end in rows:
            whose = "roster", area, plan, version, worker, name
            yield Duty(*whose, title % {"shift": shift}, "", "", shift, day, start, end)

    def alerts(self, opened: Opened, days: list[date]) -> Iterator[Alert]:
        problem, scored = opened.problem, scores(opened)
        numbers = set(map(problem.day_of, days))
        for day, gaps in groupby(scored.cover.gaps, lambda gap: gap.day):
            if day in numbers:
                times = listed((scored.cover.name(gap.periods) for gap in gaps), most=3)
                words = {"day": day_name(problem.dates[day]), "times": times}
                text = _("%(day)s: people are missing at %(times)s.") % words
                yield Alert(Topic.OPEN, text, _cell(opened, "open", day))
        for worker in range(len(problem.workers)):
            for breach in (*scored.breaches_of(worker), *scored.cautions_of(worker)):
                # A rule about the whole period names no day.
                concerned = {row["day"] - 1 for row in breach.rows} or numbers
                if coming := concerned & numbers:
                    yield Alert(Topic.LIMIT, in_words(breach), _cell(opened, worker, min(coming)))

    def relies_on(self, opened: Opened, absence: Absence) -> bool:
        problem, leave = opened.problem, from_tables.absence_from(absence.as_row())
        worker = problem.worker_index.get(leave.worker)
        days = [
            problem.day_of(day) for day in opened.days_in_force if leave.first <= day <= leave.last
        ]
        if worker is None:
            return False
        works_during_it = bool((opened.plan.shifts[worker, days] != OFF).any())
        eve, has_a_whole_day = leave.first - timedelta(1), leave.first <= leave.last
        return works_during_it or (has_a_whole_day and _has_a_night_to_come(opened, worker, eve))

    def moves(self, old: Opened, new: Opened) -> list[Move]:
        problem = new.problem
        before, after = content.unpack(problem, old.record.content).shifts, new.plan.shifts
        return [
            Move(
                problem.workers[worker].code,
                problem.workers[worker].name,
                day_name(problem.dates[day]),
                shift_name(problem, before[worker, day]),
                _("Absent")
                if problem.on_leave[worker, day]
                else shift_name(problem, after[worker, day]),
            )
            for day, worker in np.argwhere((before != after).T).tolist()
        ]


def _has_a_night_to_come(opened: Opened, worker: int, when: date) -> bool:
    """Whether their shift on that day passes midnight, and can still be handed on."""
    if when not in opened.days_in_force:
        return False
    problem, day = opened.problem, opened.problem.day_of(when)
    shift = int(opened.plan.shifts[worker, day])
    if shift == OFF or not problem.shifts[shift].passes_midnight:
        return False
    starts = datetime.combine(when, time()) + timedelta(minutes=problem.shifts[shift].start or 0)
    return starts > timezone.localtime().replace(tzinfo=None)


def _cell(opened: Opened, row: int | str, day: int) -> str:
    week = next(n for n, days in enumerate(opened.problem.weeks, 1) if day in days)
    return address_in(opened.record, "roster", f"{row}.{day}", week)
