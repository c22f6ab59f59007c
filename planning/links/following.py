"""Making an area's first rotation follow its roster."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.planners import planner_for
from planning.plans.periods import Period
from planning.plant.models import Area
from planning.registers.services import save
from planning.rotation.registers import RULES
from planning.runs.services import Order, start_run
from planning.sheets.remarks import BadInputError
from planning.web.context import visit
from planning.web.forms import refusal_page
from solver.rotation.validation import MAX_DAYS

_WEEK = 7


def period(area: Area) -> Period | None:
    """That of the roster in force, or next to be. If a rotation cannot be so long, a week."""
    days = area.publishedday_set.filter(kind="roster", date__gte=timezone.localdate())
    ends = "plan__snapshot__first_day", "plan__snapshot__last_day"
    if not (found := days.order_by("date").values_list("date", *ends).first()):
        return None
    whole = Period(*found[1:])
    rest = Period(found[0], whole.last)
    return whole if whole.days <= MAX_DAYS else Period.of(rest.first, min(_WEEK, rest.days))


@needs(Right.PLAN)
@require_POST
def follow_the_roster(request: Request, code: str) -> HttpResponse:
    """Turns the setting on, which takes the right to change rules, and starts a solve."""
    area = visit(request, code)
    try:
        with transaction.atomic():
            if (days := period(area)) is None:
                raise RefusedError(_("No roster is published for today or the days to come."))
            if not RULES.rows(area)[0]["from_roster"]:
                request.user.require(RULES.change)
                save(request.user, RULES, area, days.settings | {"from_roster": True})
            order = Order({"settings": days.settings}, ends_early=True)
            return redirect(start_run(request.user, area, planner_for("rotation"), order))
    except (RefusedError, BadInputError) as error:
        return refusal_page(request, _("The rotation cannot follow the roster yet"), str(error))
