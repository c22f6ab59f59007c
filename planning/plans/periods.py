"""The periods of rotations and rosters: which comes next, and which an uploaded plan is for."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple, cast

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.errors import RefusedError
from planning.plans import snapshots
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plant.models import Area
from planning.sheets.kinds import Number
from planning.sheets.table import Row
from planning.web.tags import until

Planner = AreaPlanner[Any, Any]

_DAY, _WEEK = timedelta(1), 7
_SHORTEST_MONTH = 28


class Period(NamedTuple):
    first: date
    last: date

    def __str__(self) -> str:
        return until(self.first, self.last)

    @classmethod
    def of(cls, first: date, days: int) -> "Period":
        return cls(first, first + timedelta(days - 1))

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def months(self) -> int:
        """How many it is, as from the 1st to the 31st or from the 16th to the 15th; else 0."""
        span = relativedelta(self.last + _DAY, self.first)
        return 0 if span.days or self.first.day > _SHORTEST_MONTH else 12 * span.years + span.months

    @property
    def settings(self) -> Row:
        return {"start_date": str(self.first), "days": self.days}

    def following(self, most_days: int, *, by_months: bool = True) -> "Period":
        """As many months, if it is whole months and a plan may be that long; else as many days."""
        first = self.last + _DAY
        months = Period(first, first + relativedelta(months=self.months) - _DAY)
        return months if by_months and 0 < months.days <= most_days else Period.of(first, self.days)


def next_period(area: Area, planner: Planner, *, reaching_today: bool = False) -> Period | None:
    """The one after the last that is in force. `reaching_today` skips any that is over."""
    days = area.publishedday_set.filter(kind=planner.kind, date__lt=date.max).order_by("-date")
    ends = "plan__snapshot__first_day", "plan__snapshot__last_day"
    latest = days.values_list(*ends, "date")
    if not (found := latest.first()):
        return None
    last = Period(*found[:2])
    if found[2] < last.last:  # the rest of it was withdrawn
        return Period(found[2] + _DAY, last.last)
    # February is both a month and four weeks, so the period before it decides.
    before = latest.filter(date__lt=last.first).first()
    by_months = not (before and last.days % _WEEK == 0 and Period(*before[:2]).days == last.days)
    period = last.following(_most_days(planner), by_months=by_months)
    while reaching_today and period.last < timezone.localdate():
        period = period.following(_most_days(planner), by_months=by_months)
    return period


def overrides_for_the_next(
    area: Area, planner: Planner, chosen: Row, *, reaching_today: bool = False
) -> Overrides:
    """With the `chosen` settings laid over. Raises `RefusedError` if no period comes next."""
    if not planner.has_periods:
        message = _("%(planner)s has no periods. Its plan holds until another replaces it.")
        raise RefusedError(message % {"planner": planner.title})
    period = next_period(area, planner, reaching_today=reaching_today)
    if period is None:
        raise RefusedError(_("Nothing is published yet, so no period comes next."))
    period = Period.of(period.first, chosen.get("days", period.days))
    return planner.overrides_for_a_period(area, *period) | {"settings": chosen | period.settings}


def of_uploaded_plan(area: Area, planner: Planner, rows: Sequence[Row]) -> Row:
    """The settings for the period of a plan whose days are dates; else nothing.

    A file need not name the days on which nobody works. So if the area's own period, or the next,
    holds its dates with less than a week to spare, that is the period.
    """
    days = {row.get("day") for row in rows}
    dates = sorted(date.fromisoformat(day) for day in days if isinstance(day, str))
    if not (planner.has_periods and dates and len(dates) == len(days)):
        return {}
    span, rules = Period(dates[0], dates[-1]), snapshots.area_settings(area, planner)
    own = Period.of(date.fromisoformat(rules["start_date"]), rules["days"])
    weeks_later = Period.of(span.first - timedelta((span.first - own.first).days % _WEEK), own.days)
    for period in filter(None, (own, next_period(area, planner), weeks_later)):
        is_close = period.days - span.days < _WEEK and not (
            period is weeks_later and own.days % _WEEK
        )
        if is_close and period.first <= span.first and span.last <= period.last:
            return period.settings
    return Period.of(span.first, min(span.days, _most_days(planner))).settings


def _most_days(planner: Planner) -> int:
    return int(cast(Number, planner.settings_table.column("days").kind).most)
