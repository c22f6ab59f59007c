"""Giving the heavier days of a finished plan to those who have had less under earlier plans.

People who work the same shifts can exchange whole days of posts. That leaves the cover, the repeats
and every daily value as they are, and changes only who has which. So each crew's week, and then
each of its days, is a linear assignment problem that evens out people's mean exposure over the
earlier plans and this one together.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from ergonomics.method import Method, Way
from ergonomics.methods import JSI
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.rotation.evaluate import Evaluation, evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.terms import EarlierExposure

_MOST_SWEEPS = 4
_TIE = 1e-9  # of the highest cost; by less than this, nobody's days change hands


def applies_to(problem: Problem) -> bool:
    method = problem.main_method
    return bool(method and any(name == method.name for _worker, name in problem.earlier))


def take_turns(scored: Evaluation, pinned: Bools, budget: Budget) -> Evaluation:
    """The plan with its days shared out anew. Its score is no worse, but for its unevenness."""
    problem = scored.problem
    blocks = [*problem.weeks, *(slice(day, day + 1) for day in range(problem.settings.days))]
    for _ in range(_MOST_SWEEPS):
        before = scored
        for days in blocks:
            if budget.spent:
                return scored
            posts = scored.plan.posts.copy()
            for crew in _crews(scored, pinned, days):
                posts[crew, days] = posts[crew[_best_exchange(scored, crew, days)], days]
            if (posts != scored.plan.posts).any():
                tried = evaluate(problem, replace(scored.plan, posts=posts))
                if tried.score()[:-1] <= scored.score()[:-1] and not tried.violations:
                    scored = tried
        if scored is before:
            break
    return scored


def _crews(scored: Evaluation, pinned: Bools, days: slice) -> Iterator[Ints]:
    """Groups of workers who are there at the same times, and are free to exchange these days."""
    problem, plan = scored.problem, scored.plan
    is_held = (pinned | plan.is_past(problem) | plan.trains(problem))[:, days].any(axis=(1, 2))
    groups: dict[tuple[bytes, bytes], list[int]] = {}
    for worker in np.flatnonzero(~is_held & problem.present[:, days].any(axis=1)).tolist():
        times = plan.shifts[worker, days].tobytes(), problem.on_site[worker, days].tobytes()
        groups.setdefault(times, []).append(worker)
    return (np.array(group) for group in groups.values() if len(group) > 1)


def _best_exchange(scored: Evaluation, crew: Ints, days: slice) -> Ints:
    """For each of the crew, the member whose days they take. The arrays are by [taker, giver]."""
    problem, method = scored.problem, scored.problem.main_method
    assert method
    earlier = [
        problem.earlier.get((problem.workers[worker].code, method.name), EarlierExposure())
        for worker in crew.tolist()
    ]
    earlier_days, earlier_total = np.array(earlier, dtype=float).T
    offered = _daily_values(scored, method, crew, days).sum(axis=2)
    own = _own_daily_values(scored, method, crew).sum(axis=1)
    totals = (earlier_total + own - offered.diagonal())[:, None] + offered
    costs = totals**2 / (earlier_days + problem.present[crew].sum(axis=1))[:, None]
    is_kept = np.eye(len(crew), dtype=bool)
    costs = costs - is_kept * _TIE * (costs.max() or 1)
    is_possible = _is_allowed(problem, scored.plan, crew, days) & _keeps_the_weeks(
        scored, crew, days
    )
    return np.asarray(linear_sum_assignment(np.where(is_possible | is_kept, costs, np.inf))[1])


def _own_daily_values(scored: Evaluation, method: Method, crew: Ints) -> Floats:
    """[member, day]"""
    if method is JSI:
        return np.asarray(scored.loads.ratios[crew].mean(axis=2))
    meter, plan = scored.problem.meter, scored.plan
    values = meter.of_days(plan.shifts[crew], plan.posts[crew])[..., meter.span(method)]
    is_a_sum = meter.channels.ways[meter.span(method)] == Way.WEEKLY_MEAN
    return np.asarray((values / np.where(is_a_sum, scored.problem.shape[2], 1)).max(axis=2))


def _daily_values(scored: Evaluation, method: Method, crew: Ints, days: slice) -> Floats:
    """[taker, giver, day]. Only the JSI depends on who does the work."""
    if method is JSI:
        ratios = scored.problem.load_ratio[crew]
        return np.asarray(ratios[:, scored.plan.posts[crew, days]].mean(axis=3))
    values = _own_daily_values(scored, method, crew)[:, days]
    return np.broadcast_to(values, (len(crew), *values.shape))


def _is_allowed(problem: Problem, plan: Rotation, crew: Ints, days: slice) -> Bools:
    days_allowed = problem.allowed_days[crew][:, plan.posts[crew, days]]
    numbers = np.arange(problem.settings.days)[days, None]
    return np.asarray((days_allowed > numbers).all(axis=(2, 3)))


def _keeps_the_weeks(scored: Evaluation, crew: Ints, days: slice) -> Bools:
    """Whether the taker's weekly values stay within the limits and the plan's highest, or fall."""
    problem, week = scored.problem, days.start // 7
    shares = problem.interval_share[crew, days] * problem.shape[2]
    keeps = np.ones((len(crew), len(crew)), dtype=bool)
    for method in (each for each in problem.methods if each.is_weekly):
        added = np.einsum("tgd,td->tg", _daily_values(scored, method, crew, days), shares)
        values, ceiling = scored.loads.of(method), problem.settings.limit_of(method)
        if method is problem.main_method:
            ceiling = min(ceiling, float(values.max()))
        room = np.maximum(ceiling - values[crew, week], 0)
        keeps &= added - added.diagonal()[:, None] <= room[:, None] + 1e-12
    return keeps
