"""The least risk at each of several speeds, or numbers of stations."""

import math
from collections.abc import Iterator

import numpy as np

from solver.budget import Budget
from solver.lines.evaluate import Evaluation
from solver.lines.pins import Pins
from solver.lines.relief import Relief
from solver.lines.risk import Objective
from solver.lines.speed import find_fastest
from solver.lines.standing import Report, Standing

_MOST_POINTS = 8
_LEAST_SLOWING = 0.1  # of the cycle, or more if `relax_pct` allows more
_LEAST_EXTRA_STATIONS = 3
_EXTRA_STATIONS = 0.25


def safest_at_each_speed(
    fastest: Evaluation, pins: Pins, budget: Budget, report: Report
) -> list[Evaluation]:
    """From `fastest` on. Where the least risk still leaves a station red, the line with the lowest
    highest index stands in if it has fewer. No point is both slower and riskier than another.
    """
    problem, points = fastest.problem, [fastest]
    aim, steps = problem.risk_objective or Objective.SMOOTH, list(_steps(fastest))
    for done, (capacity, stations) in enumerate(steps):
        share = budget.stage(1 / (len(steps) - done))
        if (start := _with_stations(points[-1], pins, stations, share)) is None:
            continue
        safest = _relieved(start, points, pins, capacity, aim, share.stage(0.6))
        if safest.metrics["red"] and aim not in (Objective.MAX, Objective.RED):
            other = _relieved(safest, points, pins, capacity, Objective.MAX, share.stage())
            safest = other if other.metrics["red"] < safest.metrics["red"] else safest
        points.append(safest)
        report(safest)
    return _undominated(points, aim)


def _steps(fastest: Evaluation) -> Iterator[tuple[int, int]]:
    """The ticks that a station may take, and the number of stations, for each point."""
    problem, stations, ticks = fastest.problem, len(fastest.stations), fastest.longest
    if problem.given_cycle is None:
        slowest = max(problem.relaxed(ticks), math.ceil(ticks * (1 + _LEAST_SLOWING)))
        yield from ((cycle, stations) for cycle in _evenly(ticks, slowest))
    else:
        extra = max(_LEAST_EXTRA_STATIONS, round(stations * _EXTRA_STATIONS))
        most = min(stations + extra, problem.most_stations)
        yield from ((problem.longest_cycle, count) for count in _evenly(stations, most))


def _evenly(first: int, last: int) -> list[int]:
    return sorted({round(value) for value in np.linspace(first, last, _MOST_POINTS)})


def _with_stations(
    line: Evaluation, pins: Pins, stations: int, budget: Budget
) -> Evaluation | None:
    if len(line.stations) == stations:
        return line
    standing = Standing(line.problem, pins, lambda _best: None, fewest=stations)
    standing.offer(line.plan)
    find_fastest(standing, budget.stage(0.3))
    return standing.best


def _relieved(
    start: Evaluation,
    known: list[Evaluation],
    pins: Pins,
    ticks: int,
    aim: Objective,
    budget: Budget,
) -> Evaluation:
    relief = Relief(start, pins, ticks, aim, lambda _best: None)
    for point in known:
        relief.offer(point.plan)
    relief.lower(budget)
    return relief.best


def _undominated(points: list[Evaluation], aim: Objective) -> list[Evaluation]:
    def costs(point: Evaluation) -> tuple[float, ...]:
        cost, total = point.risk(aim)
        per_station = 1 if aim in (Objective.MAX, Objective.RED) else len(point.stations)
        speed = point.metrics["station_seconds"]
        return speed, point.metrics["red"], cost / per_station, total / len(point.stations)

    kept: list[Evaluation] = []
    for point in sorted(points, key=costs):
        _speed, red, *risk = costs(point)
        if not any(costs(other)[1] <= red and list(costs(other)[2:]) <= risk for other in kept):
            kept.append(point)
    return kept
