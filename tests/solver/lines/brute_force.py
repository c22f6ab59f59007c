"""Every legal line of a tiny problem, found by enumeration."""

from itertools import permutations, product

from solver.lines.evaluate import evaluate
from solver.lines.plan import NOBODY, Line


def legal_lines(problem, keeps=lambda line: True):
    arcs, found = problem.precedence.arcs, []
    fixed = len(problem.fixed_stations)
    for stations in product(range(fixed or problem.most_stations), repeat=len(problem.tasks)):
        used = sorted(set(stations))
        count = len(used)
        if (not fixed and used[-1] >= count) or any(stations[a] > stations[b] for a, b in arcs):
            continue
        crews = permutations(range(len(problem.workers)), count)
        for workers in crews if problem.workers else [(NOBODY,) * count]:
            at = dict(zip(used, workers, strict=True))
            crew = tuple(at.get(station, NOBODY) for station in range(fixed or count))
            scored = evaluate(problem, Line(stations, crew, is_fixed=bool(fixed)))
            if count >= problem.fewest_stations and keeps(scored.plan) and not scored.violations:
                found.append(scored)
    return found


def speed(scored):
    """What the first stage ranks by."""
    metrics = scored.metrics
    return {
        "stations": (metrics["stations"],),
        "cycle_time": (metrics["cycle_time"], -metrics["stations"]),
        "any_line": (-metrics["stations"],),
        "station_seconds": (metrics["station_seconds"],),
    }[scored.problem.goal]


def risk(scored):
    names = {
        "SMOOTH": ("smoothness", "mean_ocra"),
        "MEAN": ("mean_ocra",),
        "MAX": ("max_ocra",),
        "RED": ("red", "yellow"),
    }
    return tuple(round(scored.metrics[n], 7) for n in names[scored.problem.risk_objective.name])


def within_reach(lines, stations):
    """The lines that the second stage may choose from."""
    same = [each for each in lines if each.metrics["stations"] == stations]
    shortest = min(each.metrics["cycle_time"] for each in same)
    allowed = shortest * (100 + same[0].problem.settings.relax_pct) / 100
    return [each for each in same if each.metrics["cycle_time"] <= allowed + 1e-9]
