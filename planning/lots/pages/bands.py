"""The Gantt chart's time axis, wrapped like the lines of a page so that lots stay readable."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby

import numpy as np
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from solver.lots.calendar import Calendar
from solver.lots.evaluate import Evaluation

# How many calendar weeks one band shows, from the closest view to the widest.
ZOOMS = {
    "day": (0, _("Day")),
    "week": (1, _("Week")),
    "fortnight": (2, _("2 weeks")),
    "month": (4, _("4 weeks")),
    "all": (math.inf, _("All")),
}
_READABLE_SHARE = 0.035  # of a band, for a typical lot
_MOST_LANES = 1500
_MOST_TICKS = 14


@dataclass(frozen=True)
class Band:
    first: float  # minutes on the plant's clock
    last: float
    full: float  # the minutes that its whole width stands for
    ticks: list[tuple[str, str]]  # each one's place and label

    def share(self, minutes: float) -> str:
        return f"{100 * minutes / self.full:.3f}%"


def zooms_for(scored: Evaluation) -> list[str]:
    """Those that would not make the page endless."""
    calendar, minutes = scored.problem.calendar, _minutes_shown(scored)
    lanes = {z: minutes / _width(calendar, z, minutes) * len(scored.queues) for z in ZOOMS}
    return [zoom for zoom in ZOOMS if lanes[zoom] <= _MOST_LANES]


def usual_zoom(scored: Evaluation) -> str:
    """The widest at which a typical lot can still be read."""
    calendar, in_all, zooms = scored.problem.calendar, _minutes_shown(scored), zooms_for(scored)
    minutes = np.concatenate([queue.minutes for queue in scored.queues])
    typical = float(np.median(minutes)) if len(minutes) else in_all
    readable = [z for z in zooms if typical / _width(calendar, z, in_all) >= _READABLE_SHARE]
    if "all" in readable:
        return "all"
    return readable[-1] if readable else zooms[0]


def bands_of(scored: Evaluation, zoom: str) -> list[Band]:
    calendar, weeks = scored.problem.calendar, ZOOMS[zoom][0]
    first, last = (calendar.days_before(day) for day in _first_and_last_day(scored))
    dates = calendar.dates(range(first, last + 1))
    starts = calendar.clock.before_day(np.array([(d - calendar.start_date).days for d in dates]))
    days, monday = (
        zip(dates, starts.tolist(), strict=True),
        dates[0] - timedelta(dates[0].weekday()),
    )
    groups = groupby(days, lambda day: (day[0] - monday).days // (7 * weeks) if weeks else day[0])
    width = _width(calendar, zoom, _minutes_shown(scored))
    return [_band(calendar, list(group), width) for _key, group in groups]


def _first_and_last_day(scored: Evaluation) -> tuple[date, date]:
    """The working days of now, and of the last lot's end."""
    calendar, now = scored.problem.calendar, scored.problem.now
    (start,) = calendar.moments([now], ending=False)
    (end,) = calendar.moments([now + scored.metrics["makespan"]], ending=True)
    first = calendar.day_of(start, ending=False)
    return first, max(calendar.day_of(end, ending=True), first)


def _minutes_shown(scored: Evaluation) -> float:
    calendar, (first, last) = scored.problem.calendar, _first_and_last_day(scored)
    return max(calendar.end_of(last) - calendar.end_of(first - timedelta(1)), 1)


def _width(calendar: Calendar, zoom: str, minutes_in_all: float) -> float:
    """The minutes that a band stands for."""
    weeks, clock = ZOOMS[zoom][0], calendar.clock
    if math.isinf(weeks):
        return minutes_in_all
    return weeks * clock.week_minutes or float(clock.day_minutes.max())


def _band(calendar: Calendar, days: list[tuple[date, float]], width: float) -> Band:
    """Each day comes with the minute at which it starts."""
    band = Band(days[0][1], calendar.end_of(days[-1][0]), width, [])
    is_one_day = len(days) == 1 and width <= calendar.clock.day_minutes.max() + 1e-6
    day_count = round(width / calendar.day_minutes)
    step, form = math.ceil(max(day_count, 1) / _MOST_TICKS), "D j M" if day_count <= 10 else "j M"
    if step > 2:  # so that every tick is on the same weekday
        step += -step % len(calendar.working_days)
    # A day that is drawn from 06:00 to 06:00 would otherwise be read as starting at midnight.
    needs_the_time = calendar.crosses_midnight and not is_one_day and day_count <= 10
    mornings = calendar.moments([start for _day, start in days[::step]], ending=False)
    for (day, start), morning in zip(days[::step], mornings, strict=True):
        label = date_format(day, form) + f", {morning:%H:%M}" * needs_the_time
        band.ticks.append((band.share(start - band.first), label))
    if is_one_day:
        _add_hours(calendar, band, mornings[0])
    return band


def _add_hours(calendar: Calendar, band: Band, earlier: datetime) -> None:
    step = 60 * math.ceil(band.full / 720)
    offsets = np.arange(step, band.last - band.first - 1e-6, step)
    moments = calendar.moments(band.first + offsets, ending=False)
    for minutes, moment in zip(offsets.tolist(), moments, strict=True):
        label = date_format(moment, "H:i" if moment.day == earlier.day else "D H:i")
        band.ticks.append((band.share(minutes), label))
        earlier = moment
