"""Synthetic lots to benchmark on, and the scoring of their plans."""

import random
from dataclasses import replace
from datetime import date
from itertools import permutations

from config.paths import RESOURCES
from ergonomics.learning import Curve
from planning.lots.tables import TABLES
from planning.sheets.table import Tables
from planning.sheets.writing import as_sheet, write_xlsx
from solver.lots.calendar import Calendar
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, Changeover, Lot, Problem, Settings, Team
from solver.results import Metrics

FOOTWEAR = RESOURCES / "examples" / "footwear-lots"
FIRST_BOOK = 101  # the solver was tuned on seeds below this one
CALENDAR = Calendar(date(2027, 5, 31), 44)
_WEEK = 44 * 60
_TIGHTNESS = 0.9  # the last due date, as a share of the time that the work takes


def synthetic_orders(seed: int, lots: int, teams: int, families: int) -> Problem:
    """In the image of the footwear case, but with weights and families of uneven size."""
    rng, names = random.Random(seed), [f"F{number + 1}" for number in range(families)]
    paces, shares = ([rng.uniform(*span) for _ in names] for span in ((1, 1.8), (1, 2.5)))

    def curve(pace: float) -> Curve:
        return Curve(pace * rng.uniform(0.8, 1.2), rng.uniform(15, 80), rng.uniform(45, 160))

    crews = [
        Team(f"T{n + 1}", "", dict(zip(names, map(curve, paces), strict=True)))
        for n in range(teams)
    ]
    orders = [(rng.choices(names, shares)[0], rng.randint(80, 450)) for _ in range(lots)]
    work = sum(rng.choice(crews).curves[family].minutes(units) for family, units in orders)
    weeks = max(round(_TIGHTNESS * work / teams / _WEEK), 1)
    book = [
        Lot(f"L{number}", rng.randint(1, weeks) * _WEEK, family, units, rng.randint(1, 5))
        for number, (family, units) in enumerate(orders, 1)
    ]
    return Problem(Settings(), CALENDAR, crews, book, name=f"Synthetic orders {seed}")


def synthetic_lot_times(seed: int, lots: int, teams: int, families: int) -> Problem:
    """Each lot has its own time on each team, and a fifth of the teams cannot make it."""
    rng, codes = random.Random(seed), [f"T{number + 1}" for number in range(teams)]
    weeks = max(round(_TIGHTNESS * 300 * lots / teams / _WEEK), 1)

    def lot(number: int) -> Lot:
        able = rng.sample(codes, teams - teams // 5)
        due, family = rng.randint(1, weeks) * _WEEK, f"F{rng.randint(1, families)}"
        minutes = {code: rng.uniform(200, 500) for code in able}
        return Lot(f"L{number}", due, family, weight=rng.randint(1, 5), minutes=minutes)

    book = [lot(number) for number in range(1, lots + 1)]
    crews = [Team(code) for code in codes]
    return Problem(Settings(), CALENDAR, crews, book, name=f"Synthetic lot times {seed}")


def with_changeovers_and_releases(problem: Problem, seed: int) -> Problem:
    """Changeovers take 10 to 120 minutes. A lot is released 1 to 3 weeks before it is due."""
    rng = random.Random(seed)
    pairs = permutations(problem.family_index, 2)
    changeovers = [Changeover(*pair, rng.randint(10, 120)) for pair in pairs]
    lots = [
        replace(lot, release=max(round(due - rng.uniform(1, 3) * _WEEK), 0))
        for lot, due in zip(problem.lots, problem.plant_dues, strict=True)
    ]
    return replace(problem, settings=Settings(ALLOW, False), lots=lots, changeovers=changeovers)


def as_order_book(problem: Problem) -> bytes:
    """Synthetic orders as the file that a user would bring."""
    week = {"start_date": str(CALENDAR.start_date), "hours_per_week": CALENDAR.hours_per_week}
    tables: Tables = {
        "settings": [{"kind": "lots", **week}],
        "curves": [
            {"team": team.code, "family": family, **vars(curve)}
            for team in problem.teams
            for family, curve in team.curves.items()
        ],
        "lots": [
            {
                "lot": e.code,
                "family": e.family,
                "units": e.units,
                "due_minutes": e.due,
                "weight": e.weight,
                "release_minutes": e.release,
            }
            for e in problem.lots
        ],
        "changeovers": [each._asdict() for each in problem.changeovers],
    }
    return write_xlsx(as_sheet(t, tables[t.name]) for t in TABLES if tables.get(t.name))


def checked_metrics(problem: Problem, plan: Schedule | None) -> Metrics:
    """The plan is written out as its table, read back, and scored by the evaluator."""
    scored = plan and evaluate(problem, Schedule.from_rows(problem, plan.rows(problem)))
    if not (scored and scored.is_legal):
        raise RuntimeError(f"{problem.name} has no legal plan.")
    return scored.metrics


def in_brief(metrics: Metrics) -> str:
    """The weighted tardiness, and the minutes of changeover or else the repeats."""
    second = metrics.get("changeover_minutes", metrics["repeats"])
    return f"{metrics['weighted_tardiness']:,.0f}, {second:,.0f}"
