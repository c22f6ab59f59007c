import numpy as np
import pytest
from scipy.integrate import quad

from ergonomics.curve_fitting import Verdict, fit
from ergonomics.families import cluster
from ergonomics.learning import Curve, mean_curve


def watched(curve, intervals=48, minutes=10, noise=0.0, seed=0):
    ends = np.arange(1, intervals + 1) * minutes
    made = np.diff([curve.units(x) for x in (0, *ends)])
    return list(
        zip(ends, made * np.random.default_rng(seed).normal(1, noise, intervals), strict=True)
    )


@pytest.mark.parametrize(
    "curve", [Curve(1.19, 80.25, 146), Curve(2, 0, 50), Curve(0.001, 1e6, 1e7), Curve(3, 0, 0)]
)
@pytest.mark.parametrize("units", [0.01, 225, 1e6])
def test_a_lots_time_is_when_the_rate_has_added_up_to_its_units(curve, units):
    assert quad(curve.rate, 0, curve.minutes(units), limit=200)[0] == pytest.approx(units, rel=1e-5)


def test_a_team_with_no_experience_reaches_half_its_ceiling_after_r_minutes():
    assert Curve(2, 0, 50).rate(50) == 1


def test_the_mean_curve_averages_each_parameter():
    assert mean_curve([Curve(1, 10, 40), Curve(2, 30, 100)]) == Curve(1.5, 20, 70)


def test_exact_observations_in_any_order_give_the_curve_back():
    found = fit(watched(Curve(1.67, 21.25, 49.05))[::-1])
    assert (found.verdict, vars(found.curve)) == (
        Verdict.SOUND,
        pytest.approx({"k": 1.67, "p": 21.25, "r": 49.05}, 1e-3),
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("truth", [Curve(1.67, 21.25, 49.05), Curve(1.19, 80.25, 146)])
def test_k_p_and_r_are_recovered_from_noisy_observations(truth, seed):
    found = fit(watched(truth, intervals=96, noise=0.02, seed=seed)).curve
    assert found.k == pytest.approx(truth.k, rel=0.03)
    assert (found.p, found.r) == pytest.approx((truth.p, truth.r), rel=0.25)
    assert found.minutes(300) == pytest.approx(truth.minutes(300), rel=0.01)


@pytest.mark.parametrize(
    "units",
    [[12] * 10, [12, 13, 11, 12, 12, 11, 13, 12, 11, 13], [20, 18, 16, 14, 12, 10, 9, 8, 7, 6]],
)
def test_flat_or_falling_observations_give_their_steady_mean(units):
    found = fit([(10 * number, each) for number, each in enumerate(units, 1)])
    assert (found.verdict, found.curve) == (Verdict.FLAT, Curve(1.2, 0, 0))


def test_a_pace_that_has_not_levelled_off_is_flagged_and_its_ceiling_stays_within_reason():
    found = fit([(10 * number, number) for number in range(1, 9)])
    assert (found.verdict, found.curve.k <= 3 * 0.8 + 1e-9) == (Verdict.LOOSE, True)


def test_too_few_or_empty_observations_give_no_curve():
    few, empty = fit(watched(Curve(1, 20, 50), intervals=4)), fit([(x, 0) for x in range(1, 9)])
    assert [(f.verdict, f.curve) for f in (few, empty)] == [
        ("too_few", None),
        ("nothing_made", None),
    ]


def test_products_cluster_into_families_named_from_easy_to_hard_in_any_order():
    ratings = {"boot": (3, 3), "clog": (1, 1), "derby": (2, 2), "sock": (1, 1.2), "wader": (3, 2.8)}
    expected = {"boot": "Hard", "clog": "Easy", "derby": "Medium", "sock": "Easy", "wader": "Hard"}
    assert cluster(ratings, 3) == cluster(dict(reversed(ratings.items())), 3) == expected


def test_like_products_are_never_split_to_make_up_the_number_of_families():
    assert cluster({"a": (1,), "b": (1,), "c": (3,)}, 3) == {"a": "Easy", "b": "Easy", "c": "Hard"}
