"""Ways back: undoing an upload, and doing one thing to many rows."""

import pytest

from planning.changes.models import Change
from planning.errors import StaleError
from planning.mappings.mapping import from_json
from planning.planners import all_registers
from planning.plans.models import Plan
from planning.plant.models import Area, Worker
from planning.plant.services import save_area
from planning.privacy.erasure import erase
from planning.uploads.models import Receipt
from planning.uploads.services import Parcel, apply
from planning.uploads.undo import undo
from tests import bakery, kettles, socks, workshop
from tests.planning.lines.test_data import order_of

SELECTED = "/areas/shop/data/workers/selected/"


def stored(area):
    return {register.slug: register.rows(area) for register in all_registers()}


@pytest.fixture
def undo_last(users):
    return lambda: undo(users["planner"], Receipt.objects.first())


@pytest.mark.parametrize("plant", [workshop, kettles, socks, bakery])
def test_undoing_a_whole_plant_with_its_plan_leaves_the_area_as_it_was(
    empty_area, upload, undo_last, plant
):
    before = stored(empty_area)
    upload(**plant.TABLES, plan=plant.PLAN)
    undo_last()
    assert (stored(empty_area), Plan.objects.count()) == (before, 0)


def test_uploads_are_undone_one_after_another_and_the_log_says_so(area, upload, undo_last):
    before = stored(area)
    upload(workers="worker,name,floor_reach,shift\nA,Anna,33,Night\nG,Gil,9,Early")
    upload(shifts="shift,start,end\nLate,14:00,22:00", staffing="post,Late\nSAW,2")
    undo_last()
    undo_last()
    assert stored(area) == before
    assert Change.objects.filter(before__name="Anna", after__name="Ana").exists()


def test_what_an_upload_deleted_comes_back(line, upload, undo_last):
    before = stored(line)
    upload(settings="setting,value\nkind,line\nname,Other\ncycle_time,9", tasks="task,time\na,1")
    assert line.tasks.count() == 1
    undo_last()
    assert stored(line) == before


@pytest.mark.parametrize(
    ("later", "cause"),
    [
        ({"workers": "worker,name\nG,Gilberto"}, "G Gil"),
        ({"absences": "worker,from,to\nG,2127-01-01,2127-01-01"}, "Absences, G"),
    ],
)
def test_an_upload_stays_if_undoing_it_would_lose_later_work(users, area, upload, later, cause):
    upload(workers="worker,name\nA,Anna\nG,Gil")
    receipt = Receipt.objects.first()
    upload(**later)
    before = stored(area)
    with pytest.raises(StaleError, match=cause):
        undo(users["planner"], receipt)
    assert stored(area) == before


def test_a_change_to_other_rows_is_no_obstacle(pages, area, upload):
    upload(workers="worker,name\nA,Anna")
    receipt = Receipt.objects.first()
    upload(workers="worker,name\nB,Bob")
    assert pages("supervisor").post(f"/areas/shop/upload/undo/{receipt.pk}/").status_code == 404
    pages("hr").post(f"/areas/shop/upload/undo/{receipt.pk}/")
    assert [Worker.objects.get(code=code).name for code in "AB"] == ["Ana", "Bob"]


def test_an_edited_draft_keeps_its_upload(draft, edit, undo_last):
    edit(draft, "0.0.0", "pin")
    with pytest.raises(StaleError, match="Draft"):
        undo_last()


def test_those_whom_an_upload_moved_return_and_its_new_area_goes(users, area, undo_last):
    before = stored(area)
    part = {"columns": {"Dept": "area"}, "unlisted": {"area": "add"}}
    files = [("workers.csv", b"worker,Dept\nA,Stores\nG,Stores")]
    apply(users["planner"], area, Parcel(files, mapping=from_json({"sheets": [part]})))
    assert Worker.objects.get(code="A").area.name == "Stores"
    undo_last()
    assert (stored(area), list(Area.objects.all())) == (before, [area])


def test_no_upload_can_bring_back_someone_who_was_erased(users, area):
    assert Receipt.objects.exists()
    erase(users["hr"], Worker.objects.get(code="C"))
    assert not Receipt.objects.exists()


def ticked(*codes):
    return list(Worker.objects.filter(code__in=codes).values_list("pk", flat=True))


def carry_out(client, address, data, **more):
    asked = client.post(address, data).context["form"].initial
    return client.post(address.partition("?")[0], asked | {"confirmed": "True"} | more)


def test_ticked_workers_are_deactivated_moved_or_deleted_after_a_confirmation(users, pages, area):
    hr, stores = pages("hr"), save_area(users["planner"], "Stores")
    assert "Restrictions (1)" in hr.post(SELECTED, {"action": "delete", "row": ticked("C")}).text
    assert Worker.objects.count() == 6
    carry_out(hr, SELECTED, {"action": "deactivate", "row": ticked("A", "B")})
    carry_out(hr, SELECTED, {"action": "move", "row": ticked("B", "D")}, area=stores.pk)
    carry_out(hr, SELECTED, {"action": "delete", "row": ticked("C", "E")})
    assert set(Worker.objects.values_list("code", "active", "area__name")) == {
        ("A", False, "Shop"),
        ("B", False, "Stores"),
        ("D", True, "Stores"),
        ("0123", True, "Shop"),
    }


def test_all_means_all_that_the_search_finds(pages, area):
    carry_out(pages("hr"), SELECTED + "?q=night", {"action": "deactivate", "all": "on"})
    assert set(Worker.objects.filter(active=True).values_list("code", flat=True)) == set("ABC")


def test_no_row_is_deleted_if_one_is_in_use(pages, area, upload):
    upload(shifts="shift,start,end\nLate,14:00,22:00")
    data = {"action": "delete", "all": "on"}
    address, client = "/areas/shop/data/shifts/selected/", pages("planner")
    refusal = client.post(address, data)
    assert ("still in use" in refusal.text, "form" in refusal.context) == (True, False)
    data = {"action": "delete", "row": list(area.shifts.values_list("pk", flat=True))}
    assert "still in use" in client.post(address, data | {"confirmed": "True"}).text
    assert area.shifts.count() == 3


def test_deleting_tasks_that_follow_each_other_keeps_the_order_of_the_rest(pages, line):
    rows = list(line.tasks.filter(code__in="bcd").values_list("pk", flat=True))
    carry_out(
        pages("planner"), "/areas/shop/data/tasks/selected/", {"action": "delete", "row": rows}
    )
    assert order_of(line) == {"a": None, "e": ["a"]}


def test_a_new_code_ends_undoing_since_the_old_one_may_go_to_someone_else(api, area):
    address = f"/api/v1/areas/shop/workers/{ticked('A')[0]}/"
    assert api("hr").patch(address, {"worker": "A2"}).status_code == 200
    assert not Receipt.objects.exists()
