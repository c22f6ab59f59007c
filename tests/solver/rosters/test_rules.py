from dataclasses import replace
from datetime import date, timedelta

import pytest

from solver.rosters.evaluate import evaluate
from solver.rosters.problem import Absence, Worker
from solver.rosters.terms import Pay, Rules, Shift, Terms
from tests.solver.rosters.crews import EARLY, LATE, MONDAY, NIGHT, problem_of, roster, scored

# A rule and its value, a history, a period from a Monday, and the days that breaches mark.
CASES = [
    ("min_rest_hours", 11, "", "LE.....", [[2]]),
    ("min_rest_hours", 11, "", ".....LE", [[7]]),
    ("min_rest_hours", 11, "L", "E......", [[1]]),
    ("min_rest_hours", 11, "LE", "ELN.E..", []),
    ("min_rest_hours", 8, "L", "E...NL.", []),
    ("min_rest_hours", 36, "N.", "E.E.L.E", [[1], [7]]),
    ("max_consecutive_days", 3, "", "EEEE...", [[4]]),
    ("max_consecutive_days", 3, "", "..EEEEE", [[6, 7]]),
    ("max_consecutive_days", 3, "EE", "EE..EEE", [[2]]),
    ("max_consecutive_days", 3, "EEEEE", ".EEE...", []),
    ("max_consecutive_nights", 2, "", "NNN.NNN", [[3], [7]]),
    ("max_consecutive_nights", 2, "LNN", "N.LLLNN", [[1]]),
    ("min_consecutive_days", 3, "", "E.....E", []),
    ("min_consecutive_days", 3, "", ".E..EE.", [[2], [5, 6]]),
    ("min_consecutive_days", 3, "E..E", "E......", [[1]]),
    ("min_consecutive_days", 3, "E..E", ".......", [[1]]),
    ("min_consecutive_days", 3, "E..E", "EE.....", []),
    ("min_consecutive_days", 3, "E", ".......", []),
    ("min_consecutive_days_off", 2, "", ".EEEEE.", []),
    ("min_consecutive_days_off", 2, "", "E.EEE.E", [[2], [6]]),
    ("min_consecutive_days_off", 2, "E", ".EEEEEE", [[1]]),
    ("min_consecutive_days_off", 2, "E.", "EEEEEEE", [[1]]),
    ("min_consecutive_days_off", 2, "E.", ".EEEEEE", []),
    ("min_shifts", 2, "EEE", "E......", [[]]),
    ("min_shifts", 2, "", "E.....E", []),
    ("max_shifts", 2, "EEE", "E.....E", []),
    ("max_shifts", 2, "", "EE....E", [[7]]),
    ("min_hours", 16.5, "EEE", "E.....N", [[]]),
    ("max_hours", 16, "EEE", "E.....N", []),
    ("max_hours", 15.5, "", "E.....N", [[7]]),
    ("max_by_shift", (("N", 1),), "NN", "N.EEE.N", [[7]]),
    ("max_by_shift", (("N", 0), ("E", 3)), "N", "..EEE..", []),
    ("max_weekends", 1, "EE", ".....EE.......", []),
    ("max_weekends", 1, "", ".....E.......E", [[14]]),
    ("max_weekly_hours", 40, "", "EEEEEE..EEEEEE", [[6], [14]]),
    ("max_weekly_hours", 40, "EEEE", "..EEEEEEEEEE..", []),
    ("rest_days_per_week", 2, "", "EEEEEE..EEEEEE", [[6], [14]]),
    ("rest_days_per_week", 2, "", "E.EE.EEEEEEE", []),
    ("rest_days_per_week", 2, "", ".......EEEEEE", [[13]]),
    ("weekly_rest_hours", 35, "", "EEEEEEE", [[7]]),
    ("weekly_rest_hours", 35, "", "EEEEEE.", []),
    ("weekly_rest_hours", 35, "", ".EEEEEE", []),
    ("weekly_rest_hours", 35, "", "LLLLLL.LLLLLL.", []),
    ("weekly_rest_hours", 35, "", "LLL.EEE", [[7]]),
    ("weekly_rest_hours", 35, "N", ".EEEEEE", [[7]]),
    ("weekly_rest_hours", 35, "NNNNNN.", "E......", [[1]]),
    ("weekly_rest_hours", 35, "NNNNNN.", "N......", []),
    ("weekly_rest_hours", 35, "EEEEEEE", "E......", []),
    ("sunday_off_every", 2, "", "......E......E", [[14]]),
    ("sunday_off_every", 2, "", "......E.....E.", []),
    ("sunday_off_every", 2, "E", "......E.......", [[7]]),
    ("sunday_off_every", 3, "E", "......E.......", []),
    ("sunday_off_every", 3, "E......E", "......E.......", [[7]]),
    ("max_daily_hours", 7.5, "E", "E.N....", [[1], [3]]),
    ("max_daily_hours", 8, "", "ELN....", []),
    ("rest_after_nights_hours", 48, "", "NN..E..", []),
    ("rest_after_nights_hours", 48, "", "NN.L.E.", [[4]]),
    ("rest_after_nights_hours", 48, "", "N.N....", [[3]]),
    ("rest_after_nights_hours", 48, "NN.", "E.LLNNN", [[1]]),
    ("rest_after_nights_hours", 12, "N", "L......", [[1]]),
    ("rest_after_nights_hours", 48, "N.E", "E......", []),
    ("day_off_rest_hours", 35, "", "N.E.L.E", [[3], [7]]),
    ("day_off_rest_hours", 35, "", "LE.E.NN", []),
    ("day_off_rest_hours", 35, "N.", "L..E...", [[1]]),
    ("day_off_rest_hours", 59, "", "N..E..E", [[4]]),
]


@pytest.mark.parametrize(("rule", "value", "past", "row", "days"), CASES)
def test_each_rule_at_both_ends_and_across_the_history(rule, value, past, row, days):
    found = scored(row, past=past, **{rule: value}).violations
    assert [(each.rule, [row["day"] for row in each.rows]) for each in found] == [
        (rule, d) for d in days
    ]
    assert scored(row, past=past).violations == []


@pytest.mark.parametrize(("rule", "value"), [("max_weekly_hours", 40), ("rest_days_per_week", 2)])
def test_a_week_that_began_before_the_period_counts_its_earlier_days(rule, value):
    thursday = {"start": MONDAY + timedelta(3), rule: value}
    assert [each.rule for each in scored("EEE.", past="EEE", **thursday).violations] == [rule]
    assert scored("EE..", past="EEE", **thursday).violations == []
    assert scored("EEEE", **thursday).violations == []


def test_a_short_rest_is_told_in_plain_words():
    shifts = Shift("X", 480, 17 * 60 + 30), EARLY
    (breach,) = scored("XE", shifts=shifts, min_rest_hours=11).violations
    assert breach.message == "A: only 4 h 30 of rest before Tuesday 1 June; 11 h are required."
    assert breach.rows == [{"worker": "A", "day": 2, "shift": "E"}]


def test_a_day_shift_may_not_follow_straight_on_from_a_night():
    assert [each.rule for each in scored("NE", min_rest_hours=11).violations] == ["min_rest_hours"]


def test_an_overlap_is_found_across_midnight_and_nowhere_else():
    shifts = Shift("X", 14 * 60, 19 * 60), EARLY, Shift("Y", 480, 9 * 60)
    assert [each.rule for each in scored("XE", shifts=shifts).violations] == ["overlap"]
    assert scored("EXYXX", shifts=shifts).violations == []


def test_shifts_without_clock_times_keep_only_the_rules_that_need_none():
    shifts = Shift("E", 480), Shift("L", 1440, not_followed_by=frozenset("E"))
    rules = {"min_rest_hours": 30, "weekly_rest_hours": 35, "max_consecutive_nights": 0}
    found = scored("ELLEEEE", past="L", shifts=shifts, **rules).violations
    assert [(each.rule, each.rows[0]["day"]) for each in found] == [
        ("not_followed_by", 1),
        ("not_followed_by", 4),
    ]


def test_leave_and_start_times_are_hard():
    away = [
        Absence("A", MONDAY - timedelta(9), MONDAY),
        Absence("A", MONDAY + timedelta(2), date(2030, 1, 1)),
    ]
    assert [each.rows[0]["day"] for each in scored("EEE", absences=away).violations] == [1, 3]
    owl = Worker("A", earliest_start=20 * 60, latest_start=6 * 60)
    (breach,) = scored("ELN", workers=[owl]).violations
    assert breach.message == "A may not start at 14:00, as on Tuesday 1 June."


def test_a_workers_own_rule_replaces_the_plants():
    people = [Worker("A", rules=Rules(max_shifts=3, max_by_shift=(("L", 0),))), Worker("B")]
    found = scored("EEL", "EEL", workers=people, max_shifts=2, max_by_shift=(("E", 1),)).violations
    assert sorted((each.values["worker"], each.rule) for each in found) == [
        ("A", "max_by_shift"),
        ("A", "max_by_shift"),
        ("B", "max_by_shift"),
        ("B", "max_shifts"),
    ]


def test_rules_and_pay_change_on_their_date():
    wednesday = MONDAY + timedelta(9)
    terms = [
        Terms(Rules(max_weekly_hours=48)),
        Terms(Rules(max_weekly_hours=40), Pay(night_premium_pct=100), wednesday),
    ]
    result = scored("NNNNNN.NNNNNN.", terms=terms)
    assert [row["day"] for each in result.violations for row in each.rows] == [13]
    assert result.metrics["premium_cost"] == 4 * 7


def test_a_second_shift_on_one_day_is_a_violation():
    problem = problem_of(2, shifts=(EARLY, LATE, NIGHT))
    (breach,) = evaluate(problem, replace(roster(problem, "E."), clashes=[(0, 0, 2)])).violations
    assert (breach.rule, [row["shift"] for row in breach.rows]) == ("one_shift_a_day", ["E", "N"])
