"""A roster as rows for payroll."""

import numpy as np

from planning.rosters.schedule import real_times
from planning.sheets.sheet import Cell, Sheet
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem

_HEADER = (
    *("worker", "name", "date", "shift", "starts", "ends"),
    *("hours", "night_hours", "sunday_hours", "holiday_hours"),
    *("hourly_rate", "base_pay", "night_premium", "sunday_premium", "holiday_premium", "cost"),
)


def payroll_sheet(problem: Problem, plan: Roster) -> Sheet:
    """One row for each shift. Amounts keep four decimals, so that they add up to the cost."""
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
                *([f"{each:%Y-%m-%d %H:%M}" for each in times] if times else [None, None]),
                *(round(float(amount), 4) for amount in amounts),
            ]
        )
    return Sheet("payroll", [[*_HEADER], *rows])
