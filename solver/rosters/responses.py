"""The market's kernels: rows that answer prices, and prices that answer rows."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import Dice, below, helper, inlined, kernel
from solver.rosters.automaton import Measures
from solver.rosters.best_row import BARRED, REACHABLE, Automaton, Lattice, Workspace, best_row
from solver.rosters.problem import OFF
from solver.rosters.quotas import WEEKENDS
from solver.rosters.tallies import Tallies


class Needs(NamedTuple):
    """A layer is the demand for anyone, or that for one skill."""

    first: Ints  # [day, shift]
    stop: Ints
    serves: Bools  # [worker, layer]
    people: Floats  # [layer, period]
    highest: Floats  # that a price can be
    lowest: Floats


class Swarm(NamedTuple):
    """Each worker has several rows at once, and each row counts for an equal part of them."""

    prices: Floats  # [worker, day, shift]: the task's
    rows: Ints  # [worker, copy, day]
    agreeing: Ints  # [worker, day, shift]: how many of their rows have it
    present: Floats  # [layer, period], in rows
    totals: Floats  # [worker, quota], over all of their rows
    cover_prices: Floats  # [layer, period]
    quota_prices: Floats  # [worker, quota]; below zero for a total that is too low
    worth: Floats  # scratch: the prices of the periods before each one, added up
    asked: Floats  # scratch: by quota, its price at this moment
    cheapest: Ints  # scratch: [day, kind], the shift


class Mood(NamedTuple):
    copies: int
    stiffness: float  # how much a price rises for one person too few
    memory: float  # the share of that rise which stays
    quota_stiffness: float
    herding: float  # the reward for doing what a worker's other rows do
    noise: float
    fine: float  # for each shift's worth of time, or each weekend, beyond the limits
    leeway: int  # the corridor's half width, in shifts
    spare_weekends: int  # and in weekends


@kernel
def trade(
    swarm: Swarm,
    needs: Needs,
    limits: Tallies,
    rules: Automaton,
    measures: Measures,
    space: Workspace,
    dice: Dice,
    mood: Mood,
    turn: int,
    count: int,
) -> None:
    """Replace one row after another with its best answer. Prices move once everyone has."""
    workers = len(swarm.rows)
    for step in range(turn, turn + count):
        worker, copy = step % workers, step // workers % mood.copies
        row = swarm.rows[worker, copy]
        _reprice_quotas(swarm, limits, measures, mood, worker)
        _count(swarm, needs, limits, worker, row, -1)
        _add_up_prices(swarm, needs, worker, mood.stiffness, mood.copies)
        _price_choices(swarm, needs, limits, measures, space, dice, mood, worker)
        grid = _corridor(rules, measures, space, mood, worker, row)
        if best_row(rules, grid, space, worker) < REACHABLE:
            for day in range(len(row)):
                row[day] = swarm.cheapest[day, space.kinds[day]]
        _count(swarm, needs, limits, worker, row, 1)
        if worker == workers - 1:
            _reprice_cover(swarm, needs, mood)


@kernel
def cheapest_of_all(
    rules: Automaton, measures: Measures, space: Workspace, grid: Lattice, worker: int
) -> float:
    """The cost of the best row over a whole lattice, which starts from nothing worked."""
    space.drift[:] = 0
    _lay_out(rules, measures, space, grid, worker, measures.most[worker], 0, 0, REACHABLE)
    return best_row(rules, grid, space, worker)


@kernel
def count_copy(swarm: Swarm, needs: Needs, limits: Tallies, copy: int, count: int) -> None:
    for worker in range(len(swarm.rows)):
        _count(swarm, needs, limits, worker, swarm.rows[worker, copy], count)


@helper
def _count(swarm: Swarm, needs: Needs, limits: Tallies, worker: int, row: Ints, count: int) -> None:
    lead = len(limits.quota) - len(row)
    for day in range(len(row)):
        shift = row[day]
        swarm.agreeing[worker, day, shift] += count
        for layer in range(len(needs.people)):
            for period in range(needs.first[day, shift], needs.stop[day, shift]):
                swarm.present[layer, period] += count * needs.serves[worker, layer]
        for n in range(limits.quota.shape[2]):
            quota = limits.quota[lead + day, shift, n]
            if quota >= 0:
                swarm.totals[worker, quota] += count * limits.amount[lead + day, shift, n]


@helper
def _add_up_prices(swarm: Swarm, needs: Needs, worker: int, stiffness: float, copies: int) -> None:
    """What one more row is worth in each period."""
    part, total = 1 / copies, 0.0
    for period in range(needs.people.shape[1]):
        for layer in range(len(needs.people)):
            if needs.serves[worker, layer]:
                lacking = needs.people[layer, period] - (swarm.present[layer, period] + 0.5) * part
                price = swarm.cover_prices[layer, period] + stiffness * lacking
                total += min(max(price, needs.lowest[layer, period]), needs.highest[layer, period])
        swarm.worth[period + 1] = total


@helper
def _price_choices(
    swarm: Swarm,
    needs: Needs,
    limits: Tallies,
    measures: Measures,
    space: Workspace,
    dice: Dice,
    mood: Mood,
    worker: int,
) -> None:
    """Find each day's cheapest shift of each kind."""
    days, choices = swarm.prices.shape[1:]
    lead, herding = len(limits.quota) - days, mood.herding / mood.copies
    for day in range(days):
        space.costs[day] = BARRED
        for shift in range(OFF, choices - 1):
            cost = swarm.prices[worker, day, shift]
            if cost == np.inf:
                continue
            cost -= swarm.worth[needs.stop[day, shift]] - swarm.worth[needs.first[day, shift]]
            cost += mood.noise * below(dice, 1024) / 1024
            cost -= herding * swarm.agreeing[worker, day, shift]
            for n in range(limits.quota.shape[2]):
                quota = limits.quota[lead + day, shift, n]
                if quota < 0:
                    break
                cost += swarm.asked[quota] * limits.amount[lead + day, shift, n]
            kind = measures.kind_of[shift]
            if cost < space.costs[day, kind]:
                space.costs[day, kind], swarm.cheapest[day, kind] = cost, shift


@helper
def _corridor(
    rules: Automaton, measures: Measures, space: Workspace, mood: Mood, worker: int, row: Ints
) -> Lattice:
    """Lay the lattice around a row."""
    longest, weekend = rules.longest_step[worker], int(measures.weekends[worker] >= 0)
    half, spare = mood.leeway * longest, mood.spare_weekends * weekend
    width = 2 * spare + 1 + weekend
    time = weekends = 0
    for day in range(len(row)):
        works = row[day] != OFF
        step = rules.steps[worker, measures.kind_of[row[day]]] if works else 0
        is_first = rules.opens_weekend[day] or (rules.continues_weekend[day] and row[day - 1] == OFF)
        begun = weekend * (works and is_first)
        space.drift[day] = step * width + begun
        time, weekends = time + step, weekends + begun
    grid = Lattice((2 * half + 1 + longest) * width, width, weekend, half * width + spare)
    _lay_out(rules, measures, space, grid, worker, 2 * half, time - half, weekends - spare, mood.fine)
    return grid


@inlined
def _lay_out(
    rules: Automaton,
    measures: Measures,
    space: Workspace,
    grid: Lattice,
    worker: int,
    last_time: int,
    time: int,
    weekends: int,
    fine: float,
) -> None:
    """Set the edges and the endings. `time` and `weekends` are the totals of the first place."""
    longest = max(rules.longest_step[worker], 1)
    for place in range(grid.size):
        more_time, more_weekends = divmod(place, grid.width)
        is_inside = more_time <= last_time and more_weekends < grid.width - grid.weekend
        space.edges[place] = 0 if is_inside else BARRED
        total = time + more_time
        beyond = max(total - measures.most[worker], measures.least[worker] - total, 0)
        too_many = max(weekends + more_weekends - measures.weekends[worker], 0) * grid.weekend
        space.ending[place] = fine * ((beyond > 0) + beyond / longest + 2 * too_many)
    for place in range(grid.size, max(rules.runs[worker], rules.shortest_time_off[worker]) * grid.size):
        space.edges[place] = space.edges[place - grid.size]


@inlined
def _reprice_quotas(swarm: Swarm, limits: Tallies, measures: Measures, mood: Mood, worker: int) -> None:
    """Those that the lattice keeps need no price."""
    for quota in range(WEEKENDS + 1, swarm.totals.shape[1]):
        if quota != measures.timed[worker] or not measures.is_exact[worker]:
            total, price = swarm.totals[worker, quota] / mood.copies, swarm.quota_prices[worker, quota]
            too_many = price + mood.quota_stiffness * (total - limits.most[worker, quota])
            too_few = price + mood.quota_stiffness * (total - limits.least[worker, quota])
            swarm.asked[quota] = max(too_many, 0) + min(too_few, 0)
            swarm.quota_prices[worker, quota] += mood.memory * (swarm.asked[quota] - price)
        else:
            swarm.asked[quota] = 0


@inlined
def _reprice_cover(swarm: Swarm, needs: Needs, mood: Mood) -> None:
    for layer in range(len(needs.people)):
        for period in range(needs.people.shape[1]):
            lacking = needs.people[layer, period] - swarm.present[layer, period] / mood.copies
            price = swarm.cover_prices[layer, period]
            asked = max(price + mood.stiffness * lacking, needs.lowest[layer, period])
            asked = min(asked, needs.highest[layer, period])
            swarm.cover_prices[layer, period] += mood.memory * (asked - price)
