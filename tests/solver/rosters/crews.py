"""Small roster problems, written tersely or drawn at random."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random

import numpy as np

from solver.rosters.crews import Crew
from solver.rosters.demand import Demand
from solver.rosters.evaluate import evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Absence, Problem, Request, Wish, Worked, Worker
from solver.rosters.terms import Pay, Rules, Shift, Terms

MONDAY = date(2027, 5, 31)
EARLY, LATE, NIGHT = (
    Shift(code, 480, 60 * hour) for code, hour in (("E", 6), ("L", 14), ("N", 22))
)
SHIFTS = EARLY, LATE, NIGHT


def problem_of(days=7, *, workers=1, past="", pay=None, start=MONDAY, shifts=SHIFTS, **others):
    """Keywords that name rules become the plant's. `past` is the first worker's history."""
    rules = Rules(**{name: others.pop(name) for name in vars(Rules()) if name in others})
    people = (
        [Worker("ABCDEFGHIJKL"[n]) for n in range(workers)] if type(workers) is int else workers
    )
    by_code = {shift.code: shift for shift in shifts}
    history = [
        Worked("A", start - timedelta(len(past) - n), by_code[code])
        for n, code in enumerate(past)
        if code != "."
    ]
    defaults = {
        "demand": [Demand(0, shift=shifts[0].code)],
        "terms": [Terms(rules, pay or Pay())],
        "history": history,
    }
    return Problem(start, days, shifts, people, **defaults | others)


def roster(problem, *rows):
    """A letter for each day: a shift's code, or a full stop. A small letter is pinned."""
    plan = Roster.empty(problem)
    for worker, row in enumerate(rows):
        plan.shifts[worker] = [problem.shift_index.get(code.upper(), OFF) for code in row]
        plan.pinned[worker] = [code.islower() or code == "_" for code in row]
    return plan


def written(problem, plan):
    codes = np.array([*problem.shift_index, "."])
    return ["".join(row) for row in codes[plan.shifts]]


def scored(*rows, **options):
    problem = problem_of(len(rows[0]), **{"workers": len(rows)} | options)
    return evaluate(problem, roster(problem, *rows))


def runs_into_leave(problem, worker, row):
    """Worked out from the absences themselves, for the brute-force checks."""
    own = [each for each in problem.absences if each.worker == problem.workers[worker].code]
    return any(
        problem.shifts[shift].start + problem.shifts[shift].minutes > 24 * 60
        and any(each.first <= day + timedelta(1) <= each.last for each in own)
        for day, shift in zip(problem.dates, row, strict=True)
        if shift != OFF
    )


def random_problem(seed, workers, days, shifts=2):
    """With a little of everything, so that the rules meet each other in every way."""
    random = Random(seed)
    start = date(2027, 3, 22) + timedelta(random.randrange(7))  # the clocks go forward on the 28th
    codes = "XYZ"[:shifts]
    kinds = [
        Shift(
            code,
            random.choice((360, 480, 480, 720)),
            60 * random.choice((0, 6, 14, 20, 22)),
            random.choice((0, 0, 30)),
            frozenset(other for other in codes if random.random() < 0.15),
        )
        for code in codes
    ]
    people = [
        Worker(
            f"W{n}",
            hourly_rate=random.choice((1, 1, 1.5)),
            skills=frozenset(skill for skill in "pq" if random.random() < 0.6),
            latest_start=random.choice((None, None, None, 20 * 60)),
            rules=_random_rules(random, days, codes, 0.15),
        )
        for n in range(workers)
    ]

    def some_day():
        return start + timedelta(random.randrange(days))

    def someone():
        return random.choice(people).code

    lead = random.choice((0, 0, 2, 9))
    return Problem(
        start,
        days,
        kinds,
        people,
        _random_demand(random, codes, workers),
        [
            Terms(
                _random_rules(random, days, codes, 0.3),
                Pay(night_premium_pct=20, short_night_hour=seed % 3 == 0),
            )
        ],
        [
            Request(
                someone(),
                some_day(),
                random.choice(list(Wish)),
                random.choice(codes),
                random.choice((1, 2)),
            )
            for _ in range(workers)
        ],
        [Absence(someone(), day, day) for day in [some_day()] * random.randrange(2)],
        [
            Worked(each.code, start - timedelta(back), random.choice(kinds))
            for each in people
            for back in range(1, lead + 1)
            if random.random() < 0.6
        ],
        time_zone="Europe/Lisbon",
        by_penalty=seed % 2 == 1,
    )


def _random_rules(random, days, codes, chance):
    values = {
        "min_rest_hours": (8, 11, 17, 36),
        "max_consecutive_days": (1, 2, 3, 5),
        "min_consecutive_days": (2, 3),
        "min_consecutive_days_off": (2, 3),
        "max_consecutive_nights": (0, 1, 2),
        "min_shifts": (1, days // 3),
        "max_shifts": (days // 2, days - 1),
        "min_hours": (7, 2 * days),
        "max_hours": (4 * days, 6.5 * days),
        "max_by_shift": tuple(((code, most),) for code in codes for most in (0, 1, 2)),
        "max_weekly_hours": (20, 36),
        "weekly_rest_hours": (24, 35, 59),
        "rest_days_per_week": (2, 4),
        "max_weekends": (0, 1),
        "sunday_off_every": (1, 2),
    }
    return _drawn(random, values, chance)


def _drawn(random, values, chance):
    return Rules(
        **{name: random.choice(each) for name, each in values.items() if random.random() < chance}
    )


def with_crews_and_contracts(problem, seed):
    """The same problem with patterns, contracts, firm requests and the rules that crews need."""
    random, codes = Random(-seed - 1), [*problem.shift_index, None]
    values = {
        "max_daily_hours": (7, 8, 11.75),
        "averaging_weeks": (2, 3),
        "rest_after_nights_hours": (20, 36, 48),
        "day_off_rest_hours": (35, 50),
        "min_break_minutes": (20, 45),
        "break_after_hours": (5, 8),
    }
    crews = [
        Crew(code, tuple(random.choices(codes, k=random.randint(2, 5))), MONDAY) for code in "AB"
    ]
    people = [
        replace(
            each,
            rules=_drawn(random, values, 0.15).over(each.rules),
            crew=None if problem.by_penalty else random.choice(("A", "B", None)),
            contract_hours=random.choice((None, 20, 37.5)),
        )
        for each in problem.workers
    ]
    (terms,) = problem.terms
    rules = _drawn(random, values, 0.3).over(terms.rules)
    return replace(
        problem,
        workers=people,
        crews=crews,
        terms=[Terms(rules, replace(terms.pay, overtime_premium_pct=random.choice((0, 50))))],
        requests=[
            replace(each, is_firm=each.wish is not Wish.SHIFT_ON and random.random() < 0.5)
            for each in problem.requests
        ],
    )


def _random_demand(random, codes, workers):
    by_the_clock, rows = random.random() < 0.5, []
    for code in [*codes, *codes]:
        start = 120 * random.randrange(12)
        when = (
            {"start": start, "end": start + 120 * random.randint(1, 6)}
            if by_the_clock
            else {"shift": code}
        )
        rows.append(
            Demand(
                random.randint(1, max(workers // 2, 1)),
                weekdays=frozenset(day for day in range(7) if random.random() < 0.5),
                skill=random.choice((None, None, None, "p", "q")),
                under_weight=random.choice((5, 100)),
                **when,
            )
        )
    return rows
