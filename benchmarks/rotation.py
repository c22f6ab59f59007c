"""The rotation solver beside the published method: quality, time and memory."""

from argparse import Namespace
from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint, milp

from benchmarks.measuring import (
    apart,
    ergoplan,
    is_chosen,
    print_table,
    solve_beside_the_baseline,
    wait_after_a_stop,
)
from benchmarks.plants import (
    as_workbook,
    largest_plant,
    synthetic_plant,
    with_complications,
    with_daily_limits,
    with_few_skills,
)
from config.cli.offline import use_django_without_a_database
from config.paths import RESOURCES
from planning.sources import read_source
from solver.budget import Budget
from solver.results import Improvement
from solver.rotation.evaluate import evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem

# The solver was tuned on seeds below this one.
FIRST_PLANT = 101
MARBLE = RESOURCES / "examples" / "marble-plant"
Case = tuple[str, Path, int, int]  # a name, the source, the time limit and the solver's seed


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    ergoplan("solve", MARBLE, "--time-limit", 0.1)  # compiles the kernels
    if is_chosen(options.only, "lifting"):
        print_table("Job rotation", (_measure(*case) for case in _cases(scratch, options.quick)))
    if is_chosen(options.only, "limits"):
        seeds = range(FIRST_PLANT, FIRST_PLANT + (2 if options.quick else 6))
        print_table("With noise and arm work", (_within_limits(scratch, seed) for seed in seeds))
    if is_chosen(options.only, "few skills"):
        print_table("With few skills", _with_few_skills(scratch, options.quick))
    if is_chosen(options.only, "largest"):
        print_table("The largest", (_largest(scratch, posts) for posts in (200, 1000)))
    if is_chosen(options.only, "stop"):
        print_table("Stop", map(_stops, (200, 1000)))


def _cases(scratch: Path, quick: bool) -> Iterator[Case]:
    def saved(problem: Problem) -> Path:
        (scratch / "plant.xlsx").write_bytes(as_workbook(problem))
        return scratch / "plant.xlsx"

    def seeds(first: int, count: int) -> range:
        return range(first, first + (1 if quick else count))

    for seed in seeds(1, 5):
        yield f"Marble plant, seed {seed}", MARBLE, 10, seed
    for seed in seeds(FIRST_PLANT, 8):
        yield f"32 workers, plant {seed}", saved(synthetic_plant(seed)), 10, 1
    for seed in seeds(FIRST_PLANT, 4):
        plant = with_complications(synthetic_plant(seed), seed)
        yield f"36 workers, restricted, plant {seed}", saved(plant), 10, 1
    for seed in seeds(FIRST_PLANT, 3):
        yield f"320 workers, plant {seed}", saved(synthetic_plant(seed, scale=10)), 30, 1


def _measure(name: str, source: Path, limit: int, seed: int) -> dict[str, object]:
    command = ("solve", source, "--time-limit", limit, "--seed", seed)
    ours, published = ergoplan(*command), ergoplan(*command, "--method", "published")
    highest = ours.metrics["max_jsi"]
    first_plan, least_repeats = apart(_first_plan_and_fewest_repeats, source)
    return {
        "Case": name,
        "Highest JSI": f"{highest:.4f}",
        "Above bound": f"{highest / ours.answer['bound'] - 1:.2%}",
        "Repeats (least)": f"{ours.metrics['repeats']} ({least_repeats})",
        "Open places": ours.metrics["uncovered"],
        "First plan": f"{first_plan:.2f} s",
        "Past limit": f"{ours.seconds - limit:.1f} s",
        "Memory": f"{ours.megabytes:.0f} MB",
        "Published: JSI, repeats": "{max_jsi:.4f}, {repeats}".format_map(published.metrics),
    }


def _within_limits(scratch: Path, seed: int) -> dict[str, object]:
    source = scratch / "plant.xlsx"
    source.write_bytes(as_workbook(with_daily_limits(synthetic_plant(seed), seed)))
    ours, problem = ergoplan("solve", source, "--time-limit", 10), read_source(source).problem
    scored = evaluate(problem, Rotation.from_rows(problem, ours.answer["plan"]))
    crews = np.ndindex(problem.need.shape[:2])
    least = cache(partial(_least_overexposure, problem))
    return {
        "Plant": seed,
        "Overexposure": f"{scored.score().overexposure:.4f}",
        "Least possible": f"{sum(least(crew[1], tuple(problem.need[crew])) for crew in crews):.4f}",
        "Days over": ours.metrics["days_over_limit"],
        "Repeats": ours.metrics["repeats"],
        "JSI above bound": f"{ours.metrics['max_jsi'] / ours.answer['bound'] - 1:.2%}",
    }


def _with_few_skills(scratch: Path, quick: bool) -> Iterator[dict[str, object]]:
    """A short solve beside a long one with another seed. Each worker may take five posts."""
    source = scratch / "plant.xlsx"
    for scale, plants in ((1, 8), (4, 2)):
        for seed in range(FIRST_PLANT, FIRST_PLANT + (1 if quick else plants)):
            source.write_bytes(as_workbook(with_few_skills(synthetic_plant(seed, scale), seed)))
            short, long = (
                ergoplan("solve", source, "--time-limit", s, "--seed", s) for s in (5, 20)
            )
            highest = short.metrics["max_jsi"]
            yield {
                "Case": f"{32 * scale} workers, plant {seed}",
                "In 5 s": "{max_jsi:.4f}, {repeats}".format_map(short.metrics),
                "Status": short.answer["status"],
                "Above bound": f"{highest / short.answer['bound'] - 1:.1%}",
                "In 20 s": "{max_jsi:.4f}, {repeats}".format_map(long.metrics),
                "Above that": f"{highest / long.metrics['max_jsi'] - 1:.1%}",
            }


def _largest(scratch: Path, posts: int) -> dict[str, object]:
    source = scratch / "plant.xlsx"
    source.write_bytes(apart(_largest_workbook, posts))
    solved = ergoplan("solve", source, "--time-limit", 3)
    return {
        "Posts": posts,
        "Whole command": f"{solved.seconds:.1f} s",
        "Memory": f"{solved.megabytes:.0f} MB",
        "JSI, repeats, open": "{max_jsi:.4f}, {repeats}, {uncovered}".format_map(solved.metrics),
        "With no rotation": f"{solved.answer['baseline']['max_jsi']:.4f}",
    }


def _largest_workbook(posts: int) -> bytes:
    use_django_without_a_database()
    return as_workbook(largest_plant(FIRST_PLANT, posts))


def _stops(posts: int) -> dict[str, object]:
    from solver.rotation.solve import warm_up

    warm_up()
    job = partial(solve_beside_the_baseline, "rotation", largest_plant(FIRST_PLANT, posts))
    return {"Posts": posts} | {f"At {at} s": wait_after_a_stop(job, at) for at in (0.05, 2, 8, 14)}


def _least_overexposure(problem: Problem, shift: int, need: tuple[int, ...]) -> float:
    """Of a crew with nobody spare or restricted. Any days that add up can be put in order."""
    posts, intervals = np.flatnonzero(need).tolist(), problem.shape[2]
    days = list(combinations_with_replacement(posts, intervals))
    counts, wanted = (
        [[day.count(p) for day in days] for p in posts],
        [intervals * need[p] for p in posts],
    )
    exposures = problem.meter.measure(np.full((len(days), 1), shift), np.array(days)[:, None])
    costs = exposures.over[:, 0]
    constraint = LinearConstraint(counts, wanted, wanted)
    return float(milp(costs, integrality=1, constraints=constraint, options={"mip_rel_gap": 0}).fun)


def _first_plan_and_fewest_repeats(source: Path) -> tuple[float, int]:
    """The time runs from a warm start until a plan keeps every rule and covers every place."""
    from solver.rotation.exact.bound import fewest_repeats
    from solver.rotation.solve import solve, warm_up

    use_django_without_a_database()
    problem = read_source(source).problem
    warm_up()
    budget, found = Budget(10), list[float]()

    def note(best: Improvement[Rotation]) -> None:
        if not best.metrics["uncovered"]:
            found.append(best.seconds)
            budget.stop.set()

    solve(problem, budget, listener=note)
    return min(found, default=float("inf")), int(fewest_repeats(problem).sum())
