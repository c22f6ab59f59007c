"""Synthetic plants that have an assessment of each post and a skills matrix."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from benchmarks.plants import SHIFTS, synthetic_plant
from ergonomics.method import Values
from ergonomics.ocra import Exposure
from ergonomics.red_time import REGIONS
from solver.rotation.problem import Problem
from solver.rotation.terms import UNTESTED, Post, Skill, Staffing, Worker

FIVE_METHODS = ("back_risk", "ocra_checklist", "eaws", "red_time", "noise")


def sixteen_posts(seed: int, measure: str) -> Problem:
    """One day, with only the measure's data and the colours.

    The seed picks one or two shifts, up to two spare workers on each, and five to ten posts that
    each worker is trained for.
    """
    random = np.random.default_rng([seed, 4])
    shifts, spare, trained = SHIFTS[: 1 + seed % 2], seed % 3, int(random.integers(5, 11))
    template = synthetic_plant(seed, scale=2, days=1)
    posts = tuple(_assessed(random, post, {measure, "red_time"}) for post in template.posts[:16])
    workers = template.workers[: (16 + spare) * len(shifts)]
    if measure != "jsi":
        workers = tuple(Worker(each.code, each.name, UNTESTED) for each in workers)
    staffing = tuple(Staffing(post.code, shift.code, 1) for post in posts for shift in shifts)
    problem = Problem(replace(template.settings, measure=measure), shifts, posts, workers, staffing)
    return _with_skills(random, problem, trained)


def five_methods(seed: int, measure: str) -> Problem:
    """320 workers on 120 posts and three shifts for a week. Each is trained for 30 posts."""
    random = np.random.default_rng([seed, 5])
    template = synthetic_plant(seed, scale=10)
    problem = replace(
        template,
        settings=replace(template.settings, measure=measure),
        posts=tuple(_assessed(random, post, FIVE_METHODS) for post in template.posts),
        workers=tuple(Worker(each.code, each.name, UNTESTED) for each in template.workers),
    )
    return _with_skills(random, problem, 30)


def _assessed(random: np.random.Generator, post: Post, methods: Collection[str]) -> Post:
    """Under each method, a few posts pass the limit on their own."""
    colours = random.choice(["green", "amber", "red"], len(REGIONS), p=[0.5, 0.32, 0.18])
    lifting = {"lifts_per_hour": random.integers(10, 150), "reach_cm": random.integers(25, 55)}
    columns: dict[str, Values] = {
        "back_risk": {name: int(value) for name, value in lifting.items()},
        "ocra_checklist": {"ocra_checklist": round(2 * random.uniform(3, 14)) / 2},
        "eaws": {"eaws": round(2 * random.uniform(8, 62)) / 2},
        "red_time": dict(zip(REGIONS, colours.tolist(), strict=True)),
        "vibration": {"vibration": round(random.uniform(0.5, 7), 1), "trigger_pct": 40},
    }
    level, actions = round(random.uniform(76, 88)), round(random.uniform(20, 80))
    if "jsi" not in methods:
        post = replace(post, load_kg=min(post.load_kg or 0, 22), proportions=(0.0,) * 6)
    return replace(
        post,
        noise_db=level if "noise" in methods else None,
        arms=Exposure(60, actions, 0, 0, 0, 0, 0) if "ocra" in methods else None,
        others={k: v for name in columns if name in methods for k, v in columns[name].items()},
    )


def _with_skills(random: np.random.Generator, problem: Problem, trained: int) -> Problem:
    """One of each worker's posts is a place of their own, so a cover exists."""
    places = random.permutation([problem.post_index[row.post] for row in problem.staffing])
    skills = {}
    for number, worker in enumerate(problem.workers):
        order = random.random(len(problem.posts))
        order[places[number % len(places)]] = -1
        for rank, post in enumerate(np.argsort(order).tolist()):
            level = 3 if rank < trained else int(rank == trained)
            skills[worker.code, problem.posts[post].code] = Skill(level)
    return replace(problem, skills=skills)
