"""The earliest end that can be promised for a new lot, while the others keep their order."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.lots.evaluate import Evaluation
from solver.lots.plan import Place
from solver.lots.queues import ON_TIME, Queue, score_queue
from solver.lots.timing import NO_SETUP, changeover, end_time


class Promise(NamedTuple):
    place: Place
    queue: Queue  # of that team, with the lot in it
    end: float  # on the plant's clock


def promises(scored: Evaluation, lot: int) -> list[Promise]:
    """For each team that can make the lot its earliest end, the soonest first.

    The lot must be with no team. No other lot then ends later than it is due or already planned,
    and no pinned or started one moves. A stretch grows past its limit only if it must.
    """
    teams = np.flatnonzero(scored.problem.allowed[:, lot]).tolist()
    found = [_on_team(scored, scored.queues[team], lot) for team in teams]
    return sorted(found, key=lambda each: each.end)


def _on_team(scored: Evaluation, queue: Queue, lot: int) -> Promise:
    problem, timing, team = scored.problem, scored.problem.timing, queue.team
    lots, setups = queue.lots.tolist(), timing.setups[queue.lots]
    # By each position that the lot could take, up to the one behind the queue.
    free_at = np.append(timing.ready[team], queue.ends)
    ends = end_time(timing, team, lot, free_at, np.append(timing.first_setups[team], setups))
    next_starts = ends + changeover(timing, team, timing.setups[lot], np.append(setups, NO_SETUP))
    fits = next_starts <= _latest_starts(scored, queue) + ON_TIME
    fixed = (at for at, n in enumerate(lots) if n in scored.plan.pinned or n in problem.started)
    fits[: max(fixed, default=-1) + 1] = False
    options = []
    for position in sorted(np.flatnonzero(fits).tolist(), key=lambda at: ends[at]):
        changed = score_queue(problem, team, [*lots[:position], lot, *lots[position:]])
        code = problem.teams[team].code
        (end,) = problem.calendar.on_plant_clock(code, ends[[position]], ending=True).tolist()
        options.append(Promise(Place(team, position), changed, end))
        if changed.totals.stretch_excess <= queue.totals.stretch_excess + ON_TIME:
            return options[-1]
    return options[0]


def _latest_starts(scored: Evaluation, queue: Queue) -> Floats:
    """By position, the latest start that harms neither its lot nor a later one."""
    latest_ends = np.maximum(scored.problem.dues[queue.team, queue.lots], queue.ends)
    work = (queue.changeovers + queue.minutes).cumsum()
    room = np.minimum.accumulate((latest_ends - work)[::-1])[::-1]
    return np.append(room + work - queue.minutes, np.inf)
