"""Exposure in the CP-SAT model. It is not linear, so each day picks a multiset of posts."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from solver.arrays import Bools, Floats
from solver.rotation.channels import DECIMALS, WEEKLY_MEAN, passes, total_overexposure
from solver.rotation.exact.model import SCALE, Model, weighted_repeats
from solver.rotation.measure import ExposureMeasure
from solver.rotation.problem import OFF, Problem


def can_be_modelled(problem: Problem) -> bool:
    """The overexposure of a week cannot, since it is neither linear nor a matter of one day."""
    return not (problem.can_be_passed & (problem.meter.channels.ways == WEEKLY_MEAN)).any()


def daily_posts(problem: Problem) -> Bools:
    """[post]: whether it bears on a daily limit or on a daily measure."""
    meter, measure = problem.meter, problem.exposure_measure
    matters = problem.can_be_passed | (measure.channels if measure else False)
    return meter.exposing(matters & (meter.channels.ways != WEEKLY_MEAN))


class _Day(NamedTuple):
    """The multisets that one worker's day on one shift can be."""

    worker: int
    day: int
    chosen: list[IntVar]
    values: Floats  # [multiset, channel]


class ExposureModel:
    def __init__(self, model: Model) -> None:
        self._model, self._problem = model, model.problem
        self._days: list[_Day] = []
        matters = daily_posts(model.problem)
        for worker, day in sorted({cell[:2] for cell in model.takes}) if matters.any() else ():
            self._add_day(worker, day, matters)

    def overexposure(self) -> LinearExprT:
        def beyond_what_is_accepted(day: _Day) -> Floats:
            over = total_overexposure(problem.meter.channels.with_limits(limits), day.values)
            return np.asarray(np.maximum(over - tolerated[day.worker, day.day], 0) * 10**DECIMALS)

        problem = self._problem
        limits = np.where(problem.can_be_passed, problem.counted_limits, np.inf)
        tolerated = problem.tolerated
        return LinearExpr.sum(self._for_each_day(beyond_what_is_accepted))

    def passes_limit(self) -> LinearExprT:
        """It is 1 if anyone is over the limit of the problem's `exposure_measure`."""
        measure, cp = self._problem.exposure_measure, self._model.cp
        if measure is None or self._problem.accepted or measure.limit >= measure.scale:
            return 0
        is_over = cp.new_bool_var("")
        if measure.method.is_weekly:
            # The slack keeps rounding from pushing a value that is exactly at the limit over it.
            most = round(SCALE * measure.limit / measure.scale) + 7 * self._problem.shape[2]
            for value in self._weekly_values(measure):
                cp.add(value <= most + 2 * SCALE * is_over)
            return is_over
        own = measure.channels.argmax()
        for day_is_over in self._for_each_day(
            lambda day: passes(day.values[:, own], measure.limit)
        ):
            cp.add(is_over >= day_is_over)
        return is_over

    def cost(self) -> LinearExprT:
        """The problem's `exposure_measure` as a share of its scale, plus weighted repeats."""
        measure = self._problem.exposure_measure
        assert measure
        own = measure.channels.argmax()
        unit = SCALE / measure.scale / (max(measure.worker_days, 1) if measure.is_mean else 1)
        if measure.method.is_weekly:
            values = self._weekly_values(measure)
        else:
            values = self._for_each_day(lambda day: day.values[:, own] * unit)
        if measure.is_mean:
            return LinearExpr.sum(values) + weighted_repeats(self._model)
        highest = self._model.cp.new_int_var(0, 2 * SCALE, "")
        for value in values:
            self._model.cp.add(highest >= value)
        return highest + weighted_repeats(self._model)

    def _add_day(self, worker: int, day: int, matters: Bools) -> None:
        cp, problem = self._model.cp, self._problem
        cells = [self._model.takes[worker, day, interval] for interval in range(problem.shape[2])]
        places = sorted({place for cell in cells for place in cell if matters[place[1]]})
        for shift in {shift for shift, _post in places}:
            posts = [post for on, post in places if on == shift]
            multisets = list(combinations_with_replacement([*posts, OFF], len(cells)))
            chosen = [cp.new_bool_var("") for _ in multisets]
            cp.add_exactly_one(chosen)
            for post in posts:
                counted = LinearExpr.weighted_sum(chosen, [each.count(post) for each in multisets])
                cp.add(counted == sum(cell.get((shift, post), 0) for cell in cells))
            values = problem.meter.of_days(np.full(len(multisets), shift), np.array(multisets))
            self._days.append(_Day(worker, day, chosen, values))

    def _for_each_day(self, by_multiset: Callable[[_Day], Floats | Bools]) -> list[LinearExprT]:
        """For each day, the figure of the multiset that is chosen, as a whole number."""
        return [
            LinearExpr.weighted_sum(day.chosen, [round(float(each)) for each in by_multiset(day)])
            for day in self._days
        ]

    def _weekly_values(self, measure: ExposureMeasure) -> list[LinearExprT]:
        """One for each worker, week and part, scaled as in `cost`."""
        terms = defaultdict[tuple[int, int, int], list[LinearExprT]](list)
        for (worker, day, _interval), options in self._model.takes.items():
            gains = (
                SCALE / measure.scale * self._problem.interval_share[worker, day] * measure.rates
            )
            for (_shift, post), takes in options.items():
                for part in np.flatnonzero(gains[:, post]).tolist():
                    terms[worker, day // 7, part].append(round(gains[part, post]) * takes)
        return [LinearExpr.sum(each) for each in terms.values()]


def overexposure(model: Model) -> LinearExprT:
    """For a model that needs nothing else of its exposure."""
    return ExposureModel(model).overexposure()
