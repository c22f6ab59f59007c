"""Tiny rotation problems, written out or drawn from a seed."""

import random
from datetime import date, time, timedelta

from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.terms import Absence, Post, Settings, Shift, Staffing, Worker

MONDAY = date(2027, 5, 31)
DAY, NIGHT = Shift("Day", time(6), time(14)), Shift("Night", time(22), time(6))
FLOOR, HIGH, BOTH = (1, 0, 0, 0, 0, 0), (0, 0, 0, 1, 0, 0), (0.5, 0, 0, 0.5, 0, 0)
HEAVY, LIGHT, DESK = Post("H", "", 30, FLOOR), Post("L", "", 10, HIGH), Post("D", "", 0, (0,) * 6)


def worker(code, kg=20, shift=None):
    return Worker(code, "", (kg,) * 6, shift)


def plant(workers="ab", posts=(HEAVY, LIGHT), shifts=(DAY,), staffing=None, extra=None, **settings):
    """By default one day of two intervals, with one person on each post of each shift."""
    settings = {"days": 1, "intervals_per_shift": 2} | settings
    return Problem(
        Settings(MONDAY, **settings),
        shifts,
        posts,
        tuple(worker(each) if isinstance(each, str) else each for each in workers),
        staffing or tuple(Staffing(post.code, shift.code, 1) for post in posts for shift in shifts),
        **(extra or {}),
    )


def plan(problem, **rows):
    """`a="HL lh"` is two days of two intervals; lower case is pinned, and `-` is off the posts.

    `a="Night:HL"` names the day's shift, and `.` stands for a day away.
    """
    found = []
    for code, text in rows.items():
        for day, word in enumerate(text.split(), 1):
            shift, _, posts = word.rpartition(":")
            for interval, post in enumerate(posts.replace(".", ""), 1):
                found.append(
                    {
                        "worker": code,
                        "day": day,
                        "shift": shift or "Day",
                        "interval": interval,
                        "post": post.upper().strip("-"),
                        "pinned": post.islower(),
                    }
                )
    return Rotation.from_rows(problem, found)


def random_plant(seed, *, most_workers, most_posts, days, intervals, **settings):
    """Any of the rules may apply, and there may be too few or too many workers."""
    dice = random.Random(seed)
    shifts = (DAY, NIGHT)[: dice.choice([1, 2])]
    posts = tuple(
        Post(f"P{n}", "", dice.uniform(5, 40), dice.choice([FLOOR, HIGH, BOTH]))
        if dice.random() < 0.85
        else Post(f"P{n}", "", 0, (0,) * 6)
        for n in range(dice.randint(2, most_posts))
    )
    workers = tuple(
        Worker(
            f"W{n}",
            "",
            tuple(dice.uniform(12, 30) for _ in range(6)),
            dice.choice(shifts).code if dice.random() < 0.2 else None,
        )
        for n in range(dice.randint(max(most_workers // 2, 2), most_workers))
    )
    dates = [MONDAY + timedelta(day) for day in range(days)]
    staffing = [
        Staffing(post.code, shift.code, dice.choice([0, 1, 1, 1, 2] if shift is DAY else [0, 0, 1]))
        for post in posts
        for shift in shifts
    ]
    staffing.append(Staffing(posts[0].code, "Day", dice.randint(0, 2), dice.choice(dates)))
    drawn = {
        "repeat_weight": dice.choice([1, 1, 0, 0.05]),
        "jsi_limit": dice.choice([1.5, 1.5, 0.9]),
        "max_load_ratio": dice.choice([None, None, 1.8]),
        "max_intervals_in_a_row": dice.choice([None, None, 1, 2]),
        "working_days": tuple(range(dice.choice([7, 7, 5]))),
    }
    return Problem(
        Settings(MONDAY, days, intervals, **(drawn | settings)),
        shifts,
        posts,
        workers,
        tuple(staffing),
        frozenset((w.code, p.code) for w in workers for p in posts if dice.random() < 0.12),
        tuple(Absence(w.code, *[dice.choice(dates)] * 2) for w in workers if dice.random() < 0.15),
    )
