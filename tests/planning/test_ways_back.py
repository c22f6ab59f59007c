"""Withdrawing a plan, archiving an area, and knowing beforehand what cannot be deleted."""

import pytest

from planning.changes.models import Change
from planning.plans.models import Plan
from planning.rotation.models import Assignment, Exposure
from tests import workshop
from tests.workshop import MONDAY, TUESDAY

SWAPPED = workshop.PLAN.replace("A,", "x,").replace("B,", "A,").replace("x,", "B,")


def on_the_saw():
    rows = Assignment.objects.filter(post="SAW", shift="Early", interval=1)
    return list(rows.values_list("worker", flat=True))


def withdraw(client, plan, **fields):
    return client.post(f"/plans/{plan.pk}/withdraw/", fields)


def test_withdrawing_takes_a_reason_and_brings_back_the_version_before(
    pages, published, put_in_force
):
    second, client = put_in_force({"plan": SWAPPED}).record, pages("supervisor")
    assert withdraw(client, second, reason=" ", bring_back="on").status_code == 422
    assert on_the_saw() == ["B", "B"]
    withdraw(client, second, reason="Wrong week", bring_back="on")
    assert on_the_saw() == ["A", "A"]
    assert set(Exposure.objects.values_list("plan", flat=True)) == {published.pk}
    assert Change.objects.get(action="withdrawn").after["reason"] == "Wrong week"
    assert "Wrong week" in client.get(second.get_absolute_url()).text
    assert "Wrong week" not in pages("viewer").get(second.get_absolute_url()).text
    assert "already been withdrawn" in client.get(f"/plans/{second.pk}/withdraw/").text


def test_the_days_that_were_worked_stay_on_record(clock, pages, published):
    clock(f"{TUESDAY} 05:00")
    withdraw(pages("supervisor"), published, reason="The saw is broken")
    assert set(map(str, Assignment.objects.values_list("date", flat=True))) == {MONDAY}
    assert "there is no plan for today" in pages("supervisor").get("/").text


@pytest.mark.parametrize("kind", ["rotation", "line", "lots", "roster"])
def test_other_systems_stop_seeing_a_withdrawn_plan(api, toy_works, kind):
    client, plan = api("supervisor"), Plan.objects.get(kind=kind)
    before = client.get(f"/api/v1/{kind}/schedule/")
    assert client.post(f"/api/v1/plans/{plan.pk}/withdraw/", {"reason": "No"}).status_code == 200
    after = client.get(before.request["PATH_INFO"], headers={"If-None-Match": before["ETag"]})
    assert (before.json()["count"] > 0, after.json()["count"]) == (True, 0)


def test_an_archived_area_leaves_the_plants_views_and_comes_back_whole(
    clock, pages, api, toy_works
):
    clock(f"{MONDAY} 07:00")
    client, other_system = pages("planner"), api("viewer")

    def scheduled(query=""):
        return other_system.get(f"/api/v1/roster/schedule/{query}").json()["count"]

    client.post("/areas/shop/archive/")
    assert client.get("/").url == "/areas/"
    assert (scheduled(), scheduled("?area=shop")) == (0, 9)
    assert "is archived" in client.post("/areas/shop/roster/solve/").text
    refused = api("planner").post("/api/v1/areas/shop/workers/", {"worker": "T9"})
    assert (refused.status_code, toy_works.workers.count()) == (409, 5)
    client.post("/areas/shop/restore/")
    assert (scheduled(), "Tea" in client.get("/").text) == (9, True)


def test_what_cannot_be_deleted_says_so_before_it_asks(pages, area):
    client, early = pages("planner"), area.shifts.get(code="Early")
    for address, cause in (
        ("/areas/shop/delete/", "Archive it instead."),
        (f"/areas/shop/data/shifts/{early.pk}/delete/", "still in use"),
    ):
        page = client.get(address)
        assert (cause in page.text, "form" in page.context) == (True, False)
    assert "form" in client.get(f"/areas/shop/data/posts/{area.posts.last().pk}/delete/").context
    assert area.posts.count() == 3
