"""Borrowing a worker from another area for some days."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import entry
from planning.changes.models import Action
from planning.errors import RefusedError, StaleError
from planning.links.models import Loan
from planning.plant.models import Area, Shift, Worker
from planning.rotation.models import Post
from planning.sheets.sheet import plain
from planning.web.tags import until
from solver.findings import listed

MOST_DAYS = 92


@dataclass(frozen=True)
class Terms:
    first: date
    last: date
    shift: Shift | None = None  # without one, the plan chooses
    trained_for: Collection[Post] = ()


def concerning(area: Area, first: date, last: date) -> QuerySet[Loan]:
    """Into the area or out of it, on any of those days.

    A loan lapses when its worker leaves the area that lent them.
    """
    loans = Loan.objects.filter(Q(area=area) | Q(lender=area), worker__area=F("lender"))
    loans = loans.filter(first_day__lte=last, last_day__gte=first, worker__active=True)
    return loans.select_related("worker__group", "area", "lender", "shift")


def worker_called(area: Area, typed: str) -> Worker:
    """By code or whole name, among those of other areas. No list of them is ever shown."""
    others = Worker.objects.filter(active=True, area__is_archived=False).select_related("area")
    words = sorted(map(plain, typed.replace(",", " ").split()))
    found = list(others.filter(code__iexact=typed.strip())) or [
        each for each in others if sorted(map(plain, each.name.replace(",", " ").split())) == words
    ]
    if not found:
        raise RefusedError(_("Nobody has the code or the whole name “%(name)s”.") % {"name": typed})
    if not (elsewhere := [each for each in found if each.area != area]):
        words_of = {"worker": found[0], "area": area}
        raise RefusedError(_("%(worker)s already works in %(area)s.") % words_of)
    if len(elsewhere) > 1:
        message = _("Several people have this name. Type one of their codes: %(codes)s.")
        raise RefusedError(message % {"codes": listed(f"{w.code} ({w.area})" for w in elsewhere)})
    return elsewhere[0]


@transaction.atomic
def borrow(actor: User, area: Area, worker: Worker, terms: Terms) -> Loan:
    for each in sorted((area, worker.area), key=lambda each: each.pk):
        each.lock()
    if terms.last < terms.first:
        raise RefusedError(_("The last day is before the first."))
    if terms.last < timezone.localdate():
        raise RefusedError(_("These days are over."))
    if terms.last - terms.first >= timedelta(MOST_DAYS):
        message = _("A worker can be borrowed for up to %(days)s days. For longer, move them.")
        raise RefusedError(message % {"days": MOST_DAYS})
    if other := concerning(worker.area, terms.first, terms.last).filter(worker=worker).first():
        words = {
            "worker": worker,
            "area": other.area,
            "days": until(other.first_day, other.last_day),
        }
        raise RefusedError(_("%(worker)s is already lent to %(area)s on %(days)s.") % words)
    loan = area.loans.create(
        worker=worker,
        lender=worker.area,
        first_day=terms.first,
        last_day=terms.last,
        shift=terms.shift,
    )
    loan.trained_for.set(terms.trained_for)
    _log(actor, Action.ADDED, loan, {}, _in_words(loan))
    return loan


@transaction.atomic
def end(actor: User, loan: Loan) -> None:
    """From today on. The days that are past stay on record, since their load counts."""
    for each in sorted((loan.area, loan.lender), key=lambda each: each.pk):
        each.lock(even_if_archived=True)
    today, before = timezone.localdate(), _in_words(loan)
    stored = Loan.objects.filter(pk=loan.pk, last_day__gte=today)
    if not stored.exists():
        raise StaleError(_("These days are over."))
    if loan.first_day < today:
        loan.last_day = today - timedelta(1)
        stored.update(last_day=loan.last_day)
        _log(actor, Action.CHANGED, loan, before, _in_words(loan))
    else:
        stored.delete()
        _log(actor, Action.DELETED, loan, before, {})


def _in_words(loan: Loan) -> dict[str, object]:
    days = {"from": str(loan.first_day), "to": str(loan.last_day)}
    return {"area": loan.area.name, **days, "shift": loan.shift and loan.shift.code}


def _log(
    actor: User, action: Action, loan: Loan, before: dict[str, object], after: dict[str, object]
) -> None:
    """In both areas, since each may have a supervisor who sees only their own."""
    code = loan.worker.code
    for area in (loan.lender, loan.area):
        entry(actor, action, "loan", code, before, after, area=area, worker=code).save()
