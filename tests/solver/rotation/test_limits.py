"""The arms and the ears, and rotations that follow a roster."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from solver.budget import Budget
from solver.findings import RefusedEditError
from solver.results import Method, Status
from solver.rotation import edits
from solver.rotation.baseline import fixed_posts
from solver.rotation.edits import Cell, Place, Span
from solver.rotation.evaluate import evaluate
from solver.rotation.solve import solve
from solver.rotation.terms import Absence, Attendance, Staffing, Worker
from tests.effort import seeds
from tests.solver.rotation.exposed import HALF, arms, every_plan, exposed_plant, rows_of, scored
from tests.solver.rotation.plants import DAY, DESK, HEAVY, LIGHT, MONDAY, NIGHT, plan, plant, worker

pytestmark = pytest.mark.usefixtures("warm")
UNTIL_PROVEN = 300
TUESDAY = MONDAY + timedelta(1)
LOUD = replace(LIGHT, noise_db=88)


def rank(problem, outcome):
    excess = sum(max(index - problem.settings.jsi_limit, 0) for index in outcome.jsi.values())
    cost = max(outcome.jsi.values(), default=0) + outcome.repeats
    return outcome.uncovered, round(sum(outcome.over.values()), 5), round(excess, 6), round(cost, 6)


@pytest.mark.parametrize("seed", seeds(24))
def test_a_tiny_plant_gets_the_best_plan_that_there_is(seed):
    problem = exposed_plant(seed)
    result = solve(problem, Budget(UNTIL_PROVEN, seed))
    found = scored(problem, rows_of(problem, result.plan), problem.places.sum())
    assert rank(problem, found) == min(rank(problem, each) for each in every_plan(problem))
    score = evaluate(problem, result.plan).score()
    assert (*score[:3], score.cost) == pytest.approx(rank(problem, found), abs=1e-5)


def test_a_lower_jsi_is_never_bought_by_passing_the_noise_limit():
    people = [worker("a", 15), worker("b", 60)]
    quiet = plant(people, repeat_weight=0, jsi_limit=1)
    assert evaluate(quiet, solve(quiet, Budget(UNTIL_PROVEN)).plan).metrics["excess_jsi"] == 0
    loud = replace(quiet, posts=(HEAVY, LOUD))
    found = evaluate(loud, solve(loud, Budget(UNTIL_PROVEN)).plan)
    assert (found.metrics["max_noise_pct"], found.metrics["days_over_limit"]) == (100, 0)
    assert [each.rule for each in found.warnings] == ["jsi_limit"]


def test_a_limit_that_cannot_be_kept_is_shared_out_and_each_person_is_named():
    problem = plant(
        posts=(replace(LIGHT, noise_db=91), replace(DESK, arms=arms(180))), repeat_weight=0
    )
    found = evaluate(problem, solve(problem, Budget(UNTIL_PROVEN)).plan)
    assert found.metrics["max_noise_pct"] == 200
    assert [each.message for each in found.warnings if each.rows[0]["worker"] == "a"] == [
        "a is over the OCRA limit of 3.5 on 2027-05-31, with up to 10.00.",
        "a is over the noise limit of 100% on 2027-05-31, with up to 200%.",
    ]


def test_intervals_of_an_hour_take_the_average_index_and_longer_ones_the_complex():
    posts = replace(HEAVY, arms=arms(90)), replace(LIGHT, arms=arms(18))

    def index(intervals, day):
        problem = plant("a", posts, intervals_per_shift=intervals)
        return evaluate(problem, plan(problem, a=day)).metrics["max_ocra"]

    assert index(8, "HHLLLLLL") == pytest.approx((2 * 90 + 6 * 18) / 8 / 18)
    assert index(4, "HLLL") == pytest.approx(5 / 1.5 + (5 - 5 / 1.5) * 2 / 5)


def test_a_break_is_neither_noisy_nor_repetitive_and_the_regime_can_be_chosen():
    problem = plant("a", (LOUD,), (replace(DAY, break_minutes=60),))
    assert evaluate(problem, plan(problem, a="LL")).metrics["max_noise_pct"] == pytest.approx(175)
    osha = replace(problem, settings=replace(problem.settings, noise_regime="osha"))
    assert evaluate(osha, plan(osha, a="LL")).metrics["max_noise_pct"] == 0


@pytest.mark.parametrize(
    ("regime", "level", "dose", "is_reached"),
    [
        ("osha", 89, 87.06, True),
        ("osha", 85, 50, True),
        ("osha", 84.9, 49.31, False),
        ("osha", 79, 0, False),
        ("nr15", 84, 87.06, True),
    ],
)
def test_noise_that_the_limit_leaves_out_counts_towards_the_action_level(
    regime, level, dose, is_reached
):
    problem = plant("a", (replace(LIGHT, noise_db=level),), noise_regime=regime)
    found = evaluate(problem, plan(problem, a="LL"))
    assert (found.metrics["max_noise_pct"], found.metrics["days_over_limit"]) == (0, 0)
    assert found.metrics["max_action_dose_pct"] == pytest.approx(dose, abs=0.005)
    said = [(each.rule, f"up to {dose:.0f}%" in each.message) for each in found.warnings]
    assert said == [("noise_action_level", True)] * is_reached


def test_breaks_and_time_off_the_posts_add_nothing_towards_the_action_level():
    posts, shifts = (replace(LIGHT, noise_db=85),), (replace(DAY, break_minutes=60),)
    problem = plant("a", posts, shifts, noise_regime="osha")
    dose = evaluate(problem, plan(problem, a="L-")).metrics["max_action_dose_pct"]
    assert dose == pytest.approx(100 * 3.5 / 16)


def test_a_regime_that_already_counts_from_80_db_has_no_second_dose():
    problem = plant("a", (replace(LIGHT, noise_db=84),))
    found = evaluate(problem, plan(problem, a="LL"))
    assert ("max_action_dose_pct" in found.metrics, found.warnings) == (False, [])


@pytest.mark.parametrize(
    ("shift", "worked_share", "count"), [(NIGHT, 0, 1), (NIGHT, 0.5, 0), (DAY, 0, 0)]
)
def test_a_solve_notes_a_night_that_runs_into_leave(shift, worked_share, count):
    absences = (Absence("a", TUESDAY, TUESDAY, worked_share),)
    problem = plant("a", (LIGHT,), (shift,), extra={"absences": absences})
    causes = solve(problem, Budget(UNTIL_PROVEN)).causes
    said = "a: Night on 2027-05-31 runs into their leave."
    assert [(each.message, each.is_note) for each in causes] == [(said, True)] * count


def test_without_such_data_there_are_no_such_metrics():
    problem = plant()
    metrics = evaluate(problem, plan(problem, a="HL", b="LH")).metrics
    assert not metrics.keys() & {"max_ocra", "max_noise_pct", "days_over_limit"}


def test_a_swap_that_would_pass_a_limit_says_so_and_ranks_last():
    problem = plant("abc", (LOUD, DESK))
    now = evaluate(problem, plan(problem, a="DL", b="LD", c="--"))
    options = edits.ranked_swaps(now, Cell(0, 0, 0), Span.INTERVAL)
    assert [(o.workers[1], o.added_days_over) for o in options] == [(2, 0), (1, 1)]


@pytest.fixture
def rostered():
    """a works a whole Monday and half of Tuesday, and b only Monday."""
    days = [("a", MONDAY, "Day"), ("a", TUESDAY, "Half"), ("b", MONDAY, "Day")]
    staffing = Staffing("H", "Day", 1, MONDAY), Staffing("L", "Half", 1, TUESDAY)
    attendance = {"attendance": tuple(Attendance(*each) for each in days)}
    return plant(shifts=(DAY, HALF), staffing=staffing, extra=attendance, days=2)


def test_days_off_and_short_shifts_count_by_their_hours(rostered):
    found = evaluate(rostered, plan(rostered, a="H- Half:LL", b="-H ."))
    assert found.violations == []
    assert found.loads.hours.ravel().tolist() == [12, 8]
    assert found.loads.jsi.ravel() == pytest.approx([(4 * 1.5 + 4 * 0.5) / 12, 4 * 1.5 / 8])


def test_a_shift_or_a_day_that_the_roster_does_not_give_breaks_a_rule(rostered):
    found = evaluate(rostered, plan(rostered, a="HH --", b="-- Half:LL"))
    assert [(v.rule, v.rows[0]["worker"]) for v in found.violations] == [
        ("absence", "b"),
        ("attendance", "a"),
    ]
    with pytest.raises(RefusedEditError):
        edits.assign(rostered, plan(rostered, a="HH Half:--", b="-- ."), Cell(1, 1, 0), Place(1, 1))


def test_the_baseline_and_the_published_method_follow_the_roster_too(rostered):
    published = solve(rostered, Budget(UNTIL_PROVEN), method=Method.PUBLISHED).plan
    for each in (fixed_posts(rostered), published):
        found = evaluate(rostered, each)
        assert (found.violations, found.metrics["uncovered"]) == ([], 0)
    assert (fixed_posts(rostered).posts[:, :, 0] == fixed_posts(rostered).posts[:, :, 1]).all()


def test_only_someone_whose_shift_has_a_lifting_post_needs_capacities(rostered):
    untested = (*rostered.workers, Worker("c", "", (None,) * 6))
    on_a_quiet_shift = (*rostered.attendance, Attendance("c", MONDAY, "Half"))

    def named(attendance):
        problem = replace(rostered, workers=untested, attendance=attendance)
        warnings = evaluate(problem, plan(problem)).warnings
        return [each.rows[0]["worker"] for each in warnings if each.rule == "capacity"]

    assert named(on_a_quiet_shift) == []
    assert named((Attendance("c", MONDAY, "Day"),)) == ["c"]


def test_someone_who_went_home_counts_only_the_intervals_that_they_worked():
    problem = plant(extra={"absences": (Absence("a", MONDAY, MONDAY, 0.6),)})
    found = evaluate(problem, plan(problem, a="H-", b="LH"))
    assert (found.loads.hours[0, 0], found.loads.jsi[0, 0], len(found.plan.rows(problem))) == (
        4,
        1.5,
        3,
    )
    assert [v.rule for v in evaluate(problem, plan(problem, a="HL", b="LH")).violations] == [
        "absence"
    ]
    assert solve(problem, Budget(UNTIL_PROVEN)).plan.posts[0, 0, 1] == -1


def test_a_solve_keeps_the_past_even_where_a_rule_has_changed_since():
    past = {"restrictions": frozenset({("a", "H")})}
    problem = plant(days=2, extra=past, now=datetime(2027, 5, 31, 10))
    start = plan(problem, a="HH HH", b="LL LL")
    result = solve(problem, Budget(0.2), start=start)
    assert (result.status, result.bound, result.plan.pinned.any()) == (Status.FEASIBLE, None, False)
    assert (result.plan.posts == plan(problem, a="HL LL", b="LH HH").posts).all()
