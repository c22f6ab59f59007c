"""Every role against every route."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver, resolve
from django.utils import timezone
from rest_framework.test import APIClient

from planning.accounts.models import Token, User
from planning.plant.services import save_area
from planning.sources import open_sheets
from tests import kettles, workshop
from tests.planning.routes import (
    ADMIN,
    API,
    EVERYONE,
    HEALTH,
    PAGES,
    PUBLIC,
    STAFF,
    answers,
    own_upload,
)

SECRETS = {*workshop.HEALTH_DATA, *kettles.HEALTH_DATA, "Load ratio", "Highest ratio", "Own time"}
RISK_AND_PAY = {
    *("jsi", "ocra", "station red", "tardiness", "the limit", 'class="red', "as it is today"),
    *("base pay", "asked for the day off"),
}


def text_of(response):
    if response.content.startswith(b"PK"):
        return str(open_sheets([("download", response.content)]))
    # A form's random token, or the page's own address, may spell a word that the tests look for.
    return re.sub(r'name="(csrfmiddlewaretoken|back)" value="[^"]*"', "", response.text)


def test_the_lists_above_name_every_route():
    class Ones(dict):
        def __missing__(self, name):
            return 1

    def routes_of(resolver, prefix=""):
        for each in resolver.url_patterns:
            route = prefix + str(each.pattern)
            yield from routes_of(each, route) if hasattr(each, "url_patterns") else [route]

    addresses = [*PUBLIC, *(address.format_map(Ones()) for _, address, _ in PAGES + API)]
    assert {resolve(a.split("?")[0]).route for a in addresses} == set(routes_of(get_resolver()))


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_a_role_reaches_its_own_routes_and_sees_only_its_own_data(
    role, users, area, pages, api, ids
):
    ids |= own_upload(users[role], area)
    everything = answers(pages(role), PAGES, ids) + answers(api(role), API, ids)
    for how, address, roles, response in everything:
        assert response.status_code not in (401, 405), (how, address)
        assert (response.status_code not in (403, 404)) == (role in roles), (how, address)

    seen = "".join(text_of(response) for *_, response in everything)
    found = {each for each in SECRETS if re.search(rf"(?<![\d.]){re.escape(each)}(?!\d)", seen)}
    assert found == (SECRETS if role in HEALTH else set())
    assert "Ana" in seen
    assert {word for word in RISK_AND_PAY if word in seen.lower()} == (
        RISK_AND_PAY if role in STAFF else set()
    )


@pytest.mark.parametrize("limited", ["account", "token"])
@pytest.mark.parametrize("role", sorted(EVERYONE - ADMIN))
def test_a_role_that_is_limited_to_another_area_reaches_and_sees_nothing_of_this_one(
    role, limited, users, area, pages, api, ids
):
    ids |= own_upload(users[role], area)
    client, elsewhere = api(role), [save_area(users["planner"], "Stores").pk]
    holders = User.objects.filter(role=role) if limited == "account" else users[role].tokens
    holders.update(limited_to=elsewhere)
    everything = answers(client, API, ids)
    everything += answers(pages(role), PAGES, ids) if limited == "account" else []
    for how, address, _roles, response in everything:
        if "/shop/" in address or "{" in address:
            assert response.status_code in (403, 404), (how, address)
    seen = "".join(text_of(response) for *_, response in everything)
    assert [word for word in (*SECRETS, "Ana", "Rita", "Shop", "Yago") if word in seen] == []


@pytest.mark.parametrize("role", sorted(EVERYONE - ADMIN))
def test_a_role_that_is_limited_to_this_area_keeps_all_of_it(role, users, area, pages, api, ids):
    ids |= own_upload(users[role], area)
    User.objects.filter(role=role).update(limited_to=[area.pk])
    everything = answers(pages(role), PAGES, ids) + answers(api(role), API, ids)
    closed = {
        (how, address)
        for how, address, roles, response in everything
        if (response.status_code in (403, 404)) == (role in roles)
    }
    adding_areas = {("GET", "/add-area/"), ("POST", "/api/v1/areas/")}
    assert closed == (adding_areas if role == "planner" else set())


def test_signed_out_every_page_leads_to_the_password_form_and_the_api_refuses(ids):
    for _, address, _, response in answers(Client(), PAGES, ids | {"upload": 1}):
        assert response.get("Location", "").startswith("/sign-in/"), address
    assert {each[3].status_code for each in answers(APIClient(), API, ids)} == {401}


def test_being_signed_in_does_not_open_the_api(pages, ids):
    assert {each[3].status_code for each in answers(pages("administrator"), API, ids)} == {401}


def test_a_read_only_token_reads_everything_and_changes_nothing(api, ids):
    for how, address, _, response in answers(api("administrator", read_only=True), API, ids):
        assert response.status_code == (200 if how == "GET" else 403), (how, address)


def test_a_revoked_token_opens_nothing(api, ids):
    client = api("administrator")
    Token.objects.update(revoked_at=timezone.now())
    assert {each[3].status_code for each in answers(client, API, ids)} == {401}


def test_the_schema_marks_the_health_checks_as_public_and_nothing_else(client):
    paths = client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()["paths"]
    marks = [(path, call["security"]) for path in paths for call in paths[path].values()]
    assert [each for each in marks if each[1] != [{"token": []}]] == [
        ("/health/", [{}]),
        ("/ready/", [{}]),
    ]
