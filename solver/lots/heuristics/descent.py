"""Local search without compiled code, for the first start, while the kernels are being compiled.

It is a descent over two neighbourhoods, and takes no step that the evaluator finds worse:

- Reassignment: some lots are permuted among the places that they hold, by solving a linear
  assignment problem. One step moves many lots, which makes up for the speed of Python.
- Insertion: one lot moves to its best place. Only this changes the length of a queue.

Source: Ahuja, Ergun, Orlin and Punnen (2002), "A survey of very large-scale neighborhood search
techniques", for assignment neighbourhoods.
"""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.compiled import log_uniform
from solver.lots import edits
from solver.lots.evaluate import Rank, is_better, rank_of
from solver.lots.incumbent import Incumbent
from solver.lots.pins import are_kept
from solver.lots.plan import Schedule
from solver.lots.problem import NO_FAMILY, Problem
from solver.lots.queues import Queue, Totals, score_queue
from solver.lots.timing import NO_SETUP, before_each, changeover, end_time

# The range of the number of lots in a reassignment. With more, a step can gain more, but its
# estimated costs are further from the truth, and it is more often refused.
_SAMPLE_SIZES = (10, 150)
_ONE_TEAM_CHANCE = 0.3  # of a sample from one team's lots, and not from one family's
# An insertion takes as long as dozens of reassignments. This many come between two insertions.
_REASSIGNMENTS_PER_INSERTION = 50


class Descent:
    """Only the `movable` lots move, and the rest keep their order."""

    def __init__(self, incumbent: Incumbent, movable: Collection[int], seed: int) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._movable = np.array([lot for lot in movable if lot not in incumbent.pins], int)
        self._rng = np.random.default_rng(seed % 2**64)

    def run(self, budget: Budget) -> None:
        """Descend from the incumbent until the budget is spent, and offer it what is found."""
        while len(self._movable) and not budget.spent:
            for lot in self._most_tardy_first():
                if budget.spent:
                    return
                self._insert(lot)
                self._reassign(budget)

    def _most_tardy_first(self) -> list[int]:
        tardiness = np.zeros(len(self._problem.lots))
        for queue in self._incumbent.scored.queues:
            tardiness[queue.lots] = queue.late * self._problem.weights[queue.lots]
        return sorted(self._movable.tolist(), key=lambda lot: -tardiness[lot])

    def _insert(self, lot: int) -> None:
        """Move the lot to the best place that leaves the pins where they are, if that is a gain."""
        problem, scored = self._problem, self._incumbent.scored
        for option in edits.best_moves(scored, lot):
            if not option.improves(problem):
                return
            plan = edits.move(problem, scored.plan, lot, option.place)
            if are_kept(self._incumbent.pins, plan):
                self._incumbent.offer(plan)
                return

    def _reassign(self, budget: Budget) -> None:
        """Try a series of reassignments, and offer the result once."""
        layout = _Layout(self._problem, self._incumbent.scored.queues)
        for _ in range(_REASSIGNMENTS_PER_INSERTION):
            if budget.spent:
                break
            layout.reassign(self._sample(layout))
        self._incumbent.offer(Schedule.of(queue.lots.tolist() for queue in layout.queues))

    def _sample(self, layout: "_Layout") -> Ints:
        """Lots of one family or of one team, so that no permutation changes any team's shares."""
        movable, rng = self._movable, self._rng
        groups = layout.team_of if rng.random() < _ONE_TEAM_CHANCE else self._problem.families
        group = movable[groups[movable] == groups[rng.choice(movable)]]
        return rng.permutation(group)[: round(log_uniform(rng, *_SAMPLE_SIZES))]


class _Layout:
    """A schedule as arrays by lot, which describe the place that the lot holds."""

    def __init__(self, problem: Problem, queues: Sequence[Queue]) -> None:
        self._problem, self.queues = problem, list(queues)
        lots = len(problem.lots)
        self.team_of, self._position_of = np.zeros(lots, int), np.zeros(lots, int)
        self._free_at = np.zeros(lots)
        self._delay_cost = np.zeros(lots)  # of a minute: the weight of the late lots behind it
        self._neighbours = np.zeros((2, lots), int)  # the families before and behind it
        self._setups = np.zeros((2, lots), int)  # before and behind it
        for queue in queues:
            self._set_queue(queue)

    def reassign(self, lots: Ints) -> None:
        """Permute the lots at the least estimated cost, unless the true cost would rise."""
        _places, chosen = linear_sum_assignment(self._estimated_costs(lots))
        is_changed = lots != lots[chosen]
        leaving, arriving = lots[is_changed], lots[chosen][is_changed]
        new_queues = []
        for team in set(self.team_of[leaving].tolist()):
            is_here, queue = self.team_of[leaving] == team, self.queues[team].lots.copy()
            queue[self._position_of[leaving[is_here]]] = arriving[is_here]
            new_queues.append(score_queue(self._problem, team, queue))
        old_queues = [self.queues[queue.team] for queue in new_queues]
        if not is_better(self._rank(old_queues), self._rank(new_queues)):
            for each in new_queues:
                self._set_queue(each)

    def _estimated_costs(self, lots: Ints) -> Floats:
        """[place, lot]: the cost of a lot in the place of another, if all else stayed as it is.

        It is the lot's own tardiness and repeats, and to first order the delay to later lots.
        """
        problem, teams = self._problem, self.team_of[lots, None]
        timing, (setup, next_setup) = problem.timing, self._setups[:, lots, None]
        ends = end_time(timing, teams, lots, self._free_at[lots, None], setup)
        costs = problem.weights[lots] * np.maximum(ends - problem.dues[teams, lots], 0)
        next_starts = ends + changeover(timing, teams, timing.setups[lots], next_setup)
        costs += self._delay_cost[lots, None] * (next_starts - next_starts.diagonal()[:, None])
        families = problem.families[lots]
        repeats = (self._neighbours[:, lots, None] == families).sum(axis=0) * (
            families != NO_FAMILY
        )
        dominant_weight = len(lots) * np.ptp(costs) + 1
        costs += repeats * min(problem.settings.repeat_weight, dominant_weight)
        return np.where(problem.allowed[teams, lots], costs, np.inf)

    def _set_queue(self, queue: Queue) -> None:
        problem, team, lots = self._problem, queue.team, queue.lots
        self.queues[team] = queue
        self.team_of[lots], self._position_of[lots] = team, np.arange(len(lots))
        self._free_at[lots] = queue.free_at
        setups, first_setup = problem.timing.setups[lots], problem.timing.first_setups[team]
        behind = before_each(setups[::-1], NO_SETUP)[::-1]
        self._setups[:, lots] = before_each(setups, first_setup), behind
        late_weights = problem.weights[lots] * (queue.late > 0)
        self._delay_cost[lots] = late_weights.sum() - late_weights.cumsum()
        families = np.concatenate(
            [[problem.last_families[team]], problem.families[lots], [NO_FAMILY]]
        )
        self._neighbours[:, lots] = families[:-2], families[2:]

    def _rank(self, queues: Sequence[Queue]) -> Rank:
        totals = sum((np.array(queue.totals) for queue in queues), np.zeros(len(Totals._fields)))
        return rank_of(self._problem, Totals(*totals.tolist()))
