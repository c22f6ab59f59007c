"""What takes the database's locks, and what does without them."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from planning.plans import drafts, snapshots
from planning.plans.opened import open_plan
from planning.plant.models import Area
from planning.plant.services import save_area


def test_scoring_again_reads_the_tables_in_one_transaction_under_the_lock(
    users, draft, monkeypatch
):
    steps, outside, take = [], len(connection.atomic_blocks), snapshots.take_snapshot

    def take_snapshot(*arguments):
        steps.append(("read", len(connection.atomic_blocks) > outside))
        return take(*arguments)

    monkeypatch.setattr(Area, "lock", lambda area, **_options: steps.append(("lock", area)))
    monkeypatch.setattr(snapshots, "take_snapshot", take_snapshot)
    drafts.rescore(users["planner"], open_plan(users["planner"], draft.pk))
    to_save_the_draft = "lock", draft.area
    assert steps == [("lock", draft.area), ("read", True), to_save_the_draft]


@pytest.mark.parametrize("role", ["viewer", "planner"])
def test_going_from_area_to_area_writes_nothing(users, pages, published, role):
    other, client = save_area(users["planner"], "Store"), pages(role)
    pages(role).get("/areas/store/", follow=True)
    with CaptureQueriesContext(connection) as queries:
        for address in ("/", f"/plans/{published.pk}/", "/areas/store/"):
            client.get(address, follow=True)
        assert client.get("/tokens/").context["area"] == other
        assert {each["sql"].split()[0] for each in queries} == {"SELECT"}


def test_today_shows_the_area_that_was_visited_last(users, pages, published):
    other, client = save_area(users["planner"], "Store"), pages("viewer")
    client.get("/areas/store/")
    assert client.get("/").context["area"] == other
