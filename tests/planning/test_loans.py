"""Borrowing a worker from another area."""

import pytest

from planning.links.models import Loan
from planning.plans.opened import open_plan
from planning.plans.publishing import publish
from planning.plant.services import save_area
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.uploads import services as uploads
from tests import workshop
from tests.workshop import MONDAY, RANGES, TUESDAY

YARD = {
    "settings": workshop.TABLES["settings"],
    "shifts": "shift,start,end\nDay,06:00,14:00",
    "posts": "post,load_kg,floor_knuckle\nCRATES,30,1",
    "staffing": "post,Day\nCRATES,2",
    "workers": f"worker,name,{RANGES}\nY1,Yago,40,,,,,",
}


@pytest.fixture
def yard(users, area):
    """It lacks one person, and its supervisor sees no other area."""
    yard = save_area(users["planner"], "Yard")
    files = [(f"{name}.csv", text.encode()) for name, text in YARD.items()]
    uploads.apply(users["planner"], yard, uploads.Parcel(files))
    users["supervisor"].limited_to = [yard.pk]
    users["supervisor"].save()
    return yard


def borrow(client, worker="bo", first=TUESDAY, last=TUESDAY):
    return client.post("/areas/yard/data/loans/", {"worker": worker, "from": first, "to": last})


def solved_and_published(client, users, code):
    client.post(f"/areas/{code}/rotation/solve/")
    execute(Run.objects.first().pk)
    publish(users["planner"], open_plan(users["planner"], Run.objects.first().plan_id), 0, "Fine")


def test_a_borrowed_worker_works_here_and_not_there_and_their_load_counts_in_both(
    users, pages, api, yard
):
    assert borrow(pages("supervisor")).status_code == 302
    solved_and_published(pages("supervisor"), users, "yard")
    solved_and_published(pages("planner"), users, "shop")
    rows = api("viewer").get("/api/v1/rotation/schedule/?worker=B").json()["results"]
    assert {(row["date"], row["area"]) for row in rows} == {(MONDAY, "shop"), (TUESDAY, "yard")}

    (earlier,) = Run.objects.first().snapshot.tables["earlier_exposure"]
    assert (earlier["worker"], earlier["methods"]) == ("B", {"jsi": [1, 1]})
    assert "30" not in str(pages("supervisor").get("/areas/yard/data/loans/").context["loans"])


def test_the_lender_is_told_while_its_plan_still_counts_on_the_worker(
    clock, pages, published, yard
):
    clock(f"{MONDAY} 05:00")
    borrow(pages("supervisor"))
    today = pages("planner").get("/?area=shop").text
    assert "Bo (B) works in Yard on Tue 3 Jun, but is still planned here." in today


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"worker": "Nobody"}, "Nobody has the code or the whole name"),
        ({"worker": "Y1"}, "already works in Yard"),
        ({"worker": "A", "last": MONDAY}, "The last day is before the first."),
        ({"worker": "A", "last": "2128-01-01"}, "For longer, move them."),
        ({"first": MONDAY}, "already lent to Yard"),
    ],
)
def test_a_loan_that_makes_no_sense_is_refused(pages, yard, terms, cause):
    borrow(pages("supervisor"))
    assert cause in borrow(pages("supervisor"), **terms).text
    assert Loan.objects.count() == 1


def test_sending_someone_back_keeps_the_days_that_they_worked(clock, api, yard):
    client, address = api("supervisor"), "/api/v1/areas/yard/loans/"
    loan = client.post(address, {"worker": "B", "first_day": MONDAY, "last_day": TUESDAY}).json()
    clock(f"{TUESDAY} 05:00")
    assert client.delete(f"{address}{loan['id']}/").status_code == 204
    assert client.get(address).json()["results"] == [loan | {"last_day": MONDAY}]
