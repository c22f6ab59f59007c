"""Working out each worker's exposure under the methods that assess posts.

A period is a day of the plan, or one of its weeks, which follow the days. A daily method has its
values in the days, and a weekly one in the weeks.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from ergonomics.method import Method, Way
from ergonomics.methods import BY_POST
from solver.arrays import Bools, Floats, Ints
from solver.rotation import retired
from solver.rotation.channels import Channels, day_value, total_overexposure
from solver.rotation.terms import ProblemData


class ExposureMeter:
    """Knows the methods that a plant's data allows, and measures whole plans by them."""

    _MOST_CACHED = 100_000  # more would save time on the largest plants, at a cost in memory

    def __init__(self, data: ProblemData) -> None:
        self._data, settings = data, data.settings.by_name
        self.methods = [
            method
            for method in BY_POST
            if any(method.rates(post.by_name, settings) is not None for post in data.posts)
        ]
        self.channels = Channels.of(data, self.methods)
        edges = pairwise(accumulate((len(method.parts) for method in self.methods), initial=0))
        self._spans = {m.name: slice(*ends) for m, ends in zip(self.methods, edges, strict=True)}
        self._cache: dict[tuple[int, ...], list[float]] = {}

    def span(self, method: Method) -> slice:
        """The method's channels; none if it is not in use."""
        return self._spans.get(method.name, slice(0, 0))

    def periods(self, method: Method) -> slice:
        """Those in which the method has its values."""
        days = self._data.settings.days
        return slice(days, None) if method.is_weekly else slice(0, days)

    def of_days(self, shifts: Ints, posts: Ints) -> Floats:
        """[..., channel]: `day_value` for each day. `posts` has one more axis than `shifts`."""
        ways = self.channels.ways
        values = np.empty((*shifts.shape, len(ways)))
        for channel in np.flatnonzero(ways != Way.MULTITASK).tolist():
            by_interval = np.moveaxis(posts, -1, 0)
            values[..., channel] = day_value(self.channels, channel, shifts, by_interval)
        if multitask := np.flatnonzero(ways == Way.MULTITASK).tolist():
            if len(self._cache) > self._MOST_CACHED:
                self._cache = {}
            days = np.column_stack([shifts.ravel(), np.sort(posts).reshape(shifts.size, -1)])
            found = [self._multitask(multitask, tuple(day)) for day in days.tolist()]
            values[..., multitask] = np.reshape(found, (*shifts.shape, len(multitask)))
        return values

    def measure(self, shifts: Ints, posts: Ints, shares: Floats | float = 0.0) -> "Exposures":
        """`shifts` is [worker, day], and `posts` is [worker, day, interval].

        The weekly methods need `shares`, by [worker, day]: one interval's share of the week.
        """
        days, is_weekly = self.of_days(shifts, posts), self.channels.ways == Way.WEEKLY_MEAN
        weighted = days * is_weekly * np.asarray(shares)[..., None]
        weeks = np.add.reduceat(weighted, [week.start for week in self._data.weeks], axis=1)
        return Exposures(self, np.concatenate([days * ~is_weekly, weeks], axis=1), shifts.shape[1])

    @cached_property
    def whole_shifts(self) -> Floats:
        """[shift, post, channel]: the exposure of someone who never leaves the post."""
        intervals = self._data.shape[2]
        shifts, posts = np.indices((len(self._data.shifts), len(self._data.posts) + 1))
        values = self.of_days(shifts, np.repeat(posts[..., None], intervals, axis=2))
        return np.where(self.channels.ways == Way.WEEKLY_MEAN, values / intervals, values)

    @cached_property
    def highest(self) -> Floats:
        """[channel]: no period of any plan has more."""
        return np.asarray(self.whole_shifts.max(axis=(0, 1)))

    def exposing(self, channels: slice | Bools) -> Bools:
        """[post]: whether it adds to any of these channels."""
        return np.asarray((self.channels.rates[channels] > 0).any(axis=0))

    @cached_property
    def exposes(self) -> Bools:
        """[post]: whether it counts towards a limit."""
        return self.exposing(np.isfinite(self.channels.limits))

    @property
    def can_be_passed(self) -> bool:
        """Whether any post counts towards a limit."""
        return bool(self.exposes.any())

    @property
    def has_ocra(self) -> bool:
        return "ocra" in self._spans

    @cached_property
    def rates(self) -> retired.Rates:
        return retired.Rates.of(self._data)

    def _multitask(self, channels: list[int], day: tuple[int, ...]) -> list[float]:
        """`day` is the shift, followed by the posts in sorted order. An edit changes few days."""
        if (values := self._cache.get(day)) is None:
            values = [float(day_value(self.channels, each, day[0], day[1:])) for each in channels]
            self._cache[day] = values
        return values


@dataclass(frozen=True)
class Exposures:
    """What some workers are exposed to. It is 0 in a period away."""

    meter: ExposureMeter
    values: Floats  # [worker, period, channel]
    day_count: int

    def by_part(self, method: Method) -> Floats:
        """[worker, day or week, part]"""
        return self.values[:, self.meter.periods(method), self.meter.span(method)]

    def of(self, method: Method) -> Floats:
        """[worker, day or week]: the worst part's value."""
        return np.asarray(self.by_part(method).max(axis=2, initial=0))

    def overexposure(self, limits: Floats) -> Floats:
        """[worker, period]: the sum of the penalties for passing `limits`, which are by channel."""
        return total_overexposure(self.meter.channels.with_limits(limits), self.values)

    @cached_property
    def over(self) -> Floats:
        """[worker, day]: the overexposure against every daily limit."""
        return self.overexposure(self.meter.channels.limits)[:, : self.day_count]

    def __getattr__(self, name: str) -> Floats:
        """Each method's values also go by its name."""
        for method in (method for method in BY_POST if method.name == name):
            return self.of(method)
        raise AttributeError(name)
