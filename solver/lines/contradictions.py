"""Equipment and labels that no line could satisfy, named in the plant's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.findings import Finding, gettext_noop, listed
from solver.lines import zoning
from solver.lines.merging import merged
from solver.lines.problem import UNABLE, Problem
from solver.lines.terms import folded

_AND = gettext_noop("%(first)s and %(last)s")


def contradictions(problem: Problem) -> list[Finding]:
    """Those of the first kind that there are any of, since the later kinds follow from them."""
    kinds = (_missing_equipment, _impossible_groups, _too_many_apart, _equipment_out_of_order)
    return next(filter(None, (list(kind(problem)) for kind in kinds)), [])


def _missing_equipment(problem: Problem) -> Iterator[Finding]:
    template = gettext_noop("Task %(task)s needs %(equipment)s, and no station has that.")
    if not problem.fixed_stations:
        template = gettext_noop(
            "Task %(task)s needs %(equipment)s. List the stations with their equipment."
        )
    for task in (task for task in problem.tasks if task.needs):
        if all(station.lacks(task.needs) for station in problem.fixed_stations):
            yield task.finding("needs", template, equipment=listed(sorted(task.needs)))


def _impossible_groups(problem: Problem) -> Iterator[Finding]:
    for task, group in enumerate(merged(problem).parts):
        if len(group) > 1 and (why := _why_not_at_one_station(problem, task, group)):
            labelled = [each for each in group if problem.tasks[each].together]
            values = {"tasks": _named(problem, labelled), **why[1]}
            yield Finding("together", why[0], values, [{"task": problem.tasks[labelled[0]].code}])


def _why_not_at_one_station(
    problem: Problem, task: int, group: Sequence[int]
) -> tuple[str, dict[str, object]] | None:
    """A template and its values. `task` is the group's number in the merged problem."""
    as_one = merged(problem)
    if rivals := next(([t, r] for t in group for r in problem.rivals[t] if r in group), None):
        template = gettext_noop(
            "%(tasks)s must be together, with any tasks between them. But %(rivals)s must be apart."
        )
        return template, {"rivals": _named(problem, rivals)}
    if as_one.quickest[task] == UNABLE:
        template = gettext_noop(
            "%(tasks)s must be together, but nobody can do them and all the tasks between them."
        )
        return template, {}
    if problem.fixed_stations and not as_one.equipped[:, task].any():
        template = gettext_noop("%(tasks)s must be together, but no station has all of %(needs)s.")
        return template, {"needs": listed(sorted(as_one.tasks[task].needs))}
    return _why_too_long(problem, task, group)


def _why_too_long(
    problem: Problem, task: int, group: Sequence[int]
) -> tuple[str, dict[str, object]] | None:
    as_one, cycle = merged(problem), problem.given_cycle
    if cycle is None or as_one.shortest_alone[task] <= cycle:
        return None
    if as_one.quickest[task] <= cycle:
        seconds = as_one.variant_seconds[as_one.times[:, task].argmin(), task]
        template = gettext_noop(
            "%(tasks)s must be together, but then %(variant)s takes %(time)g s, and may take "
            "%(most)g s."
        )
        variant = {"variant": problem.mix.codes[seconds.argmax()], "time": float(seconds.max())}
        return template, {**variant, "most": problem.variant_limit(problem.cycle_seconds(0))}
    template = gettext_noop(
        "%(tasks)s must be together, but with the tasks between them they take %(time)g s. "
        "The cycle is %(cycle)g s."
    )
    if all(problem.tasks[each].together for each in group):
        template = gettext_noop(
            "%(tasks)s must be together, but they take %(time)g s. The cycle is %(cycle)g s."
        )
    time = int(as_one.quickest[task]) / problem.ticks_per_second
    return template, {"time": time, "cycle": problem.settings.cycle_time}


def _too_many_apart(problem: Problem) -> Iterator[Finding]:
    template = gettext_noop(
        "%(tasks)s must be apart, but only %(count)s of the stations can take them."
    )
    for tasks in problem.apart:
        count = problem.most_stations
        if problem.fixed_stations:
            count = min(count, int(problem.equipped[:, tasks].any(axis=1).sum()))
        if len(tasks) > count:
            values = {"tasks": _named(problem, tasks), "count": count}
            yield Finding("apart", template, values, [{"task": problem.tasks[tasks[0]].code}])


def _equipment_out_of_order(problem: Problem) -> Iterator[Finding]:
    template = gettext_noop(
        "Task %(task)s needs %(equipment)s. It comes after %(first)s, which cannot be done before "
        "station %(station)s, and no station from there on has that."
    )
    as_one, count = merged(problem), len(problem.fixed_stations)
    if not (count and any(task.needs for task in problem.tasks)):
        return
    earliest = zoning.earliest_positions(as_one.precedence, as_one.equipped)
    for task in np.flatnonzero(earliest == count).tolist():
        before = np.flatnonzero(as_one.precedence.follows[:, task]).tolist()
        if (earliest[before] < count).all():
            first = max(before, key=lambda each: (earliest[each], bool(as_one.tasks[each].needs)))
            yield problem.tasks[_with_needs(problem, as_one.parts[task])].finding(
                "needs",
                template,
                equipment=listed(sorted(as_one.tasks[task].needs)),
                first=str(problem.tasks[_with_needs(problem, as_one.parts[first])]),
                station=problem.station_label(int(earliest[first])),
            )


def _with_needs(problem: Problem, group: Sequence[int]) -> int:
    return max(group, key=lambda task: len(folded(problem.tasks[task].needs)))


def _named(problem: Problem, tasks: Sequence[int]) -> Finding:
    *first, last = (problem.tasks[task].name or problem.tasks[task].code for task in tasks)
    return Finding("tasks", _AND, {"first": listed(first), "last": last})
