from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.lots.calendar import Calendar
from solver.lots.clock import Clock, Span, disjoint

MONDAY = date(2027, 5, 31)
WITH_A_HOLIDAY = Calendar(
    MONDAY,
    44,
    closures=[date(2027, 6, 2)],
    team_closures={"P": [date(2027, 6, 1), date(2027, 6, 5)]},
)


@pytest.mark.parametrize(
    ("day", "working_days"),
    [
        (date(2027, 5, 31), 1),
        (date(2027, 6, 2), 2),
        (date(2027, 6, 6), 4),
        (date(2027, 6, 7), 5),
        (date(2027, 5, 27), -1),
    ],
)
def test_a_due_date_means_the_end_of_that_days_work(day, working_days):
    assert WITH_A_HOLIDAY.end_of(day) == working_days * 528


def test_the_minute_between_two_days_ends_one_and_starts_the_next():
    moments = [WITH_A_HOLIDAY.moments([2 * 528], ending=each)[0] for each in (True, False)]
    assert moments == [datetime(2027, 6, 1, 16, 48), datetime(2027, 6, 3, 8)]


@pytest.mark.parametrize(
    ("moment", "minute"),
    [
        (datetime(2027, 6, 1, 7), 528),
        (datetime(2027, 6, 1, 9), 588),
        (datetime(2027, 6, 2, 12), 1056),
    ],
)
def test_only_working_time_counts(moment, minute):
    assert WITH_A_HOLIDAY.minute_at(moment) == minute


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    nights = Calendar(date(2027, 6, 4), 40, day_start=time(22))  # a Friday
    assert nights.minute_at(datetime(2027, 6, 5, 3)) == 300
    assert nights.moments([500], ending=True) == [datetime(2027, 6, 7, 22, 20)]


@given(st.integers(1, 20_000), st.booleans())
def test_minutes_turn_into_dates_and_back(minute, ending):
    assert WITH_A_HOLIDAY.minute_at(WITH_A_HOLIDAY.moments([minute], ending=ending)[0]) == minute


def test_a_teams_own_clock_stands_still_on_its_day_off():
    plant = np.array([500.0, 528, 800, 1056, 1100])
    assert WITH_A_HOLIDAY.on_team_clock("P", plant).tolist() == [500, 528, 528, 528, 572]
    own = np.array([528.0, 572])
    assert [WITH_A_HOLIDAY.on_plant_clock("P", own, ending=e).tolist() for e in (True, False)] == [
        [528, 1100],
        [1056, 1100],
    ]


spans = st.lists(
    st.builds(
        lambda day, start, hours: Span(day, 60 * start, 60 * (start + hours)),
        *(st.integers(0, 6), st.integers(0, 23), st.integers(1, 24)),
    ),
    min_size=1,
    max_size=6,
)


@given(spans, st.sets(st.integers(-3, 16)), st.integers(0, 6))
def test_a_clock_counts_just_the_hours_of_the_days_that_are_open(week, closed, weekday):
    first_day, week = MONDAY + timedelta(weekday), disjoint(week)
    clock = Clock(first_day, week, [first_day + timedelta(day) for day in closed])
    worked = [
        24 * day + hour
        for day in sorted(set(range(21)) - closed)
        for span in week
        if span.weekday == (day + weekday) % 7
        for hour in range(int(span.start) // 60, int(span.end) // 60)
    ]
    readings, wall = 60.0 * np.arange(len(worked)), 60.0 * np.array(worked)
    assert clock.wall(readings, ending=False).tolist() == wall.tolist()
    assert clock.wall(readings + 60, ending=True).tolist() == (wall + 60).tolist()
    assert clock.reading(wall + 30).tolist() == (readings + 30).tolist()


def test_a_night_team_keeps_its_own_days_beside_a_day_team():
    calendar = Calendar(MONDAY, 40).with_hours({"N": [Span(d, 1320, 1800) for d in range(5)]})
    assert calendar.hours_per_week == 80
    assert [calendar.working_moments(team, [MONDAY], ending=True)[0] for team in "DN"] == [
        datetime(2027, 5, 31, 16),
        datetime(2027, 6, 1, 6),
    ]
    assert calendar.times_off("N", 1500) == [(0, 480), (960, 1440)]
