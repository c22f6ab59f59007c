"""A sheet for each station, with no risk or health data."""

from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lines.opened import Opened
from planning.lines.pages.viewing import variant_times, worker_name
from planning.namesakes import shown_names
from planning.sheets.sheet import Cell, Sheet
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem, Task


@dataclass(frozen=True)
class StationPage:
    number: int  # from 1, or a fixed station's own
    worker: str
    steps: list[tuple[Task, list[Task]]]  # in working order, each with what must be done first
    name: str = ""


def printout(request: Request, opened: Opened) -> HttpResponse:
    pages, chosen = _pages(opened.problem, opened.plan), request.GET.get("station")
    context = {
        "record": opened.record,
        "cycle": opened.record.metrics["cycle_time"],
        "numbers": [str(page.number) for page in pages],
        "chosen": chosen,
        "is_fixed": opened.plan.is_fixed,
        "pages": [
            (page, [(*step, variant_times(opened.problem, step[0])) for step in page.steps])
            for page in pages
            if chosen in (None, str(page.number))
        ],
    }
    return render(request, "lines/print.html", context)


def station_sheets(problem: Problem, plan: Line) -> list[Sheet]:
    """The same lists for a workbook, one below the other."""
    rows: list[list[Cell]] = [
        [_("Station"), _("Step"), _("Task"), _("Name"), _("Standard time (s)"), *problem.mix.codes]
    ]
    standard = dict(zip(problem.task_index, problem.standard_times, strict=True))
    for page in _pages(problem, plan):
        rows.append([page.name or page.number, None, None, page.worker])
        steps = enumerate((task for task, _first in page.steps), 1)
        for step, task in steps:
            by_variant = [seconds for _code, seconds in variant_times(problem, task)]
            rows.append([None, step, task.code, task.name, standard[task.code], *by_variant])
    return [Sheet(_("By station"), rows)]


def _pages(problem: Problem, plan: Line) -> list[StationPage]:
    tasks, before = problem.tasks, problem.precedence.before
    shown = shown_names((worker.code, worker.name) for worker in problem.workers)
    names = dict(enumerate(shown.values())) | {NOBODY: worker_name(problem, NOBODY)}
    return [
        StationPage(
            problem.station_number(station),
            names[plan.workers[station]],
            [(tasks[task], [tasks[first] for first in before[task]]) for task in load],
            problem.fixed_stations[station].name if problem.fixed_stations else "",
        )
        for station, load in enumerate(plan.in_working_order(problem))
        if load
    ]
