"""Fit a learning curve to one series of observations, and judge whether the data supports it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from ergonomics.learning import Curve

FEWEST_OBSERVATIONS = 5  # three parameters, and enough left over to judge them by
_HIGHEST_CEILING = 3  # times the best rate seen
_LONGEST = 20  # p and r, in lengths of the series
_CHANCE = 0.01  # learning counts as shown if noise alone would look like it less often than this
_LOOSE_CEILING = 0.2  # a standard error, as a share of k

Floats = NDArray[np.float64]


class Verdict(StrEnum):
    SOUND = "sound"
    LOOSE = "loose"  # the pace had not levelled off, or is too noisy, to tell the ceiling
    FLAT = "flat"  # no learning shows, so the curve is the steady mean rate
    TOO_FEW = "too_few"
    NOTHING_MADE = "nothing_made"


@dataclass(frozen=True)
class Fit:
    verdict: Verdict
    curve: Curve | None = None
    explained: float | None = None  # the share of the rates' variance


def rates(observations: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The middle of each interval, and its units a minute."""
    ordered = sorted(observations)
    starts = [0.0, *(minutes for minutes, _units in ordered)]
    intervals = zip(starts, ordered, strict=False)
    return [((start + end) / 2, units / (end - start)) for start, (end, units) in intervals]


def fit(observations: Sequence[tuple[float, float]]) -> Fit:
    """Each observation is the minutes of practice at an interval's end, and the units made in it.

    The first interval starts at zero, and each other where the one before it ends.
    """
    if len(observations) < FEWEST_OBSERVATIONS:
        return Fit(Verdict.TOO_FEW)
    ends, units = np.array(sorted(observations), dtype=float).T
    if not units.any():
        return Fit(Verdict.NOTHING_MADE)
    # In lengths of the series and in its mean rate, so that one set of bounds suits any data.
    span, pace = float(ends[-1]), float(units.sum() / ends[-1])
    edges = np.concatenate([[0], ends / span])
    seen = units / (pace * span) / np.diff(edges)
    (k, p, r), left_over, k_error = _least_squares(edges, seen)
    if not _shows_learning(left_over, steady := float(np.diff(edges) @ (seen - 1) ** 2), len(seen)):
        return Fit(Verdict.FLAT, Curve(pace, 0, 0))
    is_loose = not k_error <= _LOOSE_CEILING * k or k > 0.99 * _HIGHEST_CEILING * seen.max()
    curve = Curve(k * pace, p * span, r * span)
    return Fit(Verdict.LOOSE if is_loose else Verdict.SOUND, curve, 1 - left_over / steady)


def _least_squares(edges: Floats, seen: Floats) -> tuple[list[float], float, float]:
    """k, p and r; the sum of squares that is left; and the standard error of k."""
    from scipy.optimize import least_squares  # slow to load, and seldom needed

    lengths = np.diff(edges)

    def misfit(parameters: Floats) -> Floats:
        made = np.diff([*map(Curve(*parameters).units, edges)])
        # A longer interval's rate is less noisy, and so counts for more.
        return np.asarray((made / lengths - seen) * np.sqrt(lengths))

    bounds = (1e-3, 0, 1e-9), (_HIGHEST_CEILING * seen.max(), _LONGEST, _LONGEST)
    starts = ((1.2 * seen.max(), r / 2, r) for r in (0.03, 0.3, 2))
    best = min((least_squares(misfit, x, bounds=bounds) for x in starts), key=lambda s: s.cost)
    variance = 2 * best.cost / (len(seen) - 3)
    spread = np.linalg.inv(best.jac.T @ best.jac + 1e-12 * np.eye(3))
    return best.x.tolist(), 2 * float(best.cost), float(np.sqrt(abs(variance * spread[0, 0])))


def _shows_learning(left_over: float, left_by_a_steady_rate: float, count: int) -> bool:
    """The F test for two more parameters, which has this closed form."""
    if left_by_a_steady_rate < 1e-12:
        return False
    return bool((left_over / left_by_a_steady_rate) ** ((count - 3) / 2) < _CHANCE)
