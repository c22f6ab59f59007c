"""Order books for the tests, written out or drawn from a seed, and ways to solve them."""

import random
from dataclasses import replace
from datetime import date
from itertools import combinations_with_replacement, pairwise, permutations, product

from solver.budget import Budget
from solver.lots.calendar import Calendar
from solver.lots.clock import Span
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, AVOID, Changeover, Lot, Problem, Settings, Team
from solver.lots.solve import solve

CALENDAR = Calendar(date(2027, 5, 31), 40)
SETTINGS = [
    {"repeat_weight": w, "balance_families": b} for w in (AVOID, ALLOW, 150) for b in (True, False)
]


def lot(code, minutes, due=0.0, family="", **more):
    """`minutes` has an entry for team P, and perhaps for Q and R."""
    return Lot(code, due, family, minutes=dict(zip("PQR", minutes, strict=False)), **more)


def book(*lots, calendar=CALENDAR, last="", **settings):
    teams = [Team(code, last_family=last) for code in lots[0].minutes]
    return Problem(Settings(**settings), calendar, teams, lots)


def plan(problem, *queues, pinned=""):
    """Each queue is its lots' letters."""
    index = problem.lot_index
    return Schedule.of(([index[c] for c in queue] for queue in queues), (index[c] for c in pinned))


def letters(problem, schedule):
    return ["".join(problem.lots[n].code for n in queue) for queue in schedule.queues]


def drawn(seed, lots=6, teams=2, **settings):
    """A synthetic book with a dominant family, unable teams, a day off and maybe a started lot."""
    rng = random.Random(seed)

    def draw_lot(number):
        able = [team == number % teams or rng.random() < 0.8 for team in range(teams)]
        minutes = [round(rng.uniform(60, 400), 2) if each else None for each in able]
        family, due = (
            rng.choice(["A", "A", "A", "B", "C", ""]),
            rng.uniform(-50, 200 * lots / teams),
        )
        started = "P" if number == 0 and seed % 3 == 0 else ""
        return lot(
            f"L{number}", minutes, due, family, weight=rng.choice((1, 2, 0.5)), started_by=started
        )

    calendar = Calendar(date(2027, 5, 31), 40, team_closures={"Q": [date(2027, 6, 1)]})
    return book(
        *map(draw_lot, range(lots)), calendar=calendar, last=rng.choice(["", "A"]), **settings
    )


OPTIONAL_RULES = ("changeovers", "releases", "stretch", "hours")


def with_rules(problem, seed, *rules):
    """A drawn book with some `OPTIONAL_RULES`. An odd seed gives time to spare, and so ties."""
    rng, teams = random.Random(seed), [team.code for team in problem.teams]
    lots = [replace(each, due=each.due + 700 * (seed % 2)) for each in problem.lots]
    changed = {"lots": lots}
    if "changeovers" in rules:
        pairs = (pair for pair in product("ABC", "ABC", ["", teams[-1]]) if rng.random() < 0.7)
        changed["changeovers"] = [
            Changeover(one, other, rng.choice((10, 45, 120.5)) / (1 + 4 * (one == other)), team)
            for one, other, team in pairs
        ]
    if "releases" in rules:
        latest = 230 * len(lots) / len(teams)
        changed["lots"] = [
            replace(e, release=rng.choice([None, rng.uniform(0, latest)])) for e in lots
        ]
    if "stretch" in rules:
        changed["settings"] = replace(problem.settings, max_family_hours=rng.choice((4, 7)))
        changed["teams"] = [replace(t, stretch_minutes=rng.choice((0, 200))) for t in problem.teams]
    if "hours" in rules:
        nights = [Span(day, 22 * 60, 29 * 60) for day in range(6)]
        changed["calendar"] = problem.calendar.with_hours({teams[-1]: nights})
    return replace(problem, **changed)


def solved(problem, seconds=120, **options):
    """The result, and the evaluation of its plan. A few lots are proven long before the limit."""
    result = solve(problem, Budget(seconds, cores=2), **options)
    return result, evaluate(problem, result.plan)


def legal_schedules(problem):
    """Every order of the lots, cut into the teams' queues in every way."""
    count = len(problem.lots)
    for order in permutations(range(count)):
        for cuts in combinations_with_replacement(range(count + 1), len(problem.teams) - 1):
            queues = [order[first:last] for first, last in pairwise((0, *cuts, count))]
            if all(problem.allowed[team, list(queue)].all() for team, queue in enumerate(queues)):
                scored = evaluate(problem, Schedule.of(queues))
                if scored.is_legal:
                    yield scored


def first_plan(problem, **options):
    """The result of a solve that is stopped as soon as it has a plan."""
    budget = Budget(600)
    return solve(problem, budget, listener=lambda _best: budget.stop.set(), **options)


FOUR = book(
    lot("a", (100, 100), 50, "X", weight=2),
    lot("b", (100, None), 300, "X"),
    lot("c", (50, 80), 100, "Y"),
    lot("d", (10, 20), 0, "Y"),
)
