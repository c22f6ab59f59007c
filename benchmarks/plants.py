"""Synthetic plants in the image of the marble plant, of any size."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta

import numpy as np

from ergonomics.jsi import LIFT_RANGES
from ergonomics.ocra import Exposure
from planning.rotation.tables import TABLES
from planning.sheets.table import Row, Tables
from planning.sheets.writing import as_sheet, write_xlsx
from solver.rotation.problem import Problem
from solver.rotation.terms import Absence, Post, Settings, Shift, Staffing, Worker

SHIFTS = (
    Shift("Day", time(9), time(17)),
    Shift("Evening", time(17), time(1)),
    Shift("Night", time(1), time(9)),
)
# A worker's capacity in each lift range, relative to the first.
RANGE_STRENGTH = np.array([1.0, 0.86, 1.0, 0.94, 0.98, 0.88])
# Lifts from the floor are the most common.
RANGE_ODDS = np.array([0.32, 0.16, 0.14, 0.18, 0.14, 0.06])


def synthetic_plant(seed: int, scale: int = 1, days: int = 7, intervals: int = 4) -> Problem:
    """32 workers and 12 posts for each unit of `scale`, with as many places as workers."""
    random = np.random.default_rng(seed)
    posts = tuple(_post(random, number) for number in range(12 * scale))
    workers = tuple(_worker(random, number) for number in range(32 * scale))
    staffing = []
    for shift, closed in zip(SHIFTS, (0, scale, 3 * scale), strict=True):
        open_posts = random.permutation(len(posts))[closed:]
        staffing += [Staffing(posts[post].code, shift.code, 1) for post in open_posts]
    settings = Settings(date(2027, 5, 31), days, intervals)
    return Problem(settings, SHIFTS, posts, workers, tuple(staffing))


def with_complications(problem: Problem, seed: int) -> Problem:
    """Add an eighth more workers, restrict 15% of pairings, and give one in eight an absence."""
    random = np.random.default_rng([seed, 1])
    count = len(problem.workers)
    workers = problem.workers + tuple(_worker(random, count + n) for n in range(count // 8))
    pairs = [(worker.code, post.code) for worker in workers for post in problem.posts]
    absences = []
    for worker in random.choice(len(workers), count // 8, replace=False):
        first = problem.dates[random.integers(len(problem.dates))]
        absences.append(Absence(workers[worker].code, first, first + timedelta(2)))
    restrictions = frozenset(pair for pair in pairs if random.random() < 0.15)
    return replace(problem, workers=workers, restrictions=restrictions, absences=tuple(absences))


def with_few_skills(problem: Problem, seed: int, trained: int = 5) -> Problem:
    """Each worker may take only so many posts. One is a place of their own, so a cover exists."""
    random = np.random.default_rng([seed, 3])
    codes = [post.code for post in problem.posts]
    places = random.permutation([need.post for need in problem.staffing]).tolist()
    restrictions = set[tuple[str, str]]()
    for worker, own in zip(problem.workers, places, strict=True):
        others = random.permutation([code for code in codes if code != own]).tolist()
        restrictions.update((worker.code, post) for post in others[trained - 1 :])
    return replace(problem, restrictions=frozenset(restrictions))


def largest_plant(seed: int, posts: int) -> Problem:
    """2,000 workers for 28 days, with a place for each, spread over the posts and shifts."""
    random = np.random.default_rng(seed)
    made = tuple(_post(random, number) for number in range(posts))
    workers = tuple(_worker(random, number) for number in range(2000))
    places = [(post.code, shift.code) for post in made for shift in SHIFTS]
    people = np.bincount(random.permutation(len(places) * 4)[: len(workers)] % len(places))
    staffing = [Staffing(*places[at], int(people[at])) for at in np.flatnonzero(people)]
    return Problem(Settings(date(2027, 5, 31), 28, 4), SHIFTS, made, workers, tuple(staffing))


def with_daily_limits(problem: Problem, seed: int) -> Problem:
    """A third of the posts are loud, and half are repetitive. Some of each pass a limit alone."""
    random = np.random.default_rng([seed, 2])
    posts = tuple(
        replace(
            post,
            noise_db=round(random.uniform(82, 91)) if random.random() < 1 / 3 else None,
            arms=Exposure(60, round(random.uniform(20, 85)), 0, 0, 0, 0, 0)
            if random.random() < 0.5
            else None,
        )
        for post in problem.posts
    )
    return replace(problem, posts=posts)


def as_workbook(problem: Problem) -> bytes:
    """A synthetic plant as the file that a user would bring."""
    settings = problem.settings
    staffing: dict[str, Row] = {
        post.code: {"post": post.code, "people": dict.fromkeys(problem.shift_index, 0)}
        for post in problem.posts
    }
    for need in problem.staffing:
        staffing[need.post]["people"][need.shift] = need.people
    tables: Tables = {
        "settings": [
            {
                "start_date": str(settings.start_date),
                "days": settings.days,
                "intervals_per_shift": settings.intervals_per_shift,
                "measure": settings.measure,
            }
        ],
        "shifts": [
            {"shift": s.code, "start": str(s.start), "end": str(s.end)} for s in problem.shifts
        ],
        "posts": [
            {"post": p.code, "name": p.name, "load_kg": p.load_kg}
            | _by_range(p.proportions)
            | {
                "noise_db": p.noise_db,
                "actions_per_min": p.arms and p.arms.frequency,
                "suffixed": {},
                **p.others,
            }
            for p in problem.posts
        ],
        "staffing": list(staffing.values()),
        "workers": [
            {"worker": w.code, "name": w.name} | _by_range(w.capacities) for w in problem.workers
        ],
        "restrictions": [{"worker": w, "post": p} for w, p in sorted(problem.restrictions)],
        "absences": [
            {"worker": a.worker, "from": str(a.first), "to": str(a.last)} for a in problem.absences
        ],
    }
    levels = defaultdict[str, Row](dict)
    for (worker, post), skill in problem.skills.items():
        levels[worker][post] = skill.level or None
    if levels:
        tables["skills"] = [{"worker": worker, "levels": own} for worker, own in levels.items()]
    return write_xlsx(as_sheet(t, tables[t.name]) for t in TABLES if t.name in tables)


def _by_range(values: Sequence[float | None]) -> Row:
    return dict(zip(LIFT_RANGES, values, strict=True))


def _post(random: np.random.Generator, number: int) -> Post:
    proportions, load = np.zeros(6), 0.0
    if number % 6:
        ranges = random.choice(6, random.integers(1, 3), replace=False, p=RANGE_ODDS)
        main = round(random.uniform(0.55, 0.95), 2) if len(ranges) == 2 else 1.0
        proportions[ranges] = [main, round(1 - main, 2)][: len(ranges)]
        load = round(float(np.clip(random.lognormal(2.6, 0.7), 3, 42)), 1)
    return Post(f"P{number + 1:03}", f"Post {number + 1}", load, tuple(proportions.tolist()))


def _worker(random: np.random.Generator, number: int) -> Worker:
    capacities = random.lognormal(3.0, 0.13) * RANGE_STRENGTH * random.normal(1, 0.045, 6)
    return Worker(f"W{number + 1:03}", f"Worker {number + 1}", tuple(capacities.round(1).tolist()))
