"""The next period: its dates, what it carries over, the warnings, and drafts made by themselves."""

from datetime import date

import pytest

from planning.planners import planner_for
from planning.plans.models import Plan
from planning.plans.periods import Period, next_period
from planning.rotation.models import Assignment
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.runs.routine import draft_what_is_due
from tests import bakery, toys, workshop
from tests.planning.test_today import alerts
from tests.workshop import MONDAY, RANGES, TUESDAY


def dates(plan):
    return str(plan.snapshot.first_day), str(plan.snapshot.last_day)


def carry_out_the_runs():
    for run in Run.objects.active().reverse():
        execute(run.pk)
    return Run.objects.first().plan


def plan_the_next(client, kind):
    assert client.post(f"/areas/shop/{kind}/next/").status_code == 302
    return carry_out_the_runs()


def running_out(client):
    found = alerts(client.get("/")).get("running-out", [])
    return [(alert.text, alert.is_grave) for alert in found]


@pytest.mark.parametrize(
    ("first", "last", "following"),
    [
        ("2027-01-04", "2027-01-10", ("2027-01-11", "2027-01-17")),
        ("2027-01-01", "2027-01-31", ("2027-02-01", "2027-02-28")),
        ("2028-02-01", "2028-02-29", ("2028-03-01", "2028-03-31")),
        ("2027-03-16", "2027-04-15", ("2027-04-16", "2027-05-15")),
        ("2027-10-01", "2027-12-31", ("2028-01-01", "2028-03-31")),
        ("2027-01-05", "2027-02-03", ("2027-02-04", "2027-03-05")),
    ],
)
def test_a_month_follows_a_month_and_any_other_period_keeps_its_days(first, last, following):
    period = Period(date.fromisoformat(first), date.fromisoformat(last))
    assert tuple(map(str, period.following(366))) == following


@pytest.mark.parametrize(
    ("before", "days", "last_of_the_next"),
    [("2127-01-01", 31, "2127-03-31"), ("2127-01-04", 28, "2127-03-28")],
)
def test_the_period_before_february_says_whether_that_was_a_month(
    crew, put_in_force, before, days, last_of_the_next
):
    for first, length in ((before, days), ("2127-02-01", 28)):
        settings = f"setting,value\nkind,roster\nstart_date,{first}\ndays,{length}"
        put_in_force({"settings": settings, "plan": "worker,day,shift\nR1,1,Dawn"})
    assert str(next_period(crew, planner_for("roster")).last) == last_of_the_next


def test_a_supervisor_plans_the_next_period_and_its_rest_follows_the_last(
    pages, crew, put_in_force
):
    published = put_in_force({"plan": bakery.PLAN + "R1,14,Eve\nR3,14,Eve\n"}).record
    client = pages("supervisor")
    assert "Plan the next period" in client.get(published.get_absolute_url()).text
    draft = plan_the_next(client, "roster")
    assert (dates(draft), draft.is_draft) == (("2127-06-16", "2127-06-29"), True)
    rows = client.get(f"/plans/{draft.pk}/plan.csv").text
    assert "R2,1,Dawn" in rows  # Rita also has the skill, but worked until 23:00 the day before
    assert "R1,1,Dawn" not in rows


def test_the_api_plans_the_next_period_and_says_when_there_is_none(api, crew, put_in_force):
    client, order = api("supervisor"), {"area": "shop", "kind": "roster", "period": "next"}
    assert "Nothing is published yet" in client.post("/api/v1/runs/", order).text
    put_in_force({"plan": bakery.PLAN})
    assert "no periods" in client.post("/api/v1/runs/", order | {"kind": "lots"}).text
    dated = order | {"settings": {"start_date": "2127-07-01"}}
    assert client.post("/api/v1/runs/", dated).status_code == 400
    assert client.post("/api/v1/runs/", order | {"settings": {"days": 7}}).status_code == 202
    assert dates(carry_out_the_runs()) == ("2127-06-16", "2127-06-22")


def test_the_heavy_post_goes_to_whoever_had_it_least(pages, put_in_force):
    put_in_force(
        {
            "settings": f"setting,value\nkind,rotation\nstart_date,{MONDAY}\ndays,1\n"
            "intervals_per_shift,1",
            "shifts": "shift,start,end\nDay,06:00,14:00",
            "posts": "post,load_kg,floor_knuckle\nHeavy,20,1\nLight,1,1",
            "staffing": "post,Day\nHeavy,1\nLight,2",
            "workers": f"worker,{RANGES}\n" + "".join(f"{w},20,,,,,\n" for w in "ABC"),
            "plan": "worker,day,shift,interval,post\nA,1,Day,1,Heavy\nB,1,Day,1,Light\n"
            "C,1,Day,1,Light",
        }
    )
    client = pages("supervisor")
    for _ in range(2):
        draft = plan_the_next(client, "rotation")
        client.post(f"/plans/{draft.pk}/publish/", {"revision": draft.revision})
    assert sorted(Assignment.objects.filter(post="Heavy").values_list("worker")) == [
        *(("A",), ("B",), ("C",))
    ]


def test_an_uploaded_plan_brings_its_own_dates(crew, upload):
    grid = "Worker," + ",".join(f"2127-09-{day:02}" for day in range(1, 31)) + "\nR1" + ",Dawn" * 30
    assert dates(upload(rota=grid).plan) == ("2127-09-01", "2127-09-30")


def test_today_warns_a_week_ahead_and_loudly_of_a_day_without_a_plan(
    clock, pages, crew, put_in_force
):
    published, client = put_in_force({"plan": bakery.PLAN}).record, pages("supervisor")
    clock("2127-06-08 09:00")
    assert running_out(pages("supervisor")) == []
    clock("2127-06-09 09:00")
    assert running_out(pages("supervisor")) == [
        ("Shift rosters: nothing is published from Mon 16 Jun on.", False)
    ]
    clock("2127-07-01 09:00")
    client = pages("supervisor")
    assert running_out(client) == [("Shift rosters: there is no plan for today.", True)]
    page = client.get(published.get_absolute_url()).text
    assert ("This plan ended on Sun 15 Jun 2127." in page, "· in force" in page) == (True, False)

    client.post(alerts(client.get("/"))["running-out"][0].address)
    assert dates(carry_out_the_runs()) == ("2127-06-30", "2127-07-13")
    assert "A draft is waiting to be published." in running_out(client)[0][0]


def test_on_its_weekday_an_area_gets_a_roster_and_then_a_rotation_and_nothing_is_published(
    clock, pages, toy_works, press_publish
):
    clock(f"{MONDAY} 09:00")
    pages("supervisor").post("/areas/shop/automatic-drafts/", {"weekday": 1, "days_ahead": 14})
    draft_what_is_due()
    assert not Run.objects.exists()

    clock(f"{TUESDAY} 00:05")
    draft_what_is_due()
    draft_what_is_due()
    assert [run.kind for run in Run.objects.all()] == ["roster"]
    roster = carry_out_the_runs()
    draft_what_is_due()
    rotation = carry_out_the_runs()
    draft_what_is_due()
    assert (Run.objects.count(), Plan.objects.published().count()) == (2, 4)
    assert dates(roster) == dates(rotation) == ("2127-06-05", "2127-06-07")

    assert "Publish the roster first." in press_publish(rotation, "Next").text
    assert [press_publish(each, "Next").status_code for each in (roster, rotation)] == [302, 302]


def test_a_routine_that_cannot_solve_says_why_on_today(clock, api, pages, published, area):
    clock(f"{MONDAY} 09:00")
    api("supervisor").put("/api/v1/areas/shop/automatic-drafts/", {"weekday": "Monday"})
    area.workers.update(active=False)
    draft_what_is_due()
    said = [text for text, _is_grave in running_out(pages("supervisor"))]
    assert any("could not be made" in text and "Workers" in text for text in said)


def test_the_next_rotation_waits_for_its_roster(pages, toy_works):
    answer = pages("supervisor").post("/areas/shop/rotation/next/")
    assert "Plan the roster’s next period first." in answer.text


def test_a_roster_without_demand_covers_the_posts_and_leads_to_a_rotation_that_follows_it(
    clock, pages, area, upload
):
    clock(f"{MONDAY} 05:00")
    upload(staffing="post,day,Early,Night\nDESK,Tuesday,0,0\nSAW,2127-06-04,0,0")
    upload(settings=toys.ROSTER["settings"])
    client = pages("planner")
    client.post("/areas/shop/roster/solve/")
    roster = carry_out_the_runs()
    assert (roster.metrics["shifts"], roster.metrics["uncovered_hours"]) == (5 + 4 + 3, 0)

    page = client.post(f"/plans/{roster.pk}/publish/", {"revision": 0}, follow=True)
    (step,) = page.context["next_steps"]
    assert "next_steps" not in client.get(roster.get_absolute_url()).context
    upload(workers="worker,shift\n" + "".join(f"{w},\n" for w in ("A", "B", "C", "D", "E", "0123")))
    client.post(step.address)
    rotation = carry_out_the_runs()
    assert (dates(rotation), len(rotation.snapshot.tables["attendance"])) == (dates(roster), 12)


@pytest.mark.parametrize("query", ["by=month", "by=week", "by=person"])
def test_a_print_starts_with_this_week(clock, pages, crew, put_in_force, query):
    address = f"/plans/{put_in_force({'plan': bakery.PLAN}).record.pk}/print/?{query}"
    clock("2127-06-11 09:00")

    def shifts(tail):
        return pages("viewer").get(address + tail).text.count("Dawn")

    assert 0 < shifts("") < shifts("&whole=1")
    clock("2127-07-01 09:00")
    assert shifts("") == shifts("&whole=1")


def test_a_rotations_print_starts_with_this_week(clock, pages, put_in_force):
    settings = workshop.TABLES["settings"].replace("days,2", "days,9")
    plan = workshop.PLAN + "\nA,9,Early,1,SAW"
    record = put_in_force(workshop.TABLES | {"settings": settings, "plan": plan}).record
    clock("2127-06-10 09:00")
    printed = pages("viewer").get(f"/plans/{record.pk}/print/").context["pages"]
    assert {str(page.dates[0]) for page in printed} == {"2127-06-09"}
