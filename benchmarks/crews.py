"""Rosters for synthetic plants with crews on a pattern, and for one that pays for even shares."""

import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.crew_plants import KINDS, crew_plant
from benchmarks.measuring import is_chosen, print_table
from benchmarks.own_rates import own_rates_plant
from benchmarks.plain_roster_model import fewest_departures
from config.cli.offline import use_django_without_a_database
from solver.budget import Budget
from solver.results import Improvement
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem
from solver.rosters.solve import solve, warm_up

_FIRST_SEED = 101  # the solver was tuned on seeds below this one

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    warm_up()
    is_wanted, seeds = partial(is_chosen, options.only), range(1 if options.quick else 2)
    if is_wanted("small"):
        print_table("4 crews of 8, 28 days, 10 s", _small(seeds))
    if is_wanted("large"):
        print_table("4 crews of 100 with skills, 8 weeks, 30 s", _large())
    if is_wanted("even"):
        print_table("60 workers with own rates and contracts, 10 s", _even(seeds, scratch))


def _solved(problem: Problem, seconds: int) -> tuple[Evaluation, int | None, float]:
    """The roster, the bound on its departures, and when they last fell."""
    seen: dict[object, float] = {}

    def note(found: Improvement[Roster]) -> None:
        seen.setdefault(
            (found.metrics["uncovered_hours"], found.metrics.get("off_pattern")), found.seconds
        )

    result = solve(problem, Budget(seconds, 1), listener=note)
    assert result.plan
    bounds = (cause.values["least"] for cause in result.causes if cause.rule == "off_pattern")
    return evaluate(problem, result.plan), cast(int | None, next(bounds, None)), max(seen.values())


def _small(seeds: range) -> Iterator[Row]:
    for kind, seed in product(KINDS, seeds):
        problem = crew_plant(kind, 8, 1, 28, _FIRST_SEED + seed, skills=False)
        (scored, bound, found_at), started = _solved(problem, 10), time.monotonic()
        yield {
            "Pattern": kind,
            "Open hours": scored.metrics["uncovered_hours"],
            "Departures": scored.off_pattern,
            "Found after": f"{found_at:.1f} s",
            "Own bound": bound,
            "Plain model": fewest_departures(problem),
            "Its time": f"{time.monotonic() - started:.1f} s",
        }


def _large() -> Iterator[Row]:
    for kind in KINDS:
        scored, bound, _found_at = _solved(
            crew_plant(kind, 100, 8, 56, _FIRST_SEED, skills=True), 30
        )
        yield {
            "Pattern": kind,
            "Open hours": scored.metrics["uncovered_hours"],
            "Departures": scored.off_pattern,
            "Bound": bound,
            "Above it": f"{scored.off_pattern / bound - 1:.1%}" if bound else "",
        }


def _even(seeds: range, scratch: Path) -> Iterator[Row]:
    """Each contract is for the worker's weekly limit."""
    from planning.sources import read_source

    for seed in seeds:
        (source := scratch / "plant.xlsx").write_bytes(own_rates_plant(_FIRST_SEED + seed, 60))
        plain = read_source(source, None).problem
        workers = [replace(w, contract_hours=w.rules.max_weekly_hours) for w in plain.workers]
        is_full_time = np.array([w.contract_hours == 40 for w in workers]) & ~plain.on_leave.any(1)
        for relax_pct in (0, 2):
            scored = _solved(replace(plain, workers=workers, relax_pct=relax_pct), 10)[0]
            yield {
                "relax_pct": relax_pct,
                "Cost": round(scored.metrics["cost"]),
                "Open hours": scored.metrics["uncovered_hours"],
                "Full-timers' nights differ by": np.ptp(scored.totals.nights[is_full_time]),
                "Their hours": np.ptp(scored.totals.hours[is_full_time]),
            }
