"""The measure of a rotation, where it is a method that assesses posts and not the JSI."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ergonomics.method import Method, Way
from solver.arrays import Bools, Floats
from solver.rotation.channels import from_dose, passes
from solver.rotation.exposure import ExposureMeter


@dataclass(frozen=True)
class ExposureMeasure:
    """The highest of a method's values, or their mean over the days that people work."""

    method: Method
    meter: ExposureMeter
    is_mean: bool
    worker_days: int

    @property
    def metric(self) -> str:
        return f"{'mean' if self.is_mean else 'max'}_{self.method.stem}"

    @cached_property
    def channels(self) -> Bools:
        """[channel]: whether it is the method's."""
        is_own = np.zeros(len(self.meter.channels.ways), dtype=bool)
        is_own[self.meter.span(self.method)] = True
        return is_own

    @cached_property
    def limit(self) -> float:
        return float(self.meter.channels.limits[self.channels][0])

    @cached_property
    def scale(self) -> float:
        """The most that it can be. A cost counts it as a share of this, and so below one repeat."""
        return float(self.meter.highest[self.channels].max()) or 1.0

    @cached_property
    def rates(self) -> Floats:
        """[part, post]"""
        return self.meter.channels.rates[self.channels]

    @property
    def is_highest_sum(self) -> bool:
        """Whether it is the highest of values that each rise with a sum over time."""
        return not self.is_mean and self.method.way is not Way.MULTITASK

    @cached_property
    def interval_factors(self) -> Floats:
        """[shift]: what one interval adds to such a sum, for each unit of its post's rate."""
        return np.asarray(self.meter.channels.factors[self.channels][0, :-1, 1])

    @cached_property
    def largest_sum(self) -> float:
        whole_shift = self.meter.channels.factors[self.channels][0, :, -1].max()
        return float(self.rates.max() * (1 if self.method.is_weekly else whole_shift)) or 1.0

    def from_sum(self, total: float) -> float:
        return float(from_dose(self.meter.channels, int(self.channels.argmax()), total))

    def of(self, values: Floats) -> float:
        """`values` are the method's, by worker, day or week, and part."""
        return float(values.sum() / max(self.worker_days, 1) if self.is_mean else values.max())

    def is_over_the_limit(self, values: Floats) -> bool:
        return bool(passes(values.max(), self.limit))

    def unevenness(self, values: Floats) -> float:
        """The sum of the squares of the values, and of each worker's weekly sums of daily ones."""
        total = np.square(values).sum()
        if not self.method.is_weekly:
            total += np.square(np.add.reduceat(values, range(0, values.shape[1], 7), axis=1)).sum()
        return float(total) / self.scale**2
