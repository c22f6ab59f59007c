"""Read a line from the rows of its plan table."""

from collections.abc import Sequence

from solver.findings import Finding, Row, gettext_noop
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem


def line_from(problem: Problem, rows: Sequence[Row]) -> Line:
    """A row that contradicts an earlier one, or names what is unknown, goes to `clashes`.

    A station's worker need be named in only one of its rows. Alike workers are ignored.
    """
    stations = [UNPLACED] * len(problem.tasks)
    last = max((row["station"] for row in rows), default=0)
    numbers = [each.number for each in problem.fixed_stations] or range(1, last + 1)
    workers, positions = [NOBODY] * len(numbers), {n: at for at, n in enumerate(numbers)}
    clashes, pinned_tasks, pinned_stations = list[Finding](), set[int](), set[int]()
    for row in rows:
        task, station = problem.task_index[row["task"]], positions.get(row["station"])
        if station is None:
            template = gettext_noop("The line has no station %(station)s.")
            clashes.append(Finding("station", template, {"station": row["station"]}, [row]))
            continue
        if stations[task] != UNPLACED:
            clashes.append(_listed_twice(problem, row, stations[task]))
            continue
        stations[task] = station
        if row.get("pinned"):
            pinned_tasks.add(task)
        if row.get("pinned") if row.get("worker_pinned") is None else row["worker_pinned"]:
            pinned_stations.add(station)
        if problem.workers and row.get("worker"):
            clashes += _assign_worker(problem, row, station, workers)
    pinned_workers = frozenset(workers[station] for station in pinned_stations) - {NOBODY}
    pins, is_fixed = (frozenset(pinned_tasks), pinned_workers), bool(problem.fixed_stations)
    return Line(tuple(stations), tuple(workers), *pins, tuple(clashes), is_fixed)


def _listed_twice(problem: Problem, row: Row, first: int) -> Finding:
    template = gettext_noop("Task %(task)s is listed twice: at stations %(first)s and %(station)s.")
    task = problem.tasks[problem.task_index[row["task"]]]
    values = {"task": str(task), "first": problem.station_number(first), "station": row["station"]}
    return Finding("one_station_a_task", template, values, [row])


def _assign_worker(problem: Problem, row: Row, station: int, workers: list[int]) -> list[Finding]:
    """Enter the row's worker in `workers`, or else return the clash that prevents it."""
    worker = problem.worker_index.get(row["worker"])
    if worker is None:
        template = gettext_noop("%(worker)s is not active, or has no task times.")
        return [Finding("worker", template, {"worker": row["worker"]}, [row])]
    if workers[station] not in (NOBODY, worker):
        template = gettext_noop("Station %(station)s has both %(one)s and %(other)s.")
        names = {
            "one": str(problem.workers[workers[station]]),
            "other": str(problem.workers[worker]),
        }
        values = {"station": problem.station_label(station), **names}
        return [Finding("one_worker_a_station", template, values, [row])]
    workers[station] = worker
    return []
