"""The rotation as a CP-SAT model, with one function for each rule.

A Boolean says whether a worker works a shift, and another whether they take a post on it in one
interval. The exact method builds it for the whole period, and the published method for one day.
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
from solver.rotation.problem import OFF, Problem
from solver.rotation.terms import Objective

SCALE = 10**8  # CP-SAT needs whole numbers, so JSI is multiplied by this

Cell = tuple[int, int, int]  # worker, day, interval


@dataclass
class Model:
    """`works` is by worker and shift. `takes` is by cell, and then by shift and post."""

    problem: Problem
    days: Sequence[int]
    cp: CpModel = field(default_factory=CpModel)
    works: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    takes: dict[Cell, dict[tuple[int, int], IntVar]] = field(default_factory=dict)

    def on_posts(self, cell: Cell, posts: Bools) -> list[IntVar]:
        """The variables that put the cell's worker on any of the marked posts."""
        return [takes for (_, post), takes in self.takes.get(cell, {}).items() if posts[post]]

    def hint(self, plan: Rotation) -> None:
        """Have CP-SAT start from this plan."""
        self.cp.clear_hints()
        shifts = plan.worker_shifts
        for (worker, shift), works in self.works.items():
            self.cp.add_hint(works, bool(shifts[worker] == shift))
        for cell, options in self.takes.items():
            place = shifts[cell[0]], plan.posts[cell]
            for option, takes in options.items():
                self.cp.add_hint(takes, option == place)

    def plan_from(self, solution: Solution, plan: Rotation) -> Rotation:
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
    """The hard rules for some days, or None if the budget ran out, or the past breaks them."""
    model = Model(problem, days)
    for worker in np.flatnonzero(problem.present[:, days].any(axis=1)).tolist():
        if budget.spent:
            return None
        if problem.rostered is None:
            one_shift_throughout(model, worker, choices)
        for day in (day for day in days if problem.present[worker, day]):
            one_allowed_post_at_a_time(model, worker, day, choices)
            no_long_stay(model, worker, day)
            stay_on_posts_that_do_not_rotate(model, worker, day)
    return model if keep_pins(model, pins) else None


def one_shift_throughout(model: Model, worker: int, choices: Bools) -> None:
    shifts = np.flatnonzero(choices[worker]).tolist()
    model.works.update({(worker, shift): model.cp.new_bool_var("") for shift in shifts})
    model.cp.add_exactly_one(model.works[worker, shift] for shift in shifts)


def one_allowed_post_at_a_time(model: Model, worker: int, day: int, choices: Bools) -> None:
    problem = model.problem
    shifts = np.flatnonzero(problem.shifts_on(day, choices)[worker]).tolist()
    for interval in range(problem.settings.intervals_per_shift):
        options = model.takes[worker, day, interval] = {}
        for shift in shifts if problem.on_site[worker, day, interval] else ():
            is_open = problem.places[day, shift, interval] > 0
            posts = np.flatnonzero((problem.allowed_days[worker] > day) & is_open).tolist()
            in_shift = {(shift, post): model.cp.new_bool_var("") for post in posts}
            elsewhere = [~model.works[worker, shift]] if problem.rostered is None else []
            model.cp.add_at_most_one([*in_shift.values(), *elsewhere])
            options.update(in_shift)


def no_long_stay(model: Model, worker: int, day: int) -> None:
    longest, intervals = model.problem.longest_stay, model.problem.settings.intervals_per_shift
    for first in range(intervals - longest):
        window = [model.takes[worker, day, first + later] for later in range(longest + 1)]
        for place in set(window[0]).intersection(*window):
            if model.problem.rotates[place[1]]:
                model.cp.add_bool_or(~options[place] for options in window)


def stay_on_posts_that_do_not_rotate(model: Model, worker: int, day: int) -> None:
    problem = model.problem
    for interval in range(problem.on_site[worker, day].sum() - 1):
        following = model.takes[worker, day, interval + 1]
        for (shift, post), takes in model.takes[worker, day, interval].items():
            if not (problem.rotates[post] or problem.is_over[day, shift, interval]):
                model.cp.add(takes <= following.get((shift, post), 0))


def keep_pins(model: Model, pins: Rotation) -> bool:
    """Fix the pinned cells. Returns False if a pin is on a place that the model does not have."""
    for cell, options in model.takes.items():
        if pins.pinned[cell]:
            pinned = pins.shifts[cell[:2]], pins.posts[cell]
            if pins.posts[cell] != OFF and pinned not in options:
                return False
            for place, takes in options.items():
                model.cp.add(takes == int(place == pinned))
    return True


def uncovered_places(model: Model, *, none_open: bool = False) -> LinearExprT:
    """Put no more people on a post than it needs, and count the places left open.

    Where a full cover is known to exist, `none_open` says so, which CP-SAT propagates better.
    """
    people: dict[tuple[int, ...], list[IntVar]] = defaultdict(list)
    for (_, day, interval), options in model.takes.items():
        for (shift, post), takes in options.items():
            people[day, shift, interval, post].append(takes)
    for place, there in people.items():
        need = int(model.problem.places[place])
        model.cp.add_linear_constraint(LinearExpr.sum(there), need if none_open else 0, need)
    needed = int(model.problem.places[model.days].sum())
    return needed - LinearExpr.sum([takes for there in people.values() for takes in there])


def repeats(model: Model) -> LinearExpr:
    """The number of strains that a worker has in two intervals running."""
    repeated = []
    for (worker, day, interval), lifting in product(model.takes, model.problem.strains.T):
        before = model.on_posts((worker, day, interval - 1), lifting)
        if before:
            repeat = model.cp.new_bool_var("")
            now = model.on_posts((worker, day, interval), lifting)
            model.cp.add(LinearExpr.sum(before + now) <= 1 + repeat)
            repeated.append(repeat)
    return LinearExpr.sum(repeated)


def weighted_repeats(model: Model) -> LinearExpr:
    return repeats(model) * round(SCALE * model.problem.settings.repeat_weight)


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
    """The sum of the scaled JSI above each worker's ceiling."""
    # The slack keeps rounding from pushing a JSI that is exactly at the limit over it.
    ceilings = model.problem.jsi_ceilings[:, sorted({day // 7 for day in model.days})].ravel()
    limits = (round(SCALE * ceiling) + 7 * model.problem.shape[2] for ceiling in ceilings)
    pairs = zip(indices, limits, strict=True)
    return LinearExpr.sum([_at_least(model, [index - limit]) for index, limit in pairs])


def cost(model: Model, indices: list[LinearExprT]) -> LinearExprT:
    """The objective's measure of the JSI, plus weighted repeats."""
    settings, weighted = model.problem.settings, weighted_repeats(model)
    if settings.objective is Objective.MAX:
        return _at_least(model, indices) + weighted
    if settings.objective is Objective.SUM:
        return LinearExpr.sum(indices) + weighted
    return excess_jsi(model, indices) + weighted


def changes(model: Model, reference: Rotation, already_moved: Bools) -> LinearExprT:
    """The people moved and the cells changed, with one person outweighing all the cells."""
    rostered, changed = model.problem.rostered, defaultdict[int, list[LinearExprT]](list)
    for cell, options in model.takes.items():
        shift, post = int(reference.shifts[cell[:2]]), int(reference.posts[cell])
        on_that_shift = int(rostered is not None and rostered[cell[:2]] == shift)
        idle = model.works.get((cell[0], shift), on_that_shift) - LinearExpr.sum(
            [takes for place, takes in options.items() if place[0] == shift]
        )
        changed[cell[0]].append(1 - (idle if post == OFF else options.get((shift, post), 0)))
    people = {worker: model.cp.new_bool_var("") for worker in changed if not already_moved[worker]}
    for worker, is_moved in people.items():
        for cell_changed in changed[worker]:
            model.cp.add(is_moved >= cell_changed)
    cells = LinearExpr.sum([each for row in changed.values() for each in row])
    return (len(model.takes) + 1) * LinearExpr.sum(list(people.values())) + cells


def _at_least(model: Model, values: list[LinearExprT]) -> IntVar:
    """A variable that is at least 0 and at least each of the scaled JSI values."""
    most = model.cp.new_int_var(0, int(SCALE * (model.problem.load_ratio.max() + 1)), "")
    for value in values:
        model.cp.add(most >= value)
    return most
