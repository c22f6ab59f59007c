"""The terms of work: shifts, pay and working-time rules."""

from dataclasses import dataclass, field, fields, replace
from datetime import date

DAY = 24 * 60  # minutes
LONG_SHIFT_HOURS = 6  # beyond which a least break applies, unless `break_after_hours` is set
# A shift of up to this length whose break is not given may well have a paid one.
_ORDINARY_MINUTES = 8 * 60


@dataclass(frozen=True)
class Shift:
    """A shift's times are on the wall clock, so a clock change makes it longer or shorter."""

    code: str
    minutes: int  # with the break
    start: int | None = None  # after midnight; none if only its length is known
    break_minutes: int = 0
    not_followed_by: frozenset[str] = frozenset()  # on the next day
    is_break_given: bool = field(default=False, compare=False)  # even if it is 0

    @classmethod
    def starting_at(cls, start: int, minutes: int) -> "Shift":
        return cls(clock_text(start), minutes, start)

    @property
    def passes_midnight(self) -> bool:
        return self.start is not None and self.start + self.minutes > DAY

    @property
    def may_have_a_paid_break(self) -> bool:
        return not (self.is_break_given or self.break_minutes) and self.minutes <= _ORDINARY_MINUTES

    @property
    def clock_times(self) -> str:
        if self.start is None:
            return ""
        return f"{clock_text(self.start)}–{end_text(self.start + self.minutes)}"


def free_starts(minutes: int, step: int) -> tuple[Shift, ...]:
    """Shifts of one length that start every `step` minutes round the clock."""
    return tuple(Shift.starting_at(start, minutes) for start in range(0, DAY, step))


def clock_text(minute: int) -> str:
    return "{:02}:{:02}".format(*divmod(minute % DAY, 60))


def end_text(minute: int) -> str:
    """Like `clock_text`, but midnight is 24:00."""
    return clock_text(minute) if minute % DAY else "24:00"


@dataclass(frozen=True)
class Pay:
    """Premiums on the hourly rate. The night's limits are minutes after midnight."""

    night_start: int = 22 * 60
    night_end: int = 5 * 60
    night_premium_pct: float = 0
    sunday_premium_pct: float = 0
    holiday_premium_pct: float = 0
    short_night_hour: bool = False  # Brazil's: 52½ minutes at night count as an hour
    night_extends: bool = False  # night pay goes on after dawn, for whoever worked the night
    overtime_premium_pct: float = 0  # on the hours beyond a contract


@dataclass(frozen=True)
class Rules:
    """A rule applies where it is set. Weeks run from Monday to Sunday."""

    min_rest_hours: float | None = None
    max_consecutive_days: int | None = None
    min_consecutive_days: int | None = None
    min_consecutive_days_off: int | None = None
    max_consecutive_nights: int | None = None
    min_shifts: int | None = None
    max_shifts: int | None = None
    min_hours: float | None = None
    max_hours: float | None = None
    max_by_shift: tuple[tuple[str, int], ...] = ()
    max_weekly_hours: float | None = None
    weekly_rest_hours: float | None = None
    rest_days_per_week: int | None = None
    max_weekends: int | None = None
    sunday_off_every: int | None = None
    max_daily_hours: float | None = None
    averaging_weeks: int | None = None
    rest_after_nights_hours: float | None = None
    day_off_rest_hours: float | None = None
    min_break_minutes: int | None = None
    break_after_hours: float | None = None

    def over(self, general: "Rules") -> "Rules":
        """These rules, completed by the general ones wherever these are not set."""
        own = {name: value for name in RULE_NAMES if (value := getattr(self, name)) is not None}
        own["max_by_shift"] = tuple((dict(general.max_by_shift) | dict(self.max_by_shift)).items())
        return replace(general, **own)

    @property
    def is_averaged(self) -> bool:
        """Whether the weekly limit on hours is a mean over several weeks."""
        return (self.averaging_weeks or 1) > 1

    @property
    def max_hours_in_each_week(self) -> float | None:
        return None if self.is_averaged else self.max_weekly_hours

    def break_due(self, shift: Shift) -> int:
        """The minutes of break that the shift must have."""
        after = LONG_SHIFT_HOURS if self.break_after_hours is None else self.break_after_hours
        is_long = shift.minutes - shift.break_minutes > 60 * after
        return (self.min_break_minutes or 0) if is_long else 0

    def lacks_a_break(self, shift: Shift) -> bool:
        return shift.break_minutes < self.break_due(shift) and not shift.may_have_a_paid_break


RULE_NAMES = tuple(each.name for each in fields(Rules))
# These only say how another rule applies, so there is no lifting them.
QUALIFIERS = ("averaging_weeks", "break_after_hours")


@dataclass(frozen=True)
class Terms:
    """The plant's rules and pay from a date on."""

    rules: Rules = Rules()
    pay: Pay = Pay()
    since: date = date.min
