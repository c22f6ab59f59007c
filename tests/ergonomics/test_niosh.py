"""The examples are those of the applications manual, which multiplies rounded table values."""

from dataclasses import replace

import pytest

from ergonomics import niosh
from ergonomics.niosh import US, Coupling, Duration, Hands, Lift

PUNCH_PRESS = Lift(44, Hands(23, 15), Hands(23, 63), 0.1, Coupling.FAIR, is_placed_with_care=True)
REDESIGNED = replace(
    PUNCH_PRESS, origin=Hands(10, 15), destination=Hands(12, 63), coupling=Coupling.POOR
)
INSPECTION = Lift(26, Hands(10, 22), Hands(20, 59), 3, Coupling.FAIR, is_placed_with_care=True)


def in_metric(lift):
    ends = (Hands(2.54 * end.reach, 2.54 * end.height) for end in (lift.origin, lift.destination))
    return Lift(lift.load * 0.45359237, *ends, lift.per_minute, lift.coupling, True)


@pytest.mark.parametrize(
    ("lift", "printed", "metric"),
    [
        (PUNCH_PRESS, (16.3, 14.5), (7.13, 6.28)),
        (REDESIGNED, (35.1, 24.6), (15.53, 10.84)),
        (INSPECTION, (34.9, 15.2), (15.48, 6.70)),
    ],
)
def test_the_manuals_recommended_weights_recompute_at_both_ends(lift, printed, metric):
    weights = [end.recommended_weight for end in niosh.ratings(lift, Duration.SHORT, US)]
    assert weights == pytest.approx(printed, rel=0.02)
    weights = [end.recommended_weight for end in niosh.ratings(in_metric(lift), Duration.SHORT)]
    assert weights == pytest.approx(metric, abs=0.006)


def test_the_worse_end_counts_only_if_the_load_is_placed_with_care():
    assert niosh.rating(PUNCH_PRESS, Duration.SHORT, US).index == pytest.approx(3.08, abs=0.005)
    dropped = replace(PUNCH_PRESS, is_placed_with_care=False)
    assert niosh.rating(dropped, Duration.SHORT, US).index == pytest.approx(2.74, abs=0.005)


def test_the_reach_costs_the_punch_press_most_and_closing_it_would_help_by_its_multiplier():
    rating = niosh.rating(PUNCH_PRESS, Duration.SHORT, US)
    assert rating.costliest == "horizontal"
    assert rating.index_without("horizontal") == pytest.approx(rating.index * 10 / 23)


def ideal(load, per_minute, **others):
    return Lift(load, Hands(25, 75), Hands(25, 75), per_minute, **others)


def test_the_published_composite_index_recomputes_in_any_order():
    lifts = [ideal(23 * 0.67, 4), ideal(23 * 1.6 * 0.94, 1), ideal(23, 2)]
    assert niosh.composite_index(lifts, Duration.SHORT) == pytest.approx(1.868, abs=0.0005)


def test_a_later_lift_adds_its_heaviest_load_and_the_first_counts_its_mean():
    lifts = [ideal(20, 1, heaviest=40), ideal(10, 2, heaviest=23)]
    expected = 20 / 23 / 0.94 + 1 / 0.88 - 1 / 0.94
    assert niosh.composite_index(lifts, Duration.SHORT) == pytest.approx(expected)


@pytest.mark.parametrize(
    "lift",
    [
        replace(ideal(5, 1), origin=Hands(64, 75)),
        replace(ideal(5, 1), origin=Hands(25, 176)),
        replace(ideal(5, 1), origin=Hands(25, 75, 136)),
        ideal(5, 11),
    ],
)
def test_a_lift_past_the_methods_limits_is_out_of_range_and_never_zero(lift):
    assert niosh.rating(lift, Duration.LONG).index is None
    assert niosh.composite_index([ideal(5, 0.1), lift], Duration.LONG) is None


def test_lifts_that_are_too_frequent_only_together_are_out_of_range():
    assert niosh.composite_index([ideal(5, 6)], Duration.LONG) is not None
    assert niosh.composite_index([ideal(5, 6)] * 2, Duration.LONG) is None


@pytest.mark.parametrize(
    ("per_minute", "duration", "low", "high"),
    [
        (0.1, 8, 0.85, 0.85),
        (1.5, 2, 0.86, 0.86),
        (9, 8, 0, 0.15),
        (11, 2, 0, 0.23),
        (13, 1, 0, 0.34),
        (15.1, 1, 0, 0),
    ],
)
def test_the_frequency_table_is_interpolated_and_ends_sooner_from_low_down(
    per_minute, duration, low, high
):
    found = [
        niosh.frequency_multiplier(per_minute, Duration(duration), is_low=x) for x in (True, False)
    ]
    assert found == pytest.approx([low, high])
