"""Changeovers, releases, the limit on a stretch and hours by team, each alone and all together."""

from dataclasses import replace

import pytest

from solver.budget import Budget
from solver.compiled import new_random_state
from solver.lots import edits
from solver.lots.evaluate import evaluate, is_better
from solver.lots.exact.bound import least_tardiness
from solver.lots.exact.subsets import best_schedule
from solver.lots.heuristics import state as states
from solver.lots.heuristics.annealing import Parameters, anneal
from solver.lots.heuristics.memetic import Memetic
from solver.lots.incumbent import Incumbent
from solver.lots.pins import are_kept, sound_pins
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW
from solver.lots.promise import promises
from solver.lots.solve import solve
from solver.results import Status
from tests.solver.lots.orders import (
    OPTIONAL_RULES,
    SETTINGS,
    drawn,
    first_plan,
    legal_schedules,
    solved,
    with_rules,
)

pytestmark = pytest.mark.usefixtures("warm")
each_rule = pytest.mark.parametrize(
    "rules", [*([r] for r in OPTIONAL_RULES), OPTIONAL_RULES], ids="+".join
)


def tiny(seed, rules, lots=5):
    return with_rules(drawn(seed, lots, 2, **SETTINGS[seed % len(SETTINGS)]), seed, *rules)


def best_of(schedules):
    return min((each.rank for each in schedules), key=lambda rank: [round(x, 5) for x in rank])


def by_hand(problem, team, lots):
    """Tardiness, changeovers and minutes past a stretch, straight from the definitions."""
    own = problem.teams[team]
    pairs = {c[:2]: c.minutes for t in ("", own.code) for c in problem.changeovers if c.team == t}
    time, family, stretch = problem.ready[team], own.last_family, own.stretch_minutes
    tardiness = changeovers = excess = 0
    for number in lots:
        lot, minutes = problem.lots[number], problem.minutes[team, number]
        change = 0 if lot.started_by else pairs.get((family, lot.family), 0)
        time = max(time + change, problem.releases[team, number]) + minutes
        tardiness += lot.weight * max(time - problem.dues[team, number], 0)
        goes_on = family == lot.family != ""
        stretch = minutes + stretch * goes_on
        excess += goes_on * min(max(stretch - problem.longest_stretch, 0), minutes)
        family, changeovers = lot.family, changeovers + change
    return tardiness, changeovers, excess


@pytest.mark.parametrize("seed", range(6))
def test_the_evaluator_follows_the_definitions(seed):
    problem = with_rules(drawn(seed, 30, 3, repeat_weight=ALLOW), seed, *OPTIONAL_RULES)
    for queue in evaluate(problem, first_plan(problem).plan).queues:
        totals = queue.tardiness, queue.totals.changeover, queue.totals.stretch_excess
        assert totals == pytest.approx(by_hand(problem, queue.team, queue.lots))


@each_rule
@pytest.mark.parametrize("seed", range(6))
def test_a_solve_proves_the_best_of_all_schedules_and_no_bound_passes_it(seed, rules):
    problem = tiny(seed, rules)
    everything, (result, scored) = list(legal_schedules(problem)), solved(problem)
    assert (result.status, scored.rank) == (Status.OPTIMAL, pytest.approx(best_of(everything)))
    fewest = min(each.metrics["repeats"] for each in everything)
    least = min(e.totals.tardiness for e in everything if e.metrics["repeats"] == fewest)
    assert least_tardiness(problem, Budget(120), fewest) <= least + 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_a_solve_with_a_pin_is_the_best_that_keeps_it(seed):
    problem = tiny(seed, OPTIONAL_RULES)
    everything = list(legal_schedules(problem))
    start = replace(everything[-1].plan, pinned=frozenset({3}))
    pins, _conflicts = sound_pins(problem, start)
    best = best_of(each for each in everything if are_kept(pins, each.plan))
    assert solved(problem, start=start)[1].rank == pytest.approx(best)


@each_rule
@pytest.mark.parametrize("seed", range(6))
def test_the_annealings_running_score_is_the_evaluators(seed, rules):
    problem = with_rules(drawn(seed, 40, 3, **SETTINGS[seed]), seed, *rules)
    start = first_plan(problem).plan
    shop = states.new_shop(problem, sound_pins(problem, None)[0], problem.makeable)
    state = states.new_state(problem, shop, start, new_random_state(1))
    weight = problem.settings.repeat_weight
    state.prices[:], state.repeat_prices[:2] = 2000, (min(weight, 2000), 20)
    anneal(shop, state, Parameters(30.0, 0.01, 3.0, 0, 0.5, 1e-6), 200)
    present = evaluate(problem, states.present_schedule(state)).totals
    running = state.score[[states.TARDINESS, states.CHANGEOVER, states.STRETCH_EXCESS]]
    expected = present.tardiness, present.changeover, present.stretch_excess
    assert running == pytest.approx(expected, abs=1e-5)
    best = evaluate(problem, states.best_schedule(state))
    assert (best.is_legal, is_better(best.rank, evaluate(problem, start).rank)) == (True, True)


@pytest.mark.parametrize("seed", range(4))
def test_each_ranked_move_does_what_it_says(seed):
    problem = with_rules(drawn(seed, 12, 2, **SETTINGS[3]), seed, *OPTIONAL_RULES)
    now = evaluate(problem, first_plan(problem).plan)
    options = edits.best_moves(now, 4)
    assert options
    for option in options:
        after = evaluate(problem, edits.move(problem, now.plan, 4, option.place))
        rises = [new - old for new, old in zip(after.rank[:-1], now.rank[:-1], strict=True)]
        assert option.rank(problem) == pytest.approx(rises, abs=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_a_promise_is_the_earliest_end_of_all_places_that_harm_no_lot(seed):
    problem = with_rules(
        drawn(seed, 12, 2, **SETTINGS[3]), seed, "changeovers", "releases", "hours"
    )
    queues = ([lot for lot in queue if lot != 5] for queue in first_plan(problem).plan.queues)
    now = evaluate(problem, Schedule.of(queues))

    def harmless_ends(team):
        before = now.queues[team]
        for position in range(len(before.lots) + 1):
            plan = edits.move(problem, now.plan, 5, edits.Place(team, position))
            after = evaluate(problem, plan).queues[team]
            if (after.late[after.lots != 5] <= before.late + 1e-6).all():
                yield after.ends[after.lots == 5].item()

    found = {p.place.team: p.queue.ends[p.place.position] for p in promises(now, 5)}
    able = [team for team in range(2) if problem.allowed[team, 5]]
    assert found == pytest.approx({team: min(harmless_ends(team)) for team in able})


def test_a_first_start_without_kernels_improves_a_book_with_every_rule():
    problem = with_rules(drawn(1, 30, 3, **SETTINGS[3]), 1, *OPTIONAL_RULES)
    budget, seen = Budget(120, has_kernels=False), []

    def stop_at_the_fourth(best):
        seen.append(evaluate(problem, best.plan))
        if len(seen) == 4:
            budget.stop.set()

    solve(problem, budget, listener=stop_at_the_fourth)
    assert all(each.is_legal for each in seen)
    assert is_better(seen[3].rank, seen[2].rank)


@pytest.mark.parametrize("rules", [["changeovers"], ["changeovers", "releases"], []], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_the_memetic_search_alone_reaches_the_optimum_and_keeps_a_pin(seed, rules):
    problem = with_rules(drawn(seed, 8, 2, **SETTINGS[3 + seed // 2 * 2]), seed, *rules)
    start = replace(first_plan(problem).plan, pinned=frozenset({3}))
    pins, budget = sound_pins(problem, start)[0], Budget(120)
    best = evaluate(problem, best_schedule(problem, pins, budget)).rank[:-1]

    def stop_at_the_best(found):
        if not is_better(best, evaluate(problem, found.plan).rank[:-1]):
            budget.stop.set()

    incumbent = Incumbent(problem, start, pins, budget, stop_at_the_best)
    Memetic(incumbent, seed, 0).run(budget)
    assert incumbent.scored.rank[:-1] == pytest.approx(best)


def test_a_book_with_changeovers_and_no_open_lot_is_solved_at_once():
    problem = replace(tiny(0, OPTIONAL_RULES), lots=[])
    assert solved(problem)[0].status is Status.OPTIMAL
