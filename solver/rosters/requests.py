"""What workers ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from solver.arrays import Bools, Floats, Ints


class Wish(StrEnum):
    DAY_OFF = "day off"
    SHIFT_ON = "shift on"
    SHIFT_OFF = "shift off"


@dataclass(frozen=True)
class Request:
    worker: str
    day: date
    wish: Wish
    shift: str | None = None  # none for any
    weight: float = 1
    is_firm: bool = False  # the worker cannot do otherwise, so it is a rule

    def __post_init__(self) -> None:
        if self.is_firm and self.wish is Wish.SHIFT_ON:
            raise ValueError("Only a request not to work can be firm.")


@dataclass(frozen=True)
class Wishes:
    """The requests as arrays."""

    workers: Ints
    days: Ints
    weights: Floats
    unmet_by: Bools  # [request, shift or day off]

    def unmet(self, shifts: Ints) -> Bools:
        """[request]: whether a roster's shifts leave it unmet."""
        return self.unmet_by[np.arange(len(self.days)), shifts[self.workers, self.days]]


def wishes_of(
    requests: Sequence[Request], start: date, workers: Mapping[str, int], shifts: Mapping[str, int]
) -> Wishes:
    """`workers` and `shifts` give the number of each code."""
    unmet_by = np.zeros((len(requests), len(shifts) + 1), dtype=bool)
    for row, each in zip(unmet_by, requests, strict=True):
        is_any = each.shift is None or each.wish is Wish.DAY_OFF
        row[slice(len(shifts)) if is_any else shifts[str(each.shift)]] = True
        row ^= each.wish is Wish.SHIFT_ON
    return Wishes(
        np.array([workers[each.worker] for each in requests], dtype=int),
        np.array([(each.day - start).days for each in requests], dtype=int),
        np.array([each.weight for each in requests], dtype=float),
        unmet_by,
    )
