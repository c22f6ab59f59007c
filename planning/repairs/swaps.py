"""Two people exchange their shifts, on one day or two."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.errors import RefusedError
from planning.plans import drafts, snapshots
from planning.plans.area_planner import Edited
from planning.plans.opened import OpenPlan
from planning.plant.models import Area
from planning.repairs import services
from planning.repairs.models import Repair
from planning.rosters.hand_edits import swapped
from planning.sheets.remarks import in_words
from planning.wording import day_name
from solver.findings import RefusedEditError
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem

Opened = OpenPlan[Problem, Roster]


@transaction.atomic
def propose(actor: User, area: Area, workers: Sequence[str], days: Sequence[date]) -> Repair:
    """A draft of the roster in force with the swap made, and repairs of the rotations that follow.

    The swap is checked against the plant's data as it is now. Raises `RefusedError`.
    """
    area.lock()
    former = _in_force(area, days)
    now = {"now": f"{timezone.localtime():%Y-%m-%d %H:%M}"}
    snapshot = snapshots.take_snapshot(area, former.planner, former.record.snapshot.overrides | now)
    problem = snapshots.problem_of(snapshot)
    edited = _swapped(problem, former.planner.carry(former, problem), workers, days)
    draft = drafts.create_draft(actor, snapshot, edited.plan, edited.description, former.record)
    repair = Repair.objects.create(created_by=actor, language=translation.get_language() or "en")
    repair.steps.create(former=former.record, edited=draft)
    services.advance(repair)
    return repair


def swap_in_a_draft(
    actor: User, draft: Opened, workers: Sequence[str], days: Sequence[date]
) -> Edited[Roster]:
    """It is one edit, which can be undone. Raises `RefusedError`."""
    edited = _swapped(draft.problem, draft.plan, workers, days)
    drafts.save_edit(actor, draft, edited)
    return edited


def _swapped(
    problem: Problem, plan: Roster | None, workers: Sequence[str], days: Sequence[date]
) -> Edited[Roster]:
    assert plan, "a roster always fits its own days"
    try:
        return swapped(problem, plan, workers, days)
    except RefusedEditError as error:
        raise RefusedError(in_words(error.finding)) from None


def _in_force(area: Area, days: Sequence[date]) -> Opened:
    published = area.publishedday_set.filter(kind="roster", date__in=days)
    plans = dict(published.values_list("date", "plan"))
    for day in (day for day in days if day not in plans):
        raise RefusedError(_("No roster is in force on %(day)s.") % {"day": day_name(day)})
    if len(set(plans.values())) > 1:
        raise RefusedError(_("These days are in different rosters. Swap each day by itself."))
    return OpenPlan(area.plans.with_details().get(pk=plans[days[0]]))
