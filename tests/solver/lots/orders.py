"""Lots for the tests: written out, or drawn from a seed."""

import random
from datetime import date

from solver.budget import Budget
from solver.lots.calendar import Calendar
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import Lot, Problem, Settings, Team
from solver.lots.solve import solve

CALENDAR = Calendar(date(2027, 5, 31), 40)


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
    """With a family that is too common, teams that are unable or off, and maybe a started lot."""
    dice = random.Random(seed)

    def one(number):
        able = [team == number % teams or dice.random() < 0.8 for team in range(teams)]
        minutes = [round(dice.uniform(60, 400), 2) if each else None for each in able]
        family, due = (
            dice.choice(["A", "A", "A", "B", "C", ""]),
            dice.uniform(-50, 200 * lots / teams),
        )
        started = "P" if number == 0 and seed % 3 == 0 else ""
        return lot(
            f"L{number}", minutes, due, family, weight=dice.choice((1, 2, 0.5)), started_by=started
        )

    calendar = Calendar(date(2027, 5, 31), 40, team_closures={"Q": [date(2027, 6, 1)]})
    return book(*map(one, range(lots)), calendar=calendar, last=dice.choice(["", "A"]), **settings)


def solved(problem, seconds=120, **options):
    """The result, and the evaluation of its plan. A few lots are proven long before the limit."""
    result = solve(problem, Budget(seconds, cores=2), **options)
    return result, evaluate(problem, result.plan)
