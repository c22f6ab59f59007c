"""Who has each task, so that a rebalancing can count the tasks that change hands."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem


@dataclass(frozen=True, eq=False)
class Crew:
    """The problem's workers. Where all are alike: one for each former station, and any new ones.

    A task that had no worker, or whose worker has left, has to move, and so is not counted.
    """

    problem: Problem
    rows: Ints  # [member]: in the problem's times
    homes: Ints  # [task]: the member who had it, or `NOBODY`

    @classmethod
    def of(cls, problem: Problem, stations: int, former: Line | None = None) -> "Crew":
        homes = np.full(len(problem.tasks), NOBODY)
        if former is not None:
            members = former.workers if problem.workers else range(len(former.workers))
            homes[:] = [NOBODY if at == UNPLACED else members[at] for at in former.stations]
        if problem.workers:
            return cls(problem, np.arange(len(problem.workers)), homes)
        return cls(problem, np.zeros(max(stations, homes.max() + 1), np.int64), homes)

    @property
    def has_homes(self) -> bool:
        return bool((self.homes != NOBODY).any())

    def places_on(self, line: Line) -> Ints:
        """The member at each station, and then those who are spare."""
        working = list(line.workers if self.problem.workers else self._matched(line))
        return np.array(working + sorted(set(range(len(self.rows))) - set(working)), np.int64)

    def tasks_moved(self, line: Line) -> int:
        now = self.places_on(line)[list(line.stations)]
        return int(np.count_nonzero((self.homes != NOBODY) & (self.homes != now)))

    def _matched(self, line: Line) -> list[int]:
        """Workers who are alike go to the stations where they keep most of their tasks."""
        if not self.has_homes:
            return list(range(len(line.workers)))
        from scipy.optimize import linear_sum_assignment

        kept, had = np.zeros((len(line.workers), len(self.rows))), self.homes != NOBODY
        np.add.at(kept, (np.array(line.stations)[had], self.homes[had]), 1)
        return list(linear_sum_assignment(kept, maximize=True)[1].tolist())
