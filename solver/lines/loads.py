"""Give partial lines one more station, with each load of tasks that it could take."""

import numpy as np

from ergonomics.ocra import TOLERANCE
from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined, kernel
from solver.lines import risk
from solver.lines.bound import SLACK
from solver.lines.course import Course
from solver.lines.layer import (
    CROWDED_OUT,
    CUT_SHORT,
    RUNNER_UP,
    Layer,
    Words,
    add,
    costs_less,
    has_bit,
    has_room_for,
    set_bit,
)
from solver.lines.opening import (
    Bench,
    Opening,
    choose_workers,
    hold_followers,
    release_followers,
    start_load,
    survey,
)
from solver.lines.problem import UNABLE
from solver.lines.strain import add_task, index_of


@kernel
def extend(
    course: Course, bench: Bench, station: int, bits: Words, costs: Floats, rows: Ints, into: Layer
) -> None:
    """Add to `into` what becomes of some `rows` of the layer before."""
    tasks = len(course.order)
    for parent in rows:
        undone, due, ready = survey(course, bench, station, bits[parent])
        opening = Opening(
            station, parent, bits[parent], costs[parent, 0], costs[parent, 1], undone, due, ready
        )
        choose_workers(course, bench, opening)
        for worker in range(len(course.worth)):
            if course.may_staff[station, worker] and not has_bit(opening.bits, tasks + worker):
                _try_loads(course, bench, opening, worker, into)


@helper
def _try_loads(course: Course, bench: Bench, opening: Opening, worker: int, into: Layer) -> None:
    """Walk through the sets of ready tasks that fit, meeting each set once."""
    times, depth, tries = course.times[worker], opening.due, course.tries
    room, excess, rank = start_load(course, bench, opening, worker)
    if room < 0 or not _bearable(course, bench, opening, depth):
        return
    place, ready, passed, is_new = 0, opening.ready, UNABLE, True
    while True:
        while place < ready and times[bench.ready[place]] > room:
            place += 1
        counts = is_new and depth and (course.every_load or (place == ready and passed > room))
        if counts and excess < SLACK and (has_room_for(into, rank) or not into.tally[CROWDED_OUT]):
            _keep(course, bench, opening, worker, depth, ready, room, rank, into)
        if place < ready and tries:
            task = bench.load[depth] = bench.ready[place]
            place, is_new, tries = place + 1, False, tries - 1
            if course.scored:
                add_task(course.strains, bench.sums, depth + 1, depth, task, times[task])
                if not _bearable(course, bench, opening, depth + 1):
                    continue
            bench.place[depth], bench.ready_count[depth] = place, ready
            bench.shortest_passed[depth] = passed
            ready = release_followers(course, bench, task, ready)
            room, depth, is_new = room - times[task], depth + 1, True
            excess, rank = excess - bench.effort[task], rank - bench.value[task]
            continue
        into.tally[CUT_SHORT] |= place < ready
        if depth == opening.due:
            return
        depth, is_new = depth - 1, False
        task, place, ready = bench.load[depth], bench.place[depth], bench.ready_count[depth]
        hold_followers(course, bench, task)
        room, passed = room + times[task], min(bench.shortest_passed[depth], times[task])
        excess, rank = excess + bench.effort[task], rank + bench.value[task]


@inlined
def _risk(course: Course, bench: Bench, opening: Opening, depth: int) -> tuple[float, float, float]:
    """The load's index, and the cost and tie-break of the partial line with it."""
    if not course.scored:
        return 0.0, 0.0, 0.0
    index = index_of(course.strains, bench.sums, depth, course.cycle_seconds)
    cost = risk.combined(course.objective, opening.cost, risk.station_cost(course.objective, index))
    return index, cost, opening.tie + index


@inlined
def _bearable(course: Course, bench: Bench, opening: Opening, depth: int) -> bool:
    """If a load is not, then neither is any that holds it."""
    index, cost, tie = _risk(course, bench, opening, depth)
    beats = costs_less(cost, tie, course.cost_to_beat, course.tie_to_beat)
    return beats and index <= course.limit + TOLERANCE


@inlined
def _keep(
    course: Course,
    bench: Bench,
    opening: Opening,
    worker: int,
    depth: int,
    ready: int,
    room: int,
    rank: float,
    into: Layer,
) -> None:
    tasks, is_last = len(course.order), depth == opening.undone
    if tasks - opening.undone + depth > course.most_done[opening.station]:
        return
    if not _rest_fits(course, bench, opening, depth):
        return
    if not (course.every_load or course.workers_differ) and _outdone(
        course, bench, depth, ready, room
    ):
        return
    for word in range(len(bench.bits)):
        bench.bits[word] = opening.bits[word]
    for task in bench.load[:depth]:
        set_bit(bench.bits, task)
    if course.workers_differ:
        set_bit(bench.bits, tasks + worker)
    filled = tasks + len(course.worth)
    if room:
        into.tally[RUNNER_UP] = max(into.tally[RUNNER_UP], course.cycle - room)
    elif course.must_fill:
        set_bit(bench.bits, filled)
    if not (is_last and course.must_fill) or has_bit(bench.bits, filled):
        _index, cost, tie = _risk(course, bench, opening, depth)
        rank += course.low_cost * cost + course.low_indices * tie
        add(into, bench.bits, -np.inf if is_last else rank, cost, tie, opening.parent)


@inlined
def _rest_fits(course: Course, bench: Bench, opening: Opening, depth: int) -> bool:
    stations = course.most - opening.station - 1
    for measure in range(1, len(bench.sizes_left)):
        left = bench.sizes_left[measure]
        for task in bench.load[:depth]:
            left -= course.sizes[task, measure]
        if left > stations + SLACK:
            return False
    return True


@inlined
def _outdone(course: Course, bench: Bench, depth: int, ready: int, room: int) -> bool:
    """Whether a ready task could take the place of one in the load, and be at least as good."""
    times = course.times[0]
    for task in bench.load[:depth]:
        for other in bench.ready[:ready]:
            if course.replaces[task, other] and times[other] - times[task] <= room:
                is_in_load = False
                for member in bench.load[:depth]:
                    is_in_load |= member == other
                if not is_in_load:
                    return True
    return False
