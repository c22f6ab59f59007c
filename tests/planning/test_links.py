import pytest

from planning.links.stations import make_posts
from planning.plans.opened import open_plan
from planning.rotation.registers import POSTS, RESTRICTIONS, RULES, STAFFING
from planning.sheets.remarks import BadInputError
from planning.sources import read_source
from tests import toys
from tests.workshop import MONDAY, TUESDAY

PAGE = "/areas/shop/data/stations/"


def barred(area):
    return {(row["worker"], row["post"]) for row in RESTRICTIONS.rows(area)}


def test_stations_become_posts_with_the_lines_own_index_for_those_who_keep_the_cycle(
    pages, users, empty_area, put_in_force
):
    put_in_force(toys.ROSTER)
    line = put_in_force(toys.LINE)
    assert "Paint, Box" in pages("supervisor").get(PAGE).text
    assert pages("planner").post(PAGE).status_code == 302
    assert barred(empty_area) == {("T4", "S1"), ("T4", "S2"), ("T5", "S1"), ("T5", "S2")}
    assert [row["people"] for row in STAFFING.rows(empty_area)] == [{"Early": 1, "Half": 1}] * 2
    rotation = put_in_force(toys.ROTATION)
    rates = rotation.problem.meter.rates
    assert (rates.frequencies / rates.advised)[:2] == pytest.approx(
        [s.ocra for s in line.assessment.stations]
    )
    assert make_posts(users["planner"], line) == 0


def test_a_later_line_changes_only_what_a_line_knows(pages, users, upload, toy_works, put_in_force):
    upload(restrictions="worker,post,reason\nT3,S2,sore wrist")
    slower = {"settings": "setting,value\nkind,line\ncycle_time,31\nrepetitive_minutes,200"}
    line = put_in_force(toys.LINE | slower)
    assert "earlier version of the line" in pages("planner").get("/").text
    make_posts(users["planner"], line)
    assert barred(toy_works) == {("T3", "S2"), ("T4", "S2"), ("T5", "S1"), ("T5", "S2")}
    assert [(p["cycle_time"], p["noise_db"]) for p in POSTS.rows(toy_works)] == [
        (31, None),
        (31, 88),
    ]
    assert RULES.rows(toy_works)[0]["base_frequency"] == 18
    assert "earlier version of the line" not in pages("planner").get("/").text


def test_a_post_goes_with_its_station_and_a_post_of_the_plants_own_keeps_its_code(
    users, upload, empty_area, put_in_force
):
    put_in_force(toys.ROSTER)
    upload(posts="post,name,load_kg\nS1,Saw,0")
    make_posts(users["planner"], put_in_force(toys.LINE))
    assert list(POSTS.labels(empty_area)) == ["S1", "LS1", "S2"]
    one_station = {
        "settings": "setting,value\nkind,line\ncycle_time,60",
        "plan": "station,worker,task\n1,T1,w\n1,T1,p\n1,T1,b",
    }
    make_posts(users["planner"], put_in_force(toys.LINE | one_station))
    assert list(POSTS.labels(empty_area)) == ["S1", "LS1"]


def test_without_a_line_the_page_says_what_to_do(pages, empty_area):
    assert "Publish one first" in pages("planner").get(PAGE).text
    assert pages("planner").post(PAGE).status_code == 422


def test_the_rotation_takes_its_days_and_hours_from_the_roster_and_notices_a_new_one(
    users, toy_works, put_in_force
):
    pk = toy_works.plans.get(kind="rotation").pk
    assert open_plan(users["planner"], pk).assessment.loads.hours.ravel().tolist() == [
        24,
        24,
        0,
        0,
        12,
    ]
    put_in_force({"plan": toys.ROSTER["plan"].replace("T1,2", "T3,2")})
    assert open_plan(users["planner"], pk).changed_inputs == ["Attendance"]


def test_a_period_with_no_roster_is_refused_by_name(pages, toy_works):
    answer = pages("planner").post("/areas/shop/rotation/solve/", {"start_date": "2127-07-07"})
    assert "follows a roster, but none has anyone at work from Mon 7 Jul" in answer.text


def test_a_roster_with_free_starts_is_refused_by_name(pages, area, upload, put_in_force):
    rules = f"setting,value\nkind,roster\nstart_date,{MONDAY}\ndays,2"
    put_in_force(
        {
            "settings": rules,
            "demand": "shift,workers\nEarly,1",
            "plan": "worker,day,shift\nA,1,Early",
        }
    )
    area.rosteredshift_set.update(shift="06:30")
    upload(settings="setting,value\nkind,rotation\nfrom_roster,yes")
    assert (
        "the roster has others: 06:30" in pages("planner").post("/areas/shop/rotation/solve/").text
    )


def test_a_plans_inputs_hold_the_attendance_so_they_solve_alone(pages, toy_works, tmp_path):
    plan = toy_works.plans.get(kind="rotation")
    (path := tmp_path / "inputs.xlsx").write_bytes(
        pages("planner").get(f"/plans/{plan.pk}/inputs.xlsx").content
    )
    problem = read_source(path).problem
    assert problem.present.sum(axis=1).tolist() == [3, 3, 0, 0, 3]
    assert problem.meter.has_ocra


def test_attendance_can_also_be_uploaded(users, area, upload):
    rows = f"worker,date,shift\nA,{MONDAY},Night\nA,{TUESDAY},Early"
    plan = upload(attendance=rows, plan="worker,day,shift,interval,post\nA,1,Night,1,SAW").plan
    assert open_plan(users["planner"], plan.pk).problem.rostered[:2].tolist() == [[1, 0], [-1, -1]]


def test_actions_without_a_cycle_are_refused_at_their_cell(area, upload):
    with pytest.raises(
        BadInputError, match="row 2, column cycle_time: Actions are counted in a cycle"
    ):
        upload(posts="post,load_kg,actions\nDESK,0,30")
