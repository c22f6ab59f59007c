"""What keeps a well-formed problem from being solved. `Problem` itself refuses a malformed one."""

from collections.abc import Iterator

from solver.findings import Finding, gettext_noop
from solver.lines.contradictions import contradictions
from solver.lines.merging import merged
from solver.lines.problem import MAX_SECONDS, MAX_TASKS, MAX_WORKERS, Problem, precedence_faults

# Tables are checked against the same limits before there is a problem.
__all__ = ["MAX_SECONDS", "MAX_TASKS", "MAX_WORKERS", "obstacles", "precedence_faults"]


def obstacles(problem: Problem) -> list[Finding]:
    """Why there is nothing to solve for, or tasks that no line could hold."""
    return [
        *_nothing_given(problem),
        *(list(_impossible_tasks(problem)) or contradictions(problem)),
    ]


def _nothing_given(problem: Problem) -> Iterator[Finding]:
    settings = problem.settings
    if not (settings.cycle_time or settings.stations or problem.workers or problem.fixed_stations):
        template = gettext_noop("Give a cycle (cycle_time), a number of stations, or the workers.")
        yield Finding("settings", template)
    if problem.fewest_stations > (most := merged(problem).most_stations):
        template = gettext_noop(
            "The range starts at %(fewest)s stations, but there are tasks and workers for only "
            "%(most)s."
        )
        values = {"fewest": problem.fewest_stations, "most": most}
        yield Finding("settings", template, values)
    if settings.max_ocra and not problem.has_ocra:
        template = gettext_noop(
            "OCRA has a limit (max_ocra), but no task has actions to work it out from."
        )
        yield Finding("settings", template)


def _impossible_tasks(problem: Problem) -> Iterator[Finding]:
    cycle = problem.settings.cycle_time
    for number, task in enumerate(problem.tasks):
        if all(row[number] is None for row in problem.seconds):
            yield task.finding("time", gettext_noop("Nobody can do task %(task)s."))
        elif problem.given_cycle is not None and problem.quickest[number] > problem.given_cycle:
            template = gettext_noop("Task %(task)s takes longer than the cycle of %(cycle)g s.")
            yield task.finding("time", template, cycle=cycle)
        elif cycle and problem.shortest_alone[number] > problem.longest_cycle:
            template = gettext_noop(
                "Task %(task)s takes longer for %(variant)s than the %(most)g s allowed."
            )
            variant = problem.mix.codes[problem.variant_seconds[:, number].max(axis=0).argmax()]
            yield task.finding("time", template, variant=variant, most=problem.variant_limit(cycle))
