"""The arrays in which a shortest path is found, and the grid of resources that indexes them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints
from solver.rosters.lagrangian.automaton import Automaton

Values = NDArray[np.float32]  # single precision doubles what one vector instruction handles
BARRED = np.float32(1e30)  # stands for infinity, and stays finite however often it is added
REACHABLE = 1e29  # every true cost is below this


class Grid(NamedTuple):
    """The resources that a path has used, as one index: a place is `time * width + weekends`.

    Using resources then shifts a whole vector of values. A margin of barred places along two
    edges catches whatever is shifted out of the grid.
    """

    size: int
    width: int
    weekend: int  # the places in one weekend: 1, or 0 if weekends are not counted
    origin: int  # where every path starts


class Workspace(NamedTuple):
    costs: Values  # [day, kind or day off]: the input
    drift: Ints  # by day: by how many places the grid moves along with its reference row
    margins: Values  # by place, repeated for each run: 0, or BARRED in the margin
    ending: Values  # by place: the cost of ending there
    values: Values  # the least cost, by day, kind, run and place; days off come after the kinds
    entry: Values  # scratch: by run and place, the least over a state's predecessors
    live: Ints  # by day of `values`: as bits, the kinds whose values have been filled in
    kinds: Ints  # by day: the output


def values_per_place(automaton: Automaton) -> int:
    days, kinds = len(automaton.opens_weekend), automaton.steps.shape[1]
    return int((days + 1) * (kinds + automaton.days_off.shape[1]) * _most_runs(automaton))


def new_workspace(automaton: Automaton, places: int) -> Workspace:
    """A workspace for grids of up to that many places."""
    days, kinds = len(automaton.opens_weekend), automaton.steps.shape[1]
    runs = _most_runs(automaton)
    return Workspace(
        costs=np.zeros((days, kinds + 1), np.float32),
        drift=np.zeros(days, dtype=int),
        margins=np.zeros(runs * places, np.float32),
        ending=np.zeros(places, np.float32),
        values=np.zeros(values_per_place(automaton) * places, np.float32),
        entry=np.zeros((runs + 2) * places, np.float32),
        live=np.zeros(days + 1, dtype=int),
        kinds=np.zeros(days, dtype=int),
    )


def _most_runs(automaton: Automaton) -> int:
    return int(max(automaton.runs.max(), automaton.off_runs.max()))
