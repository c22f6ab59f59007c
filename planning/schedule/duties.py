"""Finding duties, and putting them in a form that people can read."""

from collections.abc import Iterable
from datetime import UTC, date, datetime

from planning.links.models import StationPost
from planning.planners import all_planners
from planning.plans.daily import Duty, Wanted
from planning.plant.models import Area, Worker

_ALWAYS = datetime.min.replace(tzinfo=UTC)


def of_worker(worker: Worker, first: date, last: date | None = None) -> list[Duty]:
    """For people, from every area that is not archived."""
    areas = list(Area.objects.filter(is_archived=False).values_list("pk", flat=True))
    return for_people(Wanted(None, worker.code, first, last, areas))


def published(wanted: Wanted) -> list[Duty]:
    """In order of time, with those that have none first."""
    found = (duty for planner in all_planners() for duty in planner.daily.duties(wanted))
    return sorted(found, key=_order)


def for_people(wanted: Wanted) -> list[Duty]:
    """With a stay on one post as one duty, and without a line's crew where a rotation staffs it."""
    duties = published(wanted)
    rotating = {duty.area for duty in duties if duty.kind == "rotation"}
    rotating &= set(StationPost.objects.values_list("post__area__code", flat=True))
    return _joined(duty for duty in duties if duty.kind != "line" or duty.area not in rotating)


def _order(duty: Duty) -> tuple[date, datetime, str, bool]:
    return duty.date or date.min, duty.starts_at or _ALWAYS, duty.worker, duty.kind != "roster"


def _joined(duties: Iterable[Duty]) -> list[Duty]:
    joined, latest = list[Duty](), dict[tuple[str, str], int]()
    for duty in duties:
        at = latest.get((duty.worker, duty.place)) if duty.kind == "rotation" else None
        if at is not None and (joined[at].ends_at, joined[at].date) == (duty.starts_at, duty.date):
            joined[at] = joined[at]._replace(ends_at=duty.ends_at)
            continue
        if duty.kind == "rotation":
            latest[duty.worker, duty.place] = len(joined)
        joined.append(duty)
    return joined
