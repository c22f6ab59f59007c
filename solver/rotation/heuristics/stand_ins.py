"""The search of a repair: simulated annealing, restarted within small groups of workers.

Annealing seldom takes a person out of a repair once it has moved them. So after a first phase over
whole crews, it starts again from the unrepaired plan with only a random group free to move, which
is one person smaller than the best repair so far.
"""

import numpy as np

from solver.arrays import Bools
from solver.budget import Budget
from solver.rotation.evaluate import evaluate
from solver.rotation.heuristics.annealing import Annealer
from solver.rotation.heuristics.schedules import MoveFewPeople
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import violations_by_a_solver
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF

# All of these trade a quick answer against the chance of moving one person fewer.
_ROUND_SECONDS_PER_CELL = 5e-5  # of the affected crews
_LEAST_ROUND_SECONDS = 0.02
_FIRST_ROUNDS, _LAST_ROUNDS = 8, 6
_MOST_FAILED_GROUPS = 200  # in a row
_GROUP_ROUND_SHARE = 0.2  # of the length of another round


class StandInSearch:
    """`unrepaired` is the `former` plan less the absence, with the places that it leaves open."""

    def __init__(
        self, incumbent: Incumbent, former: Rotation, unrepaired: Rotation, seed: int
    ) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.annealer = Annealer(incumbent, seed, 0)
        self.random = np.random.default_rng(seed % 2**64)
        self.affected = _affected_crews(incumbent.best.plan, former)
        cells = self.affected.sum() * self.problem.shape[2]
        self.round_seconds = max(_ROUND_SECONDS_PER_CELL * cells, _LEAST_ROUND_SECONDS)
        # Moves need a legal start, which it is unless other data has changed too.
        scored = evaluate(self.problem, unrepaired)
        has_loose_trainees = (unrepaired.trains(self.problem) & ~incumbent.pins.pinned).any()
        is_legal = not (violations_by_a_solver(self.problem, unrepaired) or has_loose_trainees)
        self.restart = unrepaired if is_legal else None
        is_idle = (unrepaired.posts == OFF) & self.problem.on_site & ~incumbent.pins.pinned
        # For each interval of a crew with open places: who is idle then, and how many are needed.
        self.gaps = [
            (is_idle[:, day, interval] & (unrepaired.shifts[:, day] == shift), places.sum())
            for day, shift, interval in np.argwhere(scored.vacancies.any(axis=3)).tolist()
            for places in [scored.vacancies[day, shift, interval]]
        ]

    def run(self, budget: Budget) -> None:
        for turn in range(_FIRST_ROUNDS):
            # Every second round takes in the other days, which can take load off a stand-in.
            among = self.problem.present if turn % 2 else self.affected
            self.annealer.round(self._schedule(), budget.at_most(self.round_seconds), among)
            if not any(self.incumbent.score.above_changes):
                return
        self._try_smaller_groups(budget.part(0.8))
        for _ in range(_LAST_ROUNDS):
            plan, part = self.incumbent.best.plan, budget.at_most(self.round_seconds)
            moved = plan.differences(self.restart or plan).any(axis=(1, 2))
            self.annealer.round_of(
                moved | self.incumbent.already_moved, plan, self._schedule(), part
            )

    def _try_smaller_groups(self, budget: Budget) -> None:
        failures = 0
        while self.restart and failures < _MOST_FAILED_GROUPS and not budget.spent:
            before = self.incumbent.score
            if before.people == 0:
                return
            if (group := self._random_group(before.people - 1)) is not None:
                part = budget.at_most(_GROUP_ROUND_SHARE * self.round_seconds)
                self.annealer.round_of(group, self.restart, self._schedule(), part)
            has_gained = self.incumbent.score.above_changes < before.above_changes
            failures = 0 if has_gained else failures + 1

    def _random_group(self, size: int) -> Bools | None:
        """[worker]: those who are moved anyway and `size` more, with someone idle for each gap.

        It is None if the idle workers that were drawn are already too many.
        """
        group = self.incumbent.already_moved.copy()
        gaps_idle_in = sum((idle for idle, _places in self.gaps), np.zeros(len(group)))
        for number in self.random.permutation(len(self.gaps)):
            idle, places = self.gaps[number]
            for _ in range(min(places, idle.sum()) - (idle & group).sum()):
                odds = (idle & ~group) * gaps_idle_in**2
                group[self.random.choice(len(group), p=odds / odds.sum())] = True
        room = size - (group & ~self.incumbent.already_moved).sum()
        if room < 0:
            return None
        others = np.flatnonzero(self.affected.any(axis=1) & ~group)
        group[self.random.permutation(others)[:room]] = True
        return group

    def _schedule(self) -> MoveFewPeople:
        return MoveFewPeople(self.problem, self.random)


def _affected_crews(plan: Rotation, former: Rotation) -> Bools:
    """[worker, day]: everyone on a shift that has lost, gained or moved someone that day."""
    affected = np.zeros(plan.shifts.shape, dtype=bool)
    for day, is_changed in enumerate(np.transpose(plan.differences(former).any(axis=2))):
        shifts = plan.shifts[is_changed, day], former.shifts[is_changed, day]
        affected[:, day] = np.isin(plan.shifts[:, day], shifts)
    return affected
