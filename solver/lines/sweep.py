"""Searching for lines whose OCRA depends on a cycle that is itself being chosen."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from solver.lines import beam
from solver.lines.course import Approach, Question
from solver.lines.evaluate import evaluate
from solver.lines.pins import Pins
from solver.lines.problem import Problem


def sweep(
    problem: Problem,
    pins: Pins,
    question: Question,
    approach: Callable[[], Approach],
    wanted: Callable[[], bool],
    *,
    proof_only: bool = False,
) -> Iterator[beam.Answer]:
    """The answers that settle a question. If all are exhaustive, no line has been missed.

    A search scores each station against the question's cycle. That flatters a line whose
    longest station is shorter, since the line then runs faster. So look for one that fills the
    cycle, and ask again about the next shorter cycle. `approach` is called before each search.
    """
    while True:
        answer = beam.search(problem, pins, question, approach(), wanted, proof_only=proof_only)
        yield answer
        is_scored = problem.settings.max_ocra or approach().objective
        if answer.line is None or problem.given_cycle is not None or not is_scored:
            return
        if evaluate(problem, answer.line).longest >= question.cycle:
            return
        filling = replace(approach(), must_fill=True)
        yield beam.search(problem, pins, question, filling, wanted, proof_only=proof_only)
        if not answer.runner_up:
            return
        question = question._replace(cycle=answer.runner_up)
