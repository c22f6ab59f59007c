"""Odd values in addresses, forms and calls get a refusal, and never a server error."""

from html.parser import HTMLParser

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.accounts import rate
from planning.planners import all_registers
from planning.runs.services import MAX_ACTIVE_RUNS_PER_USER
from planning.sheets.kinds import Number
from tests.effort import EXAMPLES, IS_THOROUGH
from tests.planning.routes import PAGES, own_upload, visit

ODD = (
    *("", "-1", "9" * 5000, "NaN", "²", "a\0b", "0001-01-01", "9999-12-31", "1e308", "0"),
    *("99999999999999999999", "0.0.99", "move.99.99", "9999-12-31T23:59", "x" * 300),
)
ASKED_IN_ADDRESSES = (
    *("area", "by", "cut", "date", "kind", "page", "plan", "post", "q", "shift", "station"),
    *("team", "week", "with", "worker", "zoom", "span", "drop", "gap", "position"),
)
STEP = 1 if IS_THOROUGH else 13  # through every odd value in every field


class Forms(HTMLParser):
    def __init__(self, address, page):
        super().__init__()
        self.address, self.found = address, []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            method = "post" if "hx-post" in given else given.get("method", "get")
            target = given.get("hx-post") or given.get("action") or self.address.split("?")[0]
            self.found.append((method, target, {}))
        elif self.found and tag in ("input", "select", "textarea", "button") and "name" in given:
            self.field = given["name"]
            self.found[-1][2].setdefault(self.field, given.get("value") or "")
        elif self.found and tag == "option" and given.get("value"):
            fields = self.found[-1][2]
            if "selected" in given or not fields.get(self.field):
                fields[self.field] = given["value"]


def test_no_form_or_address_fails_on_an_odd_value(users, area, pages, ids):
    ids |= own_upload(users["administrator"], area)
    client, forms, trials = pages("administrator"), {}, []
    for address in (address.format_map(ids) for how, address, _ in PAGES if how == "GET"):
        page = visit(client, "GET", address)
        if "html" in page["Content-Type"]:
            forms |= {(*f[:2], *f[2]): f for f in Forms(address, page.text).found}
            trials += [
                (
                    "get",
                    address,
                    dict.fromkeys(ASKED_IN_ADDRESSES, odd) | page.wsgi_request.GET.dict(),
                )
                for odd in ODD
            ]
    for method, target, fields in forms.values():
        names = (name for name in fields if name != "csrfmiddlewaretoken")
        trials += [(method, target, fields | {name: odd}) for name in names for odd in ODD]
    assert len(forms) > 100
    client.raise_request_exception, failures = False, {}
    for method, target, fields in trials[::STEP]:
        with transaction.atomic():
            answer = getattr(client, method)(target, fields)
            transaction.set_rollback(True)
        if answer.status_code >= 500:
            failures[target, repr(answer.exc_info[1])[:100]] = repr(fields)[:300]
    assert failures == {}


NUMBERS = st.lists(
    st.sampled_from(["0", "1", "2", "0", "1", "4", "14", "99", "-1", ""]), max_size=3
)
VERBS = [
    "swap",
    "move",
    "put",
    "open",
    "staff",
    "set",
    "give",
    "fill",
    "off",
    "pin",
    "unpin",
    "undo",
]


@pytest.mark.parametrize("kind", ["draft", "line_draft", "lots_draft", "roster_draft"])
def test_no_editor_fails_on_a_cell_or_an_action_that_it_never_offered(request, kind, edit, pages):
    plan, client = request.getfixturevalue(kind), pages("planner")

    @settings(max_examples=EXAMPLES)
    @given(
        st.sampled_from([[], [], [], ["task"], ["station"], ["open"], ["jsi"]]),
        NUMBERS,
        st.sampled_from(VERBS),
        NUMBERS,
        st.sampled_from(["0", "1", "day", *ODD]),
    )
    def press(sort, numbers, verb, target, other):
        cell = ".".join([*sort, *numbers])
        rest = dict.fromkeys(("shift", "team", "position", "span", "gap", "drop", "with"), other)
        assert client.get(f"/plans/{plan.pk}/panel/", {"cell": cell} | rest).status_code < 500
        assert edit(plan, cell, ".".join([verb, *target]), **rest).status_code < 500

    press()


@pytest.mark.parametrize("amount", ["NaN", "Infinity", "-inf", "1e999", -1])
def test_every_column_of_amounts_refuses_what_is_none_by_name(api, area, amount):
    client, tried = api("administrator"), 0
    for register in all_registers():
        names = {c.name for c in register.columns if isinstance(c.kind, Number)}
        names -= {"due_minutes"} if amount == -1 else set()  # a lot may be overdue
        send = client.patch if register.table.upright else client.post
        if names:
            answer = send(f"/api/v1/areas/shop/{register.slug}/", dict.fromkeys(names, amount))
            details = answer.json()["error"]["details"]
            assert {d["column"] for d in details if f"“{amount}”" in d["message"]} == names
            tried += len(names)
    assert tried > 100


def test_a_number_that_json_does_not_have_is_refused(api, area):
    answer = api("planner").generic(
        "POST", "/api/v1/areas/shop/posts/", '{"load_kg": NaN}', "application/json"
    )
    assert (answer.status_code, "NaN" in answer.text) == (400, True)


def test_an_account_may_have_only_so_many_solves_waiting(api, area):
    client, order = api("planner"), {"area": "shop", "kind": "rotation"}
    answers = [client.post("/api/v1/runs/", order) for _ in range(MAX_ACTIVE_RUNS_PER_USER + 1)]
    assert [answer.status_code for answer in answers] == [202] * MAX_ACTIVE_RUNS_PER_USER + [409]
    assert api("supervisor").post("/api/v1/runs/", order).status_code == 202


@pytest.mark.parametrize("address", ["/areas/", "/api/v1/areas/"])
def test_a_caller_who_asks_too_often_waits_and_others_do_not(
    settings, monkeypatch, api, pages, address
):
    settings.REQUESTS_PER_SECOND, now = 1, 3.0
    monkeypatch.setattr(rate, "monotonic", lambda: now)
    caller = api if "api" in address else pages
    hasty, other = caller("viewer"), caller("hr")
    answers = [hasty.get(address) for _ in range(11)]
    assert [answer.status_code for answer in answers] == [200] * 10 + [429]
    assert (answers[-1]["Retry-After"], other.get(address).status_code) == ("7", 200)
    now = 10.0
    assert hasty.get(address).status_code == 200
