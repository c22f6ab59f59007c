import pytest
from drf_spectacular.validation import validate_schema

from planning.runs.execution import execute
from tests import workshop
from tests.planning.conftest import attached
from tests.workshop import MONDAY, TUESDAY

SCHEDULE = "/api/v1/rotation/schedule/"
SHOP = "/api/v1/areas/shop"


def test_the_schema_is_valid_and_needs_no_token(client):
    schema = client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()
    validate_schema(schema)
    assert SCHEDULE in schema["paths"]


def test_a_schedule_row_says_who_where_and_when_across_midnight(api, published):
    rows = api("viewer").get(SCHEDULE, {"worker": "D", "date": MONDAY}).json()["results"]
    assert rows[1] == {
        "date": MONDAY,
        "area": "shop",
        "worker": "D",
        "worker_name": "Di",
        "shift": "Night",
        "interval": 2,
        "starts_at": f"{TUESDAY}T02:00:00-03:00",
        "ends_at": f"{TUESDAY}T06:00:00-03:00",
        "post": "SAW",
        "post_name": "Saw",
        "plan": published.pk,
        "version": 1,
    }


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({}, 22),
        ({"date": TUESDAY}, 10),
        ({"date_from": MONDAY, "date_to": MONDAY}, 12),
        ({"worker": "0123"}, 2),
        ({"area": "shop", "post": "SAW"}, 8),
        ({"area": "warehouse"}, 0),
    ],
)
def test_the_schedule_is_filtered(api, published, query, count):
    assert api("viewer").get(SCHEDULE, query).json()["count"] == count


def test_a_draft_is_not_in_the_schedule(api, draft):
    assert api("planner").get(SCHEDULE).json()["count"] == 0


def test_pages_of_the_schedule_add_up_to_the_whole(api, published):
    client, address, rows = api("viewer"), f"{SCHEDULE}?page_size=5", []
    while address:
        page = client.get(address).json()
        address, rows = page["next"], rows + page["results"]
    assert rows == client.get(SCHEDULE).json()["results"]


def test_an_etag_holds_until_another_plan_is_published(api, draft, published):
    client = api("supervisor")
    unchanged = {"If-None-Match": client.get(SCHEDULE)["ETag"]}
    assert client.get(SCHEDULE, headers=unchanged).status_code == 304
    client.post(f"/api/v1/plans/{draft.pk}/publish/", {"revision": 0, "reason": "Again"})
    assert client.get(SCHEDULE, headers=unchanged).status_code == 200


def test_a_program_uploads_solves_and_publishes(api, users):
    client = api("planner")
    assert client.post("/api/v1/areas/", {"name": "Shop"}).json()["code"] == "shop"
    for preview, count in ((True, 0), (False, 6)):
        body = {"file": attached(workshop.files()), "preview": preview}
        outcome = client.post(f"{SHOP}/uploads/", body, format="multipart").json()
        assert outcome["rows_read"]["workers"] == 6
        assert client.get(f"{SHOP}/workers/").json()["count"] == count
    order = {"area": "shop", "kind": "rotation", "settings": {"days": 1}}
    run = client.post("/api/v1/runs/", order).json()
    assert (run["status"], run["finished"]) == ("queued", False)
    execute(run["id"])
    run = client.get(f"/api/v1/runs/{run['id']}/").json()
    assert (run["status"], run["finished"]) == ("optimal", True)
    plan = client.post(f"/api/v1/plans/{run['plan']}/publish/", {"revision": 0}).json()
    assert (plan["version"], len(plan["plan"]), plan["violations"]) == (1, 12, [])
    assert client.get(SCHEDULE).json()["count"] == 12


def test_a_row_is_added_changed_and_deleted(api, area):
    client = api("planner")
    added = client.post(f"{SHOP}/staffing/", {"post": "SAW", "day": "sun", "people": {"Early": 2}})
    address, seen = f"{SHOP}/staffing/{added.json()['id']}/", {"If-Match": added["ETag"]}
    changed = client.patch(address, {"people": {"Night": 3}}, headers=seen).json()
    assert (changed["day"], changed["people"]) == ("Sunday", {"Early": 2, "Night": 3})
    assert client.patch(address, {"day": "Monday"}, headers=seen).json()["error"]["code"] == "stale"
    assert client.delete(address).status_code == 204
    assert client.get(address).status_code == 404


def test_a_supervisor_records_an_absence_but_not_its_reason(api, area):
    client, absence = api("supervisor"), {"worker": "A", "from": MONDAY, "to": MONDAY}
    assert client.post(f"{SHOP}/absences/", absence | {"reason": "flu"}).status_code == 403
    assert client.post(f"{SHOP}/absences/", absence).status_code == 201


@pytest.mark.parametrize(
    ("method", "address", "body", "status", "code", "column"),
    [
        ("get", f"{SCHEDULE}?date=soon", None, 400, "invalid", "date"),
        ("get", f"{SCHEDULE}?wroker=A", None, 400, "invalid", "wroker"),
        ("get", f"{SCHEDULE}?page=9", None, 404, "not_found", None),
        ("get", "/api/v1/nothing/", None, 404, "not_found", None),
        ("get", f"/api/v1/plans/{10**30}/", None, 404, "not_found", None),
        ("get", "/api/v1/accounts", None, 404, "not_found", None),
        ("put", SCHEDULE, {}, 405, "method_not_allowed", None),
        ("post", f"{SHOP}/posts/", {"post": "X", "load_kg": "much"}, 400, "invalid", "load_kg"),
        ("post", f"{SHOP}/posts/", [1], 400, "invalid", ""),
        ("post", f"{SHOP}/restrictions/", {"worker": "Z", "post": "SAW"}, 400, "invalid", "worker"),
        ("post", "/api/v1/areas/", {"name": "shop"}, 409, "refused", None),
        ("post", "/api/v1/runs/", {"area": "shop", "kind": "magic"}, 400, "invalid", "kind"),
    ],
)
def test_every_error_has_the_one_format(api, area, method, address, body, status, code, column):
    response = getattr(api("planner"), method)(address, body)
    error = response.json()["error"]
    assert (response.status_code, error["code"], bool(error["message"])) == (status, code, True)
    assert [detail["column"] for detail in error["details"]] == [column] * (column is not None)


def test_a_bad_upload_gives_each_fault_with_its_place(api, area):
    body = {"file": attached([("workers.csv", b"worker,floor_reach\nA,x\nB,0")])}
    error = api("hr").post(f"{SHOP}/uploads/", body, format="multipart").json()["error"]
    assert [(each["sheet"], each["row"], each["column"]) for each in error["details"]] == [
        ("workers.csv", 2, "floor_reach"),
        ("workers.csv", 3, "floor_reach"),
    ]
