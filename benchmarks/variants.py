"""Lines with product variants, equipment and labels, beside a plain CP-SAT model."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import lines
from benchmarks.measuring import is_chosen, print_table
from benchmarks.mixed_lines import as_identical_variants, mixed_line
from benchmarks.plain_line_model import best_line
from config.cli.offline import use_django_without_a_database
from solver.lines.problem import Problem
from solver.lines.solve import warm_up

_FIRST_SEED = 101  # the solver was tuned on seeds below this one
_OVERRUNS = 10, 20, None
_SECONDS_FOR_A_PROOF = 30

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    warm_up()
    is_wanted = partial(is_chosen, options.only)
    if is_wanted("small"):
        print_table("30 to 45 tasks, 3 variants, 10 s", _small(3 if options.quick else 12))
    if is_wanted("large"):
        print_table("300 tasks, 8 variants, 30 s", _large(1 if options.quick else 3))
    if options.data and is_wanted("Scholl"):
        scholl = lines.public_sets(options.data, options.quick)["SALBP-1, Scholl"]
        print_table(
            "Three identical variants", [lines.speed("Scholl", *scholl, as_identical_variants)]
        )


def _small(count: int) -> Iterator[Row]:
    """Each line is solved for its shortest cycle, and for the fewest stations at a longer one."""
    for number in range(count):
        tasks, stations = 30 + 5 * (number % 4), 6 + number % 5
        shortest = mixed_line(_FIRST_SEED + number, tasks, 3, stations, 0.3, _OVERRUNS[number % 3])
        yield (row := _beside_cp_sat(shortest, 10, _SECONDS_FOR_A_PROOF))
        cycle = round(1.3 * float(str(row["Result"])))
        fewest = replace(shortest, settings=replace(shortest.settings, cycle_time=cycle))
        yield _beside_cp_sat(fewest, 10, _SECONDS_FOR_A_PROOF)


def _large(count: int) -> Iterator[Row]:
    for number in range(count):
        problem = mixed_line(_FIRST_SEED + number, 300, 8, 30 + 5 * number, 0.1, _OVERRUNS[number])
        yield _beside_cp_sat(problem, 30, 30)


def _beside_cp_sat(problem: Problem, seconds: int, its_seconds: int) -> Row:
    solved, plain = lines.solve_and_score(problem, seconds), best_line(problem, its_seconds)
    result, bound = solved.metrics[problem.goal], solved.bound or 0
    if plain.value and (
        bound > plain.value + 1e-6 or (plain.is_proven and result < plain.value - 1e-6)
    ):
        raise RuntimeError(f"{solved} contradicts {plain}.")
    return {
        "Tasks": len(problem.tasks),
        "Overrun": problem.settings.variant_overrun_pct,
        "Goal": problem.goal.value,
        "Result": round(result, 4),
        "Above the bound": f"{result / bound - 1:.2%}",
        "Time": f"{solved.seconds:.1f} s",
        "CP-SAT": plain.value and round(plain.value, 4),
        "Proven by it": plain.is_proven,
    }
