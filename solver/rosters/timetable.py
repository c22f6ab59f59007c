"""When each shift really starts and ends on each day, and the hours that it is paid for."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.rosters.terms import DAY, Shift, Terms

SATURDAY, SUNDAY = 5, 6

_SHORT_NIGHT_HOUR = 8 / 7  # it has 52½ minutes
_NIGHT_SHIFT_MINUTES = 180  # a night shift has this much night in it, or half its length
_SPARE_DAYS = 3  # for the shifts and the demand that reach past the last day


@dataclass(frozen=True)
class Horizon:
    """The days that a roster knows about: `lead` days of history, and then the `days` to plan."""

    start_date: date
    days: int
    lead: int
    time_zone: str
    holidays: frozenset[date]
    terms: Sequence[Terms]  # in order of date

    def date_of(self, day: int) -> date:
        return self.start_date + timedelta(int(day))

    def terms_on(self, day: int) -> Terms:
        when = self.date_of(day)
        return next((each for each in reversed(self.terms) if each.since <= when), self.terms[0])


@dataclass(frozen=True)
class Timetable:
    """Each array is [day with the lead, known shift or day off]."""

    elapsed: Ints  # real minutes, at each minute of the wall clock since the first known day
    starts: Floats  # in real minutes; NaN without a clock time, so that every comparison fails
    ends: Floats
    hours: Floats  # as they count for pay and for limits
    night_hours: Floats
    sunday_hours: Floats
    holiday_hours: Floats
    night_premium: Floats  # as hours at the plain rate, like the next two
    sunday_premium: Floats
    holiday_premium: Floats
    is_night: Bools
    daily_hours: Floats  # like `hours`, but as if the clock never changed

    @cached_property
    def premium_hours(self) -> Floats:
        return self.night_premium + self.sunday_premium + self.holiday_premium


def timetable_of(horizon: Horizon, shifts: Sequence[Shift]) -> Timetable:
    days = range(-horizon.lead, horizon.days)
    clock = _Clock(horizon, range(days.start, days.stop + _SPARE_DAYS))
    pay = clock.pay_terms
    is_timed = np.array([shift.start is not None for shift in shifts])
    minutes = np.array([shift.minutes for shift in shifts])
    first = DAY * np.arange(len(days))[:, None] + np.array([each.start or 0 for each in shifts])
    last = first + minutes
    length = np.where(is_timed, clock.elapsed[last] - clock.elapsed[first], minutes)

    def by_day(name: str) -> Floats:
        """[day, 1]: one field of the pay terms."""
        return np.array([[getattr(each, name)] for each in pay[: len(days)]])

    at_night = clock.within(clock.is_night, first, last) * is_timed
    # With `night_extends`, a shift that works half of the night is paid as night to its end.
    dawn = first + (by_day("night_end").astype(int) - first - 1) % DAY + 1
    before_dawn = clock.within(clock.is_night, first, np.minimum(dawn, last))
    is_nightlong = 2 * before_dawn >= np.maximum(
        (by_day("night_end") - by_day("night_start")) % DAY, 1
    )
    extends = is_timed & is_nightlong & (dawn < last) & by_day("night_extends").astype(bool)
    night = np.where(extends, before_dawn + clock.elapsed[last] - clock.elapsed[dawn], at_night)

    # Nobody says when the break is taken, so it comes off day and night alike.
    paid = np.maximum(1 - [shift.break_minutes for shift in shifts] / np.maximum(length, 1), 0) / 60
    night_hours = paid * night * np.where(by_day("short_night_hour"), _SHORT_NIGHT_HOUR, 1)
    hours = paid * (length - night) + night_hours
    sunday_hours, holiday_hours = (
        hours * clock.within(marks, first, last) / np.maximum(clock.within(True, first, last), 1)
        for marks in (clock.is_sunday, clock.is_holiday)
    )
    special = {"night": night_hours, "sunday": sunday_hours, "holiday": holiday_hours}
    premiums = (each * by_day(f"{name}_premium_pct") / 100 for name, each in special.items())
    times = (np.where(is_timed, clock.elapsed[each], np.nan) for each in (first, last))
    amounts = hours, *special.values(), *premiums
    is_night = at_night >= np.minimum(_NIGHT_SHIFT_MINUTES, minutes / 2)
    worked = np.maximum(60 * paid * length, 1)
    daily_hours = hours * (minutes - [shift.break_minutes for shift in shifts]) / worked
    return Timetable(
        clock.elapsed,
        *(np.pad(each, ((0, 0), (0, 1)), constant_values=np.nan) for each in times),
        *(np.pad(each, ((0, 0), (0, 1))) for each in (*amounts, is_night, daily_hours)),
    )


class _Clock:
    """The wall clock, minute by minute."""

    def __init__(self, horizon: Horizon, days: range) -> None:
        dates = [horizon.date_of(day) for day in days]
        self.pay_terms = [horizon.terms_on(day).pay for day in days]
        self.elapsed = _elapsed_minutes(dates, ZoneInfo(horizon.time_zone))
        minute = np.arange(DAY)
        self.is_night = np.concatenate(
            [
                (minute - pay.night_start) % DAY < (pay.night_end - pay.night_start) % DAY
                for pay in self.pay_terms
            ]
        )
        sundays = np.array([day.weekday() == SUNDAY for day in dates])
        # A holiday on a Sunday earns the higher of the two premiums.
        pays_more = [pay.holiday_premium_pct >= pay.sunday_premium_pct for pay in self.pay_terms]
        holidays = np.array([day in horizon.holidays for day in dates]) & (~sundays | pays_more)
        self.is_sunday, self.is_holiday = (sundays & ~holidays).repeat(DAY), holidays.repeat(DAY)

    def within(self, marked: Bools | bool, first: Ints, last: Ints) -> Ints:
        """How many real minutes are marked between two times on the wall clock."""
        total = np.concatenate([[0], np.cumsum(np.diff(self.elapsed) * marked)])
        return np.asarray(total[last] - total[first])


def _elapsed_minutes(dates: list[date], zone: ZoneInfo) -> Ints:
    """The real minutes that have passed at each minute of the wall clock.

    A time that comes twice means the first. One that is skipped means the change itself.
    """
    midnight = datetime.combine(dates[0], time(), zone)

    def offset(minute: int) -> int:
        moment = midnight + timedelta(minutes=minute)
        return (moment.utcoffset() or timedelta()) // timedelta(minutes=1)

    offsets = np.full(len(dates) * DAY + 1, offset(len(dates) * DAY))
    for first in range(0, len(dates) * DAY, DAY):
        minutes, is_steady = range(first, first + DAY), offset(first) == offset(first + DAY)
        offsets[first : first + DAY] = offset(first) if is_steady else list(map(offset, minutes))
    elapsed = np.arange(len(offsets)) - offsets + offsets[0]
    return np.minimum.accumulate(elapsed[::-1])[::-1]
