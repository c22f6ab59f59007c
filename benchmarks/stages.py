"""What each stage of a search gains: the same solves with it and without it."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.depots import synthetic_depot
from benchmarks.line_responses import synthetic_problem
from benchmarks.measuring import is_chosen, print_table
from benchmarks.orders import synthetic_orders
from benchmarks.own_rates import own_rates_plant
from benchmarks.plants import synthetic_plant, with_daily_limits, with_few_skills
from benchmarks.strains import with_synthetic_strain
from config.cli.offline import use_django_without_a_database
from planning.planner_list import file_planner
from planning.sources import read_source
from solver.budget import Budget
from solver.lines.baseline import rule_of_thumb
from solver.lines.problem import Settings

_SEEDS = (101, 102, 103)


class Case(NamedTuple):
    kind: str
    problem: Callable[[int], Any]  # from a seed
    metrics: tuple[str, ...]
    # By stage: what to patch, within the planner's solver, and with what, to leave the stage out.
    stages: dict[str, tuple[str, object]]
    seconds: int = 3
    start: Callable[[Any], Any] = lambda _problem: None  # a plan with pins


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    for name, case in _cases(scratch, options.data).items():
        if is_chosen(options.only, name):
            print_table(name, _rows(case))


def _nothing(*_arguments: object, **_keywords: object) -> None:
    """Stands in for a stage."""


def _understaffed(problem: Any) -> Any:
    """The roster problem without its last three workers."""
    gone = {worker.code for worker in problem.workers[-3:]}
    lists = {name: getattr(problem, name) for name in ("requests", "absences", "history")}
    kept = {name: [e for e in each if e.worker not in gone] for name, each in lists.items()}
    return replace(problem, workers=problem.workers[:-3], **kept)


def _cases(scratch: Path, data: Path | None) -> dict[str, Case]:
    def read(workbook: bytes) -> Any:
        (scratch / "plant.xlsx").write_bytes(workbook)
        return read_source(scratch / "plant.xlsx").problem

    def strained(seed: int, tasks: int, stations: int) -> Any:
        plain = synthetic_problem(tasks + seed % 10, Settings(stations=stations, relax_pct=3))
        return with_synthetic_strain(plain, stations, seed)

    risk_stages: dict[str, tuple[str, object]] = {
        "Annealing": ("heuristics.annealer.Annealer.improve", _nothing),
        "Beam search": ("beam_search.least_risk.RiskBeamSearch.improve", _nothing),
    }
    annealer, improver = "heuristics.annealing.Annealer", "heuristics.improve._Improver"
    roster_stages: dict[str, tuple[str, object]] = {
        "Dives": (f"{improver}._is_a_dive", lambda *_: False),
        "Annealing between dives": (f"{improver}._is_a_dive", lambda *_: True),
    }
    cases = {
        "Rotation": Case(
            "rotation",
            synthetic_plant,
            ("max_jsi", "repeats"),
            {"Changes of shift": ("heuristics.annealing._EXCHANGE_SHARE", 0)},
        ),
        "Rotation with few skills": Case(
            "rotation",
            lambda seed: with_few_skills(synthetic_plant(seed), seed),
            ("max_jsi", "repeats"),
            {"Destructive bound": ("exact.destructive.DestructiveBound.step", _nothing)},
        ),
        "Rotation with daily limits": Case(
            "rotation",
            lambda seed: with_daily_limits(synthetic_plant(seed), seed),
            ("days_over_limit", "max_noise_pct", "max_ocra", "repeats"),
            {
                "Rounds for overexposure": (f"{annealer}._lower_overexposure", _nothing),
                "Rounds for repeats": (f"{annealer}._may_be_stuck_with_repeats", _nothing),
            },
        ),
        "Line, short": Case("line", lambda s: strained(s, 60, 14), ("smoothness",), risk_stages),
        "Line, long": Case("line", lambda s: strained(s, 400, 60), ("smoothness",), risk_stages),
        "Line with pins": Case(
            "line",
            lambda seed: synthetic_problem(seed - 30, Settings(), 12),
            ("cycle_time",),
            {"Annealing and CP-SAT": ("stages.speed._SpeedSearch._fall_back", _nothing)},
            start=lambda line: replace(
                rule_of_thumb(line), pinned_tasks=frozenset(range(3, 70, 9))
            ),
        ),
        "Lots": Case(
            "lots",
            lambda seed: synthetic_orders(seed, 240, 3, 4),
            ("weighted_tardiness", "repeats"),
            {
                "Hot rounds": ("heuristics.rounds._BALANCE_SHARE", 0),
                "Mild reheats": ("heuristics.rounds._BALANCE_SHARE", 1),
            },
            seconds=20,
        ),
        "Roster of a depot": Case(
            "roster",
            lambda seed: read(synthetic_depot(seed, 36).workbook),
            ("uncovered_hours", "cost", "night_spread"),
            {
                "Two stages": ("solve.count_and_assign", _nothing),
                "Even shares": ("heuristics.evenness.even_out", _nothing),
            },
        ),
        "Roster that is short of people": Case(
            "roster",
            lambda seed: _understaffed(read(synthetic_depot(seed, 36).workbook)),
            ("uncovered_hours", "cost"),
            roster_stages,
        ),
        "Roster with own rates": Case(
            "roster",
            lambda seed: read(own_rates_plant(seed, 60)),
            ("uncovered_hours", "cost"),
            {"Counts by crew": ("exact.counts.CountModel.by_crew", _nothing), **roster_stages},
        ),
    }
    if data:
        instance = read_source(data / "shift-scheduling" / "Instance8.txt").problem
        cases["Roster by penalty"] = Case("roster", lambda _: instance, ("penalty",), roster_stages)
    return cases


def _rows(case: Case) -> Iterator[dict[str, object]]:
    planner = file_planner(case.kind)
    planner.warm_up()
    problems, package = list(map(case.problem, _SEEDS)), planner.solver.rpartition(".")[0]

    def means() -> dict[str, object]:
        solved = [
            (each, planner.solve(each, Budget(case.seconds, n), start=case.start(each)))
            for n, each in enumerate(problems)
        ]
        scores = [planner.evaluate(problem, result.plan).metrics for problem, result in solved]
        figures = {name: fmean(each[name] for each in scores) for name in case.metrics}
        figures["bound"] = fmean(result.bound or 0 for _problem, result in solved)
        return {name: f"{value:.6g}" for name, value in figures.items()}

    yield {"Left out": "Nothing"} | means()
    for stage, (target, stand_in) in case.stages.items():
        with patch(f"{package}.{target}", stand_in):
            yield {"Left out": stage} | means()
