from datetime import timedelta

import pytest

from solver.findings import RefusedEditError
from solver.rosters import edits
from solver.rosters.demand import Demand
from solver.rosters.edits import Cell
from solver.rosters.evaluate import evaluate
from solver.rosters.problem import OFF, Absence, Request, Wish, Worker
from solver.rosters.terms import free_starts
from tests.solver.rosters.crews import MONDAY, random_problem, scored, written

TUESDAY = MONDAY + timedelta(1)


def test_pins_and_leave_refuse_an_edit_and_a_rule_does_not():
    now = scored("e..", absences=[Absence("A", TUESDAY, TUESDAY)], max_shifts=1)
    for cell, words in ((Cell(0, 0), "pinned on Monday"), (Cell(0, 1), "away on Tuesday")):
        with pytest.raises(RefusedEditError, match=words):
            edits.change(now.problem, now.plan, {cell: 1})
    assert written(now.problem, edits.change(now.problem, now.plan, {Cell(0, 2): 1})) == ["E.L"]
    assert written(now.problem, now.plan) == ["E.."]


def test_an_open_shift_ranks_who_could_take_it_and_says_why_the_others_cannot():
    people = [Worker(code, hourly_rate=2 if code == "B" else 1) for code in "ABCDEFGH"]
    now = scored(
        *("..", "..", "E.", "..", "L.", "..", ".L", "._"),
        workers=people,
        demand=[Demand(1, TUESDAY, shift="E"), Demand(1, TUESDAY, shift="L")],
        requests=[Request("A", TUESDAY, Wish.DAY_OFF)],
        absences=[Absence("F", TUESDAY, TUESDAY)],
        min_rest_hours=11,
    )
    options = edits.takers(now, now.cover.gaps[0])
    assert [people[each.worker].code for each in options if not each.objection] == [
        "D",
        "C",
        "B",
        "A",
    ]
    assert {
        people[each.worker].code: each.objection.rule for each in options if each.objection
    } == {
        "E": "min_rest_hours",
        "F": "leave",
        "G": "one_shift_a_day",
        "H": "pin",
    }


def test_a_gap_in_a_skill_is_offered_only_to_those_who_have_it():
    people = [Worker("A"), Worker("B", skills=frozenset("p"))]
    now = scored(".", ".", workers=people, demand=[Demand(1, shift="E", skill="p")])
    able, unable = edits.takers(now, now.cover.gaps[0])
    assert (able.worker, able.objection, unable.objection.message) == (
        1,
        None,
        "A lacks the skill.",
    )


def test_with_free_starts_the_offer_is_the_start_that_covers_most():
    now = scored(".", shifts=free_starts(480, 30), demand=[Demand(1, start=570, end=1050)])
    (option,) = edits.takers(now, now.cover.gaps[0])
    assert (option.changes, option.covered_hours) == ({Cell(0, 0): 19}, 8)


@pytest.mark.parametrize("seed", range(8))
def test_every_offer_says_what_the_evaluator_then_says(seed):
    problem = random_problem(seed, 4, 5)
    now = scored("XY.X.", ".XXY.", "Y...X", ".....", shifts=problem.shifts)
    now = evaluate(problem, now.plan)
    options = [*edits.swaps(now, Cell(0, 1), 9), *edits.alternatives(now, Cell(2, 2))]
    options += [option for gap in now.cover.gaps[:2] for option in edits.takers(now, gap)]
    assert {Cell(2, 2): OFF} in [option.changes for option in options]
    for option in (each for each in options if not each.objection):
        after = evaluate(problem, edits.change(problem, now.plan, option.changes))
        assert after.metrics["cost"] == pytest.approx(now.metrics["cost"] + option.cost)
        assert after.cover.uncovered_hours == pytest.approx(
            now.cover.uncovered_hours - option.covered_hours
        )
        assert len(after.violations) == len(now.violations) - option.mends <= len(now.violations)
