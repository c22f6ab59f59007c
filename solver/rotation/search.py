"""Simulated annealing in rounds of growing length, so that a good plan comes early."""

import math

from solver.budget import Budget, Pace
from solver.compiled import new_dice
from solver.rotation.evaluate import Score
from solver.rotation.incumbent import Incumbent
from solver.rotation.moves import anneal
from solver.rotation.plan import Rotation
from solver.rotation.regroup import regroup
from solver.rotation.schedules import Economise, Schedule, Spread, Unload
from solver.rotation.state import Plant, Prices, State, recount

_FIRST_ROUND_SECONDS = 0.15
_ROUND_GROWTH = 4
_SETTLING_MOVES = 1000
_REGROUP_SHARE = 0.4  # of the time, until the plan is too cold for a change of shift to pay
_REGROUP_UNTIL = 0.7


class Search:
    """One thread's search. Every round starts from the best plan that any thread has found."""

    def __init__(self, incumbent: Incumbent, seed: int, thread: int) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.plant = Plant.of(self.problem, incumbent.pins, incumbent.reference)
        self.dice = new_dice(seed, thread)
        self.stay_close = incumbent.reference is not None
        self.can_regroup = bool((self.plant.shift_choices.sum(axis=1) > 1).any())
        self.fewest_seen = (math.inf, math.inf)  # vacancies, and repeats with those

    def run(self, budget: Budget) -> None:
        problem, limit_binds = self.problem, False
        for part in budget.rounds(_FIRST_ROUND_SECONDS, _ROUND_GROWTH):
            guarded = self.stay_close or (limit_binds and self._pays_for_the_limit())
            if limit_binds and self.incumbent.score.excess > 0:
                self.round(Unload(problem), part.part(0.7))
            if guarded and (self.stay_close or self.incumbent.score.excess == 0):
                self.round(Economise(problem, stay_close=self.stay_close), part.part(0.75))
            self.round(Spread(problem, guarded=guarded, stay_close=self.stay_close), part.part(1))
            limit_binds |= self.incumbent.score.excess > 0

    def round(self, schedule: Schedule, budget: Budget) -> None:
        state = State.of(self.problem, self.plant, self.incumbent.best.plan, self.dice)
        scratch = state.posts.copy()
        # Long enough to make the calls cheap, short enough for prices and stops to keep up.
        slice_seconds = min(max(budget.seconds / 400, 0.001), 0.02)
        moves, trials = Pace(slice_seconds), Pace(slice_seconds * _REGROUP_SHARE * 2)
        while not budget.spent:
            progress = budget.elapsed / budget.seconds
            prices = schedule(progress, state.jsi)
            regrouping = self.can_regroup and progress < _REGROUP_UNTIL
            if regrouping and trials.seconds < _REGROUP_SHARE * budget.elapsed:
                with trials as count:
                    regroup(self.plant, state, prices, scratch, count, _SETTLING_MOVES)
            with moves as count:
                anneal(self.plant, state, prices, 1000 * count, -1)
            self._offer(state)

    def _offer(self, state: State) -> None:
        vacancies, repeats, changes = recount(self.plant, state)
        self.fewest_seen = min(self.fewest_seen, (vacancies, repeats))
        changes = changes if self.stay_close else 0
        if (
            Score.of(self.problem.settings, state.jsi, repeats, vacancies, changes)
            < self.incumbent.score
        ):
            plan = Rotation.on_shifts(self.problem, state.shifts, state.posts, self.plant.pinned)
            self.incumbent.offer(plan)

    def _pays_for_the_limit(self) -> bool:
        """Whether someone is over the limit, or it takes extra repeats to keep them under it."""
        metrics = self.incumbent.best.metrics
        extra_repeats = metrics["repeats"] > self.fewest_seen[1]
        return metrics["excess_jsi"] > 0 or (
            extra_repeats and self.problem.settings.repeat_weight > 0
        )


def compile_kernels(incumbent: Incumbent) -> None:
    """Call each kernel once, without any work, so that it is compiled or loaded."""
    search = Search(incumbent, seed=0, thread=0)
    state = State.of(search.problem, search.plant, incumbent.best.plan, search.dice)
    prices = Prices(1.0, state.jsi)
    anneal(search.plant, state, prices, 0, -1)
    regroup(search.plant, state, prices, state.posts.copy(), 0, 0)
