"""A worker's own page, and the cards that lead to it."""

import segno
from django.test import Client

from tests import toys, workshop
from tests.workshop import MONDAY


def cards(client, whose="all", **fields):
    data = {"whose": whose, "language": "en"} | fields
    return {c.worker.code: c for c in client.post("/areas/shop/cards/", data).context["cards"]}


def days_of(page):
    return [page.context["today"], *(day for _monday, own in page.context["weeks"] for day in own)]


def test_it_shows_today_and_the_days_to_come_and_marks_what_changed(
    clock, pages, toy_works, put_in_force
):
    clock(f"{MONDAY} 05:00")
    issued = cards(pages("supervisor"))
    before = days_of(Client().get(issued["T1"].address))
    assert [duty.title for duty in before[0].duties][:2] == ["Early shift", "Station 1"]
    assert [day.before for day in before] == [None] * 3

    put_in_force({"plan": toys.ROSTER["plan"].replace("T1,2,Early", "T1,2,Half")})
    after = days_of(Client().get(issued["T1"].address))
    assert [day.before for day in after] == [None, ["Early shift 06:00"], None]
    assert [duty.title for duty in after[1].duties] == ["Half shift"]  # and not the early posts
    assert Client().get(issued["T2"].address).context["changed"] == []


def test_it_holds_no_health_data_no_risk_and_no_colleague(clock, pages, published):
    clock(f"{MONDAY} 05:00")
    issued = cards(pages("supervisor"))
    seen = "".join(Client().get(issued[code].address).text for code in ("C", "0123"))
    assert "Desk" in seen
    assert [word for word in (*workshop.HEALTH_DATA, "JSI", "Absent", "Ana") if word in seen] == []


def test_a_crews_cards_each_hold_their_own_link(pages, crew, upload):
    upload(workers="worker,crew\nR1,Relief\nR3,Relief")
    form = pages("supervisor").get("/areas/shop/cards/").context["form"]
    issued = cards(pages("supervisor"), form.fields["whose"].choices[1][0])
    assert (sorted(issued), issued["R1"].address != issued["R3"].address) == (["R1", "R3"], True)
    for card in issued.values():
        assert card.picture == segno.make_qr(card.address).svg_data_uri(scale=4, light="#fff")


def test_a_link_stops_when_it_is_replaced_or_its_worker_leaves(pages, crew):
    client = pages("supervisor")
    first, second = cards(client), cards(client)
    assert Client().get(first["R1"].address).status_code == 200
    rita = crew.workers.get(code="R1")
    third = cards(client, f"worker-{rita.pk}", revoke="on")
    crew.workers.filter(code="R2").update(active=False)
    links = first["R1"], second["R1"], third["R1"], first["R2"], first["R3"]
    assert [Client().get(card.address).status_code for card in links] == [404, 404, 200, 404, 200]
