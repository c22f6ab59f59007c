"""Tiny plants with assessed posts and skills, and every plan of them, scored by hand."""

import math
import random
from collections import Counter
from datetime import timedelta
from itertools import pairwise, product

from solver.rotation.problem import Problem
from solver.rotation.terms import UNTESTED, Post, Settings, Skill, Staffing, Worker
from tests.solver.rotation.exposed import arms
from tests.solver.rotation.plants import DAY, MONDAY

NO_RANGES = (0,) * 6
REGIONS = ("back", "neck", "shoulder", "wrist", "legs")


def post(code, load_kg=None, rotates=True, noise_db=None, arms=None, **columns):
    return Post(code, "", load_kg, NO_RANGES, 1, noise_db, arms, rotates, columns)


def untested(codes):
    return [Worker(code, "", UNTESTED) for code in codes]


def skills(posts, **rows):
    """`skills("AB", a="30")` gives worker a the level 3 on post A, and 0 on post B."""
    return {
        (worker, code): Skill(int(level))
        for worker, levels in rows.items()
        for code, level in zip(posts, levels, strict=True)
    }


def assessed_plant(seed, measure):
    """Every method has data. Some limits bind, and some training expires after a day."""
    dice = random.Random(f"{seed} {measure}")
    days, intervals, count, posts = [(1, 3, 3, 3), (2, 2, 3, 2), (1, 2, 4, 3), (1, 8, 2, 1)][
        seed % 4
    ]
    made = tuple(
        post(
            f"P{n}",
            dice.uniform(2, 20),
            rotates=dice.random() < 0.85,
            noise_db=dice.choice([78, 82, 84, 87]),
            arms=arms(dice.uniform(15, 75)),
            lifts_per_hour=dice.uniform(20, 200),
            reach_cm=dice.uniform(25, 55),
            eaws=dice.uniform(10, 62),
            ocra_checklist=dice.uniform(3, 14),
            reba=dice.randint(4, 9),
            **{region: dice.choice(["green", "amber", "red"]) for region in ("back", "wrist")},
        )
        for n in range(posts)
    )
    workers = untested(f"W{n}" for n in range(count))
    trained = {
        (w.code, p.code): Skill(
            dice.choice([0, 1, 2, 3, 4, 4, 4]), dice.choice([None] * 4 + [MONDAY])
        )
        for w in workers
        for p in made[: dice.randint(0, posts)]
    }
    others = {"red_limit_pct": dice.choice([None, 60]) if measure == "red_time" else None}
    settings = Settings(
        MONDAY,
        days,
        intervals,
        repeat_weight=dice.choice([1, 1, 0]),
        measure=measure,
        others=others,
    )
    staffing = tuple(Staffing(each.code, "Day", 1) for each in made)
    return Problem(settings, (DAY,), made, tuple(workers), staffing, skills=trained)


def every_plan(problem):
    """Each is a list of days, with a post or None for each interval, by worker."""
    intervals, named = problem.settings.intervals_per_shift, {p for _w, p in problem.skills}

    def may_take(worker, place, day):
        level, expires = problem.skills.get((worker.code, place.code), (0, None))
        return place.code not in named or (level >= 2 and day <= (expires or day))

    def days(day):
        options = (
            [None, *(p for p in problem.posts if may_take(w, p, day))] for w in problem.workers
        )
        crews = [c for c in product(*options) if len(set(filter(None, c))) == sum(map(bool, c))]
        for columns in product(crews, repeat=intervals):
            rows = list(zip(*columns, strict=True))
            if all(a is b or not a or a.rotates for row in rows for a, b in pairwise(row)):
                yield rows

    for chosen in product(
        *(list(days(MONDAY + timedelta(n))) for n in range(problem.settings.days))
    ):
        yield list(zip(*chosen, strict=True))


def plan_of(problem, rotation):
    posts = [*problem.posts, None]
    return [[[posts[n] for n in day] for day in days] for days in rotation.posts.tolist()]


def rank(problem, plan):
    """Open places, overexposure, whether the measure passes its limit, repeats, and the measure."""
    settings, days = problem.settings, [day for own in plan for day in own]
    limits = {"back_risk": 50, "ocra": 3.5, "ocra_checklist": 11, "eaws": 50, "noise": 100}
    values = {name: [DAILY[name](day) for day in days] for name in limits}
    values["red_time"] = [_red_pct([p for day in own for p in day]) for own in plan]
    limits["red_time"] = settings.others["red_limit_pct"] or math.inf
    highest, limit = max(values.pop(settings.measure)), limits[settings.measure]
    values["back_risk"] = list(map(math.ceil, values.get("back_risk", ())))
    shares = [max(value / limits[name] - 1, 0) for name in values for value in values[name]]
    repeats = sum(len(_reds(a) & _reds(b)) for day in days for a, b in pairwise(day))
    return (
        int(problem.places.sum()) - sum(bool(p) for day in days for p in day),
        round(sum(share + share**2 for share in shares), 5),
        highest > limit + 1e-9,
        repeats * settings.repeat_weight,
        round(highest, 5),
    )


def _reds(place):
    if place is None:
        return set()
    reds = {region for region in REGIONS if place.others.get(region) == "red"}
    return reds | {"reba"} if place.others["reba"] >= 8 else reds


def _red_pct(posts):
    return 100 * max(Counter(r for p in posts for r in _reds(p)).values(), default=0) / len(posts)


def _back_risk(day):
    damage = sum(
        8
        / len(day)
        * p.others["lifts_per_hour"]
        * math.exp(0.038 * p.load_kg * 9.81 * p.others["reach_cm"] / 100 + 0.32)
        / 902_416
        for p in day
        if p
    )
    return damage and 100 / (1 + math.exp(-1.7229 - 1.0239 * math.log10(damage)))


def _several_tasks(day, score, weight, factor):
    minutes = {p: 480 / len(day) * n for p, n in Counter(day).items() if p}
    if not (total := sum(minutes.values())):
        return 0
    most = {p: score(p) * factor(total) for p in minutes}
    if len(day) == 8:
        weights = {p: weight(p) * minutes[p] for p in minutes}
        return sum(most[p] * weights[p] for p in minutes) / sum(weights.values())
    own = {p: score(p) * factor(minutes[p]) for p in minutes}
    worst = max(own, key=own.get)
    k = sum(most[p] * minutes[p] / total for p in minutes) / most[worst]
    return own[worst] + (most[worst] - own[worst]) * k


def _checklist_factor(minutes):
    steps = {120: 0.5, 180: 0.65, 240: 0.75, 300: 0.85, 360: 0.925, 420: 0.95, 480: 1}
    return next(factor for most, factor in steps.items() if minutes <= most)


DAILY = {
    "back_risk": _back_risk,
    "ocra": lambda day: _several_tasks(
        day,
        lambda p: p.arms.frequency / 18,
        lambda p: 18,
        lambda minutes: 1 / (2 if minutes < 120 else 1.5 if minutes < 240 else 1),
    ),
    "ocra_checklist": lambda day: _several_tasks(
        day, lambda p: p.others["ocra_checklist"], lambda p: 1, _checklist_factor
    ),
    "eaws": lambda day: sum(p.others["eaws"] for p in day if p) / len(day),
    "noise": lambda day: sum(
        100 / len(day) * 2 ** ((p.noise_db - 85) / 3) for p in day if p and p.noise_db >= 80
    ),
}
