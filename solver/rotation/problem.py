"""A rotation problem: frozen, validated, and laid out as arrays.

Workers, days, shifts, intervals and posts are counted from 0. Every array that is indexed by
post has one more entry at the end, which `OFF` reaches, for time spent off the posts.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np

from ergonomics.method import Method
from ergonomics.methods import JSI, RED_TIME
from solver.arrays import Bools, Floats, Ints
from solver.findings import InvalidProblemError
from solver.rotation import validation
from solver.rotation.eligibility import Eligibility
from solver.rotation.exposure import ExposureMeter
from solver.rotation.measure import ExposureMeasure
from solver.rotation.terms import Objective

OFF = -1  # the post of someone who is on none
AWAY = -1  # the shift of someone who is not at work that day
# The share of the places that the average worker may take. Below it, slower methods pay.
_FEW_SKILLS_BELOW = 0.7


@dataclass(frozen=True, eq=False)
class Accepted:
    """The cover and the exposure of a published plan, which its repair need not improve on."""

    places: Ints  # [day, shift, interval, post]: those that it filled
    jsi: Floats  # [worker, week]: the limit, or more for someone who was over it
    overexposure: Floats  # [worker, period]


@dataclass(frozen=True, eq=False)
class Problem(Eligibility):
    """Raises `InvalidProblemError`, with every cause, if the data cannot be planned."""

    accepted: Accepted | None = None  # only in a repair

    def __post_init__(self) -> None:
        # The measure is checked on the arrays, which can be built only from data with no fault.
        if faults := validation.faults(self) or validation.measure_faults(self, self.methods):
            raise InvalidProblemError(faults)

    @cached_property
    def working(self) -> Bools:
        """[day]: whether the plant works."""
        return np.array([day.weekday() in self.settings.working_days for day in self.dates])

    @cached_property
    def rostered(self) -> Ints | None:
        """[worker, day]: the shift that the roster gives, if there is a roster."""
        if self.attendance is None:
            return None
        shifts = np.full(self.shape[:2], AWAY)
        for each in self.attendance:
            if 0 <= (day := (each.day - self.settings.start_date).days) < self.settings.days:
                shifts[self.worker_index[each.worker], day] = self.shift_index[each.shift]
        return shifts

    @cached_property
    def on_site(self) -> Bools:
        """[worker, day, interval]: whether they are due at work, and not absent or gone home."""
        due = self.working if self.rostered is None else self.working & (self.rostered != AWAY)
        on_site = np.broadcast_to(due[..., None], self.shape).copy()
        for absence in self.absences:
            on_site[self.worker_index[absence.worker]] &= ~absence.missed(self.dates, self.shape[2])
        return on_site

    @cached_property
    def present(self) -> Bools:
        """[worker, day]: whether they are on site for any of it."""
        return np.asarray(self.on_site.any(axis=2))

    @cached_property
    def gone_home(self) -> Bools:
        """[worker, day, interval]: the rest of a day that someone has left early."""
        return self.present[:, :, None] & ~self.on_site

    @cached_property
    def shift_hours(self) -> Floats:
        """[shift]: its length, with a 0 at the end for `AWAY`."""
        return np.array([shift.length.total_seconds() / 3600 for shift in self.shifts] + [0.0])

    @cached_property
    def interval_share(self) -> Floats:
        """[worker, day]: one interval's share of the week's hours; 0 on a day away.

        Without a roster it does not depend on the shift, since a worker keeps one throughout.
        """
        lengths = self.present * (1 if self.rostered is None else self.shift_hours[self.rostered])
        share = np.zeros(self.present.shape)
        for week in self.weeks:
            whole = (lengths * self.on_site.sum(axis=2))[:, week].sum(axis=1, keepdims=True)
            share[:, week] = lengths[:, week] / np.maximum(whole, 1e-9)
        return share

    @cached_property
    def need(self) -> Ints:
        """[day, shift, post]: people needed in every interval."""
        need = np.zeros((len(self.dates), len(self.shifts), len(self.posts) + 1), dtype=np.int64)
        # Later rows overwrite earlier ones: plain figures first, then weekdays, then dates.
        rows = sorted(self.staffing, key=lambda r: (isinstance(r.day, date), r.day is not None))
        for row in rows:
            days = [row.day in (None, day, day.weekday()) for day in self.dates]
            need[days, self.shift_index[row.shift], self.post_index[row.post]] = row.people
        need[~self.working] = 0
        return need

    @cached_property
    def places(self) -> Ints:
        """[day, shift, interval, post]: the places to fill. A repair fills those that were."""
        days, shifts, posts = self.need.shape
        every_interval = np.broadcast_to(
            self.need[:, :, None], (days, shifts, self.shape[2], posts)
        )
        return self.accepted.places if self.accepted else every_interval

    @cached_property
    def equal_days(self) -> list[list[int]]:
        """The days with any place to fill, grouped by staffing, and by who can be where when."""
        groups: dict[tuple[bytes, ...], list[int]] = {}
        attendance = [self.on_site] if self.rostered is None else [self.on_site, self.rostered]
        lapses = np.flatnonzero(np.bincount(self.allowed_days.ravel()))
        for day in np.flatnonzero(self.need.any(axis=(1, 2))).tolist():
            key = self.need[day].tobytes(), *(each[:, day].tobytes() for each in attendance)
            groups.setdefault((*key, (lapses > day).tobytes()), []).append(day)
        return list(groups.values())

    @cached_property
    def fewest_uncovered(self) -> Ints:
        """[day]: the places, for one interval each, that there are too few people at work for."""
        lacking = self.need.sum(axis=(1, 2)) - self.present.sum(axis=0)
        return np.asarray(np.maximum(lacking, 0) * self.shape[2])

    @cached_property
    def is_over(self) -> Bools:
        """[day, shift, interval], with one more shift for `AWAY`: whether it has ended by now."""
        is_over = np.zeros((len(self.dates), len(self.shifts) + 1, self.shape[2]), dtype=bool)
        if now := self.settings.now:
            for when in np.ndindex(self.places.shape[:3]):
                is_over[when] = self.interval_times(*when)[1] <= now
        return is_over

    @cached_property
    def has_few_skills(self) -> bool:
        """Whether so many pairs are ruled out that two people can seldom swap their posts."""
        places = self.need.sum(axis=(0, 1))
        return bool(self.allowed.mean(axis=0) @ places < _FEW_SKILLS_BELOW * places.sum())

    @cached_property
    def may_work(self) -> Bools:
        """[worker, shift]: every shift, or only the worker's fixed one."""
        return np.array(
            [[w.fixed_shift in (None, shift.code) for shift in self.shifts] for w in self.workers]
        )

    def shifts_on(self, day: int, choices: Bools) -> Bools:
        """[worker, shift]: the roster's shift on that day, or `choices` if there is no roster."""
        if self.rostered is None:
            return choices
        return np.asarray(self.rostered[:, [day]] == np.arange(len(self.shifts)))

    def days_open(self, days: slice) -> Ints:
        """[worker, post]: on how many of these days the worker is there while the post runs."""
        any_shift = np.ones((len(self.workers), len(self.shifts)), dtype=bool)
        each_day = (
            (self.shifts_on(day, any_shift) & self.present[:, [day]]) @ (self.need[day] > 0)
            for day in range(self.settings.days)[days]
        )
        return np.asarray(sum(is_open.astype(int) for is_open in each_day))

    @cached_property
    def meter(self) -> ExposureMeter:
        return ExposureMeter(self)

    @cached_property
    def methods(self) -> list[Method]:
        """Those that the data allows."""
        return [*[JSI] * self.uses_jsi, *self.meter.methods]

    @cached_property
    def main_method(self) -> Method | None:
        """The one that the setting `measure` names, or else the first that is in use."""
        able = (method for method in self.methods if method.can_be_the_measure)
        return next((each for each in able if self.settings.measure in (None, each.name)), None)

    @cached_property
    def exposure_measure(self) -> ExposureMeasure | None:
        """What the solver lowers, unless that is the JSI or it only has to keep the limits."""
        method, objective = self.main_method, self.settings.objective
        if method is None or method is JSI or objective is Objective.EXCESS:
            return None
        is_mean = objective is Objective.SUM and bool(method.words.mean)
        return ExposureMeasure(method, self.meter, is_mean, int(self.present.sum()))

    @cached_property
    def has_jsi_metrics(self) -> bool:
        """Without the JSI they are still known to be 0, if nobody could be given any load."""
        may_lift = [post.load_kg != 0 for post in self.posts]
        could_take = (self.days_open(slice(None)) > 0) & ~self.restricted
        return self.uses_jsi or not could_take[:, :OFF][:, may_lift].any()

    @property
    def metric(self) -> str | None:
        """The one that the solver lowers beside the repeats, if there is one."""
        if self.exposure_measure:
            return self.exposure_measure.metric
        return self.settings.objective.metric if self.has_jsi_metrics else None

    @cached_property
    def counted_limits(self) -> Floats:
        """[channel]: the limits that count towards overexposure.

        The measure's is left out except in a repair, since the measure is evened out instead.
        """
        limits, measure = self.meter.channels.limits, self.exposure_measure
        return (
            limits if self.accepted or not measure else np.where(measure.channels, np.inf, limits)
        )

    @cached_property
    def can_be_passed(self) -> Bools:
        """[channel]: whether any plan could pass its counted limit."""
        return self.meter.highest > self.counted_limits

    @cached_property
    def jsi_ceilings(self) -> Floats:
        """[worker, week]: the JSI above which the solver counts an excess."""
        limits = np.full((len(self.workers), len(self.weeks)), float(self.settings.jsi_limit))
        return self.accepted.jsi if self.accepted else limits

    @cached_property
    def tolerated(self) -> Floats:
        """[worker, period]: the overexposure that the solver does not count."""
        periods = self.settings.days + len(self.weeks)
        return self.accepted.overexposure if self.accepted else np.zeros((self.shape[0], periods))

    @cached_property
    def lifts(self) -> Bools:
        """[post, lift range]: whether the post lifts in that range."""
        return np.pad(np.array([post.proportions for post in self.posts]) > 0, ((0, 1), (0, 0)))

    @cached_property
    def strains(self) -> Bools:
        """[post, strain]: its lift ranges, followed by the regions of the body that are red."""
        return np.hstack([self.lifts, self.meter.channels.rates[self.meter.span(RED_TIME)].T > 0])

    @cached_property
    def shared_ranges(self) -> Ints:
        """[post, post]: the repeats that one post after the other makes."""
        strains = self.strains.astype(np.int64)
        return strains @ strains.T

    @property
    def longest_stay(self) -> int:
        """The most intervals in a row that one post may be kept."""
        intervals = self.settings.intervals_per_shift
        return min(self.settings.max_intervals_in_a_row or intervals, intervals)

    def interval_times(self, day: int, shift: int, interval: int) -> tuple[datetime, datetime]:
        """When an interval starts and ends, on the plant's wall clock."""
        opening = datetime.combine(self.dates[day], self.shifts[shift].start)
        minutes = self.shifts[shift].length / timedelta(minutes=1) / self.shape[2]
        start, end = (timedelta(minutes=round(minutes * n)) for n in (interval, interval + 1))
        return opening + start, opening + end
