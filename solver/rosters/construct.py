"""A first legal roster, or the rules that make one impossible for a worker."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from ortools.sat.python.cp_model import CpModel

from solver import cpsat
from solver.arrays import Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop, listed
from solver.rosters import lifting
from solver.rosters.market import Manner, Market
from solver.rosters.model import RowModel
from solver.rosters.plan import Roster
from solver.rosters.search import Search
from solver.rosters.task import Task
from solver.rosters.wording import rule_names

# Only these can ask for work, so with them lifted a row of days off is legal.
_MINIMUMS = ("min_shifts", "min_hours", "min_consecutive_days")
_SECONDS_PER_CELL = 2e-5  # for each of the quick tries
_LEAST_SECONDS = 0.01


@dataclass(frozen=True)
class Opening:
    task: Task  # without whatever could not be kept
    shifts: Ints | None  # none if time ran out
    conflicts: list[Finding]


def open_with(task: Task, start: Ints, budget: Budget) -> Opening:
    """Where a worker's rules contradict each other, their pins or else a minimum give way."""
    conflicts = _Conflicts(task, budget)
    # A pin on a day of leave allows that day nothing at all, which no search could start from.
    for worker, _day in np.argwhere(task.allowed.sum(axis=2) == 0).tolist():
        if conflicts.row_for(worker) is None:
            return Opening(task, None, conflicts.findings())
    shifts, stuck = _quickly(conflicts.task, start, budget)
    for worker in stuck.tolist():
        if (row := conflicts.row_for(worker)) is None:
            return Opening(conflicts.task, None, conflicts.findings())
        shifts[worker] = row
    return Opening(conflicts.task, shifts, conflicts.findings())


def _quickly(task: Task, start: Ints, budget: Budget) -> tuple[Ints, Ints]:
    """A roster, and the workers whose rows still break a rule."""

    seconds = max(_SECONDS_PER_CELL * start.size, _LEAST_SECONDS)
    search = Search(task, budget.seed)
    search.load(start)
    search.cool(
        budget.part(0.1).at_most(seconds), task.small_price, task.small_price, may_breach=False
    )
    if search.best is not None:
        return search.best, np.zeros(0, dtype=int)
    if market := Market.beside(search):
        legal = np.broadcast_to(~search.in_breach[:, None], start.shape)
        market.load(search.shifts, Manner(copies=1, memory=0.2, quota_step=2), fixed=legal)
        market.open(budget.part(0.2).at_most(2 * seconds), 1)
        search.load(market.shifts)
    search.mend(budget.part(0.2).at_most(10 * seconds))
    return search.shifts, np.flatnonzero(search.in_breach)


class _Conflicts:
    def __init__(self, task: Task, budget: Budget) -> None:
        self.task, self.budget, self._whole = task, budget, task
        self._workers = defaultdict[tuple[str, ...], list[int]](list)  # by the rules that clash
        self._narrowed: dict[tuple[str, ...], Task] = {}

    def row_for(self, worker: int) -> Ints | None:
        """Eases the task until the worker has a legal row. None if time ran out."""
        eased: set[str] = set()
        while True:
            row, is_impossible = _decide(self.task, worker, self.budget)
            if not is_impossible:
                return row
            used = [
                name for name in lifting.rules_in_use(self._whole, [worker]) if name not in eased
            ]
            clash = self._clash(worker, used)
            self._workers[clash].append(worker)
            name = next(name for name in ("pin", *_MINIMUMS) if name in clash)
            self.task = _eased(self.task, worker, name)
            eased.add(name)

    def _clash(self, worker: int, used: list[str]) -> tuple[str, ...]:
        """Rules that cannot be kept together, though any fewer of them can."""
        known = (clash for clash in self._workers if set(clash) <= set(used))
        clash = next((each for each in known if self._is_impossible(worker, each)), tuple(used))
        for name in clash:
            fewer = tuple(each for each in clash if each != name)
            if {"pin", *_MINIMUMS}.intersection(fewer) and self._is_impossible(worker, fewer):
                clash = fewer
        return clash

    def _is_impossible(self, worker: int, rules: tuple[str, ...]) -> bool:
        if rules not in self._narrowed:
            everyone = range(len(self._whole.problem.workers))
            others = set(lifting.rules_in_use(self._whole, everyone)) - set(rules)
            self._narrowed[rules] = lifting.without(self._whole, others)
        return _decide(self._narrowed[rules], worker, self.budget)[1]

    def findings(self) -> list[Finding]:
        several = gettext_noop(
            "For %(workers)s, these contradict each other: %(rules)s. The roster gives up %(rule)s."
        )
        alone = gettext_noop("For %(workers)s, no roster can keep %(rules)s, so this one does not.")
        people = self.task.problem.workers
        return [
            Finding(
                "contradiction",
                several if clash[1:] else alone,
                {
                    "workers": listed((people[worker] for worker in workers), most=4),
                    "rules": rule_names(*clash),
                    "rule": rule_names(next(name for name in ("pin", *_MINIMUMS) if name in clash)),
                },
            )
            for clash, workers in self._workers.items()
        ]


def _decide(task: Task, worker: int, budget: Budget) -> tuple[Ints | None, bool]:
    """A legal row, and whether it is proven that there is none."""
    if budget.spent:
        return None, False
    model = CpModel()
    row = RowModel(model, task, worker)
    verdict = cpsat.decide(model, budget)
    return verdict.value and row.shifts(verdict.value), verdict.impossible


def _eased(task: Task, worker: int, rule: str) -> Task:
    if rule == "pin":
        pins: Roster = task.pins.copy()
        pins.pinned[worker] = False
        return replace(task, pins=pins)
    workers = list(task.problem.workers)
    rules = replace(workers[worker].rules, **{rule: 0})  # type: ignore[arg-type]
    workers[worker] = replace(workers[worker], rules=rules)
    return replace(task, problem=replace(task.problem, workers=workers))
