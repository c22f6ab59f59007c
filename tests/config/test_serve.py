"""A plant that runs as it should, in both ways, with several people at once."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ergonomics.jsi import LIFT_RANGES
from rig.plant import SERVICES, Plant
from rig.programs import wait_for
from rig.visitor import MARBLE_AREA, Visitor
from tests.config.conftest import AN_HOUR, both_ways, has_a_plan, on_a_server

PEOPLE = 6


@pytest.fixture(autouse=True)
def nothing_goes_wrong(plant):
    yield
    assert not re.search("locked|deadlock|ERROR", plant.logs())


def all_at_once(job):
    with ThreadPoolExecutor(PEOPLE) as pool:
        return list(pool.map(job, range(PEOPLE)))


def copy_of_the_first(ana):
    ana.page("/plans/1/copy/", {})
    return int(ana.address.split("/")[2])


def publish(ana, plan):
    return ana.ask("POST", f"/api/v1/plans/{plan}/publish/", json={"revision": 0, "reason": "Now"})


@both_ways
def test_a_run_is_solved_published_and_pulled(ana):
    run = ana.watch(ana.solve(time_limit=2))
    assert (run["status"], run["metrics"]["workers_over_limit"]) == ("feasible", 0)
    assert run["bound"] <= run["metrics"]["max_jsi"]
    ana.api(f"plans/{run['plan']}/publish/", {"revision": 0})
    rows = ana.api("rotation/schedule/?worker=W07")["results"]
    assert [row["plan"] for row in rows] == [run["plan"]] * 28


@both_ways
def test_a_repair_passes_a_long_solve_which_then_stops_and_keeps_its_best(ana):
    long = ana.solve(time_limit=AN_HOUR)
    ana.watch(long, until=has_a_plan)
    assert ana.watch(ana.solve(time_limit=1, from_plan=1, stay_close=True))["plan"]
    assert ana.api(f"runs/{long}/stop/", {})["id"] == long
    stopped = ana.watch(long)
    assert stopped["status"] == "stopped"
    assert ana.api(f"plans/{stopped['plan']}/")["violations"] == []


@both_ways
def test_of_several_who_publish_one_draft_at_once_only_one_does(ana):
    plan = copy_of_the_first(ana)
    assert sorted(all_at_once(lambda _: publish(ana, plan).status_code)) == [200, *[409] * 5]


@both_ways
def test_of_several_drafts_that_are_published_at_once_the_last_is_in_force(ana):
    drafts = [copy_of_the_first(ana) for _ in range(PEOPLE)]
    published = all_at_once(lambda n: publish(ana, drafts[n]).json())
    versions = {plan["version"]: plan["id"] for plan in published}
    assert len(versions) == PEOPLE
    last = versions[max(versions)]
    assert [plan["id"] for plan in ana.api("plans/?in_force=true")["results"]] == [last]
    rows = ana.api("rotation/schedule/?page_size=2000")["results"]
    assert [row["plan"] for row in rows] == [last] * 32 * 28


@both_ways
def test_every_edit_that_is_confirmed_is_kept_and_no_other(ana):
    plan = copy_of_the_first(ana)

    def pin_a_week(worker):
        for day in range(7):
            revision = ana.api("plans/?draft=true&page_size=1")["results"][0]["revision"]
            edit = {"cell": f"{worker}.{day}.0", "action": "pin", "revision": revision}
            answer = ana.ask("POST", f"/plans/{plan}/edit/", data=edit)
            yield (f"W{worker + 1:02}", day + 1), answer.status_code

    answers = dict(each for own in all_at_once(lambda n: list(pin_a_week(n))) for each in own)
    rows = ana.api(f"plans/{plan}/")["plan"]
    pinned = {(row["worker"], row["day"]) for row in rows if row.get("pinned")}
    assert pinned == {cell for cell, status in answers.items() if status == 200}
    assert set(answers.values()) == {200, 409}


@both_ways
def test_changes_to_different_columns_of_one_row_are_all_kept(ana):
    address = f"areas/{MARBLE_AREA}/capacity-groups/"
    row = ana.api(address, {"group": "New"} | dict.fromkeys(LIFT_RANGES, 1))["id"]
    all_at_once(lambda n: ana.api(f"{address}{row}/", {LIFT_RANGES[n]: 10 + n}, "PATCH"))
    assert [ana.api(f"{address}{row}/")[name] for name in LIFT_RANGES] == [10, 11, 12, 13, 14, 15]


@both_ways
def test_uploads_at_once_are_applied_whole_and_one_after_another(ana):
    area = ana.api("areas/", {"name": "Uploads"})["code"]

    def upload(n):
        workers = "worker,name\n" + "".join(f"U{i},From {n}\n" for i in range(300))
        posts = f"post,name,load_kg,floor_knuckle\nSAW,From {n},1,1"
        ana.upload(area, [("workers.csv", workers.encode()), ("posts.csv", posts.encode())])

    all_at_once(upload)
    tables = (ana.api(f"areas/{area}/{t}/?page_size=2000")["results"] for t in ("workers", "posts"))
    names = [row["name"] for rows in tables for row in rows]
    assert names == names[:1] * 301


@both_ways
def test_one_code_that_is_uploaded_to_several_areas_at_once_goes_to_one(ana):
    areas = [ana.api("areas/", {"name": f"Rival {n}"})["code"] for n in range(PEOPLE)]
    file = {"file": ("workers.csv", "worker\n" + "\n".join(f"R{i}" for i in range(300)))}
    answers = all_at_once(
        lambda n: ana.ask("POST", f"/api/v1/areas/{areas[n]}/uploads/", files=file)
    )
    counts = [ana.api(f"areas/{area}/workers/")["count"] for area in areas]
    assert counts == [300 * answer.ok for answer in answers]
    assert (sum(counts), max(answer.status_code for answer in answers) < 500) == (300, True)


@both_ways
def test_a_backup_while_people_work_is_of_one_moment_and_moves_to_the_other_database(
    plant, ana, tmp_path
):
    backup = tmp_path / "plant.zip"
    area, before = ana.api("areas/", {"name": "Busy"})["code"], ana.api("rotation/schedule/")
    with ThreadPoolExecutor() as pool:
        backing_up = pool.submit(plant.command, "backup", backup)
        for n in (n for n in range(2000) if not backing_up.done()):
            posts = f"post,load_kg,floor_knuckle\nP{n},1,1".encode()
            ana.upload(area, [("workers.csv", f"worker\nB{n}".encode()), ("posts.csv", posts)])
    assert backing_up.result().returncode == 0
    with Plant(tmp_path, is_a_server=not plant.is_a_server) as moved:
        assert moved.command("restore", backup).returncode == 0
        moved.start_web()
        there = Visitor(moved.url)
        there.session.headers = ana.session.headers
        workers, posts = (there.api(f"areas/{area}/{t}/")["count"] for t in ("workers", "posts"))
        assert workers == posts > 0
        assert there.api("rotation/schedule/")["results"] == before["results"]
        assert there.api(f"areas/{MARBLE_AREA}/workers/", {"worker": "NEW"})["id"] > 32


@on_a_server
def test_the_health_checks_of_the_compose_file_pass(plant):
    _, _, *web = map(plant.local, SERVICES["web"]["healthcheck"]["test"])
    _, _, *worker = SERVICES["worker"]["healthcheck"]["test"]
    assert subprocess.run([sys.executable, *web], env={"no_proxy": "*"}).returncode == 0
    assert wait_for(lambda: plant.command(*worker).returncode == 0)


@on_a_server
def test_a_server_logs_each_request_as_json_without_its_secrets(plant, ana):
    ana.ask("GET", "/calendar/a-secret.ics?q=surgery")
    line = json.loads(plant.web.says(r"\{.*calendar.*\}")[0])
    assert (line["route"], line["status"]) == ("/calendar/<slug:secret>.ics", 404)
    assert not re.search("a-secret|surgery|ergo_", plant.logs())
