"""What the published plans asked of people, by week."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import F, Max, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from ergonomics import ocra
from ergonomics.method import Method
from ergonomics.methods import BY_NAME, BY_POST, JSI, METHODS
from planning.lines.opened import Opened as OpenLine
from planning.lines.opened import scores
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.plant.models import Area, Worker
from planning.rosters.models import RosteredShift
from planning.rotation import wording
from planning.rotation.models import Exposure
from planning.sheets.table import Row
from solver.rotation.channels import passes


@dataclass(frozen=True)
class Reading:
    value: float
    limit: float
    method: Method = JSI

    @property
    def zone(self) -> str:
        return self.method.zone(self.value, self.limit)

    @property
    def text(self) -> str:
        return wording.amount(self.method, self.value)

    @property
    def passed_limit(self) -> str:
        """In words, where the colour follows the method's own bands and so does not tell."""
        if self.method.red_above is None or not passes(self.value, self.limit):
            return ""
        words = {
            "name": _(self.method.words.title),
            "limit": wording.limit_text(self.method, self.limit),
        }
        return _("%(name)s is over the limit of %(limit)s") % words


@dataclass
class Week:
    first: date
    hours: float | None = None
    # By the method's name. A daily method's is the highest of the week's days.
    readings: dict[str, Reading] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Reading | None:
        if name in BY_NAME:
            return self.readings.get(name)
        raise AttributeError(name)


def by_worker_and_week(days: QuerySet[Exposure]) -> QuerySet[Exposure, Any]:
    """Weeks are the rotation's own, and each day counts as the plan in force on it had it."""
    weeks = days.order_by().values("worker", "week")
    return weeks.annotate(
        all_hours=Sum("hours"),
        jsi=Sum("load") / Sum("hours"),
        jsi_before=Sum("load_before") / Sum("hours"),
        **{f"most_{method.name}": Max(method.stem) for method in BY_POST},
        **{f"most_{method.name}_before": Max(f"{method.stem}_before") for method in BY_POST},
        **{f"most_{m.limit.name}": Max(m.limit.name) for m in METHODS if m.limit},
    )


def limit_in(week: Row, method: Method) -> float:
    """For a row of `by_worker_and_week`. It is infinite where there is none."""
    return float((method.limit and week[f"most_{method.limit.name}"]) or math.inf)


def weeks_of(worker: Worker, first: date, last: date) -> list[Week]:
    """The latest first. A week without a rotation has the roster's hours and the line's index."""
    days = Exposure.objects.filter(worker=worker.code, week__range=(first, last))
    weeks = {row["week"]: _rotating(row) for row in by_worker_and_week(days)}
    rotated = set(days.values_list("date", flat=True))
    shifts = RosteredShift.objects.filter(worker=worker.code, date__range=(first, last))
    for day, minutes in shifts.values_list("date", F("minutes") - F("break_minutes")):
        if day not in rotated:
            week = _week_with(weeks, day)
            week.hours = (week.hours or 0) + minutes / 60
    for line, days_in_force in lines_in_force(worker.area, first, min(last, timezone.localdate())):
        number = line.problem.worker_index.get(worker.code)
        own = [
            s.ocra for s in scores(line).stations if s.worker == number and line.problem.has_ocra
        ]
        for day in days_in_force if own else ():
            week = _week_with(weeks, day)
            if not week.jsi and (not week.ocra or week.ocra.value < own[0]):
                limit = line.problem.settings.max_ocra or ocra.RED_ABOVE
                week.readings["ocra"] = Reading(own[0], limit, BY_NAME["ocra"])
    return sorted(weeks.values(), key=lambda week: week.first, reverse=True)


def lines_in_force(area: Area, first: date, last: date) -> Iterator[tuple[OpenLine, list[date]]]:
    """Each with its days in the period. On the day of a change, both lines count."""
    days = defaultdict[Plan, set[date]](set)
    for (start, record), (end, _next) in pairwise([*_changes_of_line(area), (last, None)]):
        start, end = max(start, first), min(end, last)
        if record and start <= end:
            days[record] |= {start + timedelta(n) for n in range((end - start).days + 1)}
    return ((OpenPlan(record), sorted(own)) for record, own in days.items())


def _changes_of_line(area: Area) -> list[tuple[date, Plan | None]]:
    """Each day on which a line was published or withdrawn, with the one that then came in force."""
    versions = list(area.plans.published().filter(kind="line").as_list().order_by("version"))
    changes: list[tuple[datetime, Plan | None]] = []
    for each in versions:
        assert each.published_at
        changes.append((each.published_at, each))
        if each.withdrawn_at:
            changes.append((each.withdrawn_at, each.brought_back))
    changes.sort(key=lambda change: change[0])
    return [(timezone.localdate(moment), record) for moment, record in changes]


def _week_with(weeks: dict[date, Week], day: date) -> Week:
    monday = day - timedelta(day.weekday())
    known = (week for first, week in weeks.items() if 0 <= (day - first).days < 7)
    return next(known, None) or weeks.setdefault(monday, Week(monday))


def _rotating(row: Row) -> Week:
    values = ((each, row["jsi" if each is JSI else f"most_{each.name}"]) for each in METHODS)
    readings = {m.name: Reading(v, limit_in(row, m), m) for m, v in values if v is not None}
    return Week(row["week"], row["all_hours"], readings)
