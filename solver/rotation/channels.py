"""The exposure methods as arrays, and the formulas that the evaluator and the search share.

A channel is one method, or one part of a method that scores several. The functions in `FORMULAS`
use only numbers and arrays, and their `posts` are one day's, interval by interval.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ergonomics import adding_up, multitask
from ergonomics.method import Method, Way
from solver.arrays import Bools, Floats, Ints
from solver.rotation.terms import ProblemData

DECIMALS = 7  # of an overexposure, so that the order of a day's posts cannot change it

# Compiled code compares plain numbers.
_RISK, _MULTITASK, WEEKLY_MEAN = map(int, (Way.RISK, Way.MULTITASK, Way.WEEKLY_MEAN))


class Channels(NamedTuple):
    """The last post stands for time off the posts, and the last shift for a day away."""

    ways: Ints  # [channel]
    rates: Floats  # [channel, post]
    weights: Floats  # [channel, post]: in the mean of a frequent rotation
    factors: Floats  # [channel, shift, intervals]: on a score; other ways take that of 1 interval
    curves: Floats  # [channel, intercept and slope]
    limits: Floats  # [channel]; infinite where there is none
    is_frequent: Bools  # [shift]: whether its intervals count as frequent rotation

    @classmethod
    def of(cls, data: ProblemData, methods: Sequence[Method]) -> "Channels":
        """The parts of each method, in order."""
        settings, intervals = data.settings.by_name, data.shape[2]
        posts, minutes = [post.by_name for post in data.posts], data.interval_minutes.tolist()
        owners = [method for method in methods for _part in method.parts]
        rates = [
            [*part, 0.0]
            for method in methods
            for part in zip(
                *(method.rates(post, settings) or [0.0] * len(method.parts) for post in posts),
                strict=True,
            )
        ]
        weights = [[method.weight(post, settings) for post in (*posts, {})] for method in owners]
        factors = [[_factors(method, intervals, each) for each in minutes] for method in owners]
        lengths = [shift.length.total_seconds() / 60 / intervals for shift in data.shifts]

        def shaped(values: Any, *shape: int) -> Floats:
            return np.array(values, dtype=float).reshape(len(owners), *shape)

        return cls(
            np.array([method.way for method in owners], dtype=np.int64),
            shaped(rates, len(posts) + 1),
            shaped(weights, len(posts) + 1),
            shaped(factors, len(minutes), intervals + 1),
            shaped([method.curve for method in owners], 2),
            shaped([data.settings.limit_of(method) for method in owners]),
            np.array([*lengths, 0]) <= multitask.LONGEST_AVERAGED_MINUTES,
        )

    def with_limits(self, limits: Floats) -> "Channels":
        return self._replace(limits=limits)

    def only(self, chosen: Ints) -> "Channels":
        """These channels, in this order."""
        ways, rates, weights, factors, curves, limits, is_frequent = self
        figures = rates[chosen], weights[chosen], factors[chosen], curves[chosen], limits[chosen]
        return Channels(ways[chosen], *figures, is_frequent)


def _factors(method: Method, intervals: int, minutes: float) -> list[float]:
    if method.way is Way.MULTITASK:
        return multitask.duration_factors(method.duration_factor, intervals, minutes)
    one = {Way.MEAN: 1 / intervals, Way.WEEKLY_MEAN: 1.0}.get(method.way, minutes / 60)
    return [count * one for count in range(intervals + 1)]


def day_value(channels: Channels, channel: int, shift: Any, posts: Any) -> Any:
    """A day's exposure. For a weekly mean it is the sum of the rates, still to be weighted.

    Unless the way is `MULTITASK`, the shift and each interval's post may be arrays of many days.
    """
    way, rates = channels.ways[channel], channels.rates[channel]
    if way != _MULTITASK:
        dose = adding_up.total(posts, rates) * channels.factors[channel, shift, 1]
        return from_dose(channels, channel, dose)
    factors = channels.factors[channel, shift]
    if channels.is_frequent[shift]:
        return multitask.frequent_rotation(posts, rates, channels.weights[channel], factors)
    return multitask.infrequent_rotation(posts, rates, factors)


def from_dose(channels: Channels, channel: int, dose: Any) -> Any:
    """The value that a sum over time amounts to. It rises with the sum."""
    if channels.ways[channel] == _RISK:
        return adding_up.risk_pct(dose, channels.curves[channel, 0], channels.curves[channel, 1])
    return dose


def overexposure(channels: Channels, channel: int, value: Any) -> Any:
    """The penalty e + e² for passing the limit by the share e, for one value or an array of them.

    The square makes it cheaper to share an overexposure out than to give it to one person. A risk
    counts in whole points, rounded up: its curve is so flat above the limit that fractions of a
    point would otherwise dictate the whole plan.
    """
    limit = channels.limits[channel]
    above = np.maximum(value - limit, 0.0)
    if channels.ways[channel] == _RISK:
        above = np.ceil(above - 1e-7)
    share = above / limit
    return np.rint((share + share * share) * 10**DECIMALS) / 10**DECIMALS


FORMULAS = (*adding_up.FORMULAS, *multitask.FORMULAS, day_value, from_dose, overexposure)


def total_overexposure(channels: Channels, values: Floats) -> Floats:
    """Summed over the last axis of `values`, which is the channel."""
    limited = np.flatnonzero(np.isfinite(channels.limits)).tolist()
    each = (overexposure(channels, channel, values[..., channel]) for channel in limited)
    return sum(each, np.zeros(values.shape[:-1]))


def passes(values: Any, limit: float) -> Bools:
    """Whether each value is above the limit, with the same rounding as `overexposure`."""
    return np.asarray(np.round(values / limit - 1, DECIMALS) > 0)
