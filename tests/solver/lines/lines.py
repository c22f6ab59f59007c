"""Lines for the tests: written out, or drawn from a seed."""

import random
from dataclasses import replace

from ergonomics.ocra import Strain
from solver.budget import Budget
from solver.lines.evaluate import evaluate
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem, Settings, Task, Worker
from solver.lines.solve import solve
from solver.lines.terms import FixedStation, Variant


def chain(*times, workers=None, actions=None, **settings):
    """Tasks a, b, c and so on, each after the one before."""
    codes = "abcdefghij"[: len(times)]
    tasks = [
        Task(code, "", time, codes[max(at - 1, 0) : at], Strain(actions[at] if actions else 0))
        for at, (code, time) in enumerate(zip(codes, times, strict=True))
    ]
    return Problem(Settings(**settings), tasks, crew(codes, workers or {}))


def crew(codes, workers):
    return [Worker(name, "", dict(zip(codes, row, strict=True))) for name, row in workers.items()]


def line(problem, *stations, **pins):
    """Each station is its tasks' letters, after its worker and a colon where workers differ."""
    parts = [station.rpartition(":") for station in stations]
    loads = [
        (problem.worker_index.get(worker, NOBODY), [problem.task_index[task] for task in tasks])
        for worker, _colon, tasks in parts
    ]
    return replace(
        Line.of(problem, loads),
        pinned_tasks=frozenset(problem.task_index[task] for task in pins.get("tasks", "")),
        pinned_workers=frozenset(problem.worker_index[name] for name in pins.get("workers", ())),
    )


def random_problem(seed, tasks=6, workers=0, **settings):
    """With an odd seed, some tasks hold efforts of half the maximum force or more."""
    rng = random.Random(seed)

    def share():
        return rng.choice((0, 0, 0.4, 0.7, 1))

    def task(number):
        strain = Strain(
            actions=rng.randint(0, 5),
            actions_per_min=rng.randint(1, 6),
            force=rng.choice((0, 0.1, 0.3)),
            additional=share(),
            severe_postures={"wrist": share(), "elbow": share()},
            mild_postures={"": share()},
            same_actions={"": share()},
        )
        before = [str(n) for n in range(max(number - 8, 0), number) if rng.random() < 0.25]
        return Task(str(number), "", rng.randint(1, 9), before, strain)

    def worker(number):
        able = {t.code: number == int(t.code) % workers or rng.random() < 0.8 for t in made}
        times = {t.code: rng.randint(1, 9) if able[t.code] else None for t in made}
        return Worker(f"W{number}", "", times)

    def forceful(task):
        effort = rng.choice(({}, {}, {"force": 0.5}, {"peak_force": 0.1}, {"peak_force": 0.25}))
        return replace(task, strain=replace(task.strain, **effort))

    made = [task(number) for number in range(tasks)]
    rng.shuffle(made)
    people = [worker(number) for number in range(workers)]
    return Problem(Settings(**settings), list(map(forceful, made)) if seed % 2 else made, people)


def with_rules(problem, seed, rules):
    """The same problem with random "variants", "equipment", "together" or "apart"."""
    rng, tasks, changes = random.Random(-seed - 1), list(problem.tasks), {}
    if "variants" in rules:
        for at, task in enumerate(tasks):
            times = {"A": task.time, "B": rng.randint(0, 11), "C": rng.randint(1, 9)}
            tasks[at] = replace(task, time=None, variant_times=times)
        changes["variants"] = [Variant(code, rng.randint(1, 4)) for code in "ABC"]
        changes["settings"] = replace(problem.settings, variant_overrun_pct=rng.choice((0, 15, 40)))
    if "equipment" in rules:
        held = (frozenset(kind for kind in "xy" if rng.random() < 0.6) for _ in range(4))
        changes["fixed_stations"] = [FixedStation(10 * n, "", e) for n, e in enumerate(held, 1)]
        for at in rng.sample(range(len(tasks)), 2):
            tasks[at] = replace(tasks[at], needs=frozenset(rng.choice("xy")))
    for column in ("together", "apart"):
        for at in rng.sample(range(len(tasks)), 2) if column in rules else ():
            tasks[at] = replace(tasks[at], **{column: frozenset("z")})
    return replace(problem, tasks=tasks, **changes)


def solved(problem, seconds=60, **options):
    """The result, and the evaluation of its plan. Small lines are proven long before the limit."""
    result = solve(problem, Budget(seconds, cores=2), **options)
    return result, result.plan and evaluate(problem, result.plan)
