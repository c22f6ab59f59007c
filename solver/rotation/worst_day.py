"""A quick lower bound on a daily measure: someone has to take the worst post for an interval."""

import numpy as np

from ergonomics.method import Way
from solver.rotation.channels import passes
from solver.rotation.problem import OFF, Problem


def worst_day(problem: Problem) -> float:
    """It holds for every plan that fills all places. It is 0 for a weekly measure or a mean."""
    measure, intervals = problem.exposure_measure, problem.shape[2]
    if measure is None or measure.is_mean or measure.method.is_weekly:
        return 0.0
    rates, channel, bound = measure.rates[0], measure.meter.span(measure.method).start, 0.0
    for day, *_equal in problem.equal_days:
        has_spares = problem.on_site[:, day].sum() > problem.need[day].sum() * intervals
        can_rest = has_spares or problem.gone_home[:, day].any()
        for shift in np.flatnonzero(problem.need[day].any(axis=1)).tolist():
            posts = np.flatnonzero(problem.need[day, shift])
            days = np.full((len(posts), intervals), OFF)
            days[:, 0] = posts
            if measure.method.way is Way.MULTITASK:
                # An easy task can lower a frequent rotation's mean, so this is no bound there.
                days = days[: 0 if measure.meter.channels.is_frequent[shift] else None]
            elif not can_rest:
                days[:, 1:] = posts[rates[posts].argmin()]
            days = np.where(problem.rotates[days[:, :1]] | can_rest, days, days[:, :1])
            if len(days):
                values = measure.meter.of_days(np.full(len(days), shift), days)[:, channel]
                bound = max(bound, float(values.max()))
    return bound


def may_keep_the_limit(problem: Problem) -> bool:
    """Whether a plan with more repeats, or more changes, might be under the measure's limit."""
    measure = problem.exposure_measure
    return measure is not None and not passes(worst_day(problem), measure.limit)
