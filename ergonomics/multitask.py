"""The OCRA index of a day that is spent on several tasks.

A day is the number of the task in each of its equal intervals. By task, `frequencies` holds the
actions a minute, and `advised` those that are recommended for a shift of four to eight hours. So
recovery is already in them, and only the multiplier for another duration is applied here. Time
on a task with no actions is not repetitive work. A solver can compile these as they are.
"""

from collections.abc import Sequence

from ergonomics.ocra import TOLERANCE, duration_multiplier

LONGEST_AVERAGED_MINUTES = 60  # with longer intervals, the average index hides the peaks


def average_index(
    day: Sequence[int], minutes: float, frequencies: Sequence[float], advised: Sequence[float]
) -> float:
    """All the actions made over all those advised."""
    made = allowed = 0.0
    for task in day:
        if frequencies[task] > 0:
            made += frequencies[task]
            allowed += advised[task]
    if made == 0:
        return 0.0
    return made / (allowed * _duration(repetitive_intervals(day, frequencies), minutes))


def complex_index(
    day: Sequence[int], minutes: float, frequencies: Sequence[float], advised: Sequence[float]
) -> float:
    """Between the worst task's index for its own minutes, and its index for all the day's.

    Of tasks that are equally the worst, the one that gives the higher result counts.
    """
    intervals = repetitive_intervals(day, frequencies)
    whole_day, mean = _duration(intervals, minutes), 0.0
    for task in day:
        if frequencies[task] > 0:
            mean += frequencies[task] / (advised[task] * whole_day) / intervals
    worst = result = 0.0
    for task in day:
        if frequencies[task] > 0:
            own_intervals = 0
            for other in day:
                own_intervals += other == task
            own = frequencies[task] / (advised[task] * _duration(own_intervals, minutes))
            most = frequencies[task] / (advised[task] * whole_day)
            index = own + (most - own) * mean / most
            if own > worst + TOLERANCE or (own > worst - TOLERANCE and index > result):
                worst, result = own, index
    return result


def repetitive_intervals(day: Sequence[int], frequencies: Sequence[float]) -> int:
    count = 0
    for task in day:
        count += frequencies[task] > 0
    return count


def _duration(intervals: int, minutes: float) -> float:
    # Rounded, so that seven sevenths of eight hours do not pass the table's last step.
    return duration_multiplier(round(intervals * minutes, 6))


FORMULAS = (average_index, complex_index, repetitive_intervals, _duration, duration_multiplier)
