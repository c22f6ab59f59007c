"""What makes a set of lots meaningless. A finding's rule names the column, and its rows the lot."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solver.findings import Finding, gettext_noop, repeated_codes

if TYPE_CHECKING:
    from solver.lots.problem import Lot, Problem

MAX_LOTS = 10_000
MAX_TEAMS = 100
MAX_WEEKS = 5_000


def faults(problem: Problem) -> list[Finding]:
    found = [
        *_size(problem),
        *repeated_codes(problem.lots, problem.teams),
        *_calendar(problem),
        *_units(problem),
    ]
    return found or [*_progress(problem)] or [*_horizon(problem)]


def _about(lot: Lot, rule: str, template: str, **values: object) -> Finding:
    return Finding(rule, template, {"lot": lot.code, **values}, [{"lot": lot.code}])


def _size(problem: Problem) -> Iterator[Finding]:
    if not problem.teams:
        yield Finding("teams", gettext_noop("No team has a learning curve or a time for a lot."))
    if len(problem.lots) > MAX_LOTS or len(problem.teams) > MAX_TEAMS:
        template = gettext_noop("A plan has at most %(lots)s open lots and %(teams)s teams.")
        yield Finding("size", template, {"lots": MAX_LOTS, "teams": MAX_TEAMS})


def _calendar(problem: Problem) -> Iterator[Finding]:
    calendar = problem.calendar
    if not (calendar.working_days and 0 < calendar.day_minutes <= 24 * 60):
        template = gettext_noop("%(hours)g hours do not fit into %(days)s working days.")
        values = {"hours": calendar.hours_per_week, "days": len(calendar.working_days)}
        yield Finding("hours_per_week", template, values)


def _units(problem: Problem) -> Iterator[Finding]:
    for lot in problem.lots:
        if not lot.minutes and (lot.units is None or not lot.family):
            template = gettext_noop("Lot %(lot)s needs a family and units, or times of its own.")
            yield _about(lot, "family" if lot.units else "units", template)
        elif lot.units_done > (lot.units or 0):
            template = gettext_noop("Lot %(lot)s has more units done than units.")
            yield _about(lot, "units_done", template)


def _progress(problem: Problem) -> Iterator[Finding]:
    first: dict[str, Lot] = {}
    for number, lot in enumerate(problem.lots):
        team = problem.team_index.get(lot.started_by)
        if not lot.started_by:
            continue
        if team is None or math.isinf(problem.minutes[team, number]):
            template = gettext_noop("%(team)s has started lot %(lot)s, but has no time for it.")
            yield _about(lot, "team", template, team=lot.started_by)
        elif first.setdefault(lot.started_by, lot) is not lot:
            template = gettext_noop(
                "%(team)s has started both %(other)s and %(lot)s. A team makes one at a time."
            )
            yield _about(
                lot, "state", template, team=lot.started_by, other=first[lot.started_by].code
            )


def _horizon(problem: Problem) -> Iterator[Finding]:
    """So that every minute has a date."""
    slowest = np.where(np.isfinite(problem.minutes), problem.minutes, 0).max(axis=0).sum()
    furthest = max(slowest / len(problem.teams), np.abs(problem.plant_dues).max(initial=0))
    if furthest > MAX_WEEKS * 60 * problem.calendar.hours_per_week:
        template = gettext_noop(
            "The work or a due date lies over %(weeks)s weeks away. Check the units and hours."
        )
        yield Finding("size", template, {"weeks": MAX_WEEKS})
