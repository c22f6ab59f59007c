"""Changes by hand, and what each would do.

A move between teams often upsets their even shares until a second one restores them. So it is
kept and flagged, and only what a team cannot do is refused.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.findings import RefusedEditError, gettext_noop
from solver.lots.evaluate import Evaluation, cost_of, score_queue
from solver.lots.plan import Place, Schedule
from solver.lots.problem import Problem

_MOST_WEIGHED = 300  # of the choices nearest in time, so that a long plan answers as fast

Queues = Mapping[int, Sequence[int]]  # by team, those that change


@dataclass(frozen=True)
class Option:
    place: Place  # where the lot would be
    added_tardiness: float
    added_repeats: int
    added_late_lots: int


def move(problem: Problem, plan: Schedule, lot: int, to: Place) -> Schedule:
    """A position past the end of the queue means its end. A started lot stays in front."""
    _require_free(problem, plan, lot, to.team)
    first = sum(problem.started.get(other) == to.team for other in plan.queues[to.team][:1])
    position = 0 if lot in problem.started else max(to.position, first)
    return plan.with_queues(_moved(plan, lot, Place(to.team, position)))


def swap(problem: Problem, plan: Schedule, lot: int, other: int) -> Schedule:
    if not {lot, other} <= plan.places.keys():
        raise RefusedEditError.because(
            "uncovered", gettext_noop("Only lots that are with a team can swap.")
        )
    for each, partner in ((lot, other), (other, lot)):
        _require_free(problem, plan, each, plan.places[partner].team)
    return plan.with_queues(_swapped(plan, lot, other))


def pin(plan: Schedule, lot: int, *, pinned: bool) -> Schedule:
    if lot not in plan.places:
        raise RefusedEditError.because("uncovered", gettext_noop("Give the lot to a team first."))
    return replace(plan, pinned=plan.pinned | {lot} if pinned else plan.pinned - {lot})


def is_fixed(problem: Problem, plan: Schedule, lot: int) -> bool:
    is_running = lot in problem.started and plan.places.get(lot) == (problem.started[lot], 0)
    return is_running or lot in plan.pinned


def best_moves(now: Evaluation, lot: int) -> list[Option]:
    """The best first. A lot that has a team is offered only others whose share has room."""
    plan, here = now.plan, now.plan.places.get(lot)
    teams = [t for t in _able(now.problem, lot) if here is None or _has_room(now, t, lot, None)]
    places = [
        Place(team, position)
        for team in teams
        for position in range(len(plan.queues[team]) + (not here or here.team != team))
        if (team, position) != here and not _is_started_at(now, team, position)
    ]
    return _ranked(now, ((p, _moved(plan, lot, p)) for p in _nearest(now, lot, places)))


def best_swaps(now: Evaluation, lot: int) -> list[Option]:
    """The best first. Each option's place is that of the other lot."""
    problem, plan = now.problem, now.plan
    if (here := plan.places.get(lot)) is None:
        return []

    def fits(place: Place) -> bool:
        other = plan.queues[place.team][place.position]
        if other == lot or is_fixed(problem, plan, other) or not problem.allowed[here.team, other]:
            return False
        return _has_room(now, place.team, lot, other) and _has_room(now, here.team, other, lot)

    able = _able(problem, lot)
    places = _nearest(now, lot, [place for place in plan.places.values() if place.team in able])
    swapped = ((p, _swapped(plan, lot, plan.queues[p.team][p.position])) for p in places if fits(p))
    return _ranked(now, swapped)


def _able(problem: Problem, lot: int) -> list[int]:
    return list(np.flatnonzero(problem.allowed[:, lot]).tolist())


def _is_started_at(now: Evaluation, team: int, position: int) -> bool:
    return any(lot in now.problem.started for lot in now.plan.queues[team][position : position + 1])


def _has_room(now: Evaluation, team: int, lot: int, in_place_of: int | None) -> bool:
    families, limits, lots = now.problem.families, now.problem.limits, now.queues[team].lots
    if now.plan.places[lot].team == team:
        return True
    if in_place_of is not None and families[in_place_of] == families[lot]:
        return True
    held = np.count_nonzero(families[lots] == families[lot])
    has_a_place = in_place_of is not None or len(lots) < limits.in_all
    return bool(has_a_place and held < limits.by_family[families[lot]])


def _nearest(now: Evaluation, lot: int, places: list[Place]) -> list[Place]:
    """To when the lot is made now, or to when it is due."""
    here, due = now.plan.places.get(lot), now.problem.plant_dues[lot]
    ends = [[now.problem.now, *own.tolist()] for _starts, own in now.spans]
    moment = ends[here.team][here.position] if here else due

    def distance(place: Place) -> float:
        start = ends[place.team][place.position]
        return float(min(abs(start - moment), abs(start - due)))

    return sorted(places, key=distance)[:_MOST_WEIGHED]


def _ranked(now: Evaluation, choices: Iterator[tuple[Place, Queues]]) -> list[Option]:
    options = []
    for place, changed in choices:
        pairs = [(now.queues[t], score_queue(now.problem, t, lots)) for t, lots in changed.items()]
        tardiness = sum(after.tardiness - before.tardiness for before, after in pairs)
        repeats = sum(int(after.repeats.sum() - before.repeats.sum()) for before, after in pairs)
        late = sum(np.count_nonzero(a.late) - np.count_nonzero(b.late) for b, a in pairs)
        options.append(Option(place, round(tardiness, 6), repeats, int(late)))
    return sorted(options, key=lambda o: cost_of(now.problem, o.added_tardiness, o.added_repeats))


def _moved(plan: Schedule, lot: int, to: Place) -> Queues:
    changed = {to.team: list(plan.queues[to.team])}
    if here := plan.places.get(lot):
        del changed.setdefault(here.team, list(plan.queues[here.team]))[here.position]
    changed[to.team].insert(to.position, lot)
    return changed


def _swapped(plan: Schedule, lot: int, other: int) -> Queues:
    here, there = plan.places[lot], plan.places[other]
    changed = {team: list(plan.queues[team]) for team in (here.team, there.team)}
    changed[here.team][here.position], changed[there.team][there.position] = other, lot
    return changed


def _require_free(problem: Problem, plan: Schedule, lot: int, team: int) -> None:
    names = {"lot": problem.lots[lot].code, "team": str(problem.teams[team])}
    if lot in plan.pinned:
        raise RefusedEditError.because(
            "pin", gettext_noop("Lot %(lot)s is pinned. Unpin it first."), **names
        )
    if is_fixed(problem, plan, lot) or problem.started.get(lot, team) != team:
        raise RefusedEditError.because(
            "started", gettext_noop("Lot %(lot)s has started, so it stays."), **names
        )
    if not problem.allowed[team, lot]:
        raise RefusedEditError.because(
            "unable", gettext_noop("%(team)s cannot make lot %(lot)s."), **names
        )
