"""What the line's pages have in common: the selection, colours and wording."""

from typing import NamedTuple

from django.core.exceptions import BadRequest
from django.utils.translation import gettext as _

from planning.web.colours import ocra_colour
from planning.web.selection import numbers
from solver.lines.evaluate import Evaluation
from solver.lines.plan import NOBODY
from solver.lines.problem import Problem, Task


class Selection(NamedTuple):
    is_task: bool
    number: int


def selection(scored: Evaluation, text: str) -> Selection | None:
    """Read a cell's `data-cell`: `task.3` or `station.0`. An edit may have closed the station."""
    kind, _dot, rest = text.partition(".")
    if kind == "task":
        return Selection(True, *numbers(rest, len(scored.problem.tasks)))
    if kind == "station":
        count = len(scored.plan.workers)
        (station,) = numbers(rest, max(len(scored.problem.tasks), count))
        return Selection(False, station) if station < count else None
    if text:
        raise BadRequest
    return None


def colour(index: float) -> str:
    """The style sheet's name for an OCRA index's zone."""
    return ocra_colour(index)


def worker_name(problem: Problem, worker: int) -> str:
    """Empty where all are alike."""
    if worker == NOBODY:
        return _("Nobody") if problem.workers else ""
    return str(problem.workers[worker])


def variant_times(problem: Problem, task: Task) -> list[tuple[str, float | None]]:
    """Each variant that is made, with its time or None. Empty if the task has one time for all."""
    codes = problem.mix.codes if task.variant_times else ()
    return [(code, task.variant_times.get(code) or None) for code in codes]
