import re

import pytest
from django.utils import timezone

from planning.changes.models import Change
from planning.planners import all_registers
from planning.plans.models import Plan
from planning.plant.models import Capacity, Worker
from planning.plant.registers import WORKERS
from planning.plant.services import save_area
from planning.sheets.remarks import BadInputError
from planning.uploads.services import Parcel, apply
from tests import workshop
from tests.planning.conftest import attached


def stored(area):
    return {register.table.name: register.rows(area) for register in all_registers()}


def worker(area, code):
    return WORKERS.rows(area, code=code)[0]


def confirm(client, preview):
    address = re.search(r'action="(/areas/\w+/upload/\d+/)"', preview.text)[1]
    fingerprint = re.search(r'name="previewed" value="(\w+)"', preview.text)[1]
    return client.post(address, {"previewed": fingerprint}, follow=True)


def test_a_preview_stores_nothing_until_it_is_confirmed(pages, empty_area):
    client = pages("planner")
    preview = client.post("/areas/shop/upload/", {"files": attached(workshop.files())})
    assert "Flo" in preview.text
    assert not Worker.objects.exists()
    assert "The upload is in" in confirm(client, preview).text
    assert Worker.objects.count() == 6


def test_a_preview_that_is_out_of_date_is_shown_again_and_not_applied(pages, area, upload):
    client = pages("hr")
    preview = client.post("/areas/shop/upload/", {"pasted": "worker\tname\nA\tAnna"})
    upload(workers="worker,name\nA,Anita")
    assert "The data changed after the preview" in confirm(client, preview).text
    assert worker(area, "A")["name"] == "Anita"


def test_the_page_lists_faults_and_keeps_what_was_pasted(pages, area):
    pasted = "worker\tfloor_knuckle\nA\tstrong\nB\t-3"
    response = pages("hr").post("/areas/shop/upload/", {"pasted": pasted})
    assert response.status_code == 422
    assert [fault.row for fault in response.context["faults"]] == [2, 3]
    assert pasted in response.text


def test_the_same_files_twice_change_nothing(area, draft, upload):
    before, entries = stored(area), Change.objects.count()
    again = upload(**workshop.TABLES, plan=workshop.PLAN)
    assert not again.changes_anything
    assert (stored(area), Change.objects.count(), Plan.objects.count()) == (before, entries, 1)


def test_one_bad_row_keeps_every_table_out(area, upload):
    before = stored(area)
    with pytest.raises(BadInputError, match="row 2, column day"):
        upload(
            workers="worker,name\nA,Anna", plan="worker,day,shift,interval,post\nA,9,Early,1,SAW"
        )
    assert stored(area) == before


def test_workers_and_columns_that_an_upload_leaves_out_are_kept(area, upload):
    upload("hr", workers="worker,name\nA,Anna")
    assert Worker.objects.count() == 6
    assert (
        worker(area, "A").items() >= {"name": "Anna", "shift": "Early", "floor_reach": 20}.items()
    )


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("worker,floor_knuckle\nA,50", "lb"),
        ("worker,floor_knuckle (lb)\nA,50", "kg"),
        ("worker,floor_knuckle,unit\nA,50,pounds", "kg"),
        ("worker,floor_knuckle\nA,22.6796185", "kg"),
    ],
)
def test_hr_uploads_capacities_alone_in_either_unit(area, upload, text, unit):
    upload("hr", unit, capacities=text)
    assert worker(area, "A")["floor_knuckle"] == pytest.approx(22.6796185)
    assert worker(area, "A")["floor_reach"] == 20


def test_an_older_test_is_kept_but_does_not_replace_a_newer_one(area, upload):
    upload("hr", capacities="worker,tested_on,floor_knuckle\nA,2020-01-15,11")
    dates = Capacity.objects.filter(worker__code="A").order_by("tested_on")
    assert [str(test.tested_on) for test in dates] == ["2020-01-15", str(timezone.localdate())]
    assert worker(area, "A")["floor_knuckle"] == 20


def test_a_whole_plant_is_taken_though_someone_lacks_a_capacity_and_they_are_named(
    empty_area, upload
):
    workers = workshop.TABLES["workers"].replace("A,Ana,20", "A,Ana,")
    outcome = upload(**workshop.TABLES | {"workers": workers})
    assert "Ana (A) can lift from the floor to the knuckles" in outcome.notices[0].message


def test_one_table_may_leave_a_capacity_for_later_with_a_notice(area, upload):
    outcome = upload("hr", workers="worker,name\nG,Gil")
    assert "Gil" in outcome.notices[0].message
    assert worker(area, "G")["floor_knuckle"] is None


@pytest.mark.parametrize(
    ("role", "tables"),
    [
        ("hr", {"posts": "post,load_kg\nSAW,5"}),
        ("hr", {"plan": workshop.PLAN}),
        ("supervisor", {"workers": "worker,name\nA,Anna"}),
        ("supervisor", {"workers": "worker,floor_knuckle\nA,20"}),  # a right guess
        ("supervisor", {"absences": "worker,from,to,reason\nA,2127-01-01,2127-01-02,flu"}),
    ],
)
def test_an_upload_takes_the_right_to_each_of_its_tables(area, upload, role, tables):
    with pytest.raises(BadInputError, match="Your role"):
        upload(role, **tables)


def test_an_upload_cannot_take_a_worker_from_another_area(users, area):
    warehouse = save_area(users["planner"], "Warehouse")
    with pytest.raises(BadInputError, match="A belongs to Shop"):
        apply(users["planner"], warehouse, Parcel([("workers.csv", b"worker,name\nA,Anna")]))


def test_every_download_imports_again_and_changes_nothing(users, pages, area, draft, edit):
    edit(draft, "0.0.0", "pin")
    addresses = [f"/plans/{draft.pk}/{name}" for name in ("plan.csv", "plan.xlsx", "inputs.xlsx")]
    addresses += ["/areas/shop/rotation/data.xlsx", "/areas/shop/rotation/template.xlsx"]
    addresses += [
        f"/areas/shop/data/{r.slug}.{s}" for r in all_registers() for s in ("csv", "xlsx")
    ]
    for role in ("planner", "supervisor"):
        client = pages(role)
        downloads = [(address, client.get(address)) for address in addresses]
        for address, download in (each for each in downloads if each[1].status_code != 403):
            name = re.search('filename="(.+)"', download["Content-Disposition"])[1]
            outcome = apply(users[role], area, Parcel([(name, download.content)]))
            assert outcome.rows_read, address
            assert not outcome.changes_anything, address


def test_a_blank_template_has_a_column_for_each_shift(pages, area):
    assert pages("hr").get("/areas/shop/blank/staffing.csv").text == "post,day,Early,Night\r\n"
