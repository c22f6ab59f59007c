"""Rotating by methods that need no test of anyone's body."""

import math
from dataclasses import replace

import pytest

from solver.budget import Budget
from solver.findings import InvalidProblemError
from solver.results import Method, Status
from solver.rotation import edits
from solver.rotation.baseline import fixed_posts
from solver.rotation.edits import Cell, Span
from solver.rotation.evaluate import evaluate
from solver.rotation.exact import lexicographic
from solver.rotation.repair import repair
from solver.rotation.solve import solve
from solver.rotation.terms import Absence, Objective
from tests.effort import seeds
from tests.solver.rotation.assessed import assessed_plant, every_plan, plan_of, post, rank, untested
from tests.solver.rotation.exposed import arms
from tests.solver.rotation.plants import HEAVY, LIGHT, MONDAY, plan, plant, worker

pytestmark = pytest.mark.usefixtures("warm")
UNTIL_PROVEN = 300
MEASURES = ("back_risk", "ocra", "ocra_checklist", "eaws", "red_time", "noise")


def solved(problem):
    return evaluate(problem, solve(problem, Budget(UNTIL_PROVEN)).plan)


def with_daily_damage(code, damage, **options):
    """Lifts of 10 kg at 50 cm, as often as it takes in eight hours."""
    of_a_lift = math.exp(0.038 * 49.05 + 0.32) / 902_416
    return post(code, 10, reach_cm=50, lifts_per_hour=damage / 8 / of_a_lift, **options)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("seed", seeds(8))
def test_a_tiny_plant_gets_the_best_plan_that_there_is(seed, measure):
    problem = assessed_plant(seed, measure)
    result = solve(problem, Budget(UNTIL_PROVEN, seed))
    found, scored = rank(problem, plan_of(problem, result.plan)), evaluate(problem, result.plan)
    assert found == min(rank(problem, each) for each in every_plan(problem))
    assert (scored.violations, scored.measure) == ([], pytest.approx(found[-1], abs=1e-5))
    assert result.bound == pytest.approx(scored.measure)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("seed", seeds(3))
def test_without_the_exact_model_the_search_finds_it_too_and_no_bound_is_above_it(
    seed, measure, monkeypatch
):
    monkeypatch.setattr(lexicographic, "_MOST_VARIABLES", 0)
    problem = assessed_plant(seed, measure)
    best, budget = min(rank(problem, each) for each in every_plan(problem)), Budget(60)

    def stop_at_the_best(improvement):
        if rank(problem, plan_of(problem, improvement.plan)) == best:
            budget.stop.set()

    found = solve(problem, budget, listener=stop_at_the_best).plan
    assert rank(problem, plan_of(problem, found)) == best
    assert (solve(problem, Budget(0.6), start=found).bound or 0) <= best[-1] + 1e-5


@pytest.mark.parametrize(
    ("columns", "metric"),
    [
        (
            {"load_kg": 9, "lifts_per_hour": 60, "reach_cm": 40, "arms": arms(30)},
            "max_back_risk_pct",
        ),
        ({"load_kg": 9, "lifts_per_hour": 60, "arms": arms(30), "ocra_checklist": 9}, "max_ocra"),
        ({"ocra_checklist": 9, "eaws": 30}, "max_ocra_checklist"),
        ({"eaws": 30, "back": "red"}, "max_eaws"),
        ({"rula": 3, "noise_db": 85}, "max_red_pct"),
        ({"noise_db": 85}, "max_noise_pct"),
        ({"load_kg": 9}, None),
    ],
)
def test_the_measure_is_the_first_that_the_data_allows(columns, metric):
    assert plant(untested("a"), (post("A", **columns),)).metric == metric


def test_with_capacities_it_is_the_jsi_unless_another_is_named():
    posts = replace(HEAVY, others={"eaws": 40}), LIGHT
    assert plant(posts=posts).metric == "max_jsi"
    assert plant(posts=posts, measure="eaws").metric == "max_eaws"
    assert plant(posts=posts, measure="eaws", objective=Objective.SUM).metric == "mean_eaws"
    with pytest.raises(InvalidProblemError, match="set to “Back risk”, but the data for it is"):
        plant(posts=posts, measure="back_risk")


def test_a_region_that_is_red_twice_running_is_one_repeat_and_amber_is_none():
    posts = (
        post("A", back="red", wrist="red", neck="amber", rula=7, reba=8),
        post("B", back="red", wrist="amber", neck="amber", rula=6, reba=11),
    )
    problem = plant(untested("a"), posts, intervals_per_shift=4, days=2)
    metrics = evaluate(problem, plan(problem, a="AAB- B---")).metrics
    assert (metrics["repeats"], metrics["max_red_pct"]) == (4 + 2, 50)
    assert not metrics.keys() & {"max_jsi", "days_over_limit"}


def test_red_time_starts_anew_each_week_and_its_limit_names_the_week():
    problem = plant(untested("a"), (post("A", legs="red"),), days=8, others={"red_limit_pct": 40})
    found = evaluate(problem, plan(problem, a="A- -- -- -- -- -- -- A-"))
    assert [w.message for w in found.warnings if w.rule == "red_time_limit"] == [
        "a is over the red time limit of 40% in the week of 2027-06-07, with up to 50%."
    ]


def test_a_limit_on_red_time_holds_while_another_measure_is_evened_out():
    posts = post("A", wrist="red", eaws=10), post("B", eaws=10), post("C", eaws=40, rotates=False)
    problem = plant(untested("abc"), posts, days=3, repeat_weight=0, others={"red_limit_pct": 34})
    budget = Budget(60)
    found = solve(
        problem,
        budget,
        listener=lambda best: best.metrics["max_red_pct"] < 34 and budget.stop.set(),
    )
    assert evaluate(problem, found.plan).metrics["max_red_pct"] == pytest.approx(100 / 3)


def test_repeats_come_before_the_measure_but_not_before_its_limit():
    def outcome(limit):
        # The most even days pair the two red posts with each other.
        posts = post("A", back="red", eaws=60), post("B", back="red", eaws=0)
        posts += post("C", eaws=30), post("D", eaws=30)
        metrics = solved(plant(untested("abcd"), posts, others={"eaws_limit": limit})).metrics
        return metrics["repeats"], metrics["max_eaws"]

    assert outcome(50) == (0, 45)
    assert outcome(40) == (2, 30)
    assert outcome(20) == (0, 45), "A limit that no plan can keep is not worth a repeat."


def test_sharing_out_a_very_bad_post_is_said_to_harm_and_leaving_it_out_mends_that():
    posts = tuple(map(with_daily_damage, "ABC", (0.001, 0.01, 0.3)))
    problem = plant(untested("abc"), posts, intervals_per_shift=3)
    before, after = evaluate(problem, fixed_posts(problem)), solved(problem)
    figures = [
        m[f"{k}_back_risk_pct"] for m in (before.metrics, after.metrics) for k in ("max", "mean")
    ]
    assert figures == pytest.approx([76.6, 46.4, 67.2, 67.2], abs=0.06)
    assert after.warnings[0].message == (
        "Rotation harms here. Mean back risk rises from 46% without it to 67%, past the limit of "
        "50%, because C is shared out. Redesign that post, or leave it out of the rotation."
    )
    left_out = solved(replace(problem, posts=(*posts[:2], replace(posts[2], rotates=False))))
    assert left_out.metrics["mean_back_risk_pct"] < 50
    assert "rotation_harms" not in {each.rule for each in (*before.warnings, *left_out.warnings)}
    assert sorted((left_out.plan.posts == 2).sum(axis=2).ravel()) == [0, 0, 3]


def test_a_mean_that_was_over_the_limit_already_is_not_blamed_on_rotation():
    problem = plant(untested("ab"), tuple(map(with_daily_damage, "AB", (0.02, 0.3))))
    assert "rotation_harms" not in {each.rule for each in solved(problem).warnings}


@pytest.fixture
def with_a_fixed_post():
    posts = post("F", eaws=45, rotates=False), post("A", eaws=10), post("B", eaws=30)
    return plant(untested("abcd"), posts, intervals_per_shift=4, max_intervals_in_a_row=2)


def test_a_post_out_of_the_rotation_changes_hands_only_by_the_day(with_a_fixed_post):
    problem = with_a_fixed_post
    now = evaluate(problem, plan(problem, a="FFFF", b="ABAB", c="BABA", d="----"))
    assert now.violations == []
    for interval in range(4):
        options = edits.ranked_swaps(now, Cell(0, 0, interval), Span.INTERVAL)
        assert {option.refusal.rule for option in options} == {"rotates"}
    assert not any(option.refusal for option in edits.ranked_swaps(now, Cell(0, 0, 0), Span.DAY))


@pytest.mark.parametrize("method", Method)
def test_one_pin_on_such_a_post_keeps_the_worker_there_all_day(with_a_fixed_post, method):
    problem = with_a_fixed_post
    result = solve(problem, Budget(1), start=plan(problem, d="f---"), method=method)
    assert result.status is not Status.INFEASIBLE
    assert (result.plan.posts[3].tolist(), result.plan.pinned.sum()) == ([[0] * 4], 1)


def test_a_stand_in_takes_over_such_a_post_when_its_holder_goes_home(with_a_fixed_post):
    problem = replace(with_a_fixed_post, absences=(Absence("a", MONDAY, MONDAY, 0.5),))
    former = plan(problem, a="FFFF", b="ABAB", c="BABA", d="----")
    mended = repair(problem, former, Budget(1)).plan
    assert (mended.posts == plan(problem, a="FF--", b="ABAB", c="BABA", d="--FF").posts).all()


def test_a_repair_moves_one_more_person_sooner_than_pass_the_limit_of_the_measure():
    posts = post("A", eaws=80), post("B", eaws=10)
    problem = plant(untested("abc"), posts, extra={"absences": (Absence("b", MONDAY, MONDAY),)})
    former = plan(replace(problem, absences=()), a="AB", b="BA", c="--")
    assert evaluate(problem, repair(problem, former, Budget(1)).plan).metrics["max_eaws"] <= 50


def test_someone_with_no_capacity_is_kept_off_the_lifting_and_named():
    people = [worker("a"), *untested("b")]
    problem = plant(people, (HEAVY, post("D", 0)))
    found = solved(problem)
    assert (found.metrics["uncovered"], found.plan.posts[1].tolist()) == (0, [[1, 1]])
    assert [each.message for each in found.warnings] == [
        "It is not known what b can lift, so they are kept off H. "
        ""
        "Enter it, or give them a capacity group."
    ]
    assert [v.rule for v in evaluate(problem, plan(problem, a="DD", b="HH")).violations] == [
        "capacity"
    ]


def test_where_nobody_has_a_capacity_the_jsi_is_not_in_use_and_that_is_said():
    problem = plant(untested("ab"))
    result = solve(problem, Budget(UNTIL_PROVEN))
    found = evaluate(problem, result.plan)
    assert (found.metrics, result.bound) == ({"repeats": 0, "uncovered": 0}, None)
    assert [(each.rule, each.is_note) for each in found.warnings] == [
        ("no_jsi", True),
        ("no_method", True),
    ]


def test_a_post_with_half_of_what_a_method_needs_is_named_and_never_guessed_at():
    posts = HEAVY, post("A", 12, lifts_per_hour=90), post("B", 5, lifts_per_hour=9, reach_cm=30)
    problem = plant("abc", posts)
    assert [(w.message, w.is_note) for w in solved(problem).warnings] == [
        ("The JSI needs the load and the lift ranges, so it leaves out A, B.", False),
        (
            "The back risk needs the load, the lifts per hour and the reach, so it leaves out A.",
            False,
        ),
    ]


def test_swaps_are_ranked_by_the_measure_and_show_its_values():
    problem = plant(untested("abc"), (post("A", eaws=48), post("B", eaws=30), post("C", eaws=4)))
    now = evaluate(problem, plan(problem, a="AA", b="BB", c="CC"))
    best = edits.ranked_swaps(now, Cell(0, 0, 0), Span.INTERVAL)[0]
    assert (best.effects, best.score < now.score()) == (((0, 48, 26), (2, 4, 26)), True)
