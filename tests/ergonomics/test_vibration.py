import pytest

from ergonomics.methods import BY_NAME
from ergonomics.vibration import points
from solver.rotation.evaluate import evaluate
from tests.solver.rotation.assessed import post, untested
from tests.solver.rotation.plants import plan, plant


def test_a_tool_of_five_reaches_action_in_two_hours_and_the_limit_in_eight():
    assert (points(5, 2), points(5, 8)) == (100, 400)


def test_points_add_up_over_tools():
    assert points(4, 2.5) + points(3, 1) + points(20, 0.25) == 298


@pytest.mark.parametrize(
    ("value", "zone"), [(99.9, "green"), (100, "amber"), (400, "amber"), (400.1, "red")]
)
def test_action_holds_once_it_is_reached_and_the_limit_once_it_is_passed(value, zone):
    assert BY_NAME["vibration"].zone(value, 400) == zone


@pytest.mark.parametrize(
    ("trigger_pct", "day", "total", "rules"),
    [
        (25, "A-", 72, []),
        (25, "AA", 144, ["vibration_action_level"]),
        (None, "AA", 576, ["vibration_limit"]),
        (0, "AA", 0, []),
    ],
)
def test_a_day_counts_its_time_on_the_trigger(trigger_pct, day, total, rules):
    problem = plant(untested("a"), (post("A", 0, vibration=6, trigger_pct=trigger_pct),))
    found = evaluate(problem, plan(problem, a=day))
    assert (problem.metric, found.measure) == ("max_vibration_points", pytest.approx(total))
    assert [each.rule for each in found.warnings if each.rule != "uncovered"] == rules
