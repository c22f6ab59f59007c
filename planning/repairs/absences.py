"""Marking someone absent, and finding the plans that still count on them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from planning.accounts.models import User
from planning.links.stations import staffed_by_a_rotation
from planning.plans.daily import Wanted
from planning.plans.opened import OpenPlan
from planning.plans.publishing import plans_in_force
from planning.plant.models import Absence, Worker
from planning.plant.registers import ABSENCES
from planning.registers import services as registers
from planning.schedule.duties import published
from planning.schedule.whereabouts import SHIFT_KINDS, span

_DAYS_AHEAD = 366


@dataclass(frozen=True)
class NextShift:
    day: date
    worked_pct: float = 0  # if it has begun


def absence_for(user: User, pk: int) -> Absence:
    return get_object_or_404(user.within(Absence.objects.all(), "worker__area"), pk=pk)


def next_shift(worker: Worker, moment: datetime) -> NextShift:
    """The one that is running, or else the one to come. Without any, today."""
    today = timezone.localdate(moment)
    wanted = Wanted(worker.area, worker.code, today - timedelta(1), today + timedelta(_DAYS_AHEAD))
    duties = [duty for duty in published(wanted) if duty.kind in SHIFT_KINDS]
    day = next((duty.date for duty in duties if span(duty)[1] > moment), None)
    timed = [span(duty) for duty in duties if duty.date == day and duty.starts_at]
    if not (day and timed):
        return NextShift(day or today)
    start, end = min(start for start, _end in timed), max(end for _start, end in timed)
    return NextShift(day, round(max(100 * (moment - start) / (end - start), 0), 2))


@transaction.atomic
def mark_absent(
    actor: User, worker: Worker, first: date, last: date, worked_pct: float | None = None
) -> Absence:
    """Marking the same days twice records them once."""
    worker.area.lock()
    known = worker.absences.filter(first_day=first, last_day=last).first()
    values = {"worker": worker.code, "from": str(first), "to": str(last), "worked_pct": worked_pct}
    row = registers.save(actor, ABSENCES, worker.area, values, known.pk if known else None)
    return Absence.objects.get(pk=row["id"])


def plans_during(absence: Absence) -> list[OpenPlan[Any, Any]]:
    """The day before counts too, since its night shift may run into the absence."""
    plans = plans_in_force(absence.worker.area, absence.first_day - timedelta(1), absence.last_day)
    return [OpenPlan(record) for record in plans]


def relying_on(absence: Absence, plans: Iterable[OpenPlan[Any, Any]]) -> list[OpenPlan[Any, Any]]:
    """A line is left out while a rotation staffs its stations, since that is what gets mended."""
    found = [each for each in plans if each.planner.daily.relies_on(each, absence)]
    if found and staffed_by_a_rotation(absence.worker.area, timezone.localdate()):
        return [each for each in found if each.record.kind != "line"]
    return found
