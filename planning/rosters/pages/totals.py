"""What each worker has, and what it all costs."""

from dataclasses import dataclass
from typing import cast

import numpy as np
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.plans.area_planner import Context
from planning.plans.earlier import beside_an_earlier_plan
from planning.plans.planner import Figure
from planning.rosters.opened import Opened, scores
from planning.rosters.pages.viewing import by_crew, day_name, wish_words
from planning.rosters.planner import FATIGUE
from solver.rosters.evaluate import Evaluation
from solver.rosters.problem import Worker


@dataclass(frozen=True)
class Person:
    worker: Worker
    shifts: int
    hours: float
    bar: int  # the hours, as a percentage of the highest
    nights: int
    weekends: int
    requests: int
    unmet: list[str]
    cost: float
    overtime: float = 0
    short: float = 0
    departures: int = 0
    fatigue: tuple[
        tuple[Figure, int], ...
    ] = ()  # each piece of advice that is missed, and how often

    @property
    def fatigue_count(self) -> int:
        return sum(count for _figure, count in self.fatigue)

    @property
    def met(self) -> int:
        return self.requests - len(self.unmet)


def people(request: Request, opened: Opened) -> Context:
    problem, scored = opened.problem, scores(opened)
    totals, wishes = scored.totals, problem.wishes
    unmet: list[list[str]] = [[] for _ in problem.workers]
    for n in np.flatnonzero(scored.unmet).tolist():
        words = f"{day_name(problem, wishes.days[n])}: {wish_words(problem.requests[n])}"
        unmet[wishes.workers[n]].append(words)
    bars = np.round(100 * totals.hours / max(totals.hours.max(), 1)).astype(int)
    asked = np.bincount(wishes.workers, minlength=len(problem.workers))
    columns = totals.shifts, totals.hours, bars, totals.nights, totals.weekends, asked
    contracts = problem.contracts
    extras = (
        contracts.overtime(totals.hours),
        contracts.short(totals.hours),
        scored.departures.sum(1),
    )
    counts = [(each, scored.fatigue[each.metric].sum(axis=1)) for each in fatigue_shown(scored)]
    fatigue = (
        tuple((figure, int(own[worker])) for figure, own in counts if own[worker])
        for worker in range(len(problem.workers))
    )
    first, more = ([each.tolist() for each in arrays] for arrays in (columns, extras))
    rows = list(map(Person, problem.workers, *first, unmet, scored.costs, *more, fatigue))
    return {
        "people": [rows[worker] for _crew, members in by_crew(problem) for worker in members],
        "has_nights": problem.has_clock_times,
        "has_contracts": contracts.is_held.any(),
        "has_patterns": problem.has_patterns,
        "fatigue": [(figure, own.sum()) for figure, own in counts],
    }


def fatigue_shown(scored: Evaluation) -> list[Figure]:
    return [figure for figure in FATIGUE if figure.metric in scored.fatigue]


def cost(request: Request, opened: Opened) -> Context:
    context = beside_an_earlier_plan(request, opened)
    own = _parts(scores(opened))
    before = _parts(cast(Evaluation, context["before"])) if context else own
    rows = [
        (label, hours, money, before[label][1], money - before[label][1])
        for label, (hours, money) in own.items()
        if money or before[label][1] or hours is None
    ]
    metrics = scores(opened).metrics
    paid_hours = metrics["hours"] + metrics.get("short_hours", 0)
    idle_cost = metrics["idle_hours"] * metrics["base_cost"] / max(paid_hours, 1)
    return context | {"parts": rows, "idle_hours": metrics["idle_hours"], "idle_cost": idle_cost}


def _parts(scored: Evaluation) -> dict[str, tuple[float | None, float]]:
    """Each with its hours and its money."""
    table = scored.problem.timetable
    parts = {
        _("Base pay"): (table.hours, table.hours),
        _("Night premium"): (table.night_hours, table.night_premium),
        _("Sunday premium"): (table.sunday_hours, table.sunday_premium),
        _("Holiday premium"): (table.holiday_hours, table.holiday_premium),
    }
    amounts: dict[str, tuple[float | None, float]] = {
        label: (scored.by_cell(hours).sum(), scored.paid_for(paid).sum())
        for label, (hours, paid) in parts.items()
    }
    contracts, worked = scored.problem.contracts, scored.totals.hours
    amounts[_("Short hours")] = contracts.short(worked).sum(), contracts.short_pay(worked).sum()
    overtime = contracts.overtime(worked).sum(), contracts.overtime_pay(worked).sum()
    amounts[_("Overtime premium")] = overtime
    return amounts | {_("Cost"): (None, scored.metrics["cost"])}
