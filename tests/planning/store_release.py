"""Stores this release's plant in `tests/releases`. Run it once, with pytest, before a release."""

import json
from importlib.metadata import version
from zipfile import ZIP_DEFLATED, ZipFile

from planning.accounts.models import User
from planning.accounts.services import issue_token
from planning.backups.archive import write_backup
from planning.feeds.services import issue
from planning.links.stations import make_posts
from planning.plans.models import Plan
from planning.plans.opened import open_plan
from planning.plans.withdrawing import withdraw
from planning.plant.services import save_area, set_archived
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.runs.routine import set_routine
from rig.plant import PASSWORD
from rig.programs import ROOT
from tests.planning.conftest import publish_a_copy
from tests.planning.routes import API, own_upload


def test_store(transactional_db, settings, users, area, api, edit, ids):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    administrator = users["administrator"]
    administrator.set_password(PASSWORD)
    administrator.save()
    execute(Run.objects.active().get().pk)
    edit(Plan.objects.get(pk=ids["draft"]), "0.0.0", "pin")
    own_upload(administrator, area)
    make_posts(administrator, open_plan(administrator, ids["line"]))
    withdraw(administrator, publish_a_copy(administrator, Plan.objects.get(pk=ids["roster"])), "No")
    set_routine(administrator, area, weekday=3, days_ahead=14)
    set_archived(administrator, save_area(administrator, "Old mill"), is_archived=True)
    User.objects.filter(role="supervisor").update(limited_to=[area.pk])
    client, path = api("administrator"), ROOT / "tests" / "releases" / f"{version('ergoplan')}.zip"
    addresses = {address.format_map(ids) for how, address, _ in API if how == "GET"}
    addresses |= {f"/api/v1/plans/{pk}/" for pk in Plan.objects.values_list("pk", flat=True)}
    expected = {
        "token": issue_token(administrator, administrator, "Time clock", read_only=True),
        "calendar": issue(administrator, area.workers.get(code="A"), "en")[1],
        "edited": ids["draft"],
        "answers": {address: client.get(address).json() for address in sorted(addresses)},
    }
    assert write_backup(path)
    with ZipFile(path, "a", ZIP_DEFLATED) as archive:
        archive.writestr("expected.json", json.dumps(expected))
