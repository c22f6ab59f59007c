"""From a button in the panel to an edit, with words for the undo list and the log."""

import numpy as np
from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from planning.plans.area_planner import Edited
from planning.rotation.pages.viewing import Vacancy, day_name, selection, span_of
from planning.web.selection import numbers
from solver.rotation import edits
from solver.rotation.edits import Cell, Place, Span
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem


def edit(problem: Problem, plan: Rotation, asked: QueryDict) -> Edited[Rotation]:
    """`action` is `swap.<worker>`, `move.<post>`, `off`, `pin`, `unpin` or `fill.<worker>`."""
    chosen, span = selection(problem, asked.get("cell", "")), span_of(asked.get("span"))
    verb, _dot, target = asked.get("action", "").partition(".")
    if isinstance(chosen, Vacancy) and verb == "fill":
        cell = Cell(numbers(target, len(problem.workers))[0], chosen.day, chosen.interval)
        edited, said = _move(problem, plan, cell, chosen.place)
    elif not isinstance(chosen, Cell) or plan.shifts[chosen[:2]] == AWAY:
        raise BadRequest
    elif verb == "swap":
        edited, said = _swap(
            problem, plan, chosen, *numbers(target, len(problem.workers)), span=span
        )
    elif verb in ("move", "off"):
        post = OFF if verb == "off" else numbers(target, len(problem.posts))[0]
        edited, said = _move(problem, plan, chosen, Place(int(plan.shifts[chosen[:2]]), post))
    elif verb in ("pin", "unpin"):
        edited = edits.pin(problem, plan, chosen, span, pinned=verb == "pin")
        template = (
            _("Pinned %(worker)s, %(when)s.")
            if verb == "pin"
            else _("Unpinned %(worker)s, %(when)s.")
        )
        said = template % _names(problem, chosen, span)
    else:
        raise BadRequest
    changed = plan.differences(edited) | (plan.pinned != edited.pinned)
    return Edited(
        edited, said, _for_the_log(problem, plan, changed), _for_the_log(problem, edited, changed)
    )


def _swap(
    problem: Problem, plan: Rotation, cell: Cell, other: int, *, span: Span
) -> tuple[Rotation, str]:
    names = _names(problem, cell, span) | {"other": str(problem.workers[other])}
    return edits.swap(problem, plan, cell, other, span), _(
        "Swapped %(worker)s and %(other)s, %(when)s."
    ) % names


def _move(problem: Problem, plan: Rotation, cell: Cell, place: Place) -> tuple[Rotation, str]:
    names, edited = _names(problem, cell, Span.INTERVAL), edits.assign(problem, plan, cell, place)
    if place.post == OFF:
        return edited, _("%(worker)s has no post, %(when)s.") % names
    return edited, _("Put %(worker)s on %(post)s, %(when)s.") % (
        names | {"post": problem.posts[place.post].code}
    )


def _names(problem: Problem, cell: Cell, span: Span) -> dict[str, str]:
    day = day_name(problem, cell.day)
    when = {
        Span.INTERVAL: _("%(day)s, interval %(interval)s")
        % {"day": day, "interval": cell.interval + 1},
        Span.DAY: day,
        Span.PERIOD: _("the whole period"),
    }
    return {"worker": str(problem.workers[cell.worker]), "when": when[span]}


def _for_the_log(problem: Problem, plan: Rotation, changed: np.ndarray) -> dict[str, str]:
    """Each changed day as its shift and posts, with a star on those that are pinned."""
    days = {}
    for worker, day in np.argwhere(changed.any(axis=2)).tolist():
        cells = zip(plan.posts[worker, day], plan.pinned[worker, day], strict=True)
        posts = [
            ("–" if post == OFF else problem.posts[post].code) + "*" * bool(pin)
            for post, pin in cells
        ]
        shift = plan.shifts[worker, day]
        text = "" if shift == AWAY else f"{problem.shifts[shift].code}: {' '.join(posts)}"
        days[f"{problem.workers[worker].code}, {problem.dates[day]}"] = text
    return days
