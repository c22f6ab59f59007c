from datetime import datetime, timedelta

import pytest
from django.test import Client
from icalendar import Calendar

from planning.feeds.models import Feed
from tests import toys, workshop
from tests.workshop import MONDAY


@pytest.fixture
def link(pages):
    def create(language="en", **of):
        chosen = {name: each.pk for name, each in of.items()}
        return (
            pages("administrator")
            .post("/links/", chosen | {"language": language})
            .context["address"]
        )

    return create


def events(address):
    return Calendar.from_ical(Client().get(address).content).walk("VEVENT")


def test_a_calendar_holds_the_workers_duties_and_follows_a_new_version(
    clock, toy_works, link, put_in_force
):
    clock(f"{MONDAY} 05:00")
    address = link(worker=toy_works.workers.get(code="T1"))
    before = events(address)
    assert [(str(e["summary"]), f"{e.start:%d %H:%M %Z}") for e in before[:3]] == [
        ("Early shift", "02 09:00 UTC"),
        ("Station 1", "02 09:00 UTC"),
        ("Station 2", "02 11:00 UTC"),
    ]
    assert len({event["uid"] for event in before}) == len(before) == 15
    put_in_force({"plan": toys.ROSTER["plan"].replace("T1,1,Early", "T1,1,Half")})
    (moved,) = (event for event in events(address) if event["uid"] == before[0]["uid"])
    assert (moved["summary"], moved["sequence"]) == ("Half shift", 2)


def test_a_calendar_speaks_its_links_language_and_keeps_a_name_as_text(
    clock, area, upload, link, put_in_force
):
    clock(f"{MONDAY} 05:00")
    name = "Saw; big, END:VEVENT"
    put_in_force({"posts": f'post,name,load_kg\nSAW,"{name}",36', "plan": workshop.PLAN})
    assert [e["summary"] for e in events(link(worker=area.workers.get(code="A")))] == [name] * 2
    assert (
        events(link("pt-br", worker=area.workers.get(code="0123")))[0]["summary"]
        == "De reserva (sem posto)"
    )


def test_a_board_shows_who_is_where_and_nothing_about_health_or_risk(clock, area, published, link):
    clock(f"{MONDAY} 07:00")
    page = Client().get(link(area=area))
    assert [(each.name, each.now.title) for each in page.context["at_work"]] == [
        ("Ana", "Saw"),
        ("Bo", "Packing"),
        ("Cy", "Desk"),
    ]
    assert [each.name for each in page.context["next_in"]] == ["Flo", "Di", "Ed"]
    assert not [
        word
        for word in (*workshop.HEALTH_DATA, "JSI", "limit", "Absent", "/plans/")
        if word in page.text
    ]


def test_a_link_opens_only_its_own_kind_and_only_until_it_is_revoked(pages, area, published, link):
    board, calendar = link(area=area), link(worker=area.workers.get(code="A"))
    secrets = board.split("/")[-2], calendar.split("/")[-1].removesuffix(".ics")
    crossed = f"/calendar/{secrets[0]}.ics", f"/board/{secrets[1]}/"
    assert [Client().get(each).status_code for each in (board, calendar, *crossed)] == [
        200,
        200,
        404,
        404,
    ]
    stored = str(list(Feed.objects.values())) + pages("administrator").get("/changes/").text
    assert not [secret for secret in secrets if secret in stored]
    for feed in Feed.objects.all():
        pages("administrator").post(f"/links/{feed.pk}/revoke/")
    assert [Client().get(each).status_code for each in (board, calendar)] == [404, 404]
    assert Client().get(board, headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_the_calendar_of_someone_who_has_left_stops(area, link):
    address = link(worker=area.workers.get(code="A"))
    area.workers.update(active=False)
    assert Client().get(address).status_code == 404


def test_a_link_is_for_a_worker_or_an_area_but_not_for_both(pages, area):
    both = {"area": area.pk, "worker": area.workers.first().pk, "language": "en"}
    assert "Choose either" in pages("administrator").post("/links/", both).text


def test_a_calendar_without_duties_has_a_component_but_no_event(area, link):
    calendar = Calendar.from_ical(Client().get(link(worker=area.workers.get(code="A"))).content)
    (zone,) = calendar.subcomponents
    assert (zone.name, zone.to_tz(lookup_tzid=False).utcoffset(datetime(2127, 6, 2))) == (
        "VTIMEZONE",
        timedelta(0),
    )


def test_a_calendar_says_how_often_to_ask_and_the_page_warns_of_googles_lag(pages, area, link):
    lines = Client().get(link(worker=area.workers.get(code="A"))).text.splitlines()
    assert {"REFRESH-INTERVAL;VALUE=DURATION:PT30M", "X-PUBLISHED-TTL:PT30M"} <= set(lines)
    assert "Google Calendar may take a day" in pages("administrator").get("/links/").text
