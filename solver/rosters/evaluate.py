"""The one scorer of rosters: for solver output, hand edits, imports and suggestions."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, gettext_noop, listed
from solver.results import Metrics
from solver.rosters import rules
from solver.rosters.cover import Cover
from solver.rosters.plan import Roster, row_of
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring import fairness
from solver.rosters.scoring.cautions import cautions, unknown_breaks
from solver.rosters.scoring.fatigue import fatigue
from solver.rosters.wording import day_name, duration, rule_names

Check = Callable[[Problem, int, Sequence[int]], list[Finding]]  # of one worker's row

# By problem, check and worker, the last row that was checked. An edit changes one row or two.
_checked: WeakKeyDictionary[Problem, dict[tuple[Check, int], tuple[list[int], list[Finding]]]]
_checked = WeakKeyDictionary()


class Score(NamedTuple):
    """The three levels of the objective. By penalty, the first is always 0.

    Where crews have patterns, `Evaluation.off_pattern` ranks between the first two.
    """

    uncovered_hours: float
    price: float  # the cost with the price of unmet requests, or the penalty
    unevenness: float


class Evaluation:
    """A roster's cover, cost and findings. Each is worked out when it is first asked for."""

    def __init__(self, problem: Problem, plan: Roster) -> None:
        self.problem, self.plan = problem, plan
        self._with_history = plan.with_history(problem)
        self.cover = Cover(problem, self._with_history)
        self.totals = fairness.Totals.of(problem, plan.shifts)
        self.unmet = problem.wishes.unmet(plan.shifts)

    def by_cell(self, table: Floats) -> Floats:
        """[worker, day]: what one of the timetable's arrays holds for the roster's shifts."""
        return table[self.problem.lead + np.arange(self.problem.days), self.plan.shifts]

    def paid_for(self, hours: Floats) -> Floats:
        """[worker]: the pay for one of the timetable's arrays of hours."""
        return np.asarray(self.by_cell(hours).sum(axis=1) * self.problem.rates)

    @cached_property
    def costs(self) -> Floats:
        """[worker]: base pay and premiums."""
        table, contracts = self.problem.timetable, self.problem.contracts
        return self.paid_for(table.hours + table.premium_hours) + contracts.pay(self.totals.hours)

    @cached_property
    def departures(self) -> Bools:
        """[worker, day]: whether a crew's member, who is not away, departs from its pattern."""
        return np.asarray(self.problem.follows_pattern & (self.plan.shifts != self.problem.pattern))

    @cached_property
    def off_pattern(self) -> int:
        return int(self.departures.sum())

    @cached_property
    def fatigue(self) -> dict[str, Bools]:
        return fatigue(self.problem, self._with_history)

    @cached_property
    def score(self) -> Score:
        problem = self.problem
        requests = problem.request_price * float(problem.wishes.weights @ self.unmet)
        unevenness = fairness.unevenness(problem, self.totals, self._with_history)
        loss, cost = self.cover.loss, float(self.costs.sum())
        levels = (0, loss + requests) if problem.by_penalty else (loss, cost + requests)
        return Score(*(round(level, 6) for level in (*levels, unevenness)))

    @property
    def standing(self) -> Score:
        """The name under which `score` was released."""
        return self.score

    @cached_property
    def metrics(self) -> Metrics:
        problem, totals, table = self.problem, self.totals, self.problem.timetable
        start_changes = fairness.start_changes(problem)[
            fairness.day_pairs(problem, self._with_history)
        ]
        at_work = ~problem.on_leave.all(axis=1)

        def spread(values: Floats | Ints) -> float:
            return np.ptp(values[at_work]).item() if at_work.any() else 0

        contracts, hours = problem.contracts, totals.hours
        base = self.paid_for(table.hours) + contracts.short_pay(hours)
        premiums = self.paid_for(table.premium_hours) + contracts.overtime_pay(hours)
        figures = {"penalty": self.score.price} if problem.by_penalty else {}
        figures |= {
            "cost": self.costs.sum().item(),
            "base_cost": base.sum().item(),
            "premium_cost": premiums.sum().item(),
            "uncovered_hours": self.cover.uncovered_hours,
            "idle_hours": self.cover.idle_hours,
            "unmet_requests": self.unmet.sum().item(),
            "shifts": totals.shifts.sum().item(),
            "hours": totals.hours.sum().item(),
            "hours_spread": spread(totals.hours),
            "weekend_spread": spread(totals.weekends),
        }
        if problem.has_clock_times:
            figures |= {
                "night_hours": self.by_cell(table.night_hours).sum().item(),
                "night_spread": spread(totals.nights),
                "earlier_starts": (start_changes < 0).sum().item(),
            }
        if problem.has_patterns:
            figures["off_pattern"] = self.off_pattern
        if contracts.is_held.any():
            figures["overtime_hours"] = contracts.overtime(hours).sum().item()
            figures["short_hours"] = contracts.short(hours).sum().item()
        figures |= {name: marks.sum().item() for name, marks in self.fatigue.items()}
        return {name: round(value, 6) for name, value in figures.items()}

    def breaches_of(self, worker: int) -> list[Finding]:
        return self._findings_of(rules.breaches, worker)

    def cautions_of(self, worker: int) -> list[Finding]:
        return self._findings_of(cautions, worker)

    def _findings_of(self, check: Check, worker: int) -> list[Finding]:
        checked, row = _checked.setdefault(self.problem, {}), self.plan.shifts[worker].tolist()
        last = checked.get((check, worker))
        if last is None or last[0] != row:
            last = checked[check, worker] = row, check(self.problem, worker, row)
        return last[1]

    @cached_property
    def violations(self) -> list[Finding]:
        workers = range(len(self.problem.workers))
        own = (each for worker in workers for each in self.breaches_of(worker))
        return [*clashes(self.problem, self.plan), *own]

    @cached_property
    def warnings(self) -> list[Finding]:
        workers = range(len(self.problem.workers))
        own = (each for worker in workers for each in self.cautions_of(worker))
        of_shifts = *self._barred_shifts(), *unknown_breaks(self.problem, self.plan.shifts)
        return [*of_shifts, *own, *self._open_demand(), *self._kept_free_for_leave()]

    def _barred_shifts(self) -> Iterator[Finding]:
        """Shifts that are too long, or have too short a break, for every worker."""
        template = gettext_noop("Nobody may work %(shifts)s, because of %(rule)s.")
        problem, everyone = self.problem, set(self.problem.rules)
        for rule in ("max_daily_hours", "min_break_minutes") if self.cover.uncovered_hours else ():
            is_barred = np.all([rules.barred_by(problem, own)[rule] for own in everyone], (0, 1))
            if codes := list(compress(problem.shift_index, is_barred)):
                values = {"shifts": listed(codes, most=4), "rule": rule_names(rule)}
                yield Finding("barred_shift", template, values)

    def _open_demand(self) -> list[Finding]:
        hours = self.cover.uncovered_hours
        if self.problem.by_penalty and hours:
            template = gettext_noop("%(hours)s of demand are open, and count in the penalty.")
            return [Finding("uncovered", template, {"hours": duration(hours)}, is_note=True)]
        return list(self.cover.warnings())

    def _kept_free_for_leave(self) -> Iterator[Finding]:
        """Why someone who looks free on the day before their leave does not fill a gap."""
        template = gettext_noop(
            "%(worker)s cannot fill the gap on %(day)s: %(shift)s would run into their leave."
        )
        problem, cover = self.problem, self.cover
        is_free = problem.runs_into_leave.any(axis=2) & (self.plan.shifts == OFF)
        for worker, day in np.argwhere(is_free).tolist() if cover.uncovered_hours else ():
            person, profile = problem.workers[worker], int(cover.profile_of[worker])
            gains = {
                shift.code: cover.hours_gained([(profile, day, OFF, number)])
                for number, shift in enumerate(problem.shifts)
                if problem.runs_into_leave[worker, day, number] and person.may_start(shift)
            }
            if any(hours > 0 for hours in gains.values()):
                values = {"worker": str(person), "day": day_name(problem.dates[day])}
                values["shift"] = max(gains, key=gains.__getitem__)
                rows = [row_of(problem, worker, day, OFF)]
                yield Finding("eve_of_leave", template, values, rows, is_note=problem.by_penalty)


def evaluate(problem: Problem, plan: Roster) -> Evaluation:
    return Evaluation(problem, plan)


def clashes(problem: Problem, plan: Roster) -> Iterator[Finding]:
    """A finding for each second shift that a worker has on one day."""
    template = gettext_noop("%(worker)s has more than one shift on %(day)s.")
    for worker, day, shift in plan.clashes:
        values = {"worker": str(problem.workers[worker]), "day": day_name(problem.dates[day])}
        rows = [row_of(problem, worker, day, each) for each in (plan.shifts[worker, day], shift)]
        yield Finding("one_shift_a_day", template, values, rows)
