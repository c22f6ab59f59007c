from datetime import date, datetime

import pytest

from ergonomics.learning import Curve
from planning.sources import read_source
from solver.findings import InvalidProblemError, RefusedEditError
from solver.lots import edits
from solver.lots.calendar import Calendar
from solver.lots.evaluate import evaluate
from solver.lots.plan import Place, Schedule
from solver.lots.problem import ALLOW, Lot, Problem, Settings, Team
from solver.lots.published import as_published
from tests.paths import FOOTWEAR
from tests.solver.lots.orders import CALENDAR, book, drawn, letters, lot, plan

FOUR = book(
    lot("a", (100, 100), 50, "X", weight=2),
    lot("b", (100, None), 300, "X"),
    lot("c", (50, 80), 100, "Y"),
    lot("d", (10, 20), 0, "Y"),
)


def test_the_footwear_lots_take_the_worked_minutes():
    problem = read_source(FOOTWEAR).problem
    minutes = [
        problem.minutes[:, problem.lot_index[code]].round(2).tolist()
        for code in ("116", "184", "55")
    ]
    assert minutes == [[224.15, 213.32], [287.83, 367.89], [237.58, 281.24]]


def test_every_metric_of_a_small_plan():
    assert evaluate(FOUR, plan(FOUR, "abc", "d")).metrics == {
        "weighted_tardiness": 2 * 50 + 150 + 20,
        "repeats": 1,
        "saturation": 1 / 2,
        "late_lots": 3,
        "makespan": 250,
        "occupation": {"P": 1, "Q": 20 / 250},
        "uncovered": 0,
    }


@pytest.mark.parametrize(
    ("queues", "rules"),
    [
        (("bc", "ad"), []),
        (("ac", "bd"), ["unable"]),
        (("ab", "cd"), ["family_share", "family_share"]),
        (("bcd", "a"), ["team_share", "family_share"]),
    ],
)
def test_each_rule_is_checked(queues, rules):
    assert [each.rule for each in evaluate(FOUR, plan(FOUR, *queues)).violations] == rules


def test_limits_that_abilities_make_impossible_are_loosened_as_little_as_possible():
    lots = [lot(c, (1, None, None), family="X") for c in "abc"] + [
        lot(c, (1, 1, 1), family="Y") for c in "def"
    ]
    limits = book(*lots).limits
    assert (limits.in_all, limits.by_family[:2]) == (4, [3, 1])
    assert "may get 4 lots in place of 2" in limits.loosened[0].message


def test_a_started_lot_runs_on_from_now_with_the_practice_that_it_has():
    curve = Curve(1.5, 20, 60)
    running = Lot("a", 0.0, "X", 200, started_by="P", units_done=120)
    settings = Settings(now=datetime(2027, 6, 1, 10))
    problem = Problem(settings, CALENDAR, [Team("P", curves={"X": curve})], [running])
    metrics, left = (
        evaluate(problem, plan(problem, "a")).metrics,
        curve.minutes(200) - curve.minutes(120),
    )
    assert (metrics["weighted_tardiness"], metrics["makespan"]) == pytest.approx((600 + left, left))
    assert left < curve.minutes(80)


def test_a_started_lot_comes_first_and_a_team_starts_only_one():
    problem = book(lot("a", (1,), started_by="P"), lot("b", (1,)))
    assert [each.rule for each in evaluate(problem, plan(problem, "ba")).violations] == ["started"]
    with pytest.raises(InvalidProblemError, match="started both a and b"):
        book(lot("a", (1,), started_by="P"), lot("b", (1,), started_by="P"))


def test_the_lot_that_a_team_finished_last_can_make_a_repeat():
    problem = book(lot("a", (1,), family="X"), lot("b", (1,), family="Y"), last="X")
    assert evaluate(problem, plan(problem, "ab")).metrics["saturation"] == 1 / 2


def test_a_day_off_for_one_team_makes_only_its_lot_late():
    calendar = Calendar(date(2027, 5, 31), 40, team_closures={"Q": [date(2027, 5, 31)]})
    problem = book(*(lot(c, (600, 600), date(2027, 6, 1)) for c in "ab"), calendar=calendar)
    scored = evaluate(problem, plan(problem, "a", "b"))
    assert ([q.tardiness for q in scored.queues], scored.metrics["makespan"]) == ([0, 120], 1080)


@pytest.mark.parametrize(
    ("second", "rule"), [(("P", 2, "a"), "once"), (("P", 1, "b"), "one_at_a_time")]
)
def test_rows_that_contradict_each_other_are_violations(second, rule):
    rows = [
        dict(zip(("team", "position", "lot"), each, strict=True))
        for each in (("P", 1, "a"), second)
    ]
    assert Schedule.from_rows(FOUR, rows).clashes[0].rule == rule


def test_atc_takes_the_urgent_and_heavy_lots_first_even_where_its_index_underflows():
    far = 1e7
    lots = lot("a", (10,), far + 500), lot("b", (10,), far), lot("c", (10,), far, weight=3)
    problem = book(*lots, repeat_weight=ALLOW)
    assert letters(problem, as_published(problem)) == ["cba"]


def test_atce_turns_to_another_family_where_atc_goes_on():
    lots = (
        lot("a", (10,), family="X", weight=3),
        lot("b", (10,), family="X", weight=2),
        lot("c", (10,), family="Y"),
    )
    problems = book(*lots, repeat_weight=ALLOW), book(*lots)
    assert [letters(each, as_published(each)) for each in problems] == [["abc"], ["acb"]]


def test_the_published_method_gives_the_widest_gaps_to_the_fastest_team_up_to_its_share():
    problem = book(lot("a", (10, 11)), lot("b", (10, 30)), lot("c", (10, 12)), lot("d", (10, 20)))
    assert [sorted(queue) for queue in letters(problem, as_published(problem))] == [
        ["b", "d"],
        ["a", "c"],
    ]


def test_lots_move_within_and_between_teams_and_swap():
    start = plan(FOUR, "bc", "ad")
    assert letters(FOUR, edits.move(FOUR, start, 1, Place(0, 1))) == ["cb", "ad"]
    assert letters(FOUR, edits.move(FOUR, start, 0, Place(0, 99))) == ["bca", "d"]
    assert letters(FOUR, edits.swap(FOUR, start, 2, 3)) == ["bd", "ac"]


def test_what_is_pinned_started_or_impossible_is_refused():
    running = book(lot("a", (1, 1), started_by="P"), lot("b", (1, 1)))
    cases = [
        (FOUR, plan(FOUR, "bc", "ad"), 1, "Q cannot make lot b"),
        (FOUR, plan(FOUR, "bc", "ad", pinned="c"), 2, "is pinned"),
        (running, plan(running, "a", "b"), 0, "has started"),
    ]
    for problem, start, number, cause in cases:
        with pytest.raises(RefusedEditError, match=cause):
            edits.move(problem, start, number, Place(1, 0))
    assert letters(running, edits.move(running, cases[2][1], 1, Place(0, 0))) == ["ab", ""]


@pytest.mark.parametrize("seed", range(6))
def test_every_ranked_move_and_swap_does_what_it_promises(seed):
    problem = drawn(seed, lots=9, teams=3, balance_families=False)
    now = evaluate(problem, as_published(problem))
    outcomes = [(o, edits.move(problem, now.plan, 4, o.place)) for o in edits.best_moves(now, 4)]
    for option in edits.best_swaps(now, 4):
        team, position = option.place
        outcomes.append((option, edits.swap(problem, now.plan, 4, now.plan.queues[team][position])))
    assert outcomes
    for option, edited in outcomes:
        after, names = evaluate(problem, edited), ("weighted_tardiness", "repeats", "late_lots")
        changes = [after.metrics[name] - now.metrics[name] for name in names]
        assert changes == pytest.approx(
            [option.added_tardiness, option.added_repeats, option.added_late_lots], abs=1e-5
        )
        assert (after.is_legal, edited.places[4]) == (True, option.place)
