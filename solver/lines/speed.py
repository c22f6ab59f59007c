"""The first stage: the fewest stations, the shortest cycle, or the least product of the two."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from solver.budget import Budget
from solver.lines import beam, model
from solver.lines.baseline import rule_of_thumb
from solver.lines.course import Approach, Question, drawn_approach
from solver.lines.crew import Crew
from solver.lines.plan import Line
from solver.lines.reshape import recut
from solver.lines.search import Search
from solver.lines.standing import Standing
from solver.lines.sweep import sweep

_FIRST_TRIES = 200
_MOST_TRIES = 2**21
_QUESTIONS_AT_A_TIME = 8
_WORTH_ANOTHER_METHOD = 0.05  # seconds that a beam search has to fail in
_SEARCHES_PER_SWEEP = 6


def find_fastest(standing: Standing, budget: Budget) -> None:
    """Better the standing until it is proven or the budget is spent. It finishes the budget."""
    first = rule_of_thumb(standing.problem)
    standing.offer(first)
    seekers = [_Seeker(standing, budget, thread, first) for thread in range(budget.cores)]
    budget.run_together([seeker.run for seeker in seekers])


class _Seeker:
    """One thread. It puts the open questions to beam searches that widen whenever all fail."""

    def __init__(self, standing: Standing, budget: Budget, thread: int, rough: Line) -> None:
        self.standing, self.problem, self.pins = standing, standing.problem, standing.pins
        self.budget, self.thread, self.rough = budget, thread, rough
        self.search = Search(self.problem, self.pins, budget.seed, thread)
        self.width, self.tries, self.rounds = 2, _FIRST_TRIES, 0
        self.stride: int | None = None  # how far below a question's cycle to aim
        self.needs_every_load: set[int] = set()  # by the fewest stations asked for
        self.answers: list[beam.Answer] = []

    def run(self) -> None:
        while not self.budget.spent:
            if not (questions := self.standing.open_questions()):
                return self.budget.finish()
            self.answers.clear()
            if not any(map(self._pursue, self._most_promising(questions))):
                self._raise_the_bound(questions[0])
                self._try_harder()
        return None

    def _most_promising(self, questions: list[Question]) -> list[Question]:
        """Of a long range of station counts, some with a chance that grows with their slack."""
        if len(questions) <= _QUESTIONS_AT_A_TIME:
            return questions
        slack = [q.cycle / self.standing.shortest_possible(q.most) - 0.999 for q in questions]
        chances = np.array(slack) * self.search.random.uniform(0.2, 1, len(slack))
        return [questions[at] for at in np.argsort(-chances)[:_QUESTIONS_AT_A_TIME]]

    def _pursue(self, question: Question) -> bool:
        """Whether the question was settled. Far from the bound, ask for more than one tick."""
        standing = self.standing
        if standing.cycle_is_free and question.fewest == standing.fewest:
            room = question.cycle - standing.shortest_possible(question.most)
            stride = room // 2 if self.stride is None else min(self.stride, room // 2)
            while stride > 0 and not self.budget.spent:
                self._ask_the_beam(question._replace(cycle=question.cycle - stride))
                if not standing.is_open(question):
                    self.stride = 2 * stride
                    return True
                stride //= 4
            self.stride = 0
        started = time.monotonic()
        self._ask_the_beam(question)
        if standing.is_open(question) and (taken := time.monotonic() - started) > 0:
            self._ask_other_methods(question, taken)
        self.stride = None if self.stride is None else int(not standing.is_open(question))
        return not standing.is_open(question)

    def _ask_the_beam(self, question: Question, *, proof_only: bool = False) -> None:
        standing, approach, exhaustive = self.standing, self._approach(question), True
        wanted = partial(self._is_wanted, question)
        answers = sweep(
            self.problem, self.pins, question, lambda: approach, wanted, proof_only=proof_only
        )
        for number, answer in enumerate(answers):
            self.answers.append(answer)
            exhaustive &= answer.exhaustive
            if answer.line:
                standing.offer(answer.line)
                if not approach.every_load and standing.is_open(question):
                    self.needs_every_load.add(question.fewest)
                    return self._ask_the_beam(question, proof_only=proof_only)
            if not wanted() or (not exhaustive and number >= _SEARCHES_PER_SWEEP):
                return None
        return standing.refute(question) if exhaustive else None

    def _ask_other_methods(self, question: Question, seconds: float) -> None:
        """Where rules beyond time and order mislead the beam, give as long to another method."""
        if seconds < _WORTH_ANOTHER_METHOD or not self._has_side_rules(question):
            return
        budget = self.budget.part(min(seconds / max(self.budget.left, seconds), 1), cores=1)
        crew, best = Crew.of(self.problem, question.most), self.standing.best
        start = best.plan if best else self.rough
        if start.unplaced or len(start.workers) != question.most:
            start = recut(self.problem, start, question.most)
        may_anneal = self.pins.kept_by(start) and (
            self.problem.settings.max_ocra or self.rounds % 2
        )
        if may_anneal:
            line = self.search.make_legal(start, question.cycle, budget)
        elif model.is_small_enough(crew):
            line, impossible = model.any_line(crew, self.pins, question, budget)
            if impossible:
                self.standing.refute(question)
        else:
            return
        if line:
            self.standing.offer(line)

    def _raise_the_bound(self, question: Question) -> None:
        """Questions well beyond the best line are quick to refute, and quick to give up on."""
        standing = self.standing
        if self.thread or self.rounds % 3 != 2 or question.fewest != standing.fewest:
            return
        step = 1
        while step and not self.budget.spent:
            if standing.cycle_is_free:
                cycle = standing.shortest_possible(question.most) + step - 1
                harder = question._replace(cycle=cycle)
            else:
                harder = question._replace(most=standing.fewest_possible() + step - 1)
            is_harder = harder != question and question.includes(harder)
            if is_harder:
                self._ask_the_beam(harder, proof_only=True)
            step = step * 2 if is_harder and standing.is_refuted(harder) else step // 4

    def _try_harder(self) -> None:
        self.rounds += 1
        if any(answer.too_narrow for answer in self.answers):
            self.width = min(2 * self.width, beam.widest(self.problem, self._stations()))
        if any(answer.too_few_tries for answer in self.answers):
            self.tries = min(int(1.7 * self.tries), _MOST_TRIES)

    def _approach(self, question: Question) -> Approach:
        """Some lines are far easier from one end, so the threads take an end each."""
        turn = self.thread + (len(self.answers) + self.rounds if self.budget.cores == 1 else 0)
        return replace(
            drawn_approach(self.problem, self.width, self.tries, self.search.random),
            backwards=turn % 2 == 1 and not self.pins,
            every_load=self._has_side_rules(question),
        )

    def _has_side_rules(self, question: Question) -> bool:
        has_limit = self.problem.settings.max_ocra is not None
        return has_limit or bool(self.pins) or question.fewest in self.needs_every_load

    def _stations(self) -> int:
        return max((question.most for question in self.standing.open_questions()), default=1)

    def _is_wanted(self, question: Question) -> bool:
        return not self.budget.spent and self.standing.is_open(question)
