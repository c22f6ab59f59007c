"""Fix-and-optimise: a large neighbourhood search that needs no compiled kernel.

CP-SAT optimises a few workers' rows over some days, while the rest of the roster stays fixed. It
stands in for annealing and the Lagrangian while those are being compiled.

Source: Helber and Sahling (2010), "A fix-and-optimize approach for the multi-level capacitated lot
sizing problem".
"""

from dataclasses import replace

import numpy as np
from ortools.sat.python.cp_model import CpModel

from solver import cpsat
from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.rosters.exact import objective, proof
from solver.rosters.exact.model import RowModel
from solver.rosters.incumbent import Incumbent
from solver.rosters.problem import OFF

# A larger neighbourhood holds more gains, but takes much longer to build and to solve.
_FIRST_WORKERS, _DAYS_AROUND, _NEW_SHIFTS_PER_DAY = 4, 5, 4
_SECONDS_PER_NEIGHBOURHOOD = 0.15
_ODDS_OF_THE_FREE = 4  # they can fill a gap at once, and the others only make room
_STEPS_PER_SMALL_PRICE = 100  # to which prices are rounded


def fix_and_optimise(incumbent: Incumbent, budget: Budget) -> None:
    """Search until the budget ends, or the incumbent is good enough.

    More workers are freed at once after a neighbourhood that held no gain, and fewer after one that
    could not be solved in time.
    """
    if proof.is_within_reach(incumbent.task, 2):
        for found in proof.optimise_levels(incumbent.task, incumbent.shifts, 2, budget.part(0.5)):
            incumbent.offer(*found)
    random, size = np.random.default_rng(budget.seed % 2**64), _FIRST_WORKERS
    while not (budget.spent or incumbent.has_finished()):
        workers, day = _focus(incumbent, random)
        freed, days = (
            workers[:size].tolist(),
            slice(max(day - _DAYS_AROUND, 0), day + _DAYS_AROUND + 1),
        )
        choices = _neighbourhood(incumbent, freed, days, random)
        before = incumbent.levels
        if not _optimise(incumbent, freed, choices, budget):
            size = max(size - 1, 1)
        elif incumbent.levels == before:
            size = min(size + 1, len(workers))


def _focus(incumbent: Incumbent, random: np.random.Generator) -> tuple[Ints, int]:
    """The workers in the order in which to free them, and the day to work around.

    That is the day of a gap, or else of an unmet request, whose worker comes first. Those who are
    off that day are more likely to come early.
    """
    best, problem = incumbent.best, incumbent.task.problem
    open_days, unmet = best.cover.days[best.cover.open > 0], np.flatnonzero(best.unmet)
    order, day = random.random(len(problem.workers)), random.integers(problem.days)
    if len(open_days):
        day = random.choice(open_days)
    elif len(unmet):
        request = random.choice(unmet)
        order[problem.wishes.workers[request]], day = -1, problem.wishes.days[request]
    order *= np.where(incumbent.shifts[:, day] == OFF, 1, _ODDS_OF_THE_FREE)
    return np.argsort(order), int(day)


def _neighbourhood(
    incumbent: Incumbent, freed: list[int], days: slice, random: np.random.Generator
) -> Bools:
    """[worker, day, shift or day off]: the choices to consider.

    On those days, the freed workers may take a day off, each other's shifts, and the shifts that
    would cover most of the open demand.
    """
    task, problem, periods = incumbent.task, incumbent.task.problem, incumbent.task.problem.periods
    choices = task.choices_in(incumbent.shifts)
    running = np.concatenate([[0], ((incumbent.best.cover.open > 0) * periods.hours).cumsum()])
    planned = np.s_[problem.lead :, : len(problem.shifts)]
    gains = running[periods.stop[planned]] - running[periods.first[planned]]
    gains += 1e-3 * random.random(gains.shape)
    gains[~task.allowed[freed, :, :OFF].any(axis=0)] = -1
    offered = np.asarray(choices[freed].any(axis=0))
    np.put_along_axis(offered, np.argsort(-gains)[:, :_NEW_SHIFTS_PER_DAY], True, axis=1)
    offered[:, OFF] = True
    choices[freed, days] = offered[days]
    return choices


def _optimise(incumbent: Incumbent, freed: list[int], choices: Bools, budget: Budget) -> bool:
    """Offer the best roster among the choices, and say whether it was proven to be that."""
    model, task, shifts = CpModel(), replace(incumbent.task, only=choices), incumbent.shifts.copy()
    rows = [RowModel(model, task, worker) for worker in freed]
    for row in rows:
        row.hint(shifts[row.worker])
    scale = _STEPS_PER_SMALL_PRICE / task.small_price
    loss = objective.CoverModel(model, rows, shifts).loss(scale * incumbent.task.cover_weight)
    part = budget.at_most(_SECONDS_PER_NEIGHBOURHOOD)
    found = cpsat.minimise(model, loss + objective.price(rows, scale), part)
    if found:
        shifts[freed] = [row.shifts(found.value) for row in rows]
        incumbent.offer(shifts)
    return bool(found and found.proven)
