"""Synthetic lines with product variants, fixed equipment and labels."""

from dataclasses import replace

import numpy as np

from solver.lines.problem import Problem
from solver.lines.terms import FixedStation, Settings, Task, Variant

_EQUIPMENT = "press", "tester", "glue gun", "hoist", "welder", "printer"
_REACH = 12  # a task's predecessors are among so many before it
_SKIPPED = 0.12  # the chance that a variant skips a task


def mixed_line(
    seed: int, tasks: int, variants: int, stations: int, tied: float, overrun_pct: float | None
) -> Problem:
    """A line for the shortest cycle. A share `tied` of its tasks has equipment or a label.

    Equipment and labels follow a random order of work that is cut into the stations, so there is a
    legal line. That order is not balanced, and says little about the best one.
    """
    random, codes = np.random.default_rng(seed), [f"V{n + 1}" for n in range(variants)]
    shares = random.multinomial(100 - 4 * variants, random.dirichlet([2] * variants)) + 4
    drawn = [_task(random, number, codes) for number in range(tasks)]
    station_of = _an_order_of_work(random, drawn) * stations // tasks
    equipment = [set[str]() for _ in range(stations)]
    free = random.permutation(tasks).tolist()
    for number in range(round(tied * tasks / 5) + 1):
        for task in (free.pop() for _ in range(3)):
            kind = _EQUIPMENT[station_of[task] % len(_EQUIPMENT)]
            equipment[station_of[task]].add(kind)
            drawn[task] = replace(drawn[task], needs=frozenset([kind]))
        one, column = free.pop(), "apart" if number % 2 else "together"
        distances = {task: abs(station_of[task] - station_of[one]) for task in free}
        other = min(free, key=lambda task: abs(distances[task] - (column == "apart")))
        if bool(distances[other]) == (column == "apart"):
            free.remove(other)
            label = frozenset([f"{column} {number}"])
            for task in (one, other):
                drawn[task] = replace(drawn[task], **{column: label})
    return Problem(
        Settings(variant_overrun_pct=overrun_pct),
        drawn,
        variants=list(map(Variant, codes, shares.tolist())),
        fixed_stations=[FixedStation(n + 1, "", frozenset(e)) for n, e in enumerate(equipment)],
    )


def as_identical_variants(problem: Problem) -> Problem:
    shares = {"A": 0.5, "B": 0.3, "C": 0.2}
    tasks = [
        replace(task, time=None, variant_times=dict.fromkeys(shares, task.time or 0))
        for task in problem.tasks
    ]
    settings = replace(problem.settings, variant_overrun_pct=10)
    variants = [Variant(*each) for each in shares.items()]
    return replace(problem, settings=settings, tasks=tasks, variants=variants)


def _task(random: np.random.Generator, number: int, variants: list[str]) -> Task:
    earlier = range(max(number - _REACH, 0), number)
    before = random.permutation(earlier)[: random.choice([0, 1, 1, 1, 2, 2])]
    times = np.round(random.uniform(4, 30) * random.uniform(0.7, 1.3, len(variants)))
    is_done = random.random(len(variants)) > _SKIPPED
    is_done[random.integers(len(variants))] = True
    own = {code: time for code, time, done in zip(variants, times, is_done, strict=True) if done}
    return Task(str(number), predecessors=list(map(str, before)), variant_times=own)


def _an_order_of_work(random: np.random.Generator, tasks: list[Task]) -> np.ndarray:
    """[task]: its place in a random order that keeps precedence."""
    when = np.arange(len(tasks)) + random.normal(0, _REACH / 2, len(tasks))
    for number, task in enumerate(tasks):
        when[number] = max([when[number], *(when[int(c)] + 0.01 for c in task.predecessors)])
    return when.argsort().argsort()
