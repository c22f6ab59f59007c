"""The same task without some of its rules, to find out which of them bind or conflict.

A rule is named by its field of `Rules`, or is `pin`, `leave`, `firm_request`, `start_window` or
`not_followed_by`.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from solver.rosters.formulation.task import Task
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem
from solver.rosters.terms import QUALIFIERS, RULE_NAMES, Rules


def rules_in_use(task: Task, workers: Collection[int]) -> list[str]:
    """The names of the rules that apply to any of these workers."""
    problem, at, unset = task.problem, list(workers), Rules()
    rules = {week[worker] for week in problem.weekly_rules for worker in workers}
    people = [problem.workers[worker] for worker in workers]
    others = {
        "pin": task.pins.pinned[at].any(),
        "leave": problem.on_leave[at].any() or problem.runs_into_leave[at].any(),
        "firm_request": problem.cannot[at].any(),
        "start_window": not all(each.may_start(s) for each in people for s in problem.shifts),
        "not_followed_by": any(shift.not_followed_by for shift in problem.known_shifts),
    }
    own = {
        name: any(getattr(r, name) != getattr(unset, name) for r in rules) for name in RULE_NAMES
    }
    return [name for name, is_used in (others | own).items() if is_used and name not in QUALIFIERS]


def task_without(task: Task, names: Collection[str]) -> Task:
    """The task with those rules removed for every worker, and no roster to stay close to."""
    pins = Roster.empty(task.problem) if "pin" in names else task.pins
    return Task(problem_without(task.problem, names), pins)


def problem_without(problem: Problem, names: Collection[str]) -> Problem:
    """The problem with those rules removed for every worker."""
    unset = {name: getattr(Rules(), name) for name in RULE_NAMES if name in names}
    window: dict[str, Any] = {"earliest_start": None, "latest_start": None}
    window = window if "start_window" in names else {}
    free: dict[str, Any] = {"not_followed_by": frozenset()} if "not_followed_by" in names else {}
    requests = [replace(each, is_firm=False) if each.is_firm else each for each in problem.requests]
    return replace(
        problem,
        requests=requests if "firm_request" in names else problem.requests,
        workers=[replace(w, rules=replace(w.rules, **unset), **window) for w in problem.workers],
        terms=[replace(each, rules=replace(each.rules, **unset)) for each in problem.terms],
        shifts=[replace(shift, **free) for shift in problem.shifts],
        history=[replace(each, shift=replace(each.shift, **free)) for each in problem.history],
        absences=() if "leave" in names else problem.absences,
    )
