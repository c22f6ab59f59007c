"""The OCRA index for compiled code, from running sums over a station's tasks.

Every input of the index is a sum over tasks. So a station is one row of sums, a task is added in
one pass over that row, and `ergonomics.ocra` gives the index. Importing this module also lets
kernels call the formulas of `ergonomics.ocra` and `risk`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ergonomics import ocra
from solver.arrays import Floats, Ints
from solver.compiled import also_compiled, inlined
from solver.lines import risk
from solver.lines.problem import Problem

also_compiled(
    *(ocra.index, ocra.step_of, ocra.is_red, ocra.is_green),
    *(ocra.posture_multiplier, ocra.force_multiplier, ocra.is_forceful),
    *(ocra.repetition_multiplier, ocra.additional_multiplier),
    *(risk.station_cost, risk.combined, risk.costs_less),
)

# The first two columns are summed as they are, and the rest are weighted by the task's ticks.
_ACTIONS, _ACTIONS_PER_MIN, _FORCE, _PEAK_FORCE, _ADDITIONAL, _FIRST_SEVERE = range(6)


class Strains(NamedTuple):
    """The tasks' `Strain`. Severe postures, mild postures and same actions have a column each."""

    table: Floats  # [strain, column]
    first_severe: int
    first_mild: int
    first_same: int
    ticks_per_second: float
    base_frequency: float
    row_of: Ints  # [worker, task]: its row of the table


@lru_cache(2)
def strains_of(problem: Problem) -> Strains:
    strains = [*problem.strains, *problem.own_strains.values()]
    row_of = np.tile(np.arange(len(problem.tasks)), (len(problem.times), 1))
    for row, worker_and_task in enumerate(problem.own_strains, len(problem.tasks)):
        row_of[worker_and_task] = row
    blocks = [
        [[s.actions, s.actions_per_min, s.force, s.peak_share, s.additional] for s in strains]
    ]
    for group in ("severe_postures", "mild_postures", "same_actions"):
        shares = [getattr(strain, group) for strain in strains]
        names = sorted({name for each in shares for name in each if each[name]})
        blocks.append([[each.get(name, 0) for name in names] for each in shares])
    first_mild = _FIRST_SEVERE + len(blocks[1][0])
    return Strains(
        np.hstack([np.array(block, dtype=np.float64) for block in blocks]),
        _FIRST_SEVERE,
        first_mild,
        first_mild + len(blocks[2][0]),
        float(problem.ticks_per_second),
        float(problem.settings.base_frequency),
        row_of,
    )


@inlined
def add_task(strains: Strains, sums: Floats, row: int, base: int, strain: int, ticks: int) -> None:
    """Set a row of sums to the row `base` plus one task, given by its row of the table."""
    for column in range(_FORCE):
        sums[row, column] = sums[base, column] + strains.table[strain, column]
    for column in range(_FORCE, sums.shape[1]):
        sums[row, column] = sums[base, column] + strains.table[strain, column] * ticks


@inlined
def index_of(strains: Strains, sums: Floats, row: int, cycle_seconds: float) -> float:
    """The OCRA index of the station that a row of sums describes."""
    per_tick = 1 / (cycle_seconds * strains.ticks_per_second)
    exposure = ocra.Exposure(
        cycle_seconds,
        sums[row, _ACTIONS_PER_MIN] + sums[row, _ACTIONS] * 60 / cycle_seconds,
        sums[row, _FORCE] * per_tick,
        sums[row, _ADDITIONAL] * per_tick,
        _largest(sums, row, strains.first_severe, strains.first_mild) * per_tick,
        _largest(sums, row, strains.first_mild, strains.first_same) * per_tick,
        _largest(sums, row, strains.first_same, sums.shape[1]) * per_tick,
        sums[row, _PEAK_FORCE] * per_tick,
    )
    return ocra.index(exposure, strains.base_frequency)


@inlined
def _largest(sums: Floats, row: int, first: int, end: int) -> float:
    largest = 0.0
    for column in range(first, end):
        largest = max(largest, sums[row, column])
    return largest
