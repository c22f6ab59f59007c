import pytest

from planning.sources import read_plan, read_source
from solver.findings import InvalidProblemError
from solver.lines import validation
from solver.lines.evaluate import evaluate
from solver.lines.plan_table import line_from
from solver.lines.problem import Problem, Settings, Task
from tests.paths import SEVEN_TASKS
from tests.solver.lines.lines import chain, line

CREW = {"P": (2, 3, None), "Q": (4, 4, 4)}


def broken(problem, *stations):
    return [each.rule for each in evaluate(problem, line(problem, *stations)).violations]


def rows(*entries):
    return [dict(zip(("station", "worker", "task", "pinned"), e, strict=False)) for e in entries]


def test_the_published_seven_task_line_scores_as_worked_out():
    source = read_source(SEVEN_TASKS)
    scored = evaluate(source.problem, read_plan(SEVEN_TASKS / "plans" / "published.csv", source))
    assert [round(s.ocra, 3) for s in scored.stations] == [3.556, 2.181, 2.686, 1.190, 0.977]
    expected = {"mean_ocra": 2.118, "smoothness": 0.644, "red": 1, "yellow": 1, "stations": 5}
    assert {name: round(scored.metrics[name], 3) for name in expected} == expected
    assert ([each.rule for each in scored.warnings], scored.violations) == (["red"], [])


def test_the_cycle_is_the_given_one_or_else_the_longest_station():
    free, given = chain(2, 3, 4), chain(2, 3, 4, cycle_time=6)
    measured = [evaluate(each, line(each, "ab", "c")).metrics for each in (free, given)]
    assert [(m["cycle_time"], m["efficiency"]) for m in measured] == [(5, 0.9), (6, 0.75)]


def test_decimal_times_add_up_exactly():
    assert broken(chain(0.1, 0.2, cycle_time=0.3), "ab") == []


def test_a_line_without_actions_has_no_risk_metrics():
    problem = chain(1)
    assert "max_ocra" not in evaluate(problem, line(problem, "a")).metrics


@pytest.mark.parametrize(
    ("problem", "stations", "rule"),
    [
        (chain(1, 1), ("b", "a"), "precedence"),
        (chain(3, 3, cycle_time=5), ("ab",), "cycle_time"),
        (chain(1, 1, stations=1), ("a", "b"), "stations"),
        (chain(20, actions=[30], max_ocra=3.5), ("a",), "max_ocra"),
        (chain(1, 1, 1, workers=CREW), ("Q:ab", "P:c"), "unable"),
        (chain(1, 1, 1, workers=CREW), ("Q:ab", "Q:c"), "one_station_each"),
        (chain(1, 1, 1, workers=CREW), ("ab", "Q:c"), "no_worker"),
    ],
)
def test_each_hard_rule_is_checked(problem, stations, rule):
    assert broken(problem, *stations) == [rule]


def test_a_station_without_a_task_does_not_exist():
    problem = chain(1, 1, stations=2)
    scored = evaluate(problem, line_from(problem, rows((10, None, "a"), (30, None, "b"))))
    assert (scored.metrics["stations"], scored.is_legal) == (2, True)


def test_whoever_is_left_out_is_named():
    problem = chain(1, 1, 1, workers=CREW)
    (note,) = evaluate(problem, line(problem, "Q:abc")).warnings
    assert (note.message, note.is_note) == ("Not on the line: P.", True)


@pytest.mark.parametrize(
    ("extra", "rule"),
    [((2, "Q", "a"), "one_station_a_task"), ((1, "Q", "b"), "one_worker_a_station")],
)
def test_rows_that_contradict_each_other_are_violations(extra, rule):
    problem = chain(1, 1, 1, workers=CREW)
    plan = line_from(problem, rows((1, "P", "a"), extra))
    assert [each.rule for each in evaluate(problem, plan).violations] == [rule]


@pytest.mark.parametrize("tasks", ["", "a", "ac"])
@pytest.mark.parametrize("workers", [(), ("P",), ("P", "Q")])
def test_pins_survive_the_plan_table(tasks, workers):
    problem = chain(1, 1, 1, workers=CREW)
    plan = line(problem, "P:ab", "Q:c", tasks=tasks, workers=workers)
    assert line_from(problem, plan.rows(problem)) == plan


def test_a_pinned_row_pins_its_worker_too():
    problem = chain(1, 1, 1, workers=CREW)
    plan = line_from(problem, rows((2, "Q", "c", True)))
    assert (plan.pinned_tasks, plan.pinned_workers, plan.stations[2]) == ({2}, {1}, 1)


def test_a_loop_is_reported_with_its_tasks_and_no_others():
    before = {"a": "", "b": "ad", "c": "b", "d": "c", "e": "d", "f": "f"}
    with pytest.raises(InvalidProblemError) as refusal:
        Problem(Settings(), [Task(code, "", 1, list(each)) for code, each in before.items()])
    assert {each.values["loop"] for each in refusal.value.findings} == {"b → c → d → b", "f → f"}


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (chain(2, 9, cycle_time=8), "Task b takes longer than the cycle of 8 s."),
        (chain(1, 1, workers={"P": (1, None)}), "Nobody can do task b."),
        (chain(1), "Give a cycle (cycle_time), a number of stations, or the workers."),
    ],
)
def test_what_keeps_a_line_from_being_solved_is_named(problem, cause):
    assert [each.message for each in validation.obstacles(problem)] == [cause]
