from dataclasses import replace

import pytest

from ergonomics.ocra import Strain
from solver.findings import InvalidProblemError, RefusedEditError
from solver.lines import edits, validation
from solver.lines.evaluate import evaluate
from solver.lines.plan import NOBODY
from solver.lines.plan_table import line_from
from solver.lines.problem import Problem
from solver.lines.terms import FixedStation, Settings, Task, Variant, Worker
from tests.solver.lines.lines import chain, line, solved

pytestmark = pytest.mark.usefixtures("warm")
MIX = Variant("Basic", 315), Variant("Pro", 135)
BENCHES = (
    FixedStation(10, "Bench"),
    FixedStation(20, "Press", frozenset(["Press"])),
    FixedStation(30, "Test", frozenset(["Tester"])),
)


def blenders(workers=(), variants=MIX, **settings):
    tasks = [
        Task("a", variant_times={"Basic": 28, "Pro": 34}),
        Task("b", predecessors="a", variant_times={"Pro": 20}, strain=Strain(actions=10)),
        Task("c", time=22, predecessors="b"),
    ]
    return Problem(Settings(**settings), tasks, workers, variants=variants)


def tied(problem, stations=(), **columns):
    """Each column gives, by a task's letter, its one label or piece of equipment."""
    tasks = [
        replace(t, **{c: frozenset([own[t.code]]) for c, own in columns.items() if t.code in own})
        for t in problem.tasks
    ]
    return replace(problem, tasks=tasks, fixed_stations=stations)


def messages(findings):
    return [each.message for each in findings]


def test_a_stations_load_is_its_mean_and_a_slower_variant_is_always_shown():
    scored = evaluate(problem := blenders(), line(problem, "ab", "c"))
    assert (scored.cycle, scored.stations[0].variant_seconds) == (35.8, (28, 54))
    assert (scored.metrics["max_variant_time"], scored.violations) == (54, [])
    assert messages(scored.warnings) == ["Station 1 takes 54 s for Pro, over the cycle of 35.8 s."]


def test_the_limit_on_a_variant_is_a_rule_at_a_given_cycle_and_else_lengthens_the_cycle():
    given, free = (blenders(cycle_time=c, variant_overrun_pct=20) for c in (40, None))
    assert messages(evaluate(given, line(given, "ab", "c")).violations) == [
        "Station 1 takes 54 s for Pro, over the 48 s allowed."
    ]
    scored = evaluate(free, line(free, "ab", "c"))
    assert (scored.cycle, scored.violations, scored.warnings[0].is_note) == (45, [], True)


def test_a_variant_that_is_not_made_counts_for_nothing():
    problem = blenders([Worker("W", times={"b": 9})], [MIX[0], Variant("Pro", 0)])
    metrics = evaluate(problem, line(problem, "W:abc")).metrics
    assert (metrics["cycle_time"], metrics["max_variant_time"]) == (50, 50)


def test_a_workers_own_time_scales_every_variant_alike():
    problem = blenders([Worker("W", times={"a": 2 * 29.8})])
    assert evaluate(problem, line(problem, "W:a")).stations[0].variant_seconds == (56, 68)


def test_actions_count_only_for_the_products_that_have_the_task():
    scored = evaluate(problem := blenders(cycle_time=60), line(problem, "abc"))
    assert scored.stations[0].exposure.frequency == pytest.approx(3)


def test_shares_in_thirds_still_fill_a_cycle_exactly():
    tasks = [Task(code, variant_times={"A": 1, "B": 1, "C": 0}) for code in "abc"]
    problem = Problem(Settings(cycle_time=2), tasks, variants=[Variant(c, 1) for c in "ABC"])
    assert solved(problem)[1].metrics["stations"] == 1


@pytest.mark.parametrize(
    ("variants", "message"),
    [
        (MIX[:1], "times for variants that are not listed: Pro"),
        ([*MIX, Variant("Max", 1)], "No task has a time for the variant Max"),
        ([Variant("Basic", 0), Variant("Pro", 0)], "at least one variant a share"),
    ],
)
def test_times_and_variants_that_do_not_match_are_refused(variants, message):
    with pytest.raises(InvalidProblemError, match=message):
        blenders(variants=variants)


def test_a_fixed_station_stays_empty_and_keeps_its_number():
    problem = tied(chain(5, 5, cycle_time=9), BENCHES, needs={"b": "tester"})
    _result, best = solved(problem)
    rows = best.plan.rows(problem)
    assert (best.metrics["stations"], rows[1]["station"], len(best.plan.workers)) == (2, 30, 3)
    assert line_from(problem, rows) == best.plan
    assert messages(line_from(problem, [{"station": 1, "task": "a"}]).clashes) == [
        "The line has no station 1."
    ]


def test_each_broken_rule_names_the_stations():
    labels = {"together": dict.fromkeys("cd", "x"), "apart": dict.fromkeys("ab", "x")}
    problem = tied(chain(1, 1, 1, 1), BENCHES, needs={"a": "Press"}, **labels)
    assert messages(evaluate(problem, line(problem, "abc", "", "d")).violations) == [
        "Task a needs Press, which station Bench lacks.",
        "Tasks c and d must be together, but are at stations Bench and Test.",
        "Tasks a and b must be apart, but are both at station Bench.",
    ]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (
            {"together": dict.fromkeys("ac", "x")},
            "a and c must be together, but with the tasks between them they take 74 s. "
            "The cycle is 60 s.",
        ),
        (
            {"together": dict.fromkeys("ab", "x"), "apart": dict.fromkeys("ab", "y")},
            "a and b must be together, with any tasks between them. But a and b must be apart.",
        ),
        ({"needs": {"b": "Hoist"}}, "Task b needs Hoist, and no station has that."),
        (
            {"together": dict.fromkeys("ab", "x"), "needs": {"a": "Press", "b": "Tester"}},
            "a and b must be together, but no station has all of Press, Tester.",
        ),
        (
            {"needs": {"a": "Tester", "c": "Press"}},
            "Task c needs Press. It comes after a, which cannot be done before station Test, "
            "and no station from there on has that.",
        ),
        (
            {"apart": dict.fromkeys("ab", "x"), "needs": dict.fromkeys("ab", "Press")},
            "a and b must be apart, but only 1 of the stations can take them.",
        ),
    ],
)
def test_a_contradiction_is_named_in_the_plants_words(columns, message):
    problem = tied(chain(30, 14, 30, cycle_time=60), BENCHES, **columns)
    assert messages(validation.obstacles(problem)) == [message]


@pytest.mark.parametrize(
    ("problem", "rule"),
    [
        (tied(chain(6, 6, cycle_time=9), BENCHES, needs=dict.fromkeys("ab", "Press")), "needs"),
        (tied(chain(3, 3, 8, cycle_time=9, stations=2), apart=dict.fromkeys("ab", "x")), "apart"),
        (blenders(cycle_time=36, stations=2, variant_overrun_pct=5), "variant_overrun_pct"),
    ],
)
def test_a_search_that_finds_no_line_names_the_rule_in_the_way(problem, rule):
    result, _partial = solved(problem)
    assert (result.status, result.causes[0].rule) == ("infeasible", rule)


def test_a_task_takes_its_group_along_and_never_leaves_its_equipment():
    problem = tied(
        chain(1, 1, 1, 1), BENCHES, together=dict.fromkeys("ac", "x"), needs={"d": "Tester"}
    )
    now = evaluate(problem, line(problem, "abc", "", "d"))
    assert edits.move(now, 1, 1).plan == line(problem, "", "abc", "d")
    assert (edits.places(now, 0), edits.places(now, 3), edits.openings(now, 0)) == ([1, 2], [], {})
    with pytest.raises(RefusedEditError, match="needs Tester, which station Press lacks"):
        edits.move(now, 3, 1)


def test_an_empty_station_gets_a_spare_worker_or_the_one_who_has_nothing_left():
    problem = tied(chain(1, 1, 1, workers={"P": (1, 1, 1), "Q": (2, 2, 2)}), BENCHES)
    now = evaluate(problem, line(problem, "P:ab", "", "Q:c"))
    assert edits.move(now, 2, 1).plan.workers == (0, 1, NOBODY)
    with pytest.raises(RefusedEditError, match="no spare worker"):
        edits.move(now, 1, 1)
