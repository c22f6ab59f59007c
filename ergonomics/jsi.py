"""The Job Severity Index: load lifted over lifting capacity, averaged over a week's hours."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ergonomics.method import AMBER_SHARE as AMBER_SHARE
from ergonomics.method import TOLERANCE as TOLERANCE
from ergonomics.method import Field, Method, Values, Way, Words, gettext_noop
from ergonomics.method import Zone as Zone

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
# Three thirds typed as 0.33 still add up to 1.
PROPORTION_TOLERANCE = 0.011


def zones(indices: ArrayLike, limit: float = LIMIT) -> NDArray[np.str_]:
    """Red above the limit, amber from 80% of it, green below."""
    values = np.asarray(indices, dtype=float)
    under = np.where(values >= AMBER_SHARE * limit - TOLERANCE, Zone.AMBER.value, Zone.GREEN.value)
    return np.where(values > limit + TOLERANCE, Zone.RED.value, under)


def zone(index: float, limit: float = LIMIT) -> Zone:
    return Zone(zones(index, limit).item())


def are_proportions(proportions: ArrayLike) -> bool:
    """Whether a post's proportions add up to 1, or are all 0 because its ranges are not given."""
    return proportions_fit(0, proportions)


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


class Jsi(Method):
    """It has no rates by post, since a post's load ratio differs from worker to worker."""

    name = stem = "jsi"
    words = Words(
        title=gettext_noop("JSI"),
        highest=gettext_noop("Highest JSI"),
        mean=gettext_noop("Mean JSI"),
        help=gettext_noop(
            "How hard a worker lifts in a week, for their strength. Above 1.5, backs are at risk."
        ),
        reading=gettext_noop("a JSI of %(value).2f"),
        limit=gettext_noop("JSI limit"),
        heading=gettext_noop("Lifting: JSI"),
        source=gettext_noop(
            "Lifting: the Job Severity Index, which is the load over each worker’s capacity, "
            "averaged over the hours of a week. Liles (1986) found that back injuries rise "
            "sharply above 1.5."
        ),
        strain=gettext_noop("lifting"),
    )
    way, body_part, decimals = Way.WEEKLY_MEAN, "back", 2
    parts = {"": words.title}
    limit = Field(
        "jsi_limit",
        words.limit,
        gettext_noop("Above it a worker shows red; from 80% of it, amber."),
        0.01,
        100,
        default=LIMIT,
    )

    def left_out(self, post: Values) -> str | None:
        load, has_ranges = post["load_kg"], any(post["proportions"])
        if not (load is None if has_ranges else load):
            return None
        return gettext_noop(
            "The JSI needs the load and the lift ranges, so it leaves out %(posts)s."
        )
