"""The roster on paper: for the wall, or as a calendar for each person. It says who works when."""

from dataclasses import dataclass
from datetime import date

from django.http import HttpResponse
from django.shortcuts import render

from planning.accounts.access import Request
from planning.rosters.pages.viewing import Opened, months, shift_name, weeks
from solver.rosters.problem import OFF, Worker


@dataclass(frozen=True)
class WallPage:
    dates: list[date]
    crew: list[tuple[Worker, list[tuple[date, str]]]]


def printout(request: Request, opened: Opened) -> HttpResponse:
    """`by` is `month`, `week` or `person`. A `worker` implies the last."""
    problem, code = opened.problem, request.GET.get("worker")
    by = "person" if code else request.GET.get("by", "month")
    context = {"record": opened.record, "by": by, "workers": problem.workers, "chosen": code}
    if by == "person":
        chosen = (n for n, each in enumerate(problem.workers) if code in (None, "", each.code))
        calendars = [(problem.workers[worker], _calendar(opened, worker)) for worker in chosen]
        return render(request, "rosters/print.html", context | {"calendars": calendars})
    names = [
        shift_name(problem, n) if by == "week" else s.code for n, s in enumerate(problem.shifts)
    ]
    names, rows = [*names, ""], opened.plan.shifts.tolist()
    pages = [
        WallPage(
            [problem.dates[day] for day in each.days],
            [
                (person, [(problem.dates[day], names[row[day]]) for day in each.days])
                for person, row in zip(problem.workers, rows, strict=True)
            ],
        )
        for each in (weeks if by == "week" else months)(problem)
    ]
    key = [] if problem.has_free_starts or by == "week" else problem.shifts
    length = problem.has_free_starts and by != "week" and problem.shifts[0].minutes / 60
    return render(
        request, "rosters/print.html", context | {"pages": pages, "key": key, "length": length}
    )


def _calendar(opened: Opened, worker: int) -> list[list[tuple[date, str | None]]]:
    """By week and day, the shift: empty for a day off, and None outside the period."""
    problem, row = opened.problem, opened.plan.shifts[worker]
    shifts = {
        day: "" if shift == OFF else shift_name(problem, shift) for day, shift in enumerate(row)
    }
    return [[(problem.date_of(day), shifts.get(day)) for day in week] for week in problem.weeks]
