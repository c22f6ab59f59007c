"""Whom to train next: the pairs of worker and post whose training would improve a plan most.

Pairs are shortlisted by what they would gain in each interval's assignment problem. Each is then
confirmed by solving the plant with that one training, and only what that solve finds is reported.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.rotation.cautions import TRAIN_NEXT, amount
from solver.rotation.evaluate import Evaluation
from solver.rotation.heuristics.construction import (
    assign_posts,
    assign_shifts,
    assignment_costs,
    free_to_assign,
    keeps_the_stays,
)
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem
from solver.rotation.terms import TRAINED_FROM, Skill

_TRIED, _NAMED, _TRIED_ON_ONE_POST = 6, 3, 2
_TRIAL_SECONDS, _TRIAL_SECONDS_PER_CELL = 0.2, 1e-4
_SHORTLIST_SHARE = 0.3  # of the time
_LARGEST_CREW = 150  # the shortest paths take time by the cube of it
_LEAST_GAIN = 0.01  # a smaller share could be the luck of the search

_FILLS = gettext_noop(
    "Train %(worker)s on %(post)s: open places fall from %(before)s to %(after)s."
)
_LIMITS = gettext_noop("Train %(worker)s on %(post)s: people are then less far over their limits.")
_REPEATS = gettext_noop("Train %(worker)s on %(post)s: repeats fall from %(before)s to %(after)s.")
_LOWERS = gettext_noop(
    "Train %(worker)s on %(post)s: “%(figure)s” falls from %(before)s to %(after)s."
)
_FOR_COVER = gettext_noop(
    "No single training was found to improve this plan. As cover for absences, train %(worker)s on "
    "%(post)s. Trained for it on %(shift)s: %(trained)s; needed: %(needed)s."
)

Improver = Callable[[Incumbent, Budget], None]


@dataclass(frozen=True)
class _Trial:
    worker: int
    post: int
    solved: Evaluation


def can_advise(incumbent: Incumbent) -> bool:
    """Whether there is anyone to train. A solve that stays close to a plan has another aim."""
    return incumbent.reference is None and bool(_trainable(incumbent.problem).any())


def advice(incumbent: Incumbent, improve: Improver, budget: Budget) -> list[Finding]:
    """Notes that name the best few pairs, the best first. `improve` searches in one thread."""
    problem, before = incumbent.problem, incumbent.best
    waiting = iter(_shortlist(problem, before.plan, budget.part(_SHORTLIST_SHARE)))
    longest = _TRIAL_SECONDS + _TRIAL_SECONDS_PER_CELL * before.plan.posts.size
    seconds, trials = min(longest, budget.left * budget.cores / _TRIED), list[_Trial]()

    def try_pairs() -> None:
        for worker, post in waiting:
            if not budget.spent:
                solved = _with_training(incumbent, worker, post, improve, budget.at_most(seconds))
                trials.append(_Trial(worker, post, solved))

    budget.run_together([try_pairs] * budget.cores)
    if budget.stop.is_set():
        return []
    trials.sort(key=lambda trial: (trial.solved.score(), trial.worker, trial.post))
    notes = list(filter(None, map(partial(_gain, before), trials)))
    return notes[:_NAMED] or list(_for_cover(problem, before.plan))


def _trainable(problem: Problem) -> Bools:
    """[worker, post]: pairs that only a lack of training keeps apart, on some or all days."""
    is_wanted = problem.present.any(axis=1, keepdims=True) & problem.need.any(axis=(0, 1))
    return np.asarray(problem.is_fit & (problem.trained_days < problem.settings.days) & is_wanted)


def _shortlist(problem: Problem, plan: Rotation, budget: Budget) -> list[tuple[int, int]]:
    gains = np.zeros(problem.allowed.shape)
    crews = product(
        range(problem.settings.days), range(len(problem.shifts)), range(problem.shape[2])
    )
    for day, shift, interval in crews:
        if budget.spent:
            break
        workers, places = free_to_assign(problem, plan, day, shift, interval)
        if len(places) > (plan.posts[workers, day, interval] != OFF).sum():
            workers = np.union1d(workers, _idle_elsewhere(problem, plan, day, shift, interval))
        if len(places) and len(workers) <= _LARGEST_CREW:
            posts, first = np.unique(places, return_index=True)
            found = _gains(problem, plan, workers, (day, interval), places)
            gains[np.ix_(workers, posts)] += found[:, first]
    # Of equals, someone who has begun their training comes first.
    gains *= _trainable(problem) * (1 + 0.05 * problem.is_trainee)
    best_of_each_post = np.argsort(-gains, axis=0, kind="stable")[:_TRIED_ON_ONE_POST]
    pairs = [
        (worker, post) for row in best_of_each_post.tolist() for post, worker in enumerate(row)
    ]
    return sorted((pair for pair in pairs if gains[pair] > 0), key=lambda p: -gains[p])[:_TRIED]


def _idle_elsewhere(problem: Problem, plan: Rotation, day: int, shift: int, interval: int) -> Ints:
    """Those who are off the posts then, and could be given this shift instead."""
    is_idle = (plan.posts[:, day, interval] == OFF) & problem.on_site[:, day, interval]
    may_move = problem.may_work[:, shift] & ~plan.pinned.any(axis=(1, 2))
    return np.flatnonzero(is_idle & may_move & (problem.rostered is None))


def _gains(
    problem: Problem, plan: Rotation, workers: Ints, when: tuple[int, int], places: Ints
) -> Floats:
    """[worker, place]: by how much the best assignment's cost would fall if the pair were allowed.

    The pair starts a cycle of moves, which the shortest path in the residual graph completes.
    """
    day, interval = when
    emptied = replace(plan, posts=plan.posts.copy())
    emptied.posts[workers, day, interval] = OFF
    possible = assignment_costs(problem, emptied, workers, when, places)
    possible *= keeps_the_stays(problem, emptied, workers, when, places)
    costs = possible * (problem.allowed_days[workers[:, None], places] > day)
    size = max(costs.shape)
    padding = (0, size - len(workers)), (0, size - len(places))
    possible, costs = np.pad(possible, padding), np.pad(costs, padding)
    held = linear_sum_assignment(costs)[1]
    own = costs[np.arange(size), held][:, None]
    paths = costs[:, held] - own  # [worker, the worker whose place they take]
    for via in range(size):  # Floyd and Warshall's method
        paths = np.minimum(paths, paths[:, [via]] + paths[[via]])
    gains = np.empty_like(costs)
    gains[:, held] = np.maximum(own - possible[:, held] - paths.T, 0)
    return np.asarray(gains[: len(workers), : len(places)].round(7))


def _with_training(
    incumbent: Incumbent, worker: int, post: int, improve: Improver, budget: Budget
) -> Evaluation:
    problem, plan, pins = incumbent.problem, incumbent.best.plan, incumbent.pins
    if (plan.posts[worker] == post).any() and problem.is_trainee[worker, post]:
        return incumbent.best  # their pinned training would crowd the post
    pair = problem.workers[worker].code, problem.posts[post].code
    trained = replace(problem, skills={**problem.skills, pair: Skill(TRAINED_FROM)})
    trial = Incumbent(trained, pins, budget)
    trial.offer(plan)
    if trial.score.uncovered:
        trial.offer(assign_posts(trained, assign_shifts(trained, pins, plan), pins, plan, budget))
    improve(trial, budget)
    return trial.best


def _gain(before: Evaluation, trial: _Trial) -> Finding | None:
    """A note on the highest level of the score that the training improves, if it is used."""
    problem, after = before.problem, trial.solved
    newly = after.plan.posts[trial.worker, problem.trained_days[trial.worker, trial.post] :]
    old, new = before.score(), after.score()
    if new >= old or not (newly == trial.post).any():
        return None

    note = partial(_note, problem, trial.worker, trial.post)

    def falls(was: float, now: float) -> bool:
        return now < was * (1 - _LEAST_GAIN)

    if new.uncovered < old.uncovered:
        return note(_FILLS, before=old.uncovered, after=new.uncovered)
    if falls(old.overexposure, new.overexposure) or falls(old.excess, new.excess):
        return note(_LIMITS)
    repeats = [each.metrics["repeats"] for each in (before, after)]
    if repeats[1] < repeats[0] and problem.settings.repeat_weight:
        return note(_REPEATS, before=repeats[0], after=repeats[1])
    if (method := problem.main_method) and falls(before.measure, after.measure):
        is_highest = str(problem.metric).startswith("max_")
        metric = problem.metric if is_highest else f"mean_{method.stem}"
        was, now = (amount(method, each.metrics[str(metric)]) for each in (before, after))
        figure = Finding(TRAIN_NEXT, method.words.highest if is_highest else method.words.mean)
        return note(_LOWERS, figure=figure, before=was, after=now) if str(was) != str(now) else None
    return None


def _for_cover(problem: Problem, plan: Rotation) -> Iterator[Finding]:
    """Someone for the post and shift that have the fewest trained people for each place."""
    trainable, crews = _trainable(problem), []
    for day, shift, post in np.argwhere(problem.need * problem.needs_training).tolist():
        crew = plan.shifts[:, day] == shift
        if (crew & trainable[:, post]).any():
            trained = int((crew & (problem.allowed_days[:, post] > day)).sum())
            needed = int(problem.need[day, shift, post])
            crews.append((trained / needed, trained, needed, day, shift, post))
    for _ratio, trained, needed, day, shift, post in sorted(crews)[:1]:
        able = np.flatnonzero((plan.shifts[:, day] == shift) & trainable[:, post])
        # Best is someone who has begun, and then someone who has few posts to rotate through.
        order = np.lexsort((problem.allowed[able].sum(axis=1), ~problem.is_trainee[able, post]))
        values = {"shift": problem.shifts[shift].code, "trained": trained, "needed": needed}
        yield _note(problem, able[order[0]], post, _FOR_COVER, **values)


def _note(problem: Problem, worker: int, post: int, template: str, **values: object) -> Finding:
    person, place = problem.workers[worker], problem.posts[post]
    values |= {"worker": str(person), "post": str(place)}
    rows = [{"worker": person.code, "post": place.code}]
    return Finding(TRAIN_NEXT, template, values, rows, is_note=True)
