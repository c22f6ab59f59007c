import pytest

from planning.changes.models import Change
from planning.lines import registers as own
from planning.planners import planner_for
from planning.plant.services import save_area
from planning.sheets.remarks import BadInputError
from planning.uploads import services as uploads
from tests import kettles
from tests.planning.conftest import attached
from tests.planning.lines.test_research_files import ALB, ALWABP, ERGONOMICS

DATA = "/areas/shop/data"


def order_of(area):
    return {row["task"]: row["predecessors"] for row in own.TASKS.rows(area)}


def task_id(area, code):
    return area.tasks.get(code=code).pk


@pytest.fixture
def send(users, empty_area):
    def apply(name, content, area=empty_area, role="planner"):
        data = content.encode() if isinstance(content, str) else content
        return uploads.apply(users[role], area, uploads.Parcel([(name, data)]))

    return apply


def test_the_same_upload_twice_changes_nothing(line, upload):
    assert not upload(**kettles.TABLES).changes_anything


@pytest.mark.parametrize(
    "address", ["line/data.xlsx", "data/tasks.csv", "data/task-times.csv", "data/line-rules.csv"]
)
def test_every_export_imports_again_unchanged(line, pages, send, address):
    outcome = send("download", pages("planner").get(f"/areas/shop/{address}").content)
    assert (outcome.planner.kind, outcome.changes, outcome.notices) == ("line", [], [])


def test_an_ergonomic_alb_file_survives_the_database_and_its_export(empty_area, pages, send, users):
    send("two.alb", ALB.replace("<end>", ERGONOMICS))
    other, planner = save_area(users["planner"], "Other"), planner_for("line")
    send("data.xlsx", pages("planner").get("/areas/shop/line/data.xlsx").content, other)
    assert planner.inputs(other, {}) == planner.inputs(empty_area, {})
    assert own.TASKS.rows(other)[0]["suffixed"]["severe_posture_pct_2"] == 75


def test_hr_can_upload_one_new_workers_times_but_no_tasks(line, upload):
    outcome = upload("hr", task_times="task,K4\na,3\nb,-")
    assert [(change.subject, change.label) for change in outcome.changes] == [
        ("workers", "K4"),
        ("task_times", "a"),
        ("task_times", "b"),
    ]
    assert own.TASK_TIMES.rows(line)[1]["seconds"] == {"K1": 6, "K2": 7, "K3": "-", "K4": "-"}
    with pytest.raises(BadInputError, match="may not"):
        upload("hr", tasks="task,time\na,9")


def test_a_loop_through_stored_tasks_is_refused_and_nothing_is_stored(line, upload):
    with pytest.raises(BadInputError, match=r"row 2.*a → (b|c) → d → e → a"):
        upload(tasks="task,predecessors\na,e")
    assert order_of(line)["a"] is None


def test_a_task_that_is_longer_than_the_cycle_is_named_in_the_preview(line, upload):
    notices = upload(settings="setting,value\ncycle_time,5.5").notices
    assert [n.message[:22] for n in notices] == ["Task b (Press element)", "Task e (Box) takes lon"]


def test_a_line_can_be_set_up_by_the_pages_alone(empty_area, pages):
    client = pages("planner")
    client.post(f"{DATA}/tasks/add/", {"task": "cut", "time": "4,5"})
    client.post(f"{DATA}/tasks/add/", {"task": "sew", "time": "6", "predecessors": "cut"})
    client.post(f"{DATA}/workers/add/", {"worker": "N", "active": "on"})
    client.post(f"{DATA}/task-times/add/", {"task": "sew", "seconds-N": "7"})
    client.post(f"{DATA}/line-rules/edit/", {"cycle_time": "12", "risk_objective": "max"})
    planner = planner_for("line")
    problem = planner.problem(planner.inputs(empty_area, {}))
    assert (problem.seconds, problem.precedence.arcs) == ([[4.5, 7]], [(0, 1)])
    assert client.get("/areas/shop/").url == "/areas/shop/line/"


def test_a_renamed_task_keeps_its_place_in_the_order(line, api):
    assert (
        api("planner").patch(f"/api/v1/areas/shop/tasks/{task_id(line, 'b')}/", {"task": "B"}).data
    )
    assert order_of(line) == {"a": None, "B": ["a"], "c": ["a"], "d": ["B", "c"], "e": ["d"]}


def test_deleting_a_task_keeps_the_order_of_the_others(line, pages):
    pages("planner").post(f"{DATA}/tasks/{task_id(line, 'd')}/delete/")
    assert order_of(line) == {"a": None, "b": ["a"], "c": ["a"], "e": ["b", "c"]}
    assert Change.objects.filter(label="e Box", action="changed").count() == 1


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"predecessors": ["e"]}, "loop"),
        ({"predecessors": "zz"}, "not among the tasks"),
        ({"suffixed": {"force_pct_hand": 3}}, "such as severe_posture_pct_wrist"),
        ({"force_pct": 140}, "from 0 to 100"),
    ],
)
def test_the_api_refuses_a_bad_task_with_the_cause(line, api, body, cause):
    answer = api("planner").patch(f"/api/v1/areas/shop/tasks/{task_id(line, 'a')}/", body)
    assert (answer.status_code, cause in answer.text) == (400, True)


def test_the_api_can_clear_one_workers_time(line, api):
    address = f"/api/v1/areas/shop/task-times/{own.TASK_TIMES.rows(line)[0]['id']}/"
    answer = api("hr").patch(address, {"seconds": {"K1": None, "K2": "-"}})
    assert answer.data["seconds"] == {"K2": "-", "K3": 5}


def test_another_line_replaces_this_one_after_a_preview_that_says_so(line, line_draft, pages):
    client = pages("planner")
    preview = client.post("/areas/shop/upload/", {"files": attached([("two.alb", ALB.encode())])})
    assert ("rows are deleted" in preview.text, line.tasks.count()) == (True, 5)
    answer = client.post(f"/areas/shop/upload/{preview.context['waiting'].pk}/")
    assert (answer.url, order_of(line)) == ("/areas/shop/line/solve/", {"1": None, "2": ["1"]})
    assert "Press element" in client.get(line_draft.get_absolute_url()).text


def test_hr_cannot_replace_a_line(line, send):
    with pytest.raises(BadInputError, match="may not"):
        send("two.alb", ALB, role="hr")
    assert len(own.TASK_TIMES.rows(line)) == 5


def test_two_areas_can_each_hold_an_alwabp_file(empty_area, users, send):
    other = save_area(users["planner"], "Other")
    send("one", ALWABP), send("two", ALWABP, other)
    assert own.TASK_TIMES.rows(other)[0]["seconds"] == {"other-1": 4, "other-2": "-"}
    assert not send("two", ALWABP, other).changes_anything


def test_a_plan_and_settings_find_their_planner_in_an_area_that_has_both(area, line, upload):
    assert upload(plan=kettles.PLAN).plan.kind == "line"
    assert upload(settings="setting,value\ndays,3").planner.kind == "rotation"
    assert upload(settings="setting,value\nrelax_pct,3").planner.kind == "line"
