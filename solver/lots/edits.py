"""Changes by hand, and what each would do.

A move between teams often upsets their even shares until a second one restores them. So it is
kept and flagged, and only what a team cannot do is refused.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.findings import RefusedEditError, gettext_noop
from solver.lots.evaluate import Evaluation, Rank, is_better, rank_of
from solver.lots.plan import Place, Schedule
from solver.lots.problem import Problem
from solver.lots.queues import Totals, queue_totals

# Only this many places are scored. More would find distant moves, but slow a long plan's panel.
_MOST_OPTIONS = 300

Queues = Mapping[int, Sequence[int]]  # by team, the queues that an edit changes


@dataclass(frozen=True)
class Option:
    """A move or a swap, and its effect on the metrics."""

    place: Place  # where the lot would be
    added_tardiness: float
    added_repeats: int
    added_late_lots: int
    added_stretch_excess: float = 0
    added_changeover: float = 0

    def rank(self, problem: Problem) -> Rank:
        counts = self.added_repeats, self.added_late_lots
        minutes = self.added_stretch_excess, self.added_changeover
        return rank_of(problem, Totals(self.added_tardiness, *counts, *minutes))

    def improves(self, problem: Problem) -> bool:
        rank = self.rank(problem)
        return is_better(rank, [0] * len(rank))


def move(problem: Problem, plan: Schedule, lot: int, to: Place) -> Schedule:
    """Move a lot. A position past the queue's end means its end, and a started lot stays first."""
    _require_movable(problem, plan, lot, to.team)
    first_free = sum(problem.started.get(other) == to.team for other in plan.queues[to.team][:1])
    position = 0 if lot in problem.started else max(to.position, first_free)
    return plan.with_queues(_moved(plan, lot, Place(to.team, position)))


def swap(problem: Problem, plan: Schedule, lot: int, other: int) -> Schedule:
    if not {lot, other} <= plan.places.keys():
        raise RefusedEditError.because(
            "uncovered", gettext_noop("Only lots that are with a team can swap.")
        )
    for each, partner in ((lot, other), (other, lot)):
        _require_movable(problem, plan, each, plan.places[partner].team)
    return plan.with_queues(_swapped(plan, lot, other))


def pin(plan: Schedule, lot: int, *, pinned: bool) -> Schedule:
    if lot not in plan.places:
        raise RefusedEditError.because("uncovered", gettext_noop("Give the lot to a team first."))
    return replace(plan, pinned=plan.pinned | {lot} if pinned else plan.pinned - {lot})


def is_fixed(problem: Problem, plan: Schedule, lot: int) -> bool:
    """Whether the lot is pinned, or has started and is in its place."""
    is_running = lot in problem.started and plan.places.get(lot) == (problem.started[lot], 0)
    return is_running or lot in plan.pinned


def best_moves(now: Evaluation, lot: int) -> list[Option]:
    """Places to move a lot to, the best first.

    A lot that has a team is offered another only if that team's share has room for it.
    """
    plan, here = now.plan, now.plan.places.get(lot)
    able = _able_teams(now.problem, lot)
    teams = [team for team in able if here is None or _has_room(now, team, lot, None)]
    places = [
        Place(team, position)
        for team in teams
        for position in range(len(plan.queues[team]) + (not here or here.team != team))
        if (team, position) != here and not _is_started_at(now, team, position)
    ]
    return _ranked(now, {place: _moved(plan, lot, place) for place in _nearest(now, lot, places)})


def best_swaps(now: Evaluation, lot: int) -> list[Option]:
    """Lots to swap a lot with, the best first. Each option's place is that of the other lot."""
    problem, plan = now.problem, now.plan
    if (here := plan.places.get(lot)) is None:
        return []

    def can_swap(other: int, team: int) -> bool:
        if other == lot or is_fixed(problem, plan, other) or not problem.allowed[here.team, other]:
            return False
        return _has_room(now, team, lot, other) and _has_room(now, here.team, other, lot)

    able = _able_teams(problem, lot)
    places = _nearest(now, lot, [place for place in plan.places.values() if place.team in able])
    others = ((place, plan.queues[place.team][place.position]) for place in places)
    return _ranked(
        now, {p: _swapped(plan, lot, other) for p, other in others if can_swap(other, p.team)}
    )


def _able_teams(problem: Problem, lot: int) -> list[int]:
    return list(np.flatnonzero(problem.allowed[:, lot]).tolist())


def _is_started_at(scored: Evaluation, team: int, position: int) -> bool:
    queue = scored.plan.queues[team]
    return position < len(queue) and queue[position] in scored.problem.started


def _has_room(scored: Evaluation, team: int, lot: int, in_place_of: int | None) -> bool:
    """Whether the team's limits let it take a lot, in addition or in place of one of its own."""
    families, limits = scored.problem.families, scored.problem.limits
    if scored.plan.places[lot].team == team:
        return True
    if in_place_of is not None and families[in_place_of] == families[lot]:
        return True
    lots = scored.queues[team].lots
    of_the_family = np.count_nonzero(families[lots] == families[lot])
    has_a_place = in_place_of is not None or len(lots) < limits.in_all
    return bool(has_a_place and of_the_family < limits.by_family[families[lot]])


def _nearest(scored: Evaluation, lot: int, places: list[Place]) -> list[Place]:
    """The places that are nearest in time to when the lot is made now, or to when it is due."""
    here, due = scored.plan.places.get(lot), float(scored.problem.plant_dues[lot])
    free_at = [[scored.problem.now, *ends.tolist()] for _starts, ends in scored.spans]
    present_start = free_at[here.team][here.position] if here else due

    def distance(place: Place) -> float:
        start = free_at[place.team][place.position]
        return float(min(abs(start - present_start), abs(start - due)))

    return sorted(places, key=distance)[:_MOST_OPTIONS]


def _ranked(scored: Evaluation, edits: Mapping[Place, Queues]) -> list[Option]:
    """Score the edits in batches of queues that share a team and a length, and sort them."""
    problem, batches = scored.problem, defaultdict(list)
    for number, changed in enumerate(edits.values()):
        for team, queue in changed.items():
            batches[team, len(queue)].append((number, queue))
    added = np.zeros((len(edits), len(Totals._fields)))
    for (team, _length), batch in batches.items():
        numbers, queues = zip(*batch, strict=True)
        added[list(numbers)] += queue_totals(problem, team, queues) - scored.queues[team].totals
    options = [
        Option(place, tardiness, int(repeats), int(late), *minutes)
        for place, (tardiness, repeats, late, *minutes) in zip(
            edits, added.round(6).tolist(), strict=True
        )
    ]
    return sorted(options, key=lambda option: option.rank(problem))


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


def _require_movable(problem: Problem, plan: Schedule, lot: int, team: int) -> None:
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
