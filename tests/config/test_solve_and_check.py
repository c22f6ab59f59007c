"""The command line is a contract, so it is tested through a real process."""

import json
import os
import subprocess

import pytest

from rig.programs import ERGOPLAN
from tests import kettles, socks, workshop
from tests.paths import FOOTWEAR, MARBLE, SEAT_LINE, SEVEN_TASKS

pytestmark = pytest.mark.usefixtures("warm")


@pytest.fixture
def run(tmp_path):
    """Runs `ergoplan` in a folder that holds the workshop as `shop` and its plan as `plan.csv`."""
    workshop.write_to(tmp_path / "shop")
    (tmp_path / "plan.csv").write_text(workshop.PLAN)
    environment = os.environ | {"ERGOPLAN_DATA_DIR": str(tmp_path / "data")}

    def command(*arguments):
        options = {"capture_output": True, "text": True, "cwd": tmp_path, "env": environment}
        done = subprocess.run([*ERGOPLAN, *map(str, arguments)], **options)
        assert "Traceback" not in done.stderr
        assert not (tmp_path / "data").exists()
        done.json = json.loads(done.stdout) if "--json" in arguments else None
        return done

    return command


def test_check_gives_the_worked_numbers_and_risk_is_only_a_warning(run):
    done = run("check", MARBLE, MARBLE / "plans" / "fixed-posts.csv", "--json")
    metrics = done.json["metrics"]
    assert (done.returncode, done.json["kind"], done.json["status"]) == (0, "rotation", "feasible")
    assert (round(metrics["max_jsi"], 4), metrics["repeats"]) == (1.6104, 924)
    assert (done.json["violations"], len(done.json["warnings"])) == ([], 3)


def test_a_setting_can_make_a_limit_hard(run):
    done = run("check", "shop", "plan.csv", "--set", "max_load_ratio=1.5", "--json")
    assert (done.returncode, done.json["status"]) == (1, "invalid")
    assert done.json["violations"][0].keys() == {"rule", "message", "rows"}
    assert {row["worker"] for each in done.json["violations"] for row in each["rows"]} == {"A"}


def test_a_plan_that_leaves_a_place_open_is_incomplete(run, tmp_path):
    (tmp_path / "plan.csv").write_text(workshop.PLAN.replace("DESK", "", 1))
    done = run("check", "shop", "plan.csv", "--json")
    assert (done.returncode, done.json["status"]) == (1, "incomplete")


@pytest.mark.parametrize(("method", "output"), [("best", "out.csv"), ("published", "out.xlsx")])
def test_a_solved_plan_is_written_and_checks_the_same(run, method, output):
    solved = run("solve", "shop", "--method", method, "--output", output, "--json")
    checked = run("check", "shop", output, "--json")
    assert (solved.returncode, checked.returncode) == (0, 0)
    assert (solved.json["metrics"], solved.json["plan"]) == (
        checked.json["metrics"],
        checked.json["plan"],
    )
    assert solved.json["plan"][-1].items() >= {"worker": "0123", "day": 1, "interval": 2}.items()


def test_solving_from_a_plan_keeps_its_pins(run, tmp_path):
    rows = "worker,day,shift,interval,post,pinned\nA,1,Early,1,SAW,yes\nA,1,Early,2,SAW,yes"
    (tmp_path / "pins.csv").write_text(rows)
    plan = run("solve", "shop", "--from", "pins.csv", "--json").json["plan"]
    assert [(row["post"], row["pinned"]) for row in plan[:2]] == [("SAW", True)] * 2


def test_too_few_workers_end_with_status_1_and_the_cause(run, tmp_path):
    workshop.write_to(tmp_path / "shop", staffing="post,Early,Night\nSAW,1,1\nPACK,1,3")
    done = run("solve", "shop")
    assert done.returncode == 1
    assert "People needed on Night: 4" in done.stdout


def test_people_get_a_summary_beside_the_baseline(run):
    summary = run("check", "shop", "plan.csv").stdout
    assert all(words in summary for words in ("Highest JSI", "1.800", "No rotation", "Ana (A)"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "nowhere"], "nowhere: No such file"),
        (["solve", "shop", "--set", "dayz=3"], "Did you mean “days”?"),
        (["solve", "shop", "--set", "days=29"], "from 1 to 28"),
        (["solve", "shop", "--time-limit", "nan"], "give seconds"),
        (["solve", "shop", "--output", "nowhere/plan.csv"], "Does its folder exist?"),
        (["check", "shop", "shop/posts.csv"], "column worker: This column is missing"),
        (["check", "shop", "plan.csv", "--set", "days=1"], "plan.csv, row 4, column day"),
    ],
)
def test_bad_input_ends_with_status_2_and_the_cause(run, arguments, cause):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_a_line_is_solved_written_and_checked(run):
    solved = run(
        "solve", SEAT_LINE, "--set", "risk_objective=none", "--output", "out.csv", "--json"
    )
    checked = run("check", SEAT_LINE, "out.csv", "--json")
    assert (solved.returncode, solved.json["kind"], solved.json["status"]) == (0, "line", "optimal")
    assert (solved.json["metrics"]["cycle_time"], solved.json["bound"]) == (63, 63)
    assert (checked.json["metrics"], checked.json["plan"]) == (
        solved.json["metrics"],
        solved.json["plan"],
    )


def test_a_benchmark_file_is_told_by_its_content_and_takes_its_cycle_from_a_setting(run, tmp_path):
    (tmp_path / "graph").write_text("3\n4\n4\n2\n1,2\n2,3\n-1,-1")
    assert run("solve", "graph", "--set", "cycle_time=6", "--json").json["plan"] == [
        {"station": station, "worker": "", "task": task, "pinned": False}
        for station, task in ((1, "1"), (2, "2"), (2, "3"))
    ]
    for arguments, cause in (
        ([], "Give a cycle (cycle_time)"),
        (["--set", "cycle_time=3"], "Task 2 takes"),
    ):
        done = run("solve", "graph", *arguments)
        assert (done.returncode, cause in done.stderr) == (2, True)


def test_a_line_is_rebalanced_from_a_plan_that_names_someone_who_has_left(run, tmp_path):
    kettles.write_to(tmp_path / "line", workers="worker,active\nK1,yes\nK2,no\nK3,yes")
    (tmp_path / "plan.csv").write_text(kettles.PLAN)
    done = run("solve", "line", "--from", "plan.csv", "--stay-close", "--set", "relax_pct=50")
    assert (done.returncode, "Tasks that change hands: 1." in done.stdout) == (0, True)


def test_a_trade_off_lists_a_plan_for_each_point(run):
    points = run("solve", SEVEN_TASKS, "--trade-off", "--json").json["points"]
    assert [point["plan"][-1]["station"] for point in points] == [5, 6, 7]
    assert "no trade-off" in run("solve", "shop", "--trade-off").stderr


def test_the_published_lot_plans_check_as_worked_out(run):
    for plan, expected in (("atc", (74_050.2, 126)), ("atce", (82_837.4, 1))):
        done = run("check", FOOTWEAR, FOOTWEAR / "plans" / f"published-{plan}.csv", "--json")
        metrics = done.json["metrics"]
        assert (done.returncode, done.json["kind"]) == (0, "lots")
        assert (round(metrics["weighted_tardiness"], 1), metrics["repeats"]) == expected


def test_a_lot_that_no_team_can_make_is_named_and_the_rest_are_planned(run, tmp_path):
    (folder := tmp_path / "socks").mkdir()
    for name, text in (
        socks.TABLES | {"lots": socks.TABLES["lots"] + "\nX,Silk,,9,2127-06-03"}
    ).items():
        (folder / f"{name}.csv").write_text(text)
    done = run("solve", "socks", "--json")
    assert (done.returncode, done.json["status"], len(done.json["plan"])) == (1, "incomplete", 6)
    assert done.json["warnings"][0]["message"] == "No team can make these lots of Silk: X."


def test_a_bound_too_loose_to_mean_anything_is_not_given_as_a_distance(run):
    done = run("solve", FOOTWEAR, "--set", "balance_families=no", "--time-limit", "2")
    assert "Lateness: the best found." in done.stdout
    assert "from the best possible" not in done.stdout


def test_a_question_is_refused_and_answered_in_a_mapping_file(run, tmp_path):
    (tmp_path / "shop" / "approved.csv").write_text("worker,post\nA,SAW")
    refused = run("check", "shop", "plan.csv")
    assert (refused.returncode, "ergoplan mapping SOURCE" in refused.stderr) == (2, True)
    offered = run("mapping", "shop")
    assert "Possible answers: settings, shifts" in offered.stderr
    for answer, status in (("null", "feasible"), ('"restrictions"', "invalid")):
        (tmp_path / "mapping.json").write_text(offered.stdout.replace('"?"', answer))
        done = run("check", "shop", "plan.csv", "--mapping", "mapping.json", "--json")
        assert done.json["status"] == status


def test_a_lot_is_late_from_the_time_of_day_at_which_it_is_due(run, tmp_path):
    tables = {
        "settings": "setting,value\nkind,lots\nstart_date,2027-03-01\nhours_per_week,40",
        "lots": "lot,due\nA,2027-03-01 13:30",
        "lot_times": "lot,T1\nA,8:00",
    }
    (folder := tmp_path / "orders").mkdir()
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    assert run("solve", folder, "--json").json["metrics"]["weighted_tardiness"] == 150
