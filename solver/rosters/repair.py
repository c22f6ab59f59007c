"""Mend a published roster after an absence, by moving as few other people as possible.

It answers for the absence alone: demand that was open may stay open. Shifts that have begun stay,
and so does the row of anyone who is already in breach of a rule. A shift that would run into leave
is given up like one during leave.

CP-SAT minimises the levels of `Rank` over a neighbourhood of the lost days, and over a wider one if
that leaves a gap or moves more than one person.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr, LinearExprT

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.results import Improvement, Listener, Result, Status
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.exact import objective, proof
from solver.rosters.exact.model import RowModel
from solver.rosters.formulation.task import Task
from solver.rosters.plan import Roster, without_leave
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring import past

_MOST_PEOPLE = 40  # who may be moved; more might cover more, but slow the model
_DAYS_AROUND = 28  # within which a stand-in may hand a shift to the absent worker in return


class Rank(NamedTuple):
    """What a repair minimises, in this order."""

    lost_minutes: int  # of demand that the published roster covered
    people: int
    days: int
    price: float  # in which a departure from a pattern outweighs any cost


def repair(
    problem: Problem, former: Roster, budget: Budget, listener: Listener[Roster] | None = None
) -> Result[Roster]:
    """Repair `former`, the roster as it was published, with the absent worker still in it."""
    search = _Repair(problem, former)
    everything, is_proven = search.choices(), not search.rank(search.best).lost_minutes
    if not is_proven and everything[:, :, :OFF].sum() <= proof.MOST_CHOICES:
        is_proven = search.solve(everything, budget)
    elif not is_proven:
        search.solve(everything & search.near(), budget.part(0.4))
        lost, people, *_rest = search.rank(search.best)
        if lost or people > 1:
            search.solve(everything & (search.near() | search.in_return()), budget)
    best = search.best
    if listener:
        listener(Improvement(budget.elapsed, best.plan, best.metrics))
    if best.metrics["uncovered_hours"] and not problem.by_penalty:
        return Result(Status.INCOMPLETE, best.plan)
    return Result(Status.OPTIMAL if is_proven else Status.FEASIBLE, best.plan)


def _runs_into_leave(problem: Problem, plan: Roster) -> Bools:
    """[worker, day]: whether the roster's shift runs into leave."""
    return np.take_along_axis(problem.runs_into_leave, plan.shifts[:, :, None], axis=2)[:, :, 0]


def _clear_of_leave(problem: Problem, plan: Roster) -> Roster:
    """The roster without shifts during leave, or shifts still to come that would run into it."""
    is_lost = _runs_into_leave(problem, plan) & ~past.begun(problem, plan)
    rest = Roster(np.where(is_lost, OFF, plan.shifts), plan.pinned & ~is_lost)
    return without_leave(problem, rest)


class _Repair:
    """The best repair so far. Arrays of choices are [worker, day, shift or day off]."""

    def __init__(self, problem: Problem, former: Roster) -> None:
        self.problem, self.kept = problem, _clear_of_leave(problem, former)
        # Only a pin lets the model keep a shift that runs into leave and has already begun.
        pinned = self.kept.pinned | _runs_into_leave(problem, self.kept)
        self.task = Task(problem, Roster(self.kept.shifts, pinned))
        self.best = self.before_repair = evaluate(problem, self.kept)
        self.tolerated = evaluate(problem, former).cover.open
        self.is_absent = (self.kept.shifts != former.shifts).any(axis=1)
        self.own = self.task.choices_in(self.kept.shifts)
        self.minutes = np.rint(60 * problem.periods.hours).astype(int)
        is_lost = self.before_repair.cover.open > self.tolerated
        self.lost_days = np.unique(self.before_repair.cover.days[is_lost])

    def rank(self, scored: Evaluation) -> Rank:
        changed = scored.plan.shifts != self.kept.shifts
        return Rank(
            int(np.maximum(scored.cover.open - self.tolerated, 0) @ self.minutes),
            int((changed.any(axis=1) & ~self.is_absent).sum()),
            int(changed.sum()),
            scored.score.price + scored.off_pattern * self.task.departure_price,
        )

    def choices(self) -> Bools:
        """All that pins, the past and the limit on people leave open."""
        is_free = ~past.begun(self.problem, self.kept) & self._considered()[:, None]
        return self.own | (self.task.allowed & past.still_open(self.problem) & is_free[:, :, None])

    def near(self) -> Bools:
        """Any shift on a day that lost cover, or next to one."""
        return self.own | self._within(1)[:, None]

    def in_return(self) -> Bools:
        """Further away, anyone may give a shift up, and the absent worker may take it."""
        choices = self.own.any(axis=0) & self.is_absent[:, None, None]
        choices[:, :, OFF] = True
        return np.asarray(choices & self._within(_DAYS_AROUND)[:, None])

    def solve(self, choices: Bools, budget: Budget) -> bool:
        """Keep the best roster among these choices, and say whether that is proven."""
        model, task = CpModel(), replace(self.task, only=choices)
        movable = np.flatnonzero((choices & ~self.own).any(axis=(1, 2))).tolist()
        rows = [RowModel(model, task, worker) for worker in movable]
        if not rows:
            return True
        days, people = self._changes(model, rows)
        cover = objective.CoverModel(model, rows, self.kept.shifts)
        lost = cover.minutes_open_beyond(self.tolerated)
        # Each level outweighs the most that those after it can come to.
        a_person = len(rows) * self.problem.days + 1
        disruption = (lost * (len(rows) + 1) + people) * a_person + days
        for goal in (disruption, objective.price(rows)):
            found = proof.minimise_from(model, rows, self.best.plan.shifts, goal, budget)
            if found is None:
                return False
            shifts = self.kept.shifts.copy()
            shifts[movable] = [row.shifts(found.value) for row in rows]
            self._offer(shifts, movable)
            if not found.proven:
                return False
            model.add(goal <= found.objective)
        return True

    def _offer(self, shifts: Ints, moved: list[int]) -> None:
        scored = evaluate(self.problem, Roster(shifts, self.kept.pinned))
        if breaches := [each for worker in moved for each in scored.breaches_of(worker)]:
            raise BrokenRuleError(breaches[0].message)
        self.best = min(self.best, scored, key=self.rank)

    def _within(self, days: int) -> Bools:
        """[day]: whether it is within that many days of one that lost cover."""
        distances = np.abs(np.arange(self.problem.days)[:, None] - self.lost_days)
        return np.asarray((distances <= days).any(axis=1))

    def _considered(self) -> Bools:
        """[worker]: who may be moved. The absent come first, then the free with hours to spare."""
        problem, workers = self.problem, range(len(self.problem.workers))
        is_legal = np.array([not self.before_repair.breaches_of(worker) for worker in workers])
        free_days = ((self.kept.shifts == OFF) & ~problem.on_leave)[:, self.lost_days].sum(axis=1)
        used = self.before_repair.totals.hours / np.maximum(problem.capacities, 1)
        order = np.lexsort((used, -free_days, ~self.is_absent, ~is_legal))
        return np.asarray(is_legal & np.isin(workers, order[:_MOST_PEOPLE]))

    def _changes(self, model: CpModel, rows: list[RowModel]) -> tuple[LinearExpr, LinearExpr]:
        """The number of days changed, and of people moved."""
        days, people = list[LinearExprT](), list[LinearExprT]()
        for row in rows:
            shifts = enumerate(self.kept.shifts[row.worker].tolist())
            same = [~row.works[day] if s == OFF else row.choices[day][s] for day, s in shifts]
            days += [1 - each for each in same]
            if not self.is_absent[row.worker]:
                people.append(is_moved := model.new_bool_var(""))
                model.add_bool_and(same).only_enforce_if(~is_moved)
        return LinearExpr.sum(days), LinearExpr.sum(people)
