"""The data of a rotation problem, as the plant gives it: settings, shifts, posts and people."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ergonomics import jsi, noise, ocra
from ergonomics.method import Method, Values
from ergonomics.methods import DEFAULT_SETTINGS
from solver.arrays import Bools, Floats
from solver.findings import named

# Kilograms in each lift range, None where unknown.
Capacities = tuple[float | None, ...]
UNTESTED: Capacities = (None,) * len(jsi.LIFT_RANGES)
# Levels of skill. Below these, a worker is untrained.
TRAINEE, TRAINED_FROM = 1, 2


class Objective(StrEnum):
    """What to minimise of the measure: the highest, the sum, or the sum above the limit."""

    MAX = "max"
    SUM = "sum"
    EXCESS = "excess"

    @property
    def metric(self) -> str:
        return f"{self.value}_jsi"


@dataclass(frozen=True)
class Settings:
    """A method's setting that has no field here is in `others`, or else has its default."""

    start_date: date
    days: int
    intervals_per_shift: int
    working_days: tuple[int, ...] = tuple(range(7))  # Monday is 0
    objective: Objective = Objective.MAX
    repeat_weight: float = 1.0
    jsi_limit: float = jsi.LIMIT
    max_load_ratio: float | None = None
    max_intervals_in_a_row: int | None = None
    ocra_limit: float = ocra.RED_ABOVE
    base_frequency: float = ocra.USUAL_BASE_FREQUENCY
    noise_limit_pct: float = noise.LIMIT_PCT
    noise_regime: str = "niosh"
    now: datetime | None = None  # intervals that have ended by then are history
    measure: str | None = None  # a method's name, or None for the first that the data allows
    others: Values = field(default_factory=dict, hash=False)

    @cached_property
    def by_name(self) -> Values:
        return DEFAULT_SETTINGS | dict(self.others) | _own_fields(self)

    def limit_of(self, method: Method) -> float:
        """It is infinite where there is none."""
        return float((method.limit and self.by_name[method.limit.name]) or math.inf)


@dataclass(frozen=True)
class Shift:
    """A shift belongs to the day on which it starts. One that ends as it starts lasts 24 h."""

    code: str
    start: time
    end: time
    break_minutes: int = 0

    @property
    def length(self) -> timedelta:
        span = datetime.combine(date.min, self.end) - datetime.combine(date.min, self.start)
        return span % timedelta(days=1) or timedelta(days=1)

    @property
    def passes_midnight(self) -> bool:
        return time() < self.end <= self.start


@dataclass(frozen=True)
class Post:
    """What a method needs to know of it, and has no field here, is in `others`."""

    code: str
    name: str
    load_kg: float | None
    proportions: tuple[float, ...]  # of its lifts, in each lift range
    capacity_factor: float = 1.0
    noise_db: float | None = None
    arms: ocra.Exposure | None = None  # None where the work is not repetitive
    rotates: bool = True  # otherwise, whoever takes it stays for the rest of their shift
    others: Values = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return named(self.name, self.code)

    @cached_property
    def by_name(self) -> Values:
        return dict(self.others) | _own_fields(self)


def _own_fields(record: Any) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in fields(record)}


class Skill(NamedTuple):
    level: int  # from 0 to 4
    expires: date | None = None  # the last day on which it holds


class EarlierExposure(NamedTuple):
    """A worker's days under other plans, and the sum of one method's daily values over them."""

    days: float = 0
    total: float = 0


@dataclass(frozen=True)
class Worker:
    code: str
    name: str
    capacities: Capacities
    fixed_shift: str | None = None

    def __str__(self) -> str:
        return named(self.name, self.code)


@dataclass(frozen=True)
class Staffing:
    """People needed on a post. A date outranks a weekday, and a weekday the plain figure."""

    post: str
    shift: str
    people: int
    day: date | int | None = None  # a date, a weekday, or None for every day


@dataclass(frozen=True)
class Absence:
    worker: str
    first: date
    last: date
    worked_share: float = 0  # of the first day's shift, before going home

    def missed(self, dates: Sequence[date], intervals: int) -> Bools:
        """[day, interval]: whether it is missed. One that was worked only in part is missed."""
        missed = np.zeros((len(dates), intervals), dtype=bool)
        worked = int(self.worked_share * intervals + 1e-3)
        for day, when in enumerate(dates):
            missed[day, worked * (when == self.first) :] = self.first <= when <= self.last
        return missed


@dataclass(frozen=True)
class Attendance:
    """One day of a roster: the shift that a worker is due on."""

    worker: str
    day: date
    shift: str


@dataclass(frozen=True, eq=False)
class ProblemData:
    """All the data of one problem, not yet validated, with the position of each code and date."""

    settings: Settings
    shifts: tuple[Shift, ...]
    posts: tuple[Post, ...]
    workers: tuple[Worker, ...]
    staffing: tuple[Staffing, ...]
    restrictions: frozenset[tuple[str, str]] = frozenset()  # worker and post
    absences: tuple[Absence, ...] = ()
    post_capacities: Mapping[tuple[str, str], Capacities] = field(default_factory=dict)
    attendance: tuple[Attendance, ...] | None = None  # a roster; without one, everyone every day
    # By worker and post. On a post that it names, whoever has no entry is untrained.
    skills: Mapping[tuple[str, str], Skill] = field(default_factory=dict, kw_only=True)
    # By worker and the method's name.
    earlier: Mapping[tuple[str, str], EarlierExposure] = field(default_factory=dict, kw_only=True)

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of workers, days and intervals in a shift."""
        return len(self.workers), self.settings.days, self.settings.intervals_per_shift

    @cached_property
    def worker_index(self) -> dict[str, int]:
        return {worker.code: index for index, worker in enumerate(self.workers)}

    @cached_property
    def post_index(self) -> dict[str, int]:
        return {post.code: index for index, post in enumerate(self.posts)}

    @cached_property
    def shift_index(self) -> dict[str, int]:
        return {shift.code: index for index, shift in enumerate(self.shifts)}

    @cached_property
    def dates(self) -> tuple[date, ...]:
        return tuple(self.settings.start_date + timedelta(day) for day in range(self.settings.days))

    @cached_property
    def weeks(self) -> tuple[slice, ...]:
        """The days of each block of seven. JSI starts from zero in each."""
        days = self.settings.days
        return tuple(slice(first, min(first + 7, days)) for first in range(0, days, 7))

    @cached_property
    def interval_minutes(self) -> Floats:
        """[shift]: of one interval less its share of the break, with a 0 at the end."""
        minutes = [
            shift.length / timedelta(minutes=1) - shift.break_minutes for shift in self.shifts
        ]
        return np.array([each / self.shape[2] for each in (*minutes, 0)])

    @property
    def has_noise(self) -> bool:
        return any(post.noise_db is not None for post in self.posts)
