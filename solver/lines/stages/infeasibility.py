"""What to say and show when no legal line was found."""

import math
from dataclasses import replace
from typing import Any

from ergonomics import ocra
from solver.budget import Budget
from solver.findings import Finding, gettext_noop, listed
from solver.lines.baseline import rule_of_thumb
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.merging import merged
from solver.lines.pins import Pins
from solver.lines.plan import UNPLACED, Line
from solver.lines.problem import UNABLE, Problem
from solver.lines.stages.speed import optimise_speed
from solver.lines.stages.speed_incumbent import SpeedIncumbent

_TRIM = 8  # a large station loses one in so many tasks at a time, which saves evaluations
_WITHOUT = {
    "apart": gettext_noop(
        "There is no line, but there would be if these tasks need not be apart: %(tasks)s."
    ),
    "together": gettext_noop(
        "There is no line, but there would be if these tasks need not be together: %(tasks)s."
    ),
    "needs": gettext_noop(
        "There is no line, but there would be if every station had the equipment for: %(tasks)s."
    ),
}


def partial_line(problem: Problem, budget: Budget | None = None) -> Line | None:
    """The rule of thumb's line, less the tasks that break a rule. None if no task is left."""
    line = rule_of_thumb(problem, budget)
    while violations := evaluate(problem, line).violations:
        # Only `max_ocra` can be broken here, and each violation's rows are one station's tasks.
        rows = (row for each in violations for row in each.rows[-1 - len(each.rows) // _TRIM :])
        removed = {problem.task_index[row["task"]]: UNPLACED for row in rows}
        line = line.with_tasks_at(removed).closed_up()
    return line if line.used else None


def explain(problem: Problem, budget: Budget) -> list[Finding]:
    """Why there is no line, found by solving again without one rule at a time."""
    settings, most = problem.settings, problem.most_stations
    if too_strenuous := _over_the_limit_alone(problem):
        template = gettext_noop(
            "These tasks are over the highest OCRA allowed (max_ocra) even on their own: %(tasks)s."
        )
        return [Finding("max_ocra", template, {"tasks": listed(too_strenuous)})]
    if settings.max_ocra and _fastest(problem, budget.stage(0.5), max_ocra=None):
        template = gettext_noop(
            "No line of up to %(most)s stations keeps every station within OCRA %(limit)g. "
            "Raise that limit (max_ocra), or give more stations or a longer cycle (cycle_time)."
        )
        return [Finding("max_ocra", template, {"most": most, "limit": settings.max_ocra})]
    if settings.variant_overrun_pct is not None and (
        line := _fastest(problem, budget.stage(0.4), variant_overrun_pct=None)
    ):
        template = gettext_noop(
            "No line of up to %(most)s stations keeps every variant within %(pct)g%% of the cycle. "
            "One does at %(found).1f%%."
        )
        found = math.ceil(1000 * line.metrics["max_variant_time"] / line.cycle - 1000) / 10
        values = {"most": most, "pct": settings.variant_overrun_pct, "found": found}
        return [Finding("variant_overrun_pct", template, values)]
    if cause := _zoning_in_the_way(problem, budget.stage(0.5)):
        return [cause]
    if settings.cycle_time:
        free = {"cycle_time": None, "max_ocra": None, "fewest_stations": None, "stations": most}
        if fastest := _fastest(problem, budget.stage(0.7), **free):
            template = gettext_noop(
                "The work does not fit into %(most)s stations of %(cycle)g s. "
                "It does at a cycle of %(found)g s."
            )
            values = {"most": most, "cycle": settings.cycle_time, "found": fastest.cycle}
            if fastest.cycle > settings.cycle_time:
                return [Finding("cycle_time", template, values)]
    template = gettext_noop(
        "The tasks cannot be shared among %(fewest)s to %(most)s stations so that everyone does "
        "only what they are able to, in the right order."
    )
    return [Finding("unable", template, {"fewest": problem.fewest_stations, "most": most})]


def _zoning_in_the_way(problem: Problem, budget: Budget) -> Finding | None:
    """The one column of the tasks without which there would be a line."""
    for column, template in _WITHOUT.items():
        if concerned := [task for task in problem.tasks if getattr(task, column)]:
            nothing: dict[str, Any] = {column: frozenset()}
            freed = replace(problem, tasks=[replace(task, **nothing) for task in problem.tasks])
            if _fastest(freed, budget.stage(0.4)):
                return Finding(column, template, {"tasks": listed(concerned)})
    return None


def _fastest(problem: Problem, budget: Budget, **settings: object) -> Evaluation | None:
    """The first stage's line under other settings, and without pins."""
    if budget.stop.is_set():
        return None
    relaxed = replace(problem, settings=replace(problem.settings, **settings))  # type: ignore[arg-type]
    incumbent = SpeedIncumbent(merged(relaxed), Pins(), budget)
    optimise_speed(incumbent, budget)
    return incumbent.best


def _over_the_limit_alone(problem: Problem) -> list[str]:
    """The codes of the tasks that break `max_ocra` with a station to themselves."""
    settings, cycle = problem.settings, problem.cycle_seconds(problem.longest_cycle)
    codes = []
    alone = zip(problem.tasks, problem.strains, problem.quickest.tolist(), strict=True)
    for task, strain, ticks in alone:
        work = [(strain, 0 if ticks == UNABLE else ticks / problem.ticks_per_second)]
        index = ocra.index(ocra.exposure(work, cycle), settings.base_frequency)
        if settings.max_ocra and index > settings.max_ocra + ocra.TOLERANCE:
            codes.append(task.code)
    return codes
