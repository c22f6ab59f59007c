"""A partial line that is about to get a station: its remaining tasks, and the work in each."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined
from solver.lines.beam_search.instance import INFEASIBLE_WORK, BeamInstance
from solver.lines.beam_search.layer import Words, has_bit
from solver.lines.ocra_sums import add_task
from solver.lines.precedence import Adjacency
from solver.lines.side_rules import SideRules

_CHOICES = 3  # the best two workers for a task, and one more in case either takes this station


class Workspace(NamedTuple):
    """One search's scratch arrays. Those by depth are the stack of the enumeration of loads."""

    remaining: Ints  # the tasks that the partial line lacks
    blockers: Ints  # [task]: predecessors not yet assigned, plus one if it may not be chosen here
    available: Ints  # tasks without blockers, in the order in which they lost their last
    load: Ints  # [depth]: task
    free_work: Floats  # [task, choice]: by the workers who are still free, the least first
    free_work_by: Ints  # [task, choice]: that worker
    work: Floats  # [task]: the least, if it is left to a later station
    rank: Floats  # [task]: what it adds to the rank, if it is left to a later station
    remaining_sizes: Floats  # [function]
    position: Ints  # [depth]: where to go on in `available` after backtracking
    available_count: Ints  # [depth]
    shortest_skipped: Ints  # [depth]: the least time of an available task that was left out
    sums: Floats  # [depth, column]: for OCRA, of the load with so many tasks
    bits: Words  # of the child that is being built
    barred: Ints  # [task]: its rivals in the load, plus one if it is in the load itself
    variant_slack: Ints  # [limited variant]: the ticks that the load leaves it


def new_workspace(instance: BeamInstance, words: int) -> Workspace:
    tasks = len(instance.order)
    return Workspace(
        remaining=np.zeros(tasks, np.int64),
        blockers=np.zeros(tasks, np.int64),
        available=np.zeros(tasks + 1, np.int64),
        load=np.zeros(tasks, np.int64),
        free_work=np.zeros((tasks, _CHOICES)),
        free_work_by=np.zeros((tasks, _CHOICES), np.int64),
        work=np.zeros(tasks),
        rank=np.zeros(tasks),
        remaining_sizes=np.zeros(instance.sizes.shape[1]),
        position=np.zeros(tasks + 1, np.int64),
        available_count=np.zeros(tasks + 1, np.int64),
        shortest_skipped=np.zeros(tasks + 1, np.int64),
        sums=np.zeros((tasks + 1, instance.strains.table.shape[1])),
        bits=np.zeros(words, np.uint64),
        barred=np.zeros(tasks, np.int64),
        variant_slack=np.zeros(instance.rules.limited_ticks.shape[2], np.int64),
    )


class Node(NamedTuple):
    """A row of the previous layer. The counts say how much of the workspace's lists is in use."""

    station: int  # the number of stations that it has
    row: int
    bits: Words
    cost: float
    tie: float
    remaining: int
    due: int  # tasks whose latest station this is, which start every load
    available: int
    position: int  # of the station to fill
    first_free: int  # the position after its last station
    later_stations: int  # the most that can follow the one to fill


@helper
def list_tasks(
    instance: BeamInstance, space: Workspace, position: int, bits: Words
) -> tuple[int, int, int]:
    """List the tasks that are remaining, due and available, and return the three counts.

    A due task is in the load already. So it blocks itself, and none of its successors.
    """
    positions, remaining, due, available = instance.positions, 0, 0, 0
    for task in instance.order:
        if not has_bit(bits, task):
            space.remaining[remaining] = task
            space.blockers[task] = positions.earliest[task] > position or (
                positions.may_skip and not positions.may_take[position, task]
            )
            remaining += 1
    for function in range(len(space.remaining_sizes)):
        space.remaining_sizes[function] = 0
    for at in range(remaining):
        task = space.remaining[at]
        for function in range(len(space.remaining_sizes)):
            space.remaining_sizes[function] += instance.sizes[task, function]
        if positions.latest[task] <= position:
            space.load[due] = task
            space.blockers[task] += 1
            due += 1
        else:
            block_successors(instance.successors, space.blockers, task)
    for at in range(remaining):
        if not space.blockers[space.remaining[at]]:
            space.available[available] = space.remaining[at]
            available += 1
    return remaining, due, available


@helper
def rank_free_workers(instance: BeamInstance, space: Workspace, node: Node) -> None:
    """Note the free workers who would do each remaining task with the least work."""
    tasks = len(instance.order)
    for at in range(node.remaining):
        task, found = space.remaining[at], 0
        for choice in range(len(instance.multipliers)):
            worker = instance.work_by[task, choice]
            if found < _CHOICES and not has_bit(node.bits, tasks + worker):
                space.free_work[task, found] = instance.work[task, choice]
                space.free_work_by[task, found] = worker
                found += 1
        for choice in range(found, _CHOICES):
            space.free_work[task, choice], space.free_work_by[task, choice] = INFEASIBLE_WORK, -1


@helper
def start_load(
    instance: BeamInstance, space: Workspace, node: Node, worker: int
) -> tuple[int, float, float]:
    """Give the station to a worker, with only the due tasks. Return its slack, excess and rank.

    The slack is in ticks, and below 0 if those tasks are no legal load. The excess is the remaining
    work less the capacity of later stations, and must fall to 0 by the Lagrangian bound. A task
    that joins the load takes its `space.work` from the excess, and its `space.rank` from the rank.
    """
    excess = rank = -_later_capacity(instance, node, worker)
    # More than all stations can do, yet small enough to add and subtract without losing digits.
    too_much = instance.most_stations * instance.multipliers[instance.by_multiplier[0]] + 1
    for at in range(node.remaining):
        task = space.remaining[at]
        least = second = instance.work[task, 0]
        if instance.workers_differ:
            is_first = space.free_work_by[task, 0] == worker
            is_second = space.free_work_by[task, 1] == worker
            least = space.free_work[task, 1 if is_first else 0]
            second = space.free_work[task, 2 if is_first or is_second else 1]
        space.work[task] = least = min(least, too_much)
        regret = instance.regret_weight * min(second - least, 1.0)
        space.rank[task] = least + regret + instance.bonus[task]
        if instance.urgency_weight:
            stations_left = max(instance.positions.latest[task] - node.position, 1)
            space.rank[task] += instance.urgency_weight * least / stations_left
        excess += least
        rank += space.rank[task]
    slack, strains, positions = instance.cycle, instance.strains, instance.positions
    if instance.rules.bind_loads:
        space.barred[:], space.variant_slack[:] = 0, instance.cycle
    for depth in range(node.due):
        task = space.load[depth]
        if positions.may_skip and not positions.may_take[node.position, task]:
            return -1, excess, rank
        if instance.rules.bind_loads and not may_join(instance.rules, space, worker, task):
            return -1, excess, rank
        count_in(instance.rules, space, worker, task, 1)
        slack -= min(instance.times[worker, task], instance.cycle + 1)
        excess, rank = excess - space.work[task], rank - space.rank[task]
        strain, ticks = strains.row_of[worker, task], instance.times[worker, task]
        add_task(strains, space.sums, depth + 1, depth, strain, ticks)
    return slack, excess, rank


@inlined
def may_join(rules: SideRules, space: Workspace, worker: int, task: int) -> bool:
    """Whether a task is outside the load, has no rival in it, and fits it for every variant."""
    fits = space.barred[task] == 0
    for variant in range(len(space.variant_slack)):
        fits &= rules.limited_ticks[worker, task, variant] <= space.variant_slack[variant]
    return bool(fits)


@inlined
def count_in(rules: SideRules, space: Workspace, worker: int, task: int, count: int) -> None:
    """Note that a task has joined the load, or with a count of -1 that it has left."""
    if not (count and rules.bind_loads):
        return
    space.barred[task] += count
    for arc in range(rules.rivals.starts[task], rules.rivals.starts[task + 1]):
        space.barred[rules.rivals.tasks[arc]] += count
    for variant in range(len(space.variant_slack)):
        space.variant_slack[variant] -= count * rules.limited_ticks[worker, task, variant]


@inlined
def _later_capacity(instance: BeamInstance, node: Node, worker: int) -> float:
    """The most work that the stations after this one can do."""
    stations = node.later_stations
    if not instance.workers_differ:
        return float(stations)
    capacity = 0.0
    for other in instance.by_multiplier:
        if stations and other != worker and not has_bit(node.bits, len(instance.order) + other):
            capacity += instance.multipliers[other]
            stations -= 1
    return capacity


@inlined
def block_successors(successors: Adjacency, blockers: Ints, task: int) -> None:
    for arc in range(successors.starts[task], successors.starts[task + 1]):
        blockers[successors.tasks[arc]] += 1


@inlined
def release_successors(
    successors: Adjacency, blockers: Ints, available: Ints, count: int, task: int
) -> int:
    """Undo `block_successors`, append those that become available, and return the new count."""
    for arc in range(successors.starts[task], successors.starts[task + 1]):
        successor = successors.tasks[arc]
        blockers[successor] -= 1
        available[count] = successor  # is overwritten unless it counts, which saves a branch
        count += blockers[successor] == 0
    return count
