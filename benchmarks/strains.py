"""Synthetic OCRA data, for public lines that have none."""

import random
from dataclasses import replace

from ergonomics.ocra import Strain
from solver.lines.problem import Problem

_ACTIONS_PER_MINUTE_AT_A_STATION = 30  # on average, which makes a fast line yellow or red


def with_synthetic_strain(problem: Problem, stations: int, seed: int) -> Problem:
    """Longer tasks take more actions. Each task has each hazard, or not, by chance."""
    dice = random.Random(seed)
    seconds = problem.quickest / problem.ticks_per_second
    actions = [time * dice.uniform(0.3, 1.7) for time in seconds.tolist()]
    scale = _ACTIONS_PER_MINUTE_AT_A_STATION * stations / sum(actions)

    def share(chance: float) -> float:
        return round(dice.uniform(0.3, 0.9), 2) if dice.random() < chance else 0.0

    strains = (
        Strain(
            actions_per_min=round(count * scale, 1),
            force=dice.choice((0, 0.05, 0.05, 0.1, 0.1, 0.2, 0.3)),
            additional=share(0.25),
            severe_postures={"": share(0.45)},
            mild_postures={"": share(0.6)},
        )
        for count in actions
    )
    tasks = [replace(task, strain=s) for task, s in zip(problem.tasks, strains, strict=True)]
    return replace(problem, tasks=tasks)
