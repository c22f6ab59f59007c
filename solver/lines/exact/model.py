"""A subproblem as a CP-SAT model, with one function for each rule.

A Boolean says whether a member of the crew does a task, and an integer gives the station of each
task and of each member. The members with a task make up the line, and take its first stations,
or any of them where the stations are fixed. Tasks that must be together have been merged.

OCRA is not modelled. So a proof of infeasibility holds, but a solution may break `max_ocra`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, count

from ortools.sat.python import cp_model

from solver.budget import Budget
from solver.cpsat import decide, minimise
from solver.lines.crew import Crew
from solver.lines.exact.subproblem import Subproblem
from solver.lines.pins import Pins
from solver.lines.plan import Line

_MOST_PAIRS = 15_000  # of a task and a member; past that, building the model takes seconds


@dataclass(frozen=True)
class Model:
    crew: Crew
    subproblem: Subproblem
    cp: cp_model.CpModel
    does: dict[tuple[int, int], cp_model.IntVar]  # by member and task, where it fits the cycle
    station_of_task: list[cp_model.IntVar]
    station_of_member: list[cp_model.IntVar]
    stations: cp_model.IntVar


def is_small_enough(crew: Crew) -> bool:
    return len(crew.rows) * len(crew.problem.tasks) <= _MOST_PAIRS


def any_line(
    crew: Crew, pins: Pins, subproblem: Subproblem, budget: Budget
) -> tuple[Line | None, bool]:
    """A line if one was found, and whether the subproblem is proven infeasible."""
    model = build(crew, pins, subproblem)
    verdict = decide(model.cp, budget)
    return verdict.value and _line(model, verdict.value), verdict.impossible


def fewest_moves(
    crew: Crew, pins: Pins, subproblem: Subproblem, start: Line, budget: Budget
) -> tuple[Line | None, int]:
    """The line found on which fewest tasks change hands, and a lower bound on their number."""
    model, members = build(crew, pins, subproblem), crew.by_station(start).tolist()
    beyond = count(len(start.workers))
    for member, station in zip(members, chain(start.used, beyond), strict=False):
        model.cp.add_hint(model.station_of_member[member], member if crew.stays_put else station)
    holders, most = crew.by_task(start).tolist(), crew.moves.max(axis=1)
    for (member, task), does in model.does.items():
        model.cp.add_hint(does, holders[task] == member)
    kept = (most[:, None] - crew.moves).tolist()
    moved = int(most.sum()) - sum(
        kept[t][m] * does for (m, t), does in model.does.items() if kept[t][m]
    )
    if solution := minimise(model.cp, moved, budget):
        return _line(model, solution.value), solution.objective if solution.proven else 0
    return None, 0


def build(crew: Crew, pins: Pins, subproblem: Subproblem) -> Model:
    cp, times = cp_model.CpModel(), crew.problem.times[crew.rows]
    members, tasks = range(len(crew.rows)), range(len(crew.problem.tasks))
    fixed = len(crew.problem.fixed_stations)
    model = Model(
        crew,
        subproblem,
        cp,
        {
            (m, t): cp.new_bool_var("")
            for m in members
            for t in tasks
            if times[m, t] <= subproblem.cycle
        },
        [cp.new_int_var(0, (fixed or subproblem.most_stations) - 1, "") for _ in tasks],
        [cp.new_int_var(0, fixed + len(members) - 1, "") for _ in members],
        cp.new_int_var(subproblem.fewest_stations, subproblem.most_stations, ""),
    )
    each_task_is_done_once(model)
    tasks_are_where_their_workers_are(model)
    tasks_come_in_order(model)
    stations_fit_the_cycle(model)
    variants_keep_their_limit(model)
    rivals_are_apart(model)
    tasks_have_their_equipment(model)
    one_worker_to_a_station(model)
    (enough_stations_are_used if fixed else no_station_is_empty)(model)
    pins_hold(model, pins)
    return model


def each_task_is_done_once(model: Model) -> None:
    members = range(len(model.station_of_member))
    for task in range(len(model.station_of_task)):
        model.cp.add_exactly_one(model.does[m, task] for m in members if (m, task) in model.does)


def tasks_are_where_their_workers_are(model: Model) -> None:
    for (member, task), does in model.does.items():
        together = model.station_of_task[task] == model.station_of_member[member]
        model.cp.add(together).only_enforce_if(does)


def tasks_come_in_order(model: Model) -> None:
    for first, then in model.crew.problem.precedence.arcs:
        model.cp.add(model.station_of_task[first] <= model.station_of_task[then])


def stations_fit_the_cycle(model: Model) -> None:
    for member, row in enumerate(model.crew.rows):
        times = model.crew.problem.times[row].tolist()
        work = sum(times[task] * does for task, does in _tasks_of(model, member).items())
        model.cp.add(work <= model.subproblem.cycle)


def variants_keep_their_limit(model: Model) -> None:
    for member, row in enumerate(model.crew.rows):
        for ticks in model.crew.problem.limited_ticks[row].T.tolist():
            work = sum(ticks[task] * does for task, does in _tasks_of(model, member).items())
            model.cp.add(work <= model.subproblem.cycle)


def rivals_are_apart(model: Model) -> None:
    for tasks in model.crew.problem.apart:
        for member in range(len(model.station_of_member)):
            pairs = ((member, task) for task in tasks)
            model.cp.add_at_most_one(model.does[pair] for pair in pairs if pair in model.does)


def tasks_have_their_equipment(model: Model) -> None:
    for station, task in zip(*(~model.crew.problem.equipped).nonzero(), strict=True):
        model.cp.add(model.station_of_task[task] != int(station))


def one_worker_to_a_station(model: Model) -> None:
    crew = model.crew
    model.cp.add_all_different(model.station_of_member)
    if crew.stays_put or not (crew.problem.workers or crew.has_former_line):  # breaks symmetry
        for member, station in enumerate(model.station_of_member):
            model.cp.add(station == member)


def no_station_is_empty(model: Model) -> None:
    for member, station in enumerate(model.station_of_member):
        works = _works(model, member)
        model.cp.add(station < model.stations).only_enforce_if(works)
        model.cp.add(station >= model.stations).only_enforce_if(~works)


def enough_stations_are_used(model: Model) -> None:
    """Where they are fixed, any of them may be empty."""
    members = range(len(model.station_of_member))
    model.cp.add(sum(_works(model, member) for member in members) == model.stations)


def pins_hold(model: Model, pins: Pins) -> None:
    for task, station in pins.tasks.items():
        model.cp.add(model.station_of_task[task] == station)
    for worker, station in pins.workers.items():
        model.cp.add(model.station_of_member[worker] == station)
        model.cp.add_bool_or(_tasks_of(model, worker).values())


def _works(model: Model, member: int) -> cp_model.IntVar:
    works = model.cp.new_bool_var("")
    model.cp.add_max_equality(works, [0, *_tasks_of(model, member).values()])
    return works


def _tasks_of(model: Model, member: int) -> dict[int, cp_model.IntVar]:
    tasks = range(len(model.station_of_task))
    return {task: model.does[member, task] for task in tasks if (member, task) in model.does}


def _line(model: Model, value: Callable[[cp_model.LinearExprT], int]) -> Line:
    members = range(len(model.crew.rows))
    loads = ((m, [t for t, does in _tasks_of(model, m).items() if value(does)]) for m in members)
    by_station = {value(model.station_of_member[m]): (m, tasks) for m, tasks in loads if tasks}
    return Line.at(model.crew.problem, by_station).closed_up()
