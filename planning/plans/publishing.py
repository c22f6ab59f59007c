"""Putting a draft in force."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Action
from planning.errors import RefusedError
from planning.plans import changed_days, drafts
from planning.plans.models import Plan, PlanQuerySet, PublishedDay
from planning.plans.opened import OpenPlan
from planning.plant.models import Area
from planning.sheets.remarks import in_words

REASON_LENGTH = 1000


class ReasonNeededError(RefusedError):
    code = "reason_needed"


def obstacles(opened: OpenPlan[Any, Any]) -> list[str]:
    """Why the plan cannot be published at all."""
    own = opened.planner.why_not_publishable(opened)
    broken = (
        v for v in opened.assessment.violations if v.rule not in opened.planner.waivable_rules
    )
    return [*filter(None, [own]), *map(in_words, broken)]


def flagged(opened: OpenPlan[Any, Any]) -> list[str]:
    findings = *opened.assessment.violations, *opened.assessment.warnings
    return [in_words(each) for each in findings if not each.is_note]


def concerns(opened: OpenPlan[Any, Any]) -> list[str]:
    """Why publishing it takes a written reason."""
    found = flagged(opened)
    if opened.changed_inputs:
        message = _("The plan does not know of later changes to: %(tables)s.")
        found.insert(0, message % {"tables": ", ".join(opened.changed_inputs)})
    return found


def plans_replaced_by(record: Plan, only: Sequence[date] = ()) -> PlanQuerySet:
    days = PublishedDay.objects.filter(date__in=only or record.snapshot.days)
    plans = Plan.objects.filter(area=record.area, kind=record.kind)
    return plans.filter(pk__in=days.values("plan"))


@transaction.atomic
def publish(
    actor: User,
    opened: OpenPlan[Any, Any],
    revision: int,
    reason: str = "",
    only: Sequence[date] = (),
) -> None:
    """Give the draft the next version, and make it the plan for its days, or `only` those."""
    record, days = opened.record, only or opened.record.snapshot.days
    record.area.lock()
    drafts.require_editable(record, revision)
    if found := obstacles(opened):
        raise RefusedError(_("This plan cannot be published. %(why)s") % {"why": found[0]})
    if (found := concerns(opened)) and not reason.strip():
        message = _("%(why)s To publish all the same, write down the reason.")
        raise ReasonNeededError(message % {"why": found[0]})
    replaced = ", ".join(map(str, plans_replaced_by(record, days).only("version")))
    versions = Plan.objects.filter(area=record.area, kind=record.kind)
    version = (versions.aggregate(last=Max("version"))["last"] or 0) + 1
    drafts.update_if_unchanged(
        record,
        version=version,
        published_by=actor,
        published_at=timezone.now(),
        reason=reason.strip(),
    )
    record.refresh_from_db(fields=["version", "revision", "published_by", "published_at", "reason"])
    with changed_days.noted(record.area, opened.planner, days):
        put_in_force(opened, days)
    before = {"in force": replaced or None}
    after = {"in force": str(record), "reason": record.reason or None}
    drafts.log_plan(actor, Action.PUBLISHED, record, before, after)


def put_in_force(opened: OpenPlan[Any, Any], days: Sequence[date]) -> None:
    """The caller holds the area's lock."""
    record = opened.record
    PublishedDay.objects.bulk_create(
        [PublishedDay(area=record.area, kind=record.kind, date=d, plan=record) for d in days],
        update_conflicts=True,
        unique_fields=["area", "kind", "date"],
        update_fields=["plan"],
    )
    opened.planner.put_in_force(opened, set(days))


def present_plan_id(area: Area, kind: str) -> int | None:
    """The plan in force today, or else the next one to be, or else the last one that was."""
    days = PublishedDay.objects.filter(area=area, kind=kind).order_by("date")
    plans = days.values_list("plan", flat=True)
    return plans.filter(date__gte=timezone.localdate()).first() or plans.last()


def plans_in_force(area: Area, first: date, last: date) -> PlanQuerySet:
    """On any day from the first to the last, or until they are replaced."""
    days = area.publishedday_set.filter(Q(date__range=(first, last)) | Q(date=date.max))
    return area.plans.filter(pk__in=days.values("plan")).with_details().order_by("id")
