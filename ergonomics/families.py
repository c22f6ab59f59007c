"""Cluster products into families by how demanding they are to make."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_NAMES = {
    1: ("Medium",),
    2: ("Easy", "Hard"),
    3: ("Easy", "Medium", "Hard"),
    4: ("Easy", "Medium", "Hard", "Very hard"),
    5: ("Very easy", "Easy", "Medium", "Hard", "Very hard"),
}
_STARTS = 30
_MOST_STEPS = 100

Floats = NDArray[np.float64]


def family_names(count: int) -> Sequence[str]:
    """From easy to hard."""
    return _NAMES.get(count) or [f"Level {level}" for level in range(1, count + 1)]


def cluster(ratings: Mapping[str, Sequence[float]], count: int) -> dict[str, str]:
    """By product, its family: k-means on the ratings, where higher is harder.

    There are fewer families if there are fewer different sets of ratings. The result does not
    depend on the order of the products.
    """
    if not ratings:
        return {}
    rows = np.array(list(ratings.values()), dtype=float)
    kinds, kind_of, sizes = np.unique(rows, axis=0, return_inverse=True, return_counts=True)
    count, random = min(count, len(kinds)), np.random.default_rng(0)
    starts = (kinds[random.choice(len(kinds), count, replace=False)] for _ in range(_STARTS))
    _spread, groups, centres = min((_settle(kinds, sizes, s) for s in starts), key=lambda r: r[0])
    ranked = sorted(range(count), key=lambda group: (centres[group].sum(), *centres[group]))
    names = dict(zip(ranked, family_names(count), strict=True))
    return {code: names[groups[kind]] for code, kind in zip(ratings, kind_of.ravel(), strict=True)}


def _settle(
    kinds: Floats, sizes: NDArray[np.intp], centres: Floats
) -> tuple[float, list[int], Floats]:
    """Lloyd's method: the sum of squared distances, each kind's group, and the groups' centres."""
    for _ in range(_MOST_STEPS):
        distances = ((kinds[:, None] - centres) ** 2).sum(axis=2)
        groups = distances.argmin(axis=1)
        members = (groups == np.arange(len(centres))[:, None]) * sizes
        if not members.any(axis=1).all():
            return np.inf, groups.tolist(), centres
        centres, before = members @ kinds / members.sum(axis=1, keepdims=True), centres
        if np.allclose(centres, before):
            break
    return round(float(sizes @ distances.min(axis=1)), 9), groups.tolist(), centres
