"""What version 0.1.0 stored wrongly is put right by the upgrade.

That version made `releases/awkward/0.1.0.zip`, a synthetic plant. After its plans were published:

- Bo's code went from B to B-left, and a newcomer was given B.
- Max's code went from K3 to "K 33". Rita and Raúl exchanged R1 and R2.
- Flo was deleted, and a second newcomer was given her 0123.
- Di was deleted and added again. Ed was deleted.

Its forge has a forceful task at a station that was made a post, where Fay hears 89 dB(A).
"""

import re

import pytest

from planning.sources import open_sheets
from rig.plant import PASSWORD, Plant
from rig.programs import ROOT
from rig.visitor import Visitor

AWKWARD = ROOT / "tests" / "releases" / "awkward" / "0.1.0.zip"
EDITED_DRAFT, FORGE_LINE, FORGE_ROTATION = 4, 5, 6


@pytest.fixture(scope="module", params=["one computer", "server"])
def visitor(request, tmp_path_factory):
    with Plant(tmp_path_factory.mktemp("plant"), is_a_server=request.param == "server") as plant:
        assert plant.command("restore", AWKWARD).stderr == ""
        plant.start_web()
        yield Visitor(plant.url).signed_in("administrator", PASSWORD).with_a_token()


def names_scheduled_as(visitor, code):
    return {row["worker_name"] for row in visitor.api(f"schedule/?worker={code}")["results"]}


def exported(visitor, code, area="shop"):
    (row,) = visitor.api(f"areas/{area}/workers/?worker={code}")["results"]
    file = visitor.ask("GET", f"/workers/{row['id']}/data.xlsx").content
    return {sheet.name: sheet.rows for sheet in open_sheets([("data", file)])}


def test_each_schedule_is_under_its_persons_present_code(visitor):
    expected = {"B-left": "Bo", "K 33": "Max", "R2": "Rita", "R1": "Raúl", "0123~1": "Flo"}
    for code, name in (expected | {"A": "Ana", "D": "Di", "E": "Ed"}).items():
        assert names_scheduled_as(visitor, code) == {name}
    for code in ("B", "K3", "0123"):
        assert names_scheduled_as(visitor, code) == set()


def test_the_log_and_the_exposure_are_those_of_the_person(visitor):
    assert "23.457" in str(exported(visitor, "B-left")["Changes"])
    assert "6.83" in str(exported(visitor, "K 33")["Changes"])
    assert len(exported(visitor, "B-left")["Exposure"]) == 3
    for newcomer in ("B", "0123"):
        sheets = exported(visitor, newcomer)
        assert len(sheets["Exposure"]) == 1
        assert not any(word in str(sheets) for word in ("Bo", "23.457", "Flo", "surgery"))


def test_plans_name_people_by_their_present_codes_also_after_an_undo(visitor):
    def posts_of_bo():
        rows = visitor.api(f"plans/{EDITED_DRAFT}/")["plan"]
        return [row["post"] for row in rows if row["worker"] == "B-left"]

    assert posts_of_bo() == ["DESK", "PACK", "PACK", "PACK"]
    visitor.page(f"/plans/{EDITED_DRAFT}/edit/", {"action": "undo", "revision": 1})
    assert posts_of_bo() == ["PACK"] * 4
    (line,) = visitor.api("plans/?area=shop&kind=line")["results"]
    assert visitor.api(f"plans/{line['id']}/")["changed_inputs"] == []


def test_someone_who_was_deleted_can_be_found_and_exported(visitor):
    assert "0123~1 Flo" in visitor.page("/changes/?q=Flo")
    visitor.api("areas/shop/workers/", {"worker": "0123~1", "active": False})
    assert "surgery" in str(exported(visitor, "0123~1")["Changes"])


def test_a_forceful_station_that_was_stored_as_green_is_red(visitor):
    listed = {plan["id"]: plan for plan in visitor.api("plans/?area=forge")["results"]}
    assert listed[FORGE_LINE]["metrics"]["max_ocra"] == pytest.approx(144.44, abs=0.01)


def test_the_post_of_that_station_gains_its_peak_force_and_the_rotation_says_so(visitor):
    (post,) = visitor.api("areas/forge/posts/?post=S1")["results"]
    assert post["peak_force_pct"] == pytest.approx(15)
    assert visitor.api(f"plans/{FORGE_ROTATION}/")["changed_inputs"] == ["Posts"]


def test_stored_exposure_gains_the_dose_from_80_db(visitor):
    _header, first_day, *_ = exported(visitor, "F1", "forge")["Exposure"]
    assert first_day[-2:] == [0, pytest.approx(87, abs=0.1)]


def test_an_account_that_is_limited_to_an_area_sees_that_areas_earlier_log(visitor):
    form = visitor.page("/accounts/add/")
    shop = re.search(r'name="areas" value="(\d+)"[^>]*>\s*Shop', form)[1]
    passwords = {"password1": PASSWORD, "password2": PASSWORD}
    visitor.submit(
        "/accounts/add/", username="sol", role="hr", is_active="on", areas=shop, **passwords
    )
    limited = Visitor(visitor.url).signed_in("sol", PASSWORD)
    assert "slipped disc" in limited.page("/changes/?q=SAW")
    logs = (each.page("/changes/?q=Fay") for each in (visitor, limited))
    assert ["No change matches." in log for log in logs] == [False, True]
