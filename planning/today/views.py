from datetime import datetime

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from planning.accounts.access import Request, needs
from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.links import loans
from planning.plans.daily import Alert, Topic
from planning.plant.access import open_areas_of
from planning.plant.models import Absence, Area
from planning.runs.models import Run
from planning.runs.solvers import is_unattended
from planning.schedule import whereabouts
from planning.today import alerts
from planning.web.context import last_area_code, remember_area

_ALERTS_SHOWN = 4  # of each topic
_ALERTS_LISTED = 100


@needs(Right.SEE_PUBLISHED)
def today(request: Request) -> HttpResponse:
    """For one area. Beside the name of each other area stands the number of its grave alerts."""
    areas, now = list(open_areas_of(request.user)), timezone.now()
    if not areas:
        is_new = request.user.can(Right.ADD_AREAS) and not Area.objects.exists()
        return redirect("area-add" if is_new else "areas")
    by_code = {area.code: area for area in areas}
    area = by_code.get(request.GET.get("area") or last_area_code(request)) or _busiest(areas)
    remember_area(request, area)
    context = {"now": now, "places": [(each, 0) for each in areas]} | _people(request, area, now)
    if request.user.can(Right.SEE_DRAFTS):
        found = {each: list(alerts.in_area(each, timezone.localdate())) for each in areas}
        context["places"] = [(each, sum(a.is_grave for a in found[each])) for each in areas]
        context["topics"] = _topics(request.user, found[area])
        context["has_lots"] = area.lot_set.exists()
        context["loans"] = loans.concerning(area, timezone.localdate(), timezone.localdate())
        waiting = Run.objects.active().order_by().values_list("lane", flat=True).distinct()
        context["unattended"] = any(map(is_unattended, waiting))
    return render(request, "today/page.html", context)


def _busiest(areas: list[Area]) -> Area:
    """The first that has a plan for today, or else the first."""
    planned = Area.objects.filter(pk__in=[area.pk for area in areas])
    planned = planned.filter(publishedday__date=timezone.localdate())
    return planned.first() or areas[0]


def _people(request: Request, area: Area, now: datetime) -> dict[str, object]:
    ids, today = dict(area.workers.values_list("code", "id")), timezone.localdate(now)
    away = Absence.objects.filter(worker__area=area, first_day__lte=today, last_day__gte=today)
    absent = (
        {a.worker for a in away.select_related("worker")}
        if request.user.can(Right.SEE_DRAFTS)
        else set()
    )
    people, names = whereabouts.told_apart(
        whereabouts.in_area(area, now), ((worker.code, worker.name) for worker in absent)
    )
    rows = [(each, ids.get(each.worker)) for each in people]
    return {
        "at_work": [row for row in rows if row[0].now],
        "later": [row for row in rows if not row[0].now],
        "absent": [(names[worker.code], worker.pk) for worker in sorted(absent, key=str)],
        "absent_codes": {worker.code for worker in absent},
    }


def _topics(user: User, found: list[Alert]) -> list[dict[str, object]]:
    if not user.can(Right.PLAN):  # a plan that runs out is put right by solving
        found = [a._replace(address="") if a.topic is Topic.RUNNING_OUT else a for a in found]
    found = sorted(found, key=lambda alert: not alert.is_grave)
    grave = {alert.topic for alert in found if alert.is_grave}
    topics = sorted(Topic, key=lambda topic: topic not in grave)
    ranked = {topic: [alert for alert in found if alert.topic is topic] for topic in topics}
    return [
        {
            "topic": topic,
            "count": len(each),
            "shown": each[:_ALERTS_SHOWN],
            "more": each[_ALERTS_SHOWN:_ALERTS_LISTED],
        }
        for topic, each in ranked.items()
        if each
    ]
