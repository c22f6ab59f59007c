"""Choose the shifts that cover most places, by constraint generation with CP-SAT.

The model holds only who works which shift. Whenever its answer leaves a set of posts with too few
people who may take them, Hall's condition for that set is added and the model is solved again.
"""

from dataclasses import dataclass
from itertools import product, takewhile

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.cpsat import minimise
from solver.rotation.exact.shortage import bottlenecks
from solver.rotation.problem import Problem

_GRACE_SECONDS = 0.2  # past the budget, to judge the shifts that CP-SAT has just found


@dataclass(frozen=True)
class Cover:
    shifts: Ints  # [worker]
    unavoidable: int  # places, counted once a day, that are proven to stay open


def best_cover(problem: Problem, choices: Bools, shifts: Ints, budget: Budget) -> Cover:
    """Starting from `shifts`, move as few workers as it takes to leave the fewest places open."""
    model, (workers, shift_count) = CpModel(), choices.shape
    works = {(w, s): model.new_bool_var("") for w, s in np.argwhere(choices).tolist()}
    for worker in range(workers):
        model.add_exactly_one(works[worker, s] for s in np.flatnonzero(choices[worker]).tolist())
    crews = list(product(range(problem.settings.days), range(shift_count)))
    short = {crew: model.new_int_var(0, int(problem.need[crew].sum()), "") for crew in crews}

    def require_people_for(posts: Bools) -> None:
        valid_days = problem.allowed_days[:, posts].max(axis=1, initial=0)
        for day, shift in crews:
            able = (valid_days > day) & problem.present[:, day]
            crew = np.flatnonzero(able & choices[:, shift]).tolist()
            people = LinearExpr.sum([works[worker, shift] for worker in crew])
            model.add(people + short[day, shift] >= int(problem.need[day, shift, posts].sum()))

    stay = LinearExpr.sum([works.get(pair, 0) for pair in enumerate(shifts.tolist())])
    objective = (workers + 1) * LinearExpr.sum(list(short.values())) - stay
    require_people_for(problem.need.sum(axis=(0, 1)) > 0)
    best, fewest_open, unavoidable = shifts, np.inf, 0
    while found := _shortages(problem, shifts, budget):
        still_open, post_sets = found
        if still_open < fewest_open:
            best, fewest_open = shifts, still_open
        for posts in takewhile(lambda _posts: not budget.spent, post_sets):
            require_people_for(posts)
        solution = minimise(model, objective, budget) if fewest_open > unavoidable else None
        if solution is None:
            break
        if solution.proven:
            unavoidable = sum(map(solution.value, short.values()))
        shifts = np.array([shift for (_, shift), on in works.items() if solution.value(on)])
    return Cover(best, unavoidable)


def _shortages(problem: Problem, shifts: Ints, budget: Budget) -> tuple[int, list[Bools]] | None:
    """The places that these shifts leave open, and each crew's understaffed set of posts.

    It is None if the budget is spent on a large plant.
    """
    grace = budget.at_least(_GRACE_SECONDS)
    on_shift = shifts[:, None] == np.arange(len(problem.shifts))
    still_open, post_sets = 0, {}
    for days in problem.equal_days:
        if grace.spent:
            return None
        found = list(bottlenecks(problem, days[0], on_shift))
        still_open += len(days) * sum(short.needed - short.available for short in found)
        for posts in np.any([short.places for short in found], axis=0) if found else []:
            post_sets[posts.tobytes()] = posts
    return still_open, list(post_sets.values())
