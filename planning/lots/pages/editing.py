"""From a button in the panel, or a drop, to an edit with words for the undo list and the log."""

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from planning.lots.pages.viewing import selection
from planning.plans.area_planner import Edited
from planning.web.selection import numbers
from solver.findings import RefusedEditError, gettext_noop
from solver.lots import edits
from solver.lots.plan import Place, Schedule
from solver.lots.problem import Problem

_PAST_ANY_QUEUE = 100_000


def edit(problem: Problem, plan: Schedule, asked: QueryDict) -> Edited[Schedule]:
    """`action` is `move.<team>.<position>`, `swap.<lot>`, `pin` or `unpin`, counted from 0.

    With `put`, the fields `team` and `position` say where, and the position counts from 1.
    """
    if (lot := selection(problem, asked.get("cell", ""))) is None:
        raise BadRequest
    verb, _dot, target = asked.get("action", "").partition(".")
    touched, names = [lot], {"lot": problem.lots[lot].code}
    if verb in ("move", "put"):
        place = _typed_place(problem, asked) if verb == "put" else _place(problem, target)
        edited = edits.move(problem, plan, lot, place)
        where = _where(problem, edited, lot)
        said = _("Moved lot %(lot)s to %(where)s.") % (names | {"where": where})
    elif verb == "swap":
        touched += numbers(target, len(problem.lots))
        edited = edits.swap(problem, plan, *touched)
        said = _("Swapped lots %(lot)s and %(other)s.") % (
            names | {"other": problem.lots[touched[1]].code}
        )
    elif verb in ("pin", "unpin"):
        edited = edits.pin(plan, lot, pinned=verb == "pin")
        said = (_("Pinned lot %(lot)s.") if verb == "pin" else _("Unpinned lot %(lot)s.")) % names
    else:
        raise BadRequest
    before, after = (
        {
            f"lot {problem.lots[n]}": _where(problem, each, n) + "*" * (n in each.pinned)
            for n in touched
        }
        for each in (plan, edited)
    )
    return Edited(edited, said, before, after)


def _place(problem: Problem, text: str) -> Place:
    return Place(*numbers(text, len(problem.teams), _PAST_ANY_QUEUE))


def _typed_place(problem: Problem, asked: QueryDict) -> Place:
    position = asked.get("position", "").strip()
    if not (position.isdecimal() and len(position) < 6 and int(position) > 0):
        raise RefusedEditError.because("position", gettext_noop("Give a position, counted from 1."))
    return _place(problem, f"{asked.get('team', '')}.{int(position) - 1}")


def _where(problem: Problem, plan: Schedule, lot: int) -> str:
    if (place := plan.places.get(lot)) is None:
        return ""
    values = {"team": problem.teams[place.team], "position": place.position + 1}
    return _("%(team)s, position %(position)s") % values
