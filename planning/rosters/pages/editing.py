"""From a button in the panel to an edit, with words for the undo list and the log."""

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from planning.plans.area_planner import Edited
from planning.rosters.hand_edits import as_an_edit
from planning.rosters.opened import shift_name
from planning.rosters.pages.viewing import day_name, selection, weeks
from planning.web.selection import numbers
from solver.rosters import edits
from solver.rosters.edits import Cell
from solver.rosters.plan import DAY_OFF, Roster
from solver.rosters.problem import OFF, Problem


def edit(problem: Problem, plan: Roster, asked: QueryDict) -> Edited[Roster]:
    """`action` is `set`, `swap.<worker>.<day>`, `give.<worker>.<day>.<shift>`, `pin` or `unpin`."""
    cell = selection(problem, asked.get("cell", ""))
    verb, _dot, target = asked.get("action", "").partition(".")
    if verb == "give":
        worker, day, shift = numbers(target, *problem.shape, len(problem.shifts))
        edited, said = _set(problem, plan, Cell(worker, day), shift)
    elif not isinstance(cell, Cell):
        raise BadRequest
    elif verb == "set":
        typed = asked.get("shift", "")
        shift = OFF if typed == DAY_OFF else numbers(typed, len(problem.shifts))[0]
        edited, said = _set(problem, plan, cell, shift)
    elif verb == "swap":
        edited, said = _swap(problem, plan, cell, Cell(*numbers(target, *problem.shape)))
    elif verb in ("pin", "unpin"):
        edited, said = _pin(problem, plan, cell, asked.get("span", ""), pinned=verb == "pin")
    else:
        raise BadRequest
    return as_an_edit(problem, plan, edited, said)


def _set(problem: Problem, plan: Roster, cell: Cell, shift: int) -> tuple[Roster, str]:
    names = _names(problem, cell) | {"shift": shift_name(problem, shift)}
    return edits.change(problem, plan, {cell: shift}), _("%(worker)s, %(when)s: %(shift)s.") % names


def _swap(problem: Problem, plan: Roster, cell: Cell, other: Cell) -> tuple[Roster, str]:
    theirs = _names(problem, other)
    names = _names(problem, cell) | {"other": theirs["worker"], "then": theirs["when"]}
    words = _("Swapped %(worker)s and %(other)s, %(when)s.")
    if cell.day != other.day:
        words = _("Swapped %(worker)s, %(when)s, and %(other)s, %(then)s.")
    return edits.change(problem, plan, edits.exchange(plan, cell, other)), words % names


def _pin(
    problem: Problem, plan: Roster, cell: Cell, span: str, *, pinned: bool
) -> tuple[Roster, str]:
    names, days = _names(problem, cell), range(cell.day, cell.day + 1)
    if span == "week":
        days = weeks(problem, days)[0].days
        names["when"] = _("the week of %(day)s") % {"day": day_name(problem, days[0])}
    elif span == "period":
        days, names["when"] = range(problem.days), _("the whole period")
    words = _("Pinned %(worker)s, %(when)s.") if pinned else _("Unpinned %(worker)s, %(when)s.")
    return edits.pin(plan, cell.worker, slice(days.start, days.stop), pinned=pinned), words % names


def _names(problem: Problem, cell: Cell) -> dict[str, str]:
    return {"worker": str(problem.workers[cell.worker]), "when": day_name(problem, cell.day)}
