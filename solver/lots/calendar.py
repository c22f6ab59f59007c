"""The working calendar, which turns working minutes into dates and back.

The plant's clock counts the minutes in which anyone works, from the start of the first day. A
team's own clock also stands still while that team alone is off.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.lots.clock import DAY, TOLERANCE, Clock, Span, disjoint

WEEKDAYS = (0, 1, 2, 3, 4)
USUAL_DAY_START = time(8)
OTHER_TEAMS = ""  # in `Calendar.hours`, those that have none of their own

When = float | date | datetime  # a minute of the plant's clock, a day's work, or a moment


@dataclass(frozen=True)
class Calendar:
    """The week's hours are spread evenly over the working days, unless `with_hours` gives them.

    The minute between two days of work is both an evening and a morning. Where a method takes
    `ending`, true chooses the evening, as for a lot's end, and false chooses the morning.
    """

    start_date: date
    hours_per_week: float
    working_days: Sequence[int] = WEEKDAYS  # Monday is 0
    day_start: time = USUAL_DAY_START
    closures: Sequence[date] = ()
    team_closures: Mapping[str, Sequence[date]] = field(default_factory=dict)
    hours: Mapping[str, Sequence[Span]] = field(default_factory=dict)  # by team

    def with_hours(self, hours: Mapping[str, Sequence[Span]]) -> "Calendar":
        """A copy with these hours by team. Its other fields describe all of them together."""
        hours = {OTHER_TEAMS: hours.get(OTHER_TEAMS) or self._week_of(OTHER_TEAMS), **hours}
        week = disjoint(span for spans in hours.values() for span in spans)
        return replace(
            self,
            hours_per_week=sum(span.end - span.start for span in week) / 60,
            working_days=tuple(sorted({span.weekday for span in week})),
            day_start=time(*divmod(int(min(span.start for span in week)) % DAY, 60)),
            hours=hours,
        )

    def of_team(self, team: str) -> "Calendar":
        """A calendar in which all have that team's hours."""
        if len(self.hours) <= 1:
            return self
        return self._by_team[team if team in self.hours else OTHER_TEAMS]

    @cached_property
    def clock(self) -> Clock:
        """The plant's."""
        week = (span for team in self.hours or [OTHER_TEAMS] for span in self._week_of(team))
        return Clock(self.start_date, week, self.closures)

    def team_clock(self, team: str) -> Clock:
        return self._closed_clocks.get(team) or self.of_team(team).clock

    @property
    def day_minutes(self) -> float:
        """Of a mean working day."""
        return 60 * self.hours_per_week / len(self.working_days)

    @property
    def crosses_midnight(self) -> bool:
        """Whether a day's work ends on the next date."""
        weeks = map(self._week_of, self.hours or [OTHER_TEAMS])
        return any(span.end >= DAY for week in weeks for span in week)

    def day_of(self, moment: datetime, *, ending: bool) -> date:
        """The date on which the day of work that holds `moment` starts."""
        return self.clock.day_of(moment, ending=ending)

    def next_at_work(self, team: str, moment: datetime) -> datetime:
        """The moment itself if the team works then, and otherwise when it next does."""
        clock = self.team_clock(team)
        reading = self.readings(clock, [moment.replace(second=0, microsecond=0)], ending=False)
        return max(clock.moments(reading, ending=False)[0], moment)

    def days_before(self, day: date) -> int:
        """The working days from the start up to `day`. Below zero for a day before the start."""
        first, last = sorted((self.start_date, day))
        count = int(np.busday_count(first, last, busdaycal=self._open_days))
        return count if day >= self.start_date else -count

    def end_of(self, day: date) -> float:
        """The minute at which that day's work, or the last before it, ends."""
        return float(self.clock.before_day(np.array([(day - self.start_date).days + 1]))[0])

    def minute_at(self, moment: datetime) -> float:
        """The plant's clock at a moment. Outside working hours, it stands still."""
        return float(self.readings(self.clock, [moment], ending=False)[0])

    def readings(self, clock: Clock, whens: Sequence[When], *, ending: bool) -> Floats:
        """What a clock reads at each. A date stands for the end or the start of its work."""
        found, moments, days, minutes = np.zeros(len(whens)), {}, {}, {}
        for at, when in enumerate(whens):
            if isinstance(when, datetime):
                moments[at] = clock.wall_at(when)
            elif isinstance(when, date):
                days[at] = (when - self.start_date).days + ending
            else:
                minutes[at] = when
        found[list(moments)] = clock.reading(np.array([*moments.values()], float))
        found[list(days)] = clock.before_day(np.array([*days.values()], int))
        plant = np.array([*minutes.values()], float)
        found[list(minutes)] = _converted(plant, self.clock, clock, ending=ending)
        return found

    def working_moments(self, team: str, whens: Sequence[When], *, ending: bool) -> list[datetime]:
        """Each as a moment within the team's regular hours, whatever its own days off."""
        clock = self.of_team(team).clock
        return clock.moments(self.readings(clock, whens, ending=ending), ending=ending)

    def dates(self, numbers: Sequence[int]) -> list[date]:
        """The dates of working days, of which the first is number 0."""
        found = np.busday_offset(
            [self.start_date], np.array(numbers, int), "forward", busdaycal=self._open_days
        )
        return list(found.tolist())

    def moments(self, minutes: Sequence[float] | Floats, *, ending: bool) -> list[datetime]:
        """The date and time, to the nearest minute, of each reading of the plant's clock."""
        return self.clock.moments(minutes, ending=ending)

    def days_off(self, team: str) -> list[int]:
        """The numbers of the working days on which that team alone is off."""
        days = (d for d in self._days_off(team) if np.is_busday(d, busdaycal=self._open_days))
        return sorted(map(self.days_before, days))

    def times_off(self, team: str, last: float) -> list[tuple[float, float]]:
        """From when to when the plant's clock runs without the team, up to a reading of it."""
        if (clock := self.team_clock(team)) is self.clock:
            return []
        wall = float(self.clock.wall(np.array([last]), ending=True)[0])
        starts, ends = map(self.clock.reading, clock.stretches(wall))
        gaps = zip([0.0, *ends.tolist()], [*starts.tolist(), last], strict=True)
        within = ((max(start, 0), min(end, last)) for start, end in gaps)
        return [(start, end) for start, end in within if end > start + TOLERANCE]

    def on_team_clock(self, team: str, minutes: Floats) -> Floats:
        """Convert readings of the plant's clock to the team's."""
        return _converted(minutes, self.clock, self.team_clock(team), ending=True)

    def on_plant_clock(self, team: str, minutes: Floats, *, ending: bool) -> Floats:
        """Convert readings of the team's clock to the plant's."""
        return _converted(minutes, self.team_clock(team), self.clock, ending=ending)

    def _week_of(self, team: str) -> Sequence[Span]:
        start = 60 * self.day_start.hour + self.day_start.minute
        return self.hours.get(team) or [
            Span(day, start, start + self.day_minutes) for day in self.working_days
        ]

    def _days_off(self, team: str) -> set[date]:
        return {day for day in self.team_closures.get(team, ()) if day >= self.start_date}

    @cached_property
    def _by_team(self) -> dict[str, "Calendar"]:
        return {team: self.with_hours({OTHER_TEAMS: week}) for team, week in self.hours.items()}

    @cached_property
    def _closed_clocks(self) -> dict[str, Clock]:
        """Of the teams that have days off of their own."""
        return {
            team: Clock(self.start_date, week, [*self.closures, *self._days_off(team)])
            for team in self.team_closures
            for week in [self.of_team(team)._week_of(OTHER_TEAMS)]
        }

    @cached_property
    def _open_days(self) -> np.busdaycalendar:
        week = [day in self.working_days for day in range(7)]
        return np.busdaycalendar(week, np.array(self.closures, dtype="datetime64[D]"))


def _converted(readings: Floats, of: Clock, to: Clock, *, ending: bool) -> Floats:
    return readings if of is to else to.reading(of.wall(readings, ending=ending))
