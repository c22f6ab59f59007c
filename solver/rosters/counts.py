"""The first of two stages: how many people start each shift, whoever they are.

Alike workers form a crew, which has the sum of their limits. Every legal roster fits this model,
so its optimum is a proven bound.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.rosters.cover import Cover
from solver.rosters.problem import OFF, SATURDAY, SUNDAY
from solver.rosters.quotas import WEEKENDS
from solver.rosters.task import Task

_MOST_ENTRIES = 400_000  # of the cover's matrix, where crews could be merged
_MOST_ENTRIES_AT_ALL = 2_000_000
_RATE_BANDS = 6
_LONGEST_SECONDS = 4  # the solver cannot be interrupted

Limit = tuple[sparse.sparray, Floats | float, Floats | float]  # a matrix, its least and its most


@dataclass(frozen=True)
class Counts:
    bound: float
    starts: Ints | None  # [crew, day, shift]


class CountModel:
    """Its variables are the starts of each crew, and then those that measure the cover."""

    def __init__(self, task: Task, crews: list[Ints], *, sees_skills: bool) -> None:
        self.task, self.problem, self.crews = task, task.problem, crews
        problem, periods = task.problem, task.problem.periods
        planned = np.s_[problem.lead :, : len(problem.shifts)]
        covers = _ranges(periods.first[planned], periods.stop[planned], len(periods.need))
        self.starts = len(crews) * covers.shape[1]
        cover, self.loss = self._cover(covers, sees_skills)
        self.cost, self.least = np.zeros((2, len(self.loss)))
        self.most = np.full(len(self.loss), np.inf)
        rates = [problem.rates[crew].min() for crew in crews]
        self.cost[: self.starts] = np.outer(rates, task.wages).ravel()
        allowed = task.allowed[:, :, :OFF]
        for limits, cells in ((self.most, allowed), (self.least, allowed & ~task.allowed[:, :, OFF:])):
            limits[: self.starts] = np.ravel([cells[crew].sum(axis=0) for crew in crews])
        self.constraints = [cover, self._rules()]

    @classmethod
    def of(cls, task: Task) -> "CountModel | None":
        """With the finest crews that keep it small. None if even one crew is too many."""
        problem, periods = task.problem, task.problem.periods
        entries = (periods.stop - periods.first).sum()
        skills = Cover(problem, problem.past).profile_of
        rates = problem.rates * (not problem.by_penalty)
        bands = np.searchsorted(np.quantile(rates, np.linspace(0, 1, _RATE_BANDS + 1)[1:]), rates)
        windows = task.allowed.any(axis=1).T
        for traits in ([skills, rates, *windows], [skills, rates], [skills, bands], [skills]):
            _, crew_of = np.unique(traits, axis=1, return_inverse=True)
            if (crew_of.max() + 1) * entries <= _MOST_ENTRIES:
                crews = [np.flatnonzero(crew_of == crew) for crew in range(crew_of.max() + 1)]
                return cls(task, crews, sees_skills=True)
        everyone = [np.arange(len(problem.workers))]
        return cls(task, everyone, sees_skills=False) if entries <= _MOST_ENTRIES_AT_ALL else None

    def least_loss(self, budget: Budget) -> Counts | None:
        return self._minimise(self.loss, self.most, [], budget)

    def least_cost(self, loss: float, budget: Budget) -> Counts | None:
        """Among rosters whose cover loses no more. None if there is none, or no time."""
        if loss:
            return self._minimise(self.cost, self.most, [LinearConstraint(self.loss, ub=loss + 1e-6)], budget)
        return self._minimise(self.cost, np.where(self.loss > 0, 0, self.most), [], budget)

    def _minimise(
        self, objective: Floats, most: Floats, more: list[LinearConstraint], budget: Budget
    ) -> Counts | None:
        if budget.spent:
            return None
        found = milp(
            objective,
            integrality=np.arange(len(objective)) < self.starts,
            bounds=Bounds(self.least, most),
            constraints=self.constraints + more,
            options={"time_limit": min(budget.left, _LONGEST_SECONDS), "mip_rel_gap": 0},
        )
        if found.x is None or not np.isfinite(found.mip_dual_bound):
            return None
        starts = found.x[: self.starts].round().astype(int)
        return Counts(max(found.mip_dual_bound, 0), starts.reshape(len(self.crews), self.problem.days, -1))

    def _cover(self, covers: sparse.sparray, sees_skills: bool) -> tuple[LinearConstraint, Floats]:
        """For each period: too few, too many, each skill's vacancies, and who fills which skill."""
        periods, past = self.problem.periods, Cover(self.problem, self.problem.past)
        skills = len(periods.skills) * sees_skills
        profiles = len(past.profiles) * bool(skills)
        holder, held = np.nonzero(past.profiles[:, :skills])
        of_crew = past.profile_of[[crew[0] for crew in self.crews]]
        kinds = 2 + skills + len(held)
        under, over, vacant, filling = np.split(np.eye(kinds), [1, 2, 2 + skills])
        everyone, nobody = np.ones((1, len(self.crews))), np.zeros((skills, len(self.crews)))
        is_skill, is_profile = np.arange(skills)[:, None], np.arange(profiles)[:, None]
        lacking = periods.need - past.present
        # Each is a sum over crews and one over those variables, and the least that they come to.
        sums = (
            (everyone, under, lacking),
            (-everyone, over, np.where(periods.over > 0, -lacking, -np.inf)),
            (0 * everyone, under - vacant.sum(axis=0), 0 * lacking),
            (nobody, vacant + (is_skill == held) @ filling, periods.skill_need.T[:skills]),
            (is_profile == of_crew, -((is_profile == holder) @ filling), -past.by_profile.T[:profiles]),
        )
        crews, others, least = (np.vstack([each[n] for each in sums]) for n in range(3))
        matrix = sparse.hstack([sparse.kron(crews, covers, "csr"), sparse.kron(others, sparse.eye_array(len(lacking)), "csr")], "csr")
        loss = np.zeros((kinds, len(lacking)))
        loss[0], loss[1], loss[2 : 2 + skills] = periods.under, periods.over, periods.unskilled - periods.under
        binds = np.flatnonzero(np.isfinite(least.ravel()))
        return LinearConstraint(matrix[binds], least.ravel()[binds]), np.append(np.zeros(self.starts), loss)

    def _rules(self) -> LinearConstraint:
        rules = (self._days_worked, self._quotas, self._rest)
        limits = [[limit for rule in rules for limit in rule(crew)] for crew in self.crews]
        matrix = sparse.block_diag([sparse.vstack([each[0] for each in own]) for own in limits], "csr")
        matrix.resize(matrix.shape[0], len(self.loss))
        least, most = (
            np.concatenate([np.broadcast_to(each[n], each[0].shape[:1]) for own in limits for each in own])
            for n in (1, 2)
        )
        return LinearConstraint(matrix, least, most)

    def _days_worked(self, crew: Ints) -> Iterator[Limit]:
        """One shift a day, a day off in every long stretch, and the most weekends."""
        problem = self.problem
        can = self.task.allowed[crew, :, :OFF].any(axis=2)
        daily = sparse.kron(sparse.eye_array(problem.days), np.ones((1, len(problem.shifts))), "csr")
        yield daily, 0, can.sum(axis=0)
        longest = [problem.rules[worker].max_consecutive_days for worker in crew]
        runs = np.array([problem.days if most is None else most for most in longest])
        for days in np.unique(runs[runs < problem.days]) + 1:
            firsts = np.arange(problem.days - days + 1)
            stretches = _ranges(firsts, firsts + days, problem.days).T
            most = np.minimum(stretches @ can.T, days - days // (runs + 1)).sum(axis=1)
            yield stretches @ daily, 0, most
        weekdays = np.array([[day.weekday() for day in problem.dates]])
        for weekday in (SATURDAY, SUNDAY):
            is_one = weekdays == weekday
            most = np.minimum(self.task.quotas[WEEKENDS].most[crew], can @ is_one[0].astype(int))
            yield sparse.csr_array(is_one * 1.0) @ daily, 0, most.sum()

    def _quotas(self, crew: Ints) -> Iterator[Limit]:
        for quota in self.task.quotas[WEEKENDS + 1 :]:
            amounts = np.zeros(self.task.wages.shape)
            amounts[quota.days] = quota.amounts
            possible = (self.task.allowed[crew, quota.days, :OFF] * quota.amounts).max(axis=2)
            most, sizes = quota.most[crew], np.unique(quota.amounts[quota.amounts > 0])
            if len(sizes) == 1:  # 42 hours allow five shifts of 8, and so only 40
                most = np.floor(most / sizes[0] + 1e-6) * sizes[0]
            most = np.minimum(most, possible.sum(axis=1)).sum()
            yield sparse.csr_array(amounts.reshape(1, -1)), quota.least[crew].sum() - 1e-6, most + 1e-6

    def _rest(self, crew: Ints) -> Iterator[Limit]:
        """At any moment, no more can be at work or resting from it than the crew has."""
        problem = self.problem
        if problem.has_clock_times:
            planned = np.s_[problem.lead :, : len(problem.shifts)]
            rest = 60 * min(problem.rules[worker].min_rest_hours or 0 for worker in crew)
            starts, free = problem.timetable.starts[planned], problem.timetable.ends[planned] + rest
            moments = np.unique(starts)
            first, stop = np.searchsorted(moments, starts), np.searchsorted(moments, free - 1e-3)
            yield _ranges(first, stop, len(moments)), 0, len(crew)


def _ranges(first: Ints, stop: Ints, rows: int) -> sparse.sparray:
    """A column for each range, with ones in its rows."""
    first, lengths = first.ravel(), np.maximum(stop - first, 0).ravel()
    ends = np.concatenate([[0], lengths.cumsum()])
    at = np.arange(ends[-1]) + np.repeat(first - ends[:-1], lengths)
    return sparse.csc_array((np.ones(len(at)), at, ends), (rows, len(first)))
