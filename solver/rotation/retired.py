"""Released names from when OCRA and noise were the only methods. New code uses `channels`."""

from typing import Any, NamedTuple

import numpy as np

from ergonomics.methods import BY_NAME
from solver.arrays import Bools, Floats
from solver.rotation.channels import DECIMALS, Channels, day_value
from solver.rotation.terms import ProblemData

_OCRA, _NOISE = 0, 1


class Rates(NamedTuple):
    frequencies: Any
    advised: Any
    noise: Floats
    minutes: Floats
    is_averaged: Bools
    ocra_limit: float
    noise_limit: float
    channels: Channels

    @classmethod
    def of(cls, data: ProblemData) -> "Rates":
        channels = Channels.of(data, [BY_NAME["ocra"], BY_NAME["noise"]])
        return cls(
            np.array([*(post.arms.frequency if post.arms else 0 for post in data.posts), 0.0]),
            channels.weights[_OCRA],
            channels.rates[_NOISE],
            data.interval_minutes[:-1],
            channels.is_frequent[:-1],
            float(channels.limits[_OCRA]),
            float(channels.limits[_NOISE]),
            channels,
        )


def daily_ocra(rates: Rates, shift: int, posts: Any) -> float:
    return float(day_value(rates.channels, _OCRA, shift, posts))


def daily_noise(rates: Rates, shift: int, posts: Any) -> float:
    return float(day_value(rates.channels, _NOISE, shift, posts))


def beyond(value: float, limit: float) -> float:
    share = max(value / limit - 1, 0.0)
    return round(share + share * share, DECIMALS)


def overexposure(rates: Rates, shift: int, posts: Any) -> float:
    arms = beyond(daily_ocra(rates, shift, posts), rates.ocra_limit)
    return arms + beyond(daily_noise(rates, shift, posts), rates.noise_limit)
