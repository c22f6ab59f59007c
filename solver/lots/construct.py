"""A first order for each team's lots."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.arrays import Bools, Ints
from solver.lots.allocation import Homes
from solver.lots.pins import Pins
from solver.lots.plan import Schedule
from solver.lots.problem import AVOID, NO_FAMILY, Problem
from solver.lots.published import urgency

_LOOK_AHEAD = 3


def in_order_of_urgency(problem: Problem, homes: Homes, pins: Pins) -> Schedule:
    """Where repeats are avoided, with the fewest that the allocation allows, pins aside."""
    shares = ([lot for lot in homes if homes[lot] == team] for team in range(len(problem.teams)))
    return Schedule.of(_order(problem, team, lots, pins) for team, lots in enumerate(shares))


def in_former_order(problem: Problem, former: Schedule, homes: Homes, pins: Pins) -> Schedule:
    """Lots that stay with their team keep their order. The others come last."""
    queues = []
    for team, queue in enumerate(former.queues):
        staying = [lot for lot in queue if homes.get(lot) == team]
        arriving = {lot for lot in homes if homes[lot] == team}.difference(staying)
        by_due = sorted(arriving, key=lambda lot: problem.plant_dues[lot])
        queues.append(_with_pins([*staying, *by_due], pins))
    return Schedule.of(queues)


def _with_pins(lots: Sequence[int], pins: Pins) -> Iterable[int]:
    queue = [lot for lot in lots if lot not in pins]
    for position, lot in sorted((pins[lot].position, lot) for lot in lots if lot in pins):
        queue.insert(position, lot)
    return queue


def _order(problem: Problem, team: int, lots: Sequence[int], pins: Pins) -> list[int]:
    held = {pins[lot].position: lot for lot in lots if lot in pins}
    left = np.array([lot for lot in lots if lot not in pins], dtype=int)
    queue, time, last = list[int](), float(problem.ready[team]), problem.last_families[team]
    for position in range(len(lots)):
        if (lot := held.get(position)) is None:
            index = urgency(problem, team, left, time, _LOOK_AHEAD)
            if problem.settings.repeat_weight == AVOID:
                index[~_keep_repeats_fewest(problem.families[left], last)] = -np.inf
            lot, left = int(left[index.argmax()]), np.delete(left, index.argmax())
        queue.append(lot)
        time, last = time + problem.minutes[team, lot], problem.families[lot]
    return queue


def _keep_repeats_fewest(families: Ints, last: int) -> Bools:
    """For each lot that is left, whether the fewest repeats can still be had with it next."""
    counts = np.bincount(families + 1)
    counts[0] = 0  # those without a family
    commonest = int(counts.argmax()) - 1
    rest = len(families) - 1
    # After one of the commonest family, the next cannot be another without a repeat.
    forced = 2 * counts.max() - rest - 1 - (families == commonest)
    repeats = np.maximum(forced, 0) + ((families == last) & (families != NO_FAMILY))
    return np.asarray(repeats == repeats.min())
