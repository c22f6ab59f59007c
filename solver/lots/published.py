"""The method as published: share lots out by due date, then order each team by ATC or ATCE."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from solver.arrays import Floats, Ints
from solver.lots.pins import Pins, started_lots
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, NO_FAMILY, Problem

_TINY = 1e-9  # keeps the logarithm of a zero weight or time finite


def as_published(problem: Problem, pins: Pins | None = None) -> Schedule:
    """ATCE, or ATC where repeats are allowed. Its limits hold within each due date only."""
    pins = started_lots(problem) if pins is None else pins
    varied = problem.settings.repeat_weight != ALLOW
    shares = enumerate(_share_out(problem, pins))
    return Schedule.of(_order(problem, team, lots, pins, varied=varied) for team, lots in shares)


def urgency(problem: Problem, team: int, lots: Ints, time: float, look_ahead: float = 1) -> Floats:
    """The logarithm of the ATC index, since the index itself underflows to zero."""
    minutes = np.maximum(problem.minutes[team, lots], _TINY)
    slack = np.maximum(problem.dues[team, lots] - minutes - time, 0)
    worth = np.log(np.maximum(problem.weights[lots], _TINY) / minutes)
    return np.asarray(worth - slack / (look_ahead * minutes.mean()))


def _share_out(problem: Problem, pins: Pins) -> list[list[int]]:
    shares: list[list[int]] = [[] for _ in problem.teams]
    for lot, place in pins.items():
        shares[place.team].append(lot)
    times = np.sort(problem.minutes, axis=0)

    def due_then_widest_gap(lot: int) -> tuple[float, float]:
        return problem.plant_dues[lot], times[0, lot] - times[min(1, len(times) - 1), lot]

    free = sorted((lot for lot in problem.makeable if lot not in pins), key=due_then_widest_gap)
    for _due, group in groupby(free, lambda lot: problem.plant_dues[lot]):
        _share_group(problem, list(group), shares)
    return shares


def _share_group(problem: Problem, group: Sequence[int], shares: list[list[int]]) -> None:
    families, minutes = problem.families, problem.minutes
    most = math.ceil(len(group) / len(problem.teams))
    sizes, given, left_over = Counter(families[group].tolist()), Counter[object](), []

    def has_room(team: int, lot: int) -> bool:
        able = int(problem.allowed[:, lot].sum())
        share = math.ceil(sizes[families[lot]] / able)
        return bool(families[lot] == NO_FAMILY or given[team, families[lot]] < share)

    def give(team: int, lot: int) -> None:
        shares[team].append(lot)
        given.update([team, (team, families[lot])])

    for lot in group:
        fastest = int(minutes[:, lot].argmin())
        if given[fastest] < most and has_room(fastest, lot):
            give(fastest, lot)
        else:
            left_over.append(lot)
    for lot in left_over:
        able = np.flatnonzero(problem.allowed[:, lot]).tolist()
        teams = [team for team in able if has_room(team, lot)] or able
        give(min(teams, key=lambda team: minutes[team, [*shares[team], lot]].sum()), lot)


def _order(problem: Problem, team: int, lots: list[int], pins: Pins, *, varied: bool) -> list[int]:
    held = {pins[lot].position: lot for lot in lots if lot in pins}
    left = np.array(sorted(lot for lot in lots if lot not in pins), dtype=int)
    queue, time = list[int](), float(problem.ready[team])
    placed = np.zeros(len(problem.family_index) + 1)
    while len(left) or held:
        if len(queue) in held or not len(left):
            lot = held.pop(min(held))
        else:
            index = urgency(problem, team, left, time)
            if varied and placed[:-1].any():
                index -= time * _tedium(problem, team, left, placed)
            lot, left = int(left[index.argmax()]), np.delete(left, index.argmax())
        queue.append(lot)
        time += problem.minutes[team, lot]
        placed[problem.families[lot]] += 1
    return queue


def _tedium(problem: Problem, team: int, left: Ints, placed: Floats) -> Floats:
    """Nf / (mean p of the family's lots left × mean Nf), for each lot that is left."""
    families = problem.families[left]
    totals = np.bincount(families + 1, np.maximum(problem.minutes[team, left], _TINY))
    mean_minutes = totals[families + 1] / np.bincount(families + 1)[families + 1]
    own = np.where(families == NO_FAMILY, 0, placed[families])
    return np.asarray(own / (mean_minutes * placed[:-1].mean()))
