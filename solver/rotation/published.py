"""The method of Ramos Márquez and colleagues, kept as a baseline.

It solves one day at a time, carries each worker's JSI forward, and keeps the shifts chosen on
the first day. After cover it minimises the measure plus repeats, with no priority on excess.
"""

import numpy as np

from solver.budget import Budget
from solver.cpsat import minimise
from solver.findings import Finding, gettext_noop
from solver.results import Improvement, Listener
from solver.rotation import model as rules
from solver.rotation.construct import deal_shifts, fill_days, fill_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.rules import shift_choices

# The first day also chooses the shifts, which decide how well the rest can go.
_FIRST_DAY_SHARE = 0.5


def day_by_day(
    problem: Problem, pins: Rotation, budget: Budget, listener: Listener[Rotation] | None
) -> tuple[Rotation, list[Finding]]:
    """The plan, and a note if the model found nothing in time for some days.

    Each day starts from a simple assignment, which also stands in if the model finds nothing.
    """
    days = np.flatnonzero(problem.working).tolist()
    plan, unsolved = fill_posts(problem, deal_shifts(problem, pins), pins), 0
    for done, day in enumerate(days):
        if listener:
            listener(Improvement(budget.elapsed, plan, evaluate(problem, plan).metrics))
        share = max(1 / (len(days) - done), 0 if done else _FIRST_DAY_SHARE)
        solved = _solve_day(problem, plan, pins, day, budget.part(share))
        if solved is None:
            unsolved += 1
            continue
        plan = solved
        plan.posts[:, day + 1 :] = pins.posts[:, day + 1 :]
        fill_days(problem, plan, days[done + 1 :])
    template = gettext_noop(
        "The published model found nothing in time for %(count)s of %(days)s days, "
        "which were filled by simple assignment instead."
    )
    note = Finding("time_limit", template, {"count": unsolved, "days": len(days)})
    return plan, [note] if unsolved else []


def _solve_day(
    problem: Problem, plan: Rotation, pins: Rotation, day: int, budget: Budget
) -> Rotation | None:
    started = problem.present[:, :day].any(axis=1, keepdims=True)
    same_shift = plan.worker_shifts[:, None] == np.arange(len(problem.shifts))
    choices = np.where(started, same_shift, shift_choices(problem, pins))
    # Writing the rules down is about a third of the work of building the model.
    model = rules.build(problem, [day], choices, pins, budget.part(1 / 4))
    if model is None:
        return None
    so_far = evaluate(problem, plan)
    carried = np.zeros_like(so_far.loads.jsi)
    carried[:, day // 7] = so_far.loads.gains[:, day - day % 7 : day].sum(axis=(1, 2))

    fewest_uncovered = int(so_far.vacancies[day].sum())
    uncovered = rules.uncovered_places(model, none_open=fewest_uncovered == 0)
    model.hint(plan)
    if fewest_uncovered and (cover := minimise(model.cp, uncovered, budget.part(1 / 3))):
        fewest_uncovered = min(cover.objective, fewest_uncovered)
        model.hint(model.write(cover, plan))
    model.cp.add(uncovered <= fewest_uncovered)
    solution = minimise(model.cp, rules.cost(model, rules.weekly_jsi(model, carried)), budget)
    return model.write(solution, plan) if solution else None
