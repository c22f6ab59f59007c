"""A roster problem: frozen, and checked when it is made.

Days count from 0, the start date. Arrays that also hold the days before it have `lead` more
columns at the front. In an array of shifts, the last place stands for a day off, so `OFF` finds it.
A worker's *row* is their shift on each day.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from statistics import fmean, median_low

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, InvalidProblemError, named, repeated_codes
from solver.rosters import validation
from solver.rosters.contracts import Contracts
from solver.rosters.crews import Crew
from solver.rosters.demand import Demand, Periods, periods_of
from solver.rosters.requests import Request as Request
from solver.rosters.requests import Wish as Wish
from solver.rosters.requests import Wishes, wishes_of
from solver.rosters.terms import DAY, Rules, Shift, Terms
from solver.rosters.timetable import SATURDAY, Horizon, Timetable, timetable_of

OFF = -1
SHIFTS_PER_REQUEST = 99  # what an unmet request of weight 1 counts for


@dataclass(frozen=True)
class EarlierWork:
    """What someone worked in earlier periods, before the days that the history holds."""

    days: int = 0  # on which they were employed and not away
    shifts: tuple[tuple[Shift, int], ...] = ()  # each with its count
    weekends: int = 0


@dataclass(frozen=True)
class Worker:
    code: str
    name: str = ""
    hourly_rate: float = 1
    skills: frozenset[str] = frozenset()
    earliest_start: int | None = None
    latest_start: int | None = None
    rules: Rules = field(default_factory=Rules)  # their own, which go before the plant's
    crew: str | None = None
    contract_hours: float | None = None  # for a week
    earlier: EarlierWork = EarlierWork()

    def __str__(self) -> str:
        return named(self.name, self.code)

    def may_start(self, shift: Shift) -> bool:
        """Whether the shift starts within the worker's window, which may reach across midnight."""
        earliest = self.earliest_start or 0
        latest = DAY - 1 if self.latest_start is None else self.latest_start
        return shift.start is None or (shift.start - earliest) % DAY <= (latest - earliest) % DAY


@dataclass(frozen=True)
class Absence:
    worker: str
    first: date
    last: date


@dataclass(frozen=True)
class Worked:
    """A shift before the start date."""

    worker: str
    day: date
    shift: Shift


@dataclass(frozen=True, eq=False)
class Problem:
    start_date: date
    days: int
    shifts: Sequence[Shift]
    workers: Sequence[Worker]
    demand: Sequence[Demand]
    terms: Sequence[Terms] = (Terms(),)  # in order of date
    requests: Sequence[Request] = ()
    absences: Sequence[Absence] = ()
    history: Sequence[Worked] = ()
    holidays: frozenset[date] = frozenset()
    time_zone: str = "UTC"
    has_free_starts: bool = False
    by_penalty: bool = False  # cover is weighed against requests, and cost plays no part
    hourly_rate: float | None = None  # the plant's own, which sets the price of a request
    now: datetime | None = None  # on the wall clock; shifts that have begun by then are history
    crews: Sequence[Crew] = ()
    relax_pct: float = 0  # by how much the cost may rise for even shares

    def __post_init__(self) -> None:
        if found := list(faults(self)):
            raise InvalidProblemError(found)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.workers), self.days

    @cached_property
    def horizon(self) -> Horizon:
        return Horizon(
            self.start_date, self.days, self.lead, self.time_zone, self.holidays, self.terms
        )

    @cached_property
    def dates(self) -> tuple[date, ...]:
        return tuple(map(self.date_of, range(self.days)))

    def date_of(self, day: int) -> date:
        return self.horizon.date_of(day)

    def day_of(self, when: date) -> int:
        return (when - self.start_date).days

    @cached_property
    def worker_index(self) -> Mapping[str, int]:
        return {worker.code: number for number, worker in enumerate(self.workers)}

    @cached_property
    def shift_index(self) -> Mapping[str, int]:
        return {shift.code: number for number, shift in enumerate(self.shifts)}

    @property
    def has_clock_times(self) -> bool:
        return all(shift.start is not None for shift in self.shifts)

    @cached_property
    def lead(self) -> int:
        """How many days before the start are known. One of them without a shift was a day off."""
        return max((-self.day_of(each.day) for each in self.history), default=0)

    @cached_property
    def known_shifts(self) -> tuple[Shift, ...]:
        """The shifts that can be planned, then those that only the history has."""
        return tuple(dict.fromkeys([*self.shifts, *(each.shift for each in self.history)]))

    @cached_property
    def past(self) -> Ints:
        """[worker, day before the start]: the shift worked."""
        past = np.full((len(self.workers), self.lead), OFF)
        numbers = {shift: number for number, shift in enumerate(self.known_shifts)}
        for each in self.history:
            past[self.worker_index[each.worker], self.day_of(each.day)] = numbers[each.shift]
        return past

    @cached_property
    def weeks(self) -> tuple[range, ...]:
        """The days of each week that the period touches, which may reach beyond it."""
        mondays = range(-self.start_date.weekday(), self.days, 7)
        return tuple(range(monday, monday + 7) for monday in mondays)

    @cached_property
    def weekends(self) -> tuple[range, ...]:
        """The days of each weekend that lie in the period."""
        inside = (range(max(week[SATURDAY], 0), min(week.stop, self.days)) for week in self.weeks)
        return tuple(filter(None, inside))

    def terms_on(self, day: int) -> Terms:
        return self.horizon.terms_on(day)

    @cached_property
    def rules(self) -> tuple[Rules, ...]:
        """Each worker's rules, as they stand on the last day."""
        return self._rules_on(self.days - 1)

    @cached_property
    def weekly_rules(self) -> tuple[tuple[Rules, ...], ...]:
        """By week and worker. A week in which the rules change follows the new ones."""
        ends = [min(week[-1], self.days - 1) for week in self.weeks]
        day_under = {self.terms_on(day): day for day in ends}
        rules = {terms: self._rules_on(day) for terms, day in day_under.items()}
        return tuple(rules[self.terms_on(day)] for day in ends)

    def _rules_on(self, day: int) -> tuple[Rules, ...]:
        general = self.terms_on(day).rules
        return tuple(worker.rules.over(general) for worker in self.workers)

    @cached_property
    def timetable(self) -> Timetable:
        return timetable_of(self.horizon, self.known_shifts)

    @cached_property
    def periods(self) -> Periods:
        return periods_of(
            self.demand,
            self.horizon,
            self.shifts,
            self.known_shifts,
            self.timetable.elapsed,
            has_free_starts=self.has_free_starts,
            by_penalty=self.by_penalty,
        )

    @cached_property
    def on_leave(self) -> Bools:
        """[worker, day]: whether the worker is away."""
        away = np.zeros(self.shape, dtype=bool)
        for each in self.absences:
            first, last = self.day_of(each.first), self.day_of(each.last)
            away[self.worker_index[each.worker], max(first, 0) : max(last + 1, 0)] = True
        return away

    @cached_property
    def runs_into_leave(self) -> Bools:
        """[worker, day, shift or day off]: it passes midnight, and leave begins on the next day."""
        is_eve = np.zeros(self.shape, dtype=bool)
        for each in self.absences:
            if each.first <= each.last and 0 <= (eve := self.day_of(each.first) - 1) < self.days:
                is_eve[self.worker_index[each.worker], eve] = True
        passes_midnight = np.array([*(shift.passes_midnight for shift in self.shifts), False])
        return np.asarray((is_eve & ~self.on_leave)[:, :, None] & passes_midnight)

    @cached_property
    def rates(self) -> Floats:
        return np.array([worker.hourly_rate for worker in self.workers], dtype=float)

    @cached_property
    def ordinary_hours(self) -> float:
        """The paid hours of an ordinary shift: the median of all shifts."""
        return median_low(shift.minutes - shift.break_minutes for shift in self.shifts) / 60

    @cached_property
    def ordinary_cost(self) -> float:
        """The cost of an ordinary day shift. It is never 0, so that requests always count."""
        return self.ordinary_hours * (self.hourly_rate or fmean(self.rates) or 1)

    @property
    def request_price(self) -> float:
        """What the objective counts for an unmet request of weight 1."""
        return 1 if self.by_penalty else SHIFTS_PER_REQUEST * self.ordinary_cost

    @cached_property
    def wishes(self) -> Wishes:
        return wishes_of(self.requests, self.start_date, self.worker_index, self.shift_index)

    @cached_property
    def cannot(self) -> Bools:
        """[worker, day, shift or day off]: whether a firm request rules it out."""
        cannot, wishes = np.zeros((*self.shape, len(self.shifts) + 1), dtype=bool), self.wishes
        for firm in (number for number, each in enumerate(self.requests) if each.is_firm):
            cannot[wishes.workers[firm], wishes.days[firm]] |= wishes.unmet_by[firm]
        return cannot

    @cached_property
    def crew_of(self) -> Ints:
        """[worker]: the number of their crew, or -1 if they follow no pattern."""
        numbers = {crew.code: number for number, crew in enumerate(self.crews) if crew.pattern}
        return np.array([numbers.get(worker.crew or "", -1) for worker in self.workers])

    @cached_property
    def has_patterns(self) -> bool:
        return bool((self.crew_of >= 0).any())

    @cached_property
    def patterns(self) -> Ints:
        """[crew, day with the lead]: what its pattern says. A last row of days off is no crew's."""
        dates = [self.date_of(day) for day in range(-self.lead, self.days)]
        patterns = np.full((len(self.crews) + 1, len(dates)), OFF)
        for row, crew in zip(patterns, self.crews, strict=False):
            if crew.pattern:
                row[:] = [self.shift_index.get(crew.shift_on(day) or "", OFF) for day in dates]
        return patterns

    @cached_property
    def pattern(self) -> Ints:
        """[worker, day]: what their crew's pattern says."""
        return self.patterns[self.crew_of, self.lead :]

    @cached_property
    def follows_pattern(self) -> Bools:
        """[worker, day]: whether anything but the pattern would be a departure from it."""
        return np.asarray((self.crew_of >= 0)[:, None] & ~self.on_leave)

    @cached_property
    def contracts(self) -> Contracts:
        """The premium is that of the last day."""
        is_held = np.array([worker.contract_hours is not None for worker in self.workers])
        weekly = np.array([worker.contract_hours or 0 for worker in self.workers])
        hours, rates = weekly * (~self.on_leave).sum(axis=1) / 7, self.rates * is_held
        premium = self.terms_on(self.days - 1).pay.overtime_premium_pct / 100
        return Contracts(is_held, hours, rates, rates * premium)

    @property
    def may_pay_for_evenness(self) -> bool:
        return self.relax_pct > 0 and not self.by_penalty

    @cached_property
    def capacities(self) -> Floats:
        """By worker, their contracted hours, or else about the most that rules and leave allow."""
        hours, most = self.ordinary_hours, list[float]()
        for rules, away in zip(self.rules, self.on_leave.sum(axis=1), strict=True):
            run = math.inf if rules.max_consecutive_days is None else rules.max_consecutive_days
            week = min(7 - (rules.rest_days_per_week or 0), 7 - 7 / (run + 1)) * hours
            week = week if rules.max_weekly_hours is None else min(week, rules.max_weekly_hours)
            shifts = None if rules.max_shifts is None else rules.max_shifts * hours
            limits = (week * (self.days - away) / 7, shifts, rules.max_hours)
            most.append(min(limit for limit in limits if limit is not None))
        return np.where(self.contracts.is_held, np.minimum(self.contracts.hours, most), most)


def faults(problem: Problem) -> Iterator[Finding]:
    """Every reason why the problem cannot be planned as it stands."""
    shifts, demand, workers = problem.shifts, problem.demand, problem.workers
    rules = [each.rules for each in problem.terms] + [each.rules for each in workers]
    requested = {each.shift for each in problem.requests if each.shift}
    yield from repeated_codes(workers, shifts, problem.crews)
    yield from validation.sizes_out_of_range(problem.days, len(workers), len(shifts), demand)
    yield from validation.missing_clock_times(shifts, demand)
    yield from validation.unknown_shifts(shifts, demand, rules, requested)
    named = {worker.crew for worker in workers if worker.crew}
    yield from validation.faults_of_crews(
        problem.crews, named, shifts, by_penalty=problem.by_penalty
    )
