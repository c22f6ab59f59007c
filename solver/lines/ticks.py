"""A line's unit of time, in which every sum is exact."""

from itertools import product

import numpy as np

from solver.arrays import Floats

_MOST_DECIMALS = 6
_FINEST = 10**_MOST_DECIMALS


def ticks_per_second(times: Floats, others: Floats, denominators: tuple[int, int]) -> int:
    """The fewest that make all of `times` whole numbers, and `others` too if that can be done.

    It is a power of ten, perhaps times one or both of the denominators, and at most a million.
    """
    factors = product(*((1, each) for each in denominators), range(_MOST_DECIMALS + 1))
    scales = sorted({one * other * 10**decimals for one, other, decimals in factors})
    finest = _FINEST
    for scale in (scale for scale in scales if scale <= _FINEST and _are_whole(times, scale)):
        if _are_whole(others, scale):
            return int(scale)
        finest = scale
    return int(finest)


def _are_whole(seconds: Floats, scale: int) -> bool:
    return np.allclose(seconds, np.round(seconds * scale) / scale, 0, 1e-9)
