"""Changeovers, releases, rates and working hours, as files give them."""

from datetime import datetime

import pytest

from planning.lots.schedule import dated_lots
from planning.sheets.remarks import BadInputError
from planning.sources import read_source
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, AVOID
from tests.planning.lots import cereals
from tests.socks import MONDAY, TUESDAY

THURSDAY = "2127-06-05"


@pytest.fixture
def read(tmp_path):
    """The cereals, with some tables replaced or left out."""

    def source(given=None, **tables):
        for name, text in (cereals.TABLES | tables).items():
            if text:
                (tmp_path / f"{name}.csv").write_text(text)
        return read_source(tmp_path, given)

    return source


def in_order(problem):
    return evaluate(problem, Schedule.of([range(len(problem.lots))]))


def only_lot(read, hours, working_hours, due=THURSDAY):
    lots = f"lot,family,units,due_date\na,Oats,{60 * hours},{due}"
    source = read({"hours_per_week": ""}, lots=lots, working_hours=working_hours)
    return next(dated_lots(in_order(source.problem)))


def test_a_changeover_is_done_while_the_lot_waits_for_its_release(read):
    scored = in_order(read().problem)
    assert (scored.queues[0].ends.tolist(), scored.metrics["changeover_minutes"]) == (
        [120, 270, 720],
        120,
    )


@pytest.mark.parametrize(
    "matrix",
    [
        "from_family,Oats,Nuts\nOats,0,30\nNuts,90,0",
        "From \\ To,Nuts,Oats\nOats,30,\nNuts,-,90",
        "To \\ From,Oats,Nuts\nOats,,90\nNuts,30,",
        ",Oats,Nuts\nOats,,30\nNuts,90,",
        "Family,Oats,Nuts\nOats,,30\nNuts,90,",
        "From \\ To (h),Oats,Nuts\nOats,,0.5\nNuts,1.5,",
        "Changeovers in hours,,\n,Oats,Nuts\nOats,,0.5\nNuts,1.5,",
        "From,To,Time (h)\nOats,Nuts,0.5\nNuts,Oats,1.5",
    ],
)
def test_a_matrix_says_the_same_as_pairs(read, matrix):
    assert in_order(read(changeovers=matrix).problem).queues[0].changeovers.tolist() == [0, 30, 90]


def test_a_teams_own_changeover_goes_first_and_a_missing_pair_takes_none(read):
    pairs = "from_family,to_family,minutes,team\nOats,Nuts,5,Red\nOats,Nuts,30,"
    assert in_order(read(changeovers=pairs).problem).queues[0].changeovers.tolist() == [0, 5, 0]


@pytest.mark.parametrize(
    ("earlier", "minutes"),
    [
        (f"y,Nuts,60,,finished,Red,{MONDAY} 07:00\nz,Oats,60,,finished,Red,{MONDAY} 06:00", [90]),
        ("y,Oats,60,,finished,Red,\nz,Nuts,60,,finished,Red,", [90]),
        (f"y,Oats,60,,finished,Red,{MONDAY} 07:00\nz,Nuts,60,{MONDAY},started,Red,", [0, 90]),
    ],
)
def test_a_teams_first_lot_follows_the_one_that_it_started_or_finished_last(read, earlier, minutes):
    lots = f"lot,family,units,due_date,state,team,finished_at\n{earlier}\na,Oats,60,{MONDAY},,,"
    assert in_order(read(lots=lots).problem).queues[0].changeovers.tolist() == minutes


@pytest.mark.parametrize(
    ("tables", "given", "expected"),
    [
        ({}, {}, (ALLOW, False)),
        ({}, {"repeats": "avoid"}, (AVOID, False)),
        ({}, {"balance_families": "yes"}, (ALLOW, True)),
        ({"changeovers": ""}, {}, (AVOID, True)),
    ],
)
def test_changeovers_turn_repeats_and_balance_off_unless_they_are_set(
    read, tables, given, expected
):
    settings = read(given, **tables).problem.settings
    assert (settings.repeat_weight, settings.balance_families) == expected


def test_a_stretch_goes_on_from_the_finished_lots(read):
    done = "y,Oats,100,,finished,Red\nz,Oats,100,,finished,Red"
    lots = f"lot,family,units,due_date,state,team\n{done}\na,Oats,60,{MONDAY},,"
    scored = in_order(read({"max_family_hours": "4"}, lots=lots).problem)
    assert scored.metrics["stretch_excess_minutes"] == 20
    assert [each.rule for each in scored.warnings] == ["max_family_hours"]


def test_a_family_that_no_changeover_names_is_pointed_out(read):
    source = read(changeovers="from_family,to_family,minutes\nOats,Nut,30")
    assert any("takes no time: Nuts." in str(each) for each in source.notices)


def test_more_than_200_families_are_refused(read):
    pairs = "".join(f"\nOats,F{number},5" for number in range(200))
    with pytest.raises(BadInputError, match="name 201 families"):
        read(changeovers=f"from_family,to_family,minutes{pairs}")


def test_with_a_short_friday_a_lot_of_36_hours_is_on_time_on_thursday(read):
    lot = only_lot(read, 36, "days,start,end\nMon-Thu,08:00,17:00\nFri,08:00,12:00")
    assert (lot.late, lot.ends) == (0, datetime(2127, 6, 5, 17))


@pytest.mark.parametrize(
    "hours",
    [
        "days,start,end\nMon-Fri,9,13\nMon-Fri,14,18",
        "days,start,end,breaks\nMon-Fri,09:00,18:00,13:00-14:00",
    ],
)
def test_with_a_break_a_lot_of_8_hours_ends_at_six(read, hours):
    assert only_lot(read, 8, hours).ends == datetime(2127, 6, 2, 18)


def test_a_teams_night_with_a_break_after_midnight_belongs_to_the_day_before(read):
    hours = "team,days,start,end,breaks\nRed,Mon-Fri,22:00,06:00,02:00-02:30"
    lot = only_lot(read, 8, hours, due=MONDAY)
    assert (lot.due, lot.ends, lot.late) == (
        datetime(2127, 6, 3, 6),
        datetime(2127, 6, 3, 22, 30),
        30,
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"working_hours": "days,start,end\nMon-Fri,8,17\nFri,8,12"}, "overlap on Friday at 08:00"),
        ({"working_hours": "days,start,end\nSun,22,6\nMon,5,9"}, "overlap on Monday at 05:00"),
        ({"working_hours": "days,start,end,breaks\nMon,8,17,18-19"}, "Breaks must lie between"),
        ({"working_hours": "days,start,end,break\nMon,8,17,30"}, "such as 10:00-10:15"),
        (
            {"lots": f"lot,due_minutes,release_date,release_minutes\na,0,{TUESDAY},5"},
            "only one of the release date",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused_with_its_cause(read, tables, message):
    with pytest.raises(BadInputError, match=message):
        read(**tables)
