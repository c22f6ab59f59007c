"""Changing a plan by hand, and ranking the changes that a cell allows.

An edit may leave alone a rule that was already broken, but never breaks one anew.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, RefusedEditError, gettext_noop
from solver.rotation.evaluate import Evaluation, Score, worker_loads
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem
from solver.rotation.rules import PERSONAL_RULES, open_places

_PINNED = gettext_noop("%(worker)s is pinned there. Unpin the cell first.")


class Cell(NamedTuple):
    worker: int
    day: int
    interval: int


class Place(NamedTuple):
    shift: int
    post: int


class Span(StrEnum):
    """How much of a row an edit takes in.

    Over the whole period a swap exchanges shifts too, unless a roster sets them.
    """

    INTERVAL = "interval"
    DAY = "day"
    PERIOD = "period"

    def around(self, problem: Problem, cell: Cell) -> Bools:
        """[day, interval]."""
        day, interval = np.indices(problem.shape[1:])
        same_day = (day == cell.day) | (self is Span.PERIOD)
        return np.asarray(same_day & ((interval == cell.interval) | (self is not Span.INTERVAL)))


@dataclass(frozen=True)
class Trials:
    """Several edits side by side. Each gives new rows to the same number of workers."""

    workers: Ints  # [trial, nth]
    rows: Rotation  # with one row for each entry of `workers`, flattened


@dataclass(frozen=True)
class Option:
    """What one edit would do. The JSI figures are for its workers, in the chosen cell's week."""

    workers: list[int]
    refusal: Finding | None
    jsi_before: Floats
    jsi_after: Floats
    added_repeats: int
    added_uncovered: int
    added_days_over: int  # the limits for the arms and the ears
    score: Score


def swap(problem: Problem, plan: Rotation, cell: Cell, other: int, span: Span) -> Rotation:
    if other not in _partners(plan, cell, span):
        template = gettext_noop("Only two people on the same shift can swap part of the period.")
        raise RefusedEditError(Finding("one_shift", template))
    return _carry_out(problem, plan, _swaps(problem, plan, cell, np.array([other]), span))


def assign(problem: Problem, plan: Rotation, cell: Cell, place: Place) -> Rotation:
    """Send a worker to an open place, or off the posts."""
    vacancies = open_places(problem, plan)[cell.day, place.shift, cell.interval, place.post]
    if place.post != OFF and vacancies <= 0:
        template = gettext_noop("%(post)s needs nobody more then. Swap with someone there instead.")
        post = str(problem.posts[place.post])
        raise RefusedEditError(Finding("staffing", template, {"post": post}))
    if plan.shifts[cell.worker, cell.day] not in (AWAY, place.shift):
        template = gettext_noop("%(worker)s is on another shift.")
        worker = str(problem.workers[cell.worker])
        raise RefusedEditError(Finding("one_shift", template, {"worker": worker}))
    trials = _moves(problem, plan, np.array([cell.worker]), cell, place.shift, place.post)
    return _carry_out(problem, plan, trials)


def pin(problem: Problem, plan: Rotation, cell: Cell, span: Span, *, pinned: bool) -> Rotation:
    edited = plan.copy()
    edited.pinned[cell.worker, span.around(problem, cell) & plan.attended[cell.worker]] = pinned
    return edited


def ranked_swaps(scored: Evaluation, cell: Cell, span: Span) -> list[Option]:
    """Every swap that would change something, the best first and the refused last."""
    others = _partners(scored.plan, cell, span)
    return _ranked(scored, _swaps(scored.problem, scored.plan, cell, others, span), cell.day)


def ranked_takers(scored: Evaluation, day: int, interval: int, place: Place) -> list[Option]:
    """Everyone at work who could be sent to an open place."""
    problem, plan = scored.problem, scored.plan
    at_hand = np.isin(plan.shifts[:, day], (AWAY, place.shift)) & problem.on_site[:, day, interval]
    trials = _moves(problem, plan, np.flatnonzero(at_hand), Cell(0, day, interval), *place)
    return _ranked(scored, trials, day)


def effect_of_move(scored: Evaluation, cell: Cell, place: Place) -> Option | None:
    trials = _moves(scored.problem, scored.plan, np.array([cell.worker]), cell, *place)
    return next(iter(_ranked(scored, trials, cell.day)), None)


def _partners(plan: Rotation, cell: Cell, span: Span) -> Ints:
    shifts = plan.shifts[:, cell.day]
    if span is Span.PERIOD:
        able = (plan.worker_shifts != AWAY) & (plan.worker_shifts[cell.worker] != AWAY)
    else:
        able = (shifts == shifts[cell.worker]) & (shifts != AWAY)
    return np.flatnonzero(able & (np.arange(len(shifts)) != cell.worker))


def _rows_of(plan: Rotation, workers: Ints) -> Rotation:
    flat = workers.ravel()
    return Rotation(plan.shifts[flat], plan.posts[flat], plan.pinned[flat])


def _swaps(problem: Problem, plan: Rotation, cell: Cell, others: Ints, span: Span) -> Trials:
    pairs = np.column_stack([np.full_like(others, cell.worker), others])
    own, theirs = _rows_of(plan, pairs), _rows_of(plan, pairs[:, ::-1])
    exchanged = span.around(problem, cell) & own.attended & theirs.attended
    shifts, posts = own.shifts, np.where(exchanged, theirs.posts, own.posts)
    if problem.rostered is not None:
        posts = np.where((own.shifts == theirs.shifts)[:, :, None], posts, own.posts)
    elif span is Span.PERIOD:
        new_shifts = np.where(theirs.shifts == AWAY, theirs.worker_shifts[:, None], theirs.shifts)
        shifts = np.where(own.shifts == AWAY, AWAY, new_shifts)
        # On a day when the other is away there are no posts to take over on the new shift.
        posts[(shifts != own.shifts)[:, :, None] & ~exchanged] = OFF
    return Trials(pairs, Rotation(shifts, posts, own.pinned))


def _moves(
    problem: Problem, plan: Rotation, workers: Ints, when: Cell, shift: int, post: int
) -> Trials:
    rows = _rows_of(plan, workers)
    rows.posts[:, when.day, when.interval] = post
    at_work = problem.present[workers, when.day] | (rows.posts[:, when.day] != OFF).any(axis=1)
    rows.shifts[:, when.day] = np.where(at_work, shift, AWAY)
    return Trials(workers[:, None], rows)


def _refusals(problem: Problem, plan: Rotation, trials: Trials) -> dict[int, Finding]:
    """By trial, the first reason why it cannot be done."""
    workers, each = trials.workers.ravel(), trials.workers.shape[1]
    before, after = _rows_of(plan, workers), trials.rows
    changed, refusals = before.differences(after), dict[int, Finding]()
    for row in np.flatnonzero((changed & before.pinned).any(axis=(1, 2))).tolist():
        worker = str(problem.workers[workers[row]])
        refusals.setdefault(row // each, Finding("pin", _PINNED, {"worker": worker}))
    for rule in PERSONAL_RULES:
        was_broken = rule.broken_cells(problem, workers, before)
        anew = rule.broken_cells(problem, workers, after) & ~(was_broken & ~changed)
        for row in np.flatnonzero(anew.any(axis=(1, 2))).tolist():
            if row // each not in refusals:
                edited = _with_rows(plan, trials, row // each)
                refusals[row // each] = rule.finding(problem, edited, workers[row], anew[row])
    return refusals


def _with_rows(plan: Rotation, trials: Trials, trial: int) -> Rotation:
    workers, edited = trials.workers[trial], plan.copy()
    rows = slice(trial * len(workers), (trial + 1) * len(workers))
    edited.shifts[workers], edited.posts[workers] = (
        trials.rows.shifts[rows],
        trials.rows.posts[rows],
    )
    return edited


def _carry_out(problem: Problem, plan: Rotation, trials: Trials) -> Rotation:
    if refusals := _refusals(problem, plan, trials):
        raise RefusedEditError(refusals[0])
    return _with_rows(plan, trials, 0)


def _ranked(scored: Evaluation, trials: Trials, day: int) -> list[Option]:
    problem, plan, (count, each) = scored.problem, scored.plan, trials.workers.shape
    if count == 0:
        return []
    workers = trials.workers.ravel()
    before, loads = _rows_of(plan, workers), worker_loads(problem, workers, trials.rows)

    def per_trial(cells: Ints | Bools) -> list[int]:
        return list(cells.reshape(count, -1).sum(axis=1).tolist())

    changed = per_trial(before.differences(trials.rows))
    repeats = per_trial(loads.repeats - scored.loads.repeats[workers])
    opened = per_trial((before.posts != OFF).astype(int) - (trials.rows.posts != OFF))
    days_over = per_trial((loads.days.over > 0).astype(int) - (scored.loads.days.over[workers] > 0))
    refusals, options = _refusals(problem, plan, trials), []
    for trial in (trial for trial in range(count) if changed[trial]):
        who, indices = trials.workers[trial], scored.loads.jsi.copy()
        indices[who] = loads.jsi[trial * each : (trial + 1) * each]
        over = scored.loads.days.over.copy()
        over[who] = loads.days.over[trial * each : (trial + 1) * each]
        score = Score.of(
            problem,
            indices,
            over,
            int(scored.metrics["repeats"]) + repeats[trial],
            int(scored.metrics["uncovered"]) + opened[trial],
        )
        jsi = scored.loads.jsi[who, day // 7], indices[who, day // 7]
        added = repeats[trial], opened[trial], days_over[trial]
        options.append(Option(who.tolist(), refusals.get(trial), *jsi, *added, score))
    return sorted(options, key=lambda o: (o.refusal is not None, o.score, o.jsi_after.max()))
