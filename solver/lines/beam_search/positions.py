"""Where each task may be, and which fixed stations are worth going on to, for the kernel.

A *position* counts along the line in the direction of the search. Unless a station may stay empty,
it equals the number of stations before it.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Ints
from solver.lines.exact.bound import Packing
from solver.lines.pins import Pins


class Positions(NamedTuple):
    earliest: Ints  # [task]
    latest: Ints  # [task]; it never falls along an arc
    may_staff: Bools  # [position, worker]
    may_skip: bool  # otherwise the next three have no rows
    may_take: Bools  # [position, task]: by its equipment and the pins
    # [first free position, position]: it is the first, or can take what no earlier free one can
    is_worth_using: Bools
    must_use: Bools  # [position]: it has a pinned worker
    last_to_use: int


def skips_stations(packing: Packing, pins: Pins) -> bool:
    """Fixed stations that are all alike lose nothing by being filled from the first."""
    problem = packing.problem
    return bool(problem.fixed_stations) and bool(pins or not problem.equipped.all())


def positions_of(packing: Packing, pins: Pins, stations: int, *, backwards: bool) -> Positions:
    problem = packing.problem
    may_staff = pins.may_staff(problem, stations)
    if not skips_stations(packing, pins):
        earliest, latest = pins.windows(problem, stations)
        latest = np.minimum(latest, stations - (packing.heads if backwards else packing.tails))
        nothing = np.zeros((0, 0), bool)
        return Positions(earliest, latest, may_staff, False, nothing, nothing, nothing.ravel(), 0)
    may_take = pins.may_take(problem)
    earliest, latest = packing.windows(may_take) if pins else packing.windows_by_equipment
    if backwards:
        last = len(may_take) - 1
        may_take, earliest, latest = may_take[::-1].copy(), last - latest, last - earliest
    must_use = np.isin(np.arange(len(may_take)), list(pins.workers.values()))
    worth, last_to_use = _worth_using(may_take, must_use), max(pins.workers.values(), default=0)
    return Positions(earliest, latest, may_staff, True, may_take, worth, must_use, last_to_use)


def _worth_using(may_take: Bools, must_use: Bools) -> Bools:
    # [earlier, later]: the later one can take a task that the earlier cannot
    adds = (~may_take).astype(np.float32) @ may_take.T.astype(np.float32) > 0
    may_pass = (adds | must_use) & ~must_use[:, None]
    may_pass |= np.tri(len(may_take), dtype=bool)
    return np.ascontiguousarray(np.logical_and.accumulate(may_pass[::-1])[::-1])
