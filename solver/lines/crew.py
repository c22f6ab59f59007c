"""Who had each task, so that a rebalancing can count the tasks that change hands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem


@dataclass(frozen=True, eq=False)
class Crew:
    """The people who can staff the line, as numbered members.

    They are the problem's workers. Where all are alike, there is a member for each station of the
    former line or the new one, and a fixed station's member stays there. A task whose worker has
    left has to move, and so is not counted.
    """

    problem: Problem
    rows: Ints  # [member]: their row of `Problem.times`
    former_members: Ints  # [task, before any merging]: the member who had it, or `NOBODY`

    @classmethod
    def of(cls, problem: Problem, stations: int, former: Line | None = None) -> "Crew":
        """If the problem is a merged one, `former` is a line of the original."""
        former_members = np.full(len(problem.merged_into), NOBODY)
        if former is not None:
            members = former.workers if problem.workers else range(len(former.workers))
            former_members[:] = [
                NOBODY if at == UNPLACED else members[at] for at in former.stations
            ]
        if problem.workers:
            return cls(problem, np.arange(len(problem.workers)), former_members)
        count = len(problem.fixed_stations) or max(stations, former_members.max() + 1)
        return cls(problem, np.zeros(count, np.int64), former_members)

    @property
    def has_former_line(self) -> bool:
        return bool((self.former_members != NOBODY).any())

    @property
    def stays_put(self) -> bool:
        """Whether each member is at the station of their own number."""
        return bool(self.problem.fixed_stations) and not self.problem.workers

    @cached_property
    def moves(self) -> NDArray[np.int16]:
        """[task, member]: how many tasks change hands if the member has it."""
        kept = np.zeros((len(self.problem.tasks), len(self.rows)), np.int16)
        had = self.former_members != NOBODY
        np.add.at(kept, (np.array(self.problem.merged_into)[had], self.former_members[had]), 1)
        return np.asarray(kept.sum(axis=1, keepdims=True) - kept, np.int16)

    @cached_property
    def owners(self) -> Ints:
        """[task]: the member who had most of it, or `NOBODY`."""
        had = (self.former_members[list(parts)].max() != NOBODY for parts in self.problem.parts)
        return np.where(list(had), self.moves.argmin(axis=1), NOBODY)

    def by_station(self, line: Line) -> Ints:
        """The member at each station that has a task, and then those who are spare."""
        if self.problem.workers:
            working = [line.workers[station] for station in line.used]
        else:
            working = line.used if self.stays_put else self._best_matching(line)
        return np.array(working + sorted(set(range(len(self.rows))) - set(working)), np.int64)

    def by_task(self, line: Line) -> Ints:
        """The member who has each task."""
        return self.by_station(line)[np.searchsorted(line.used, line.stations)]

    def tasks_moved(self, line: Line) -> int:
        return int(self.moves[np.arange(len(line.stations)), self.by_task(line)].sum())

    def _best_matching(self, line: Line) -> list[int]:
        """Assign members who are alike to the stations, so that they keep most of their tasks."""
        if not self.has_former_line:
            return list(range(len(line.workers)))
        # SciPy takes long to load, and only a rebalancing needs it.
        from scipy.optimize import linear_sum_assignment

        moved = np.zeros((len(line.workers), len(self.rows)))
        np.add.at(moved, np.array(line.stations), self.moves)
        return list(linear_sum_assignment(moved)[1].tolist())
