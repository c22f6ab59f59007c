"""Rotation by the assessments of posts and a skills matrix, beside CP-SAT and a long solve."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks.assessed_plants import FIVE_METHODS, five_methods, sixteen_posts
from benchmarks.measuring import ergoplan, is_chosen, print_table
from benchmarks.plants import as_workbook
from benchmarks.rotation import FIRST_PLANT
from benchmarks.rotation_optimum import Question, answer, optimum
from config.cli.offline import use_django_without_a_database
from ergonomics.methods import METHODS
from planning.sources import read_source
from solver.budget import Budget
from solver.rotation.evaluate import Evaluation, evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem

_QUESTION_SECONDS = 8
_CLOSE, _CLOSE_IF_LARGE = 0.01, 0.03


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    source = scratch / "plant.xlsx"
    _solved(source, sixteen_posts(FIRST_PLANT, "eaws"), 0.1)  # compiles the kernels
    if is_chosen(options.only, "16 posts"):
        print_table("16 posts, one day", _beside_the_optimum(source, 1 if options.quick else 4))
    if is_chosen(options.only, "320 workers"):
        measures = FIVE_METHODS[: 1 if options.quick else None]
        print_table("320 workers, five methods", (_large(source, each) for each in measures))


def _solved(source: Path, plant: Problem, seconds: float) -> tuple[Evaluation, float]:
    """The plan of a whole `ergoplan solve`, and its bound."""
    source.write_bytes(as_workbook(plant))
    found, problem = (
        ergoplan("solve", source, "--time-limit", seconds).answer,
        read_source(source).problem,
    )
    return evaluate(problem, Rotation.from_rows(problem, found["plan"])), found["bound"] or 0


def _beside_the_optimum(source: Path, plants: int) -> Iterator[dict[str, object]]:
    """Where CP-SAT proves no optimum in time, it is asked to refute a plan that is 1% better."""
    for measure in (method.name for method in METHODS if method.can_be_the_measure):
        for seed in range(FIRST_PLANT, FIRST_PLANT + plants):
            ours, bound = _solved(source, sixteen_posts(seed, measure), 5)
            best, is_proven = optimum(ours, _QUESTION_SECONDS)
            least = best.measure if is_proven else bound
            closer = Question(ours.metrics["repeats"], ours.measure / (1 + _CLOSE))
            if not is_proven and least < closer.ceiling:
                is_refuted = answer(ours.problem, closer, Budget(_QUESTION_SECONDS)) is False
                least = closer.ceiling if is_refuted else least
            yield {
                "Measure": measure,
                "Plant": f"{seed}, {len(ours.problem.workers)} workers",
                "Ours": _figures(ours),
                "CP-SAT": _figures(best) + ", proven" * is_proven,
                "Above it": f"{ours.measure / best.measure - 1:.2%}",
                "At most": f"{ours.measure / least - 1:.2%}" if least else "no bound",
            }


def _large(source: Path, measure: str) -> dict[str, object]:
    """The five-minute solve is made only where the bound does not settle it."""
    plant = five_methods(FIRST_PLANT, measure)
    ours, bound = _solved(source, plant, 30)
    is_close = ours.measure <= bound * (1 + _CLOSE_IF_LARGE)
    longer = None if is_close else _solved(source, plant, 300)[0]
    return {
        "Measure": measure,
        "In 30 s": _figures(ours),
        "Above the bound": f"{ours.measure / bound - 1:.2%}" if bound else "no bound",
        "In five minutes": _figures(longer) if longer else "",
        "Above that": f"{ours.measure / longer.measure - 1:.2%}" if longer else "",
    }


def _figures(scored: Evaluation) -> str:
    score = scored.score()
    extras = [f"{score.uncovered} open"] * bool(score.uncovered)
    extras += [f"overexposure {score.overexposure:.3f}"] * bool(score.overexposure)
    return ", ".join([f"{scored.measure:.3f}", f"{scored.metrics['repeats']} repeats", *extras])
