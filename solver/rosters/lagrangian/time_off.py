"""How many days off must lie between two shifts, for the shortest path to keep the long rests.

That depends on the shift before the days off, so the path tells runs of days off apart by a class
of that shift. No figure here is above the true one, which keeps the bound valid.
"""

import math

import numpy as np

from solver.arrays import Ints
from solver.rosters.formulation.sequences import SHORTEST_TIME_OFF, SequenceRules
from solver.rosters.terms import DAY

_MOST_CLASSES = 4  # more would be exact for free starts too, and would slow every path


def least_days_off(rules: SequenceRules, shifts: int) -> tuple[Ints, Ints, Ints]:
    """The days as [terms, class, next shift], each known shift's class, and each worker's terms."""
    own = [rules.runs[:, SHORTEST_TIME_OFF], rules.day_off_rest, rules.rest_after_nights]
    terms, terms_of = np.unique(np.column_stack(own), axis=0, return_inverse=True)
    days = np.array(
        [np.maximum(_for_the_rest(rules, shifts, *rests), n) for n, *rests in terms], int
    )
    _, class_of = np.unique(days.swapaxes(0, 1), axis=0, return_inverse=True)
    class_of = class_of.ravel()
    if class_of.max() >= _MOST_CLASSES:
        strictness = days.sum(axis=(0, 2))
        limits = np.linspace(strictness.min(), strictness.max(), _MOST_CLASSES + 1)[1:-1]
        class_of = np.unique(np.searchsorted(limits, strictness), return_inverse=True)[1]
    by_class = [days[:, class_of == each].min(axis=1) for each in range(class_of.max() + 1)]
    return np.stack(by_class, axis=1), class_of, terms_of.ravel()


def _for_the_rest(rules: SequenceRules, shifts: int, rest: float, after_nights: float) -> Ints:
    """[known shift, next shift]: the fewest days off that are enough on at least one date."""
    starts, ends = rules.starts[:, :shifts], rules.ends[:, :-1]
    least = np.where(rules.is_night[:, :-1].all(axis=0), max(rest, after_nights), rest)[:, None]
    days = np.ones((ends.shape[1], shifts), dtype=int)
    for days_off in range(1, min(math.ceil(least.max() / DAY) + 2, len(starts) - 1)):
        later, earlier = starts[days_off + 1 :], ends[: -days_off - 1]
        is_short = np.ones_like(days, dtype=bool)
        for times in np.unique(np.hstack([later, earlier]) - earlier[:, :1], axis=0):
            is_short &= times[None, :shifts] - times[shifts:, None] < least
        days += is_short
    return days
