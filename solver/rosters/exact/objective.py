"""The levels of the objective as CP-SAT expressions, over some or all of the workers' rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver.arrays import Ints
from solver.rosters.cover import Cover
from solver.rosters.exact.model import RowModel
from solver.rosters.formulation.quotas import HOURS
from solver.rosters.problem import OFF
from solver.rosters.scoring import fairness

# CP-SAT takes only integers. These keep as many digits as its 64 bits have room for.
SCALE = 10**6
_EVENNESS_SCALE = 10**11
_TICKS_PER_HOUR = 7 * 60  # so that short night hours are whole numbers too

ChoicesByPeriod = dict[int, list[tuple[int, IntVar]]]  # the worker and variable of each


class CoverModel:
    """The cover of each period that the rows can reach. Everyone else keeps their `shifts`."""

    def __init__(self, model: CpModel, rows: Sequence[RowModel], shifts: Ints) -> None:
        problem, others = rows[0].problem, shifts.copy()
        others[[row.worker for row in rows]] = OFF
        self.model, self.periods = model, problem.periods
        self.fixed = Cover(problem, np.hstack([problem.past, others]))
        self.choices = choices_by_period(rows)

    def loss(self, scale: float = SCALE) -> LinearExpr:
        """The evaluator's loss times `scale`, but for a constant."""
        model, periods, terms = self.model, self.periods, []
        weights = periods.under, periods.over, periods.unskilled - periods.under
        for period, choices in self.choices.items():
            need, present = int(periods.need[period]), self._present(period)
            under = model.new_int_var(0, need, "")
            over = model.new_int_var(0, len(choices) + int(self.fixed.present[period]), "")
            model.add(present + under >= need)
            model.add(present - over <= need)
            vacant = vacant_places(model, self.fixed, choices, period)
            model.add(under >= vacant)
            amounts = zip(weights, (under, over, vacant), strict=True)
            terms += [round(scale * weight[period]) * amount for weight, amount in amounts]
        return LinearExpr.sum(terms)

    def minutes_open_beyond(self, tolerated: Ints) -> LinearExpr:
        """The minutes of open demand, not counting `tolerated` people in each period."""
        model, terms = self.model, []
        for period, choices in self.choices.items():
            need, allowance = int(self.periods.need[period]), int(tolerated[period])
            lacking = model.new_int_var(0, need, "")
            model.add(lacking + allowance + self._present(period) >= need)
            model.add(lacking + allowance >= vacant_places(model, self.fixed, choices, period))
            terms.append(round(60 * self.periods.hours[period]) * lacking)
        return LinearExpr.sum(terms)

    def _present(self, period: int) -> LinearExpr:
        chosen = LinearExpr.sum([each for _worker, each in self.choices[period]])
        return chosen + int(self.fixed.present[period])


def choices_by_period(rows: Sequence[RowModel]) -> ChoicesByPeriod:
    problem, periods = rows[0].problem, rows[0].problem.periods
    choices: ChoicesByPeriod = defaultdict(list)
    for row in rows:
        for day, shift, chosen in row.planned():
            cell = problem.lead + day, shift
            for period in range(periods.first[cell], periods.stop[cell]):
                choices[period].append((row.worker, chosen))
    return choices


def vacant_places(
    model: CpModel, fixed: Cover, choices: list[tuple[int, IntVar]], period: int
) -> LinearExpr:
    """A period's places for a skill that stay open, when each person fills at most one."""
    if not fixed.unfilled_skills[period].any():
        return LinearExpr.constant(0)
    needs = fixed.periods.skill_need[period].tolist()
    filling = defaultdict[int, list[IntVar]](list)
    for profile, holds in enumerate(fixed.profiles):
        chosen = [each for worker, each in choices if fixed.profile_of[worker] == profile]
        others = int(fixed.by_profile[period, profile])
        skills = [s for s in np.flatnonzero(holds).tolist() if needs[s] and (chosen or others)]
        for skill in skills:
            filling[skill].append(model.new_int_var(0, needs[skill], ""))
        if skills:
            model.add(sum(filling[skill][-1] for skill in skills) <= sum(chosen) + others)
    vacancies = []
    for skill in np.flatnonzero(needs).tolist():
        vacancies.append(model.new_int_var(0, needs[skill], ""))
        model.add(sum(filling[skill]) + vacancies[-1] >= needs[skill])
    return LinearExpr.sum(vacancies)


def price(rows: Sequence[RowModel], scale: float = SCALE) -> LinearExpr:
    """The prices of the rows' choices, and what their contracts add, times `scale`."""
    terms = []
    for row in rows:
        prices = np.nan_to_num(scale * row.task.prices[row.worker], posinf=0)
        terms += [round(prices[day, shift]) * chosen for day, shift, chosen in row.planned()]
        terms += [round(each) * (1 - row.works[day]) for day, each in enumerate(prices[:, OFF])]
        if row.task.prices_contracts and row.problem.contracts.is_held[row.worker]:
            terms.append(_contract_price(row, scale))
    return LinearExpr.sum(terms)


def _contract_price(row: RowModel, scale: float) -> IntVar:
    """It is convex in the hours, and so the larger of two lines."""
    limits, hours, worker = row.task.quota_table, row.task.quotas[HOURS], row.worker
    rates = -scale * limits.short_prices[worker], scale * limits.overtime_prices[worker]
    most = max(map(abs, rates)) * (limits.contract[worker] + hours.amounts.max(axis=1).sum())
    price = row.model.new_int_var(0, round(most) + row.problem.days + 1, "")
    for rate in rates:
        row.model.add(price >= row.total(hours, rate) - round(rate * limits.contract[worker]))
    return price


def departures(rows: Sequence[RowModel]) -> LinearExpr:
    """The number of days on which the rows depart from their patterns."""
    terms: list[LinearExprT] = []
    for row in rows:
        for day in np.flatnonzero(row.problem.follows_pattern[row.worker]).tolist():
            shift = row.problem.pattern[row.worker, day]
            terms.append(row.works[day] if shift == OFF else 1 - row.choices[day].get(shift, 0))
    return LinearExpr.sum(terms)


def unevenness(rows: Sequence[RowModel]) -> LinearExpr:
    """The objective's last level, as `fairness.unevenness` has it but for a constant."""
    return LinearExpr.sum([term for row in rows for term in (*_squares(row), *_start_changes(row))])


def _squares(row: RowModel) -> Iterator[LinearExprT]:
    problem, model = row.problem, row.model
    weight = _EVENNESS_SCALE * fairness.share_weights(problem)[row.worker]
    balances = row.task.quota_table.balances[row.worker]
    for quota, balance in zip(row.task.quotas, balances, strict=True):
        if not quota.is_shared:
            continue
        scale = problem.ordinary_hours * _TICKS_PER_HOUR if (quota.amounts % 1).any() else 1
        most = round(quota.amounts.max() * scale + 1) * problem.days
        total, square = model.new_int_var(0, most, ""), model.new_int_var(0, most**2, "")
        model.add(total == row.total(quota, scale))
        model.add_multiplication_equality(square, total, total)
        yield round(weight / scale**2) * square + round(2 * weight * balance / scale) * total


def _start_changes(row: RowModel) -> Iterator[LinearExprT]:
    costs = fairness.start_change_costs(row.problem)
    for day in range(max(1 - row.problem.lead, 0), row.problem.days):
        pairs = product(row.choices[day - 1].items(), row.choices[day].items())
        for (before, was_chosen), (shift, is_chosen) in pairs:
            if costs[before, shift]:
                both = row.model.new_bool_var("")
                row.model.add_bool_or(~was_chosen, ~is_chosen, both)
                yield round(_EVENNESS_SCALE * costs[before, shift]) * both
