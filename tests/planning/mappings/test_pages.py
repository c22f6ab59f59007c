"""The mapping step, saved mappings, and files for several areas."""

from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.mappings.models import SavedMapping
from planning.plant.models import Area, Worker
from planning.plant.services import save_area
from planning.rotation.registers import STAFFING
from tests.effort import EXAMPLES
from tests.planning.conftest import attached
from tests.planning.mappings.reading import as_files
from tests.planning.sheets.test_fuzz import EDITS, damaged
from tests.planning.test_uploads import confirm

HR = "Employee No,First name,Last name,Department\n01,Inês,Sá,Shop\n02,Bo,Li,Stores"


class Inputs(HTMLParser):
    """What a browser would send for a page's form, as pairs."""

    def __init__(self, page):
        super().__init__()
        self.pairs, self.select = [], None
        self.feed(page.text.partition("<main")[2])

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.pairs.append([attrs["name"], attrs.get("value", "")])
        elif tag == "select":
            self.pairs.append(select := [attrs["name"], None])
            self.select = select
        elif tag == "option" and (self.select[1] is None or "selected" in attrs):
            self.select[1] = attrs["value"]


def send(client, sheets, area="shop"):
    files = as_files(sheets) if isinstance(sheets, dict) else sheets
    return client.post(f"/areas/{area}/upload/", {"files": attached(files)}, follow=True)


def choose(client, page, **changes):
    """Posts the mapping page. `s0_field2` stands for the input `s0-field2`."""
    data = {}
    for name, value in Inputs(page).pairs:
        data.setdefault(name, []).append(value)
    data |= {name.replace("s0_", "s0-"): value for name, value in changes.items()}
    return client.post(page.request["PATH_INFO"], data)


def apply(client, page, **changes):
    return confirm(client, choose(client, page, preview="1", **changes))


def is_the_mapping_step(page):
    return "How your file is read" in page.text


def placed():
    return {worker.code: (worker.name, worker.area.name) for worker in Worker.objects.all()}


@pytest.fixture
def stores(users, empty_area):
    return save_area(users["planner"], "Stores")


def test_a_corrected_mapping_is_remembered_for_colleagues_and_for_next_month(pages, stores):
    hr = pages("hr")
    page = send(hr, {"HR 2027-01": HR})
    assert [c.field.chosen for c in page.context["sheets"][0].columns] == [
        "worker",
        "name",
        "name",
        "area",
    ]
    apply(hr, page, s0_field2="")
    assert placed() == {"01": ("Inês", "Shop"), "02": ("Bo", "Stores")}

    planner = pages("planner")
    preview = send(planner, {"export_feb": HR.replace("Li,Stores", "Li,Shop")})
    assert "Read with the mapping “HR”" in preview.text
    confirm(planner, preview)
    assert placed()["02"] == ("Bo", "Shop")
    assert is_the_mapping_step(send(planner, {"other": HR.replace("Department", "Dept")}))


def test_another_system_posts_its_export_under_a_mappings_name(pages, api, stores):
    apply(hr := pages("hr"), send(hr, {"HR": HR}))

    def post(name):
        data = {"file": attached(as_files({"tonight": HR + "\n03,Cy,Ng,Stores"})), "mapping": name}
        return api("hr").post("/api/v1/areas/shop/uploads/", data, format="multipart")

    assert post("payroll").json()["error"]["message"] == "There is no saved mapping “payroll”."
    assert [change["name"] for change in post("hr").json()["changes"]] == ["03 Cy Ng"]
    assert placed()["03"] == ("Cy Ng", "Stores")
    assert [each["name"] for each in api("hr").get("/api/v1/mappings/").json()] == ["HR"]


def test_without_a_mapping_the_api_keeps_to_its_area_and_refuses_a_question(api, stores, area):
    def post(sheets):
        data = {"file": attached(as_files(sheets))}
        return api("hr").post("/api/v1/areas/shop/uploads/", data, format="multipart")

    assert post({"HR": HR}).status_code == 200
    assert placed()["02"] == ("Bo Li", "Shop")
    refusal = post({"approved": "worker,post\nA,SAW"})
    assert (refusal.status_code, "save its mapping" in refusal.text) == (400, True)


def test_a_new_department_becomes_an_area_only_for_someone_who_may_add_one(pages, empty_area):
    hr, planner = pages("hr"), pages("planner")
    page = choose(hr, send(hr, {"HR": HR}), preview="1")
    assert "“Stores” is not among the areas" in page.text
    assert "Your role" in choose(hr, page, preview="1", s0_unlisted="add").text
    preview = choose(planner, send(planner, {"HR": HR}), preview="1")
    assert ("The area “Stores” is added" in preview.text, Area.objects.count()) == (True, 1)
    confirm(planner, preview)
    assert placed()["02"] == ("Bo Li", "Stores")


def test_departments_that_name_no_area_all_go_to_this_one(pages, empty_area):
    apply(hr := pages("hr"), send(hr, {"HR": HR.replace("Shop", "Packing")}))
    assert {area for _name, area in placed().values()} == {"Shop"}


def test_a_manning_workbook_brings_its_shifts_and_its_posts(pages, empty_area):
    sheets = {
        "Headcount": [["Workstation", "Early", "Night"], ["Filler", 1, 0], ["Hand pack", 3, 2]],
        "Shift times": [
            ["Shift", "Start", "End"],
            ["Early", "6:00", "14:00"],
            ["Night", "22:00", "6:00"],
        ],
    }
    planner = pages("planner")
    preview = choose(planner, send(planner, sheets), preview="1")
    assert "Filler" in preview.text
    confirm(planner, preview)
    assert list(empty_area.posts.values_list("load_kg", flat=True)) == [None, None]
    assert {row["post"]: row["people"] for row in STAFFING.rows(empty_area)} == {
        "Filler": {"Early": 1, "Night": 0},
        "Hand pack": {"Early": 3, "Night": 2},
    }


def test_a_question_must_be_answered_and_the_answer_holds_only_for_that_name(pages, area):
    hr = pages("hr")
    page = send(hr, {"Medical": "worker,post\nA,SAW"})
    assert "Answer the questions below first" in choose(hr, page, preview="1").text
    apply(hr, choose(hr, page, s0_table="restrictions"))
    assert area.workers.get(code="A").restrictions.count() == 1
    assert not is_the_mapping_step(send(hr, {"Medical March": "worker,post\nB,SAW"}))
    assert "may mean something else" in send(hr, {"Approved": "worker,post\nB,SAW"}).text


def test_the_step_is_skipped_for_our_own_headers_but_opens_from_a_fault(pages, area):
    hr = pages("hr")
    assert "Open the mapping" in send(hr, {"workers": "worker,name\nA,Anna"}).text
    faults = send(hr, {"workers": "worker,shift\nA,Graveyard"})
    page = hr.get(f"/areas/shop/upload/{faults.context['waiting'].pk}/mapping/")
    apply(hr, page, s0_ours="Night", name="")
    assert (Worker.objects.get(code="A").shift.code, SavedMapping.objects.count()) == ("Night", 0)


def test_a_code_page_is_chosen_once(pages, empty_area):
    hr, files = pages("hr"), [("staff.csv", "worker,name\n1,Иванов".encode("cp1251"))]
    apply(hr, choose(hr, send(hr, files), code_page="cp1251"))
    assert placed() == {"1": ("Иванов", "Shop")}
    assert "Nothing would change" in send(hr, files).text


def test_a_supervisor_sees_no_health_data_whatever_they_choose(pages, area):
    text = "Staff No,Start date,End date,Absence type,Diagnosis\nA,2127-07-01,2127-07-02,Sick,Gout"
    supervisor = pages("supervisor")
    first = send(supervisor, {"Leave": text})
    as_workers = choose(supervisor, first, s0_table="workers")
    from_row_two = choose(supervisor, first, s0_header_row="2")
    as_a_code = choose(
        supervisor, first, preview="1", s0_field0="", s0_field3="worker", s0_field4=""
    )
    for page in (first, as_workers, from_row_two, as_a_code):
        assert "2127-07-01" in page.text
        assert not any(word in page.text for word in ("Sick", "Gout"))
    assert "Gout" in send(pages("hr"), {"Leave": text}).text
    apply(supervisor, first, s0_field3="")
    assert area.workers.get(code="A").absences.get().reason == ""


def test_a_mapping_with_words_for_health_data_is_kept_from_supervisors(pages, api, area):
    hr = pages("hr")
    page = send(hr, {"Fitness": "Staff No,Capacity group\nA,Back trouble"})
    apply(hr, page, s0_ours="Convalescent")
    pk = SavedMapping.objects.get().pk
    assert "Back trouble" in hr.get(f"/areas/shop/mappings/{pk}.json").text
    assert pages("supervisor").get(f"/areas/shop/mappings/{pk}.json").status_code == 404
    assert api("supervisor").get("/api/v1/mappings/").json() == []


def test_a_mapping_is_replaced_or_deleted_only_by_those_who_may_fill_its_tables(
    pages, area, stores
):
    apply(hr := pages("hr"), send(hr, {"HR": HR}))
    supervisor, address = (
        pages("supervisor"),
        f"/areas/shop/mappings/{SavedMapping.objects.get().pk}/delete/",
    )
    page = send(supervisor, {"Leave": "Staff No,from,to\nA,2127-07-01,2127-07-02"})
    assert "Another mapping is called “HR”" in choose(supervisor, page, preview="1", name="hr").text
    assert supervisor.post(address).status_code == 422
    hr.post(address)
    assert not SavedMapping.objects.exists()


OWN_FILES = {
    "HR": HR,
    "Manning": "Week 12 (h),,\nWorkstation,E,Night\nSAW,1,0\nTotal,1,0",
    "Orders": "Order,Item,Qty,Due,Priority,Status\nA,Oats,600,01/02/2127 12:00,1,Completed",
    "Leave": "Staff No,2127-06-02,2127-06-03\nA,x,\nB,,H",
    "March": "worker,1,2,3\nA,E,O,N",
}


@pytest.mark.parametrize("name", OWN_FILES)
def test_whatever_is_chosen_for_a_damaged_file_gives_a_page(pages, area, name):
    planner = pages("planner")

    @settings(max_examples=EXAMPLES // 5)
    @given(edits=EDITS, random=st.randoms(use_true_random=False))
    def with_damage(edits, random):
        page = send(planner, [(f"{name}.csv", damaged(OWN_FILES[name], edits))])
        for _ in range(3):
            if not is_the_mapping_step(page):
                break
            view = page.context["sheets"][0]
            selects = {"s0_table": view.table, "s0_header_row": view.header_row}
            selects |= {f"s0_field{column.at}": column.field for column in view.columns}
            chosen, select = random.choice(list(selects.items()))
            page = choose(planner, page, preview="1", **{chosen: random.choice(select.options)[0]})
        assert page.status_code in (200, 422)

    with_damage()


def test_a_nameless_sheet_of_restrictions_is_known_again_only_in_a_file_of_the_same_name(
    pages, area
):
    hr, book = pages("hr"), as_files({"Sheet1": [["worker", "post"], ["A", "SAW"]]})[0][1]
    apply(hr, choose(hr, send(hr, [("Medical 1.xlsx", book)]), s0_table="restrictions"))
    assert "Nothing would change" in send(hr, [("Medical 2.xlsx", book)]).text
    assert "may mean something else" in send(hr, [("Training.xlsx", book)]).text
