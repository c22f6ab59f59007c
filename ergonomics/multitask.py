"""OCRA's two formulas for a day that is spent on several tasks (Occhipinti et al., 2008).

A day is the number of the task in each of its equal intervals. By task, `scores` holds the index
or the checklist's score for a whole shift. Time on a task that scores 0 is not repetitive work.
`factors[n]` scales a score to n intervals. A solver can compile `FORMULAS` as they are.
"""

from collections.abc import Callable, Sequence
from typing import Any

from ergonomics.ocra import TOLERANCE, duration_multiplier

LONGEST_AVERAGED_MINUTES = 60  # with longer intervals, the average hides the peaks


def frequent_rotation(day: Any, scores: Any, weights: Any, factors: Any) -> float:
    """The weighted mean of the scores, for the length of all the repetitive work."""
    weighted = weight = 0.0
    for task in day:
        if scores[task] > 0:
            weighted += weights[task] * scores[task]
            weight += weights[task]
    if weight == 0:
        return 0.0
    score: float = weighted / weight * factors[repetitive_intervals(day, scores)]
    return score


def infrequent_rotation(day: Any, scores: Any, factors: Any) -> float:
    """From the worst task's score for its own minutes towards its score for all the day's.

    Of tasks that are equally the worst, the one that gives the higher result counts.
    """
    intervals = repetitive_intervals(day, scores)
    whole_day, mean = factors[intervals], 0.0
    for task in day:
        if scores[task] > 0:
            mean += scores[task] * whole_day / intervals
    worst = result = 0.0
    for task in day:
        if scores[task] > 0:
            own_intervals = 0
            for other in day:
                own_intervals += other == task
            own, most = scores[task] * factors[own_intervals], scores[task] * whole_day
            score = own + (most - own) * mean / most
            if own > worst + TOLERANCE or (own > worst - TOLERANCE and score > result):
                worst, result = own, score
    return result


def repetitive_intervals(day: Any, scores: Any) -> int:
    count = 0
    for task in day:
        count += scores[task] > 0
    return count


FORMULAS = (frequent_rotation, infrequent_rotation, repetitive_intervals)


def duration_factors(
    factor: Callable[[float], float], intervals: int, minutes: float
) -> list[float]:
    """The `factors` for none to all of a day's intervals, each of which has that many minutes."""
    # Rounded, so that seven sevenths of eight hours do not pass a table's last step.
    return [factor(round(count * minutes, 6)) for count in range(intervals + 1)]


def index_factor(minutes: float) -> float:
    """The index's duration multiplier applies to the advised actions, and so divides the index."""
    return 1 / duration_multiplier(minutes)


def average_index(
    day: Sequence[int], minutes: float, frequencies: Sequence[float], advised: Sequence[float]
) -> float:
    """All the actions made over all those advised. Both are by task, and for one minute."""
    factors = duration_factors(index_factor, len(day), minutes)
    return frequent_rotation(day, _indices(frequencies, advised), advised, factors)


def complex_index(
    day: Sequence[int], minutes: float, frequencies: Sequence[float], advised: Sequence[float]
) -> float:
    """The index of an infrequent rotation, from the same figures as `average_index`."""
    factors = duration_factors(index_factor, len(day), minutes)
    return infrequent_rotation(day, _indices(frequencies, advised), factors)


def _indices(frequencies: Sequence[float], advised: Sequence[float]) -> list[float]:
    return [made and made / most for made, most in zip(frequencies, advised, strict=True)]
