from dataclasses import replace
from datetime import time, timedelta

import pytest

from solver.rotation.baseline import fixed_posts
from solver.rotation.evaluate import evaluate
from solver.rotation.exact.bound import fewest_repeats
from solver.rotation.hazards import hazards
from solver.rotation.plan import Rotation
from solver.rotation.terms import Absence, Post, Shift, Staffing, Worker
from tests.solver.rotation.plants import BOTH, DAY, HEAVY, LIGHT, MONDAY, NIGHT, plan, plant, worker


@pytest.mark.parametrize(
    ("post", "gain"),
    [
        ("P06", 0.054),
        ("P09", 0.040),
        ("P05", 0.031),
        ("P04", 0.028),
        ("P02", 0.019),
        ("P07", 0.010),
    ],
)
def test_w07_gains_the_published_amount_on_each_post(marble, post, gain):
    problem, _ = marble
    ratio = problem.load_ratio[problem.worker_index["W07"], problem.post_index[post]]
    assert round(ratio / 28, 3) == gain


def test_w07s_published_day_adds_up_to_0_125(marble):
    problem, present = marble
    w07, edited = problem.worker_index["W07"], present.copy()
    edited.posts[w07, 0] = [problem.post_index[post] for post in ("P06", "P09", "P05", "P11")]
    assert round(evaluate(problem, edited).loads.gains[w07, 0].sum(), 3) == 0.125


def test_the_marble_plants_present_plan_has_the_worked_scores(marble):
    scored = evaluate(*marble)
    assert {name: round(value, 4) for name, value in scored.metrics.items()} == {
        "max_jsi": 1.6104,
        "mean_jsi": 0.676,
        "sum_jsi": 21.6308,
        "excess_jsi": 0.2153,
        "workers_over_limit": 3,
        "repeats": 924,
        "uncovered": 0,
    }
    assert scored.violations == []
    assert [warning.rows[0]["worker"] for warning in scored.warnings] == ["W07", "W13", "W29"]


def test_the_marble_plant_forces_three_repeats_a_day(marble):
    assert fewest_repeats(marble[0]).tolist() == [3] * 7


def test_no_rotation_is_no_better_than_the_marble_plants_present_plan(marble):
    scored = evaluate(marble[0], fixed_posts(marble[0]))
    assert (round(scored.metrics["max_jsi"], 4), scored.metrics["uncovered"]) == (1.6104, 0)
    assert (scored.plan.posts == scored.plan.posts[:, :1, :1]).all()


def test_time_off_the_posts_counts_as_hours_and_a_day_away_does_not():
    problem = plant(days=2)
    scored = evaluate(problem, plan(problem, a="HH --", b="LL ."))
    assert scored.loads.jsi.ravel().tolist() == [0.75, 0.5]


def test_jsi_starts_from_zero_each_week():
    problem = plant("a", days=8, intervals_per_shift=1)
    assert evaluate(problem, plan(problem, a="L L L L L L L H")).loads.jsi.tolist() == [
        [pytest.approx(0.5), 1.5]
    ]


def test_a_longer_shift_weighs_more():
    problem = plant("a", shifts=(DAY, Shift("Short", time(14), time(18))), days=2)
    assert evaluate(problem, plan(problem, a="HH Short:--")).metrics["max_jsi"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("posts", "repeats"), [("HL", 0), ("HH", 1), ("HM", 1), ("MM", 2), ("H- -H", 0), ("LH HL", 0)]
)
def test_each_shared_range_within_a_shift_is_one_repeat(posts, repeats):
    problem = plant("a", posts=(HEAVY, LIGHT, Post("M", "", 10, BOTH)), days=2)
    assert evaluate(problem, plan(problem, a=posts)).metrics["repeats"] == repeats


def test_a_capacity_at_a_post_replaces_capacity_times_factor():
    posts = (replace(HEAVY, capacity_factor=0.5), LIGHT)
    problem = plant(posts=posts, extra={"post_capacities": {("b", "H"): (15,) * 6}})
    assert problem.load_ratio[:, 0].tolist() == [3, 2]


def test_a_date_outranks_a_weekday_and_a_weekday_the_plain_row():
    rows = Staffing("H", "Day", 3, MONDAY), Staffing("H", "Day", 2, 0), Staffing("H", "Day", 1)
    problem = plant(staffing=rows, days=8, working_days=(0, 1))
    assert problem.need[:, 0, 0].tolist() == [3, 1, 0, 0, 0, 0, 0, 2]


@pytest.mark.parametrize(
    ("rule", "options", "rows"),
    [
        ("restriction", {"extra": {"restrictions": frozenset({("a", "H")})}}, {"a": "HL"}),
        ("absence", {"extra": {"absences": (Absence("a", MONDAY, MONDAY),)}}, {"a": "HL"}),
        ("absence", {"working_days": (1,)}, {"a": "HL"}),
        ("max_load_ratio", {"max_load_ratio": 1.4}, {"a": "HL"}),
        ("max_intervals_in_a_row", {"max_intervals_in_a_row": 1}, {"a": "LL"}),
        ("one_shift", {"days": 2}, {"a": "HL Night:HL"}),
        ("fixed_shift", {"workers": [worker("a", shift="Night")]}, {"a": "HL"}),
        ("staffing", {}, {"a": "HL", "b": "H-"}),
    ],
)
def test_each_broken_rule_is_named_with_its_rows(rule, options, rows):
    problem = plant(shifts=(DAY, NIGHT), **options)
    found = evaluate(problem, plan(problem, **rows)).violations[0]
    assert (found.rule, found.rows[0]["worker"]) == (rule, "a")


def test_two_posts_at_once_is_a_violation():
    problem = plant()
    row = {"worker": "a", "day": 1, "shift": "Day", "interval": 1, "post": "H"}
    scored = evaluate(problem, Rotation.from_rows(problem, [row, row | {"post": "L"}]))
    assert [violation.rule for violation in scored.violations] == ["one_post"]


def test_a_missing_capacity_names_the_worker_unless_they_never_need_it():
    untested = Worker("a", "Ana", (None, *[20] * 5))

    def named(problem):
        warnings = evaluate(problem, plan(problem, a="LL")).warnings
        return [each.message.split(",")[0] for each in warnings if each.rule == "capacity"]

    assert named(plant([untested])) == [
        "It is not known what Ana (a) can lift from the floor to the knuckles"
    ]
    restricted = plant([untested], extra={"restrictions": frozenset({("a", "H")})})
    assert (named(restricted), restricted.load_ratio[0, 1]) == ([], 0.5)


def test_a_night_shifts_intervals_run_into_the_next_day():
    start, end = plant(shifts=(NIGHT,)).interval_times(0, 0, 1)
    assert (start.date(), start.time(), end.time()) == (MONDAY + timedelta(1), time(2), time(6))


def test_a_lighter_post_scores_as_the_evaluator_would_score_it(marble):
    problem, present = marble
    worst = hazards(evaluate(problem, present), cut=0.2)[0]
    posts = list(problem.posts)
    assert posts[worst.post].code == "P06"
    posts[worst.post] = replace(posts[worst.post], load_kg=0.8 * posts[worst.post].load_kg)
    lighter = evaluate(replace(problem, posts=tuple(posts)), present).metrics
    assert (worst.lighter_max, worst.lighter_mean) == pytest.approx(
        (lighter["max_jsi"], lighter["mean_jsi"])
    )
