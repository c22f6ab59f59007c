"""The kernel of the beam search: give partial lines one more station, with each possible load.

Loads are enumerated depth first. A child is pruned by the Lagrangian and bin packing bounds, by the
maximal load rule and Jackson's dominance rule, by `max_ocra`, and by the cutoff on risk. Fixed
stations are skipped only for a load that needs the equipment of a later one.
"""

import numpy as np

from ergonomics import ocra
from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper, inlined, kernel
from solver.lines import risk
from solver.lines.beam_search.instance import BeamInstance
from solver.lines.beam_search.layer import (
    LOAD_LIMIT_REACHED,
    NEXT_CYCLE,
    WIDTH_EXCEEDED,
    Layer,
    Words,
    add,
    has_bit,
    has_room_for,
    set_bit,
)
from solver.lines.beam_search.node import (
    Node,
    Workspace,
    block_successors,
    count_in,
    list_tasks,
    may_join,
    rank_free_workers,
    release_successors,
    start_load,
)
from solver.lines.beam_search.positions import Positions
from solver.lines.exact.bound import TOLERANCE
from solver.lines.ocra_sums import add_task, index_of
from solver.lines.problem import UNABLE


@kernel
def expand(
    instance: BeamInstance,
    space: Workspace,
    station: int,
    bits: Words,
    costs: Floats,
    first: int,
    end: int,
    children: Layer,
) -> None:
    """Add the children of the previous layer's `bits` and `costs` to the next layer.

    One call takes the pairs of a row and a worker from `first` up to `end`, numbered row by row.
    That keeps it short even with hundreds of workers.
    """
    tasks, workers, positions = len(instance.order), len(instance.multipliers), instance.positions
    count = len(positions.may_staff)
    for row in range(first // workers, (end - 1) // workers + 1):
        free = int(np.int64(bits[row, -1])) if positions.may_skip else station
        for position in range(free, count if positions.may_skip else free + 1):
            if position > free and not positions.is_worth_using[free, position]:
                continue
            counts = list_tasks(instance, space, position, bits[row])
            later = min(instance.most_stations - station, count - position) - 1
            cost, tie = costs[row, 0], costs[row, 1]
            node = Node(station, row, bits[row], cost, tie, *counts, position, free, later)
            if position > free and _has_gone_too_far(instance, space, node):
                break
            if instance.workers_differ:
                rank_free_workers(instance, space, node)
            for worker in range(max(first - row * workers, 0), min(end - row * workers, workers)):
                if positions.may_staff[position, worker] and not has_bit(node.bits, tasks + worker):
                    _enumerate_loads(instance, space, node, worker, children)


@inlined
def _has_gone_too_far(instance: BeamInstance, space: Workspace, node: Node) -> bool:
    """Whether the skipped stations were needed, for a task's deadline or for all the work."""
    is_late = False
    for depth in range(node.due):
        is_late |= instance.positions.latest[space.load[depth]] < node.position
    return bool(is_late or space.remaining_sizes[0] > node.later_stations + 1 + TOLERANCE)


@helper
def _enumerate_loads(
    instance: BeamInstance, space: Workspace, node: Node, worker: int, children: Layer
) -> None:
    # With a constant, the compiler makes a copy of the loop that is free of the side rules.
    if instance.rules.bind_loads:
        _visit_loads(instance, space, node, worker, children, np.bool_(True))
    else:
        _visit_loads(instance, space, node, worker, children, np.bool_(False))


@inlined
def _visit_loads(
    instance: BeamInstance,
    space: Workspace,
    node: Node,
    worker: int,
    children: Layer,
    has_rules: np.bool_,
) -> None:
    """Visit each set of tasks that fits the station, up to the load limit.

    `space.load[:depth]` is the current load. It grows only by tasks from `position` on in
    `space.available`, so each set is visited once. It is maximal if none of those fits, and no
    task that was skipped does either. On return, `space.blockers` is as it was.
    """
    times, depth, loads_left = instance.times[worker], node.due, instance.load_limit
    slack, excess, rank = start_load(instance, space, node, worker)
    if slack < 0 or not _risk_with_load(instance, space.sums, node, depth)[0]:
        return
    position, available, shortest_skipped, is_new = 0, node.available, UNABLE, True
    rules, strains = instance.rules, instance.strains
    while True:
        while position < available and times[space.available[position]] > slack:
            position += 1
        is_maximal = position == available and shortest_skipped > slack
        if has_rules:
            position = _next_to_fit(instance, space, worker, position, available, slack)
            is_maximal = position == available and (
                shortest_skipped > slack
                or (
                    is_new
                    and _next_to_fit(instance, space, worker, 0, available, slack) == available
                )
            )
        is_child = is_new and depth > 0 and (instance.all_loads or is_maximal)
        # The first child that finds no room must still reach the layer, which records the fact.
        if (
            is_child
            and excess < TOLERANCE
            and (has_room_for(children, rank) or not children.status[WIDTH_EXCEEDED])
        ):
            _add_child(instance, space, node, worker, depth, available, slack, rank, children)
        if position < available and loads_left:
            task = space.load[depth] = space.available[position]
            position, is_new, loads_left = position + 1, False, loads_left - 1
            if instance.scores_ocra:
                strain = strains.row_of[worker, task]
                add_task(strains, space.sums, depth + 1, depth, strain, times[task])
                if not _risk_with_load(instance, space.sums, node, depth + 1)[0]:
                    continue
            space.position[depth], space.available_count[depth] = position, available
            space.shortest_skipped[depth] = shortest_skipped
            available = release_successors(
                instance.successors, space.blockers, space.available, available, task
            )
            slack, depth, is_new = slack - times[task], depth + 1, True
            count_in(rules, space, worker, task, int(has_rules))
            excess, rank = excess - space.work[task], rank - space.rank[task]
            continue
        children.status[LOAD_LIMIT_REACHED] |= position < available
        if depth == node.due:
            return
        depth, is_new = depth - 1, False
        task = space.load[depth]
        position, available = space.position[depth], space.available_count[depth]
        block_successors(instance.successors, space.blockers, task)
        slack += times[task]
        count_in(rules, space, worker, task, -int(has_rules))
        shortest_skipped = min(space.shortest_skipped[depth], times[task])
        excess, rank = excess + space.work[task], rank + space.rank[task]


@inlined
def _next_to_fit(
    instance: BeamInstance, space: Workspace, worker: int, at: int, available: int, slack: int
) -> int:
    """The first place from `at` on in the available tasks whose task can join the load."""
    while at < available:
        task = space.available[at]
        if instance.times[worker, task] <= slack and may_join(instance.rules, space, worker, task):
            break
        at += 1
    return at


@inlined
def _risk_with_load(
    instance: BeamInstance, sums: Floats, node: Node, depth: int
) -> tuple[bool, float, float]:
    """Whether the load keeps `max_ocra` and the cutoff, and the child's cost and tie-break.

    The index never falls as tasks are added. So if a load fails, so does any that contains it.
    """
    if not instance.scores_ocra:
        return True, 0.0, 0.0
    index = index_of(instance.strains, sums, depth, instance.cycle_seconds)
    objective = instance.objective
    cost = risk.combined(objective, node.cost, risk.station_cost(objective, index))
    tie = node.tie + index
    beats_cutoff = risk.costs_less(cost, tie, instance.cutoff_cost, instance.cutoff_tie)
    return beats_cutoff and index <= instance.max_ocra + ocra.TOLERANCE, cost, tie


@inlined
def _add_child(
    instance: BeamInstance,
    space: Workspace,
    node: Node,
    worker: int,
    depth: int,
    available: int,
    slack: int,
    rank: float,
    children: Layer,
) -> None:
    """Add the node with the current load, unless it is pruned. A complete line ranks -inf."""
    tasks, is_complete = len(instance.order), depth == node.remaining
    if tasks - node.remaining + depth > instance.most_done[node.station]:
        return
    positions, load = instance.positions, space.load[:depth]
    if not _rest_fits(instance.sizes, space.remaining_sizes, load, node.later_stations):
        return
    if positions.may_skip and not _belongs_there(positions, node, load):
        return
    if len(instance.dominated_by) and _is_dominated(
        instance.dominated_by, instance.times[0], load, space.available[:available], slack
    ):
        return
    _write_state(instance, space.bits, node, worker, load)
    for variant_slack in space.variant_slack:
        slack = min(slack, variant_slack)
    cycle_is_filled = tasks + len(instance.multipliers)  # the place of that bit
    if slack:
        children.status[NEXT_CYCLE] = max(children.status[NEXT_CYCLE], instance.cycle - slack)
    elif instance.must_fill_cycle:
        set_bit(space.bits, cycle_is_filled)
    if not (is_complete and instance.must_fill_cycle) or has_bit(space.bits, cycle_is_filled):
        _is_allowed, cost, tie = _risk_with_load(instance, space.sums, node, depth)
        rank += instance.cost_weight * cost + instance.index_weight * tie
        add(children, space.bits, -np.inf if is_complete else rank, cost, tie, node.row)


@inlined
def _write_state(instance: BeamInstance, bits: Words, node: Node, worker: int, load: Ints) -> None:
    for word in range(len(bits)):
        bits[word] = node.bits[word]
    for task in load:
        set_bit(bits, task)
    if instance.workers_differ:
        set_bit(bits, len(instance.order) + worker)
    if instance.positions.may_skip:
        bits[-1] = node.position + 1


@inlined
def _belongs_there(positions: Positions, node: Node, load: Ints) -> bool:
    """Not if the first free station could take the load, or it ends before a pinned worker."""
    if len(load) == node.remaining and node.position < positions.last_to_use:
        return False
    is_needed = node.position == node.first_free or positions.must_use[node.position]
    for task in load:
        is_needed |= not positions.may_take[node.first_free, task]
    return bool(is_needed)


@inlined
def _rest_fits(sizes: Floats, remaining_sizes: Floats, load: Ints, stations: int) -> bool:
    """The bin packing bound on the tasks after this load. The excess has covered plain time."""
    for function in range(1, len(remaining_sizes)):
        size = remaining_sizes[function]
        for task in load:
            size -= sizes[task, function]
        if size > stations + TOLERANCE:
            return False
    return True


@inlined
def _is_dominated(
    dominated_by: Bools, times: Ints, load: Ints, available: Ints, slack: int
) -> bool:
    """Whether an available task outside the load dominates one in it, and fits in its place."""
    for task in load:
        for other in available:
            if dominated_by[task, other] and times[other] - times[task] <= slack:
                is_in_load = False
                for member in load:
                    is_in_load |= member == other
                if not is_in_load:
                    return True
    return False
