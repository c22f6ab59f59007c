"""Contracted hours, which are paid whether they are worked or not.

cost = the wages for the shifts worked + rate × (short hours + overtime × its premium)
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats


@dataclass(frozen=True)
class Contracts:
    """Each array is by worker, as are the hours worked that the methods take."""

    is_held: Bools
    hours: Floats  # in the period; 0 without a contract, as are the next two
    short_rates: Floats  # for an hour that is not worked
    overtime_rates: Floats  # on top of the wages for an hour

    def overtime(self, worked: Floats) -> Floats:
        return np.asarray(np.maximum(worked - self.hours, 0) * self.is_held)

    def short(self, worked: Floats) -> Floats:
        return np.asarray(np.maximum(self.hours - worked, 0))

    def overtime_pay(self, worked: Floats) -> Floats:
        return self.overtime(worked) * self.overtime_rates

    def short_pay(self, worked: Floats) -> Floats:
        return self.short(worked) * self.short_rates

    def pay(self, worked: Floats) -> Floats:
        """What the contracts add to the wages."""
        return self.short_pay(worked) + self.overtime_pay(worked)
