"""The lot solver beside dispatching rules: the footwear case, synthetic orders and public sets."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks import lots_waiting
from benchmarks.measuring import ergoplan, is_chosen, print_table
from benchmarks.orders import (
    FIRST_BOOK,
    FOOTWEAR,
    as_order_book,
    checked_metrics,
    in_brief,
    synthetic_orders,
    with_changeovers_and_releases,
)
from benchmarks.public_orders import (
    Instance,
    changeover_set,
    several_teams_set,
    weighted_tardiness_set,
)
from config.cli.offline import use_django_without_a_database
from planning.sources import read_source
from solver.budget import Budget
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, AVOID, Problem
from solver.lots.published import as_published
from solver.results import Improvement, Metrics

FOOTWEAR_CASES = {
    "Footwear": {},
    "Footwear, balance_families=no": {"balance_families": "no"},
    "Footwear, also repeats=allow": {"balance_families": "no", "repeats": "allow"},
}
_LONG_SECONDS = 300

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    is_wanted, quick = partial(is_chosen, options.only), options.quick
    ergoplan("solve", FOOTWEAR, "--time-limit", 0.1)  # compiles the kernels
    rows = (
        _whole_command(name, source, settings, seconds, seed)
        for name, source, settings, seconds, seed in _cases(scratch, quick)
        if is_wanted(name)
    )
    print_table("Whole commands", rows)
    if is_wanted("long"):
        seeds = range(FIRST_BOOK, FIRST_BOOK + (1 if quick else 2))
        print_table("20 s against a long run", (_short_and_long(seed, quick) for seed in seeds))
    lots_waiting.run(options)
    if options.data:
        step, sets = 10 if quick else 1, _public_sets(options.data)
        rows = (_public(name, each[::step], limit) for name, each, limit in sets if is_wanted(name))
        print_table("Public sets", rows)


def _cases(scratch: Path, quick: bool) -> Iterator[tuple[str, Path, dict[str, str], int, int]]:
    for name, settings in FOOTWEAR_CASES.items():
        yield from ((name, FOOTWEAR, settings, 10, seed) for seed in range(1, 2 if quick else 4))
    (book := scratch / "lots.xlsx").write_bytes(
        as_order_book(synthetic_orders(FIRST_BOOK, 2000, 10, 4))
    )
    yield "2,000 lots, 10 teams", book, {}, 60, 1
    orders = with_changeovers_and_releases(synthetic_orders(FIRST_BOOK, 2000, 10, 40), FIRST_BOOK)
    (book := scratch / "changeovers.xlsx").write_bytes(as_order_book(orders))
    yield "2,000 lots with changeovers and releases", book, {}, 60, 1


def _whole_command(
    name: str, source: Path, settings: dict[str, str], seconds: int, seed: int
) -> Row:
    overrides = (word for setting in settings.items() for word in ("--set", "=".join(setting)))
    measured = ergoplan("solve", source, "--time-limit", seconds, "--seed", seed, *overrides)
    return {
        "Case": f"{name}, seed {seed}",
        "Tardiness, repeats": in_brief(measured.metrics),
        "Bound": f"{measured.answer['bound']:,.0f}",
        **_rules(read_source(source, settings).problem),
        "Past limit": f"{measured.seconds - seconds:.1f} s",
        "Memory": f"{measured.megabytes:.0f} MB",
    }


def _short_and_long(seed: int, quick: bool) -> Row:
    problem = synthetic_orders(seed, 240, 3, 4)
    short = [_solve(problem, 20, each) for each in range(1, 2 if quick else 3)]
    long = _solve(problem, _LONG_SECONDS / (10 if quick else 1), 0)
    gaps = (each["weighted_tardiness"] / long["weighted_tardiness"] - 1 for each in short)
    return {
        "Case": f"240 lots, book {seed}",
        "20 s, by seed": "; ".join(map(in_brief, short)),
        "Long run": in_brief(long),
        "Above it": "; ".join(f"{gap:.2%}" for gap in gaps),
        **_rules(problem),
    }


def _public_sets(folder: Path) -> Iterator[tuple[str, list[Instance], int]]:
    yield from ((f"wt{n}", list(weighted_tardiness_set(folder / "wt", n)), 2) for n in (40, 100))
    yield "Several teams", list(several_teams_set(folder / "wt")), 2
    every = list(changeover_set(folder / "wtsds"))
    yield "wtsds, up to 40", [each for each in every if int(each[0].name) <= 40], 10
    yield "wtsds, above 40", [each for each in every if int(each[0].name) > 40], 10


def _public(name: str, instances: Sequence[Instance], seconds: int) -> Row:
    """A solve that has reached a proven value is stopped, since its result can no longer change."""
    found, best = [], [value for _problem, value, _is_proven in instances]
    for problem, value, is_proven in instances:
        found.append(_solve(problem, seconds, 1, value if is_proven else -1)["weighted_tardiness"])
        if is_proven and found[-1] < value:
            raise RuntimeError(f"{problem.name}: {found[-1]} is below the proven {value}.")
    results = list(zip((each[0] for each in instances), found, best, strict=True))
    missed = [f"{problem.name} ({ours:g})" for problem, ours, value in results if ours > value]
    by_rule = (evaluate(p, as_published(p)).totals.tardiness <= value for p, _, value in results)
    return {
        "Set": name,
        "Best known reached": f"{len(best) - len(missed)} of {len(best)}",
        "Mean gap": f"{fmean(ours / value - 1 for _, ours, value in results if value):.4%}",
        "Of the sum": f"{sum(found) / sum(best) - 1:.4%}",
        "Missed": " ".join(missed),
        "Reached by the rule": sum(by_rule),
    }


def _solve(problem: Problem, seconds: float, seed: int, enough: float = -1) -> Metrics:
    from solver.lots.solve import solve, warm_up

    warm_up()
    budget = Budget(seconds, seed)

    def stop_at_enough(best: Improvement[Schedule]) -> None:
        if best.metrics["weighted_tardiness"] <= enough:
            budget.stop.set()

    return checked_metrics(problem, solve(problem, budget, listener=stop_at_enough).plan)


def _rules(problem: Problem) -> dict[str, str]:
    """With changeovers, both are ATCS."""
    weights = {"ATC": ALLOW, "ATCE": AVOID}
    posed = {
        n: replace(problem, settings=replace(problem.settings, repeat_weight=w))
        for n, w in weights.items()
    }
    return {
        name: in_brief(evaluate(each, as_published(each)).metrics) for name, each in posed.items()
    }
