"""What the roster's pages have in common: the days in view, the selection, and wording."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from django.http import HttpRequest
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning.plans.area_planner import Context
from planning.web.selection import numbers
from solver.rosters.edits import Cell
from solver.rosters.problem import OFF, Problem, Request, Wish
from solver.rosters.terms import DAY

_LONGEST_MONTH = 42  # a period of up to six weeks is shown in one piece
_TINTS = 6


@dataclass(frozen=True)
class Stretch:
    """A month or a week of the period."""

    key: str
    label: str
    days: range

    @property
    def is_a_week(self) -> bool:
        return self.key.isdecimal()


def months(problem: Problem) -> list[Stretch]:
    if problem.days <= _LONGEST_MONTH:
        return [Stretch("m1", _("Month") if problem.days > 27 else _("All"), range(problem.days))]
    grouped = [
        list(days)
        for _month, days in groupby(range(problem.days), lambda d: problem.dates[d].month)
    ]
    return [
        Stretch(
            f"m{number}", date_format(problem.dates[days[0]], "M"), range(days[0], days[-1] + 1)
        )
        for number, days in enumerate(grouped, 1)
    ]


def weeks(problem: Problem, within: range | None = None) -> list[Stretch]:
    """From Monday to Sunday, as the rules count them."""
    inside = [range(max(week.start, 0), min(week.stop, problem.days)) for week in problem.weeks]
    return [
        Stretch(str(number), date_format(problem.dates[days[0]], "j M"), days)
        for number, days in enumerate(inside, 1)
        if within is None or (days[0] <= within[-1] and within[0] <= days[-1])
    ]


def in_view(request: HttpRequest, problem: Problem) -> tuple[Stretch, Context]:
    """What was asked for, or else today's month, with the choices to offer beside it."""
    asked, today = (
        request.POST.get("week") or request.GET.get("week"),
        problem.day_of(timezone.localdate()),
    )
    wholes = months(problem) if len(problem.weeks) > 1 else weeks(problem)
    present = next((each for each in wholes if today in each.days), wholes[0])
    chosen = next((each for each in (*wholes, *weeks(problem)) if each.key == asked), present)
    month = next(each for each in wholes if chosen.days[0] in each.days)
    offered = (*wholes, *weeks(problem, month.days)) if len(problem.weeks) > 1 else ()
    return chosen, {"week": chosen.key, "weeks": [(each.key, each.label) for each in offered]}


@dataclass(frozen=True)
class OpenDay:
    day: int


def selection(problem: Problem, text: str) -> Cell | OpenDay | None:
    """Read a cell's `data-cell`: `3.12` for a worker's day, or `open.12`, counted from 0."""
    kind, _dot, rest = text.partition(".")
    if kind == "open":
        return OpenDay(*numbers(rest, problem.days))
    return Cell(*numbers(text, *problem.shape)) if text else None


def day_name(problem: Problem, day: int) -> str:
    return date_format(problem.dates[day], "D j M")


def tint(problem: Problem, shift: int) -> str:
    """A cell's class: by the time of day at which it starts, or else by its place in the list."""
    if shift == OFF:
        return "off"
    start = problem.shifts[shift].start
    return f"tint{shift % _TINTS if start is None else start * _TINTS // DAY}"


def by_crew(problem: Problem) -> list[tuple[int, list[int]]]:
    """Each crew's number with its members, and lastly -1 with those who follow no pattern."""
    numbers = (*range(len(problem.crews)), -1)
    crews = ((crew, np.flatnonzero(problem.crew_of == crew).tolist()) for crew in numbers)
    return [(crew, members) for crew, members in crews if members]


def wish_words(request: Request) -> str:
    if request.is_firm:
        words = _("Cannot work %(shift)s") if request.shift else _("Cannot work")
    elif request.wish is Wish.SHIFT_ON:
        words = _("Asked for %(shift)s") if request.shift else _("Asked to work")
    elif request.wish is Wish.SHIFT_OFF and request.shift:
        words = _("Asked not to have %(shift)s")
    else:
        words = _("Asked for the day off")
    return words % {"shift": request.shift}
