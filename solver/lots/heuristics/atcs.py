"""The Apparent Tardiness Cost with Setups rule, for several teams.

The team that falls free first, at time t, takes the lot with the highest index:

    ATCS = (w / p) × exp(−max(d − p − t, 0) / (k1 × mean p)) × exp(−s / (k2 × mean s))

A wait for the lot's release counts towards its setup s. The factors k1 and k2 follow from how tight
and how spread the due dates are, and from how long the changeovers are beside the lots.

Source: Lee and Pinedo (1997), "Scheduling jobs on parallel machines with sequence-dependent setup
times".
"""

import math

import numpy as np

from solver.budget import Budget
from solver.lots.heuristics.dispatching import TINY
from solver.lots.pins import Pins, in_pinned_positions
from solver.lots.plan import Schedule
from solver.lots.problem import Problem
from solver.lots.timing import end_time

_LEAST_FACTOR = 0.1  # the formulas were fitted to other sizes, and may give 0 or less


def by_atcs(problem: Problem, pins: Pins, budget: Budget | None = None) -> Schedule:
    """It knows nothing of repeats or shares. After a stop, lots go to their fastest team."""
    timing, queues = problem.timing, [list[int]() for _ in problem.teams]
    free_at, setups = timing.ready.copy(), timing.first_setups.copy()
    is_open = problem.allowed.copy()
    is_open[:, list(pins)] = False
    for lot, (team, _position) in pins.items():
        queues[team].append(lot)
        free_at[team] = end_time(timing, team, lot, free_at[team], setups[team])
        setups[team] = timing.setups[lot]
    slack_scale, setup_scale = _scales(problem) if problem.makeable else (1, 1)
    log_ratios = np.log(np.maximum(problem.weights, TINY) / np.maximum(timing.minutes, TINY))
    while np.isfinite(free_at).any() and not (budget and budget.stop.is_set()):
        team = int(free_at.argmin())
        if not len(lots := np.flatnonzero(is_open[team])):
            free_at[team] = np.inf
            continue
        ends = end_time(timing, team, lots, free_at[team], setups[team])
        unpaused = free_at[team] + timing.minutes[team][lots]
        slack = np.maximum(problem.dues[team][lots] - unpaused, 0)
        indices = log_ratios[team][lots] - slack / slack_scale - (ends - unpaused) / setup_scale
        lot = int(lots[best := indices.argmax()])
        queues[team].append(lot)
        free_at[team], setups[team], is_open[:, lot] = ends[best], timing.setups[lot], False
    for lot in np.flatnonzero(is_open.any(axis=0)).tolist():
        queues[int(problem.minutes[:, lot].argmin())].append(lot)
    return Schedule.of(in_pinned_positions(queue, pins) for queue in queues)


def _scales(problem: Problem) -> tuple[float, float]:
    """k1 × mean p, and k2 × mean s."""
    lots, dues = len(problem.makeable), problem.plant_dues[problem.makeable] - problem.now
    minutes = max(float(problem.minutes[problem.allowed].mean()), TINY)
    setup = max(problem.mean_changeover, minutes / 100)
    load, severity = max(lots / len(problem.teams), 1), setup / minutes
    makespan = load * (minutes + setup * (0.4 + 10 / load**2 - min(severity, 2) / 7))
    tightness, spread = 1 - dues.mean() / makespan, np.ptp(dues) / makespan
    k1 = 1.2 * math.log(load) - spread - 0.5 * (tightness < 0.5)
    k1 -= 0.5 * (severity < 0.5 and load > 5)
    k2 = min(tightness, 1) / ((1.8 if tightness < 0.8 else 2) * math.sqrt(severity))
    return max(k1, _LEAST_FACTOR) * minutes, max(k2, _LEAST_FACTOR) * setup
