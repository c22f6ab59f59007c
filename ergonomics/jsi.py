"""The Job Severity Index: load lifted over lifting capacity, averaged over a week's hours."""

from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

LIFT_RANGES = (
    "floor_knuckle",
    "floor_shoulder",
    "floor_reach",
    "knuckle_shoulder",
    "knuckle_reach",
    "shoulder_reach",
)

# Liles (1986) found that disabling back injuries rise sharply above this index.
LIMIT = 1.5
# Where amber starts is Ergoplan's own convention, not a published threshold.
AMBER_SHARE = 0.8
# A sum of many small terms that should equal the limit must not count as over it.
TOLERANCE = 1e-9
# Three thirds typed as 0.33 still add up to 1.
PROPORTION_TOLERANCE = 0.011


class Zone(StrEnum):
    GREEN = "green"
    AMBER = "amber"
    RED = "red"


def zones(indices: ArrayLike, limit: float = LIMIT) -> NDArray[np.str_]:
    """Red above the limit, amber from 80% of it, green below."""
    values = np.asarray(indices, dtype=float)
    under = np.where(values >= AMBER_SHARE * limit - TOLERANCE, Zone.AMBER.value, Zone.GREEN.value)
    return np.where(values > limit + TOLERANCE, Zone.RED.value, under)


def zone(index: float, limit: float = LIMIT) -> Zone:
    return Zone(zones(index, limit).item())


def proportions_fit(load_kg: float, proportions: ArrayLike) -> bool:
    """Whether a post's proportions add up to 1, or are all 0 while nothing is lifted."""
    total = float(np.sum(proportions))
    return abs(total - 1) <= PROPORTION_TOLERANCE or total == load_kg == 0


def load_ratio(
    load_kg: ArrayLike, proportions: ArrayLike, capacities_kg: ArrayLike
) -> NDArray[np.float64]:
    """Load over capacity, weighted by the proportion of lifts in each range.

    The last axis of `proportions` and `capacities_kg` is the lift range, and the others
    broadcast. An unknown capacity is NaN, and makes the ratio NaN only where it is needed.
    """
    demand = np.asarray(load_kg, dtype=float)[..., None] * np.asarray(proportions, dtype=float)
    terms = np.where(demand > 0, demand / np.asarray(capacities_kg, dtype=float), 0.0)
    return np.asarray(terms.sum(axis=-1))


def excess(indices: ArrayLike, limit: float = LIMIT) -> NDArray[np.float64]:
    """How far each index is above the limit; 0 where it is not."""
    above = np.asarray(indices, dtype=float) - limit
    return np.where(above > TOLERANCE, above, 0.0)
