"""Schemathesis calls every operation of the API, on PostgreSQL, which refuses more than SQLite."""

import os
import subprocess
import sys

from rig.plant import PASSWORD, Plant
from rig.programs import ROOT
from rig.visitor import Visitor
from tests.effort import IS_THOROUGH

EXAMPLES = "40" if IS_THOROUGH else "3"
VARIABLES = {"ERGOPLAN_REQUESTS_PER_SECOND": "10000", "ERGOPLAN_WEB_PROCESSES": "1"}
# Without these, nearly every call would end at “there is no such thing”.
CONFIGURATION = '[parameters]\n"path.area" = "shop"\n"path.id" = 1'


def test_no_call_ends_in_a_server_error(tmp_path):
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    with Plant(tmp_path, is_a_server=True, **VARIABLES) as plant:
        plant.command("restore", ROOT / "tests" / "releases" / "0.1.0.zip")
        plant.start_web()
        visitor = Visitor(plant.url).signed_in("administrator", PASSWORD).with_a_token()
        command = [
            *(sys.executable, "-m", "schemathesis.cli", "run", f"{plant.url}/api/v1/schema/"),
            *("--header", f"Authorization: {visitor.session.headers['Authorization']}"),
            *("--checks", "not_a_server_error", "--phases", "fuzzing", "--max-examples", EXAMPLES),
            *("--generation-deterministic", "--suppress-health-check", "all", "--no-shrink"),
        ]
        own = os.environ | {"no_proxy": "*"}
        ended = subprocess.run(command, cwd=tmp_path, env=own, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout[-20_000:] + ended.stderr
        assert plant.logs().count('"method": "PATCH"') > 60
