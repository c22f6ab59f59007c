import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.accounts.services import issue_token
from planning.plans.drafts import copy_plan
from planning.plans.opened import open_plan
from planning.plans.publishing import publish
from planning.plant.services import save_area
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.uploads import services as uploads
from tests import bakery, kettles, socks, workshop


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


def attached(files):
    return [SimpleUploadedFile(name, content) for name, content in files]
