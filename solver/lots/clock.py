"""A clock that counts working minutes, and stands still outside working hours.

*Wall minutes* count all minutes from the midnight that starts the first day. They are turned into
a clock's reading in two steps: into the minutes of the regular week, and then less the closed days.
"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

DAY = 24 * 60
_WEEK = 7 * DAY
# In minutes. It keeps work that ends with a day from being dated the next morning.
TOLERANCE = 1e-6


class Span(NamedTuple):
    """Work without a break. Its minutes count from its weekday's midnight, and may pass a day."""

    weekday: int  # Monday is 0
    start: float
    end: float


def disjoint(spans: Iterable[Span]) -> list[Span]:
    """The same hours in order, each once. Where two days overlap, the earlier has those hours."""
    ordered = sorted((DAY * day + start, DAY * day + end, day) for day, start, end in spans)
    reached, weekday, found = max(end for _start, end, _day in ordered) - _WEEK, 0, []
    for start, end, day in ordered:
        if end > reached:
            weekday = max(weekday, day)
            found.append(Span(weekday, max(start, reached) - DAY * weekday, end - DAY * weekday))
            reached = end
    return found


class Clock:
    """It reads 0 when the first day's work starts. Days are numbered from the first day.

    The minute between two spans is both an end and a start. Where a method takes `ending`, true
    chooses the end of the earlier span, and false the start of the later.
    """

    def __init__(self, first_day: date, week: Iterable[Span], closed: Iterable[date]) -> None:
        self._midnight, self._weekday = datetime.combine(first_day, time()), first_day.weekday()
        days, starts, ends = np.array(disjoint(week), float).T
        weekdays = days.astype(int)
        self._starts, self._lengths = DAY * (weekdays - self._weekday) + starts, ends - starts
        self._before = self._lengths.cumsum() - self._lengths
        self.day_minutes = np.bincount(weekdays, self._lengths, 7)  # by weekday
        self.week_minutes = float(self._lengths.sum())
        # A day off begins at the week's earliest hour, or when the day before it has ended.
        self._mornings = np.full(7, starts.min())
        self._mornings[(weekdays + 1) % 7] = np.maximum(ends - DAY, starts.min())
        self._mornings[weekdays[::-1]] = starts[::-1]
        numbers = np.array(sorted({(day - first_day).days for day in closed}), int)
        self._closed_from = self._regular_before(numbers)
        self._closed_for = self.day_minutes[(numbers + self._weekday) % 7]
        self._closed_before = np.concatenate([[0], self._closed_for.cumsum()])
        self._origin = float(self._without_closures(self._regular_before(np.zeros(1, int)))[0])

    def before_day(self, days: Ints) -> Floats:
        """The reading at which each day's work starts, or else the next after it."""
        return self._without_closures(self._regular_before(days)) - self._origin

    def reading(self, wall: Floats) -> Floats:
        weeks, into = np.divmod(wall - self._starts[0], _WEEK)
        offsets = self._starts - self._starts[0]
        at = np.searchsorted(offsets, into, "right") - 1
        regular = self._before[at] + np.minimum(into - offsets[at], self._lengths[at])
        return self._without_closures(weeks * self.week_minutes + regular) - self._origin

    def wall(self, readings: Floats, *, ending: bool) -> Floats:
        nudge, unclosed = -TOLERANCE if ending else TOLERANCE, readings + self._origin
        passed = np.searchsorted(self._closed_from - self._closed_before[:-1], unclosed + nudge)
        regular = unclosed + self._closed_before[passed]
        weeks = np.floor((regular + nudge) / self.week_minutes)
        into = regular - weeks * self.week_minutes
        at = np.maximum(np.searchsorted(self._before, into + nudge) - 1, 0)
        return np.asarray(weeks * _WEEK + self._starts[at] + into - self._before[at])

    def moments(self, readings: Sequence[float] | Floats, *, ending: bool) -> list[datetime]:
        """The date and time of each reading, to the nearest minute."""
        wall = np.round(self.wall(np.asarray(readings, float), ending=ending))
        return [self._midnight + timedelta(minutes=each) for each in wall.tolist()]

    def wall_at(self, moment: datetime) -> float:
        return (moment - self._midnight) / timedelta(minutes=1)

    def day_of(self, moment: datetime, *, ending: bool) -> date:
        """The date on which the day of work that holds `moment` starts."""
        day, wall = moment.date(), 60 * moment.hour + moment.minute + moment.second / 60
        while wall - TOLERANCE * ending < self._mornings[day.weekday()]:
            day, wall = day - timedelta(1), wall + DAY
        return day

    def stretches(self, last: float) -> tuple[Floats, Floats]:
        """The wall minutes at which each span starts and ends, from 0 up to past a wall minute."""
        weeks = np.arange(int(last // _WEEK) + 3)[:, None]
        starts = (self._starts + _WEEK * weeks).ravel()
        ends = starts + np.tile(self._lengths, len(weeks))
        is_open = self.reading(ends) > self.reading(starts) + TOLERANCE
        return starts[is_open], ends[is_open]

    def _regular_before(self, days: Ints) -> Floats:
        weeks, weekdays = np.divmod(days + self._weekday, 7)
        earlier_days = self.day_minutes.cumsum() - self.day_minutes
        return np.asarray(weeks * self.week_minutes + earlier_days[weekdays])

    def _without_closures(self, regular: Floats) -> Floats:
        if not len(self._closed_from):
            return regular
        at = np.maximum(np.searchsorted(self._closed_from, regular) - 1, 0)
        part = np.clip(regular - self._closed_from[at], 0, self._closed_for[at])
        return np.asarray(regular - self._closed_before[at] - part)
