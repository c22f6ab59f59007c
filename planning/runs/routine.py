"""Making the next period's drafts on an area's chosen weekday. A person always publishes them."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone, translation
from django.utils.dates import WEEKDAYS

from planning.accounts.models import User
from planning.changes.log import log
from planning.changes.models import Action
from planning.errors import RefusedError
from planning.planners import all_planners
from planning.plans import periods
from planning.plans.area_planner import AreaPlanner
from planning.plant.models import Area
from planning.runs import services
from planning.runs.models import DraftRoutine
from planning.sheets.remarks import BadInputError
from solver.findings import gettext_noop

USUAL_DAYS_AHEAD, MOST_DAYS_AHEAD = 14, 92
_NAME = gettext_noop("Made automatically")


@transaction.atomic
def set_routine(actor: User, area: Area, weekday: int | None, days_ahead: int) -> None:
    """Without a weekday, the area has none."""
    area.lock(for_drafts=True)
    stored = DraftRoutine.objects.filter(area=area)
    before = _in_words(stored.first())
    stored.delete()
    if weekday is not None:
        due_on = _first(weekday, timezone.localdate())
        stored.create(
            area=area, weekday=weekday, days_ahead=days_ahead, set_by=actor, due_on=due_on
        )
    if (after := _in_words(stored.first())) != before:
        log(actor, Action.CHANGED, "routine", area.name, before, after, area=area)


def draft_what_is_due() -> None:
    """Safe to call from any number of processes at once. A day that was missed is made up."""
    due = DraftRoutine.objects.filter(due_on__lte=timezone.localdate(), area__is_archived=False)
    for area in Area.objects.filter(draft_routine__in=due):
        with transaction.atomic():
            area.lock(even_if_archived=True, for_drafts=True)
            if routine := due.filter(area=area).first():
                with translation.override(routine.set_by.language or None):
                    _advance(routine)


def _advance(routine: DraftRoutine) -> None:
    """A plan that follows another waits until that one is solved."""
    planners = sorted((p for p in all_planners() if p.has_periods), key=lambda p: bool(p.follows))
    for planner in (each for each in planners if each.kind not in routine.kinds_begun):
        if routine.area.runs.active().filter(kind=planner.follows).exists():
            break
        routine.refusal = routine.refusal if routine.kinds_begun else ""
        routine.kinds_begun.append(planner.kind)
        try:
            _start(routine, planner)
        except (RefusedError, BadInputError) as error:
            routine.refusal = f"{routine.refusal} {planner.title}: {error}".strip()
    else:
        routine.due_on = _first(routine.weekday, timezone.localdate() + timedelta(1))
        routine.kinds_begun = []
    routine.save()


def _start(routine: DraftRoutine, planner: AreaPlanner[Any, Any]) -> None:
    """Unless the next period is still far off, or someone is already at it."""
    area = routine.area
    period = periods.next_period(area, planner, reaching_today=True)
    if period is None or period.first > timezone.localdate() + timedelta(routine.days_ahead):
        return
    solving = area.runs.active().filter(kind=planner.kind, snapshot__first_day=period.first)
    if not (solving.exists() or area.plans.covering(planner.kind, period.first).exists()):
        overrides = periods.overrides_for_the_next(area, planner, {}, reaching_today=True)
        order = services.Order(overrides, name=_NAME, ends_early=True)
        services.start_run(routine.set_by, area, planner, order)


def _first(weekday: int, earliest: date) -> date:
    return earliest + timedelta((weekday - earliest.weekday()) % 7)


def _in_words(routine: DraftRoutine | None) -> dict[str, object]:
    if routine is None:
        return {}
    return {"weekday": str(WEEKDAYS[routine.weekday]), "days_ahead": routine.days_ahead}
