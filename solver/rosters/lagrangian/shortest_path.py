"""One worker's cheapest row, as a resource-constrained shortest path. Compiled.

Dynamic programming over the days, with s a state of the automaton and r a place of the grid:

    value[day + 1, s, r] = cost[day, s] + min over s' before s of value[day, s', r - use(day, s)]

The path keeps the rules on runs, on rests between shifts, and on its two resources. It knows
no other rule, so the caller checks the row. A kind's values lie side by side, by run and then by
place, so each step is a few operations on whole vectors. Days off of class c count as kind OFF - c.

Source: Irnich and Desaulniers (2005), "Shortest path problems with resource constraints"; for
rosters, Burke and Curtois (2014), "New approaches to nurse rostering benchmark instances".
"""

import numpy as np

from solver.compiled import helper, inlined, kernel, reassociated
from solver.rosters.lagrangian.automaton import Automaton
from solver.rosters.lagrangian.workspace import BARRED, REACHABLE, Grid, Values, Workspace
from solver.rosters.problem import OFF


@kernel
def cheapest_row(automaton: Automaton, grid: Grid, space: Workspace, worker: int) -> float:
    """Write the cheapest row into `space.kinds`, and return its cost.

    The cost is at least `REACHABLE` if there is no row.
    """
    # The path starts fully rested, or in the history's last run, which is filed under kind 0.
    runs, run = automaton.runs[worker], automaton.run_so_far[worker]
    rested = automaton.steps.shape[1] * runs + automaton.off_runs[worker] - 1
    _bar(space.values, 0, _day_size(automaton, grid, worker))
    space.values[(run - 1 if run else rested) * grid.size + grid.origin] = 0
    space.live[0] = 1
    for day in range(len(space.kinds)):
        for off_class in range(automaton.days_off.shape[1]):
            _extend_by_day_off(automaton, grid, space, worker, day, off_class)
        _extend_by_shifts(automaton, grid, space, worker, day)
    cost, kind, run, place = _best_end(automaton, grid, space, worker)
    if cost < REACHABLE:
        _trace_back(automaton, grid, space, worker, kind, run, place)
    return cost


@reassociated
def _bar(target: Values, start: int, count: int) -> None:
    for at in range(count):
        target[np.uint64(start + at)] = BARRED


@reassociated
def _take_minimum(target: Values, start: int, source: Values, first: int, count: int) -> None:
    """Unsigned indices spare the test for negative ones, which would prevent vector code."""
    for at in range(count):
        own, other = target[np.uint64(start + at)], source[np.uint64(first + at)]
        target[np.uint64(start + at)] = own if own < other else other


@reassociated
def _add_cost(
    values: Values, start: int, entry: Values, first: int, count: int, margins: Values, cost: float
) -> None:
    for at in range(count):
        values[np.uint64(start + at)] = entry[np.uint64(first + at)] + margins[at] + cost


@inlined
def _day_size(automaton: Automaton, grid: Grid, worker: int) -> int:
    """How many values a day has. Day 0 of the values is the one before the period."""
    _workers, classes, kinds = automaton.days_off.shape
    return int((kinds * automaton.runs[worker] + classes * automaton.off_runs[worker]) * grid.size)


@inlined
def _offset(automaton: Automaton, grid: Grid, worker: int, day: int, kind: int) -> int:
    """Where the values of a kind, or of the days off, begin."""
    states = (automaton.steps.shape[1] if kind <= OFF else kind) * automaton.runs[worker]
    states += max(OFF - kind, 0) * automaton.off_runs[worker]
    return int(day * _day_size(automaton, grid, worker) + states * grid.size)


@helper
def _extend_by_shifts(
    automaton: Automaton, grid: Grid, space: Workspace, worker: int, day: int
) -> None:
    """Fill in the next day's states of work.

    `entry` holds the predecessors of each run, after one grid of barred padding for the shift.
    """
    values, entry, size = space.values, space.entry, grid.size
    kinds, length = automaton.steps.shape[1], automaton.runs[worker] * size
    day_size = _day_size(automaton, grid, worker)
    today, tomorrow = day * day_size, (day + 1) * day_size
    _bar(entry, 0, length + 2 * size)
    gathered = live = 0  # `gathered` has a bit for each kind that `entry` takes the minimum over
    for kind in range(kinds):
        cost = space.costs[day, automaton.stands_for[kind]]
        if cost >= REACHABLE:
            continue
        if not (live and automaton.begins_alike[worker]):
            _begin_runs(automaton, grid, space, worker, day, kind)
        wanted = automaton.before[worker, kind] & space.live[day] if day else 1
        if gathered & ~wanted:  # the order of the kinds makes this rare
            _bar(entry, 2 * size, length - size)
            gathered = 0
        for earlier in range(kinds if wanted != gathered else 0):
            if (wanted & ~gathered) >> earlier & 1:
                start = today + earlier * length
                _take_minimum(entry, 2 * size, values, start, length - size)
                if automaton.is_endless[worker]:
                    _take_minimum(entry, length, values, start + length - size, size)
        gathered, live = wanted, live | 1 << kind
        first = size - _advance(automaton, grid, space.drift[day], worker, day, kind)
        _add_cost(values, tomorrow + kind * length, entry, first, length, space.margins, cost)
    space.live[day + 1] = live


@inlined
def _begin_runs(
    automaton: Automaton, grid: Grid, space: Workspace, worker: int, day: int, kind: int
) -> None:
    """Enter a run's first day, after enough days off. On a Sunday, that uses up a weekend."""
    size, sunday = grid.size, grid.weekend * automaton.continues_weekend[day]
    _bar(space.entry, size, size)
    for off_class in range(automaton.days_off.shape[1]):
        start = _offset(automaton, grid, worker, day, OFF - off_class)
        for run in range(
            automaton.days_off[worker, off_class, kind] - 1, automaton.off_runs[worker]
        ):
            _take_minimum(
                space.entry, size + sunday, space.values, start + run * size, size - sunday
            )


@helper
def _extend_by_day_off(
    automaton: Automaton, grid: Grid, space: Workspace, worker: int, day: int, off_class: int
) -> None:
    """Fill in the next day's states of rest of one class. The history's run may be of any."""
    values, entry, size, runs = space.values, space.entry, grid.size, automaton.runs[worker]
    kinds, length = automaton.steps.shape[1], automaton.off_runs[worker] * size
    shortest, excused = automaton.shortest_run[worker] - 1, _excused_run(automaton, worker, day)
    day_size = _day_size(automaton, grid, worker)
    _bar(entry, 0, max(length, runs * size) + 2 * size)
    # The first day off follows a run of any kind that is long enough to end.
    skipped = min(shortest, excused) * size
    for kind in range(kinds):
        if space.live[day] >> kind & 1 and (day == 0 or automaton.class_of[kind] == off_class):
            start = day * day_size + kind * runs * size
            _take_minimum(entry, size + skipped, values, start + skipped, runs * size - skipped)
    for run in range(1, runs):
        if run >= shortest or run == excused:
            _take_minimum(entry, size, entry, (run + 1) * size, size)
    _bar(entry, 2 * size, (runs - 1) * size)
    # Each later one follows the one before, and the last also follows itself.
    start = _offset(automaton, grid, worker, day, OFF - off_class)
    _take_minimum(entry, 2 * size, values, start, length - size)
    _take_minimum(entry, length, values, start + length - size, size)
    first, cost = size + space.drift[day], space.costs[day, OFF]
    _add_cost(values, start + day_size, entry, first, length, space.margins, cost)


@inlined
def _excused_run(automaton: Automaton, worker: int, day: int) -> int:
    """The state of the run that the period opens with, if that run may end however short it is."""
    run = automaton.run_so_far[worker] + day - 1
    return int(run if automaton.is_excused[worker] and run >= 0 else automaton.runs[worker])


@inlined
def _advance(automaton: Automaton, grid: Grid, drift: int, worker: int, day: int, kind: int) -> int:
    """By how many places a shift moves a path, against the grid's drift."""
    step = automaton.steps[worker, kind] * grid.width + grid.weekend * automaton.opens_weekend[day]
    return int(step - drift)


@helper
def _best_end(
    automaton: Automaton, grid: Grid, space: Workspace, worker: int
) -> tuple[float, int, int, int]:
    """The cost, kind, run and place of the cheapest state on the last day."""
    days, best, end = len(space.kinds), np.inf, (0, 0, 0)
    for kind in range(-automaton.days_off.shape[1], automaton.steps.shape[1]):
        runs = automaton.off_runs[worker] if kind <= OFF else automaton.runs[worker]
        start = _offset(automaton, grid, worker, days, kind)
        for run in range(runs if kind <= OFF or space.live[days] >> kind & 1 else 0):
            for place in range(grid.size):
                value = space.values[start + run * grid.size + place] + space.ending[place]
                if value < best:
                    best, end = value, (kind, run, place)
    return best, end[0], end[1], end[2]


@helper
def _trace_back(
    automaton: Automaton, grid: Grid, space: Workspace, worker: int, kind: int, run: int, place: int
) -> None:
    """Walk back from the end, each day to the cheapest state that leads to the present one."""
    for day in range(len(space.kinds) - 1, 0, -1):
        space.kinds[day], drift = automaton.stands_for[max(kind, OFF)], space.drift[day]
        step = -drift if kind <= OFF else _advance(automaton, grid, drift, worker, day, kind)
        best, choice, excused = np.inf, (kind, run, place), _excused_run(automaton, worker, day)
        for earlier in range(-automaton.days_off.shape[1], automaton.steps.shape[1]):
            begins_on_sunday = earlier <= OFF < kind and automaton.continues_weekend[day]
            at = place - step - grid.weekend * begins_on_sunday
            low, high = _runs_before(automaton, worker, earlier, kind, run)
            cost = space.costs[day - 1, automaton.stands_for[max(earlier, OFF)]]
            is_possible = at >= 0 and cost < REACHABLE
            start = _offset(automaton, grid, worker, day, earlier) + at
            for length in range(low, high if is_possible else low):
                is_short = kind <= OFF < earlier and length + 1 < automaton.shortest_run[worker]
                value = space.values[start + length * grid.size]
                if value < best and (length == excused or not is_short):
                    best, choice = value, (earlier, length, at)
        kind, run, place = choice
    space.kinds[0] = automaton.stands_for[max(kind, OFF)]


@inlined
def _runs_before(
    automaton: Automaton, worker: int, earlier: int, kind: int, run: int
) -> tuple[int, int]:
    """The range of the earlier kind's runs from which a state can be reached."""
    runs, rested = automaton.runs[worker], automaton.off_runs[worker] - 1
    if earlier <= OFF and kind <= OFF:
        return max(run - 1, 0), (run + (run == rested)) * (earlier == kind)
    if earlier <= OFF:
        return automaton.days_off[worker, OFF - earlier, kind] - 1, (rested + 1) * (run == 0)
    if kind <= OFF:
        return 0, runs * (run == 0 and automaton.class_of[earlier] == OFF - kind)
    stays = run == runs - 1 and automaton.is_endless[worker]
    return max(run - 1, 0), (run + stays) * (automaton.before[worker, kind] >> earlier & 1)
