"""Every route with the roles that may use it, and a plant in which each has something to show.

The expectations are written out, not taken from the product.
"""

from django.db import transaction

from planning.uploads.models import Upload
from tests import workshop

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
    "skills": (STAFF, STAFF),
    "crews": (STAFF, STAFF),
    "capacities": (HEALTH, HEALTH),
    "capacity-groups": (HEALTH, HEALTH),
    "post-capacities": (HEALTH, HEALTH),
    "line-stations": (STAFF, RULE_MAKERS),
    "variants": (STAFF, RULE_MAKERS),
    "tasks": (STAFF, RULE_MAKERS),
    "variant-times": (STAFF, RULE_MAKERS),
    "task-times": (HEALTH, HEALTH),
    "team-members": (STAFF, HEALTH),
    **dict.fromkeys(("teams", "families", "products", "curves"), (STAFF, RULE_MAKERS)),
    **dict.fromkeys(("observations", "lot-times", "closures"), (STAFF, RULE_MAKERS)),
    "lots": (STAFF, PLANNERS),
    **dict.fromkeys(("rates", "changeovers", "working-hours"), (STAFF, RULE_MAKERS)),
    **dict.fromkeys(("rule-sets", "holidays", "demand"), (STAFF, RULE_MAKERS)),
    "contracts": (STAFF, HEALTH),
    "requests": (STAFF, STAFF),
    **dict.fromkeys(("earlier-shifts", "attendance"), (STAFF, PLANNERS)),
}
DELETERS = {"lots": RULE_MAKERS}  # where they are fewer than those who may change it
SETTINGS = {
    **dict.fromkeys(("rotation-rules", "line-rules", "lot-rules", "roster-rules"), RULE_MAKERS),
    "pay": HEALTH,
}
PUBLIC = [
    "/health/",
    "/ready/",
    "/sign-in/",
    "/sign-out/",
    "/set-up/x/",
    "/calendar/x.ics",
    "/me/x/",
    "/board/x/",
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
    for tail in ("upload/", "upload/{upload}/", "upload/{upload}/mapping/", "blank/workers.csv"):
        yield "GET", f"{area}/{tail}", STAFF
    yield from (("GET", f"{area}/mappings/{{mapping}}{a}", STAFF) for a in (".json", "/delete/"))
    yield "POST", f"{area}/upload/undo/{{receipt}}/", RULE_MAKERS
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
    yield from daily_routes()
    yield from weekly_routes()
    yield "GET", "/runs/{run}/", STAFF
    yield "POST", "/runs/{run}/stop/", PLANNERS
    for name, (see, change) in REGISTERS.items():
        yield from (("GET", f"{area}/data/{name}{tail}", see) for tail in ("/", ".csv", ".xlsx"))
        for tail in ("add/", "selected/", f"{{{name}}}/", f"{{{name}}}/delete/"):
            roles = DELETERS.get(name, change) if tail.endswith(("ed/", "delete/")) else change
            yield from ((how, f"{area}/data/{name}/{tail}", roles) for how in ("GET", "POST"))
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
    yield from ((how, "/areas/shop/data/promise/", STAFF) for how in ("GET", "POST"))
    yield "POST", "/areas/shop/data/progress/", PLANNERS
    for page in ("learning", "public-holidays"):
        yield "POST", f"/areas/shop/data/{page}/", RULE_MAKERS


def roster_routes():
    for tail in ("", "?week=1", "print/", "print/?by=person", "plan.xlsx", "grid.csv"):
        yield "GET", f"/plans/{{roster}}/{tail}", EVERYONE
    for tail in ("cover/", "people/", "cost/", "scenarios/", "inputs.xlsx", "payroll.csv"):
        yield "GET", f"/plans/{{roster}}/{tail}", STAFF
    yield from (("GET", f"/plans/{{roster}}/panel/?cell={c}", STAFF) for c in ("0.0", "open.0"))
    yield "GET", "/areas/shop/data/presets/", STAFF
    yield "POST", "/areas/shop/data/presets/", RULE_MAKERS


def daily_routes():
    yield "POST", "/language/", EVERYONE
    yield "GET", "/workers/{workers}/", EVERYONE
    yield "GET", "/workers/{workers}/data.xlsx", HEALTH
    yield from ((how, "/workers/{workers}/erase/", HEALTH) for how in ("GET", "POST"))
    for address in ("/absent/", "/workers/{workers}/absent/", "/repairs/{repair}/"):
        yield "GET", address, STAFF
    for tail in ("report/", "data/assess/", "data/stations/"):
        yield "GET", f"/areas/shop/{tail}", STAFF
    yield from (("POST", f"/areas/shop/data/{a}/", RULE_MAKERS) for a in ("stations", "assess"))
    yield from (("POST", f"/areas/shop/data/{slug}/", STAFF) for slug in ("skills", "crews"))
    yield from ((method, "/plans/{roster}/swap/", PLANNERS) for method in ("GET", "POST"))
    yield "POST", "/absences/{absences}/repair/", PLANNERS
    yield from (("POST", f"/repairs/{{repair}}/{a}/", PLANNERS) for a in ("publish", "discard"))
    yield "GET", "/links/", ADMIN
    yield "POST", "/links/{link}/revoke/", ADMIN


def weekly_routes():
    area = "/areas/shop"
    yield from (("POST", f"{area}/{tail}/", RULE_MAKERS) for tail in ("archive", "restore"))
    yield "POST", f"{area}/roster/next/", PLANNERS
    yield "POST", f"{area}/follow-roster/", RULE_MAKERS  # while that is not yet the rule
    for address in (f"{area}/automatic-drafts/", "/plans/{published}/withdraw/"):
        yield from ((how, address, PLANNERS) for how in ("GET", "POST"))
    yield from ((how, f"{area}/cards/", STAFF) for how in ("GET", "POST"))
    yield "GET", f"{area}/data/loans/", STAFF
    yield from (("POST", f"{area}/{a}/", PLANNERS) for a in ("data/loans", "loans/{loan}/end"))


def api_routes():
    for tail in ("automatic-drafts/", "loans/", "loans/{loan}/"):
        yield "GET", f"areas/shop/{tail}", STAFF
    yield "PUT", "areas/shop/automatic-drafts/", PLANNERS
    yield "POST", "areas/shop/loans/", PLANNERS
    yield "DELETE", "areas/shop/loans/{loan}/", PLANNERS
    yield "POST", "plans/{published}/withdraw/", PLANNERS
    yield "GET", f"schedule/?date={workshop.MONDAY}", EVERYONE
    yield "GET", "repairs/{repair}/", STAFF
    yield from (("POST", a, PLANNERS) for a in ("repairs/", "swaps/", "repairs/{repair}/publish/"))
    yield "DELETE", "repairs/{repair}/", PLANNERS
    yield from (("GET", a, EVERYONE) for a in ("areas/", "areas/shop/", "rotation/schedule/"))
    yield from (("GET", a, EVERYONE) for a in ("plans/", "plans/{published}/"))
    yield from (("GET", a, EVERYONE) for a in ("lines/", "line/schedule/", "plans/{line}/"))
    yield from (("GET", a, STAFF) for a in ("runs/{trade_off}/", "areas/shop/learning/"))
    yield "POST", "areas/shop/promises/", STAFF
    yield from (("GET", f"{kind}/schedule/", EVERYONE) for kind in ("lots", "roster"))
    yield "POST", "runs/{trade_off}/points/1/draft/", PLANNERS
    yield "POST", "areas/", RULE_MAKERS
    yield from ((how, "areas/shop/", RULE_MAKERS) for how in ("PUT", "DELETE"))
    yield "POST", "areas/shop/uploads/", STAFF
    yield "GET", "mappings/", STAFF
    yield from (("GET", a, STAFF) for a in ("plans/{draft}/", "runs/", "runs/{run}/"))
    for address in ("runs/", "runs/{run}/stop/", "plans/{draft}/publish/"):
        yield "POST", address, PLANNERS
    for name, (see, change) in REGISTERS.items():
        rows, row = f"areas/shop/{name}/", f"areas/shop/{name}/{{{name}}}/"
        yield from (("GET", rows, see), ("GET", row, see), ("POST", rows, change))
        yield from (("PATCH", row, change), ("DELETE", row, DELETERS.get(name, change)))
    for name, change in SETTINGS.items():
        yield "GET", f"areas/shop/{name}/", STAFF
        yield "PATCH", f"areas/shop/{name}/", change


PAGES = list(page_routes())
API = [(how, f"/api/v1/{address}", roles) for how, address, roles in api_routes()]


def visit(client, how, address):
    with transaction.atomic():
        response = client.generic(how, address)
        transaction.set_rollback(True)
    return response


def answers(client, routes, ids):
    return [(how, a, roles, visit(client, how, a.format_map(ids))) for how, a, roles in routes]


def own_upload(user, area):
    waiting = Upload.objects.create(area=area, created_by=user)
    # The mapping step shows these headers as they are, so they are no English words.
    content = b"Legajo,Desde,Hasta\nA,2127-01-01,2127-01-01"
    waiting.files.create(name="absences.csv", content=content)
    return {"upload": waiting.pk}
