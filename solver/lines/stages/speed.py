"""The first stage: the fewest stations, the shortest cycle, or the least product of the two.

It is an upper bound method. From the rule of thumb's line, it asks for a better one again and
again, until every such subproblem is proven infeasible. Each goes to a beam search, whose width
doubles whenever all of them fail.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from solver.budget import Budget
from solver.lines.baseline import rule_of_thumb
from solver.lines.beam_search.cycles import search_each_cycle
from solver.lines.beam_search.parameters import BeamParameters, random_parameters
from solver.lines.beam_search.search import BeamResult, max_width
from solver.lines.crew import Crew
from solver.lines.exact import model
from solver.lines.exact.subproblem import Subproblem
from solver.lines.heuristics.annealer import Annealer
from solver.lines.heuristics.resizing import cut_evenly, cut_for_equipment
from solver.lines.plan import Line
from solver.lines.stages.speed_incumbent import SpeedIncumbent
from solver.lines.stages.without_kernels import ConstructiveSearch
from solver.stopping import when_good_enough

_RULE_OF_THUMB_SECONDS = 0.2  # at least, so that even the shortest limit gives a decent line
# Small first searches settle easy lines at once, at the cost of a few rounds on hard ones.
_FIRST_WIDTH = 2
_FIRST_LOAD_LIMIT = 200
_LOAD_LIMIT_GROWTH = 1.7  # a little slower than the width's, since the two multiply
_HIGHEST_LOAD_LIMIT = 2**21  # keeps one kernel call short enough for a stop
_SUBPROBLEMS_PER_ROUND = 8  # more cover a long range of stations sooner, but widen the beam later
_FALLBACK_FROM_SECONDS = 0.05  # after a quicker failure, a wider beam is the cheaper next step
_MOST_INEXACT_SEARCHES = 6  # at falling cycles, before a wider beam is the better use of the time
_ROUNDS_PER_BOUND_RAISING = 3


def optimise_speed(incumbent: SpeedIncumbent, budget: Budget, *, is_final: bool = False) -> None:
    """Improve the incumbent until it is proven or the budget is spent.

    A budget that `ends_early` is also finished once the search has a line and has stopped gaining.
    If no stage with an objective of its own follows (`is_final`), being near the bound is enough.
    """
    first = rule_of_thumb(incumbent.problem, budget.at_least(_RULE_OF_THUMB_SECONDS))
    incumbent.offer(first)
    if budget.has_kernels:
        rounds = [_SpeedSearch(incumbent, budget, n, first).run_round for n in range(budget.cores)]
    else:
        rounds = [ConstructiveSearch(incumbent, budget).run_round]

    def repeat(run_round: Callable[[], None], until_a_line: bool) -> None:
        while not (budget.spent or (until_a_line and incumbent.best)):
            if not incumbent.open_subproblems():
                return budget.finish()
            run_round()
        return None

    if budget.ends_early and incumbent.best is None:
        budget.run_together([partial(repeat, each, True) for each in rounds])
    with when_good_enough(budget, lambda: incumbent.score, incumbent.gap if is_final else _no_gap):
        budget.run_together([partial(repeat, each, False) for each in rounds])


def _no_gap() -> None:
    return None


class _SpeedSearch:
    """One thread's search. `first` is a line to anneal from, while there is no legal one."""

    def __init__(self, incumbent: SpeedIncumbent, budget: Budget, thread: int, first: Line) -> None:
        self.incumbent, self.problem, self.pins = incumbent, incumbent.problem, incumbent.pins
        self.budget, self.thread, self.first = budget, thread, first
        self.annealer = Annealer(self.problem, self.pins, budget.seed, thread)
        self.random = self.annealer.random
        self.width, self.load_limit, self.failed_rounds = _FIRST_WIDTH, _FIRST_LOAD_LIMIT, 0
        self.step: int | None = None  # how many ticks below a subproblem's cycle to try first
        self.needs_all_loads: set[int] = set()  # the `fewest_stations` that maximal loads missed
        self.results: list[BeamResult] = []  # of this round

    def run_round(self) -> None:
        """Try the open subproblems until one closes. If none does, prepare a stronger round."""
        subproblems = self.incumbent.open_subproblems()
        self.results.clear()
        if subproblems and not any(map(self._settle, self._most_promising(subproblems))):
            self._raise_the_bound(subproblems[0])
            self._widen()

    def _most_promising(self, subproblems: list[Subproblem]) -> list[Subproblem]:
        """All, or a random sample that favours those whose cycle is furthest above its bound."""
        if len(subproblems) <= _SUBPROBLEMS_PER_ROUND:
            return subproblems
        shortest = self.incumbent.shortest_possible
        slack = np.array([s.cycle / shortest(s.most_stations) - 0.999 for s in subproblems])
        chances = slack * self.random.uniform(0.2, 1, len(slack))
        return [subproblems[at] for at in np.argsort(-chances)[:_SUBPROBLEMS_PER_ROUND]]

    def _settle(self, subproblem: Subproblem) -> bool:
        """Try to solve a subproblem or to prove it infeasible. Return whether it is now closed."""
        incumbent = self.incumbent
        if self.budget.spent:
            return False
        is_for_speed = subproblem.fewest_stations == incumbent.fewest_stations
        if incumbent.cycle_is_free and is_for_speed and self._try_shorter_cycles(subproblem):
            return True
        started = time.monotonic()
        self._beam_search(subproblem)
        if incumbent.is_open(subproblem):
            self._fall_back(subproblem, time.monotonic() - started)
        is_closed = not incumbent.is_open(subproblem)
        self.step = None if self.step is None else int(is_closed)
        return is_closed

    def _try_shorter_cycles(self, subproblem: Subproblem) -> bool:
        """A galloping search below the subproblem's cycle, which saves going a tick at a time."""
        half = (subproblem.cycle - self.incumbent.shortest_possible(subproblem.most_stations)) // 2
        step = half if self.step is None else min(self.step, half)
        while step > 0 and not self.budget.spent:
            self._beam_search(subproblem._replace(cycle=subproblem.cycle - step))
            if not self.incumbent.is_open(subproblem):
                self.step = 2 * step
                return True
            step //= 4
        self.step = 0
        return False

    def _beam_search(self, subproblem: Subproblem, *, proof_only: bool = False) -> None:
        """Pass on to the incumbent any line that is found, or the proof that there is none."""
        incumbent, parameters, is_exhaustive = self.incumbent, self._parameters(subproblem), True
        is_wanted = partial(self._is_wanted, subproblem)
        results = search_each_cycle(
            self.problem,
            self.pins,
            subproblem,
            lambda: parameters,
            is_wanted,
            proof_only=proof_only,
        )
        for number, result in enumerate(results):
            self.results.append(result)
            is_exhaustive &= result.is_exhaustive
            if result.line:
                incumbent.offer(result.line)
                if not parameters.all_loads and incumbent.is_open(subproblem):
                    # The line has too few stations, and cannot be split into enough.
                    self.needs_all_loads.add(subproblem.fewest_stations)
                    return self._beam_search(subproblem, proof_only=proof_only)
            if not is_wanted() or (not is_exhaustive and number >= _MOST_INEXACT_SEARCHES):
                return None
        return incumbent.mark_infeasible(subproblem) if is_exhaustive else None

    def _fall_back(self, subproblem: Subproblem, seconds: float) -> None:
        """Give annealing or CP-SAT as long as the beam took, where side constraints mislead it."""
        is_worthwhile = seconds >= _FALLBACK_FROM_SECONDS and not self.budget.spent
        may_mislead = self.problem.has_side_rules or self._needs_all_loads(subproblem)
        if not (is_worthwhile and may_mislead):
            return
        budget, stations = replace(self.budget.at_most(seconds), cores=1), subproblem.most_stations
        crew, best = Crew.of(self.problem, stations), self.incumbent.best
        start, line = self._start_with(stations, best.plan if best else self.first), None
        # CP-SAT cannot keep `max_ocra`. Without that limit, the two methods take turns.
        if start and (self.problem.settings.max_ocra or self.failed_rounds % 2):
            line = self.annealer.make_legal(start, subproblem.cycle, budget)
        elif model.is_small_enough(crew):
            line, is_infeasible = model.any_line(crew, self.pins, subproblem, budget)
            if is_infeasible:
                self.incumbent.mark_infeasible(subproblem)
        if line:
            self.incumbent.offer(line)

    def _start_with(self, stations: int, line: Line) -> Line | None:
        """A line to anneal from, which keeps precedence, equipment and pins."""
        start: Line | None = line
        if line.unplaced or len(line.used) != stations:
            if self.problem.fixed_stations:
                start = cut_for_equipment(self.problem, self.pins, line, stations, self.random)
            else:
                start = cut_evenly(self.problem, line, stations)
        return start if start and self.pins.kept_by(start) else None

    def _raise_the_bound(self, subproblem: Subproblem) -> None:
        """Try proofs from the lower bound up. They are quick to succeed, and quick to fail."""
        incumbent = self.incumbent
        is_due = self.thread == 0 and (self.failed_rounds + 1) % _ROUNDS_PER_BOUND_RAISING == 0
        if not is_due or subproblem.fewest_stations != incumbent.fewest_stations:
            return
        step = 1
        while step and not self.budget.spent:
            if incumbent.cycle_is_free:
                cycle = incumbent.shortest_possible(subproblem.most_stations) + step - 1
                tighter = subproblem._replace(cycle=cycle)
            else:
                tighter = subproblem._replace(most_stations=incumbent.fewest_possible() + step - 1)
            is_tighter = tighter != subproblem and subproblem.includes(tighter)
            if is_tighter:
                self._beam_search(tighter, proof_only=True)
            step = step * 2 if is_tighter and incumbent.is_infeasible(tighter) else step // 4

    def _widen(self) -> None:
        """Raise whichever limit kept this round's searches from being exhaustive."""
        self.failed_rounds += 1
        if any(result.width_exceeded for result in self.results):
            stations = max((s.most_stations for s in self.incumbent.open_subproblems()), default=1)
            self.width = min(2 * self.width, max_width(self.problem, stations))
        if any(result.load_limit_reached for result in self.results):
            self.load_limit = min(int(_LOAD_LIMIT_GROWTH * self.load_limit), _HIGHEST_LOAD_LIMIT)

    def _parameters(self, subproblem: Subproblem) -> BeamParameters:
        """Some lines are far easier from one end, so threads take an end each. One alternates."""
        turn = len(self.results) + self.failed_rounds if self.budget.cores == 1 else self.thread
        return replace(
            random_parameters(self.problem, self.width, self.load_limit, self.random),
            backwards=turn % 2 == 1 and not self.pins,
            all_loads=self._needs_all_loads(subproblem),
        )

    def _needs_all_loads(self, subproblem: Subproblem) -> bool:
        """Whether anything makes the maximal load rule invalid."""
        has_limit = self.problem.settings.max_ocra is not None
        return has_limit or bool(self.pins) or subproblem.fewest_stations in self.needs_all_loads

    def _is_wanted(self, subproblem: Subproblem) -> bool:
        return not self.budget.spent and self.incumbent.is_open(subproblem)
