"""Shifts and swaps of tasks that break no rule, in plain Python. Workers keep their stations."""

import random

from solver.budget import Budget
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Problem

_DRAWS_PER_MOVE = 2000  # a tight line may have no legal move at all


class LegalMoves:
    """Moves keep the rules, the pins and `capacity` ticks, and neither empty nor open a station."""

    def __init__(self, problem: Problem, pins: Pins, capacity: int, seed: int) -> None:
        self.problem, self.pins, self.capacity = problem, pins, capacity
        self.unpinned = [task for task in range(len(problem.tasks)) if task not in pins.tasks]
        self.random = random.Random(seed)

    def random_neighbour(self, line: Line, budget: Budget) -> Evaluation | None:
        """The line after one shift or swap. None if many draws, or the budget, give none."""
        at = line.stations
        for _ in range(_DRAWS_PER_MOVE if self.unpinned else 0):
            task, other = self.random.choices(self.unpinned, k=2)
            moves = {task: at[other], other: at[task]}
            if self.random.random() < 0.5:
                moves = {task: line.used[self.random.randrange(len(line.used))]}
            if moves[task] != at[task] and (neighbour := self.after(line, moves)):
                return neighbour
            if budget.spent:
                break
        return None

    def after(self, line: Line, moves: dict[int, int]) -> Evaluation | None:
        """The line with some unpinned tasks at other stations, if that is legal."""
        if not (self._keeps_precedence(line, moves) and self._fits(line, moves)):
            return None
        neighbour = evaluate(self.problem, line.with_tasks_at(moves))
        if self.problem.settings.max_ocra is None and not self.problem.has_side_rules:
            return neighbour
        return neighbour if neighbour.longest <= self.capacity and neighbour.is_legal else None

    def _keeps_precedence(self, line: Line, moves: dict[int, int]) -> bool:
        graph, at = self.problem.precedence, line.stations
        return all(
            all(moves.get(first, at[first]) <= to for first in graph.before[task])
            and all(moves.get(then, at[then]) >= to for then in graph.after[task])
            for task, to in moves.items()
        )

    def _fits(self, line: Line, moves: dict[int, int]) -> bool:
        for station in {*moves.values(), *(line.stations[task] for task in moves)}:
            times = self.problem.time_lists[line.workers[station]]
            load = [task for task in line.loads[station] if task not in moves]
            load += [task for task, to in moves.items() if to == station]
            if not load or sum(times[task] for task in load) > self.capacity:
                return False
        return True
