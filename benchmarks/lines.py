"""The line solver on the public sets, and its risk stage beside the published annealing."""

import csv
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from statistics import fmean, median

from benchmarks import line_responses
from benchmarks.line_responses import SEAT_LINE
from benchmarks.measuring import ergoplan, is_chosen, print_table
from benchmarks.strains import with_synthetic_strain
from config.cli.offline import use_django_without_a_database
from planning.sources import read_source
from solver.budget import Budget
from solver.lines.evaluate import evaluate
from solver.lines.plan_table import line_from
from solver.lines.problem import Problem
from solver.results import Method, Metrics, Status

# By relax_pct: the least mean_ocra, smoothness and max_ocra, from dynamic programming.
SEAT_OPTIMA = {
    0: (2.6370, 0.8789, 3.7589),
    2: (2.4226, 0.8198, 3.4341),
    4: (2.3490, 0.4809, 3.1370),
    5: (2.1761, 0.3311, 2.7706),
    8: (2.0379, 0.1438, 2.5188),
}
RISK_METRICS = {"mean": "mean_ocra", "smooth": "smoothness", "max": "max_ocra"}
_QUICK_SAMPLE = 3
_RISK_SECONDS = 5
_RELAX_PCT = 8
_AT_ONCE_SECONDS = 0.05

Row = dict[str, object]


@dataclass(frozen=True)
class Instance:
    path: Path
    settings: Mapping[str, str]
    best: float
    is_proven: bool


@dataclass(frozen=True)
class Solved:
    metrics: Metrics
    status: str
    bound: float | None
    seconds: float


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    sets = public_sets(options.data, options.quick) if options.data else {}
    if not sets:
        print("The public sets are left out. For those: python -m benchmarks lines FOLDER")
    is_wanted = partial(is_chosen, options.only)
    ergoplan("solve", SEAT_LINE)  # compiles the kernels
    # First, since a child's peak memory is never below this process's.
    if sets and is_wanted("memory"):
        print_table("Whole command", [_whole_command(sets["SALBP-1, Otto 1,000"][0])])
    import_module("solver.lines.solve").warm_up()
    if is_wanted("seat line"):
        print_table("Seat line", _seat_line())
    print_table("Speed", (speed(name, *each) for name, each in sets.items() if is_wanted(name)))
    if sets:
        groups = _risk_sets(options.data, sets, options.quick, is_wanted)
        print_table("Risk", (_risk(name, problems) for name, problems in groups))
    if sets and is_wanted("at once"):
        print_table("Proven at once", [_at_once(sets["SALBP-1, Scholl"][0])])
    for title, rows in (
        ("No limit", line_responses.with_no_limit),
        ("Without kernels", line_responses.without_kernels),
        ("Stop", line_responses.stops),
    ):
        if is_wanted(title):
            print_table(title, rows())


def public_sets(folder: Path, quick: bool) -> dict[str, tuple[list[Instance], str, int]]:
    """By name: the instances, the metric that is minimised, and the seconds for each."""

    def listed(kind: str, family: str = "", setting: str = "") -> list[Instance]:
        with (folder / kind / "best_known.csv").open(newline="") as table:
            rows = [
                r for r in csv.DictReader(table) if r.get("file", r["instance"]).startswith(family)
            ]
        return [
            Instance(
                folder / kind / row.get("file", row["instance"]),
                {setting: row[setting]} if setting else {},
                float(row["best"]),
                row["proven"] == "yes",
            )
            for row in rows[:: -(-len(rows) // _QUICK_SAMPLE) if quick else 1]
        ]

    return {
        "ALWABP roszieg": (listed("alwabp", "roszieg/"), "cycle_time", 5),
        "ALWABP heskia": (listed("alwabp", "heskia/"), "cycle_time", 5),
        "ALWABP tonge": (listed("alwabp", "tonge/"), "cycle_time", 10),
        "ALWABP wee-mag": (listed("alwabp", "wee-mag/"), "cycle_time", 10),
        "SALBP-1, Scholl": (listed("salbp1", "scholl/", "cycle_time"), "stations", 10),
        "SALBP-1, Otto 100": (listed("salbp1", "otto-n100/"), "stations", 10),
        "SALBP-1, Otto 1,000": (listed("salbp1", "otto-n1000/"), "stations", 30),
        "SALBP-2": (listed("salbp2", setting="stations"), "cycle_time", 10),
    }


def solve_and_score(problem: Problem, seconds: float, method: Method = Method.BEST) -> Solved:
    """The plan is written out as its table, read back, and scored by the evaluator."""
    from solver.lines.solve import solve

    budget = Budget(seconds, seed=1)
    result, taken = solve(problem, budget, method=method), budget.elapsed
    scored = result.plan and evaluate(problem, line_from(problem, result.plan.rows(problem)))
    if not (scored and scored.is_legal):
        raise RuntimeError(f"{problem.name} ended as {result.status}, with no legal line.")
    return Solved(scored.metrics, result.status, result.bound, taken)


def speed(
    name: str,
    instances: list[Instance],
    metric: str,
    seconds: int,
    changed: Callable[[Problem], Problem] = lambda problem: problem,
) -> Row:
    results, over = [], []
    for each in instances:
        problem = changed(read_source(each.path, each.settings).problem)
        results.append(solved := solve_and_score(problem, seconds))
        over.append(solved.metrics[metric] - each.best)
        if (solved.bound or 0) > each.best or (each.is_proven and over[-1] < 0):
            raise RuntimeError(f"{each} contradicts {solved}.")
    return {
        "Set": name,
        "Limit": f"{seconds} s",
        "Lines": len(instances),
        "Best known or better": sum(excess <= 0 for excess in over),
        "Better": sum(excess < 0 for excess in over),
        "Proven": sum(r.bound == r.metrics[metric] for r in results),
        "Mean gap": f"{fmean(e / each.best for e, each in zip(over, instances, strict=True)):.2%}",
        "Most over": f"{max(over):g}",
        "Mean time": f"{fmean(result.seconds for result in results):.1f} s",
    }


def _at_once(instances: list[Instance]) -> Row:
    """The whole solve, levelling included. A limit of 1 s cuts the few hard lines short."""
    results = [
        solve_and_score(read_source(each.path, each.settings).problem, 1) for each in instances
    ]
    seconds = [result.seconds for result in results if result.status == Status.OPTIMAL]
    return {
        "Set": "SALBP-1, Scholl",
        "Lines": len(instances),
        "Proven in 1 s": len(seconds),
        f"In {_AT_ONCE_SECONDS} s": sum(taken <= _AT_ONCE_SECONDS for taken in seconds),
        "Median": f"{median(seconds):.3f} s",
        "Least": f"{min(seconds):.3f} s",
    }


def _whole_command(instances: list[Instance]) -> Row:
    """On the instance with most stations, which takes most memory."""
    largest = max(instances, key=lambda instance: instance.best)
    measured = ergoplan("solve", largest.path, "--time-limit", 30)
    return {
        "Line": largest.path.name,
        "Stations (listed)": f"{measured.metrics['stations']} ({largest.best:g})",
        "Time": f"{measured.seconds:.1f} s",
        "Memory": f"{measured.megabytes:.0f} MB",
    }


def _seat_line() -> Iterator[Row]:
    for relax, optima in SEAT_OPTIMA.items():
        row: Row = {"relax_pct": relax}
        for (objective, metric), optimum in zip(RISK_METRICS.items(), optima, strict=True):
            settings = {"relax_pct": str(relax), "risk_objective": objective}
            solved = solve_and_score(read_source(SEAT_LINE, settings).problem, 10)
            verdict = "exact" if round(solved.metrics[metric], 4) == optimum else f"not {optimum}"
            proof = ", proven" if solved.status == Status.OPTIMAL else ""
            row[metric] = f"{solved.metrics[metric]:.4f} ({verdict}{proof}, {solved.seconds:.1f} s)"
        yield row


def _risk_sets(
    folder: Path,
    sets: Mapping[str, tuple[list[Instance], str, int]],
    quick: bool,
    is_wanted: Callable[[str], bool],
) -> Iterator[tuple[str, list[Problem]]]:
    """Each is chosen by its name after "risk", as in `--only "risk ergosalbp"`."""
    if is_wanted("risk ergosalbp"):
        files = sorted((folder / "ergosalbp").glob("*.alb"))[: 1 if quick else None]
        yield "ergosalbp", [read_source(path).problem for path in files]
    for name in filter(lambda family: is_wanted(f"risk {family}"), ("roszieg", "heskia")):
        instances, settings = sets[f"ALWABP {name}"][0], {"relax_pct": str(_RELAX_PCT)}
        plain = [read_source(each.path, settings).problem for each in instances]
        strained = [with_synthetic_strain(p, len(p.workers), n) for n, p in enumerate(plain)]
        yield f"ALWABP {name}, synthetic strain", strained


def _risk(name: str, problems: list[Problem]) -> Row:
    """Both methods lower the default objective, smoothness."""
    ours, theirs = (
        [solve_and_score(p, _RISK_SECONDS, method).metrics for p in problems] for method in Method
    )
    pairs = list(zip(ours, theirs, strict=True))

    def gain(metric: str) -> str:
        gains = (1 - own[metric] / other[metric] if other[metric] else 0 for own, other in pairs)
        return f"{fmean(gains):.1%}"

    return {
        "Set": name,
        "Lines": len(problems),
        "Worse": sum(own["smoothness"] > other["smoothness"] + 1e-9 for own, other in pairs),
        "Mean gain in smoothness": gain("smoothness"),
        "In mean index": gain("mean_ocra"),
        "No red": f"{fmean(not each['red'] for each in ours):.0%}",
        "No red, published": f"{fmean(not each['red'] for each in theirs):.0%}",
    }
