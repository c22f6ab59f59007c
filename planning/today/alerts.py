"""What needs attention in an area, each with the way to its fix."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from planning.links import loans
from planning.links.models import Loan
from planning.links.stations import source_of_posts, staffed_by_a_rotation
from planning.planners import all_planners, planner_for
from planning.plans import publishing
from planning.plans.daily import WARNED_AHEAD, Alert, Topic
from planning.plans.opened import OpenPlan
from planning.plant.models import Absence, Area
from planning.repairs.absences import relying_on
from planning.rotation.models import Assignment
from planning.today import running_out
from planning.web.tags import quoted, until
from planning.wording import day_name
from solver.findings import listed

Opened = OpenPlan[Any, Any]

DAYS_AHEAD = WARNED_AHEAD.days


def in_area(area: Area, today: date) -> Iterator[Alert]:
    """Of the plans in force over the coming days, or else of the next to be."""
    coming = publishing.plans_in_force(area, today, date.max)
    firsts = {
        planner.kind: publishing.present_plan_id(area, planner.kind) for planner in all_planners()
    }
    soon = set(
        publishing.plans_in_force(area, today, today + timedelta(DAYS_AHEAD)).values_list(
            "pk", flat=True
        )
    )
    plans: list[Opened] = [OpenPlan(r) for r in coming.filter(pk__in=soon | set(firsts.values()))]
    waiting = set[int]()
    yield from running_out.in_area(area, today)
    for loan in loans.concerning(area, today, date.max):
        yield from _not_here(area, loan, today)
    for absence in _absences(area, plans, today):
        if relying := relying_on(absence, plans):
            waiting |= {each.record.pk for each in relying}
            yield _absent(absence, relying)
    for opened in plans:
        days = [day for day in opened.days_in_force if day >= today][:DAYS_AHEAD]
        if not (opened.record.kind == "line" and staffed_by_a_rotation(area, today)):
            yield from opened.planner.daily.alerts(opened, days)
        if opened.record.pk not in waiting and opened.changed_inputs:
            text = _("%(planner)s, %(plan)s: the plan is older than changes to %(tables)s.") % {
                "planner": opened.planner.title,
                "plan": opened.record.snapshot.title,
                "tables": quoted(opened.changed_inputs),
            }
            yield Alert(Topic.STALE, text, opened.record.get_absolute_url(), is_grave=False)
    if source_of_posts(area) not in (None, firsts["line"]):
        text = _("The rotation’s posts were made from an earlier version of the line.")
        yield Alert(Topic.STALE, text, reverse("stations", args=[area.code]), is_grave=False)
    for run in area.runs.active().as_list().order_by("id"):
        text = f"{planner_for(run.kind).title}: {_(run.name)}. {run.get_state_display()}."
        yield Alert(Topic.SOLVING, text, run.get_absolute_url(), is_grave=False)


def _absences(area: Area, plans: list[Opened], today: date) -> list[Absence]:
    dated = (day for opened in plans for day in opened.days_in_force if day < date.max)
    last = max([today + timedelta(DAYS_AHEAD), *dated]) + timedelta(1)  # the last night's morning
    found = Absence.objects.filter(worker__area=area, last_day__gte=today, first_day__lte=last)
    return list(found.select_related("worker__area").order_by("first_day", "id"))


def _absent(absence: Absence, relying: list[Opened]) -> Alert:
    words = {
        "worker": absence.worker,
        "days": until(absence.first_day, absence.last_day),
        "plans": listed(dict.fromkeys(opened.planner.title for opened in relying)),
    }
    text = _("%(worker)s is absent on %(days)s, but still planned in: %(plans)s.") % words
    proposal = absence.repairs.filter(published_at=None).first()
    address = (
        proposal.get_absolute_url() if proposal else reverse("repair-propose", args=[absence.pk])
    )
    return Alert(Topic.ABSENCE, text, address, True, proposal is None, _("Propose repairs"))


def _not_here(area: Area, loan: Loan, today: date) -> Iterator[Alert]:
    """The rotation still has someone at a post who is lent out, or borrowed but absent."""
    spans = [(loan.first_day, loan.last_day)]
    template = _("%(worker)s works in %(area)s on %(day)s, but is still planned here.")
    if loan.area == area:
        spans = list(
            loan.worker.absences.filter(worked_pct=None).values_list("first_day", "last_day")
        )
        template = _("%(worker)s is absent on %(day)s, but is still planned here.")
    posts = Assignment.objects.filter(area=area, worker=loan.worker.code, date__gte=today)
    for span in spans:
        for day, plan in (
            posts.filter(date__range=span).exclude(post="").values_list("date", "plan")[:1]
        ):
            text = template % {"worker": loan.worker, "area": loan.area, "day": day_name(day)}
            address = reverse("plan-solve", args=[plan])
            yield Alert(Topic.ABSENCE, text, address, True, True, _("Repair with few changes"))
