from datetime import date, timedelta

import pytest

from planning.plans.models import Plan
from planning.repairs.models import Repair
from tests.planning.rosters.reading import rows, words
from tests.planning.test_repairs import carry_out_the_runs, moves, posts_of, versions
from tests.workshop import MONDAY, TUESDAY

pytestmark = pytest.mark.usefixtures("warm")
AS_BEFORE = {"roster": 1, "rotation": 1, "line": 1, "lots": 1}


@pytest.fixture
def swap(pages):
    """Fills in the page, and gives the one that follows once its runs are over."""

    def post(plan, cell, other, in_return=""):
        client, data = pages("supervisor"), {"other": other, "in_return": in_return}
        answer = client.post(
            f"/plans/{plan.pk}/swap/?cell={cell}", data | {"revision": plan.revision}
        )
        carry_out_the_runs()
        return client.get(answer.url) if answer.status_code == 302 else answer

    return post


@pytest.fixture
def confirm(pages):
    def press(action="publish", reason=""):
        address = f"/repairs/{Repair.objects.last().pk}/{action}/"
        return words(pages("supervisor").post(address, {"reason": reason}, follow=True))

    return press


def roster_of(area):
    return area.plans.published().filter(kind="roster").latest("version")


def test_the_rotation_follows_a_swap_and_both_are_published_together(toy_works, swap, confirm):
    page = swap(roster_of(toy_works), "0.0", "T3", TUESDAY)
    assert moves(page)["roster"] == [
        ("Tea", "Mon 2 Jun", "Early 06:00–14:00", "Day off"),
        ("Tim", "Mon 2 Jun", "Day off", "Early 06:00–14:00"),
        ("Tea", "Tue 3 Jun", "Early 06:00–14:00", "Day off"),
        ("Tim", "Tue 3 Jun", "Day off", "Early 06:00–14:00"),
    ]
    assert versions(toy_works) == AS_BEFORE
    assert "Published: Shift rosters, Version 2; Job rotation, Version 2." in confirm(
        reason="Agreed"
    )
    assert (posts_of(toy_works, "T1"), len(posts_of(toy_works, "T3", TUESDAY))) == ([], 4)
    assert roster_of(toy_works).content["T3"]["pins"] == [0, 1]


def test_a_rule_that_either_would_break_is_shown_and_takes_a_reason(toy_works, swap, confirm):
    page = swap(roster_of(toy_works), "4.0", "T1")
    assert "Tea (T1) may not start at 08:00" in words(page)
    assert "write down the reason" in confirm()
    assert versions(toy_works) == AS_BEFORE


def test_a_discarded_swap_leaves_nothing_behind(toy_works, swap, confirm):
    swap(roster_of(toy_works), "0.0", "T3")
    assert "The swap is discarded." in confirm("discard")
    assert not Plan.objects.filter(version=None).exists()


def test_a_swap_is_not_published_over_a_roster_that_has_changed_since(toy_works, swap, pages):
    for other in ("T3", "T4"):
        swap(roster_of(toy_works), "0.1", other)
    first, second = (f"/repairs/{each.pk}/publish/" for each in Repair.objects.order_by("id"))
    pages("supervisor").post(first, {"reason": "Agreed"})
    assert "have changed since" in words(
        pages("supervisor").post(second, {"reason": "x"}, follow=True)
    )
    assert rows(roster_of(toy_works))["T4"] == "..."


def test_on_a_draft_a_swap_of_two_days_is_one_edit(roster_draft, swap, edit):
    before = rows(roster_draft)
    assert "Swapped Rita (R1) and Raúl (R2)" in words(swap(roster_draft, "0.4", "R2", "2127-06-07"))
    assert [rows(roster_draft)[code][:7] for code in ("R1", "R2")] == ["DDDD.D.", "....D.."]
    edit(roster_draft, "", "undo")
    assert rows(roster_draft) == before


def test_other_systems_swap_through_the_api(toy_works, api):
    client = api("supervisor")
    asked = {"workers": ["T1", "T3"], "dates": [str(TUESDAY)]}
    address = f"/api/v1/repairs/{client.post('/api/v1/swaps/', asked).json()['id']}/"
    carry_out_the_runs()
    assert [each["kind"] for each in client.get(address).json()["plans"]] == ["roster", "rotation"]
    assert client.post(f"{address}publish/", {"reason": "Agreed"}).json()["published_at"]


@pytest.mark.parametrize(
    ("workers", "day", "message"),
    [
        (["T1", "T2"], 1, "Both do the same on Tuesday 3 June"),
        (["T1", "T3"], 0, "A shift on Monday 2 June has already begun"),
        (["T1", "T4"], 2, "Tom (T4) is away on Wednesday 4 June"),
        (["T1", "Nobody"], 1, "Nobody is not in this roster"),
        (["T1", "T3"], 9, "No roster is in force on Wed 11 Jun"),
    ],
)
def test_a_swap_that_cannot_be_made_says_why(workers, day, message, clock, toy_works, api, upload):
    clock(f"{MONDAY} 07:00")
    upload(absences="worker,from,to\nT4,2127-06-04,2127-06-04")
    asked = {"workers": workers, "dates": [str(date.fromisoformat(MONDAY) + timedelta(day))]}
    assert message in api("supervisor").post("/api/v1/swaps/", asked).text
    assert not Repair.objects.exists()
