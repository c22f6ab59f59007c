import pytest

from tests import kettles
from tests.workshop import MONDAY, TUESDAY

REPORT = "/areas/shop/report/"
LIFT = {"0-load": 44, "0-per_minute": 0.1, "0-reach": 23, "0-height": 15, "0-end_height": 63}
PUNCH_PRESS = LIFT | {
    "units": "us",
    "duration": 1,
    "0-coupling": "fair",
    "0-with_care": "on",
    "0-end_reach": 23,
}


@pytest.fixture
def page_of(pages, empty_area):
    return lambda code, role="supervisor": pages(role).get(
        f"/workers/{empty_area.workers.get(code=code).pk}/"
    )


def test_a_workers_page_has_their_days_and_their_week(clock, toy_works, page_of):
    clock(f"{TUESDAY} 09:00")
    page = page_of("T1")
    assert [duty.title for duty in page.context["days"][0][1]] == [
        "Early shift",
        *["Station 1", "Station 2"] * 2,
    ]
    (week,) = (each for each in page.context["weeks"] if each.jsi)
    assert (str(week.first), week.hours, week.jsi.value, week.noise.value) == (MONDAY, 24, 0.5, 100)
    assert week.ocra.value == pytest.approx(
        toy_works.plans.get(kind="rotation").metrics["max_ocra"]
    )
    assert "weeks" not in page_of("T1", "viewer").context


def test_each_day_of_a_week_counts_as_the_plan_in_force_on_it_had_it(
    clock, published, put_in_force, page_of
):
    clock(f"{MONDAY} 09:00")
    period = f"setting,value\nkind,rotation\nstart_date,{TUESDAY}\ndays,1"
    put_in_force({"settings": period, "plan": "worker,day,shift,interval,post\nA,1,Early,1,PACK"})
    assert [(week.hours, week.jsi.value) for week in page_of("A").context["weeks"]] == [
        (8, 0.25),
        (8, 1.8),
    ]


def test_someone_on_a_line_has_their_station_and_its_index(clock, put_in_force, page_of):
    clock(f"{MONDAY} 09:00")
    line = put_in_force(kettles.TABLES | {"plan": kettles.PLAN})
    page = page_of("K1")
    assert [duty.detail for duty in page.context["standing"]] == ["Place base, Press element"]
    assert [week.ocra.value for week in page.context["weeks"]] == [line.assessment.stations[0].ocra]


def test_the_report_has_the_highest_and_the_mean_before_and_after_and_names_no_person(
    pages, toy_works
):
    page = pages("supervisor").get(REPORT)
    lifting, _arms, noise, _line = page.context["measures"]
    assert (lifting.before.highest, lifting.after.highest) == (1, 0.5)
    assert lifting.before.mean == pytest.approx(lifting.after.mean) == 1 / 3
    assert (noise.before.highest, noise.before.over, noise.after.highest, noise.after.over) == (
        200,
        3,
        100,
        0,
    )
    assert [(each.place, each.reasons) for each in page.context["redesign"]] == [
        ("Station 2 (S2)", ["A whole shift here gives a noise dose of 200%."]),
        ("Station 1 (S1)", ["A whole shift here gives an OCRA index of 4.60."]),
    ]
    assert "NIOSH: 85 dB(A)" in page.text
    assert "Tea" not in page.text


def test_the_report_takes_a_period_and_says_when_it_has_nothing(pages, published):
    client = pages("hr")
    assert "It causes 81% of all JSI" in client.get(REPORT, {"from": TUESDAY, "to": TUESDAY}).text
    assert (
        "was in force in this period"
        in client.get(REPORT, {"from": "2100-01-01", "to": "2100-02-01"}).text
    )
    assert "before the first" in client.get(REPORT, {"from": TUESDAY, "to": MONDAY}).text


def assess(pages, asked):
    return pages("supervisor").get("/areas/shop/data/assess/", asked)


def test_the_manuals_punch_press_is_assessed_with_what_costs_most(pages, empty_area):
    page = assess(pages, PUNCH_PRESS)
    ((_rating, (first, *_rest)),) = page.context["rated"]
    assert page.context["index"] == pytest.approx(3.08, abs=0.005)
    assert (first.advice, first.is_costliest, round(first.index, 2)) == (
        "Bring the load within 10 in of the ankles.",
        True,
        1.34,
    )


def test_lifts_can_be_added_and_removed_and_mixed_ones_get_the_composite_index(pages, empty_area):
    assert [form.prefix for form in assess(pages, PUNCH_PRESS | {"add": ""}).context["lifts"]] == [
        "0",
        "1",
    ]
    both = (
        PUNCH_PRESS
        | {name.replace("0-", "1-"): value for name, value in LIFT.items()}
        | {"1-per_minute": 3}
    )
    assert "Composite lifting index" in assess(pages, both).text
    assert assess(pages, both | {"drop": 1}).context["index"] == pytest.approx(3.08, abs=0.005)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"0-reach": 26}, "Out of range"),
        ({"0-load": "nan"}, "is not a number"),
        ({"0-end_reach": ""}, "This needs a value"),
        ({"0-heaviest": 10}, "less than the mean"),
    ],
)
def test_a_lift_that_cannot_be_assessed_says_why(pages, empty_area, change, said):
    assert said in assess(pages, PUNCH_PRESS | change).text


def test_a_post_brings_its_load_along(pages, area):
    assert assess(pages, {"post": "SAW"}).context["lifts"][0]["load"].value() == "36"
