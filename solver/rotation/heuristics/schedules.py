"""Cooling schedules: how the temperature and the weights change in the course of one round.

Each is called with the round's progress, from 0 to 1, and the search's present state. Where JSI is
the cost, temperatures are multiples of `mean_gain`, so that they suit light and heavy plants
alike. A hotter start leaves a local optimum more easily, and a colder end resolves smaller
differences. Both leave less time for the temperatures between.
"""

import math
from collections.abc import Callable

import numpy as np

from ergonomics import jsi
from solver.arrays import Floats
from solver.compiled import log_uniform
from solver.rotation.heuristics.state import State, Weights
from solver.rotation.incumbent import Incumbent
from solver.rotation.problem import Problem
from solver.rotation.terms import Objective

Schedule = Callable[[float, State], Weights]

PRIORITY_FACTOR = 100.0  # by which a term that ranks higher outweighs the next
CHANGES_PER_PERSON = 8.0  # the changed cells that weigh as much as moving one more person
# How far a multiplier can move in a whole round, and in one step. Faster rates follow the noise.
_MULTIPLIER_RATE, _LARGEST_MULTIPLIER_STEP = 40, 0.3
_PENALTY_RANGE = 1e4  # the factor by which an adaptive penalty can rise or fall in one round
REPEAT_PENALTY_RANGE = 1e6  # likewise; wider, since it may have to reach a repeat's true weight
# In mean gains. A lower one roams further, and may settle on shifts that force more repeats.
_FIRST_REPEAT_PENALTIES = (3, 30)
_EXCHANGE_HEATS = (4, 15)  # hotter tries more splits into crews, and loses good ones more often


def geometric(start: float, end: float, progress: float) -> float:
    return float(start * (end / start) ** progress)


def mean_gain(problem: Problem) -> float:
    """What one interval on an average place adds to an average worker's JSI."""
    places = problem.need.sum(axis=(0, 1))
    mean_ratio = problem.load_ratio.mean(axis=0) @ places / max(places.sum(), 1)
    shares = problem.interval_share[problem.present]
    return max(float(mean_ratio * np.median(shares)) if shares.size else 0.0, 1e-6)


def updated_multipliers(multipliers: Floats, violations: Floats, progress_made: float) -> Floats:
    """One step of the method of multipliers, damped to average out the search's random moves."""
    step = min(_MULTIPLIER_RATE * progress_made, _LARGEST_MULTIPLIER_STEP)
    return multipliers + step * np.clip(violations, -1, 1)


class LowerMeasure:
    """Lower the objective's measure. With `guarded`, nothing that ranks above it may get worse.

    The highest JSI is a poor guide, since few moves change it. It is replaced by the augmented
    Lagrangian of the constraints JSI <= level: each worker-week pays a quadratic penalty above a
    threshold that its multiplier sets. The multipliers grow for those whose capacity is scarce, and
    bring everyone to one level. See Nocedal and Wright, Numerical Optimization (2006), chapter 17.
    """

    def __init__(self, problem: Problem, *, guarded: bool, stay_close: bool) -> None:
        self.gain, self.progress = mean_gain(problem), 0.0
        self.is_sum = problem.settings.objective is Objective.SUM
        self.multipliers = np.ones((len(problem.workers), len(problem.weeks)))
        # The multipliers average 1, so the highest JSI counts once for each worker.
        repeat = problem.settings.repeat_weight * (1 if self.is_sum else len(problem.workers))
        change = PRIORITY_FACTOR * max(repeat, 1) if stay_close else 0.0
        self.constant = Weights(
            0.0,
            self.multipliers,
            float(repeat),
            change,
            person=CHANGES_PER_PERSON * change,
            excess=PRIORITY_FACTOR**2 * max(change, repeat, 1) / self.gain if guarded else 0.0,
            repeat_cutoff=math.inf if guarded else PRIORITY_FACTOR * self.gain,
        )

    def __call__(self, progress: float, state: State) -> Weights:
        if self.is_sum:
            return self.constant._replace(
                temperature=self.gain * geometric(0.1, 0.0003, progress),
                load=1.0,
                excess=self.constant.excess or geometric(0.3, 100, progress),
            )
        quadratic = geometric(0.05, 12, progress) / self.gain
        level = np.average(state.jsi, axis=0, weights=self.multipliers)
        violations = 2 * quadratic * (state.jsi - level)
        updated = np.maximum(
            updated_multipliers(self.multipliers, violations, progress - self.progress), 1e-3
        )
        self.multipliers, self.progress = updated / updated.mean(axis=0), progress
        return self.constant._replace(
            temperature=self.gain * geometric(0.15, 0.002, progress),
            thresholds=level - self.multipliers / (2 * quadratic),
            quadratic=quadratic,
        )


class LowerMeasureWithFewSkills(LowerMeasure):
    """Where few swaps are allowed, the plans without an extra repeat are poorly connected.

    So a repeat gets an adaptive penalty below its true weight. It rises while the plan has more
    repeats than the incumbent, and falls otherwise. Changes of shift run hotter, since they decide
    who can relieve whom. The best values differ from plant to plant, so each round draws its own.
    """

    def __init__(self, incumbent: Incumbent, random: np.random.Generator) -> None:
        super().__init__(incumbent.problem, guarded=False, stay_close=False)
        self.incumbent, self.exchange_heat = incumbent, log_uniform(random, *_EXCHANGE_HEATS)
        self.penalty = self.gain * log_uniform(random, *_FIRST_REPEAT_PENALTIES)
        self.is_relaxed = self.penalty < self.constant.repeat

    def __call__(self, progress: float, state: State) -> Weights:
        factor = REPEAT_PENALTY_RANGE ** (progress - self.progress)
        weights = super().__call__(progress, state)._replace(exchange_heat=self.exchange_heat)
        self.progress = progress
        if not self.is_relaxed:
            return weights
        has_extra_repeats = state.repeats[0] > self.incumbent.best.metrics["repeats"]
        self.penalty *= factor if has_extra_repeats else 1 / factor
        self.penalty = min(self.penalty, weights.repeat)
        return weights._replace(repeat=self.penalty, repeat_cutoff=math.inf)


class LowerExcess:
    """Lower the JSI above the limit whatever it costs in repeats, which only break ties.

    This too is an augmented Lagrangian. It rounds off the kink at the limit, and sharpens it as the
    plan cools.
    """

    def __init__(self, problem: Problem) -> None:
        self.limit, self.gain = problem.settings.jsi_limit, mean_gain(problem)
        self.counts_repeats = problem.settings.repeat_weight > 0
        self.multipliers = np.full((len(problem.workers), len(problem.weeks)), 0.5)
        self.progress = 0.0

    def __call__(self, progress: float, state: State) -> Weights:
        temperature = self.gain * geometric(0.05, 0.0005, progress)
        quadratic = geometric(0.02, 10, progress) / self.gain
        # Aiming a little low leaves people just under the limit instead of either side of it.
        target = self.limit - 2 * math.sqrt(temperature / quadratic)
        violations = 2 * quadratic * (state.jsi - target)
        updated = updated_multipliers(self.multipliers, violations, progress - self.progress)
        self.multipliers, self.progress = np.clip(updated, 0, 1), progress
        return Weights(
            temperature,
            thresholds=target - self.multipliers / (2 * quadratic),
            repeat=temperature * self.counts_repeats,
            quadratic=quadratic,
            linear_from=1 / (2 * quadratic),
        )


class LowerRepeats:
    """Lower the repeats, or with `stay_close` the changes, while staying under the limits.

    The penalties are adaptive: that for excess rises while anyone is over the limit and falls while
    nobody is, so the search works along the edge of what is allowed. That for overexposure does the
    same around `least_overexposure`. Temperatures are in repeats or changes.
    """

    def __init__(self, problem: Problem, least_overexposure: float, *, stay_close: bool) -> None:
        self.limit, self.least_overexposure = problem.settings.jsi_limit, least_overexposure
        self.change = float(stay_close)
        self.repeat = float(problem.settings.repeat_weight > 0) / (20 if stay_close else 1)
        self.excess, self.overexposure = 5 / mean_gain(problem), 10.0
        self.progress = 0.0

    def __call__(self, progress: float, state: State) -> Weights:
        factor, self.progress = _PENALTY_RANGE ** (progress - self.progress), progress
        self.excess *= factor if jsi.excess(state.jsi, self.limit).any() else 1 / factor
        is_overexposed = state.over.sum() > self.least_overexposure + 1e-6
        self.overexposure *= factor if is_overexposed else 1 / factor
        return Weights(
            geometric(0.3, 0.08, progress),
            state.jsi,
            self.repeat,
            self.change,
            person=self.change * state.posts.shape[2],
            excess=self.excess,
            overexposure=self.overexposure,
        )


def lower_overexposure(progress: float, state: State) -> Weights:
    """Lower the overexposure, whatever it costs in JSI. Repeats only break ties."""
    temperature = geometric(0.1, 0.0005, progress)
    return Weights(temperature, state.jsi, repeat=temperature, overexposure=1.0)


class MoveFewPeople:
    """For a repair. No one set of weights suits every absence, so each round draws its own."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        gain, self.hottest = mean_gain(problem), log_uniform(random, 0.05, 0.6)
        change = log_uniform(random, 0.03, 0.4)
        self.weights = Weights(
            0.0,
            problem.jsi_ceilings,
            repeat=change / 20 * (problem.settings.repeat_weight > 0),
            change=change,
            person=1.0,
            load=change / 200 / gain,
            excess=log_uniform(random, 3, 3000) / gain,
            overexposure=log_uniform(random, 10, 1e5),
        )

    def __call__(self, progress: float, state: State) -> Weights:
        coldest = self.weights.change / 500
        return self.weights._replace(temperature=geometric(self.hottest, coldest, progress))
