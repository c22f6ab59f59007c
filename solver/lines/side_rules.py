"""The rules on a load beyond its mean time, for compiled code: variants, equipment and apart."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Ints
from solver.lines.precedence import Adjacency, adjacency_of
from solver.lines.problem import Problem


class SideRules(NamedTuple):
    bind_loads: bool  # whether there is a limited variant, or a task with a rival
    limited_ticks: Ints  # [worker, task, limited variant]: each sum must keep the cycle
    rivals: Adjacency  # the tasks that may not share a task's station
    are_fixed: bool  # whether the stations are
    equipped: Bools  # [position, task]; it has no rows unless the stations are fixed


@lru_cache(4)
def side_rules_of(problem: Problem) -> SideRules:
    return SideRules(
        bool(problem.limited_ticks.size or problem.apart),
        np.ascontiguousarray(problem.limited_ticks),
        adjacency_of(problem.rivals),
        bool(problem.fixed_stations),
        problem.equipped,
    )
