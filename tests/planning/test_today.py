import re

import pytest

from planning.plant.services import save_area
from planning.runs.models import Run
from tests import bakery, socks, toys, workshop
from tests.workshop import MONDAY, TUESDAY


def whereabouts(page, which):
    return {
        e.name: (e.now and e.now.title, e.next and e.next.title) for e, _pk in page.context[which]
    }


def alerts(page):
    return {each["topic"]: each["shown"] + each["more"] for each in page.context["topics"]}


def test_it_says_who_is_where_now_and_next(clock, pages, toy_works):
    clock(f"{MONDAY} 07:00")
    page = pages("viewer").get("/")
    assert whereabouts(page, "at_work") == {
        "Tea": ("Station 1", "Station 2"),
        "Teo": ("Station 2", "Station 1"),
    }
    assert whereabouts(page, "later") == {"Tula": (None, "Lot d1")}
    assert "topics" not in page.context
    clock(f"{MONDAY} 20:00")
    assert whereabouts(pages("viewer").get("/"), "at_work") == {}


def test_a_night_shift_is_still_there_after_midnight(clock, pages, published):
    clock(f"{TUESDAY} 03:00")
    assert whereabouts(pages("viewer").get("/"), "at_work")["Di"] == ("Saw", "Saw")


def test_a_plan_that_starts_later_shows_its_first_day(clock, pages, published):
    clock("2127-05-01 09:00")
    assert whereabouts(pages("viewer").get("/"), "later")["Ana"] == (None, "Saw")


def test_each_alert_leads_to_the_place_of_its_fix(clock, pages, upload, empty_area, put_in_force):
    clock(f"{MONDAY} 05:00")
    roster = put_in_force(bakery.TABLES | {"plan": bakery.PLAN.replace("R3,2,Eve\n", "")}).record.pk
    lots = put_in_force(socks.TABLES | {"plan": socks.PLAN}).record.pk
    empty_area.workers.update(active=False)
    rotation = put_in_force(
        workshop.TABLES | {"plan": workshop.PLAN.replace("B,2,Early,2,PACK", "B,2,Early,2,")}
    ).record.pk
    client = pages("supervisor")
    client.post(f"/plans/{rotation}/solve/")
    found = alerts(client.get("/"))
    del found["running-out"]  # which has tests of its own
    assert {topic: [alert.address for alert in each] for topic, each in found.items()} == {
        "open": [
            f"/plans/{roster}/roster/?week=1#open.1",
            f"/plans/{rotation}/posts/?week=1#open.1.1.2.1",
        ],
        "limit": [f"/plans/{rotation}/workers/?week=1#jsi.0.0"],
        "late": [f"/plans/{lots}/late/"],
        "stale": [f"/plans/{roster}/", f"/plans/{lots}/"],
        "solving": [Run.objects.get().get_absolute_url()],
    }
    assert found["open"][1].text == "Tue 3 Jun, Early: nobody is on Packing (PACK)."
    assert found["limit"][0].text == (
        "Ana (A) is 20% over the limit for lifting in the week of Mon 2 Jun."
    )
    assert {client.get(a.address).status_code for each in found.values() for a in each} == {200}


def test_people_over_and_near_a_daily_limit_are_named(clock, pages, toy_works, put_in_force):
    clock(f"{TUESDAY} 05:00")
    assert "Tue 3 Jun. Near the noise limit: Tea, Teo." in [
        a.text for a in alerts(pages("hr").get("/"))["limit"]
    ]
    put_in_force({"posts": "post,load_kg,noise_db\nS2,20,91", "plan": toys.ROTATION["plan"]})
    over = [alert.text for alert in alerts(pages("hr").get("/"))["limit"] if "noise" in alert.text]
    assert (len(over), over[0]) == (4, "Tea (T1) reaches a noise dose of 200% on Tue 3 Jun.")


def test_one_call_gives_all_that_is_published_for_a_worker_or_a_date(clock, api, toy_works):
    def kinds(query):
        found = api("viewer").get(f"/api/v1/schedule/?{query}").json()["results"]
        return [(each["kind"], each["place"]) for each in found]

    posts = [("rotation", post) for post in ("S1", "S2", "S1", "S2")]
    assert kinds(f"worker=T1&date={MONDAY}") == [("line", "1"), ("roster", ""), *posts]
    assert ("lots", "d1") in kinds("worker=T5")
    assert ("lots", "d1") not in kinds(f"worker=T5&date_from={TUESDAY}")
    assert {kind for kind, _place in kinds(f"date={MONDAY}&area=shop")} == {
        "line",
        "roster",
        "rotation",
        "lots",
    }
    assert kinds("worker=T3") == []


@pytest.mark.parametrize(
    "query", ["", f"date_from={MONDAY}", "worker=T1&area=none", f"date={MONDAY}&date_to={MONDAY}"]
)
def test_that_call_refuses_what_it_cannot_answer(api, query):
    assert api("viewer").get(f"/api/v1/schedule/?{query}").status_code == 400


def test_it_opens_on_one_areas_own_alerts_and_counts_the_others(clock, users, pages, published):
    clock(f"{MONDAY} 05:00")
    save_area(users["planner"], "Stores")
    client = pages("supervisor")
    assert "limit" in alerts(client.get("/"))
    page = client.get("/?area=stores")
    assert alerts(page) == alerts(client.get("/")) == {}
    assert [(area.name, count) for area, count in page.context["places"]] == [
        *(("Shop", 1), ("Stores", 0))
    ]


def test_it_names_no_index(clock, pages, toy_works, put_in_force):
    clock(f"{MONDAY} 05:00")
    put_in_force({"posts": "post,load_kg\nS2,90", "plan": toys.ROTATION["plan"]})
    said = " ".join(alert.text for alert in alerts(pages("supervisor").get("/"))["limit"])
    assert "for lifting" in said
    assert "strain on the arms" in said
    assert not re.search("JSI|OCRA", said)
