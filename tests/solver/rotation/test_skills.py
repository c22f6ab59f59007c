"""Levels of skill, trainees, and whom to train next."""

from dataclasses import replace
from datetime import timedelta

import pytest

from solver.budget import Budget
from solver.findings import RefusedEditError
from solver.results import Method, Status
from solver.rotation import edits
from solver.rotation.baseline import fixed_posts
from solver.rotation.edits import Cell, Place, Span
from solver.rotation.evaluate import evaluate
from solver.rotation.problem import OFF
from solver.rotation.repair import repair
from solver.rotation.solve import solve
from solver.rotation.terms import Absence, Skill
from tests.solver.rotation.assessed import post, skills, untested
from tests.solver.rotation.plants import DAY, MONDAY, NIGHT, plan, plant

pytestmark = pytest.mark.usefixtures("warm")
UNTIL_PROVEN = 300
POSTS = post("A", eaws=40), post("B", eaws=10)


def skilled(posts=POSTS, settings=None, extra=None, **rows):
    codes = [each.code for each in posts]
    extra = {"skills": skills(codes, **rows)} | (extra or {})
    return plant(untested(rows), posts, extra=extra, **(settings or {}))


def advice(problem):
    causes = solve(problem, Budget(UNTIL_PROVEN)).causes
    return [each.message for each in causes if each.rule == "train_next"]


def test_level_two_is_enough_and_a_post_that_the_skills_do_not_name_is_open_to_all():
    problem = plant(untested("abcd"), POSTS, extra={"skills": skills("A", a="2", b="1", c="0")})
    assert problem.allowed[:, :OFF].tolist() == [[True, True]] + [[False, True]] * 3


def test_someone_on_a_post_that_they_are_not_trained_for_breaks_a_rule():
    problem = skilled(a="30", b="33")
    assert [v.message for v in evaluate(problem, plan(problem, a="AB", b="BA")).violations] == [
        "a is not trained for B on 2027-05-31."
    ]


@pytest.mark.parametrize("method", Method)
def test_training_counts_up_to_its_last_day_and_no_longer(method):
    problem = skilled(POSTS[:1], {"days": 3}, a="3")
    problem = replace(problem, skills={("a", "A"): Skill(3, MONDAY + timedelta(1))})
    result = solve(problem, Budget(2), method=method)
    for each in (result.plan, fixed_posts(problem)):
        assert each.posts.ravel().tolist() == [0, 0, 0, 0, OFF, OFF]
    assert "(2027-06-02)" in result.causes[0].message
    said = [each.message for each in evaluate(problem, result.plan).warnings]
    assert "The training of a for A holds only until 2027-06-01." in said


@pytest.fixture
def with_a_trainee():
    return skilled(a="33", b="33", t="13")


def test_a_trainee_can_be_put_beside_a_trained_worker_and_is_exposed_like_them(with_a_trainee):
    problem = with_a_trainee
    edited = edits.assign(
        problem, plan(problem, a="AB", b="BA", t="--"), Cell(2, 0, 0), Place(0, 0)
    )
    found = evaluate(problem, edited)
    assert (found.violations, found.metrics["uncovered"]) == ([], 0)
    assert found.loads.days.eaws.ravel().tolist() == [25, 25, 20]


def test_a_trainee_is_no_cover_and_may_not_be_left_alone(with_a_trainee):
    problem = with_a_trainee
    alone = evaluate(problem, plan(problem, a="-B", b="BA", t="A-"))
    assert ([v.rule for v in alone.violations], alone.metrics["uncovered"]) == (["trainee"], 1)
    beside, nobody = plan(problem, a="AB", b="BA", t="A-"), plan(problem, a="-B", b="BA", t="--")
    for edit, reason in (
        (lambda: edits.assign(problem, beside, Cell(0, 0, 0), Place(0, OFF)), "only one beside"),
        (lambda: edits.assign(problem, nobody, Cell(2, 0, 0), Place(0, 0)), "no trained worker"),
        (lambda: edits.swap(problem, beside, Cell(2, 0, 0), 1, Span.INTERVAL), "as a trainee"),
        (lambda: edits.swap(problem, beside, Cell(2, 0, 1), 1, Span.INTERVAL), "not trained"),
    ):
        with pytest.raises(RefusedEditError, match=reason):
            edit()
    takers = edits.ranked_takers(evaluate(problem, nobody), 0, 0, Place(0, 0))
    assert sorted(option.workers[0] for option in takers) == [0, 1]


def test_a_solve_from_the_plan_leaves_the_trainee_there_and_still_covers_the_post(with_a_trainee):
    problem = with_a_trainee
    found = solve(problem, Budget(0.5), start=plan(problem, a="AA", b="BB", t="A-")).plan
    scored = evaluate(problem, found)
    assert (found.posts[2, 0, 0], scored.violations, scored.metrics["uncovered"]) == (0, [], 0)


def test_a_repair_ends_the_training_only_if_the_trainee_is_needed_elsewhere(with_a_trainee):
    absent = (Absence("b", MONDAY, MONDAY),)
    short = replace(with_a_trainee, absences=absent)
    mended = repair(short, plan(with_a_trainee, a="AA", b="BB", t="AA"), Budget(1))
    assert mended.plan.posts[[0, 2]].ravel().tolist() == [0, 0, 1, 1]
    spare = skilled(a="33", b="33", t="13", s="33")
    former = plan(spare, a="AA", b="BB", t="AA", s="--")
    mended = repair(replace(spare, absences=absent), former, Budget(1))
    assert mended.plan.posts[2].tolist() == [[0, 0]]


def test_a_pinned_trainee_whom_nobody_can_join_is_named_and_taken_off():
    problem = skilled(a="03", t="13")
    result = solve(problem, Budget(0.3), start=plan(problem, t="a-"))
    assert (result.status, result.causes[0].rule) == (Status.INFEASIBLE, "pin")
    assert evaluate(problem, result.plan).violations == []


def test_the_training_that_fills_most_places_comes_first():
    posts = (*POSTS, post("C"))
    said = advice(skilled(posts, a="300", b="030", c="330", d="000", settings={"days": 2}))
    assert len(said) == 2
    assert all(each.endswith(" on C: open places fall from 4 to 0.") for each in said)


def test_someone_idle_on_another_shift_is_considered_too():
    problem = plant(
        untested("ab"), POSTS[:1], (DAY, NIGHT), extra={"skills": skills("A", a="3", b="0")}
    )
    assert advice(problem) == ["Train b on A: open places fall from 2 to 0."]


def test_with_full_cover_it_is_the_training_that_lowers_the_measure():
    posts = post("A", eaws=44), post("B", eaws=10)
    assert advice(skilled(posts, a="33", b="03")) == [
        "Train b on A: “Highest EAWS” falls from 44.0 to 27.0."
    ]


def test_a_restriction_is_never_overruled_by_the_advice():
    barred = {"restrictions": frozenset({("b", "A")})}
    assert advice(skilled(extra=barred, a="33", b="03")) == []


def test_where_no_training_helps_the_plan_the_thinnest_cover_is_named():
    assert advice(skilled((post("A"), post("B")), a="33", b="03", c="13")) == [
        "No single training was found to improve this plan. As cover for absences, train c on A. "
        "Trained for it on Day: 1; needed: 1."
    ]
