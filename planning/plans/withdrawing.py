"""Taking a published plan out of force, and bringing back the one that it replaced."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Action
from planning.errors import RefusedError, StaleError
from planning.planners import planner_for
from planning.plans import changed_days, drafts, publishing
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan


@dataclass(frozen=True)
class Withdrawal:
    """What withdrawing a plan does to each of its days in force."""

    kept: list[date]  # those that were worked by it, which are history
    returning: dict[Plan, list[date]]  # those that an earlier version takes over
    unplanned: list[date]

    @property
    def days(self) -> list[date]:
        return sorted([*self.unplanned, *(day for own in self.returning.values() for day in own)])


def withdrawal_of(record: Plan, *, bring_back: bool = True) -> Withdrawal:
    """Raises `RefusedError` if there is nothing to withdraw."""
    if not record.published_at:
        raise RefusedError(_("A draft is not published, so it can simply be discarded."))
    if record.withdrawn_at:
        raise StaleError(_("This plan has already been withdrawn."))
    since, today = timezone.localdate(record.published_at), timezone.localdate()
    in_force = list(record.days_in_force.order_by("date").values_list("date", flat=True))
    kept = [day for day in in_force if since <= day < today]
    if not (left := [day for day in in_force if day not in kept]):
        raise RefusedError(_("It has ended or has been replaced, so there is nothing to withdraw."))
    others = record.area.plans.published().filter(kind=record.kind, withdrawn_at=None)
    others = others.exclude(pk=record.pk).exclude(snapshot__last_day__lt=left[0])
    returning = {}
    for other in others.as_list().order_by("-version") if bring_back else ():
        if own := sorted(set(left).intersection(other.snapshot.days)):
            returning[other], left = own, [day for day in left if day not in own]
    return Withdrawal(kept, returning, left)


@transaction.atomic
def withdraw(actor: User, record: Plan, reason: str, *, bring_back: bool = True) -> None:
    """It stays in the history. Without `bring_back`, its days are left with no plan."""
    record.area.lock()
    record.refresh_from_db(fields=["withdrawn_at"])
    withdrawal, planner = withdrawal_of(record, bring_back=bring_back), planner_for(record.kind)
    if not reason.strip():
        raise publishing.ReasonNeededError(_("To withdraw a plan, write down the reason."))
    record.withdrawn_by, record.withdrawn_at = actor, timezone.now()
    record.withdrawal_reason = reason.strip()
    record.brought_back = next(iter(withdrawal.returning), None)
    record.save(update_fields=["withdrawn_by", "withdrawn_at", "withdrawal_reason", "brought_back"])
    days = withdrawal.days
    with changed_days.noted(record.area, planner, days):
        record.days_in_force.filter(date__in=days).delete()
        of_the_days = {"date__in": days} if planner.has_periods else {}
        for rows in planner.published_rows:
            rows._default_manager.filter(plan=record, **of_the_days).delete()
        for other, own in withdrawal.returning.items():
            publishing.put_in_force(OpenPlan[Any, Any](other), own)
    returned = ", ".join(map(str, withdrawal.returning)) or None
    after = {"in force": returned, "reason": record.withdrawal_reason}
    drafts.log_plan(actor, Action.WITHDRAWN, record, {"in force": str(record)}, after)
