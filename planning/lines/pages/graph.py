"""The precedence graph, laid out from left to right with a coloured band for each station."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lines.opened import Opened, scores, station_title
from planning.lines.pages.viewing import colour, worker_name
from planning.plans.area_planner import Context
from solver.lines.plan import UNPLACED, Line
from solver.lines.problem import Problem, Task

_HUES = 8  # in the style sheet
_ROW, _TOP, _GAP = 56, 54, 30  # pixels
_LETTER = 7.5
_LONGEST_LABEL = 10
_LEAST_BAND = 116


@dataclass(frozen=True)
class Node:
    task: Task
    label: str
    x: float  # of its centre
    y: float
    hue: str


def tab(request: Request, opened: Opened) -> Context:
    problem, line, scored = opened.problem, opened.plan, scores(opened)
    width = round(18 + _LETTER * max(2, *(len(t.code[:_LONGEST_LABEL]) for t in problem.tasks)))
    columns, rows = _columns(problem, line), dict[int, int]()
    nodes, bands, left = dict[int, Node](), list[Context](), 0.0
    loads = line.in_working_order(problem)
    for station in sorted(columns, key=lambda station: (station == UNPLACED, station)):
        hue = "none" if station == UNPLACED else str(station % _HUES)
        band = max(len(columns[station]) * (width + _GAP), _LEAST_BAND)
        for depth, tasks in enumerate(columns[station]):
            x = round(left + band * (depth + 0.5) / len(columns[station]), 1)
            for task, row in _rows(problem, tasks, rows).items():
                label, rows[task] = problem.tasks[task].code[:_LONGEST_LABEL], row
                nodes[task] = Node(problem.tasks[task], label, x, _TOP + _ROW * (row + 0.5), hue)
        bands.append({"left": left, "width": band - 2, "hue": hue, "name": _("At no station")})
        if station != UNPLACED:
            index = scored.station(station).ocra
            bands[-1] |= {
                "name": station_title(problem, station),
                "worker": worker_name(problem, line.workers[station]),
                "ocra": problem.has_ocra and (index, colour(index)),
                "tasks": [problem.tasks[task] for task in loads[station]],
            }
        left += band
    at = line.stations
    return {
        "width": left,
        "height": _TOP + _ROW * (max(rows.values()) + 1) + 12,
        "half": width / 2,
        "node_width": width,
        "bands": bands,
        "nodes": nodes.values(),
        "arcs": [
            (_curve(nodes[first], nodes[then], width), at[first] > at[then] != UNPLACED)
            for first, then in problem.precedence.arcs
        ],
        "has_names": any(task.name for task in problem.tasks),
    }


def _columns(problem: Problem, line: Line) -> dict[int, list[list[int]]]:
    """By station, its tasks in columns, each to the right of those at the station that it needs."""
    columns, depths = defaultdict[int, list[list[int]]](list), dict[int, int]()
    for task in problem.precedence.order:
        station = line.stations[task]
        earlier = (t for t in problem.precedence.before[task] if line.stations[t] == station)
        depths[task] = max((depths[first] + 1 for first in earlier), default=0)
        if depths[task] == len(columns[station]):
            columns[station].append([])
        columns[station][depths[task]].append(task)
    return columns


def _rows(problem: Problem, tasks: list[int], placed: dict[int, int]) -> dict[int, int]:
    """A row for each task of one column, level with its predecessors where that one is free."""

    def wish(task: int) -> float:
        return fmean([placed[t] for t in problem.precedence.before[task] if t in placed] or [0])

    rows, free = {}, 0
    for task in sorted(tasks, key=wish):
        rows[task] = max(free, min(int(wish(task)), len(tasks) + 2))
        free = rows[task] + 1
    return rows


def _curve(start: Node, end: Node, width: float) -> str:
    """An arc that passes other columns dips, to run between their rows."""
    x1, x2 = start.x + width / 2, end.x - width / 2 - 1
    dip = 0.65 * _ROW if abs(x2 - x1) > _LEAST_BAND and start.y == end.y else 0
    reach = min(abs(x2 - x1) / 2, 40 if dip else 90)
    points = (x1, start.y, x1 + reach, start.y + dip, x2 - reach, end.y + dip, x2, end.y)
    return "M{} {}C{} {} {} {} {} {}".format(*map(round, points))
