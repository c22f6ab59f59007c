"""A plain CP-SAT model of the crew plants, which shares no rule with the solver.

It holds for shifts that are all of one length, a period from a Monday, and a clock that never
changes. The demand must all be covered. It leaves out the weekly rest, so its optimum is a bound.
"""

from itertools import product

from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver, IntVar

from solver.rosters.problem import Problem, Worker
from solver.rosters.terms import DAY

Choices = dict[tuple[int, int], IntVar]  # by day and shift


def fewest_departures(problem: Problem, seconds: float = 60) -> int | None:
    """None unless the optimum is proven."""
    model, crews = CpModel(), {crew.code: crew for crew in problem.crews}
    cells = list(product(range(problem.days), range(len(problem.shifts))))
    rows = [{cell: model.new_bool_var("") for cell in cells} for _worker in problem.workers]
    departures = []
    for worker, row in zip(problem.workers, rows, strict=True):
        leave = _days_of_leave(problem, worker)
        _keep_the_rules(model, problem, row, leave)
        for day in set(range(problem.days)) - leave:
            due = crews[str(worker.crew)].shift_on(problem.dates[day])
            works = sum(row[day, shift] for shift in range(len(problem.shifts)))
            departures.append(1 - row[day, problem.shift_index[due]] if due else works)
    for demand, day in product(problem.demand, range(problem.days)):
        model.add(
            sum(row[day, problem.shift_index[str(demand.shift)]] for row in rows) >= demand.people
        )
    model.minimize(sum(departures))
    solver = CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    return round(solver.objective_value) if solver.solve(model) == OPTIMAL else None


def _days_of_leave(problem: Problem, worker: Worker) -> set[int]:
    own = (each for each in problem.absences if each.worker == worker.code)
    return {d for a in own for d in range(problem.day_of(a.first), problem.day_of(a.last) + 1)}


def _keep_the_rules(model: CpModel, problem: Problem, row: Choices, leave: set[int]) -> None:
    rules, minutes, days = problem.terms[0].rules, problem.shifts[0].minutes, problem.days
    nights = {cell: row[cell] for cell in row if problem.shifts[cell[1]].passes_midnight}
    for cell in row:
        if cell[0] in leave or (cell in nights and cell[0] + 1 in leave):
            model.add(row[cell] == 0)
    runs = (rules.max_consecutive_days, row), (rules.max_consecutive_nights, nights)
    for day in range(days):
        model.add_at_most_one(_on_days(row, day, day + 1))
        for most, among in runs:
            if most:
                model.add(sum(_on_days(among, day, day + most + 1)) <= most)
    if rules.max_weekly_hours and (length := 7 * (rules.averaging_weeks or 1)):
        for monday in range(0, days - length + 1, 7):
            most_minutes = round(60 * rules.max_weekly_hours * length / 7)
            model.add(minutes * sum(_on_days(row, monday, monday + length)) <= most_minutes)
    _keep_the_rests(model, problem, row, nights)


def _keep_the_rests(model: CpModel, problem: Problem, row: Choices, nights: Choices) -> None:
    rules, minutes = problem.terms[0].rules, problem.shifts[0].minutes
    starts = {(day, shift): DAY * day + (problem.shifts[shift].start or 0) for day, shift in row}
    for one, later in (pair for pair in product(row, row) if pair[0][0] < pair[1][0]):
        rest = (starts[later] - starts[one] - minutes) / 60
        ends_nights = one in nights and not (later in nights and later[0] == one[0] + 1)
        if rest < (rules.min_rest_hours or 0):
            model.add_at_most_one(row[one], row[later])
        elif ends_nights and rest < (rules.rest_after_nights_hours or 0):
            model.add_bool_or(~row[one], ~row[later], *_on_days(row, one[0] + 1, later[0]))


def _on_days(choices: Choices, first: int, stop: int) -> list[IntVar]:
    return [choice for (day, _shift), choice in choices.items() if first <= day < stop]
