import math

import pytest

from ergonomics import jsi


def test_a_load_ratio_weights_each_range_by_its_share_of_lifts():
    ratio = jsi.load_ratio(20, [0.75, 0.25, 0, 0, 0, 0], [25, 10, 1, 1, 1, 1])
    assert ratio == pytest.approx(20 * (0.75 / 25 + 0.25 / 10))


def test_an_unknown_capacity_matters_only_where_the_post_lifts():
    capacities = [20, *[math.nan] * 5]
    assert jsi.load_ratio(10, [1, 0, 0, 0, 0, 0], capacities) == 0.5
    assert math.isnan(jsi.load_ratio(10, [0, 1, 0, 0, 0, 0], capacities))


@pytest.mark.parametrize(
    ("index", "zone"),
    [(0, "green"), (1.199, "green"), (1.2, "amber"), (1.5, "amber"), (1.501, "red")],
)
def test_zones_change_at_80_per_cent_of_the_limit_and_above_it(index, zone):
    assert jsi.zone(index) == zone


def test_a_sum_that_should_equal_the_limit_is_not_over_it():
    assert sum([0.1] * 15) > 1.5
    assert jsi.excess(sum([0.1] * 15)) == 0


@pytest.mark.parametrize(
    ("load", "proportions", "fit"),
    [(10, [0.33] * 3, True), (10, [0.9], False), (0, [0], True), (10, [0], False)],
)
def test_proportions_add_up_to_one_unless_nothing_is_lifted(load, proportions, fit):
    assert jsi.proportions_fit(load, proportions) is fit
