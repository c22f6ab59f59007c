from datetime import UTC, date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from planning.accounts.models import Token, User
from planning.accounts.rights import Role
from planning.accounts.services import issue_token
from planning.feeds.services import issue
from planning.lines.models import VariantStudy
from planning.links.loans import Terms, borrow
from planning.links.stations import make_posts
from planning.mappings.models import SavedMapping
from planning.planners import all_registers
from planning.plans.drafts import copy_plan
from planning.plans.opened import open_plan
from planning.plans.publishing import publish
from planning.plant.models import Absence
from planning.plant.services import save_area
from planning.repairs.services import propose
from planning.rotation.models import Attendance, SkillRow
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.uploads import services as uploads
from planning.uploads.models import Receipt
from tests import bakery, kettles, socks, toys, workshop


@pytest.fixture
def users(db):
    return {role.value: User.objects.create(username=role.value, role=role) for role in Role}


@pytest.fixture
def pages(users):
    """Makes a client that is signed in with a role."""

    def sign_in(role):
        client = Client()
        client.force_login(users[role], "planning.accounts.backend.PasswordBackend")
        return client

    return sign_in


@pytest.fixture
def api(users):
    """Makes a client that holds a token with a role."""

    def authorise(role, read_only=False):
        secret = issue_token(users[role], users[role], "test", read_only=read_only)
        client = APIClient(headers={"Authorization": f"Bearer {secret}"})
        client.default_format = "json"
        return client

    return authorise


@pytest.fixture
def empty_area(users):
    return save_area(users["planner"], "Shop")


@pytest.fixture
def upload(users, empty_area):
    """Applies tables, given as CSV text by name."""

    def apply(role="planner", unit="", **tables):
        files = [(f"{name}.csv", text.encode()) for name, text in tables.items()]
        return uploads.apply(users[role], empty_area, uploads.Parcel(files, unit=unit))

    return apply


@pytest.fixture
def area(empty_area, upload):
    upload(**workshop.TABLES)
    return empty_area


@pytest.fixture
def draft(area, upload):
    """The workshop's present plan, in which Ana is over the limit."""
    return upload(plan=workshop.PLAN).plan


@pytest.fixture
def line(empty_area, upload):
    upload(**kettles.TABLES)
    return empty_area


@pytest.fixture
def line_draft(line, upload):
    return upload(plan=kettles.PLAN).plan


@pytest.fixture
def orders(empty_area, upload):
    upload(**socks.TABLES)
    return empty_area


@pytest.fixture
def lots_draft(orders, upload):
    return upload(plan=socks.PLAN).plan


@pytest.fixture
def crew(empty_area, upload):
    upload(**bakery.TABLES)
    return empty_area


@pytest.fixture
def roster_draft(crew, upload):
    return upload(plan=bakery.PLAN).plan


@pytest.fixture
def put_in_force(users, upload):
    """Uploads tables with a plan among them, and publishes that."""

    def apply(tables):
        opened = open_plan(users["planner"], upload(**tables).plan.pk)
        publish(users["planner"], opened, revision=0, reason="As it is today")
        return opened

    return apply


@pytest.fixture
def toy_works(users, empty_area, put_in_force):
    put_in_force(toys.ROSTER)
    make_posts(users["planner"], put_in_force(toys.LINE))
    put_in_force(toys.ROTATION)
    put_in_force(toys.LOTS)
    return empty_area


@pytest.fixture
def clock(monkeypatch):
    """Sets the plant's wall clock."""

    def set_to(text):
        moment = timezone.make_aware(datetime.fromisoformat(text))
        monkeypatch.setattr(timezone, "now", lambda: moment.astimezone(UTC))

    return set_to


@pytest.fixture
def solve(pages):
    """Presses Solve, or another button that starts runs, and carries them out. Gives the last."""

    def post(plan, action="solve", **fields):
        answer = pages("supervisor").post(f"/plans/{plan.pk}/{action}/", fields)
        assert answer.status_code == 302, answer.text
        for run in Run.objects.active().reverse():
            execute(run.pk)
        return Run.objects.first()

    return post


@pytest.fixture
def press_publish(pages):
    def post(plan, reason=""):
        plan.refresh_from_db()
        data = {"revision": plan.revision, "reason": reason}
        return pages("supervisor").post(f"/plans/{plan.pk}/publish/", data)

    return post


@pytest.fixture
def published(users, draft):
    return publish_a_copy(users["planner"], draft)


def publish_a_copy(planner, draft):
    opened = open_plan(planner, copy_plan(planner, open_plan(planner, draft.pk)).pk)
    publish(planner, opened, revision=0, reason="As it is today")
    return opened.record


@pytest.fixture
def edit(pages):
    """Presses a button of the editor, on a page that is up to date unless `revision` is given."""
    client = pages("supervisor")

    def press(plan, cell, action, **fields):
        plan.refresh_from_db()
        data = {"cell": cell, "action": action, "revision": plan.revision} | fields
        response = client.post(f"/plans/{plan.pk}/edit/", data)
        plan.refresh_from_db()
        return response

    return press


@pytest.fixture
def ids(users, pages, api, area, draft, published, line_draft, lots_draft, roster_draft):
    """What the addresses in `routes` name."""
    area.workers.filter(code__regex="[KMR][1-4]").update(group=area.capacity_groups.get())
    api("administrator")
    pages("planner").post(f"/plans/{line_draft.pk}/solve/", {"trade_off": "on"})
    execute(Run.objects.get().pk)
    pages("planner").post("/areas/shop/rotation/solve/")
    area.workers.get(code="A").absences.create(first_day=workshop.MONDAY, last_day=workshop.MONDAY)
    repair = propose(users["planner"], Absence.objects.get(worker__code="A"))
    execute(repair.steps.get().run_id)
    Attendance.objects.create(
        worker=area.workers.first(), date="2000-01-01", shift=area.shifts.first()
    )
    SkillRow.objects.create(worker=area.workers.first()).cells.create(
        post=area.posts.get(code="DESK"), level=3
    )
    study = VariantStudy.objects.create(task=area.tasks.first())
    study.times.create(variant=area.variants.create(code="Plain", share=1), seconds=4)
    for number in (1, 2, 3):
        area.line_stations.create(station=number)
    add_changeovers_and_hours(area)
    found = {register.slug: register.rows(area)[0]["id"] for register in all_registers()}
    return found | {
        "draft": draft.pk,
        "published": published.pk,
        "line_draft": line_draft.pk,
        "line": publish_a_copy(users["planner"], line_draft).pk,
        "lots_plan": publish_a_copy(users["planner"], lots_draft).pk,
        "roster": publish_a_copy(users["planner"], roster_draft).pk,
        "trade_off": Run.objects.get(kind="line").pk,
        "run": Run.objects.get(kind="rotation", mends=False).pk,
        "repair": repair.pk,
        "loan": a_loan_from_the_yard(users["planner"], area).pk,
        "mapping": SavedMapping.objects.create(name="Leave", content={"sheets": []}).pk,
        "receipt": Receipt.objects.last().pk,
        "link": issue(users["administrator"], area, "en")[0].pk,
        "token": Token.objects.first().pk,
        "account": users["viewer"].pk,
    }


def a_loan_from_the_yard(planner, area):
    worker = save_area(planner, "Yard").workers.create(code="Y1", name="Yago")
    return borrow(planner, area, worker, Terms(date(2200, 1, 6), date(2200, 1, 7)))


def add_changeovers_and_hours(area):
    team, family = area.team_set.first(), area.family_set.first()
    team.rate_set.create(family=family, units_per_hour=60)
    team.changeover_set.create(from_family=family, to_family=family, minutes=5)
    area.workinghours_set.create(days="Mon Tue", start="08:00", end="17:00", breaks="12:00-13:00")


def attached(files):
    return [SimpleUploadedFile(name, content) for name, content in files]
