"""List scheduling of one team's lots by a dispatching rule.

Whenever the team falls free, at time t, it takes the waiting lot with the highest index. The rules
build on the Apparent Tardiness Cost of a lot with weight w, time p and due date d:

    ATC = (w / p) × exp(−max(d − p − t, 0) / (look-ahead × mean p of the waiting lots))

Here p includes the changeover to the lot, and any wait for its release.

Source: Vepsalainen and Morton (1987), "Priority rules for job shops with weighted tardiness costs".
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.lots.pins import Pins, in_pinned_positions
from solver.lots.problem import Problem
from solver.lots.timing import Timing, end_time

TINY = 1e-9  # stands in for a weight or a time of zero, so that logarithms and ratios are finite


class Decision(NamedTuple):
    """The moment at which a team chooses its next lot."""

    team: int
    free_at: float
    placed: Ints  # its queue so far
    waiting: Ints  # the lots to choose from

    def ends(self, timing: Timing, lots: int | Ints) -> Any:
        """When each of the lots would end, if it came next."""
        setup = (
            timing.setups[self.placed[-1]] if len(self.placed) else timing.first_setups[self.team]
        )
        return end_time(timing, self.team, lots, self.free_at, setup)


Rule = Callable[[Problem, Decision], Floats]  # gives the index of each waiting lot


def dispatch(
    problem: Problem, team: int, lots: Sequence[int], pins: Pins, rule: Rule, budget: Budget | None
) -> list[int]:
    """Put a team's lots in order. Of two with the same index, the earlier in `lots` goes first.

    A pinned lot keeps its position, or comes last if the queue is too short to reach it. The time
    limit is ignored, but after a stop the lots that are still waiting go by due date.
    """
    pinned = {pins[lot].position: lot for lot in lots if lot in pins}
    waiting = np.array([lot for lot in lots if lot not in pins], dtype=int)
    queue, free_at = np.zeros(len(lots), dtype=int), float(problem.ready[team])
    for position in range(len(lots)):
        if budget and budget.stop.is_set():
            by_due = waiting[problem.plant_dues[waiting].argsort(kind="stable")].tolist()
            order = [*queue[:position].tolist(), *by_due, *pinned.values()]
            return in_pinned_positions(order, pins)
        decision = Decision(team, free_at, queue[:position], waiting)
        if position in pinned or not len(waiting):
            lot = pinned.pop(min(pinned))
        else:
            chosen = rule(problem, decision).argmax()
            lot, waiting = int(waiting[chosen]), np.delete(waiting, chosen)
        queue[position], free_at = lot, decision.ends(problem.timing, lot)
    return list(queue.tolist())


def log_atc(problem: Problem, decision: Decision, look_ahead: float = 1) -> Floats:
    """The logarithm of each waiting lot's ATC index, since the index itself underflows to zero."""
    team, free_at, _placed, waiting = decision
    own, ends = problem.minutes[team][waiting], decision.ends(problem.timing, waiting)
    minutes = np.maximum(ends - free_at if problem.has_pauses else own, TINY)
    slack = np.maximum(problem.dues[team][waiting] - ends, 0)
    log_ratio = np.log(np.maximum(problem.weights[waiting], TINY) / minutes)
    return np.asarray(log_ratio - slack / (look_ahead * np.maximum(own, TINY).mean()))
