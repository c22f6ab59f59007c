import pytest
from django.db import IntegrityError, transaction

from planning.changes.models import Change
from planning.plant.models import Absence, Area, Capacity, Shift, Worker
from planning.plant.registers import WORKERS
from planning.registers.services import fingerprint
from planning.rotation.models import Post, Restriction
from planning.runs.execution import execute
from planning.runs.models import Run
from tests.workshop import MONDAY, TUESDAY

DATA = "/areas/shop/data"


def test_a_small_plant_is_set_up_and_solved_with_forms_alone(pages):
    client = pages("planner")
    assert "Add an area" in client.get("/", follow=True).text
    assert "template.xlsx" in client.post("/add-area/", {"name": "Shop"}, follow=True).text
    for table, row in [
        ("shifts", {"shift": "Day", "start": "08:00", "end": "16:00"}),
        ("posts", {"post": "LIFT", "load_kg": "20", "floor_knuckle": "100%"}),
        ("posts", {"post": "DESK", "load_kg": "0"}),
        ("staffing", {"post": "LIFT", "people-Day": "1"}),
        ("staffing", {"post": "DESK", "people-Day": "1"}),
        ("workers", {"worker": "1", "name": "Ana", "floor_knuckle": "12,5", "active": "on"}),
        ("workers", {"worker": "2", "name": "Bo", "floor_knuckle": "20", "active": "on"}),
    ]:
        assert client.post(f"{DATA}/{table}/add/", row).status_code == 302, table
    client.post("/areas/shop/rotation/solve/", {"days": 1})
    execute(Run.objects.get().pk)
    assert Run.objects.get().plan.metrics["max_jsi"] == pytest.approx(20 / 12.5 / 2)


def test_solving_an_empty_area_says_what_is_missing(pages, empty_area):
    response = pages("planner").post("/areas/shop/rotation/solve/")
    assert "There is nothing under “Shifts” yet." in response.text
    assert not Run.objects.exists()


def test_a_list_is_searched_without_regard_to_case_or_accents(pages, area):
    page = pages("supervisor").get(f"{DATA}/workers/?q=FLÓ").context["page"]
    assert [row["worker"] for row in page] == ["0123"]


def test_a_search_does_not_reach_hidden_columns(pages, area):
    assert len(pages("hr").get(f"{DATA}/restrictions/?q=disc").context["page"]) == 1
    assert len(pages("supervisor").get(f"{DATA}/restrictions/?q=disc").context["page"]) == 0


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("shifts", {"shift": "Early", "start": "1:00", "end": "2:00"}, "Early is already listed"),
        ("posts", {"post": "X", "load_kg": "9", "floor_reach": "0.5"}, "add up to 0.5"),
        ("posts", {"post": "X", "load_kg": "92%"}, "is not in this column"),
        ("absences", {"worker": "A", "from": TUESDAY, "to": MONDAY}, "before the first"),
    ],
)
def test_a_form_with_a_fault_says_so_and_keeps_what_was_typed(pages, area, table, row, message):
    response = pages("planner").post(f"{DATA}/{table}/add/", row)
    assert (response.status_code, message in response.text) == (422, True)
    assert all(f'value="{typed}"' in response.text for typed in row.values())


def test_a_change_is_logged_with_who_when_before_and_after(pages, area):
    row = WORKERS.rows(area, code="A")[0]
    typed = {name: "" if value is None else value for name, value in row.items()}
    pages("hr").post(f"{DATA}/workers/{row['id']}/", typed | {"name": "Anna", "floor_reach": 21})
    change = Change.objects.first()
    assert (change.actor, change.action, change.label) == ("hr", "changed", "A Anna")
    assert change.before == {"name": "Ana", "floor_reach": 20}
    assert change.after == {"name": "Anna", "floor_reach": 21}
    assert f"{change.at:%Y}" in pages("planner").get("/changes/?q=Anna").text


def test_a_form_that_someone_else_has_overtaken_is_refused(pages, area, upload):
    row = WORKERS.rows(area, code="A")[0]
    upload(workers="worker,name\nA,Anita")
    typed = {"worker": "A", "name": "Anna", "seen": fingerprint(row)}
    response = pages("hr").post(f"{DATA}/workers/{row['id']}/", typed, follow=True)
    assert "Someone else changed this" in response.text
    assert Worker.objects.get(code="A").name == "Anita"


def test_a_supervisor_changes_an_absence_without_touching_its_reason(pages, area):
    absence = Absence.objects.get()
    typed = {"worker": "0123", "from": MONDAY, "to": TUESDAY, "reason": "none"}
    pages("supervisor").post(f"{DATA}/absences/{absence.pk}/", typed)
    absence.refresh_from_db()
    assert (str(absence.first_day), absence.reason) == (MONDAY, "surgery")


def test_deleting_a_post_names_what_goes_with_it_and_leaves_plans_whole(pages, published):
    client, address = pages("planner"), f"{DATA}/posts/{Post.objects.get(code='SAW').pk}/delete/"
    assert "Staffing (1), Restrictions (1)" in client.get(address).text
    client.post(address)
    assert not Restriction.objects.exists()
    assert ">SAW</td>" in client.get(f"/plans/{published.pk}/").text


def test_a_shift_in_use_cannot_be_deleted(pages, area):
    response = pages("planner").post(f"{DATA}/shifts/{Shift.objects.get(code='Night').pk}/delete/")
    assert "still in use by" in response.text
    assert Shift.objects.count() == 2


def test_a_worker_moves_to_another_area_with_their_tests(pages, area):
    client = pages("planner")
    client.post("/add-area/", {"name": "Warehouse"})
    warehouse = Area.objects.get(code="warehouse")
    address = f"{DATA}/workers/{Worker.objects.get(code='A').pk}/move/"
    client.post(address, {"area": warehouse.pk})
    assert [(row["worker"], row["floor_reach"]) for row in WORKERS.rows(warehouse)] == [("A", 20)]
    assert len(WORKERS.rows(area)) == 5


def test_an_area_can_be_deleted_only_without_workers(pages, area):
    client = pages("planner")
    client.post("/add-area/", {"name": "Warehouse"})
    assert "cannot be deleted" in client.post("/areas/shop/delete/").text
    client.post("/areas/warehouse/delete/")
    assert list(Area.objects.all()) == [area]


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (Capacity, {"floor_reach": 0}),
        (Post, {"load_kg": -1}),
        (Worker, {"code": "same"}),
        (Absence, {"last_day": "2000-01-01"}),
    ],
)
def test_the_database_itself_refuses_nonsense(area, model, values):
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**values)


def test_an_area_shows_only_the_planners_tables_and_columns_that_it_uses(pages, crew):
    page = pages("planner").get("/areas/shop/data/workers/")
    menu = page.text.partition("<nav")[2].partition("</nav>")[0]
    assert ("Shift rosters" in menu, "Line balancing" in menu) == (True, False)
    assert "Line balancing" in page.text.partition("More planners")[2]
    people = page.context["groups"][0]
    assert [str(link.label) for link in people.shown] == ["Workers", "Shifts"]
    assert "Capacities" in [str(link.label) for link in people.folded]
    assert [str(label) for label, _ in page.context["headings"]] == ["Code", "Name", "Active"]


def test_a_page_names_a_setting_by_its_words_and_the_api_adds_its_key(pages, api, crew, upload):
    upload(settings="setting,value\nkind,roster\nmin_rest_hours,")
    plan = upload(plan="worker,day,shift\nR1,1,Eve\nR1,2,Dawn").plan
    assert "Set a rest between shifts to" in pages("planner").get(plan.get_absolute_url()).text
    assert "shifts (min_rest_hours) to" in api("planner").get(f"/api/v1/plans/{plan.pk}/").text
