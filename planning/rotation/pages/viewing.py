"""What the rotation's pages have in common: the week in view, the selection, and wording."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from ergonomics.method import Method
from planning.plans.area_planner import Context
from planning.web.selection import numbers
from solver.arrays import Floats
from solver.rotation.edits import Cell, Place, Span
from solver.rotation.evaluate import Evaluation
from solver.rotation.problem import Problem


def week_in_view(request: HttpRequest, problem: Problem) -> int:
    asked = request.POST.get("week") or request.GET.get("week")
    weeks, today = range(len(problem.weeks)), timezone.localdate()
    present = problem.dates.index(today) // 7 if today in problem.dates else 0
    return next((week for week in weeks if str(week + 1) == asked), present)


def week_choice(problem: Problem, week: int) -> Context:
    firsts = (date_format(problem.dates[days][0], "j M") for days in problem.weeks)
    weeks = list(enumerate(firsts, 1))
    return {"week": week + 1, "weeks": weeks if len(weeks) > 1 else []}


@dataclass(frozen=True)
class View:
    """The part of the plan that the grid shows. Under a roster it may be one day, or one shift."""

    problem: Problem
    week: int
    day: int | None
    shift: int | None
    query: QueryDict

    @classmethod
    def asked(cls, request: HttpRequest, problem: Problem) -> "View":
        week, asked = week_in_view(request, problem), request.POST or request.GET
        days = {str(day + 1): day for day in range(problem.settings.days)[problem.weeks[week]]}
        if problem.rostered is None:
            return cls(problem, week, None, None, request.GET)
        day, shift = days.get(asked.get("day", "")), problem.shift_index.get(asked.get("shift", ""))
        return cls(problem, week, day, shift, request.GET)

    @cached_property
    def days(self) -> range:
        whole_week = range(self.problem.settings.days)[self.problem.weeks[self.week]]
        return whole_week if self.day is None else range(self.day, self.day + 1)

    @cached_property
    def times(self) -> list[tuple[int, int]]:
        """Each day and interval."""
        return list(product(self.days, range(self.problem.shape[2])))

    @property
    def is_narrowed(self) -> bool:
        return (self.day, self.shift) != (None, None)

    def as_asked(self) -> dict[str, str]:
        """What an edit must send to get the same view back."""
        return {
            "day": "" if self.day is None else str(self.day + 1),
            "shift": "" if self.shift is None else self.problem.shifts[self.shift].code,
        }

    def filters(self) -> list[tuple[str, list[tuple[str, str, bool]]]]:
        """For days and for shifts: each choice's text, its address, and whether it is made."""
        if (problem := self.problem).rostered is None:
            return []

        def choice(text: str, name: str, value: str) -> tuple[str, str, bool]:
            query = self.query.copy()
            query[name] = value
            return text, f"?{query.urlencode()}", self.as_asked()[name] == value

        week = range(problem.settings.days)[problem.weeks[self.week]]
        days = (choice(date_format(problem.dates[n], "D j"), "day", str(n + 1)) for n in week)
        shifts = (choice(code, "shift", code) for code in problem.shift_index)
        return [
            (_("Days"), [choice(_("The week"), "day", ""), *days]),
            (_("Shifts"), [choice(_("All shifts"), "shift", ""), *shifts]),
        ]


def of_the_week(scored: Evaluation, method: Method, week: int) -> Floats:
    """[worker]: the week's value, or that of its worst day."""
    values = scored.loads.of(method)
    return (
        values[:, week] if method.is_weekly else values[:, scored.problem.weeks[week]].max(axis=1)
    )


def day_name(problem: Problem, day: int) -> str:
    return date_format(problem.dates[day], "D j M")


def hours(problem: Problem, day: int, shift: int, interval: int) -> str:
    start, end = problem.interval_times(day, shift, interval)
    return f"{start:%H:%M}–{end:%H:%M}"


@dataclass(frozen=True)
class Vacancy:
    day: int
    interval: int
    place: Place


@dataclass(frozen=True)
class WorkerWeek:
    worker: int
    week: int


def selection(problem: Problem, text: str) -> Cell | Vacancy | WorkerWeek | None:
    """Read a cell's `data-cell`: `3.0.1`, `open.0.1.2.5` or `jsi.3.0`, all counted from 0."""
    workers, days, intervals = problem.shape
    kind, _dot, rest = text.partition(".")
    if kind == "open":
        sizes = days, intervals, len(problem.shifts), len(problem.posts)
        day, interval, shift, post = numbers(rest, *sizes)
        return Vacancy(day, interval, Place(shift, post))
    if kind == "jsi":
        return WorkerWeek(*numbers(rest, workers, len(problem.weeks)))
    return Cell(*numbers(text, workers, days, intervals)) if text else None


def span_of(text: str | None) -> Span:
    return next((span for span in Span if span == text), Span.INTERVAL)
