"""A plain CP-SAT model of a mixed line with fixed stations, which shares no rule with the solver.

It holds for workers who are alike, whole seconds, shares in whole per cent, and such an overrun.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar

from solver.lines.problem import Problem


class Answer(NamedTuple):
    value: float | None  # stations, or seconds
    is_proven: bool


def best_line(problem: Problem, seconds: float) -> Answer:
    """The fewest stations if the cycle is given, and else the shortest cycle."""
    model, settings, stations = CpModel(), problem.settings, problem.fixed_stations
    at = {task.code: [model.new_bool_var("") for _ in stations] for task in problem.tasks}
    _keep_order_equipment_and_labels(model, problem, at)
    allowed = 100 + round(settings.variant_overrun_pct or 0)
    scale = 100 * allowed  # of the cycle's variable, at which it is exact
    cycle = model.new_int_var(0, round(scale * (settings.cycle_time or 10_000)), "")
    used = [model.new_bool_var("") for _ in stations]
    for number, is_used in enumerate(used):
        loads = [
            sum(round(t.variant_times.get(v.code, 0)) * at[t.code][number] for t in problem.tasks)
            for v in problem.variants
        ]
        mean = sum(round(v.share) * each for v, each in zip(problem.variants, loads, strict=True))
        model.add(allowed * mean <= cycle)
        if settings.cycle_time:
            model.add(mean <= round(100 * settings.cycle_time) * is_used)
        for load in loads if settings.variant_overrun_pct is not None else ():
            model.add(10_000 * load <= cycle)
    model.minimize(sum(used) if settings.cycle_time else cycle)
    solver = CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    if (status := solver.solve(model)) not in (OPTIMAL, FEASIBLE):
        return Answer(None, False)
    return Answer(solver.objective_value / (1 if settings.cycle_time else scale), status == OPTIMAL)


def _keep_order_equipment_and_labels(
    model: CpModel, problem: Problem, at: dict[str, list[IntVar]]
) -> None:
    position = {code: sum(n * each for n, each in enumerate(own)) for code, own in at.items()}
    together: defaultdict[str, list[list[IntVar]]] = defaultdict(list)
    apart: defaultdict[str, list[list[IntVar]]] = defaultdict(list)
    for task in problem.tasks:
        model.add_exactly_one(at[task.code])
        for first in task.predecessors:
            model.add(position[first] <= position[task.code])
        for station, is_there in zip(problem.fixed_stations, at[task.code], strict=True):
            model.add(is_there <= int(task.needs <= station.equipment))
        for labels, tasks in ((task.together, together), (task.apart, apart)):
            for label in labels:
                tasks[label].append(at[task.code])
    for one, other in (pair for rows in together.values() for pair in pairwise(rows)):
        for here, there in zip(one, other, strict=True):
            model.add(here == there)
    for column in (each for rows in apart.values() for each in zip(*rows, strict=True)):
        model.add_at_most_one(column)
