import re
from datetime import timedelta

import pytest

from planning.plans.models import Plan
from planning.plans.opened import open_plan
from planning.repairs.absences import plans_during
from planning.repairs.models import Repair
from planning.runs.execution import execute
from planning.runs.models import Run
from tests import kettles
from tests.planning.test_hazards import LEAVE, NIGHTS
from tests.workshop import MONDAY, TUESDAY

pytestmark = pytest.mark.usefixtures("warm")


def carry_out_the_runs():
    while run := Run.objects.active().last():
        execute(run.pk)


@pytest.fixture
def mark_absent(pages, empty_area):
    """Takes the two taps, and gives the page of the proposal."""

    def tap(code, role="supervisor", **button):
        client, address = pages(role), f"/workers/{empty_area.workers.get(code=code).pk}/absent/"
        day = str(client.get(address).context["shift"].day)
        answer = client.post(address, {"from": day, "to": day} | button)
        carry_out_the_runs()
        return client.get(answer.url)

    return tap


@pytest.fixture
def confirm(pages):
    def press(reason="Covering"):
        address = f"/repairs/{Repair.objects.last().pk}/publish/"
        return pages("supervisor").post(address, {"reason": reason}, follow=True)

    return press


def moves(page):
    return {o.former.record.kind: [tuple(m)[1:] for m in o.moves] for o in page.context["outcomes"]}


def posts_of(area, worker, day=MONDAY):
    return [a.post for a in area.assignment_set.filter(worker=worker, date=day)]


def versions(area):
    return {plan.kind: plan.version for plan in area.plans.published().order_by("version")}


def test_the_roster_calls_someone_in_and_the_rotation_follows_it(
    clock, toy_works, mark_absent, confirm, pages
):
    clock(f"{MONDAY} 06:10")
    page = mark_absent("T1")
    assert moves(page) == {
        "roster": [
            ("Tea", "Mon 2 Jun", "Early 06:00–14:00", "Absent"),
            ("Tim", "Mon 2 Jun", "Day off", "Early 06:00–14:00"),
        ],
        "rotation": [
            ("Tea", "Mon 2 Jun", "Early: S1 S2 S1 S2", "Not at work"),
            ("Tim", "Mon 2 Jun", "Not at work", "Early: S1 S2 S1 S2"),
        ],
    }
    assert posts_of(toy_works, "T3") == []
    today = confirm()
    assert versions(toy_works) == {"roster": 2, "rotation": 2, "line": 1, "lots": 1}
    assert (posts_of(toy_works, "T1"), posts_of(toy_works, "T3")) == ([], ["S1", "S2", "S1", "S2"])
    assert {each["topic"] for each in today.context["topics"]} <= {"limit", "running-out"}


def test_a_stand_in_who_has_a_namesake_is_shown_with_their_code(clock, toy_works, mark_absent):
    clock(f"{MONDAY} 06:10")
    toy_works.workers.filter(code="T5").update(name="Tim")
    names = [name for name, _move in mark_absent("T1").context["outcomes"][0].named_moves]
    assert names == ["Tea", "Tim (T3)"]


def test_someone_else_who_is_absent_does_not_count_as_moved(clock, toy_works, mark_absent):
    clock(f"{MONDAY} 06:10")
    mark_absent("T1")
    outcomes = mark_absent("T2").context["outcomes"]
    listed = {"T1", "T2", "T3", "T4"}  # the two who are absent, and their stand-ins
    assert [{move.worker for move in each.moves} for each in outcomes] == [listed, listed]
    assert [each.others_moved for each in outcomes] == [2, 2]


def test_for_someone_who_went_home_the_past_stays_and_so_does_their_shift(
    clock, toy_works, mark_absent, confirm
):
    clock(f"{TUESDAY} 10:30")
    page = mark_absent("T1", went_home="")
    assert moves(page) == {
        "rotation": [("Tea", "Tue 3 Jun", "Early: S1 S2 S1 S2", "Early: S1 S2 Gone home Gone home")]
    }
    assert re.findall("<mark>(.*?)</mark>", page.text) == ["S1", "S2", "Gone home", "Gone home"]
    assert "is short of people on Early, Tue 3 Jun" in page.text
    assert "write down the reason" in confirm(reason="").text
    today = confirm()
    assert (posts_of(toy_works, "T1"), posts_of(toy_works, "T1", TUESDAY)) == (
        ["S1", "S2"] * 2,
        ["S1", "S2"],
    )
    assert toy_works.exposure_set.get(worker="T1", date=TUESDAY).hours == 4
    assert [row[0].name for row in today.context["at_work"]] == ["Teo", "Tula"]
    assert "stale" not in [each["topic"] for each in today.context["topics"]]


def test_after_their_shift_is_over_it_is_the_next_one_that_they_miss(clock, toy_works, mark_absent):
    clock(f"{MONDAY} 15:00")
    assert str(mark_absent("T1").context["absence"].first_day) == TUESDAY


def test_a_team_whose_only_member_is_absent_stops_for_the_day(
    clock, toy_works, mark_absent, confirm
):
    clock(f"{MONDAY} 07:00")
    page = mark_absent("T5")
    assert moves(page)["lots"] == [
        ("Team Sewing", "Lot d1", "Ends on Mon 2 Jun, 12:00", "Ends late, on Tue 3 Jun, 12:00")
    ]
    confirm()
    assert versions(toy_works) == {"roster": 2, "rotation": 2, "line": 1, "lots": 2}


def test_a_line_is_rebalanced_and_today_says_when_the_worker_is_back(
    clock, pages, empty_area, put_in_force, mark_absent, confirm
):
    clock(f"{MONDAY} 07:00")
    whole = put_in_force(kettles.TABLES | {"plan": kettles.PLAN}).record
    assert moves(mark_absent("K2"))["line"][1] == (
        "Lou",
        "From now on",
        "Station 2: c",
        "Not on the line",
    )
    assert "The line in force is without" not in confirm().text
    assert set(empty_area.stationtask_set.values_list("worker", flat=True)) == {"K1", "K3"}
    clock(f"{TUESDAY} 07:00")
    assert (
        f'<a href="/plans/{whole.pk}/">The line in force is without Lou'
        in pages("supervisor").get("/").text
    )


def test_a_plan_that_cannot_be_repaired_says_why_and_stays(
    clock, empty_area, put_in_force, mark_absent, confirm
):
    clock(f"{MONDAY} 07:00")
    times = kettles.TABLES["task_times"].replace("b,6,7,-", "b,6,-,-")
    put_in_force(kettles.TABLES | {"task_times": times, "plan": kettles.PLAN})
    page = mark_absent("K1")
    assert "cannot be repaired here" in page.text
    assert "Press element" in page.context["outcomes"][0].obstacles[0]
    assert "nothing to publish" in confirm().text


def test_hr_records_the_absence_and_a_supervisor_finds_it_on_today(
    clock, pages, toy_works, mark_absent
):
    clock(f"{MONDAY} 05:00")
    today = mark_absent("T2", role="hr")
    assert not Run.objects.exists()
    (alert,) = today.context["topics"][0]["shown"]
    assert (
        alert.text
        == "Teo (T2) is absent on 2 Jun 2127, but still planned in: Shift rosters, Job rotation."
    )
    assert pages("supervisor").post(alert.address).url == Repair.objects.get().get_absolute_url()


def test_someone_who_is_in_no_plan_needs_no_repair(clock, toy_works, mark_absent):
    clock(f"{MONDAY} 05:00")
    assert "nothing to repair" in mark_absent("T4").text


def test_marking_twice_leaves_one_absence_and_one_proposal_and_discarding_leaves_no_draft(
    clock, pages, toy_works, mark_absent
):
    clock(f"{MONDAY} 05:00")
    mark_absent("T1")
    absence = mark_absent("T1").context["absence"]
    assert (absence.worker.absences.count(), toy_works.plans.filter(version=None).count()) == (1, 2)
    pages("supervisor").post(f"/repairs/{Repair.objects.get().pk}/discard/")
    assert (absence.worker.absences.count(), toy_works.plans.filter(version=None).count()) == (1, 0)


def test_a_proposal_is_published_whole_or_not_at_all_and_only_once(
    clock, upload, toy_works, mark_absent, confirm
):
    clock(f"{MONDAY} 05:00")
    mark_absent("T1")
    upload(posts="post,load_kg\nS2,21")
    assert "have changed since" in confirm().text
    assert set(versions(toy_works).values()) == {1}
    mark_absent("T1")
    assert "Published: Shift rosters, Version 2; Job rotation, Version 2." in confirm().text
    assert "already been published" in confirm().text


def test_a_repair_leaves_alone_the_days_that_a_later_plan_has_taken(
    clock, users, toy_works, put_in_force, mark_absent, confirm
):
    clock(f"{MONDAY} 05:00")
    rows = "".join(f"T1,1,Early,{n},S1\nT2,1,Early,{n},S2\nT5,1,Half,{n},\n" for n in (1, 2, 3, 4))
    period = f"setting,value\nkind,rotation\nstart_date,{TUESDAY}\ndays,1"
    later = put_in_force({"settings": period, "plan": "worker,day,shift,interval,post\n" + rows})
    mark_absent("T1")
    confirm()
    assert [str(day) for day in open_plan(users["planner"], later.record.pk).days_in_force] == [
        TUESDAY
    ]
    assert posts_of(toy_works, "T1", TUESDAY) == ["S1"] * 4


def test_another_system_can_do_it_all_through_the_api(clock, api, toy_works):
    clock(f"{MONDAY} 05:00")
    client, days = api("supervisor"), {"from": MONDAY, "to": MONDAY}
    absence = client.post("/api/v1/areas/shop/absences/", {"worker": "T1"} | days).json()
    started = client.post("/api/v1/repairs/", {"absence": absence["id"]}).json()
    assert (started["finished"], started["plans"]) == (False, [])
    address = f"/api/v1/repairs/{started['id']}/"
    assert client.post(f"{address}publish/", {}).status_code == 409
    carry_out_the_runs()
    plans = client.get(address).json()["plans"]
    assert [(each["kind"], each["others_moved"]) for each in plans] == [
        ("roster", 1),
        ("rotation", 1),
    ]
    assert client.post(f"{address}publish/", {"reason": "Covering"}).json()["published_at"]
    assert [Plan.objects.get(pk=each["plan"]).version for each in plans] == [2, 2]


def test_the_night_before_an_absence_is_found_and_handed_on(clock, put_in_force, pages, confirm):
    clock(f"{MONDAY} 09:00")
    area = put_in_force(NIGHTS).record.area
    address = f"/workers/{area.workers.get(code='A').pk}/absent/"
    pages("supervisor").post(address, {"from": TUESDAY, "to": TUESDAY})
    carry_out_the_runs()
    confirm()
    assert list(area.rosteredshift_set.values_list("worker", "shift")) == [("B", "N")]


def test_so_is_the_last_night_of_a_period(clock, put_in_force, pages):
    clock(f"{MONDAY} 09:00")
    record = put_in_force(NIGHTS).record
    worker, morning = record.area.workers.get(code="A"), record.snapshot.last_day + timedelta(1)
    absence = worker.absences.create(first_day=morning, last_day=morning)
    assert [each.record for each in plans_during(absence)] == [record]


@pytest.mark.parametrize(("time", "is_relied_on"), [("18:59", True), ("19:00", False)])
def test_the_night_before_an_absence_counts_until_it_begins(
    clock, put_in_force, time, is_relied_on
):
    clock(f"{MONDAY} {time}")
    opened = put_in_force(NIGHTS | LEAVE)
    absence = opened.record.area.workers.get(code="A").absences.get()
    assert opened.planner.daily.relies_on(opened, absence) is is_relied_on
