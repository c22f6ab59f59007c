"""A line as it is stored, and fitted to inputs that have changed.

The stored form holds each task's station, by code and counted from 0; each station's worker,
with an empty code for none; the codes of what is pinned; and any fixed stations' numbers.
"""

from collections.abc import Mapping
from dataclasses import replace

from planning.plans.area_planner import Content
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem


def pack(problem: Problem, plan: Line) -> Content:
    line, workers = plan.closed_up(), [*problem.worker_index, ""]
    numbers = [station.number for station in problem.fixed_stations]
    return ({"numbers": numbers} if numbers else {}) | {
        "stations": dict(zip(problem.task_index, line.stations, strict=True)),
        "workers": [workers[worker] for worker in line.workers],
        "pinned_tasks": sorted(problem.tasks[task].code for task in line.pinned_tasks),
        "pinned_workers": sorted(workers[worker] for worker in line.pinned_workers),
    }


def unpack(problem: Problem, content: Content) -> Line:
    """A new task is at no station, and the station of a worker who has left has nobody."""
    tasks, workers = problem.task_index, problem.worker_index
    line = Line(
        tuple(content["stations"].get(code, UNPLACED) for code in tasks),
        tuple(workers.get(code, NOBODY) for code in content["workers"]),
        frozenset(tasks[code] for code in content["pinned_tasks"] if code in tasks),
        frozenset(workers[code] for code in content["pinned_workers"] if code in workers),
    )
    return (
        _on_fixed_stations(problem, line, content) if problem.fixed_stations else line
    ).closed_up()


def _on_fixed_stations(problem: Problem, line: Line, content: Content) -> Line:
    """A fixed station is known by its number. The tasks of one that is gone are at no station."""
    positions = {station.number: at for at, station in enumerate(problem.fixed_stations)}
    loads = zip(content.get("numbers", positions), line.workers, line.loads, strict=False)
    seated = Line.at(problem, {positions[n]: (w, tasks) for n, w, tasks in loads if n in positions})
    pinned = line.pinned_tasks.difference(seated.unplaced)
    return replace(seated, pinned_tasks=pinned, pinned_workers=line.pinned_workers)


def recoded(content: Content, codes: Mapping[str, str]) -> Content:
    naming = content.keys() & {"workers", "pinned_workers"}
    return content | {name: [codes.get(code, code) for code in content[name]] for name in naming}


def carry(former: Problem, content: Content, problem: Problem) -> Line | None:
    """None if the line has been replaced by another, whose tasks may well have the same codes."""
    work = [{(task.code, task.time) for task in each.tasks} for each in (former, problem)]
    line = unpack(problem, content)
    is_another = former.name != problem.name and 2 * len(work[0] & work[1]) < len(work[0])
    return None if is_another or not line.used else line
