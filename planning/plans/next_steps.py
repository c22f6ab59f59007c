"""What is left to do in an area once a plan is published, so that nobody needs a manual."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.planners import planners_in_use
from planning.plans import periods
from planning.plans.area_planner import AreaPlanner, Step
from planning.plans.checklist import checklist
from planning.plans.models import Plan
from planning.plant.models import Area

Planner = AreaPlanner[Any, Any]

JUST_PUBLISHED = "just_published"  # in the session, until that plan's page has been shown


def after(user: User, record: Plan) -> Iterator[Step]:
    """For the area's other planners. One that follows another waits until that is published."""
    area, planners = record.area, planners_in_use(record.area)
    published = set(area.plans.published().order_by().values_list("kind", flat=True).distinct())
    unpublished = {planner.kind for planner in planners} - published
    for planner in planners:
        if planner.kind in unpublished and planner.follows not in unpublished:
            yield from _towards_a_first_plan(user, area, planner)
        elif planner.follows == record.kind and planner.is_behind(area):
            yield _towards_the_next(area, planner)


def _towards_a_first_plan(user: User, area: Area, planner: Planner) -> Iterator[Step]:
    if draft := area.plans.filter(kind=planner.kind).as_list().first():
        yield _open(planner, draft)
    elif step := planner.first_step(user, area):
        yield step
    elif checklist(area, planner).is_ready:
        text = _("%(planner)s has its data, and no plan yet.") % {"planner": planner.title}
        yield Step(text, _("Solve it"), reverse("solve", args=[area.code, planner.kind]))


def _towards_the_next(area: Area, planner: Planner) -> Step:
    period = periods.next_period(area, planner, reaching_today=True)
    assert period
    if draft := area.plans.covering(planner.kind, period.first).first():
        return _open(planner, draft)
    text = _("%(planner)s can follow the roster for %(days)s.")
    address = reverse("solve-next", args=[area.code, planner.kind], query={"reaching_today": 1})
    return Step(text % {"planner": planner.title, "days": period}, _("Follow the roster"), address)


def _open(planner: Planner, draft: Plan) -> Step:
    text = _("%(planner)s has a draft that is not published.") % {"planner": planner.title}
    return Step(text, _("Open the draft"), draft.get_absolute_url(), needs_a_post=False)
