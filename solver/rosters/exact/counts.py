"""The set-covering model of shift scheduling: how many people start each shift, whoever they are.

    minimise    Σ rate[group] × wage[day, shift] × starts[group, day, shift]
    subject to  the starts that cover a period + under[period] ≥ need[period]
                Σ hours × under ≤ the open hours allowed
                each group's starts within the sum of its workers' limits

A group holds workers whom the model does not tell apart, at the lowest of their rates and with one
contract for them all. No group mixes crews, so the starts also tell the fewest departures from
their patterns. Every legal roster fits the model, so its optimum is a proven bound.

Source: Dantzig (1954), "A comment on Edie's 'Traffic delays at toll booths'".
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.rosters.cover import Cover
from solver.rosters.exact.bound import above_the_lowest_rate
from solver.rosters.exact.linear_programme import LinearProgramme, ranges
from solver.rosters.formulation.quotas import HOURS, Quota
from solver.rosters.formulation.task import Task
from solver.rosters.problem import OFF

# Entries of the cover's matrix. Finer groups give a tighter bound, and a slower programme.
_MOST_ENTRIES, _MOST_ENTRIES_WITHOUT_SKILLS = 100_000, 2_000_000
_RATE_BANDS = 6  # where a group for each rate would be too many
_MOST_STARTS_TO_BRANCH_ON = 3000  # with several groups; beyond it, SCIP only uses up its time


class Counts(NamedTuple):
    bound: float  # on what was minimised
    starts: Ints  # [group, day, shift]


class CountModel:
    def __init__(self, task: Task, groups: list[Ints], *, sees_skills: bool) -> None:
        """With `sees_skills`, the workers of one group must have the same skills."""
        problem, periods = task.problem, task.problem.periods
        self.task, self.problem, self.groups = task, problem, groups
        self.programme = LinearProgramme()
        self.planned = np.s_[problem.lead :, : len(problem.shifts)]
        self.covers = ranges(
            periods.first[self.planned], periods.stop[self.planned], len(periods.need)
        )
        self.past = Cover(problem, problem.past)
        self.starts = list(map(self._starts_of, groups))
        for group, starts in zip(groups, self.starts, strict=True):
            for rule in (self._days_worked, self._quotas, self._rest):
                rule(group, starts)
        self._one = self.programme.variables(1, 1, 1)  # whose weight is an objective's constant
        goals = self._cover(sees_skills), self._cost(), self._departures()
        self.loss, self.cost, self.departures = map(self.programme.weights, goals)

    @classmethod
    def of_everyone(cls, task: Task) -> "CountModel | None":
        """The model that tells only crews apart, and no skills. None if even that is too large."""
        periods, groups = task.problem.periods, _grouped([task.problem.crew_of])
        fits = len(groups) * (periods.stop - periods.first).sum() <= _MOST_ENTRIES_WITHOUT_SKILLS
        return cls(task, groups, sees_skills=False) if fits else None

    @classmethod
    def by_group(cls, task: Task) -> "CountModel | None":
        """The model with the finest groups that keep it small. None if that would add nothing."""
        problem, periods = task.problem, task.problem.periods
        entries = (periods.stop - periods.first).sum()
        skills = Cover(problem, problem.past).profile_of
        rates = problem.rates * (not (problem.by_penalty or task.only_departures))
        bands = np.searchsorted(np.quantile(rates, np.linspace(0, 1, _RATE_BANDS + 1)[1:]), rates)
        windows = np.asarray(task.allowed.any(axis=1)).T
        contracts = problem.contracts.hours * task.prices_contracts
        for traits in ([rates, contracts, *windows], [rates], [bands], []):
            groups = _grouped([problem.crew_of, skills, *traits])
            if len(groups) * entries <= _MOST_ENTRIES and (groups[1:] or periods.skills):
                return cls(task, groups, sees_skills=True)
        return None

    def least_loss(self, budget: Budget) -> Counts | None:
        """The counts whose cover loses least. None if time runs out."""
        return self._minimise(self.loss, budget)

    def least_cost(self, loss: float, budget: Budget) -> Counts | None:
        """The cheapest counts whose cover loses no more. None if there are none, or no time."""
        counts = self._minimise(self.cost, budget, (self.loss, loss))
        if counts and len(self.groups) == 1 and not self.problem.by_penalty:
            counted = self.cost[self._one.start]
            more = max(above_the_lowest_rate(self.task, loss) - counted, 0)
            return counts._replace(bound=counts.bound + more)
        return counts

    def least_departures(self, loss: float, budget: Budget) -> Counts | None:
        """Like `least_cost`, for the departures from the crews' patterns."""
        return self._minimise(self.departures, budget, (self.loss, loss))

    def limit_departures(self, most: int) -> None:
        """From now on, consider only counts with no more departures than that."""
        row = sparse.coo_array(self.departures[None])
        self.programme.require({range(self.programme.size): row}, most=most)

    def _minimise(
        self, objective: Floats, budget: Budget, cap: tuple[Floats, float] | None = None
    ) -> Counts | None:
        may_branch = len(self.groups) == 1 or self.starts[-1].stop <= _MOST_STARTS_TO_BRANCH_ON
        solution = self.programme.minimise(objective, budget, cap, may_branch=may_branch)
        if solution is None:
            return None
        # Rounding the running total keeps every stretch of starts within one of its fraction.
        totals = np.floor(solution.values[: self.starts[-1].stop].cumsum() + 0.4999)
        starts = np.diff(totals, prepend=0).astype(int)
        return Counts(
            max(solution.bound, 0), starts.reshape(len(self.groups), self.problem.days, -1)
        )

    def _starts_of(self, group: Ints) -> range:
        """A group's variables, between those who must and those who may start each shift."""
        allowed = self.task.allowed[group]
        may, must = allowed[:, :, :OFF], allowed[:, :, :OFF] & ~allowed[:, :, OFF:]
        least, most = (each.sum(axis=0).ravel() for each in (must, may))
        return self.programme.variables(len(most), least, most, integer=True)

    def _cost(self) -> dict[range, Floats]:
        """Add each group's short hours and overtime, and return the weights in the cost."""
        task, contracts, programme = self.task, self.problem.contracts, self.programme
        weights, hours = {self._one: np.zeros(1)}, task.quotas[HOURS].amounts.reshape(1, -1)
        unit, limits = self.problem.ordinary_hours, task.quota_table
        for group, starts in zip(self.groups, self.starts, strict=True):
            rate, contract = self.problem.rates[group].min(), limits.contract[group].sum()
            weights[starts] = rate * task.wages.ravel()
            if task.prices_contracts:
                beyond = programme.variables(2, 0, np.array([contract, len(group) * hours.sum()]))
                programme.require({starts: hours, beyond: np.array([[1, -1]])}, contract, contract)
                weights[beyond] = np.array([rate * unit, limits.overtime_prices[group].min()])
                # Contracted hours are sure to be paid, each at the worker's own rate.
                weights[self._one] += (self.problem.rates[group] - rate) @ contracts.hours[group]
        return weights

    def _departures(self) -> dict[range, Floats]:
        """Whoever is due at work departs unless they start that shift, and others by working."""
        problem, weights = self.problem, {self._one: np.zeros(1)}
        for group, starts in zip(self.groups, self.starts, strict=True):
            if problem.crew_of[group[0]] >= 0:
                pattern = problem.pattern[group[0]][:, None]
                is_due = pattern == np.arange(len(problem.shifts))
                weights[starts] = np.where(pattern == OFF, 1.0, -1.0 * is_due).ravel()
                weights[self._one] += problem.follows_pattern[group][:, is_due.any(axis=1)].sum()
        return weights

    def _cover(self, sees_skills: bool) -> dict[range, Floats]:
        """Add the cover's constraints, and return the weights of the variables in its loss."""
        programme, periods = self.programme, self.problem.periods
        each, present = sparse.eye_array(len(periods.need)), dict.fromkeys(self.starts, self.covers)
        lacking = periods.need - self.past.present
        under = programme.variables(len(lacking), 0, periods.need)
        programme.require(present | {under: each}, least=lacking)
        weights = {under: periods.under}
        if periods.over.any():
            over = programme.variables(
                len(lacking), 0, len(self.problem.workers) + self.past.present
            )
            programme.require(present | {over: -each}, most=lacking)
            weights[over] = periods.over
        if sees_skills and periods.skills:
            vacancies = self._skills()
            programme.require({under: each} | dict.fromkeys(vacancies, -each), least=0)
            weights |= dict.fromkeys(vacancies, periods.unskilled - periods.under)
        return weights

    def _skills(self) -> list[range]:
        """Let each person at work fill at most one skill, and return each skill's vacancies."""
        programme, periods, past = self.programme, self.problem.periods, self.past
        size, need, each = (
            len(periods.need),
            periods.skill_need,
            sparse.eye_array(len(periods.need)),
        )
        fills = {
            (p, s): programme.variables(size, 0, need[:, s])
            for p, s in np.argwhere(past.profiles).tolist()
        }
        for profile in range(len(past.profiles)):
            groups = zip(self.groups, self.starts, strict=True)
            present = {
                starts: -self.covers
                for group, starts in groups
                if past.profile_of[group[0]] == profile
            }
            filling = {block: each for (own, _skill), block in fills.items() if own == profile}
            programme.require(present | filling, most=past.by_profile[:, profile])
        vacancies = [programme.variables(size, 0, places) for places in need.T]
        for skill, vacant in enumerate(vacancies):
            filling = {block: each for (_profile, own), block in fills.items() if own == skill}
            programme.require(filling | {vacant: each}, least=need[:, skill])
        return vacancies

    def _days_worked(self, group: Ints, starts: range) -> None:
        """One shift a day, and a day off in every stretch that is longer than a run may be."""
        problem, require = self.problem, self.programme.require
        can = self.task.allowed[group, :, :OFF].any(axis=2)
        daily = sparse.kron(
            sparse.eye_array(problem.days), np.ones((1, len(problem.shifts))), "csr"
        )
        require({starts: daily}, most=can.sum(axis=0))
        longest = [problem.rules[worker].max_consecutive_days for worker in group]
        runs = np.array([problem.days if most is None else most for most in longest])
        for days in np.unique(runs[runs < problem.days]) + 1:
            firsts = np.arange(problem.days - days + 1)
            stretches = ranges(firsts, firsts + days, problem.days).T
            most = np.minimum(stretches @ can.T, days - days // (runs + 1)).sum(axis=1)
            require({starts: stretches @ daily}, most=most)

    def _quotas(self, group: Ints, starts: range) -> None:
        """Each quota, summed over the group. A joined day and the one before count once."""
        for quota in self.task.quotas:
            is_joined = np.isin(np.arange(self.problem.days)[quota.days], quota.joined_days)
            if is_joined.any():
                for days in (~is_joined, is_joined):
                    amounts = quota.amounts * days[:, None]
                    self._quota(
                        group, starts, replace(quota, amounts=amounts, least=0 * quota.least)
                    )
            else:
                self._quota(group, starts, quota)

    def _quota(self, group: Ints, starts: range, quota: Quota) -> None:
        amounts = np.zeros(self.task.wages.shape)
        amounts[quota.days] = quota.amounts
        possible = (self.task.allowed[group, quota.days, :OFF] * quota.amounts).max(axis=2)
        most, sizes = quota.most[group], np.unique(quota.amounts[quota.amounts > 0])
        if len(sizes) == 1:  # 42 hours allow five shifts of 8, and so only 40
            most = np.floor(most / sizes[0] + 1e-6) * sizes[0]
        limits = quota.least[group].sum(), np.minimum(most, possible.sum(axis=1)).sum()
        self.programme.require({starts: amounts.reshape(1, -1)}, *limits)

    def _rest(self, group: Ints, starts: range) -> None:
        """At any moment, no more can be at work or resting than the group has."""
        problem, table = self.problem, self.problem.timetable
        if problem.has_clock_times:
            rest = 60 * min(problem.rules[worker].min_rest_hours or 0 for worker in group)
            moments = np.unique(table.starts[self.planned])
            first = np.searchsorted(moments, table.starts[self.planned])
            stop = np.searchsorted(moments, table.ends[self.planned] + rest - 1e-3)
            self.programme.require({starts: ranges(first, stop, len(moments))}, most=len(group))


def _grouped(traits: list[Ints | Floats]) -> list[Ints]:
    """The workers who agree in every trait."""
    _, group_of = np.unique(traits, axis=1, return_inverse=True)
    return [np.flatnonzero(group_of == group) for group in range(group_of.max() + 1)]
