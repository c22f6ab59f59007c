"""A roster as rows for payroll."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np
from django.utils.translation import gettext_lazy as _

from planning.rosters.schedule import real_times
from planning.sheets.glossary import local
from planning.sheets.sheet import Cell, Sheet
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring.fairness import Totals

_HEADER = {
    "worker": _("Worker"),
    "name": _("Name"),
    "date": _("Date"),
    "shift": _("Shift"),
    "starts": _("Starts"),
    "ends": _("Ends"),
    "hours": _("Hours"),
    "night_hours": _("Night hours"),
    "sunday_hours": _("Sunday hours"),
    "holiday_hours": _("Holiday hours"),
    "hourly_rate": _("Hourly rate"),
    "base_pay": _("Base pay"),
    "night_premium": _("Night premium"),
    "sunday_premium": _("Sunday premium"),
    "holiday_premium": _("Holiday premium"),
    "cost": _("Cost"),
}
_CONTRACT_HEADER = {
    "short_hours": _("Short hours"),
    "overtime_hours": _("Overtime"),
    "overtime_premium": _("Overtime premium"),
}


def payroll_sheet(problem: Problem, plan: Roster) -> Sheet:
    """One row for each shift. Amounts keep four decimals, so that they add up to the cost.

    With contracts there are more columns, and a row for each worker's overtime or short hours.
    """
    table, rows = problem.timetable, list[list[Cell]]()
    counted = table.hours, table.night_hours, table.sunday_hours, table.holiday_hours
    paid = table.hours, table.night_premium, table.sunday_premium, table.holiday_premium
    for worker, day in np.argwhere(plan.shifts != OFF).tolist():
        person, shift = problem.workers[worker], plan.shifts[worker, day]
        times, at = real_times(problem, day, shift), (problem.lead + day, shift)
        pay = [person.hourly_rate * hours[at] for hours in paid]
        amounts = (*(hours[at] for hours in counted), person.hourly_rate, *pay, sum(pay))
        rows.append(
            [
                *(person.code, person.name or None, problem.dates[day], problem.shifts[shift].code),
                *([each.replace(tzinfo=None) for each in times] if times else [None, None]),
                *(round(float(amount), 4) for amount in amounts),
            ]
        )
    header = _HEADER
    if problem.contracts.is_held.any():
        header = _HEADER | _CONTRACT_HEADER
        rows += ([row.get(name) for name in header] for row in _contract_rows(problem, plan))
    return Sheet(local("payroll", _("Payroll")), [[*starmap(local, header.items())], *rows])


def _contract_rows(problem: Problem, plan: Roster) -> Iterator[dict[str, Cell]]:
    contracts, worked = problem.contracts, Totals.of(problem, plan.shifts).hours
    amounts = {
        "hourly_rate": problem.rates,
        "base_pay": contracts.short_pay(worked),
        "cost": contracts.pay(worked),
        "short_hours": contracts.short(worked),
        "overtime_hours": contracts.overtime(worked),
        "overtime_premium": contracts.overtime_pay(worked),
    }
    for worker in np.flatnonzero(
        amounts["short_hours"] + amounts["overtime_hours"] > 1e-6
    ).tolist():
        person = problem.workers[worker]
        own: dict[str, Cell] = {name: round(float(a[worker]), 4) for name, a in amounts.items()}
        yield own | {"worker": person.code, "name": person.name or None, "date": problem.dates[-1]}
