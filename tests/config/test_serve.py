"""Both ways to run, with real processes: SQLite and a runner, or PostgreSQL, Redis and Celery."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.error import HTTPError

import pytest

from tests import programs
from tests.programs import ERGOPLAN, ergoplan, wait_for
from tests.visitor import Visitor

pytestmark = pytest.mark.usefixtures("warm")
DEMO = ("serve", "--demo", "--port", "0")
AN_HOUR = 3600


def has_a_plan(run):
    return run["metrics"]


@pytest.fixture(scope="module", params=["one computer", "server"])
def plant(request, tmp_path_factory):
    """A planner at the demo, and the process whose children do the solving."""
    folder = tmp_path_factory.mktemp("plant")
    with ExitStack() as stack:
        urls = {}
        if request.param == "server":
            urls["DATABASE_URL"] = stack.enter_context(programs.postgresql())
            urls["REDIS_URL"] = stack.enter_context(programs.redis())
        solver = web = stack.enter_context(ergoplan(folder, *DEMO, **urls))
        planner = Visitor(web.url).as_demo_planner()
        if urls:
            solver = stack.enter_context(ergoplan(folder, "worker", "--demo", **urls))
        yield planner, solver


def test_a_run_is_solved_published_and_pulled(plant):
    planner, _ = plant
    run = planner.watch(planner.solve(time_limit=2))
    assert (run["status"], run["metrics"]["workers_over_limit"]) == ("feasible", 0)
    assert run["bound"] <= run["metrics"]["max_jsi"]
    planner.api(f"plans/{run['plan']}/publish/", {"revision": 0})
    rows = planner.api("rotation/schedule/?worker=W07")["results"]
    assert [row["plan"] for row in rows] == [run["plan"]] * 28


def test_a_repair_passes_a_long_solve_which_then_stops_and_keeps_its_best(plant):
    planner, _ = plant
    long = planner.solve(time_limit=AN_HOUR)
    planner.watch(long, until=has_a_plan)
    assert planner.watch(planner.solve(time_limit=1, from_plan=1, stay_close=True))["plan"]
    assert planner.api(f"runs/{long}/stop/", {})["id"] == long
    stopped = planner.watch(long)
    assert stopped["status"] == "stopped"
    assert planner.api(f"plans/{stopped['plan']}/")["violations"] == []


def test_of_several_who_publish_one_draft_at_once_only_one_does(plant):
    planner, _ = plant
    plan = planner.watch(planner.solve(time_limit=0.5))["plan"]

    def publish(_):
        try:
            return planner.api(f"plans/{plan}/publish/", {"revision": 0, "reason": "Now"})["id"]
        except HTTPError as refusal:
            return refusal.code

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(publish, range(6))) == [plan, *[409] * 5]


def test_a_killed_solver_is_started_again_and_its_run_is_taken_up(plant):
    planner, solver = plant
    run = planner.solve(time_limit=AN_HOUR)
    first = planner.watch(run, until=has_a_plan)
    for child in solver.children():
        os.kill(child, signal.SIGKILL)
    planner.watch(run, until=lambda again: again["started_at"] != first["started_at"])
    planner.api(f"runs/{run}/stop/", {})
    assert planner.watch(run)["plan"]


def test_the_first_start_prints_a_link_and_the_data_outlives_the_process(tmp_path):
    account = {"username": "ana", "password1": "slate-roof-9", "password2": "slate-roof-9"}
    with ergoplan(tmp_path, "serve", "--port", "0") as first:
        visitor = Visitor(first.url)
        visitor.submit(first.says(r"/set-up/\S+")[0], **account)
        visitor.submit("/add-area/", name="Warehouse")
        (runner,) = wait_for(first.children)
    with pytest.raises(ProcessLookupError):
        os.kill(runner, 0)
    with ergoplan(tmp_path, "serve", "--port", "0") as second:
        page = Visitor(second.url).submit("/sign-in/", username="ana", password="slate-roof-9")
        assert "Warehouse" in page
        assert "set-up" not in second.log.read_text()


def test_a_port_in_use_is_one_clear_line(tmp_path):
    with ergoplan(tmp_path, "serve", "--port", "0") as first:
        command = [*ERGOPLAN, "serve", "--port", first.url.split(":")[-1], "--data-dir", tmp_path]
        second = subprocess.run(command, capture_output=True, text=True)
    assert (second.returncode, second.stderr.count("\n")) == (2, 1)
    assert "Try another --port" in second.stderr


WEB_REQUESTS = """
import sys
from config.wsgi import application
from django.core.management import call_command
from django.test import Client
from planning import demo
call_command("migrate", verbosity=0)
demo.load()
client = Client(SERVER_NAME="localhost")
client.post("/sign-in/", {"username": "planner", "password": "demo"})
pages = {
    1: ("posts/", "charts/", "load/", "panel/?cell=0.0.0"),
    2: ("ocra/", "precedence/", "before/", "trade-off/", "panel/?cell=task.3"),
    4: ("late/", "moved/", "panel/?cell=3"),
    5: ("cover/", "people/", "cost/", "payroll.csv", "panel/?cell=0.0", "panel/?cell=open.2"),
}
for plan, tails in pages.items():
    draft = client.post(f"/plans/{plan}/copy/").url
    for tail in ("", "scenarios/", "plan.xlsx", *tails):
        assert client.get(draft + tail).status_code == 200
    for tail in ("solve/", "rescore/"):
        assert client.post(draft + tail).status_code == 302
assert client.get("/areas/footwear/data/learning/").status_code == 200
print(sorted({"numba", "ortools"} & set(sys.modules)))
"""


def test_web_requests_load_neither_solver_library(tmp_path):
    variables = {"DJANGO_SETTINGS_MODULE": "config.settings", "ERGOPLAN_DEMO": "1"}
    environment = os.environ | variables | {"ERGOPLAN_DATA_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", WEB_REQUESTS], env=environment)
    assert printed.strip() == b"[]"
