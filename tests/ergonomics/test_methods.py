"""The published examples of the methods that assess posts, and the edges of their bands."""

import math

import pytest

from ergonomics import adding_up, back_risk, multitask
from ergonomics.methods import BY_NAME, METHODS, RED_TIME

CHECKLIST, BACK_RISK = BY_NAME["ocra_checklist"], BY_NAME["back_risk"]


def test_lifft_gives_the_published_damage_of_400_lifts_of_51_newton_metres():
    damage = 400 * back_risk.damage_of_a_lift(51)
    assert damage == pytest.approx(0.0043, abs=0.0001)
    assert adding_up.risk_pct(damage, *BACK_RISK.curve) == pytest.approx(33, abs=0.5)


@pytest.mark.parametrize(
    ("foot_pounds", "damage"), [(25, 5.6e-6), (38, 1.08e-5), (50, 1.97e-5), (100, 2.514e-4)]
)
def test_lifft_agrees_with_its_authors_table(foot_pounds, damage):
    assert back_risk.damage_of_a_lift(foot_pounds * 1.3558) == pytest.approx(damage, rel=0.06)


@pytest.mark.parametrize(("damage", "risk"), [(0, 0), (0.00176, 25), (0.0208, 50), (0.3, 76.6)])
def test_the_risk_curve_passes_through_its_known_points(damage, risk):
    assert adding_up.risk_pct(damage, *BACK_RISK.curve) == pytest.approx(risk, abs=0.06)


def test_the_heaviest_load_at_the_longest_reach_does_all_the_damage_and_no_more():
    assert back_risk.damage_of_a_lift(back_risk.moment(500, 150)) == pytest.approx(1, rel=0.01)


def test_the_checklist_of_three_tasks_by_each_formula():
    """Scores of 25, 13.5 and 8.5, worked for 100, 140 and 200 minutes."""
    day, scores = [0] * 5 + [1] * 7 + [2] * 10, [25, 13.5, 8.5]
    factors = multitask.duration_factors(CHECKLIST.duration_factor, len(day), 20)
    assert round(multitask.frequent_rotation(day, scores, [1] * 3, factors), 2) == 13.84
    assert round(multitask.infrequent_rotation(day, scores, factors), 2) == 19.42


@pytest.mark.parametrize(
    ("last", "factor", "next_factor"),
    [
        *((30, 0.2, 0.35), (59, 0.35, 0.5), (120, 0.5, 0.65), (180, 0.65, 0.75), (240, 0.75, 0.85)),
        *((300, 0.85, 0.925), (360, 0.925, 0.95), (420, 0.95, 1), (480, 1, 1.2), (539, 1.2, 1.5)),
        *((599, 1.5, 2), (659, 2, 2.8), (719, 2.8, 4)),
    ],
)
def test_each_step_of_the_checklists_duration_holds_up_to_its_last_minute(
    last, factor, next_factor
):
    assert list(map(CHECKLIST.duration_factor, (last, last + 1))) == [factor, next_factor]


@pytest.mark.parametrize(
    ("name", "amber_above", "red_above"),
    [("eaws", 25, 50), ("back_risk", 25, 50), ("ocra_checklist", 7.5, 11)],
)
def test_a_value_on_an_edge_has_the_milder_colour_whatever_the_plants_limit(
    name, amber_above, red_above
):
    values = amber_above, amber_above + 0.01, red_above, red_above + 0.01
    assert [BY_NAME[name].zone(each, 1000) for each in values] == ["green", "amber", "amber", "red"]


def test_noise_is_amber_from_four_fifths_of_the_plants_limit():
    zones = [BY_NAME["noise"].zone(dose, 50) for dose in (39.9, 40, 50, 50.1)]
    assert zones == ["green", "amber", "amber", "red"]


@pytest.mark.parametrize(
    ("column", "part", "scores"),
    [
        ("rula", "rula", (2, 3, 6, 7)),
        ("reba", "reba", (3, 4, 7, 8)),
        ("lifting_index", "back", (1, 1.01, 3, 3.01)),
    ],
)
def test_a_score_colours_its_region(column, part, scores):
    colours = [RED_TIME.colours({column: score}) for score in scores]
    assert colours == [{part: zone} for zone in ("green", "amber", "amber", "red")]


def test_the_back_takes_the_worse_of_its_colour_and_its_lifting_index():
    assert RED_TIME.colours({"back": "red", "lifting_index": 0.5}) == {"back": "red"}
    assert RED_TIME.colours({"back": "green", "lifting_index": 2}) == {"back": "amber"}


def test_any_time_on_red_is_amber_but_only_a_limit_makes_it_near():
    assert [RED_TIME.zone(share, math.inf) for share in (0, 1, 100)] == ["green", "amber", "amber"]
    assert [RED_TIME.is_near(45, limit) for limit in (math.inf, 50, 40)] == [False, True, False]


def test_no_two_methods_share_a_name_or_a_column():
    names = [field.name for each in METHODS for field in (*each.columns, *each.settings)]
    assert len(set(names)) == len(names)
    assert len({each.stem for each in METHODS}) == len(BY_NAME) == len(METHODS)
