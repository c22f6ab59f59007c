"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), restarted in ever longer rounds.

A move that raises the cost by d is accepted with probability exp(-d / temperature). Each round
starts from the best plan that any thread has found, and cools once. Short rounds come first, so
that a good plan comes early. The score has several levels, and each has a schedule of its own.
"""

import math
import time
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget, Pace
from solver.compiled import new_random_state
from solver.rotation.evaluate import Score
from solver.rotation.heuristics.construction import assign_posts
from solver.rotation.heuristics.exposure_schedules import (
    EvenOutExposure,
    LowerExposure,
    focused,
    measured_in,
)
from solver.rotation.heuristics.moves import anneal
from solver.rotation.heuristics.schedules import (
    LowerExcess,
    LowerMeasure,
    LowerMeasureWithFewSkills,
    LowerRepeats,
    Schedule,
    lower_overexposure,
)
from solver.rotation.heuristics.state import Instance, State, Weights, worker_days
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.worst_day import may_keep_the_limit

# A shorter first round gains sooner. Faster growth wastes less on short rounds.
_FIRST_ROUND_SECONDS, _FIRST_ROUND_SECONDS_PER_CELL = 0.15, 1e-5
_ROUND_GROWTH = 4
# A round gains only near its end, so with no limit given a long one would pass for a plateau.
_EARLY_ROUND_GROWTH = 2
# Changes of shift get this share of the time, until the plan is too cold for one to be accepted.
_EXCHANGE_SHARE, _EXCHANGE_UNTIL = 0.4, 0.7
# Workers. In larger plants the crews are alike from the start, and one change can take seconds.
_MOST_TO_EXCHANGE = 500
_SETTLING_MOVES = 36  # for each day that a change of shift unsettles; more judge it more fairly
_OVEREXPOSURE_ROUNDS = 4  # more give each crew more chances, each with less time to cool
_OFFER_SHARE = 0.2  # the most of the time that goes on evaluating plans, which is slow if large


def first_round_seconds(problem: Problem) -> float:
    return max(_FIRST_ROUND_SECONDS, _FIRST_ROUND_SECONDS_PER_CELL * math.prod(problem.shape))


class Annealer:
    """One thread's search, which offers its best plans to the incumbent."""

    def __init__(self, incumbent: Incumbent, seed: int, thread: int) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.instance = Instance.of(incumbent)
        self.rng = new_random_state(seed, thread)
        self.random = np.random.default_rng([seed % 2**64, thread])
        self.stay_close = incumbent.reference is not None
        has_a_choice = self.instance.shift_choices.sum(axis=1) > 1
        self.can_change_shifts = has_a_choice.any() and len(has_a_choice) <= _MOST_TO_EXCHANGE
        self.fewest_seen = (math.inf, math.inf)  # vacancies, and repeats with those
        self._saved_posts = np.zeros(self.problem.shape, dtype=np.int64)
        self._unsettled = self.instance.movable.copy()
        self._unoffered: tuple[Score, Rotation] | None = None
        self._next_offer_at = 0.0

    def run(self, budget: Budget) -> None:
        """Give each round to the levels of the score that can still improve, the highest first."""
        problem, incumbent, limit_binds = self.problem, self.incumbent, False
        growth = _EARLY_ROUND_GROWTH if budget.ends_early else _ROUND_GROWTH
        least_overexposure = math.inf
        for part in budget.rounds(first_round_seconds(problem), growth):
            if (overexposure := incumbent.score.overexposure) > 0:
                # Unlike the JSI, these measures still gain much from the time that this saves.
                has_settled = problem.exposure_measure and overexposure >= least_overexposure
                self._lower_overexposure(part.part(0.05 if has_settled else 0.3))
                least_overexposure = overexposure
            guarded = self.stay_close or (limit_binds and self._limit_has_a_cost())
            if limit_binds and incumbent.score.excess > 0:
                self.round(LowerExcess(problem), part.part(0.7))
            may_save_repeats = guarded or self._may_be_stuck_with_repeats()
            if self.stay_close or (incumbent.score.excess == 0 and may_save_repeats):
                overexposure = incumbent.score.overexposure
                schedule = LowerRepeats(problem, overexposure, stay_close=self.stay_close)
                self.round(schedule, part.part(0.75 if guarded else 0.4))
            self._lower_the_measure(part, guarded=guarded)
            limit_binds |= incumbent.score.excess > 0

    def round(self, schedule: Schedule, budget: Budget, among: Bools | None = None) -> State:
        """With `among` [worker, day], moves start from those days, and nobody changes shift."""
        instance = self.instance
        if among is not None:
            instance = instance._replace(movable=worker_days(among & self.problem.present))
        changes_shifts = bool(self.can_change_shifts and among is None)
        return self._anneal(instance, self.incumbent.best.plan, schedule, budget, changes_shifts)

    def round_of(self, workers: Bools, start: Rotation, schedule: Schedule, budget: Budget) -> None:
        """A round from any legal plan, in which only the marked workers may change posts."""
        instance = self.instance._replace(
            movable=worker_days(self.problem.present & workers[:, None]),
            pinned=self.instance.pinned | ~workers[:, None, None],
        )
        self._anneal(instance, start, schedule, budget, changes_shifts=False)

    def try_shifts(self, shifts: Ints, budget: Budget) -> None:
        """Plan the posts afresh for these shifts, by [worker], which stay as they are."""
        if not budget.spent:
            start = assign_posts(self.problem, shifts, self.incumbent.pins, budget=budget)
            schedule = self._for_the_measure(guarded=False)
            self._anneal(self.instance, start, schedule, budget, changes_shifts=False)

    def even_out(self, budget: Budget) -> None:
        """Share an `ExposureMeasure` more evenly among the workers who are not at its highest."""
        self.round(EvenOutExposure(self.incumbent), budget, among=self.problem.present)

    def _lower_the_measure(self, budget: Budget, *, guarded: bool) -> None:
        incumbent = self.incumbent
        if self.problem.exposure_measure is None:
            self.round(self._for_the_measure(guarded=guarded), budget.part(1))
            return
        if incumbent.score.passes_limit and may_keep_the_limit(self.problem):
            self.round(LowerExposure(incumbent, self.random, at_any_cost=True), budget.part(0.25))
        self.round(LowerExposure(incumbent, self.random), budget.part(0.85))
        self.even_out(budget.part(1))

    def _for_the_measure(self, *, guarded: bool) -> Schedule:
        if self.problem.has_few_skills and not guarded:
            return LowerMeasureWithFewSkills(self.incumbent, self.random)
        return LowerMeasure(self.problem, guarded=guarded, stay_close=self.stay_close)

    def _anneal(
        self,
        instance: Instance,
        start: Rotation,
        schedule: Schedule,
        budget: Budget,
        changes_shifts: bool,
    ) -> State:
        measure = self.problem.exposure_measure
        if measure and not (self.problem.accepted or self.incumbent.score.passes_limit):
            instance = instance.with_limit(len(measure.rates), measure.limit)  # kept from now on
        state = State.of(self.problem, instance, start, self.rng)

        def call(
            weights: Weights, exchanges: int, moves: int, on: Instance = instance
        ) -> tuple[int, int, int, int]:
            scratch = self._saved_posts, self._unsettled
            return anneal(on, state, weights, *scratch, exchanges, _SETTLING_MOVES, moves)

        call(Weights(1.0, state.jsi), 0, 0)  # fills in the tallies, which the schedule reads
        # Long enough to make the calls cheap, short enough for the weights and a stop to keep up.
        shortest = max(0.001, 1e-7 * state.posts.size)
        call_seconds = max(min(budget.seconds / 400, 0.02), shortest)
        moves, exchanges = Pace(call_seconds), Pace(call_seconds * _EXCHANGE_SHARE * 2)
        while not budget.spent:
            progress = budget.elapsed / budget.seconds
            weights = schedule(progress, state)
            is_warm = changes_shifts and progress < _EXCHANGE_UNTIL
            if is_warm and exchanges.seconds < _EXCHANGE_SHARE * budget.elapsed:
                with exchanges as count:
                    call(weights, count, 0)
            with moves as count:
                tallies = call(weights, 0, 1000 * count, focused(instance, state, weights))
            self._keep_if_best(state, *tallies)
            if time.monotonic() >= self._next_offer_at:
                self._offer()
        self._offer()
        return state

    def _keep_if_best(
        self, state: State, vacancies: int, repeats: int, people: int, changes: int
    ) -> None:
        self.fewest_seen = min(self.fewest_seen, (vacancies, repeats))
        moved = (people, changes) if self.stay_close else (0, 0)
        measured = measured_in(self.problem, state)
        score = Score.of(self.problem, state.jsi, state.over, repeats, vacancies, moved, measured)
        if score < (self._unoffered[0] if self._unoffered else self.incumbent.score):
            self._unoffered = score, self._plan(state)

    def _offer(self) -> None:
        unoffered, self._unoffered = self._unoffered, None
        if unoffered and unoffered[0] < self.incumbent.score:
            started = time.monotonic()
            self.incumbent.offer_unless_stopped(unoffered[1])
            self._next_offer_at = started + (time.monotonic() - started) / _OFFER_SHARE

    def _plan(self, state: State) -> Rotation:
        pinned = self.incumbent.pins.pinned
        return Rotation.on_shifts(self.problem, state.shifts, state.posts, pinned)

    def _lower_overexposure(self, budget: Budget) -> None:
        """Crews do not bear on each other's overexposure, so each keeps its own best day."""
        for _ in range(_OVEREXPOSURE_ROUNDS):
            before = self.incumbent.best
            shifts = before.plan.shifts
            over = _sum_by_crew(shifts, before.loads.overexposure)
            part = budget.at_most(budget.seconds / _OVEREXPOSURE_ROUNDS)
            state = self.round(lower_overexposure, part, among=over > 0)
            if budget.stop.is_set():
                return
            plan = self._plan(state)
            if np.array_equal(plan.shifts, shifts):
                is_better = _sum_by_crew(shifts, state.over) < over - 1e-9
                posts = np.where(is_better[:, :, None], plan.posts, before.plan.posts)
                self.incumbent.offer_unless_stopped(replace(plan, posts=posts))
            if self.incumbent.score.overexposure == 0:
                return

    def _may_be_stuck_with_repeats(self) -> bool:
        """Whether there are repeats, and rules that can keep a cold search from removing them."""
        weighted = self.incumbent.best.metrics["repeats"] * self.problem.settings.repeat_weight
        problem = self.problem
        has_limits = self.instance.has_channels or not problem.rotates.all()
        return weighted > 0 and (has_limits or problem.has_few_skills)

    def _limit_has_a_cost(self) -> bool:
        """Whether someone is over the limit, or it takes extra repeats to keep them under it."""
        metrics = self.incumbent.best.metrics
        has_extra_repeats = metrics["repeats"] > self.fewest_seen[1]
        return metrics.get("excess_jsi", 0) > 0 or (
            has_extra_repeats and self.problem.settings.repeat_weight > 0
        )


def _sum_by_crew(shifts: Ints, values: Floats) -> Floats:
    """[worker, day]: the values of that day and its week, summed over the worker's crew."""
    sums, days = np.zeros((shifts.shape[1], shifts.max() + 2)), np.arange(shifts.shape[1])
    np.add.at(sums, (days, shifts), values[:, days] + values[:, len(days) + days // 7])
    return sums[days, shifts]


def compile_kernels(incumbent: Incumbent) -> None:
    """Run a round with no time, so that the kernel is compiled or loaded from disk."""
    Annealer(incumbent, seed=0, thread=0).round(lower_overexposure, Budget(0))
