"""Edits by hand, and what each would do.

An edit that breaks a working-time rule is made, and the evaluator flags it. Only pins and leave
refuse one. A shift that runs into leave is flagged in the same way, and is never suggested.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.findings import Finding, RefusedEditError, gettext_noop
from solver.rosters import rules
from solver.rosters.cover import Gap
from solver.rosters.evaluate import Evaluation
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring.cautions import shifts_into_leave
from solver.rosters.wording import day_name

_STARTS_TRIED = 6  # for each worker, of those that would fill most of a gap


class Cell(NamedTuple):
    worker: int
    day: int


Changes = Mapping[Cell, int]  # the new shifts


def change(problem: Problem, plan: Roster, changes: Changes) -> Roster:
    """The roster with the changes made. Raises `RefusedEditError` for a pin or for leave."""
    edited = plan.copy()
    for cell, shift in changes.items():
        values = {
            "worker": str(problem.workers[cell.worker]),
            "day": day_name(problem.dates[cell.day]),
        }
        if shift != plan.shifts[cell] and plan.pinned[cell]:
            template = gettext_noop("%(worker)s is pinned on %(day)s. Unpin the day first.")
            raise RefusedEditError.because("pin", template, **values)
        if shift != OFF and problem.on_leave[cell]:
            raise RefusedEditError.because(
                "leave", gettext_noop("%(worker)s is away on %(day)s."), **values
            )
        edited.shifts[cell] = shift
    return edited


def exchange(plan: Roster, one: Cell, other: Cell) -> Changes:
    """The changes by which two cells trade their shifts."""
    return {one: int(plan.shifts[other]), other: int(plan.shifts[one])}


def swap(plan: Roster, one: int, other: int, days: Iterable[int]) -> Changes:
    """The changes by which two workers trade their shifts on each of the days."""
    pairs = (exchange(plan, Cell(one, day), Cell(other, day)) for day in days)
    return {cell: shift for pair in pairs for cell, shift in pair.items()}


def pin(plan: Roster, worker: int, days: slice, *, pinned: bool) -> Roster:
    edited = plan.copy()
    edited.pinned[worker, days] = pinned
    return edited


@dataclass(frozen=True)
class Option:
    """What some changes would do. With an objection, they are refused or would be flagged."""

    changes: Changes
    worker: int  # whom it is offered to
    covered_hours: float = 0
    cost: float = 0
    unmet_weight: float = 0  # of requests
    mends: int = 0  # how many breaches fewer there would be
    objection: Finding | None = None
    departures: int = 0  # how many more days would be off the pattern


def takers(now: Evaluation, gap: Gap) -> list[Option]:
    """For each worker, the best way to fill some of the gap, or why there is none. Best first."""
    appraise = _Appraiser(now)
    starts = cache(lambda profile: _starts_for(now, gap, appraise, profile))
    options = [
        _best_of(appraise, worker, starts(int(profile)))
        for worker, profile in enumerate(now.cover.profile_of)
    ]
    return _ranked(now, options)


def swaps(now: Evaluation, cell: Cell, most: int) -> list[Option]:
    """Exchanges with the `most` nearest workers in the list who do something else. Best first."""
    shifts, appraise = now.plan.shifts[:, cell.day], _Appraiser(now)
    others = sorted(
        np.flatnonzero(shifts != shifts[cell.worker]).tolist(), key=lambda w: abs(w - cell.worker)
    )
    pairs = ((other, exchange(now.plan, cell, Cell(other, cell.day))) for other in others[:most])
    return _ranked(now, (appraise(other, changes) for other, changes in pairs))


def alternatives(now: Evaluation, cell: Cell) -> list[Option]:
    """What each shift would do in one cell, in the shifts' order, and then a day off."""
    appraise = _Appraiser(now)
    return [
        appraise(cell.worker, {cell: shift}) for shift in (*range(len(now.problem.shifts)), OFF)
    ]


def _ranked(now: Evaluation, options: Iterable[Option]) -> list[Option]:
    """Sorted as the objective ranks them, then by how little of their contract people have used."""
    problem = now.problem
    used = now.totals.hours / np.maximum(problem.capacities, 1)

    def rank(each: Option) -> tuple[float, ...]:
        price = each.cost * (not problem.by_penalty) + problem.request_price * each.unmet_weight
        gains = -each.mends, round(-each.covered_hours, 6), each.departures, round(price, 6)
        return bool(each.objection), *gains, used[each.worker]

    return sorted(options, key=rank)


class _Appraiser:
    """Works out what changes would do to a roster, without scoring the whole of it again."""

    def __init__(self, now: Evaluation) -> None:
        self.now, self.problem = now, now.problem
        self.hours_gained = cache(now.cover.hours_gained)

    def __call__(self, worker: int, changes: Changes) -> Option:
        now, problem = self.now, self.problem
        try:
            shifts = change(problem, now.plan, changes).shifts
        except RefusedEditError as error:
            return Option(changes, worker, objection=error.finding)
        people = list(dict.fromkeys(cell.worker for cell in changes))
        before = [each for person in people for each in now.breaches_of(person)]
        after = [b for p in people for b in rules.breaches(problem, p, shifts[p].tolist())]
        for person in (each for each in people if problem.runs_into_leave[each].any()):
            for found, rows in ((before, now.plan.shifts), (after, shifts)):
                found += shifts_into_leave(rules.WorkerRow(problem, person, rows[person].tolist()))
        objection = next(iter(new_breaches(before, after)), None)
        unmet = problem.wishes.weights @ (problem.wishes.unmet(shifts).astype(int) - now.unmet)
        cost = sum(self._cost(c, s) - self._cost(c, now.plan.shifts[c]) for c, s in changes.items())
        cost += self._contracts_cost(changes)
        effects = self._covered(changes), cost, float(unmet), len(before) - len(after)
        return Option(changes, worker, *effects, objection, self._departures(changes))

    def _contracts_cost(self, changes: Changes) -> float:
        problem, before = self.problem, self.now.totals.hours
        after = before.copy()
        for cell, shift in changes.items():
            hours = problem.timetable.hours[problem.lead + cell.day]
            after[cell.worker] += hours[shift] - hours[self.now.plan.shifts[cell]]
        return float((problem.contracts.pay(after) - problem.contracts.pay(before)).sum())

    def _departures(self, changes: Changes) -> int:
        problem = self.problem
        return sum(
            int(shift != problem.pattern[cell]) - int(self.now.departures[cell])
            for cell, shift in changes.items()
            if problem.follows_pattern[cell]
        )

    def _cost(self, cell: Cell, shift: int) -> float:
        table, at = self.problem.timetable, (self.problem.lead + cell.day, shift)
        return float(self.problem.rates[cell.worker] * (table.hours[at] + table.premium_hours[at]))

    def _covered(self, changes: Changes) -> float:
        profile_of, shifts = self.now.cover.profile_of, self.now.plan.shifts
        moves = ((int(profile_of[c.worker]), c.day, int(shifts[c]), s) for c, s in changes.items())
        return float(self.hours_gained(tuple(moves)))


def new_breaches(before: Iterable[Finding], after: Iterable[Finding]) -> list[Finding]:
    """The breaches that an edit adds. One of the same rule, worker and days is not new."""

    def identity(breach: Finding) -> object:
        return breach.rule, breach.values["worker"], tuple(row["day"] for row in breach.rows)

    known = set(map(identity, before))
    return [each for each in after if identity(each) not in known]


def _starts_for(
    now: Evaluation, gap: Gap, appraise: _Appraiser, profile: int
) -> list[tuple[int, int]]:
    """The days and shifts that reach into the gap, with those that would cover most first."""
    problem, periods = now.problem, now.problem.periods
    planned = np.s_[problem.lead :, : len(problem.shifts)]
    reaches = (periods.first[planned] < gap.periods.stop) & (
        periods.stop[planned] > gap.periods.start
    )
    found = [(int(day), int(shift)) for day, shift in np.argwhere(reaches)]
    gains = {each: appraise.hours_gained(((profile, each[0], OFF, each[1]),)) for each in found}
    return sorted((each for each in found if gains[each] > 0), key=lambda each: -gains[each])


def _best_of(appraise: _Appraiser, worker: int, starts: list[tuple[int, int]]) -> Option:
    """The first of the starts that the worker can take, or else the objection to the best one."""
    problem, name = appraise.problem, str(appraise.problem.workers[worker])
    if not starts:
        skilled = appraise.now.cover.unfilled_skills.any()
        template = (
            gettext_noop("%(worker)s lacks the skill.")
            if skilled
            else gettext_noop("No shift reaches it.")
        )
        return Option({}, worker, objection=Finding("skill", template, {"worker": name}))
    allowed = [
        (day, shift)
        for day, shift in starts
        if problem.workers[worker].may_start(problem.shifts[shift])
        and not (problem.runs_into_leave[worker, day, shift] or problem.cannot[worker, day, shift])
    ]
    tried = []
    for option in _options_for(appraise, worker, (allowed or starts)[:_STARTS_TRIED]):
        if not option.objection:
            return option
        tried.append(option)
    return tried[0]


def _options_for(
    appraise: _Appraiser, worker: int, starts: list[tuple[int, int]]
) -> Iterator[Option]:
    """An option for each start. It has an objection if the worker is needed where they are."""
    now, problem = appraise.now, appraise.problem
    for day, shift in starts:
        cell, own = Cell(worker, day), int(now.plan.shifts[worker, day])
        move = int(now.cover.profile_of[worker]), day, own, shift
        if own != OFF and appraise.hours_gained((move,)) <= 0:
            template = gettext_noop("%(worker)s is needed on %(shift)s, on %(day)s.")
            values = {"worker": str(problem.workers[worker]), "shift": problem.shifts[own].code}
            busy = Finding(
                "one_shift_a_day", template, values | {"day": day_name(problem.dates[day])}
            )
            yield Option({cell: shift}, worker, objection=busy)
        else:
            yield appraise(worker, {cell: shift})
