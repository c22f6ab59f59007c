"""A first schedule: a greedy assignment of lots to teams, and an order for each team's lots."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.lots.heuristics.dispatching import Decision, dispatch, log_atc
from solver.lots.pins import Pins, in_pinned_positions
from solver.lots.plan import Assignment, Schedule
from solver.lots.problem import AVOID, NO_FAMILY, Problem
from solver.lots.timing import end_time

# ATC's look-ahead, in mean lot times. More favours heavy short lots, and less those due soon.
_LOOK_AHEAD = 3
# How much a lot's own time counts beside its end. More favours fast teams, and less even loads.
_SPEED_PREFERENCE = 2


def greedy_assignment(problem: Problem, given: Assignment) -> dict[int, int]:
    """Complete an assignment: in order of due date, each lot goes to a team that ends it early.

    A team that has reached a limit is chosen only if every able team has, so the result may break
    the limits. `balancing` then corrects it.
    """
    assignment, limits, teams = dict(given), problem.limits, np.arange(len(problem.teams))
    free_at, counts = problem.ready.copy(), np.zeros(len(teams), int)
    timing, setups = problem.timing, problem.timing.first_setups.copy()
    family_counts = np.zeros((len(limits.by_family), len(teams)), int)
    for lot in sorted(problem.makeable, key=lambda n: (n not in given, problem.plant_dues[n])):
        family, ends = problem.families[lot], end_time(timing, teams, lot, free_at, setups)
        if lot not in given:
            costs = ends + _SPEED_PREFERENCE * problem.minutes[:, lot]
            has_room = (counts < limits.in_all) & (family_counts[family] < limits.by_family[family])
            assignment[lot] = int(np.lexsort((costs, ~has_room, ~problem.allowed[:, lot]))[0])
        team = assignment[lot]
        free_at[team], setups[team] = ends[team], timing.setups[lot]
        counts[team] += 1
        family_counts[family, team] += 1
    return assignment


def in_order_of_urgency(
    problem: Problem, assignment: Assignment, pins: Pins, budget: Budget | None = None
) -> Schedule:
    """Order each team's lots by ATC.

    Where repeats are avoided, the order has the fewest that the assignment allows, unless pins
    are in the way or the budget is stopped.
    """
    shares = enumerate(_lots_by_team(problem, assignment))
    return Schedule.of(
        dispatch(problem, team, lots, pins, _priorities, budget) for team, lots in shares
    )


def in_former_order(
    problem: Problem, former: Schedule, assignment: Assignment, pins: Pins
) -> Schedule:
    """Lots that stay with their team keep their order. The others follow, by due date."""
    queues = []
    for team, lots in enumerate(_lots_by_team(problem, assignment)):
        staying = [lot for lot in former.queues[team] if assignment.get(lot) == team]
        arriving = sorted(set(lots).difference(staying), key=lambda lot: problem.plant_dues[lot])
        queues.append(in_pinned_positions([*staying, *arriving], pins))
    return Schedule.of(queues)


def _lots_by_team(problem: Problem, assignment: Assignment) -> list[list[int]]:
    shares: list[list[int]] = [[] for _ in problem.teams]
    for lot, team in assignment.items():
        shares[team].append(lot)
    return shares


def _priorities(problem: Problem, decision: Decision) -> Floats:
    indices = log_atc(problem, decision, _LOOK_AHEAD)
    if problem.settings.repeat_weight == AVOID:
        team, _free_at, placed, waiting = decision
        last = problem.families[placed[-1]] if len(placed) else problem.last_families[team]
        indices[~_keeps_repeats_fewest(problem.families[waiting], last)] = -np.inf
    return indices


def _keeps_repeats_fewest(families: Ints, last_family: int) -> Bools:
    """For each waiting lot, whether the fewest repeats can still be reached with it next.

    Of n lots, c of the commonest family force 2c − n − 1 repeats if one of them goes next, and one
    more if another lot does.
    """
    counts = np.bincount(families + 1)
    counts[0] = 0  # the lots without a family
    commonest = int(counts.argmax()) - 1
    forced = 2 * counts.max() - len(families) - (families == commonest)
    repeats = np.maximum(forced, 0) + ((families == last_family) & (families != NO_FAMILY))
    return np.asarray(repeats == repeats.min())
