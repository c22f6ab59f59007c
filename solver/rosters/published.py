"""The literature's model, kept as a baseline.

It has demand, one shift a day and requests, and none of the working-time rules: the source mended
those by hand. Leave and pins are kept, since they say who is there at all.
"""

from dataclasses import replace

from solver.rosters.lifting import problem_without
from solver.rosters.task import Task
from solver.rosters.terms import RULE_NAMES


def as_published(task: Task) -> Task:
    lifted = (*RULE_NAMES, "start_window", "not_followed_by")
    return replace(task, problem=problem_without(task.problem, lifted))
