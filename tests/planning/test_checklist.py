"""What a new area is told about each planner."""

import pytest

from planning.runs.models import Run
from tests import bakery, kettles, socks, workshop

PLANTS = {"rotation": workshop, "line": kettles, "lots": socks, "roster": bakery}


@pytest.mark.parametrize("kind", PLANTS)
def test_table_by_table_it_says_that_the_data_is_in_just_when_solve_takes_it(
    pages, empty_area, upload, kind
):
    client, verdicts = pages("planner"), []
    for name, text in PLANTS[kind].TABLES.items():
        upload(**{name: text})
        is_ready = "The data is in" in client.get(f"/areas/shop/{kind}/").text
        assert is_ready == (client.post(f"/areas/shop/{kind}/solve/").status_code == 302), name
        Run.objects.all().delete()
        verdicts.append(is_ready)
    assert (verdicts[0], verdicts[-1]) == (False, True)


def test_the_next_step_is_the_first_table_that_is_missing(pages, empty_area, upload):
    upload(lots="lot,family,units,due_week\nA,Wool,5,1")
    step = pages("planner").get("/areas/shop/lots/").context["checklist"].next_step
    assert [register.slug for register in step.registers] == [
        "rates",
        "curves",
        "observations",
        "lot-times",
    ]


def test_with_every_table_in_it_names_what_is_still_wrong(pages, area, upload):
    upload(settings="setting,value\nkind,rotation\nmeasure,eaws")
    page = pages("planner").get("/areas/shop/rotation/").text
    assert ("set to “EAWS”" in page, "The data is in" in page) == (True, False)


def test_someone_without_a_capacity_is_named_and_is_no_obstacle(pages, area, upload):
    upload(workers="worker,name\nG,Gil")
    page = pages("planner").get("/areas/shop/rotation/").text
    assert ("not known what Gil (G) can lift" in page, "The data is in" in page) == (True, True)


def test_posts_without_any_load_are_pointed_out(pages, area, upload):
    upload(posts="post,load_kg\nSAW,0\nPACK,0")
    assert "No post is assessed by any method" in pages("planner").get("/areas/shop/rotation/").text
