"""An unchanged schedule answers 304, and a changed one never does."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from planning import compiled_queries
from planning.accounts import rate
from planning.accounts.models import Token
from planning.compiled_queries import Rows
from planning.plant.services import save_area
from planning.rotation.models import Assignment
from tests import toys
from tests.workshop import MONDAY, TUESDAY

ROUTES = [*(f"{kind}/schedule/" for kind in ("rotation", "roster", "line", "lots"))]
ROUTES.append(f"schedule/?date={MONDAY}")


@pytest.fixture
def again(api, toy_works):
    """Asks once, and gives a function that asks again with that reply's ETag."""
    client = api("viewer")

    def ask(route):
        tag = client.get(f"/api/v1/{route}")["ETag"]
        return lambda: client.get(f"/api/v1/{route}", headers={"If-None-Match": tag})

    return ask


@pytest.mark.parametrize("route", ROUTES)
def test_an_unchanged_schedule_reads_only_the_token_and_the_areas(again, monkeypatch, route):
    poll, read, execute = again(route), [], compiled_queries._execute
    monkeypatch.setattr(
        compiled_queries, "_execute", lambda sql, values: read.append(sql) or execute(sql, values)
    )
    with CaptureQueriesContext(connection) as others:
        answer = poll()
    assert (answer.status_code, answer.content) == (304, b"")
    statements = [*read, *(each["sql"] for each in others)]
    assert {sql.split("FROM ")[1].split()[0] for sql in statements} == {
        *('"planning_token"', '"planning_area"')
    }


def test_a_new_version_is_sent_and_a_change_elsewhere_is_not(again, put_in_force):
    roster, lots = again("roster/schedule/?worker=T1"), again("lots/schedule/")
    put_in_force({"plan": toys.ROSTER["plan"].replace("T1,1,Early", "T1,1,Half")})
    assert (roster().json()["results"][0]["shift"], lots().status_code) == ("Half", 304)


def test_a_change_of_people_or_names_is_sent_too(again, api, users, toy_works, upload):
    team = again("lots/schedule/?worker=T4")
    upload(team_members="worker,team\nT4,Sewing")
    assert team().json()["count"] == 1
    coded, worker = again("roster/schedule/"), toy_works.workers.get(code="T1")
    api("hr").patch(f"/api/v1/areas/shop/workers/{worker.pk}/", {"worker": "T7"})
    assert "T7" in coded().text


def test_an_erased_name_is_not_left_with_a_poller(again, pages, toy_works):
    poll, worker = again("roster/schedule/"), toy_works.workers.get(code="T1")
    page = pages("hr").get(address := f"/workers/{worker.pk}/erase/")
    pages("hr").post(address, dict.fromkeys(page.context["form"].fields, "T1"))
    assert (poll().status_code, "Tea" in poll().text) == (200, False)


def test_an_etag_outlives_neither_its_token_nor_its_areas(again, users):
    poll = again("roster/schedule/")
    Token.objects.update(limited_to=[save_area(users["planner"], "Yard").pk])
    assert poll().json()["count"] == 0
    Token.objects.update(revoked_at=timezone.now())
    assert poll().status_code == 401


def test_a_compiled_query_gives_what_django_gives(toy_works):
    fields = "date", "area__code", "worker", "starts_at", "plan__version", "plan__metrics"
    for lookups in (
        {},
        {"worker": "T1", "date__gte": TUESDAY},
        {"worker": "T2", "date__gte": MONDAY},
        {"worker": "50%' OR 1=1"},
        {"area": toy_works, "worker__in": ["T5", "T1"], "interval": 2},
        {"area__in": []},
        {"starts_at__date__lte": timezone.datetime.fromisoformat(MONDAY).date()},
    ):
        rows = Rows(Assignment, fields, lookups)
        expected = list(Assignment.objects.filter(**lookups).values_list(*fields))
        assert list(map(tuple, rows)) == expected
        assert (list(map(tuple, rows[2:5])), rows.count()) == (expected[2:5], len(expected))


def test_a_poll_that_reads_no_rows_counts_a_tenth_against_the_rate_limit(
    again, settings, monkeypatch
):
    monkeypatch.setattr(rate, "monotonic", lambda: -5)
    settings.REQUESTS_PER_SECOND = 1
    poll = again("roster/schedule/")
    statuses = [poll().status_code for _ in range(100)]
    assert (set(statuses[:75]), statuses[-1]) == ({304}, 429)
