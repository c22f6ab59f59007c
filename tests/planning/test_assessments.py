"""A plant that has assessments of its posts, from its upload to the safety file."""

import re

import pytest

from planning.plans.opened import open_plan
from planning.rotation.registers import POSTS
from planning.sheets.remarks import BadInputError
from tests import forge
from tests.planning.test_people import exported
from tests.workshop import MONDAY

pytestmark = pytest.mark.usefixtures("warm")
ONE_LIFT = "0-load=20&0-per_minute=2&0-reach=45&0-height=20&0-end_height=100&0-coupling=good"
# A day on each does a damage of 0.001, 0.01 and 0.3.
VERY_UNEVEN = (
    "post,load_kg,reach_cm,lifts_per_hour\nCHECK,10,50,12.7\nGRIND,10,50,127\nLIFT,20,50,591"
)


@pytest.fixture
def plan(empty_area, upload):
    return upload(**forge.TABLES, plan=forge.PLAN).plan


def tip_of(page, cell):
    return re.search(rf'data-cell="{cell}" class="(\w*)[^>]*title="([^"]*)"', page.text).groups()


def test_the_headlines_are_those_of_the_methods_in_use_and_the_jsi_is_said_not_to_be(plan, pages):
    page = pages("supervisor").get(plan.get_absolute_url())
    assert {each.figure.metric: each.value for each in page.context["figures"]} == {
        "repeats": 3,
        "max_eaws": 70,
        "max_red_pct": 100,
        "max_vibration_points": 288,
        "days_over_limit": 1,
    }
    assert "Nobody has a lifting capacity, so the JSI is not in use." in page.text


def test_a_cell_has_the_worst_colour_of_any_method_and_says_which(plan, pages):
    page = pages("supervisor").get(plan.get_absolute_url())
    assert tip_of(page, "0.0.0") == (
        "red",
        "Lifting. Red: EAWS 70.0, Back, REBA, over a limit that day",
    )
    assert tip_of(page, "1.0.0") == ("red", "Grinding. Red: Wrist")
    assert tip_of(page, "2.0.0")[0] == "green"


def test_a_viewer_sees_no_colour_and_no_advice(put_in_force, pages):
    opened = put_in_force(forge.TABLES | {"plan": forge.PLAN})
    page = pages("viewer").get(opened.record.get_absolute_url()).text
    assert [word for word in ("EAWS", "Redesign", 'class="red') if word in page] == []


def test_a_workers_week_has_a_body_map(plan, pages):
    body = pages("supervisor").get(f"/plans/{plan.pk}/panel/?cell=jsi.1.0").context["body"]
    colours = {part: body["colours"].get(part) for part in ("back", "wrist", "hands", "neck")}
    assert colours == {"back": "amber", "wrist": "red", "hands": "amber", "neck": None}


def test_the_post_to_redesign_first_is_named_and_leads_the_list(plan, pages):
    page = pages("supervisor").get(f"/plans/{plan.pk}/load/")
    assert "Redesign Lifting (LIFT) first. Red: EAWS 70.0, Back, REBA." in page.text
    assert [each[0].code for each in page.context["candidates"]] == ["LIFT", "GRIND", "CHECK"]


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_every_page_of_such_a_plan_opens(plan, pages, language):
    client = pages("planner")
    client.post("/language/", {"language": language})
    tails = "posts/", "charts/", "load/", "scenarios/", "print/", "inputs.xlsx", "publish/"
    for tail in (*tails, "panel/?cell=0.0.1", "panel/?cell=3.0.0", "panel/?cell=jsi.3.0"):
        assert client.get(f"/plans/{plan.pk}/{tail}").status_code == 200, tail


def test_a_plant_with_nothing_but_skills_can_be_solved_and_shown(upload, solve, pages):
    tables = forge.TABLES | {"posts": "post\nGRIND\nLIFT\nCHECK", "plan": forge.PLAN}
    run = solve(upload(**tables).plan)
    assert (run.state, run.metrics) == ("optimal", {"repeats": 0, "uncovered": 0})
    for tail in ("", "charts/", "load/", "panel/?cell=0.0.0"):
        assert pages("planner").get(f"/plans/{run.plan_id}/{tail}").status_code == 200
    assert pages("planner").get(f"/runs/{run.pk}/", follow=True).status_code == 200


def test_harm_is_said_at_the_top_and_a_scenario_leaves_the_post_out(upload, solve, pages):
    tables = forge.TABLES | {
        "settings": forge.TABLES["settings"].replace("shift,2", "shift,3"),
        "posts": VERY_UNEVEN,
        "workers": "worker\nA\nB\nC",
        "plan": "worker,day,shift,interval,post\nA,1,Early,1,LIFT",
    }
    del tables["skills"]
    solved = solve(upload(**tables).plan).plan
    first = pages("supervisor").get(solved.get_absolute_url()).context["advice"][0]
    assert first.is_grave
    assert "from 46% without it to 67%, past the limit of 50%, because LIFT is" in first.text
    left_out = solve(solved, "try", fixed="LIFT").plan
    assert left_out.metrics["mean_back_risk_pct"] < 50
    assert "Rotation harms" not in pages("supervisor").get(left_out.get_absolute_url()).text


def test_the_page_names_whom_to_train_next_also_after_an_edit(plan, upload, solve, pages, edit):
    upload(skills="worker,GRIND\nA,0\nB,0")
    solved = solve(plan).plan
    assert "on Grinding (GRIND): open places fall from 2 to 0." in edit(solved, "0.0.0", "pin").text


def test_the_measure_can_be_named_and_the_bound_is_on_its_metric(plan, upload, solve, users):
    upload(settings="setting,value\nkind,rotation\nmeasure,vibration")
    opened = open_plan(users["planner"], solve(plan).plan.pk)
    assert (opened.bound, opened.record.metrics["max_vibration_points"]) == (144, 144)


def test_what_is_published_reaches_the_report_the_workers_page_today_and_their_export(
    clock, put_in_force, pages, empty_area
):
    clock(f"{MONDAY} 07:00")
    put_in_force(forge.TABLES | {"plan": forge.PLAN})
    client = pages("planner")
    report = client.get("/areas/shop/report/")
    assert [(m.limit, m.after.highest, m.after.over) for m in report.context["measures"]] == [
        (50, 70, 1),
        (None, 100, 0),
        (400, 288, 0),
    ]
    assert [(each.place, each.reasons[0]) for each in report.context["redesign"]] == [
        ("Lifting (LIFT)", "Red: Back, REBA."),
        ("Grinding (GRIND)", "Red: Wrist."),
    ]
    assert ("2002/44/EC" in report.text, "Job Severity" in report.text) == (True, False)
    own = client.get(f"/workers/{empty_area.workers.get(code='A').pk}/")
    assert (own.context["weeks"][0].eaws.value, own.context["weeks"][0].jsi) == (70, None)
    assert (
        "Ana (A) is 40% over the limit for strain on the whole body on Mon" in client.get("/").text
    )
    header, day = exported(pages, "A")["Exposure"]
    assert day[header.index("Whole body: daily EAWS points")] == 70


def test_colours_are_read_in_other_words_and_a_strange_one_is_refused(plan, upload, empty_area):
    upload(posts="post,back,neck,legs\nCHECK,Yellow,vermelho,G")
    row = POSTS.rows(empty_area, code="CHECK")[0]
    assert (row["back"], row["neck"], row["legs"]) == ("amber", "red", "green")
    with pytest.raises(BadInputError, match="“2” is not one of: green, amber, red"):
        upload(posts="post,back\nCHECK,2")


def test_a_reach_in_inches_is_never_read_as_centimetres(plan, upload, empty_area):
    outcome = upload(posts="post,Reach (in)\nCHECK,16")
    assert POSTS.rows(empty_area, code="CHECK")[0]["reach_cm"] is None
    assert "Reach (in)" in " ".join(map(str, outcome.notices))


def test_the_rules_show_only_the_limits_of_methods_that_have_data(plan, pages):
    page = pages("planner").get("/areas/shop/data/rotation-rules/").text
    assert ("EAWS limit" in page, "Checklist limit" in page) == (True, False)


def test_an_objective_as_a_former_export_worded_it_still_reads(plan, upload, empty_area):
    upload(settings="setting,value\nkind,rotation\nobjective,Bajar la suma de JSI")
    assert empty_area.rotationrules.objective == "sum"


@pytest.mark.parametrize(("units", "load", "reach"), [("metric", 20, 45), ("us", 9.07, 50.8)])
def test_an_assessment_is_saved_to_its_post(plan, pages, empty_area, units, load, reach):
    lift = ONE_LIFT if units == "metric" else ONE_LIFT.replace("=45", "=20").replace("=100", "=40")
    client, address = (
        pages("planner"),
        f"/areas/shop/data/assess/?post=CHECK&duration=8&units={units}&{lift}",
    )
    page = client.get(address)
    client.post(
        address, {f"save-{n}": value for n, value in page.context["saving"].initial.items()}
    )
    row = POSTS.rows(empty_area, code="CHECK")[0]
    assert (row["load_kg"], row["reach_cm"], row["lifts_per_hour"]) == (load, reach, 120)
    assert (row["lifting_index"], row["eaws"]) == (round(page.context["index"], 2), 10)
    assert "saving" not in pages("supervisor").get(address).context


def test_under_a_roster_each_person_has_one_row_and_a_day_or_a_shift_can_be_chosen(
    upload, pages, edit
):
    roster = f"worker,date,shift\nA,{MONDAY},Early\nA,2127-06-03,Late\nB,{MONDAY},Late"
    plan = "worker,day,shift,interval,post\nA,1,Early,1,CHECK\nA,2,Late,1,CHECK\nB,1,Late,1,"
    tables = forge.TABLES | {
        "settings": forge.TABLES["settings"].replace("days,1", "days,2"),
        "shifts": "shift,start,end\nEarly,06:00,14:00\nLate,14:00,22:00",
        "staffing": "post,Early,Late\nCHECK,1,1",
    }
    draft = upload(**tables, attendance=roster, plan=plan).plan

    def people(page):
        return [line.code for _heading, lines in page.context["crews"] for line in lines]

    def shown(query):
        return people(pages("supervisor").get(f"/plans/{draft.pk}/{query}"))

    assert shown("") == ["A", "B", "C", "T"]
    assert (shown("?day=2"), shown("?shift=Late"), shown("?day=1&shift=Late")) == (
        ["A"],
        ["A", "B"],
        ["B"],
    )
    assert people(edit(draft, "1.0.0", "pin", day="1", shift="Late")) == ["B"]
