"""The rules of a line and its warnings, one function each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ergonomics import ocra
from solver.findings import Finding, gettext_noop, listed
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem
from solver.lines.station import Station, limited_ticks
from solver.lines.terms import FixedStation

_ROUNDING = 1e-4  # seconds


@dataclass(frozen=True)
class ScoredLine:
    problem: Problem
    plan: Line
    stations: Sequence[Station]  # those that have a task
    cycle: float

    def finding(self, rule: str, template: str, tasks: Sequence[int], **values: object) -> Finding:
        """A finding that points to the plan table's rows for these tasks."""
        return Finding(rule, template, values, self.plan.rows(self.problem, tasks))

    def about(self, station: Station, rule: str, template: str, **values: object) -> Finding:
        """A finding that names a station, and points to its tasks."""
        label = self.problem.station_label(station.number)
        return self.finding(rule, template, station.tasks, station=label, **values)


def violations(scored: ScoredLine) -> list[Finding]:
    return [finding for rule in _RULES for finding in rule(scored)]


def warnings(scored: ScoredLine) -> list[Finding]:
    checks = (_unplaced_tasks, _red_stations, _overruns, _left_out)
    return [finding for check in checks for finding in check(scored)]


def _precedence(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop(
        "Task %(first)s has to come before task %(then)s, but they are at stations "
        "%(later)s and %(earlier)s."
    )
    tasks, at, label = scored.problem.tasks, scored.plan.stations, scored.problem.station_label
    for first, then in scored.problem.precedence.arcs:
        if at[first] > at[then] != UNPLACED:
            names = {"first": str(tasks[first]), "then": str(tasks[then])}
            places = {"later": label(at[first]), "earlier": label(at[then])}
            yield scored.finding("precedence", template, [first, then], **names, **places)


def _staffing(scored: ScoredLine) -> Iterator[Finding]:
    first_at: dict[int, Station] = {}
    for station in scored.stations if scored.problem.workers else ():
        first = first_at.setdefault(station.worker, station)
        if station.worker == NOBODY:
            template = gettext_noop("Station %(station)s has no worker.")
            yield scored.about(station, "no_worker", template)
        elif first is not station:
            yield scored.finding(
                "one_station_each",
                gettext_noop("%(worker)s is at both station %(first)s and station %(station)s."),
                first.tasks + station.tasks,
                worker=str(scored.problem.workers[station.worker]),
                first=scored.problem.station_label(first.number),
                station=scored.problem.station_label(station.number),
            )


def _abilities(scored: ScoredLine) -> Iterator[Finding]:
    problem, template = scored.problem, gettext_noop("%(worker)s cannot do task %(task)s.")
    for station in (station for station in scored.stations if station.worker != NOBODY):
        for task in (t for t in station.tasks if problem.seconds[station.worker][t] is None):
            worker, name = str(problem.workers[station.worker]), str(problem.tasks[task])
            yield scored.finding("unable", template, [task], worker=worker, task=name)


def _cycle_time(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop("Station %(station)s takes %(time)g s, over the cycle of %(cycle)g s.")
    most = scored.problem.given_cycle
    for station in (each for each in scored.stations if most is not None and each.ticks > most):
        yield scored.about(
            station, "cycle_time", template, time=station.seconds, cycle=scored.cycle
        )


def _variant_limit(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop(
        "Station %(station)s takes %(time)g s for %(variant)s, over the %(most)g s allowed."
    )
    problem, most = scored.problem, scored.problem.given_cycle
    for station in scored.stations if most is not None and problem.limited_ticks.size else ():
        if most is not None and limited_ticks(problem, station.worker, station.tasks) > most:
            slowest, limit = _slowest_variant(problem, station), problem.variant_limit(scored.cycle)
            yield scored.about(station, "variant_overrun_pct", template, most=limit, **slowest)


def _equipment(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop("Task %(task)s needs %(equipment)s, which station %(station)s lacks.")
    problem = scored.problem
    for number, (task, at) in enumerate(zip(problem.tasks, scored.plan.stations, strict=True)):
        if task.needs and at != UNPLACED:
            station = problem.fixed_stations[at] if problem.fixed_stations else FixedStation(at + 1)
            if lacking := station.lacks(task.needs):
                values = {"equipment": listed(lacking), "station": problem.station_label(at)}
                yield scored.finding("needs", template, [number], task=str(task), **values)


def _together(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop(
        "Tasks %(one)s and %(other)s must be together, but are at stations %(here)s and %(there)s."
    )
    problem, at = scored.problem, scored.plan.stations
    for tasks in problem.together:
        first_at = {at[task]: task for task in reversed(tasks) if at[task] != UNPLACED}
        for one, other in pairwise(first_at[station] for station in sorted(first_at)):
            names = {"one": str(problem.tasks[one]), "other": str(problem.tasks[other])}
            here, there = (problem.station_label(at[task]) for task in (one, other))
            yield scored.finding(
                "together", template, [one, other], here=here, there=there, **names
            )


def _apart(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop(
        "Tasks %(one)s and %(other)s must be apart, but are both at station %(station)s."
    )
    problem, at = scored.problem, scored.plan.stations
    for tasks in problem.apart:
        for one, other in pairwise(sorted(tasks, key=at.__getitem__)):
            if at[one] == at[other] != UNPLACED:
                names = {"one": str(problem.tasks[one]), "other": str(problem.tasks[other])}
                station = problem.station_label(at[one])
                yield scored.finding("apart", template, [one, other], station=station, **names)


def _station_count(scored: ScoredLine) -> Iterator[Finding]:
    problem, count = scored.problem, len(scored.stations)
    if count > (most := problem.settings.stations or count):
        template = gettext_noop("The line has %(count)s stations, and may have %(most)s.")
        tasks = [task for station in scored.stations[most:] for task in station.tasks]
        yield scored.finding("stations", template, tasks, count=count, most=most)


def _ocra_limit(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop("Station %(station)s has OCRA %(ocra).2f, over the limit of %(limit)g.")
    limit = scored.problem.settings.max_ocra
    for station in (s for s in scored.stations if limit and s.ocra > limit + ocra.TOLERANCE):
        yield scored.about(station, "max_ocra", template, ocra=station.ocra, limit=limit)


_RULES = (
    _precedence,
    _staffing,
    _abilities,
    _equipment,
    _together,
    _apart,
    _cycle_time,
    _variant_limit,
    _station_count,
    _ocra_limit,
)


def _unplaced_tasks(scored: ScoredLine) -> Iterator[Finding]:
    if unplaced := scored.plan.unplaced:
        codes = listed(scored.problem.tasks[task].code for task in unplaced)
        template = gettext_noop("These tasks are at no station: %(codes)s.")
        yield scored.finding("uncovered", template, unplaced, codes=codes)


def _red_stations(scored: ScoredLine) -> Iterator[Finding]:
    template = gettext_noop("Station %(station)s is red: its OCRA index is %(ocra).2f.")
    for station in (station for station in scored.stations if ocra.is_red(station.ocra)):
        yield scored.about(station, "red", template, ocra=station.ocra)


def _overruns(scored: ScoredLine) -> Iterator[Finding]:
    """One that is within the plant's own limit is only a note."""
    template = gettext_noop(
        "Station %(station)s takes %(time)g s for %(variant)s, over the cycle of %(cycle)g s."
    )
    problem, cycle = scored.problem, scored.cycle
    for station in scored.stations if problem.variants else ():
        if (
            cycle + _ROUNDING
            < max(station.variant_seconds)
            <= problem.variant_limit(cycle) + _ROUNDING
        ):
            slowest = _slowest_variant(problem, station)
            found = scored.about(station, "variant_overrun", template, cycle=cycle, **slowest)
            yield replace(found, is_note=problem.settings.variant_overrun_pct is not None)


def _slowest_variant(problem: Problem, station: Station) -> dict[str, Any]:
    seconds, variant = max(zip(station.variant_seconds, problem.mix.codes, strict=True))
    return {"variant": variant, "time": seconds}


def _left_out(scored: ScoredLine) -> Iterator[Finding]:
    if workers := [scored.problem.workers[w] for w in scored.plan.left_out(scored.problem)]:
        names = ", ".join(f"{w.name} ({w.code})" if w.name else w.code for w in workers)
        rows = [{"worker": worker.code} for worker in workers]
        template = gettext_noop("Not on the line: %(workers)s.")
        yield Finding("left_out", template, {"workers": names}, rows, is_note=True)
