"""The rotation as a CP-SAT model, with one function for each rule.

The exact method builds it for the whole horizon, and the published method for one day at a time.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver.arrays import Bools, Floats
from solver.budget import Budget
from solver.cpsat import Solution
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Objective, Problem

SCALE = 10**8  # CP-SAT counts JSI in whole numbers of this size

Cell = tuple[int, int, int]  # worker, day, interval


@dataclass
class Model:
    problem: Problem
    days: Sequence[int]
    cp: CpModel = field(default_factory=CpModel)
    works: dict[tuple[int, int], IntVar] = field(default_factory=dict)  # by worker and shift
    takes: dict[Cell, dict[tuple[int, int], IntVar]] = field(default_factory=dict)  # shift, post

    def on_posts(self, cell: Cell, posts: Bools) -> list[IntVar]:
        """The variables that put the cell's worker on any of the marked posts."""
        return [takes for (_, post), takes in self.takes.get(cell, {}).items() if posts[post]]

    def hint(self, plan: Rotation) -> None:
        self.cp.clear_hints()
        shifts = plan.worker_shifts
        for (worker, shift), works in self.works.items():
            self.cp.add_hint(works, bool(shifts[worker] == shift))
        for cell, options in self.takes.items():
            place = shifts[cell[0]], plan.posts[cell]
            for option, takes in options.items():
                self.cp.add_hint(takes, option == place)

    def write(self, solution: Solution, plan: Rotation) -> Rotation:
        """`plan` with this model's shifts and days replaced by the solution's."""
        shifts, posts = plan.worker_shifts, plan.posts.copy()
        for (worker, shift), works in self.works.items():
            if solution.value(works):
                shifts[worker] = shift
        for cell, options in self.takes.items():
            taken = (post for (_, post), takes in options.items() if solution.value(takes))
            posts[cell] = next(taken, OFF)
        return Rotation.on_shifts(self.problem, shifts, posts, plan.pinned)


def build(
    problem: Problem, days: Sequence[int], choices: Bools, pins: Rotation, budget: Budget
) -> Model | None:
    """The hard rules for some days, or None if the budget ran out while writing them down."""
    model = Model(problem, days)
    for worker in np.flatnonzero(problem.present[:, days].any(axis=1)).tolist():
        if budget.spent:
            return None
        one_shift_throughout(model, worker, choices)
        for day in (day for day in days if problem.present[worker, day]):
            one_allowed_post_at_a_time(model, worker, day, choices)
            no_long_stay(model, worker, day)
    keep_pins(model, pins)
    return model


def one_shift_throughout(model: Model, worker: int, choices: Bools) -> None:
    shifts = np.flatnonzero(choices[worker]).tolist()
    model.works.update({(worker, shift): model.cp.new_bool_var("") for shift in shifts})
    model.cp.add_exactly_one(model.works[worker, shift] for shift in shifts)


def one_allowed_post_at_a_time(model: Model, worker: int, day: int, choices: Bools) -> None:
    problem = model.problem
    for interval in range(problem.settings.intervals_per_shift):
        options = model.takes[worker, day, interval] = {}
        for shift in np.flatnonzero(choices[worker]).tolist():
            posts = np.flatnonzero(problem.allowed[worker] & (problem.need[day, shift] > 0))
            in_shift = {(shift, post): model.cp.new_bool_var("") for post in posts.tolist()}
            model.cp.add_at_most_one([*in_shift.values(), ~model.works[worker, shift]])
            options.update(in_shift)


def no_long_stay(model: Model, worker: int, day: int) -> None:
    longest, intervals = model.problem.longest_stay, model.problem.settings.intervals_per_shift
    for first, place in product(range(intervals - longest), model.takes[worker, day, 0]):
        window = range(first, first + longest + 1)
        model.cp.add_bool_or(~model.takes[worker, day, interval][place] for interval in window)


def keep_pins(model: Model, pins: Rotation) -> None:
    for cell, options in model.takes.items():
        if pins.pinned[cell]:
            for place, takes in options.items():
                model.cp.add(takes == int(place == (pins.shifts[cell[:2]], pins.posts[cell])))


def uncovered_places(model: Model, *, none_open: bool = False) -> LinearExprT:
    """Put no more people on a post than it needs, and count the places left open.

    Where a full cover is known to exist, `none_open` says so, which CP-SAT propagates better.
    """
    people: dict[tuple[int, ...], list[IntVar]] = defaultdict(list)
    for (_, day, interval), options in model.takes.items():
        for (shift, post), takes in options.items():
            people[day, shift, post, interval].append(takes)
    for place, there in people.items():
        need = int(model.problem.need[place[:3]])
        model.cp.add_linear_constraint(LinearExpr.sum(there), need if none_open else 0, need)
    needed = int(model.problem.need[model.days].sum()) * model.problem.settings.intervals_per_shift
    return needed - LinearExpr.sum([takes for there in people.values() for takes in there])


def repeats(model: Model) -> LinearExpr:
    repeated = []
    for (worker, day, interval), lifting in product(model.takes, model.problem.lifts.T):
        before = model.on_posts((worker, day, interval - 1), lifting)
        if before:
            repeat = model.cp.new_bool_var("")
            now = model.on_posts((worker, day, interval), lifting)
            model.cp.add(LinearExpr.sum(before + now) <= 1 + repeat)
            repeated.append(repeat)
    return LinearExpr.sum(repeated)


def weekly_jsi(model: Model, carried: Floats) -> list[LinearExprT]:
    """Each worker's scaled JSI in each week, on top of what they have `carried` into it."""
    problem = model.problem
    terms: dict[tuple[int, int], tuple[list[IntVar], list[int]]] = defaultdict(lambda: ([], []))
    for (worker, day, _), options in model.takes.items():
        gains = SCALE * problem.load_ratio[worker] * problem.interval_share[worker, day]
        variables, weights = terms[worker, day // 7]
        variables += options.values()
        weights += (round(gains[post]) for _, post in options)
    return [
        round(SCALE * carried[key]) + LinearExpr.weighted_sum(*terms[key])
        for key in product(range(len(carried)), sorted({day // 7 for day in model.days}))
    ]


def excess_jsi(model: Model, indices: list[LinearExprT]) -> LinearExpr:
    # The slack keeps rounding from pushing a JSI that is exactly at the limit over it.
    limit = round(SCALE * model.problem.settings.jsi_limit) + 7 * model.problem.shape[2]
    return LinearExpr.sum([_at_least(model, [index - limit]) for index in indices])


def cost(model: Model, indices: list[LinearExprT]) -> LinearExprT:
    """The objective's measure plus weighted repeats."""
    settings = model.problem.settings
    weighted = round(SCALE * settings.repeat_weight) * repeats(model)
    if settings.objective is Objective.MAX:
        return _at_least(model, indices) + weighted
    if settings.objective is Objective.SUM:
        return LinearExpr.sum(indices) + weighted
    return excess_jsi(model, indices) + weighted


def changed_cells(model: Model, reference: Rotation) -> LinearExprT:
    kept: list[LinearExprT] = []
    for cell, options in model.takes.items():
        shift, post = int(reference.shifts[cell[:2]]), int(reference.posts[cell])
        if post != OFF:
            kept.append(options.get((shift, post), 0))
        else:
            on_a_post = [takes for place, takes in options.items() if place[0] == shift]
            kept.append(model.works.get((cell[0], shift), 0) - LinearExpr.sum(on_a_post))
    return len(kept) - LinearExpr.sum(kept)


def _at_least(model: Model, values: list[LinearExprT]) -> IntVar:
    """A variable that is at least 0 and at least each of the scaled JSI values."""
    most = model.cp.new_int_var(0, int(SCALE * (model.problem.load_ratio.max() + 1)), "")
    for value in values:
        model.cp.add(most >= value)
    return most
