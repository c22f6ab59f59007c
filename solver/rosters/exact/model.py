"""A worker's row as a CP-SAT model, with one function for each kind of rule.

There is a Boolean for each allowed shift on each day, and at most one of a day's is true. The model
is too slow for a whole plant. It proves small rosters best, repairs a few rows at a time, and
settles whether one worker can keep their rules at all.
"""

import math
from collections.abc import Callable, Iterable
from itertools import product

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver.arrays import Ints
from solver.rosters.formulation.quotas import Quota
from solver.rosters.formulation.task import Task
from solver.rosters.problem import OFF
from solver.rosters.rules import TOLERANCE, weekly_rests
from solver.rosters.timetable import SUNDAY

_QUOTA_SCALE = 10**8  # CP-SAT takes only integers


class RowModel:
    """One worker's choices and rules, added to a model. The history's days are constants."""

    def __init__(self, model: CpModel, task: Task, worker: int) -> None:
        problem = task.problem
        self.model, self.task, self.problem, self.worker = model, task, problem, worker
        self.rules, self.known = problem.rules[worker], range(-problem.lead, problem.days)
        self.choices: dict[int, dict[int, IntVar]] = {}  # by day and shift
        self.works: dict[int, IntVar] = {}
        for day in self.known:
            self._add_day(day)
        for rule in _RULES:
            rule(self)

    def _add_day(self, day: int) -> None:
        model, worker = self.model, self.worker
        if day < 0:
            shift = int(self.problem.past[worker, day])
            self.works[day] = model.new_constant(int(shift != OFF))
            self.choices[day] = {} if shift == OFF else {shift: self.works[day]}
            return
        allowed = self.task.allowed[worker, day]
        self.choices[day] = {int(s): model.new_bool_var("") for s in np.flatnonzero(allowed[:OFF])}
        self.works[day] = model.new_bool_var("")
        model.add_exactly_one([*self.choices[day].values(), ~self.works[day]])
        if not allowed[OFF]:
            model.add_bool_or(self.works[day])

    def planned(self) -> Iterable[tuple[int, int, IntVar]]:
        """The day, the shift and the variable of each choice in the period."""
        days = range(self.problem.days)
        return ((day, *choice) for day in days for choice in self.choices[day].items())

    def is_night(self, day: int, shift: int) -> bool:
        return bool(self.problem.timetable.is_night[self.problem.lead + day, shift])

    def starting_too_soon(self, day: int, shift: int, hours: float) -> Iterable[list[IntVar]]:
        """For each of the next days, the choices that leave less rest than that after a shift."""
        table, lead = self.problem.timetable, self.problem.lead
        free = table.ends[lead + day, shift] + 60 * (hours - TOLERANCE)
        for later in range(day + 1, min(day + 3 + math.ceil(hours / 24), self.problem.days)):
            is_soon = (table.starts[lead + later] < free).tolist()
            yield [chosen for s, chosen in self.choices[later].items() if is_soon[s]]

    def total(self, quota: Quota, scale: float) -> LinearExpr:
        """The worker's sum for a quota, with each amount multiplied by `scale` and rounded."""
        days, terms = range(self.problem.days)[quota.days], []
        for day, amounts in zip(days, quota.amounts * scale, strict=True):
            for shift, chosen in self.choices[day].items() if amounts.any() else ():
                counted = self._after_a_day_off(day, chosen) if day in quota.joined_days else chosen
                terms.append(round(amounts[shift]) * counted)
        return LinearExpr.sum(terms)

    def _after_a_day_off(self, day: int, chosen: IntVar) -> IntVar:
        both = self.model.new_bool_var("")
        self.model.add_bool_and(chosen, ~self.works[day - 1]).only_enforce_if(both)
        self.model.add_bool_or(~chosen, self.works[day - 1], both)
        return both

    def hint(self, shifts: Ints) -> None:
        """Suggest a row for the search to start from."""
        for day, shift, chosen in self.planned():
            self.model.add_hint(chosen, bool(shifts[day] == shift))

    def shifts(self, value: Callable[[LinearExprT], int]) -> Ints:
        """The row in a solution."""
        row = np.full(self.problem.days, OFF)
        for day, shift, chosen in self.planned():
            row[day] = shift if value(chosen) else row[day]
        return row


def rest_between_shifts(row: RowModel) -> None:
    for day in row.known:
        for shift, chosen in row.choices[day].items():
            too_soon = row.starting_too_soon(day, shift, row.rules.min_rest_hours or 0)
            for later, others in enumerate(too_soon, day + 1):
                if others and later >= 0:
                    row.model.add_at_most_one([chosen, *others])


def rest_over_days_off(row: RowModel) -> None:
    """`day_off_rest_hours` and `rest_after_nights_hours`, where the next day is a day off."""
    rules = row.rules
    for day in row.known[:-2]:
        for shift, chosen in row.choices[day].items():
            after_nights = rules.rest_after_nights_hours if row.is_night(day, shift) else 0
            if hours := max(rules.day_off_rest_hours or 0, after_nights or 0):
                for later, others in enumerate(row.starting_too_soon(day, shift, hours), day + 1):
                    if others and later > day + 1 and later >= 0:
                        between = [row.works[each] for each in range(day + 1, later)]
                        row.model.add(chosen + sum(others) <= 1 + sum(between))


def turn_from_nights(row: RowModel) -> None:
    """`rest_after_nights_hours`, where the next day has a shift that is no night."""
    hours, lead = row.rules.rest_after_nights_hours, row.problem.lead
    table = row.problem.timetable
    for day in range(max(row.known.start, -1), row.problem.days - 1) if hours else ():
        for shift, chosen in row.choices[day].items():
            rests = (table.starts[lead + day + 1] - table.ends[lead + day, shift]) / 60
            is_barred = ~table.is_night[lead + day + 1] & (rests < (hours or 0) - TOLERANCE)
            others = [each for s, each in row.choices[day + 1].items() if is_barred[s]]
            if others and row.is_night(day, shift):
                row.model.add(chosen + sum(others) <= 1)


def not_followed_by(row: RowModel) -> None:
    shifts = row.problem.known_shifts
    for day in range(max(row.known.start, -1), row.problem.days - 1):
        for shift, chosen in row.choices[day].items():
            barred, following = shifts[shift].not_followed_by, row.choices[day + 1].items()
            if others := [each for s, each in following if shifts[s].code in barred]:
                row.model.add(chosen + sum(others) <= 1)


def longest_runs(row: RowModel) -> None:
    is_night, lead = row.problem.timetable.is_night, row.problem.lead

    def limit(most: int | None, *, only_nights: bool) -> None:
        counted = {
            day: [each for s, each in choices.items() if is_night[lead + day, s] or not only_nights]
            for day, choices in row.choices.items()
        }
        if most is not None:
            for last in range(max(most - lead, 0), row.problem.days):
                run = [each for day in range(last - most, last + 1) for each in counted[day]]
                row.model.add(LinearExpr.sum(run) <= most)

    limit(row.rules.max_consecutive_days, only_nights=False)
    limit(row.rules.max_consecutive_nights, only_nights=True)


def shortest_runs(row: RowModel) -> None:
    """One clause for each run that would be too short, with the days on either side of it."""
    for least, is_work in (
        (row.rules.min_consecutive_days, True),
        (row.rules.min_consecutive_days_off, False),
    ):
        inside = {day: works if is_work else ~works for day, works in row.works.items()}
        for length, after in product(range(1, least or 0), range(row.problem.days)):
            if (before := after - length - 1) in row.known:
                run = (~inside[day] for day in range(before + 1, after))
                row.model.add_bool_or([inside[before], *run, inside[after]])


def weekly_rest(row: RowModel) -> None:
    """In each week, some shift begins a long enough rest, or none comes for days before it."""
    model = row.model
    for monday, hours in weekly_rests(row.problem, row.worker):
        if not (hours and monday in row.known and monday + SUNDAY in row.known):
            continue
        first = max(monday - 2 - math.ceil(hours / 24), row.known.start)
        cases = [[~row.works[day] for day in range(first, monday + 1)]]
        for day in range(first, monday + SUNDAY):
            until_monday = [~row.works[later] for later in range(day + 1, monday + 1)]
            for shift, chosen in row.choices[day].items():
                too_soon = row.starting_too_soon(day, shift, hours)
                cases.append([chosen, *until_monday, *(~each for on in too_soon for each in on)])
        taken = [model.new_bool_var("") for _ in cases]
        model.add_bool_or(taken)
        for case, is_taken in zip(cases, taken, strict=True):
            model.add_bool_and(case).only_enforce_if(is_taken)


def quotas(row: RowModel) -> None:
    """Every rule that counts something. The limits allow for the rounding of each day's amount."""
    for quota in row.task.quotas:
        least, most = quota.least[row.worker], quota.most[row.worker]
        if least > 0 or most < math.inf:
            total, rounding = row.total(quota, _QUOTA_SCALE), len(quota.amounts)
            # Two constraints, since OR-Tools drops a range whose ends are the wrong way round.
            row.model.add(total >= round(least * _QUOTA_SCALE) - rounding)
            if most < math.inf:
                row.model.add(total <= round(most * _QUOTA_SCALE) + rounding)


_RULES = (
    rest_between_shifts,
    rest_over_days_off,
    turn_from_nights,
    not_followed_by,
    longest_runs,
    shortest_runs,
    weekly_rest,
    quotas,
)
