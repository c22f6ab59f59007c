"""The augmented Lagrangian's iteration: replace one row, and update the multipliers. Compiled.

A sweep replaces one copy of every worker's row. `augmented` has the formulation.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import RandomState, helper, inlined, kernel, random_below
from solver.rosters.formulation.compiled_rules import contract_price, row_breach
from solver.rosters.formulation.quota_table import QuotaTable
from solver.rosters.formulation.quotas import HOURS
from solver.rosters.formulation.sequences import SequenceRules
from solver.rosters.lagrangian.automaton import Automaton, Resources
from solver.rosters.lagrangian.resource_grid import corridor, lay_out
from solver.rosters.lagrangian.shortest_path import cheapest_row
from solver.rosters.lagrangian.workspace import BARRED, REACHABLE, Values, Workspace

TRIAL = -1  # the spare copy, in which a new row is checked


class CoverConstraints(NamedTuple):
    """The relaxed constraints. Layer 0 is the demand for anyone, and the rest are skills."""

    first: Ints  # [day with the lead, shift]: the periods that it covers
    stop: Ints
    serves: Bools  # [worker, layer]
    people: Floats  # [layer, period], as are the next two
    highest: Floats  # that a multiplier can be: the price of one person too few
    lowest: Floats  # minus the price of one too many


class Iterate(NamedTuple):
    """Between steps, `votes` and `present` count every copy of every row but the trial."""

    prices: Floats  # [worker, day, shift]: the task's, but infinite where a choice is fixed out
    rows: Ints  # [copy, worker, day with the lead]
    votes: Ints  # [worker, day, shift]: how many of the worker's copies make that choice
    present: Floats  # [layer, period], in copies
    cover_multipliers: Floats  # [layer, period]
    quota_multipliers: Floats  # [worker, quota]; below zero for a total that is too low
    worth: Floats  # scratch: by period, what one more copy is worth in all periods before it
    totals: Floats  # scratch: one row's, by quota
    cheapest: Ints  # scratch: [day, kind], the cheapest shift of that kind


class Parameters(NamedTuple):
    copies: int
    rho: float  # the weight of the quadratic term: the rise in a price for one person too few
    dual_step: float  # the share of that rise which a multiplier keeps after a sweep
    quota_step: float  # the rise in a quota's multiplier for a row with one shift too many
    consensus: float  # the reward for each of a worker's other copies that makes the same choice
    noise: float  # the most that is added at random to a choice's cost, to break ties
    breach_weight: float
    spare_shifts: int  # the corridor: by how much a new row's running totals may differ
    spare_weekends: int


@kernel
def replace_rows(
    iterate: Iterate,
    cover: CoverConstraints,
    rules: SequenceRules,
    limits: QuotaTable,
    automaton: Automaton,
    resources: Resources,
    space: Workspace,
    rng: RandomState,
    parameters: Parameters,
    first_step: int,
    count: int,
) -> None:
    """Take `count` steps, each of which offers one copy of one worker their cheapest row.

    The new row is taken if it is no dearer under every rule, so a legal row stays legal.
    """
    workers, days = iterate.prices.shape[:2]
    lead, weight = rules.lead, parameters.breach_weight
    for step in range(first_step, first_step + count):
        worker, copy = step % workers, step // workers % parameters.copies
        row, trial = iterate.rows[copy, worker], iterate.rows[TRIAL, worker]
        _count_row(iterate, cover, worker, row, -1)
        _add_up_worth(iterate, cover, parameters, worker)
        _cost_choices(
            iterate, cover, limits, resources.kind_of, space.costs, rng, parameters, worker
        )
        spare = parameters.spare_shifts, parameters.spare_weekends
        grid, time, weekends = corridor(automaton, resources, space, worker, row[lead:], *spare)
        lay_out(automaton, resources, space, grid, worker, time, weekends, weight)
        if cheapest_row(automaton, grid, space, worker) < REACHABLE:
            for day in range(days):
                trial[lead + day] = iterate.cheapest[day, space.kinds[day]]
            before = after = 0.0
            for each in (copy, TRIAL):  # the trial comes last, so its totals are left behind
                breach = row_breach(rules, limits, iterate.rows[each], worker, iterate.totals)[0]
                cost = _row_cost(iterate, cover, parameters, worker, each)
                cost += contract_price(limits, worker, iterate.totals[HOURS])
                before, after = after, cost + 4 * weight * breach
            _update_quota_multipliers(iterate, limits, resources.is_priced, parameters, worker)
            for day in range(len(row) if after <= before + parameters.noise else 0):
                row[day] = trial[day]
        _count_row(iterate, cover, worker, row, 1)
        if worker == workers - 1:
            _update_cover_multipliers(iterate, cover, parameters)


@helper
def _count_row(
    iterate: Iterate, cover: CoverConstraints, worker: int, row: Ints, count: int
) -> None:
    """Add a row to the votes and the cover, or with a count of -1 take it out."""
    lead = len(row) - iterate.prices.shape[1]
    for day in range(lead, len(row)):
        iterate.votes[worker, day - lead, row[day]] += count
        for layer in range(len(cover.people)):
            for period in range(cover.first[day, row[day]], cover.stop[day, row[day]]):
                iterate.present[layer, period] += count * cover.serves[worker, layer]


@helper
def _add_up_worth(
    iterate: Iterate, cover: CoverConstraints, parameters: Parameters, worker: int
) -> None:
    """Fill in `worth`. The half copy makes it the quadratic term's change, and not its slope."""
    part, total = 1 / parameters.copies, 0.0
    for period in range(cover.people.shape[1]):
        for layer in range(len(cover.people)):
            if cover.serves[worker, layer]:
                at = layer, period
                lacking = cover.people[at] - (iterate.present[at] + 0.5) * part
                price = iterate.cover_multipliers[at] + parameters.rho * lacking
                total += min(max(price, cover.lowest[at]), cover.highest[at])
        iterate.worth[period + 1] = total


@inlined
def _reduced_cost(
    iterate: Iterate, cover: CoverConstraints, consensus: float, worker: int, day: int, shift: int
) -> float:
    """A choice's price, less the reward for consensus and the worth of what it covers."""
    at = len(cover.first) - iterate.prices.shape[1] + day
    cost = iterate.prices[worker, day, shift] - consensus * iterate.votes[worker, day, shift]
    return float(
        cost - iterate.worth[cover.stop[at, shift]] + iterate.worth[cover.first[at, shift]]
    )


@helper
def _cost_choices(
    iterate: Iterate,
    cover: CoverConstraints,
    limits: QuotaTable,
    kind_of: Ints,
    costs: Values,
    rng: RandomState,
    parameters: Parameters,
    worker: int,
) -> None:
    """Fill in `costs` and `cheapest` with each day's cheapest shift of each kind."""
    days, choices = iterate.prices.shape[1:]
    lead = len(cover.first) - days
    for day in range(days):
        for kind in range(costs.shape[1]):
            costs[day, kind] = BARRED
        for shift in range(-1, choices - 1):
            if iterate.prices[worker, day, shift] == np.inf:
                continue
            cost = _reduced_cost(iterate, cover, parameters.consensus, worker, day, shift)
            cost += parameters.noise * random_below(rng, 1024) / 1024
            for entry in range(limits.quota.shape[3]):
                at = 0, lead + day, shift, entry  # list 0 has the entries of every quota
                if limits.quota[at] < 0:
                    break
                cost += iterate.quota_multipliers[worker, limits.quota[at]] * limits.amount[at]
            kind = kind_of[shift]
            if cost < costs[day, kind]:
                costs[day, kind], iterate.cheapest[day, kind] = cost, shift


@helper
def _row_cost(
    iterate: Iterate, cover: CoverConstraints, parameters: Parameters, worker: int, copy: int
) -> float:
    """The sum of a row's reduced costs, without noise or the quotas' multipliers."""
    days, cost = iterate.prices.shape[1], 0.0
    for day in range(days):
        shift = iterate.rows[copy, worker, len(cover.first) - days + day]
        cost += _reduced_cost(iterate, cover, parameters.consensus, worker, day, shift)
    return cost


@inlined
def _update_quota_multipliers(
    iterate: Iterate, limits: QuotaTable, is_priced: Bools, parameters: Parameters, worker: int
) -> None:
    """A subgradient step on the worker's quotas, by the totals of the trial row."""
    for quota in range(len(iterate.totals)):
        if is_priced[worker, quota]:
            total, price = iterate.totals[quota], iterate.quota_multipliers[worker, quota]
            too_many = price + parameters.quota_step * (total - limits.most[worker, quota])
            too_few = price + parameters.quota_step * (total - limits.least[worker, quota])
            iterate.quota_multipliers[worker, quota] = max(too_many, 0) + min(too_few, 0)


@inlined
def _update_cover_multipliers(
    iterate: Iterate, cover: CoverConstraints, parameters: Parameters
) -> None:
    """Move each multiplier part of the way to the price that the rows now see."""
    for layer in range(len(cover.people)):
        for period in range(cover.people.shape[1]):
            at = layer, period
            lacking = cover.people[at] - iterate.present[at] / parameters.copies
            price = iterate.cover_multipliers[at]
            seen = min(max(price + parameters.rho * lacking, cover.lowest[at]), cover.highest[at])
            iterate.cover_multipliers[at] += parameters.dual_step * (seen - price)
