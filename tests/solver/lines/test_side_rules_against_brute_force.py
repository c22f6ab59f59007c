"""Variants, equipment and labels, each alone and all at once."""

import random
from dataclasses import replace

import pytest

from solver.budget import Budget
from solver.lines import edits, validation
from solver.lines.crew import Crew
from solver.lines.evaluate import evaluate
from solver.lines.exact import model
from solver.lines.exact.subproblem import Subproblem
from solver.lines.merging import merged, merged_line, original_line
from solver.lines.pins import Pins
from solver.lines.plan import NOBODY
from solver.lines.repair import disturbed, repair
from solver.lines.risk import Objective
from solver.lines.solve import solve, trade_off
from tests.effort import seeds
from tests.solver.lines.brute_force import legal_lines, risk, speed, within_reach
from tests.solver.lines.lines import random_problem, solved, with_rules

GIVEN = {
    "cycle": {"cycle_time": 15},
    "stations": {"stations": 3},
    "both": {"cycle_time": 14, "stations": 4},
    "a range": {"fewest_stations": 2, "stations": 4},
}
ALL = "variants equipment together apart"
every_rule = pytest.mark.parametrize("rules", [*ALL.split(), ALL])
every_workforce = pytest.mark.parametrize("workers", [0, 3])
pytestmark = pytest.mark.usefixtures("warm")


def solvable(rules, workers, count, givens=tuple(GIVEN), **settings):
    """Tiny problems with their legal lines. One that is refused must have none."""
    for seed in seeds(count):
        given = GIVEN[givens[seed % len(givens)]]
        problem = with_rules(random_problem(seed, 5, workers, **given, **settings), seed, rules)
        lines = legal_lines(problem)
        if validation.obstacles(problem):
            assert not lines, seed
        else:
            yield seed, problem, lines


@every_rule
@every_workforce
def test_speed_and_then_risk_are_proven_best(rules, workers):
    options = {"risk_objective": Objective.MEAN, "relax_pct": 20}
    for seed, problem, lines in solvable(rules, workers, 16, **options):
        result, best = solved(problem)
        assert result.status == ("optimal" if lines else "infeasible"), seed
        assert not (best and best.violations), seed
        if lines:
            stations, fastest = best.metrics["stations"], min(map(speed, lines))
            assert stations in {e.metrics["stations"] for e in lines if speed(e) == fastest}, seed
            assert risk(best) == min(map(risk, within_reach(lines, stations))), seed
            assert result.bound in (None, pytest.approx(fastest[0])), seed


@every_rule
@every_workforce
def test_pins_and_a_limit_on_ocra_cost_no_more_than_they_must(rules, workers):
    for seed, free, everything in solvable(rules, workers, 8, risk_objective=Objective.NONE):
        if not everything:
            continue
        rng = random.Random(seed)
        start = rng.choice(everything)
        limit = start.metrics["max_ocra"] + 0.01 if seed % 3 == 0 else None
        problem = replace(free, settings=replace(free.settings, max_ocra=limit))
        task, station = rng.randrange(5), rng.choice(start.plan.used)
        pins = Pins({task: start.plan.stations[task]}, {start.plan.workers[station]: station})
        pins = pins if workers and seed % 2 else Pins(pins.tasks)
        result, best = solved(problem, start=pins.marked_on(start.plan))
        assert (result.status, pins.kept_by(result.plan)) == ("optimal", True), seed
        assert speed(best) == min(map(speed, legal_lines(problem, pins.kept_by))), seed


@every_rule
@every_workforce
def test_cp_sat_calls_the_same_cycles_possible(rules, workers):
    for seed, problem, lines in solvable(rules, workers, 6, ["stations"]):
        as_one = merged(problem)
        crew, shortest = Crew.of(as_one, 3), min((each.longest for each in lines), default=None)
        for cycle in (shortest - 1, shortest) if lines else [problem.longest_cycle]:
            line, is_impossible = model.any_line(crew, Pins(), Subproblem(cycle, 1, 3), Budget(20))
            assert is_impossible == (cycle != shortest), seed
            assert not line or evaluate(problem, original_line(as_one, line)).is_legal, seed


@every_rule
@every_workforce
def test_without_kernels_the_line_is_as_fast(rules, workers):
    for seed, problem, lines in solvable(rules, workers, 4, risk_objective=Objective.NONE):
        result = solve(problem, Budget(30, has_kernels=False))
        assert result.status == ("optimal" if lines else "infeasible"), seed
        assert not lines or speed(evaluate(problem, result.plan)) == min(map(speed, lines)), seed


@every_workforce
def test_a_merged_problem_scores_each_line_as_the_original_does(workers):
    for seed, problem, lines in solvable("variants together", workers, 6):
        for scored in lines:
            as_one = evaluate(merged(problem), merged_line(merged(problem), scored.plan))
            assert as_one.metrics == pytest.approx(scored.metrics), seed


@pytest.mark.parametrize(("rules", "workers"), [("equipment together", 0), (ALL, 0), (ALL, 3)])
def test_a_rebalancing_moves_the_fewest_tasks_even_from_a_line_that_splits_a_group(rules, workers):
    def holders(line):
        return [line.workers[at] if workers else at for at in line.stations]

    options = {"risk_objective": Objective.NONE, "relax_pct": 30}
    for seed, problem, lines in solvable(rules, workers, 10, ["stations"], **options):
        if not lines:
            continue
        plain = replace(problem, tasks=[replace(t, together=frozenset()) for t in problem.tasks])
        former = random.Random(seed).choice(legal_lines(plain)).plan
        result, best = solved(problem, start=former, stay_close=True)
        moved = [
            sum(old != new for old, new in zip(holders(former), holders(each.plan), strict=True))
            for each in (best, *within_reach(lines, best.metrics["stations"]))
        ]
        assert (moved[0], result.status) == (min(moved), "optimal"), seed
        assert result.causes[-1].values == {"count": moved[0]}, seed


@every_workforce
def test_every_edit_that_is_offered_keeps_the_rules(workers):
    offered = 0
    for seed, _problem, lines in solvable(ALL, workers, 12):
        for now in lines[:3]:
            for task in range(5):
                ways = edits.moves, edits.swaps, edits.openings
                outcomes = [after for way in ways for after in way(now, task).values()]
                assert all(after.is_legal for after in outcomes), seed
                offered += len(outcomes)
    assert offered > 20


@pytest.mark.parametrize("rules", ["", "equipment", "variants apart"])
def test_the_least_disturbing_repair_is_the_one_that_brute_force_finds(rules):
    choices = 0
    for seed in range(12):
        whole = with_rules(random_problem(seed, 6, 4, risk_objective=Objective.NONE), seed, rules)
        if validation.obstacles(whole) or not (before := solved(whole)[1]).is_legal:
            continue
        problem = replace(whole, workers=whole.workers[:3])
        if validation.obstacles(problem):
            continue
        former = replace(
            before.plan, workers=tuple(NOBODY if w == 3 else w for w in before.plan.workers)
        )

        def keeps_their_order(line, former=former):
            kept = set(former.workers) - disturbed(former, line) - {NOBODY}
            return [w for w in line.workers if w in kept] == [
                w for w in former.workers if w in kept
            ]

        result = repair(problem, former, Budget(60))
        if lines := legal_lines(problem, keeps_their_order):
            best = min((len(disturbed(former, each.plan)), each.cycle) for each in lines)
            offer = evaluate(problem, [result.plan, *result.alternatives][-1])
            assert offer.is_legal, seed
            assert (len(disturbed(former, offer.plan)), offer.cycle) <= best, seed
            choices += len(result.alternatives)
    assert choices


@every_rule
@every_workforce
def test_every_point_of_the_speed_and_risk_curve_is_a_legal_line(rules, workers):
    for seed, problem, lines in solvable(rules, workers, 6, ("stations", "cycle"), relax_pct=30):
        result = trade_off(problem, Budget(120, cores=2))
        points = [evaluate(problem, each) for each in result.alternatives]
        assert bool(points) == bool(lines), seed
        assert not any(each.violations or each.plan.unplaced for each in points), seed
