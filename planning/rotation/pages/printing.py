"""The plan for the wall: a grid for each shift and week, with no risk or health data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.namesakes import shown_names
from planning.plans import paper
from planning.rotation.opened import Opened
from planning.rotation.pages.viewing import day_name, hours
from planning.sheets.sheet import Cell, Sheet
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem
from solver.rotation.terms import Post, Shift, Worker


@dataclass(frozen=True)
class WallPage:
    shift: Shift
    dates: tuple[date, ...]
    hours: list[str]  # of each interval
    crew: list[tuple[Worker, list[list[str]]]]  # with a post's code for each day and interval
    posts: list[Post]
    names: Mapping[str, str]  # by code

    @cached_property
    def is_stacked(self) -> bool:
        """Whether each interval takes a row, since side by side they would not fit on the page."""
        columns = len(self.dates) * len(self.hours)
        return len(self.hours) > 1 and columns > paper.most_columns(self._codes)

    @cached_property
    def columns(self) -> int:
        """Those that hold posts."""
        return len(self.dates) * (1 if self.is_stacked else len(self.hours))

    @property
    def style(self) -> str:
        rows = len(self.crew) * (len(self.hours) if self.is_stacked else 1)
        return paper.style(self._codes, self.columns, rows)

    @property
    def people(self) -> Iterator[tuple[str, Sequence[Sequence[str]]]]:
        """Each name with its posts: by interval and day if they are stacked, or else by day."""
        for worker, days in self.crew:
            posts = list(zip(*days, strict=True)) if self.is_stacked else None
            yield self.names[worker.code], posts or days

    @property
    def _codes(self) -> list[str]:
        return [post.code for post in self.posts]


def printout(request: Request, opened: Opened) -> HttpResponse:
    problem, chosen = opened.problem, request.GET.get("shift")
    first = paper.first_day(request, problem.dates)
    weeks = [days for days in problem.weeks if problem.dates[days][-1] >= first]
    pages = [page for days in weeks for page in _pages(problem, opened.plan, days)]
    context = {
        "record": opened.record,
        "shifts": list(dict.fromkeys(page.shift for page in pages)),
        "chosen": chosen,
        "skips_the_past": len(weeks) < len(problem.weeks),
        "pages": [page for page in pages if chosen in (None, page.shift.code)],
    }
    return render(request, "rotation/print.html", context)


def shift_sheets(problem: Problem, plan: Rotation) -> list[Sheet]:
    """The same grids for a workbook, one below the other."""
    rows: list[list[Cell]] = []
    for page in _pages(problem, plan, slice(0, len(problem.dates))):
        times = (
            f"{day_name(problem, day)} {each}"
            for day in range(len(page.dates))
            for each in page.hours
        )
        rows.append([page.shift.code, "", *times])
        rows += [[w.name, w.code, *(post for day in days for post in day)] for w, days in page.crew]
        rows.append([])
    return [Sheet(_("By shift"), rows)]


def _pages(problem: Problem, plan: Rotation, days: slice) -> Iterator[WallPage]:
    codes = np.array([*problem.post_index, "–"], dtype=object)
    names = shown_names((worker.code, worker.name) for worker in problem.workers)
    for number, shift in enumerate(problem.shifts):
        there = plan.shifts[:, days] == number
        crew = np.flatnonzero(there.any(axis=1)).tolist()
        posts = np.where(
            there[:, :, None] & plan.at_work(problem)[:, days], codes[plan.posts[:, days]], ""
        )
        used = np.unique(plan.posts[:, days][there])
        if (used != OFF).any():
            yield WallPage(
                shift,
                problem.dates[days],
                [hours(problem, 0, number, interval) for interval in range(problem.shape[2])],
                [(problem.workers[worker], posts[worker].tolist()) for worker in crew],
                [problem.posts[post] for post in used if post != OFF],
                names,
            )
