"""The settings of one beam search: its size, its direction, and how it ranks partial lines."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from solver.arrays import Floats
from solver.lines.precedence import Precedence
from solver.lines.problem import Problem
from solver.lines.risk import Objective

_FULLNESS_POWER = 20  # a variant with a tenth to spare then counts an eighth


@dataclass(frozen=True)
class BeamParameters:
    """A partial line's rank is its remaining work in stations, plus the weighted terms below."""

    width: int  # partial lines kept for each number of stations
    load_limit: int  # loads enumerated for each of them and each worker
    backwards: bool = False  # builds from the last station, on the reversed graph
    # Otherwise only maximal loads are tried, which have no room for another task. That loses no
    # line unless there are pins, a limit on OCRA, a least number of stations or a risk to lower.
    all_loads: bool = False
    must_fill_cycle: bool = False  # some station must take the whole cycle
    objective: Objective = Objective.NONE
    cutoff: tuple[float, float] = (np.inf, np.inf)  # the cost and tie-break to beat
    long_task_weight: float = 0.0  # on long tasks that remain, since they pack badly
    successor_weight: float = 0.0  # on tasks that remain with much work after them
    regret_weight: float = 0.0  # on the time lost if a task goes to its second-best worker
    strain_weight: float = 0.0  # on strenuous tasks that remain
    cost_weight: float = 0.0  # on the objective's cost so far
    index_weight: float = 0.0  # on the sum of the OCRA indices so far
    noise_weight: float = 0.0  # on a random share of each remaining task's time
    diversity_weight: float = 0.0  # on the number of better partial lines with the same workers
    seed: int = 0
    urgency_weight: float = 0.0  # on tasks that remain, over the fixed stations left for them
    variant_weight: float = 0.0  # on what remains of the variants that are nearest to their limit


def random_parameters(
    problem: Problem, width: int, load_limit: int, random: np.random.Generator
) -> BeamParameters:
    """No one ranking suits every problem, so each search draws its weights from tuned ranges."""
    uniform, seed = random.uniform, int(random.integers(2**32))
    strain = 0.0
    if limit := problem.settings.max_ocra:
        most_at_a_station = limit * problem.settings.base_frequency
        strain = uniform(1, 3) * _frequencies(problem).sum() / most_at_a_station
    plain = BeamParameters(width, load_limit, strain_weight=strain, seed=seed)
    if problem.has_side_rules:
        urgency, variant = 10 ** uniform(-0.4, 0.5), 10 ** uniform(-0.3, 0.3)
        plain = replace(plain, urgency_weight=urgency, variant_weight=variant)
    if problem.workers:
        successor, regret = uniform(2, 6), uniform(0.15, 0.45)
        return replace(
            plain, successor_weight=successor, regret_weight=regret, diversity_weight=0.2
        )
    long, successor = 10 ** uniform(-2.5, -0.5), 10 ** uniform(-2.5, -0.8)
    return replace(plain, long_task_weight=long, successor_weight=successor, noise_weight=0.001)


def task_bonuses(
    problem: Problem, graph: Precedence, shares: Floats, parameters: BeamParameters
) -> Floats:
    """[task]: what it adds to the rank while it remains, beyond its share of the cycle."""
    noise = np.random.default_rng(parameters.seed % 2**64).random(len(shares))
    return np.asarray(
        parameters.long_task_weight * shares**2
        + parameters.successor_weight * _successor_work(problem, graph) * shares
        + parameters.noise_weight * noise * shares
        + parameters.strain_weight * _strain_shares(problem)
        + parameters.variant_weight * _variant_factors(problem) * shares
    )


@lru_cache(2)
def _frequencies(problem: Problem) -> Floats:
    """[task]: its actions a minute, on a line that is as fast as it could be."""
    cycle = problem.cycle_seconds(int(problem.quickest.sum()) // problem.most_stations)
    return np.array([strain.frequency(cycle) for strain in problem.strains])


@lru_cache(2)
def _strain_shares(problem: Problem) -> Floats:
    """[task]: an estimate of its share in the risk of any line. Frequency counts most."""
    strains = problem.strains
    severity = [
        3 * max(s.force, s.peak_share) + max(s.severe_postures.values(), default=0) for s in strains
    ]
    parts = (0.7, _frequencies(problem)), (0.3, problem.quickest * np.array(severity))
    return np.asarray(sum(weight * part / max(part.sum(), 1e-9) for weight, part in parts))


@lru_cache(2)
def _variant_factors(problem: Problem) -> Floats:
    """[task]: its limited variants' times over its mean time, each weighted by how full it is."""
    limited, total = problem.limited_ticks.min(axis=0), max(problem.quickest.sum(), 1)
    weights = np.minimum(limited.sum(axis=0) / total, 1.2) ** _FULLNESS_POWER
    return np.asarray(limited @ weights / max(weights.sum(), 1) / np.maximum(problem.quickest, 1))


@lru_cache(4)
def _successor_work(problem: Problem, graph: Precedence) -> Floats:
    """[task]: the time of all its successors, scaled from 0 to 1."""
    work = graph.follows @ problem.quickest.astype(np.float64)
    return np.asarray(work / max(work.max(), 1))
