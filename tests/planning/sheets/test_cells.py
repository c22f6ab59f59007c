from datetime import date, datetime, time, timedelta

import pytest

from planning.sheets.calendar_kinds import Clock, Date, Weekdays
from planning.sheets.clues import Clues, Habits
from planning.sheets.kinds import CellError, Mass, Number, Proportion, Text, YesNo
from planning.sheets.sheet import Sheet

ANY_NUMBER = Number(0, 10_000)


def read(kind, cell, beside=()):
    sheet = Sheet("sheet", [[cell, *beside]])
    return kind.read(cell, Clues(habits=Habits(sheet, [sheet])))


@pytest.mark.parametrize(
    ("kind", "cell", "value"),
    [
        (Text(), 123.0, "123"),
        (Text(), "0123", "0123"),
        (ANY_NUMBER, "14,5", 14.5),
        (ANY_NUMBER, "1.234,5", 1234.5),
        (ANY_NUMBER, "1,234.5", 1234.5),
        (ANY_NUMBER, "1 234", 1234),
        (ANY_NUMBER, "0,125", 0.125),
        (Mass(0, 500), "1,250", 1.25),
        (Mass(0, 500), "100 lb", 45.359237),
        (Mass(0, 500), "12kg", 12),
        (Proportion(0, 1), "92%", 0.92),
        (Proportion(0, 1), "0.92", 0.92),
        (YesNo(), "X", True),
        (YesNo(), False, False),
        (Date(), datetime(2027, 5, 31), "2027-05-31"),
        (Date(), date(2027, 5, 31), "2027-05-31"),
        (Date(), "31/05/2027", "2027-05-31"),
        (Date(), "5/31/27", "2027-05-31"),
        (Date(), "3.4.2027", "2027-04-03"),
        (Date(), "31 May 2027", "2027-05-31"),
        (Date(), 46538.0, "2027-05-31"),
        (Clock(), time(17, 30), "17:30"),
        (Clock(), timedelta(hours=24), "00:00"),
        (Clock(), "5:30 PM", "17:30"),
        (Clock(), "12 am", "00:00"),
        (Clock(), 0.375, "09:00"),
        (Weekdays(), "Mon-Fri", [0, 1, 2, 3, 4]),
        (Weekdays(), "sat to mon, Wednesday", [0, 2, 5, 6]),
    ],
)
def test_a_cell_is_read_as_its_author_meant_it(kind, cell, value):
    assert read(kind, cell) == value


@pytest.mark.parametrize(
    ("kind", "cell", "reason"),
    [
        (ANY_NUMBER, "heavy", "not a number"),
        (ANY_NUMBER, "nan", "not a number"),
        (ANY_NUMBER, True, "not a number"),
        (ANY_NUMBER, "-1", "from 0 to 10000"),
        (ANY_NUMBER, "1,250", "could be 1.25 or 1250"),
        (Number(1, 8, whole=True), "2.5", "whole number"),
        (Mass(0, 500), "92%", "not in this column's unit"),
        (Proportion(0, 1), "92", "percentage with its % sign"),
        (Date(), "03/04/2027", "could be 2027-04-03 or 2027-03-04"),
        (Date(), "2027-02-30", "not a day in the calendar"),
        (Clock(), "25:00", "not a time of day"),
        (Weekdays(), "Funday", "not a list of weekdays"),
        (Text(3), "long", "longer than 3"),
    ],
)
def test_a_cell_is_refused_with_the_reason(kind, cell, reason):
    with pytest.raises(CellError, match=reason):
        read(kind, cell)


def test_another_date_settles_which_part_is_the_day():
    assert read(Date(), "03/04/2027", beside=["25/04/2027"]) == "2027-04-03"
    assert read(Date(), "03/04/2027", beside=["04/25/2027"]) == "2027-03-04"


def test_another_number_settles_which_mark_is_the_decimal_one():
    assert read(ANY_NUMBER, "1,250", beside=["3,5"]) == 1.25
    assert read(ANY_NUMBER, "1,250", beside=["3.5"]) == 1250
