import html

import pytest

from planning.plans.models import Plan
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.sheets.remarks import BadInputError
from planning.uploads import services as uploads
from tests import kettles


def stations(plan):
    at = plan.content["stations"]
    loads = (
        "".join(sorted(t for t in at if at[t] == n)) for n in range(len(plan.content["workers"]))
    )
    return [f"{who}:{tasks}" for who, tasks in zip(plan.content["workers"], loads, strict=True)]


def words(response):
    return html.unescape(response.text)


def test_todays_line_is_imported_and_scored(line_draft, pages):
    assert (line_draft.metrics["cycle_time"], line_draft.metrics["red"]) == (10.37, 1)
    assert "Station 1 is red" in pages("supervisor").get(line_draft.get_absolute_url()).text


def test_an_imported_line_that_contradicts_itself_is_refused_by_row(line, upload):
    with pytest.raises(BadInputError, match=r"plan\.csv, row 7: Task a .* is listed twice"):
        upload(plan=kettles.PLAN + "\n2,K2,a")


def test_tasks_move_and_swap_workers_change_places_and_all_is_undone(line_draft, edit):
    steps = [
        ("task.1", "swap.2", ["K1:ac", "K2:b", "K3:de"]),
        ("task.3", "move.1", ["K1:ac", "K2:bd", "K3:e"]),
        ("station.0", "staff.2", ["K3:ac", "K2:bd", "K1:e"]),
        ("task.4", "move.1", ["K3:ac", "K2:bde"]),
        ("task.0", "open.0", ["K1:a", "K3:c", "K2:bde"]),
    ]
    for cell, action, expected in steps:
        assert (edit(line_draft, cell, action).status_code, stations(line_draft)) == (200, expected)
    for _ in steps:
        edit(line_draft, "station.2", "undo")
    assert (stations(line_draft), line_draft.metrics["cycle_time"]) == (
        ["K1:ab", "K2:c", "K3:de"],
        10.37,
    )


def test_an_impossible_edit_is_refused_with_the_reason(line_draft, edit):
    answer = edit(line_draft, "station.0", "staff.2")
    assert (answer.status_code, line_draft.revision) == (422, 0)
    assert "Max cannot do task b (Press element)." in answer.text


@pytest.mark.parametrize(
    ("cell", "action"),
    [
        ("task.5", "pin"),
        ("task.0", "move.3"),
        ("station.3", "pin"),
        ("x", "pin"),
        ("task.0", "staff.0"),
    ],
)
def test_a_malformed_edit_changes_nothing(line_draft, edit, cell, action):
    assert (edit(line_draft, cell, action).status_code, line_draft.revision) == (400, 0)


def test_the_panel_shows_where_a_task_may_go_and_why_not_elsewhere(line_draft, pages):
    panel = pages("supervisor").get(f"/plans/{line_draft.pk}/panel/?cell=task.1").text
    assert 'data-may-go="1 "' in panel
    assert "Max cannot do task b" in panel


def test_a_stations_panel_names_the_factor_that_weighs_most(line_draft, pages):
    panel = pages("supervisor").get(f"/plans/{line_draft.pk}/panel/?cell=station.0").text
    assert all(
        each in panel for each in ("What weighs most: posture", "÷ 0.650", "Otto and Scholl")
    )


def test_pinned_tasks_and_workers_survive_a_solve(line_draft, edit, solve):
    edit(line_draft, "task.1", "pin"), edit(line_draft, "station.1", "pin")
    content = solve(line_draft).plan.content
    assert (content["stations"]["b"], content["workers"][1]) == (0, "K2")
    assert (content["pinned_tasks"], content["pinned_workers"]) == (["b"], ["K2"])


def test_a_solve_may_give_a_setting_and_a_later_one_may_clear_it(line_draft, solve):
    fixed = solve(line_draft, cycle_time="14").plan
    assert (fixed.metrics["stations"], fixed.metrics["cycle_time"]) == (2, 14)
    assert solve(fixed).plan.metrics["cycle_time"] == 14
    assert solve(fixed, cycle_time="").plan.metrics["stations"] == 3


def test_a_cycle_that_a_task_does_not_fit_is_refused_before_solving(line_draft, pages):
    answer = pages("supervisor").post(f"/plans/{line_draft.pk}/solve/", {"cycle_time": "5"})
    assert (answer.status_code, Run.objects.count()) == (422, 0)
    assert "Task b (Press element) takes longer than the cycle of 5 s." in answer.text


def test_a_line_with_tasks_left_over_says_why_and_cannot_be_published(
    line_draft, solve, press_publish, pages
):
    run = solve(line_draft, cycle_time="7", stations="2")
    assert run.state == "infeasible"
    assert "At no station" in pages("supervisor").get(run.plan.get_absolute_url()).text
    assert "cannot be published" in press_publish(run.plan, "Please").text


def test_after_a_worker_leaves_a_repair_moves_few_tasks(line_draft, upload, solve, pages):
    upload(workers="worker,active\nK2,no", settings="setting,value\nrelax_pct,50")
    assert "is older than changes to" in pages("supervisor").get(line_draft.get_absolute_url()).text
    repaired = solve(line_draft, stay_close="on").plan
    assert stations(repaired) in (["K1:abc", "K3:de"], ["K1:ab", "K3:cde"])
    page = pages("supervisor").get(f"/plans/{repaired.pk}/before/").text
    assert "Tasks that change hands: 1. No line this fast moves fewer." in page
    assert "marked with a dark edge: 1." in page


def test_a_worker_who_joins_gets_a_station(line_draft, upload, solve):
    upload(task_times="task,K4\na,3")
    assert "K4" in solve(line_draft, stay_close="on").plan.content["workers"]


def test_a_scenario_plans_without_someone_and_changes_no_data(line, line_draft, solve):
    run = solve(line_draft, "try", away="K1")
    assert (run.name, sorted(run.plan.content["workers"])) == ("Without Kim", ["K2", "K3"])
    assert line.workers.filter(active=True).count() == 3


def test_a_trade_off_makes_no_draft_until_a_point_is_picked(line_draft, solve, pages):
    run, client = solve(line_draft, trade_off="on"), pages("supervisor")
    assert (Plan.objects.count(), len(run.points) > 1) == (1, True)
    tab = client.get(run.get_absolute_url(), follow=True)
    assert tab.text.count("Open as a draft") == len(run.points)
    client.post(f"/runs/{run.pk}/points/2/draft/")
    assert (Plan.objects.first().metrics, Plan.objects.first().parent) == (
        run.points[1]["metrics"],
        line_draft,
    )


def test_a_trade_off_works_over_the_api_and_without_a_plan(line, api, pages):
    client = api("supervisor")
    pk = client.post("/api/v1/runs/", {"area": "shop", "kind": "line", "trade_off": True}).data[
        "id"
    ]
    execute(pk)
    points = client.get(f"/api/v1/runs/{pk}/").data["points"]
    assert "Open as a draft" in pages("supervisor").get(f"/runs/{pk}/").text
    assert (
        client.post(f"/api/v1/runs/{pk}/points/{len(points)}/draft/").data["metrics"] == points[-1]
    )
    assert client.post(f"/api/v1/runs/{pk}/points/{len(points) + 1}/draft/").status_code == 404


def test_a_red_station_takes_a_reason_and_a_left_out_worker_does_not(
    line, line_draft, upload, press_publish
):
    assert "write down the reason" in press_publish(line_draft).text
    slow = upload(plan="station,worker,task\n1,K1,a\n1,K1,b\n1,K1,c\n1,K1,d\n1,K1,e").plan
    assert (slow.metrics["red"], press_publish(slow).status_code) == (0, 302)


def test_a_solve_cannot_loosen_the_plants_hard_limit_for_publishing(
    line_draft, upload, solve, press_publish
):
    upload(settings="setting,value\nmax_ocra,3")
    loose = solve(line_draft, max_ocra="").plan
    assert "no station above OCRA 3" in words(press_publish(loose, "Please"))


def test_other_systems_read_the_line_that_was_published_last(
    line_draft, upload, press_publish, api
):
    press_publish(line_draft, "As it is today")
    later = upload(plan=kettles.PLAN.replace("3,K3,d", "2,K2,d")).plan
    press_publish(later, "A trial")
    client = api("viewer")
    rows = client.get("/api/v1/line/schedule/?worker=K2").json()["results"]
    assert [(r["station"], r["position"], r["task"], r["version"]) for r in rows] == [
        (2, 1, "c", 2),
        (2, 2, "d", 2),
    ]
    assert client.get("/api/v1/lines/").json()["results"] == [
        {"area": "shop", "name": "Kettles", "tasks": 5, "plan": later.pk}
    ]
    assert [plan["in_force"] for plan in client.get("/api/v1/plans/").data["results"]] == [
        True,
        False,
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_exported_line_imports_as_the_same_draft(line, line_draft, edit, pages, users, suffix):
    edit(line_draft, "task.1", "pin"), edit(line_draft, "station.2", "pin")
    content = pages("planner").get(f"/plans/{line_draft.pk}/plan.{suffix}").content
    outcome = uploads.apply(users["planner"], line, uploads.Parcel([("download", content)]))
    assert (outcome.plan, outcome.changes_anything) == (line_draft, False)


def test_each_station_has_a_printed_sheet_in_working_order(line_draft, pages):
    client, address = pages("supervisor"), f"/plans/{line_draft.pk}/print/"
    assert client.get(address).text.count("station-sheet") == 3
    sheet = client.get(address + "?station=3").text
    assert sheet.index("Max") < sheet.index("<b>Close lid") < sheet.index("<b>Box")
    assert "Place base" not in sheet


def test_the_graph_marks_an_arc_that_runs_backwards(line, upload, pages):
    wrong = upload(plan=kettles.PLAN.replace("3,K3,e", "1,K1,e")).plan
    graph = pages("supervisor").get(f"/plans/{wrong.pk}/precedence/").text
    assert (graph.count('class="arc"'), graph.count('class="arc broken"')) == (4, 1)


@pytest.mark.parametrize("tab", ["", "ocra/", "precedence/", "before/", "trade-off/", "scenarios/"])
def test_every_tab_opens_for_a_bare_line_with_a_task_left_over(empty_area, upload, pages, tab):
    plan = upload(tasks="task,time,predecessors\n1,0,\n2,3,1", plan="station,task\n4,2").plan
    assert pages("planner").get(f"/plans/{plan.pk}/{tab}").status_code == 200


def test_a_plan_still_opens_when_its_whole_crew_has_left(line_draft, upload, pages):
    notices = upload(workers="worker,active\nK1,no\nK2,no\nK3,no").notices
    assert "Nobody who has task times" in notices[0].message
    assert "is older than changes to" in pages("supervisor").get(line_draft.get_absolute_url()).text
