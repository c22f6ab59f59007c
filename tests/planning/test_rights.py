"""Every role against every route. The expectations are written out, not taken from the product."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import get_resolver, resolve
from rest_framework.test import APIClient

from planning.accounts.models import Token
from planning.planners import all_registers
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.sources import open_sheets
from planning.uploads.models import Upload
from tests import kettles, workshop
from tests.planning.conftest import publish_a_copy

ADMIN = {"administrator"}
RULE_MAKERS = ADMIN | {"planner"}
HEALTH = RULE_MAKERS | {"hr"}
PLANNERS = RULE_MAKERS | {"supervisor"}
STAFF = HEALTH | PLANNERS
EVERYONE = STAFF | {"viewer"}

# Who may see each register, and who may change it.
REGISTERS = {
    "shifts": (STAFF, RULE_MAKERS),
    "posts": (STAFF, RULE_MAKERS),
    "staffing": (STAFF, RULE_MAKERS),
    "workers": (STAFF, HEALTH),
    "restrictions": (STAFF, HEALTH),
    "absences": (STAFF, STAFF),
    "capacities": (HEALTH, HEALTH),
    "capacity-groups": (HEALTH, HEALTH),
    "post-capacities": (HEALTH, HEALTH),
    "tasks": (STAFF, RULE_MAKERS),
    "task-times": (HEALTH, HEALTH),
    "team-members": (STAFF, HEALTH),
    **dict.fromkeys(("teams", "families", "products", "curves"), (STAFF, RULE_MAKERS)),
    **dict.fromkeys(("observations", "lots", "lot-times", "closures"), (STAFF, RULE_MAKERS)),
    **dict.fromkeys(("rule-sets", "holidays", "demand"), (STAFF, RULE_MAKERS)),
    "contracts": (STAFF, HEALTH),
    "requests": (STAFF, STAFF),
    "earlier-shifts": (STAFF, PLANNERS),
}
SETTINGS = {
    **dict.fromkeys(("rotation-rules", "line-rules", "lot-rules", "roster-rules"), RULE_MAKERS),
    "pay": HEALTH,
}
SECRETS = {*workshop.HEALTH_DATA, *kettles.HEALTH_DATA, "Load ratio", "Highest ratio", "Own time"}
RISK_AND_PAY = {
    *("jsi", "ocra", "station red", "tardiness", "the limit", 'class="red', "as it is today"),
    *("base pay", "asked for the day off"),
}
PUBLIC = [
    "/sign-in/",
    "/sign-out/",
    "/set-up/x/",
    *(f"/api/v1/{p}" for p in ("", "docs/", "schema/")),
]


def page_routes():
    area, plan = "/areas/shop", "/plans/{published}"
    yield from (
        ("GET", a, EVERYONE) for a in ("/", "/password/", "/tokens/", "/areas/", f"{area}/")
    )
    yield "POST", "/tokens/{token}/revoke/", ADMIN
    yield from (("GET", f"/accounts/{a}", ADMIN) for a in ("", "add/", "{account}/"))
    yield "GET", "/changes/", STAFF
    yield from (
        ("GET", a, RULE_MAKERS) for a in ("/add-area/", f"{area}/rename/", f"{area}/delete/")
    )
    yield "GET", f"{area}/data/workers/{{workers}}/move/", HEALTH
    for tail in ("upload/", "upload/{upload}/", "blank/workers.csv"):
        yield "GET", f"{area}/{tail}", STAFF
    yield from (("GET", f"{area}/rotation/{tail}", EVERYONE) for tail in ("", "history/"))
    for tail in ("template.xlsx", "data.xlsx", "compare/?plan={draft}&plan={published}"):
        yield "GET", f"{area}/rotation/{tail}", STAFF
    yield "POST", f"{area}/rotation/solve/", PLANNERS
    for tail in ("", "workers/", "posts/", "print/", "plan.csv", "plan.xlsx"):
        yield "GET", f"{plan}/{tail}", EVERYONE
        yield "GET", f"/plans/{{draft}}/{tail}", STAFF
    for tail in ("charts/", "load/", "scenarios/", "inputs.xlsx"):
        yield "GET", f"{plan}/{tail}", STAFF
    for cell in ("2.0.0", "4.0.0", "jsi.4.0"):
        yield "GET", f"/plans/{{draft}}/panel/?cell={cell}", STAFF
    for tail in ("edit/", "solve/", "try/", "copy/", "rescore/", "publish/", "discard/"):
        yield "POST", f"/plans/{{draft}}/{tail}", PLANNERS
    yield from line_routes()
    yield from lots_routes()
    yield from roster_routes()
    yield "GET", "/runs/{run}/", STAFF
    yield "POST", "/runs/{run}/stop/", PLANNERS
    for name, (see, change) in REGISTERS.items():
        yield from (("GET", f"{area}/data/{name}{tail}", see) for tail in ("/", ".csv", ".xlsx"))
        for tail in ("add/", f"{{{name}}}/", f"{{{name}}}/delete/"):
            yield from ((how, f"{area}/data/{name}/{tail}", change) for how in ("GET", "POST"))
    for name, change in SETTINGS.items():
        yield from (("GET", f"{area}/data/{name}{tail}", STAFF) for tail in ("/", ".csv"))
        yield "POST", f"{area}/data/{name}/edit/", change


def line_routes():
    for tail in ("", "print/", "plan.csv", "plan.xlsx"):
        yield "GET", f"/plans/{{line}}/{tail}", EVERYONE
    for tail in ("ocra/", "precedence/", "before/", "trade-off/", "scenarios/", "inputs.xlsx"):
        yield "GET", f"/plans/{{line}}/{tail}", STAFF
    for cell in ("task.0", "task.4", "station.0"):
        yield "GET", f"/plans/{{line_draft}}/panel/?cell={cell}", STAFF
    yield "GET", "/areas/shop/line/history/", EVERYONE
    for tail in ("data.xlsx", "compare/?plan={line_draft}&plan={line}"):
        yield "GET", f"/areas/shop/line/{tail}", STAFF
    yield "POST", "/runs/{trade_off}/points/1/draft/", PLANNERS


def lots_routes():
    for tail in ("", "print/", "plan.csv", "plan.xlsx"):
        yield "GET", f"/plans/{{lots_plan}}/{tail}", EVERYONE
    for tail in ("late/", "moved/", "scenarios/", "inputs.xlsx", "panel/?cell=0"):
        yield "GET", f"/plans/{{lots_plan}}/{tail}", STAFF
    yield "GET", "/areas/shop/data/learning/", STAFF
    yield from (("POST", f"/areas/shop/data/{a}/", RULE_MAKERS) for a in ("learning", "progress"))


def roster_routes():
    for tail in ("", "?week=1", "print/", "print/?by=person", "plan.xlsx", "grid.csv"):
        yield "GET", f"/plans/{{roster}}/{tail}", EVERYONE
    for tail in ("cover/", "people/", "cost/", "scenarios/", "inputs.xlsx", "payroll.csv"):
        yield "GET", f"/plans/{{roster}}/{tail}", STAFF
    yield from (("GET", f"/plans/{{roster}}/panel/?cell={c}", STAFF) for c in ("0.0", "open.0"))
    yield "GET", "/areas/shop/data/presets/", STAFF
    yield "POST", "/areas/shop/data/presets/", RULE_MAKERS


def api_routes():
    yield from (("GET", a, EVERYONE) for a in ("areas/", "areas/shop/", "rotation/schedule/"))
    yield from (("GET", a, EVERYONE) for a in ("plans/", "plans/{published}/"))
    yield from (("GET", a, EVERYONE) for a in ("lines/", "line/schedule/", "plans/{line}/"))
    yield from (("GET", a, STAFF) for a in ("runs/{trade_off}/", "areas/shop/learning/"))
    yield from (("GET", f"{kind}/schedule/", EVERYONE) for kind in ("lots", "roster"))
    yield "POST", "runs/{trade_off}/points/1/draft/", PLANNERS
    yield "POST", "areas/", RULE_MAKERS
    yield from ((how, "areas/shop/", RULE_MAKERS) for how in ("PUT", "DELETE"))
    yield "POST", "areas/shop/uploads/", STAFF
    yield from (("GET", a, STAFF) for a in ("plans/{draft}/", "runs/", "runs/{run}/"))
    for address in ("runs/", "runs/{run}/stop/", "plans/{draft}/publish/"):
        yield "POST", address, PLANNERS
    for name, (see, change) in REGISTERS.items():
        rows, row = f"areas/shop/{name}/", f"areas/shop/{name}/{{{name}}}/"
        yield from (("GET", rows, see), ("GET", row, see), ("POST", rows, change))
        yield from ((how, row, change) for how in ("PATCH", "DELETE"))
    for name, change in SETTINGS.items():
        yield "GET", f"areas/shop/{name}/", STAFF
        yield "PATCH", f"areas/shop/{name}/", change


PAGES = list(page_routes())
API = [(how, f"/api/v1/{address}", roles) for how, address, roles in api_routes()]


@pytest.fixture
def ids(users, pages, api, area, draft, published, line_draft, lots_draft, roster_draft):
    area.workers.filter(code__regex="^[KMR]").update(group=area.capacity_groups.get())
    api("administrator")
    pages("planner").post(f"/plans/{line_draft.pk}/solve/", {"trade_off": "on"})
    execute(Run.objects.get().pk)
    pages("planner").post("/areas/shop/rotation/solve/")
    found = {register.slug: register.rows(area)[0]["id"] for register in all_registers()}
    return found | {
        "draft": draft.pk,
        "published": published.pk,
        "line_draft": line_draft.pk,
        "line": publish_a_copy(users["planner"], line_draft).pk,
        "lots_plan": publish_a_copy(users["planner"], lots_draft).pk,
        "roster": publish_a_copy(users["planner"], roster_draft).pk,
        "trade_off": Run.objects.get(kind="line").pk,
        "run": Run.objects.get(kind="rotation").pk,
        "token": Token.objects.get().pk,
        "account": users["viewer"].pk,
    }


def visit(client, how, address):
    with transaction.atomic():
        response = client.generic(how, address)
        transaction.set_rollback(True)
    return response


def answers(client, routes, ids):
    return [(how, a, roles, visit(client, how, a.format_map(ids))) for how, a, roles in routes]


def own_upload(user, area):
    waiting = Upload.objects.create(area=area, created_by=user)
    waiting.files.create(name="absences.csv", content=b"worker,from,to\nA,2127-01-01,2127-01-01")
    return {"upload": waiting.pk}


def text_of(response):
    if response.content.startswith(b"PK"):
        return str(open_sheets([("download", response.content)]))
    # A form's random token now and then spells one of the words that the tests look for.
    return re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.text)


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


def test_signed_out_every_page_leads_to_the_password_form_and_the_api_refuses(ids):
    for _, address, _, response in answers(Client(), PAGES, ids | {"upload": 1}):
        assert response.get("Location", "").startswith("/sign-in/"), address
    assert {each[3].status_code for each in answers(APIClient(), API, ids)} == {401}


def test_being_signed_in_does_not_open_the_api(pages, ids):
    assert {each[3].status_code for each in answers(pages("administrator"), API, ids)} == {401}


def test_a_read_only_token_reads_everything_and_changes_nothing(api, ids):
    for how, address, _, response in answers(api("administrator", read_only=True), API, ids):
        assert response.status_code == (200 if how == "GET" else 403), (how, address)
