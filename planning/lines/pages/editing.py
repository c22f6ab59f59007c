"""From a button in the panel, or a drop, to an edit with words for the undo list and the log."""

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from planning.lines.pages.viewing import selection, worker_name
from planning.plans.area_planner import Edited
from planning.web.selection import numbers
from solver.lines import edits
from solver.lines.evaluate import Evaluation
from solver.lines.plan import Line
from solver.lines.problem import Problem


def edit(now: Evaluation, asked: QueryDict) -> Edited[Line]:
    """For a task, `action` is `move.<station>`, `swap.<task>` or `open.<place>`. For a station it
    is `staff.<worker>`. For both it may be `pin` or `unpin`.
    """
    chosen = selection(now, asked.get("cell", ""))
    if chosen is None:
        raise BadRequest
    verb, _dot, target = asked.get("action", "").partition(".")
    line, said = (_of_a_task if chosen.is_task else _of_a_station)(now, chosen.number, verb, target)
    before, after = (_for_the_log(now.problem, each) for each in (now.plan, line))
    return Edited(line, said, before, after)


def _of_a_task(now: Evaluation, task: int, verb: str, target: str) -> tuple[Line, str]:
    tasks, stations = now.problem.tasks, len(now.plan.workers)
    if verb == "move":
        (station,) = numbers(target, stations)
        said = _("Moved task %(task)s to station %(station)s.")
        return edits.move(now, task, station).plan, said % {
            "task": tasks[task],
            "station": now.problem.station_label(station),
        }
    if verb == "swap":
        (other,) = numbers(target, len(tasks))
        said = _("Swapped tasks %(task)s and %(other)s.") % {
            "task": tasks[task],
            "other": tasks[other],
        }
        return edits.swap(now, task, other).plan, said
    if verb == "open":
        (place,) = numbers(target, stations + 1)
        said = _("Gave task %(task)s a station of its own.") % {"task": tasks[task]}
        return edits.open_station(now, task, place).plan, said
    if verb in ("pin", "unpin"):
        said = _("Pinned task %(task)s.") if verb == "pin" else _("Unpinned task %(task)s.")
        return edits.pin_task(now.plan, task, pinned=verb == "pin"), said % {"task": tasks[task]}
    raise BadRequest


def _of_a_station(now: Evaluation, station: int, verb: str, target: str) -> tuple[Line, str]:
    problem = now.problem
    if verb == "staff":
        (worker,) = numbers(target, len(problem.workers))
        line, said = (
            edits.staff(now, station, worker).plan,
            _("Put %(worker)s at station %(station)s."),
        )
    elif verb in ("pin", "unpin"):
        line = edits.pin_worker(now.plan, station, pinned=verb == "pin")
        said = (
            _("Pinned %(worker)s at station %(station)s.")
            if verb == "pin"
            else _("Unpinned %(worker)s.")
        )
    else:
        raise BadRequest
    return line, said % {
        "worker": worker_name(problem, line.workers[station]),
        "station": problem.station_label(station),
    }


def _for_the_log(problem: Problem, line: Line) -> dict[str, str]:
    """Each station as its worker and tasks, with a star on those that are pinned."""
    stations = {}
    for station in line.used:
        worker, tasks = line.workers[station], line.loads[station]
        codes = " ".join(problem.tasks[t].code + "*" * (t in line.pinned_tasks) for t in tasks)
        who = worker_name(problem, worker) + "*" * (worker in line.pinned_workers)
        stations[f"station {problem.station_number(station)}"] = f"{who}: {codes}" if who else codes
    return stations
