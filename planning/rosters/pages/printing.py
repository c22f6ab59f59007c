"""The roster on paper: for the wall, or as a calendar for each person. It says who works when."""

from dataclasses import dataclass
from datetime import date

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.formats import date_format

from planning.accounts.access import Request
from planning.namesakes import shown_names
from planning.plans import paper
from planning.rosters.opened import Opened, shift_name
from planning.rosters.pages.viewing import by_crew, months, weeks
from solver.rosters.problem import OFF


@dataclass(frozen=True)
class Grid:
    """As many days as fit across the paper."""

    dates: list[date]
    crew: list[tuple[str, list[tuple[date, str]]]]  # each name with its shifts


@dataclass(frozen=True)
class WallPage:
    """A month or a week."""

    grids: list[Grid]
    style: str


def printout(request: Request, opened: Opened) -> HttpResponse:
    """`by` is `month`, `week` or `person`. A `worker` implies the last."""
    problem, code = opened.problem, request.GET.get("worker")
    by = "person" if code else request.GET.get("by", "month")
    first = problem.day_of(max(paper.first_day(request, problem.dates), problem.dates[0]))
    context = {"record": opened.record, "by": by, "workers": problem.workers, "chosen": code}
    context["skips_the_past"] = first > 0
    if by == "person":
        chosen = (n for n, each in enumerate(problem.workers) if code in (None, "", each.code))
        calendars = [(problem.workers[each], _calendar(opened, each, first)) for each in chosen]
        return render(request, "rosters/print.html", context | {"calendars": calendars})
    shifts = [
        shift_name(problem, n) if by == "week" else s.code for n, s in enumerate(problem.shifts)
    ]
    stretches = (each.days for each in (weeks if by == "week" else months)(problem))
    left = (range(max(days.start, first), days.stop) for days in stretches)
    pages = [_page(opened, days, [*shifts, ""]) for days in left if days]
    key = [] if problem.has_free_starts or by == "week" else problem.shifts
    length = problem.has_free_starts and by != "week" and problem.shifts[0].minutes / 60
    return render(
        request, "rosters/print.html", context | {"pages": pages, "key": key, "length": length}
    )


def _page(opened: Opened, days: range, shifts: list[str]) -> WallPage:
    """`shifts` holds what to print for each, and lastly for a day off."""
    problem, rows = opened.problem, opened.plan.shifts.tolist()
    names = shown_names((worker.code, worker.name) for worker in problem.workers)
    order = [(crew, worker) for crew, members in by_crew(problem) for worker in members]
    prefixes = [*(f"{crew.code} · " for crew in problem.crews), ""]
    labels = {w: prefixes[crew] + names[problem.workers[w].code] for crew, w in order}
    texts = [shifts[shift] for shift in {row[day] for row in rows for day in days}]
    texts += [date_format(problem.dates[day], "D") for day in days[:7]]  # the headers must fit too
    parts = paper.in_parts(days, texts)
    grids = [
        Grid(
            [problem.dates[day] for day in part],
            [
                (label, [(problem.dates[day], shifts[rows[worker][day]]) for day in part])
                for worker, label in labels.items()
            ],
        )
        for part in parts
    ]
    # Each further grid's title, headers and key take the room of about four rows.
    return WallPage(grids, paper.style(texts, len(parts[0]), len(parts) * (len(rows) + 4) - 4))


def _calendar(opened: Opened, worker: int, first: int) -> list[list[tuple[date, str | None]]]:
    """By week and day, the shift: empty for a day off, and None outside the period."""
    problem, row = opened.problem, opened.plan.shifts[worker]
    shifts = {
        day: "" if shift == OFF else shift_name(problem, shift) for day, shift in enumerate(row)
    }
    left = (week for week in problem.weeks if week[-1] >= first)
    return [[(problem.date_of(day), shifts.get(day)) for day in week] for week in left]
