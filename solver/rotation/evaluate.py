"""The one evaluator. Solver output, hand edits, imports and suggestions are all scored here."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ergonomics import jsi
from ergonomics.method import Method
from ergonomics.methods import JSI
from solver.arrays import Floats, Ints
from solver.findings import Finding
from solver.rotation import cautions, channels, rules
from solver.rotation.data_gaps import data_gaps
from solver.rotation.exposure import Exposures
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, Problem
from solver.rotation.terms import Objective


class Score(NamedTuple):
    """What the solver minimises, in order of priority. Of two scores the lesser is better."""

    uncovered: int
    overexposure: float  # above the limits of the methods that assess posts
    excess: float  # JSI above the limit
    passes_limit: bool  # whether anyone is over the limit of an `ExposureMeasure`
    people: int  # moved; this and the next are 0 unless the solve stays close to a given plan
    changes: int  # cells changed
    cost: float  # the chosen measure plus weighted repeats
    unevenness: float  # of an `ExposureMeasure`, whose highest value leaves many ties

    @classmethod
    def of(
        cls,
        problem: Problem,
        indices: Floats,
        over: Floats,
        repeats: int,
        uncovered: int,
        moved: tuple[int, int] = (0, 0),
        measured: Floats | None = None,
    ) -> "Score":
        """`indices` is the JSI by worker and week, and `over` the overexposure by period.

        `moved` is the people moved and the cells changed. `measured` holds the values of the
        problem's `exposure_measure`, if it has one.
        """
        excess = float(jsi.excess(indices - problem.jsi_ceilings, 0).sum())
        passes_limit, unevenness = False, 0.0
        if (measure := problem.exposure_measure) and measured is not None:
            value = measure.of(measured) / measure.scale
            passes_limit = not problem.accepted and measure.is_over_the_limit(measured)
            unevenness = round(measure.unevenness(measured), 7)
        else:
            value = _jsi_measure(problem.settings.objective, indices, excess)
        # Rounded, so that the order of a summation cannot decide between equal plans.
        cost = round(value + problem.settings.repeat_weight * repeats, 9)
        overexposure = float(np.maximum(over - problem.tolerated, 0).sum())
        overexposure = round(overexposure, channels.DECIMALS)
        return cls(
            uncovered, overexposure, round(excess, 9), passes_limit, *moved, cost, unevenness
        )

    @property
    def above_changes(self) -> tuple[float, ...]:
        """The levels that outrank the cells changed."""
        return self[:5]

    @property
    def above_cost(self) -> tuple[float, ...]:
        return self[:6]


def _jsi_measure(objective: Objective, indices: Floats, excess: float) -> float:
    if objective is Objective.EXCESS:
        return excess
    return float(indices.max() if objective is Objective.MAX else indices.sum())


@dataclass(frozen=True)
class Loads:
    """What a plan asks of each worker."""

    ratios: Floats  # [worker, day, interval]: the load ratio at the post
    gains: Floats  # [worker, day, interval]: what the interval adds to the week's JSI
    repeats: Ints  # [worker, day, interval]: strains shared with the interval before
    hours: Floats  # [worker, week]
    jsi: Floats  # [worker, week]
    day_hours: Floats  # [worker, day]
    days: Exposures
    overexposure: Floats  # [worker, period]: against the problem's `counted_limits`

    def of(self, method: Method) -> Floats:
        """[worker, day], or [worker, week] for a weekly method."""
        return self.jsi if method is JSI else self.days.of(method)

    def measured(self, problem: Problem) -> Floats | None:
        """The values of the problem's `exposure_measure`, if it has one."""
        measure = problem.exposure_measure
        return self.days.by_part(measure.method) if measure else None


def worker_loads(problem: Problem, workers: Ints, plan: Rotation) -> Loads:
    """Score people's rows, where row `n` of the plan belongs to worker `workers[n]`."""
    interval_hours = problem.shift_hours[plan.shifts] / problem.settings.intervals_per_shift
    week_starts = [week.start for week in problem.weeks]
    day_hours = interval_hours * plan.at_work(problem, workers).sum(axis=2)
    hours = np.add.reduceat(day_hours, week_starts, axis=1)
    week_hours = np.maximum(hours[:, np.arange(problem.settings.days) // 7], 1e-9)
    interval_share = interval_hours / week_hours
    ratios = problem.load_ratio[workers[:, None, None], plan.posts]
    gains = ratios * interval_share[:, :, None]
    repeats = np.zeros_like(plan.posts)
    repeats[:, :, 1:] = problem.shared_ranges[plan.posts[:, :, :-1], plan.posts[:, :, 1:]]
    indices = np.add.reduceat(gains.sum(axis=2), week_starts, axis=1)
    days = problem.meter.measure(plan.shifts, plan.posts, interval_share)
    over = days.overexposure(problem.counted_limits)
    return Loads(ratios, gains, repeats, hours, indices, day_hours, days, over)


@dataclass(frozen=True)
class Evaluation:
    """A plan with its loads. Metrics, violations and warnings are worked out on first use."""

    problem: Problem
    plan: Rotation
    loads: Loads
    vacancies: Ints  # [day, shift, interval, post]

    @cached_property
    def metrics(self) -> dict[str, float]:
        """Each method's figures need its data. `uncovered` counts one place for one interval."""
        counts = {"repeats": int(self.loads.repeats.sum()), "uncovered": int(self.vacancies.sum())}
        return self._jsi_metrics() | counts | self._exposure_metrics()

    def _jsi_metrics(self) -> dict[str, float]:
        """They range over worker-weeks."""
        if not self.problem.has_jsi_metrics:
            return {}
        indices = self.loads.jsi
        excess = jsi.excess(indices, self.problem.settings.jsi_limit)
        return {
            "max_jsi": float(indices.max()),
            "mean_jsi": float(indices.sum() / max(np.count_nonzero(self.loads.hours), 1)),
            "sum_jsi": float(indices.sum()),
            "excess_jsi": float(excess.sum()),
            "workers_over_limit": int(np.count_nonzero(excess)),
        }

    def _exposure_metrics(self) -> dict[str, float]:
        """A mean is over the days that people work."""
        worked, metrics = max(np.count_nonzero(self.plan.shifts != AWAY), 1), dict[str, float]()
        for method in self.problem.meter.methods:
            values = self.loads.of(method)
            metrics[f"max_{method.stem}"] = float(values.max())
            if method.words.mean:
                metrics[f"mean_{method.stem}"] = float(values.sum() / worked)
            if method.limit and not method.is_weekly:
                metrics["days_over_limit"] = int(np.count_nonzero(self.loads.days.over))
        return metrics

    @property
    def measure(self) -> float:
        """The metric that the solver lowers, or 0 if there is none."""
        return self.metrics[self.problem.metric] if self.problem.metric else 0.0

    def score(self, moved: tuple[int, int] = (0, 0)) -> Score:
        problem, loads = self.problem, self.loads
        counts = int(self.metrics["repeats"]), int(self.metrics["uncovered"])
        measured = loads.measured(problem)
        return Score.of(problem, loads.jsi, loads.overexposure, *counts, moved, measured)

    @cached_property
    def violations(self) -> list[Finding]:
        return list(rules.violations(self.problem, self.plan))

    @cached_property
    def warnings(self) -> list[Finding]:
        """What is inadvisable but breaks no hard rule, the gravest first."""
        problem, days = self.problem, self.loads.days
        return [
            *cautions.harm_of_rotating(problem, self.plan, days),
            *cautions.over_a_limit(problem, days),
            *cautions.over_the_jsi_limit(problem, self.loads.jsi),
            *cautions.at_an_action_level(problem, days),
            *cautions.open_places(problem, self.vacancies),
            *data_gaps(problem),
        ]


def evaluate(problem: Problem, plan: Rotation) -> Evaluation:
    """Score any plan, whether or not it keeps the rules."""
    loads = worker_loads(problem, np.arange(len(problem.workers)), plan)
    return Evaluation(problem, plan, loads, np.maximum(rules.open_places(problem, plan), 0))
