"""The hyperbolic learning curve: how a team's pace rises with practice on one lot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

_MOST_STEPS = 100


@dataclass(frozen=True)
class Curve:
    """After x minutes of practice the rate is k (x + p) / (x + p + r) units a minute."""

    k: float  # the ceiling
    p: float  # prior experience, in minutes
    r: float  # the minutes that it takes, from nothing, to reach half of the ceiling

    def rate(self, minutes: float) -> float:
        return self.k * (minutes + self.p) / (minutes + self.p + self.r) if self.r else self.k

    def units(self, minutes: float) -> float:
        """Made in the first so many minutes."""
        lost = self.r * math.log1p(minutes / (self.p + self.r)) if self.r else 0.0
        return self.k * (minutes - lost)

    def minutes(self, units: float) -> float:
        """That the first so many units take."""
        if units <= 0:
            return 0.0
        # `units` is convex, so after one step Newton's method closes in from above.
        minutes = units / self.k + self.r
        for _ in range(_MOST_STEPS):
            step = (self.units(minutes) - units) / self.rate(minutes)
            minutes -= step
            if abs(step) < 1e-10 * minutes:
                break
        return minutes


def mean_curve(curves: Sequence[Curve]) -> Curve:
    """Each parameter is averaged on its own."""
    return Curve(*(fmean(getattr(curve, name) for curve in curves) for name in "kpr"))
