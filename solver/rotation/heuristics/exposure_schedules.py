"""Cooling schedules for a measure that assesses posts. `schedules` explains what they share."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.compiled import log_uniform
from solver.rotation.channels import WEEKLY_MEAN
from solver.rotation.heuristics.schedules import (
    CHANGES_PER_PERSON,
    PRIORITY_FACTOR,
    REPEAT_PENALTY_RANGE,
    geometric,
    mean_gain,
)
from solver.rotation.heuristics.state import (
    STRICT_WEIGHT,
    ExposurePenalty,
    Instance,
    State,
    Weights,
)
from solver.rotation.incumbent import Incumbent
from solver.rotation.measure import ExposureMeasure
from solver.rotation.problem import Problem


class _Cooling(NamedTuple):
    """All in steps of the measure."""

    hottest: float
    coldest: float
    margin: float  # by which the threshold lies below the target
    fixed_penalty: float


# With many values, all must be under the target at once, which takes a colder end.
_FOR_FEW, _FOR_MANY = _Cooling(0.035, 0.012, 0.03, 0.1), _Cooling(0.03, 0.003, 0.1, 0.05)
_MANY_FROM = 100  # worker-days
_CURVATURE = 2.0
_FIRST_REPEAT_PENALTIES, _LEAST_REPEAT_PENALTY = (0.1, 1), 0.05
_EXCHANGE_HEATS = (1, 4)
_FOCUS = 0.3  # moves from the days above the target, for each move from any day
_FORBIDDING = 1e4  # more than any gain in evenness


def measured_in(problem: Problem, state: State) -> Floats | None:
    """[worker, day or week, part]: the values of the `exposure_measure`, if there is one."""
    if (measure := problem.exposure_measure) is None:
        return None
    return state.exposures[:, problem.meter.periods(measure.method), : len(measure.rates)]


def focused(instance: Instance, state: State, weights: Weights) -> Instance:
    """The instance, with more of its moves starting from the days that are above the target."""
    penalty, (worker, day) = weights.exposure, instance.movable.T
    if penalty.target == math.inf:
        return instance
    is_weekly = instance.channels.ways[0] == WEEKLY_MEAN
    period = state.posts.shape[1] + day // 7 if is_weekly else day
    values = state.exposures[worker, period, : penalty.thresholds.shape[2]]
    above = instance.movable[(values > penalty.target).any(axis=1)]
    copies = int(_FOCUS * len(worker) / max(len(above), 1))
    return instance._replace(
        movable=np.concatenate([instance.movable, np.tile(above, (copies, 1))])
    )


def _step(incumbent: Incumbent, measure: ExposureMeasure) -> float:
    """What one interval on a bad post adds to a value of the measure."""
    problem = incumbent.problem
    if measure.method.is_weekly:
        shares = problem.interval_share[problem.present]
        return measure.scale * (float(np.median(shares)) if shares.size else 1.0)
    return (float(incumbent.best.loads.of(measure.method).max()) or measure.scale) / problem.shape[
        2
    ]


class _ExposureSchedule:
    """Costs and temperatures are in steps of the measure, so that they suit every method."""

    def __init__(self, incumbent: Incumbent) -> None:
        problem = incumbent.problem
        assert problem.exposure_measure
        self.incumbent, self.measure = incumbent, problem.exposure_measure
        self.step = _step(incumbent, self.measure)
        self.thresholds = np.zeros((*problem.tolerated.shape, len(self.measure.rates)))
        # Any day may be the highest, so a repeat has to outweigh them all.
        repeat = problem.settings.repeat_weight * self.measure.scale / self.step
        repeat *= max(self.measure.worker_days, 1)
        change = PRIORITY_FACTOR * max(repeat, 1) if incumbent.reference else 0.0
        self.constant = Weights(
            0.0,
            problem.jsi_ceilings,
            float(repeat),
            change,
            person=CHANGES_PER_PERSON * change,
            excess=min(
                PRIORITY_FACTOR * max(change, repeat, 1) / mean_gain(problem), STRICT_WEIGHT
            ),
        )


class LowerExposure(_ExposureSchedule):
    """Look for a plan with every value below the incumbent's highest.

    The values are too few and far apart for multipliers. So each one above that target pays a fixed
    penalty, and the square of its height above a threshold just below. Repeats get an adaptive
    penalty, as in `LowerMeasureWithFewSkills`, or with `at_any_cost` none.
    """

    def __init__(
        self, incumbent: Incumbent, random: np.random.Generator, *, at_any_cost: bool = False
    ) -> None:
        super().__init__(incumbent)
        if at_any_cost:
            self.constant = self.constant._replace(repeat=0.0, change=0.0, person=0.0)
        self.constant = self.constant._replace(exchange_heat=log_uniform(random, *_EXCHANGE_HEATS))
        self.repeat_penalty, self.progress = log_uniform(random, *_FIRST_REPEAT_PENALTIES), 0.0
        self.is_relaxed = self.repeat_penalty < self.constant.repeat and not incumbent.reference
        self.cooling = _FOR_MANY if self.measure.worker_days >= _MANY_FROM else _FOR_FEW

    def __call__(self, progress: float, state: State) -> Weights:
        weights, best = self.constant, self.incumbent.best
        if self.is_relaxed:
            factor = REPEAT_PENALTY_RANGE ** (progress - self.progress)
            self.repeat_penalty *= (
                factor if state.repeats[0] > best.metrics["repeats"] else 1 / factor
            )
            self.repeat_penalty = min(
                max(self.repeat_penalty, _LEAST_REPEAT_PENALTY), weights.repeat
            )
            weights, self.progress = weights._replace(repeat=self.repeat_penalty), progress
        if self.measure.is_mean:
            penalty = ExposurePenalty(self.thresholds, linear=1 / self.step)
            return weights._replace(temperature=geometric(0.3, 0.001, progress), exposure=penalty)
        cooling, target = self.cooling, best.measure * (1 - 1e-6)
        self.thresholds[:] = target - cooling.margin * self.step
        curvature = _CURVATURE / self.step**2
        return weights._replace(
            temperature=geometric(cooling.hottest, cooling.coldest, progress),
            exposure=ExposurePenalty(
                self.thresholds, 0.0, curvature, target, cooling.fixed_penalty
            ),
        )


class EvenOutExposure(_ExposureSchedule):
    """Lower the measure's unevenness, without raising the measure or adding a repeat."""

    def __call__(self, progress: float, state: State) -> Weights:
        square, measure = self.step**-2, self.measure
        penalty = ExposurePenalty(
            self.thresholds,
            linear=_FORBIDDING / self.step if measure.is_mean else 0.0,
            quadratic=square,
            target=math.inf if measure.is_mean else self.incumbent.best.measure + 1e-9,
            step=_FORBIDDING,
            of_the_week=0.0 if measure.method.is_weekly else square,
        )
        repeat = max(self.constant.repeat, _FORBIDDING) if self.constant.repeat else 0.0
        temperature = geometric(0.1, 0.001, progress)
        return self.constant._replace(temperature=temperature, repeat=repeat, exposure=penalty)
