"""The method of Ramos Márquez and colleagues, kept for comparison: a rolling horizon of one day.

It solves one day at a time, carries each worker's JSI forward, and keeps the shifts chosen on
the first day. After cover it minimises the measure plus repeats, with no priority on excess.
The source is credited in `examples/README.md`.
"""

import numpy as np

from solver.budget import Budget
from solver.cpsat import minimise
from solver.findings import Finding, gettext_noop
from solver.results import Improvement, Listener
from solver.rotation.evaluate import evaluate
from solver.rotation.exact import model as formulation
from solver.rotation.heuristics.construction import assign_days, assign_posts, assign_shifts
from solver.rotation.pins import shift_choices
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem

# The first day also chooses the shifts, which decide how well the rest can go.
_FIRST_DAY_SHARE = 0.5


def day_by_day(
    problem: Problem, pins: Rotation, budget: Budget, listener: Listener[Rotation] | None
) -> tuple[Rotation, list[Finding]]:
    """The plan, and a note if the model found nothing in time for some days.

    Each day starts from a simple assignment, which also stands in if the model finds nothing.
    """
    days = np.flatnonzero(problem.working).tolist()
    plan, unsolved = assign_posts(problem, assign_shifts(problem, pins), pins, budget=budget), 0
    for done, day in enumerate(days):
        if done and budget.spent:
            unsolved += len(days) - done
            break
        if listener:
            listener(Improvement(budget.elapsed, plan, evaluate(problem, plan).metrics))
        share = max(1 / (len(days) - done), 0 if done else _FIRST_DAY_SHARE)
        solved = _solve_day(problem, plan, pins, day, budget.part(share))
        if solved is None:
            unsolved += 1
            continue
        plan = solved
        plan.posts[:, day + 1 :] = pins.posts[:, day + 1 :]
        assign_days(problem, plan, days[done + 1 :])
    template = gettext_noop(
        "The textbook method found nothing in time for %(count)s of %(days)s days, "
        "which were filled by simple assignment instead."
    )
    note = Finding("time_limit", template, {"count": unsolved, "days": len(days)})
    return plan, [note] if unsolved else []


def _solve_day(
    problem: Problem, plan: Rotation, pins: Rotation, day: int, budget: Budget
) -> Rotation | None:
    """`plan` with one day solved, or None if the budget gave no solution."""
    started = problem.present[:, :day].any(axis=1, keepdims=True)
    same_shift = plan.worker_shifts[:, None] == np.arange(len(problem.shifts))
    choices = np.where(started, same_shift, shift_choices(problem, pins))
    # Writing the rules down is about a third of the work of building the model.
    model = formulation.build(problem, [day], choices, pins, budget.part(1 / 4))
    if model is None:
        return None
    so_far = evaluate(problem, plan)
    carried = np.zeros_like(so_far.loads.jsi)
    carried[:, day // 7] = so_far.loads.gains[:, day - day % 7 : day].sum(axis=(1, 2))

    fewest_uncovered = int(so_far.vacancies[day].sum())
    uncovered = formulation.uncovered_places(model, none_open=fewest_uncovered == 0)
    model.hint(plan)
    if fewest_uncovered and (cover := minimise(model.cp, uncovered, budget.part(1 / 3))):
        fewest_uncovered = min(cover.objective, fewest_uncovered)
        model.hint(model.plan_from(cover, plan))
    model.cp.add(uncovered <= fewest_uncovered)
    solution = minimise(
        model.cp, formulation.cost(model, formulation.weekly_jsi(model, carried)), budget
    )
    return model.plan_from(solution, plan) if solution else None
