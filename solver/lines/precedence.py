"""Which tasks come before which. Tasks are numbers here."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from solver.arrays import Bools

Neighbours = Sequence[Sequence[int]]


@dataclass(frozen=True, eq=False)
class Precedence:
    """A graph without loops. `before` and `after` hold each task's direct neighbours."""

    before: Neighbours

    @cached_property
    def after(self) -> Neighbours:
        followers: list[list[int]] = [[] for _ in self.before]
        for first, then in self.arcs:
            followers[first].append(then)
        return followers

    @cached_property
    def arcs(self) -> list[tuple[int, int]]:
        return [(first, then) for then, firsts in enumerate(self.before) for first in firsts]

    @cached_property
    def order(self) -> list[int]:
        """Each task after all that it needs, and otherwise as near as possible to as listed."""
        order: dict[int, None] = {}
        path = list(reversed(range(len(self.before))))
        while path:
            if missing := [first for first in self.before[path[-1]] if first not in order]:
                path += sorted(missing, reverse=True)
            else:
                order[path.pop()] = None
        return list(order)

    @cached_property
    def follows(self) -> Bools:
        """[task, other]: whether `other` comes after `task`, directly or not."""
        follows = np.zeros((len(self.before),) * 2, dtype=bool)
        for task in reversed(self.order):
            for then in self.after[task]:
                follows[task] |= follows[then]
                follows[task, then] = True
        return follows

    @cached_property
    def reversed(self) -> "Precedence":
        return Precedence(self.after)


def loops(before: Neighbours) -> list[list[int]]:
    """Loops that share no task, each in the order of its arcs. Empty if there is none."""
    graph, found = dict(enumerate(before)), []
    while True:
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            found.append(error.args[1][:-1])
            graph |= dict.fromkeys(found[-1], ())
        else:
            return found
