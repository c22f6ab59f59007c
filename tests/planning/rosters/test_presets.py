import pytest

from planning.plans.opened import OpenPlan
from planning.rosters.presets import NOT_CHECKED, PRESETS
from planning.rosters.registers import RULE_SETS
from tests.planning.rosters.reading import words

PAGE = "/areas/shop/data/presets/"


@pytest.fixture
def broken_rules(empty_area, upload):
    """Of one worker's row, with a letter for each day."""

    def check(preset, row, shifts, settings="", workers="worker\nW\n"):
        days = "".join(f"W,{day},{code}\n" for day, code in enumerate(row, 1) if code != ".")
        plan = upload(
            settings=f"setting,value\nkind,roster\nstart_date,2027-03-01\ndays,{len(row)}\n"
            f"rule_set,{preset}\n{settings}",
            shifts=f"shift,start,end,break_minutes\n{shifts}",
            workers=workers,
            demand="shift,workers\nD,0\n",
            plan=f"worker,day,shift\n{days}",
        ).plan
        return {each.rule for each in OpenPlan(plan).assessment.violations}

    return check


@pytest.mark.parametrize(
    ("preset", "rules"),
    [
        ("Brazil", {"max_daily_hours", "min_break_minutes"}),
        ("Brazil 12x36", {"max_daily_hours", "min_break_minutes", "min_rest_hours"}),
        ("Colombia", {"max_daily_hours"}),
        ("EU", {"min_break_minutes"}),
    ],
)
def test_three_shifts_of_13_hours_without_a_break_are_legal_nowhere(preset, rules, broken_rules):
    assert broken_rules(preset, "DDD....", "D,06:00,19:00,") == rules


@pytest.mark.parametrize("preset", ["Brazil", "Colombia", "EU"])
def test_an_ordinary_week_is_legal_everywhere(preset, broken_rules):
    assert broken_rules(preset, "DDDDD..", "D,08:00,17:00,60") == set()


def test_twelve_hours_every_other_day_or_night_are_legal_under_their_own_preset(broken_rules):
    shifts = "D,07:00,19:00,60\nN,19:00,07:00,60"
    assert broken_rules("Brazil 12x36", "D.D.D.N.N.N.N.", shifts) == set()


def test_in_brazil_the_24_hours_after_a_night_are_no_rest_day(broken_rules):
    shifts = "D,06:00,14:00,60\nN,22:00,06:00,60"
    assert broken_rules("Brazil", "NN.DDD.", shifts) == {"day_off_rest_hours"}


@pytest.mark.parametrize(
    ("own", "rules"),
    [
        ({}, set()),
        ({"settings": "max_weekly_hours,48"}, {"max_weekly_hours"}),
        ({"workers": "worker,max_weekly_hours\nW,48"}, {"max_weekly_hours"}),
        ({"settings": "max_weekly_hours,48\naveraging_weeks,2"}, set()),
    ],
)
def test_the_eu_averages_its_own_weekly_limit_and_no_other(own, rules, broken_rules):
    assert broken_rules("EU", "DDDDD..DD.....", "D,06:00,18:00,60", **own) == rules


def test_each_preset_lists_what_it_does_not_check(pages, empty_area):
    said = words(pages("planner").get(PAGE))
    assert all(NOT_CHECKED[row["rule_set"]][0] in said for row in PRESETS)


def test_an_older_copy_of_a_preset_gains_the_rules_that_it_lacks_on_request(pages, crew, upload):
    upload(
        rule_sets="rule_set,from,max_weekly_hours\nEU,2004-08-02,45\n",
        settings="setting,value\nkind,roster\nrule_set,EU\n",
    )
    assert "leaves some of these rules empty" in words(pages("planner").get(PAGE))
    pages("planner").post(PAGE, {"preset": "EU"})
    own = RULE_SETS.rows(crew)[-1]
    assert (own["max_weekly_hours"], own["max_daily_hours"]) == (45, 13)
    assert "leaves some of these rules empty" not in words(pages("planner").get(PAGE))
