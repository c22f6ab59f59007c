"""What makes a line meaningless, and what keeps a meaningful one from being solved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from solver.findings import Finding, gettext_noop, listed, repeated_codes
from solver.lines.precedence import loops

if TYPE_CHECKING:
    from solver.lines.problem import Problem, Task

MAX_TASKS = 2000
MAX_WORKERS = 500
MAX_SECONDS = 1_000_000


def faults(problem: Problem) -> list[Finding]:
    """Why no plan could even be scored. A finding's rows name the task at fault."""
    if not 0 < len(problem.tasks) <= MAX_TASKS or len(problem.workers) > MAX_WORKERS:
        template = gettext_noop("A line has 1 to %(tasks)s tasks, and at most %(workers)s workers.")
        return [Finding("size", template, {"tasks": MAX_TASKS, "workers": MAX_WORKERS})]
    order = precedence_faults(problem.tasks)
    return [
        *repeated_codes(problem.tasks, problem.workers),
        *order,
        *_missing_times(problem),
        *_settings(problem),
    ]


def precedence_faults(tasks: Sequence[Task]) -> list[Finding]:
    index = {task.code: number for number, task in enumerate(tasks)}
    return [*_unknown_predecessors(tasks, index), *_loops(tasks, index)]


def obstacles(problem: Problem) -> list[Finding]:
    """Why there is nothing to solve for, or a task that no line could hold."""
    return [*_nothing_given(problem), *_impossible_tasks(problem)]


def _about(task: Task, rule: str, template: str, **values: object) -> Finding:
    return Finding(rule, template, {"task": str(task), **values}, [{"task": task.code}])


def _unknown_predecessors(tasks: Sequence[Task], index: Mapping[str, int]) -> Iterator[Finding]:
    template = gettext_noop("Task %(task)s comes after “%(code)s”, which is not among the tasks.")
    for task in tasks:
        for code in (code for code in task.predecessors if code not in index):
            yield _about(task, "predecessors", template, code=code)


def _loops(tasks: Sequence[Task], index: Mapping[str, int]) -> Iterator[Finding]:
    template = gettext_noop("These tasks wait for each other in a loop: %(loop)s.")
    for loop in loops([[index[c] for c in task.predecessors if c in index] for task in tasks]):
        start = loop.index(min(loop))
        around = [tasks[task] for task in (*loop[start:], *loop[: start + 1])]
        yield _about(around[0], "predecessors", template, loop=" → ".join(t.code for t in around))


def _missing_times(problem: Problem) -> Iterator[Finding]:
    for task in problem.tasks:
        lacking = [worker for worker in problem.workers if task.code not in worker.times]
        if task.time is None and not problem.workers:
            yield _about(task, "time", gettext_noop("Task %(task)s has no time."))
        elif task.time is None and lacking:
            template = gettext_noop("Task %(task)s has no standard time, and none for %(who)s.")
            yield _about(task, "time", template, who=listed(lacking))
    if any(not 0 <= time <= MAX_SECONDS for row in problem.seconds for time in row if time):
        template = gettext_noop("Task times run from 0 to %(most)s seconds.")
        yield Finding("time", template, {"most": MAX_SECONDS})


def _settings(problem: Problem) -> Iterator[Finding]:
    settings = problem.settings
    given = settings.cycle_time, settings.stations, settings.max_ocra, settings.base_frequency
    if any(value is not None and value <= 0 for value in given) or settings.relax_pct < 0:
        yield Finding("settings", gettext_noop("A setting is zero or less."))


def _nothing_given(problem: Problem) -> Iterator[Finding]:
    settings = problem.settings
    if not (settings.cycle_time or settings.stations or problem.workers):
        template = gettext_noop("Give a cycle_time, a number of stations, or the workers.")
        yield Finding("settings", template)
    if problem.fewest_stations > problem.most_stations:
        template = gettext_noop(
            "The range starts at %(fewest)s stations, but there are tasks and workers for only "
            "%(most)s."
        )
        values = {"fewest": problem.fewest_stations, "most": problem.most_stations}
        yield Finding("settings", template, values)
    if settings.max_ocra and not problem.has_ocra:
        template = gettext_noop("max_ocra is set, but no task has actions to work OCRA out from.")
        yield Finding("settings", template)


def _impossible_tasks(problem: Problem) -> Iterator[Finding]:
    cycle = problem.settings.cycle_time
    for number, task in enumerate(problem.tasks):
        if all(row[number] is None for row in problem.seconds):
            yield _about(task, "time", gettext_noop("Nobody can do task %(task)s."))
        elif problem.given_cycle is not None and problem.quickest[number] > problem.given_cycle:
            template = gettext_noop("Task %(task)s takes longer than the cycle of %(cycle)g s.")
            yield _about(task, "time", template, cycle=cycle)
