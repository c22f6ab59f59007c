"""Each release's plant opens whole, an upgrade backs up, and a bad backup changes nothing."""

import json
import re
import sqlite3
from contextlib import closing
from zipfile import ZipFile

import pytest

from rig.plant import PASSWORD, Plant
from rig.programs import ROOT
from rig.visitor import Visitor
from tests.config.conftest import both_ways

RELEASES = sorted((ROOT / "tests" / "releases").glob("*.zip"))
FIRST = ROOT / "tests" / "releases" / "0.1.0.zip"


def member(backup, name):
    with ZipFile(backup) as archive:
        return json.loads(archive.read(name))


def as_far_as(old, new):
    """The new answer without the fields that a later release has added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: as_far_as(old[name], new[name]) for name in new if name in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_far_as, old, new))
    return old if isinstance(old, float) and new == pytest.approx(old) else new


@both_ways
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_a_plant_that_a_release_stored_opens_whole(release, way, tmp_path):
    expected = member(release, "expected.json")
    with Plant(tmp_path, is_a_server=way == "server") as plant:
        assert plant.command("restore", release).stderr == ""
        plant.start_web()
        visitor = Visitor(plant.url).signed_in("administrator", PASSWORD).holding(expected["token"])
        for address, old in expected["answers"].items():
            assert as_far_as(old, visitor.ask("GET", address).json()) == old, address
        for plan in visitor.api("plans/")["results"]:
            assert plan["name"] in visitor.page(f"/plans/{plan['id']}/")
        assert "slipped disc" in visitor.page("/changes/?q=SAW")
        assert "SUMMARY:Saw" in visitor.page(expected["calendar"])
        visitor.page(f"/plans/{expected['edited']}/edit/", {"action": "undo", "revision": 1})
        assert visitor.api(f"plans/{expected['edited']}/")["revision"] == 2
        assert "already holds a plant" in plant.command("restore", release).stderr


def rewritten(path, change):
    with ZipFile(FIRST) as source, ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return path


def test_what_is_no_whole_backup_is_refused_and_an_upgrade_backs_up_first(tmp_path):
    def last_row_lost(name, data):
        return b"".join(data.splitlines(True)[:-1]) if name == "planning_change.jsonl" else data

    def from_the_future(name, data):
        return data.replace(b'"migration": "0', b'"migration": "9')

    (tmp_path / "cut.zip").write_bytes(FIRST.read_bytes()[:5000])
    refusals = {
        tmp_path / "cut.zip": "not a whole backup",
        rewritten(tmp_path / "later.zip", from_the_future): "a later Ergoplan",
        rewritten(tmp_path / "short.zip", last_row_lost): "not a whole backup",
    }
    with Plant(tmp_path, is_a_server=False) as plant:
        assert "holds no plant" in plant.command("backup", tmp_path / "empty.zip").stderr
        for path, cause in refusals.items():
            refused = plant.command("restore", path)
            assert (refused.returncode, cause in refused.stderr) == (2, True)
        with closing(sqlite3.connect(tmp_path / "data" / "ergoplan.sqlite3")) as database:
            assert database.execute("SELECT count(*) FROM planning_worker").fetchone() == (0,)

        assert plant.command("restore", FIRST).returncode == 0
        assert plant.command("manage", "migrate", "planning", "0005").returncode == 0
        plant.start()
        kept = member(plant.web.says(r"before this upgrade is in (\S+)")[1], "manifest.json")
    stored = member(FIRST, "manifest.json")["tables"]
    assert kept["migration"] == "0005_every_day"
    assert kept["tables"] == {name: stored[name] for name in stored if name != "planning_solver"}


def test_a_new_database_has_the_tables_that_the_migrations_make(tmp_path):
    def layout(folder):
        with closing(sqlite3.connect(folder / "data" / "ergoplan.sqlite3")) as database:
            found = database.execute("SELECT tbl_name, sql FROM sqlite_master WHERE sql NOT NULL")
            return sorted((table, sorted(re.split(r"[(),]+ ?", sql))) for table, sql in found)

    with Plant(tmp_path, is_a_server=False) as plant:
        plant.start_web()
        plant.command("manage", "migrate", ERGOPLAN_DATA_DIR=str(tmp_path / "replayed" / "data"))
    assert len(layout(tmp_path)) > 100
    assert layout(tmp_path) == layout(tmp_path / "replayed")
