"""Changing a plan by hand, and ranking the changes that a cell allows.

An edit may leave alone a rule that was already broken, but never breaks one anew.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, RefusedEditError, gettext_noop
from solver.rotation import rules
from solver.rotation.evaluate import Evaluation, Loads, Score, worker_loads
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem

_PINNED = gettext_noop("%(worker)s is pinned there. Unpin the cell first.")
_TRAINEE_SWAPS = replace(
    rules.TRAINEE_RULE,
    template=gettext_noop("%(worker)s is there as a trainee, and has no place to swap."),
)
_TRAINER_LEAVES = replace(
    rules.TRAINEE_RULE, template=gettext_noop("%(worker)s is the only one beside a trainee there.")
)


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
        """[day, interval]: the cells that an edit at `cell` takes in."""
        day, interval = np.indices(problem.shape[1:])
        same_day = (day == cell.day) | (self is Span.PERIOD)
        return np.asarray(same_day & ((interval == cell.interval) | (self is not Span.INTERVAL)))


@dataclass(frozen=True)
class Candidates:
    """Several edits side by side. Each gives new rows to the same number of workers."""

    workers: Ints  # [edit, nth]
    rows: Rotation  # with one row for each entry of `workers`, flattened


class Effect(NamedTuple):
    worker: int
    before: float
    after: float


@dataclass(frozen=True)
class Option:
    """What one edit would do. The figures are for its workers, in the chosen cell's week or day."""

    workers: list[int]
    refusal: Finding | None
    jsi_before: Floats
    jsi_after: Floats
    added_repeats: int
    added_uncovered: int
    added_days_over: int  # worker-days over a daily limit
    score: Score
    effects: tuple[Effect, ...] = ()  # on the problem's main method, if it has one


def swap(problem: Problem, plan: Rotation, cell: Cell, other: int, span: Span) -> Rotation:
    """Exchange two workers' posts over a span. Raises `RefusedEditError` with the reason."""
    if other not in _partners(plan, cell, span):
        template = gettext_noop("Only two people on the same shift can swap part of the period.")
        raise RefusedEditError(Finding("one_shift", template))
    return _applied_unless_refused(
        problem, plan, _swaps(problem, plan, cell, np.array([other]), span)
    )


def assign(problem: Problem, plan: Rotation, cell: Cell, place: Place) -> Rotation:
    """Send a worker to an open place or off the posts, or a trainee to a trained worker's side.

    Raises `RefusedEditError` if it cannot.
    """
    vacancies = rules.open_places(problem, plan)[cell.day, place.shift, cell.interval, place.post]
    if place.post != OFF and vacancies <= 0 and not problem.is_trainee[cell.worker, place.post]:
        template = gettext_noop("%(post)s needs nobody more then. Swap with someone there instead.")
        post = str(problem.posts[place.post])
        raise RefusedEditError(Finding("staffing", template, {"post": post}))
    if plan.shifts[cell.worker, cell.day] not in (AWAY, place.shift):
        template = gettext_noop("%(worker)s is on another shift.")
        worker = str(problem.workers[cell.worker])
        raise RefusedEditError(Finding("one_shift", template, {"worker": worker}))
    candidates = _moves(problem, plan, np.array([cell.worker]), cell, place.shift, place.post)
    return _applied_unless_refused(problem, plan, candidates)


def pin(problem: Problem, plan: Rotation, cell: Cell, span: Span, *, pinned: bool) -> Rotation:
    """Pin or unpin the cells of a span that the worker attends."""
    edited = plan.copy()
    edited.pinned[cell.worker, span.around(problem, cell) & plan.attended[cell.worker]] = pinned
    return edited


def ranked_swaps(scored: Evaluation, cell: Cell, span: Span) -> list[Option]:
    """Every swap that would change something, the best first and the refused last."""
    others = _partners(scored.plan, cell, span)
    return _ranked(scored, _swaps(scored.problem, scored.plan, cell, others, span), cell.day)


def ranked_takers(scored: Evaluation, day: int, interval: int, place: Place) -> list[Option]:
    """Everyone at work who could be sent to an open place, the best first and the refused last."""
    problem, plan = scored.problem, scored.plan
    at_hand = np.isin(plan.shifts[:, day], (AWAY, place.shift)) & problem.on_site[:, day, interval]
    at_hand &= ~problem.is_trainee[:, place.post]
    candidates = _moves(problem, plan, np.flatnonzero(at_hand), Cell(0, day, interval), *place)
    return _ranked(scored, candidates, day)


def effect_of_move(scored: Evaluation, cell: Cell, place: Place) -> Option | None:
    """What `assign` would do, or None if it would change nothing."""
    candidates = _moves(scored.problem, scored.plan, np.array([cell.worker]), cell, *place)
    return next(iter(_ranked(scored, candidates, cell.day)), None)


def _partners(plan: Rotation, cell: Cell, span: Span) -> Ints:
    """Whom the worker can swap with: their crew that day, or over the period anyone at work."""
    shifts = plan.shifts[:, cell.day]
    if span is Span.PERIOD:
        able = (plan.worker_shifts != AWAY) & (plan.worker_shifts[cell.worker] != AWAY)
    else:
        able = (shifts == shifts[cell.worker]) & (shifts != AWAY)
    return np.flatnonzero(able & (np.arange(len(shifts)) != cell.worker))


def _rows_of(plan: Rotation, workers: Ints) -> Rotation:
    flat = workers.ravel()
    return Rotation(plan.shifts[flat], plan.posts[flat], plan.pinned[flat])


def _swaps(problem: Problem, plan: Rotation, cell: Cell, others: Ints, span: Span) -> Candidates:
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
    return Candidates(pairs, Rotation(shifts, posts, own.pinned))


def _moves(
    problem: Problem, plan: Rotation, workers: Ints, when: Cell, shift: int, post: int
) -> Candidates:
    rows = _rows_of(plan, workers)
    rows.posts[:, when.day, when.interval] = post
    at_work = problem.present[workers, when.day] | (rows.posts[:, when.day] != OFF).any(axis=1)
    rows.shifts[:, when.day] = np.where(at_work, shift, AWAY)
    return Candidates(workers[:, None], rows)


def _refusals(problem: Problem, plan: Rotation, candidates: Candidates) -> dict[int, Finding]:
    """The first reason why each refused edit cannot be done, by its number."""
    workers, rows_per_edit = candidates.workers.ravel(), candidates.workers.shape[1]
    before = _rows_of(plan, workers)
    changed, refusals = before.differences(candidates.rows), dict[int, Finding]()
    for row in np.flatnonzero((changed & before.pinned).any(axis=(1, 2))).tolist():
        worker = str(problem.workers[workers[row]])
        refusals.setdefault(row // rows_per_edit, Finding("pin", _PINNED, {"worker": worker}))
    for rule, newly_broken in _newly_broken(problem, plan, candidates):
        for row in np.flatnonzero(newly_broken.any(axis=(1, 2))).tolist():
            if row // rows_per_edit not in refusals:
                edited = _applied(plan, candidates, row // rows_per_edit)
                refusals[row // rows_per_edit] = rule.finding(
                    problem, edited, workers[row], newly_broken[row]
                )
    return refusals


def _newly_broken(
    problem: Problem, plan: Rotation, candidates: Candidates
) -> Iterator[tuple[rules.Rule, Bools]]:
    """Each rule, with the cells of the candidates' rows that break it and did not before."""
    workers = candidates.workers.ravel()
    before, after = _rows_of(plan, workers), candidates.rows
    changed = before.differences(after)
    for rule in rules.PERSONAL_RULES:
        if (broken := rule.broken_cells(problem, workers, after)).any():
            yield rule, broken & (changed | ~rule.broken_cells(problem, workers, before))
    if not problem.is_trainee.any():
        return
    starts_training = changed & after.trains(problem, workers)
    if candidates.workers.shape[1] > 1:
        # A swap keeps every place filled, which it cannot with someone who fills none.
        yield rules.SKILL_RULE, starts_training
        yield _TRAINEE_SWAPS, changed & before.trains(problem, workers)
        return
    trained = rules.people_on_posts(problem, plan, plan.covers(problem))
    yield rules.TRAINEE_RULE, starts_training & (rules.at_each_cell(trained, after) == 0)
    is_needed = (trained == 1) & (rules.people_on_posts(problem, plan, plan.trains(problem)) > 0)
    leaves = changed & before.covers(problem, workers)
    yield _TRAINER_LEAVES, leaves & (rules.at_each_cell(is_needed.astype(int), before) > 0)


def _applied(plan: Rotation, candidates: Candidates, edit: int) -> Rotation:
    workers, edited = candidates.workers[edit], plan.copy()
    rows = slice(edit * len(workers), (edit + 1) * len(workers))
    edited.shifts[workers] = candidates.rows.shifts[rows]
    edited.posts[workers] = candidates.rows.posts[rows]
    return edited


def _applied_unless_refused(problem: Problem, plan: Rotation, candidates: Candidates) -> Rotation:
    if refusals := _refusals(problem, plan, candidates):
        raise RefusedEditError(refusals[0])
    return _applied(plan, candidates, 0)


def _ranked(scored: Evaluation, candidates: Candidates, day: int) -> list[Option]:
    problem, plan, (count, rows_per_edit) = scored.problem, scored.plan, candidates.workers.shape
    if count == 0:
        return []
    workers = candidates.workers.ravel()
    before, loads = _rows_of(plan, workers), worker_loads(problem, workers, candidates.rows)

    def per_edit(cells: Ints | Bools) -> list[int]:
        return list(cells.reshape(count, -1).sum(axis=1).tolist())

    changed = per_edit(before.differences(candidates.rows))
    repeats = per_edit(loads.repeats - scored.loads.repeats[workers])
    covered = (rows.covers(problem, workers).astype(int) for rows in (before, candidates.rows))
    opened = per_edit(np.subtract(*covered))
    days_over = per_edit((loads.days.over > 0).astype(int) - (scored.loads.days.over[workers] > 0))
    refusals, options = _refusals(problem, plan, candidates), []
    now, then = scored.loads.measured(problem), loads.measured(problem)
    effects = _effects(scored, workers, loads, day)
    for edit in (edit for edit in range(count) if changed[edit]):
        who, rows = (
            candidates.workers[edit],
            slice(edit * rows_per_edit, (edit + 1) * rows_per_edit),
        )
        score = Score.of(
            problem,
            _with_rows(scored.loads.jsi, who, loads.jsi[rows]),
            _with_rows(scored.loads.overexposure, who, loads.overexposure[rows]),
            int(scored.metrics["repeats"]) + repeats[edit],
            int(scored.metrics["uncovered"]) + opened[edit],
            measured=None if now is None or then is None else _with_rows(now, who, then[rows]),
        )
        jsi = scored.loads.jsi[who, day // 7], loads.jsi[rows, day // 7]
        added = repeats[edit], opened[edit], days_over[edit]
        options.append(Option(who.tolist(), refusals.get(edit), *jsi, *added, score, effects[rows]))
    return sorted(options, key=lambda o: (o.refusal is not None, o.score, o.jsi_after.max()))


def _effects(scored: Evaluation, workers: Ints, loads: Loads, day: int) -> tuple[Effect, ...]:
    """One for each row of `loads`, or none if the problem has no method."""
    if (method := scored.problem.main_method) is None:
        return ()
    period = day // 7 if method.is_weekly else day
    before, after = scored.loads.of(method)[workers, period], loads.of(method)[:, period]
    return tuple(map(Effect, workers.tolist(), before.tolist(), after.tolist()))


def _with_rows(values: Floats, workers: Ints, rows: Floats) -> Floats:
    replaced = values.copy()
    replaced[workers] = rows
    return replaced
