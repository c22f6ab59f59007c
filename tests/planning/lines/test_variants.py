import io
from datetime import date

import pytest
from openpyxl import load_workbook

from planning.lines.registers import LINE_STATIONS, TASKS, VARIANT_TIMES, VARIANTS
from planning.links.stations import make_posts
from planning.plans import snapshots
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan, open_plan
from planning.rotation.registers import STAFFING
from planning.runs.models import Run
from planning.sheets.remarks import BadInputError
from planning.sources import read_source
from planning.uploads import services as uploads
from planning.uploads.models import Receipt
from tests import kettles
from tests.planning.rosters.reading import words
from tests.planning.test_repairs import carry_out_the_runs

pytestmark = pytest.mark.usefixtures("warm")
MIX = "variant,share\nBasic,0.7\nPro,0.3\n"
BLENDERS = {
    "variants": MIX,
    "line_stations": "station,name,equipment\n10,Bench,\n20,Spare,\n30,Test,Tester\n",
    "tasks": "task,name,time_Basic,time_Pro,predecessors,needs,station\n"
    "a,Fit motor,28,34,,,Bench\nb,Fit display,,20,a,,bench\nc,Run test,18,30,b,tester,30\n",
}


@pytest.fixture
def read(tmp_path):
    def problem_of(typed=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return read_source(tmp_path, typed)

    return problem_of


@pytest.fixture
def today(empty_area, upload):
    return upload(**BLENDERS).plan


def stations_of(plan):
    opened = OpenPlan(Plan.objects.get(pk=plan.pk))
    return {row["task"]: row["station"] for row in opened.plan.rows(opened.problem)}


@pytest.mark.parametrize(
    ("variants", "header", "cells"),
    [
        (MIX, "time_Basic,time_Pro", "30,60"),
        (MIX, "time_basic,TIME_PRO", "30,60"),
        (MIX, "Basic (s),Pro (min)", "30,1"),
        (MIX, "Time Basic (min),Pro time", "0.5,60"),
        ("variant,share\nS,70%\nH,30%\n", "time_S,time_H", "30,60"),
        ("variant,volume\nMin,315\nD,135\n", "time_Min,time_D", "30,60"),
        ("variant,share\n500 g,70\n1 kg,30\n", "time_500 g,1 kg", "30,60"),
    ],
)
def test_a_variants_column_is_known_by_its_name_and_keeps_its_unit(variants, header, cells, read):
    problem = read(variants=variants, tasks=f"task,{header}\na,{cells}\n").problem
    assert problem.standard_times == [39]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"tasks": "task,time_Basic,time_Pr0\na,1,2\n"}, "“Pr0” is not among the variants"),
        ({"tasks": "task,time_Basic,time_Pro\na,1,x\n"}, "“x” is not a number"),
        ({"tasks": "task,time_Basic\na,1\n"}, "No task has a time for the variant Pro"),
        ({"tasks": "task,time_Basic,time_Pro\na,1,2\nb,,\n"}, "Task b has no time"),
        ({"variants": "variant,share,volume\nBasic,1,\nPro,,5\n"}, "every one a volume: Pro"),
        ({"settings": "setting,value\nunits_per_shift,450\n"}, "and the available minutes"),
    ],
)
def test_bad_input_names_its_cause(tables, message, read):
    with pytest.raises(BadInputError, match=message):
        read(**{"variants": MIX, "tasks": "task,time_Basic,time_Pro\na,1,2\n"} | tables)


def test_a_spare_column_of_times_is_no_variant_where_there_are_none(read):
    source = read(tasks="task,time,time_observed\na,5,7\n")
    assert (source.problem.standard_times, source.problem.variants) == ([5], [])


@pytest.mark.parametrize(
    ("tables", "notice"),
    [
        ({"variants": "variant,share\nBasic,0.7\nPro,0.5\n"}, "The shares add up to 1.2"),
        ({"variants": "variant,share,volume\nBasic,70,1\nPro,30,1\n"}, "give different mixes"),
        ({"tasks": "task,time,time_Basic,time_Pro\na,5,,2\nb,,1,1\n"}, "none skips them: a."),
        ({"tasks": "task,time,together\na,5,Glue\nb,5,Gleu\n"}, "do nothing: glue, gleu."),
    ],
)
def test_what_is_in_doubt_is_said(tables, notice, read):
    source = read(**{"variants": MIX, "tasks": "task,time\na,1\n"} | tables)
    assert notice in " ".join(each.message for each in source.notices)


@pytest.mark.parametrize(
    ("settings", "cycle"),
    [
        ({"units_per_shift": "900", "available_minutes": "450"}, 30),
        ({"available_minutes": "450"}, 60),
        ({"available_minutes": "450", "cycle_time": "50"}, 50),
    ],
)
def test_demand_gives_the_takt(settings, cycle, read):
    volumes = "variant,volume\nBasic,315\nPro,135\n"
    source = read(settings, variants=volumes, tasks="task,time\na,1\n")
    assert source.problem.settings.cycle_time == cycle


@pytest.mark.parametrize(
    ("rows", "order"),
    [
        ("a,,Pack\nb,,Test\nc,b,Pack\nd,,Glue\n", ["Test", "Pack", "Glue"]),
        ("a,,St 10\nb,,St 2\n", ["St 2", "St 10"]),
        ("a,,2\nb,,1\n", []),
    ],
)
def test_named_stations_become_fixed_in_an_order_that_keeps_precedence(rows, order, read):
    tasks = "task,predecessors,Current station,time\n" + rows.replace("\n", ",1\n")
    assert [each.name for each in read(tasks=tasks).problem.fixed_stations] == order


def test_the_present_stations_give_a_draft_that_shows_each_variant(pages, today, upload):
    assert (today.name, stations_of(today)) == ("As it is today", {"a": 10, "b": 10, "c": 30})
    assert (today.metrics["stations"], today.metrics["max_variant_time"]) == (2, 54)
    page = pages("supervisor").get(today.get_absolute_url())
    assert [(bar.title, len(bar.variants)) for bar in page.context["bars"]] == [
        *(("Bench", 2), ("Spare", 0), ("Test", 2))
    ]
    assert "Station Bench takes 54 s for Pro, over the cycle of 35.8 s." in words(page)
    assert not upload(**BLENDERS).changes_anything
    with pytest.raises(BadInputError, match=r"“Tset” is not among the line’s stations"):
        upload(tasks="task,station\nc,Tset\n")


def test_the_draft_waits_for_the_mix_and_an_undo_takes_all_back(pages, empty_area, upload):
    first = upload(tasks="task,time_Basic,time_Pro,station\na,28,34,Bench\n")
    assert (first.plan, "Give every variant a share" in str(first.notices)) == (None, True)
    assert upload(variants=MIX).plan.metrics["cycle_time"] == 29.8
    for receipt in Receipt.objects.order_by("-id"):
        pages("planner").post(f"/areas/shop/upload/undo/{receipt.pk}/")
    assert not any(r.rows(empty_area) for r in (LINE_STATIONS, TASKS, VARIANTS, VARIANT_TIMES))


@pytest.mark.parametrize("language", ["en", "pt-br", "es"])
def test_an_export_reads_back_unchanged(language, users, pages, today):
    export = pages("planner").get(
        "/areas/shop/line/data.xlsx", headers={"Accept-Language": language}
    )
    parcel = uploads.Parcel([("line.xlsx", export.content)])
    outcome = uploads.apply(users["planner"], today.area, parcel)
    assert (outcome.changes, outcome.rows_read["variant_times"]) == ([], 3)


def test_every_page_of_a_line_with_an_empty_station_opens(pages, today, edit):
    client = pages("supervisor")
    for tail in ("ocra/", "precedence/", "before/", "scenarios/", "print/", "panel/?cell=task.2"):
        assert client.get(f"/plans/{today.pk}/{tail}").status_code == 200
    assert "It has no task." in words(client.get(f"/plans/{today.pk}/panel/?cell=station.1"))
    assert "needs tester, which station Spare lacks" in words(edit(today, "task.2", "move.1"))
    assert "to station Spare" in words(edit(today, "task.1", "move.1"))
    assert stations_of(today) == {"a": 10, "b": 20, "c": 30}


def test_stations_keep_their_names_in_force_on_paper_and_as_posts(
    users, pages, api, today, upload, edit, press_publish
):
    def published_with_posts(plan):
        press_publish(plan, "Pro is slow")
        make_posts(users["planner"], open_plan(users["planner"], plan.pk))
        return {row["post"]: row["people"].get("Day", 0) for row in STAFFING.rows(plan.area)}

    upload(shifts="shift,start,end\nDay,06:00,14:00\n")
    pages("supervisor").post(f"/plans/{today.pk}/copy/")
    edit(spread := Plan.objects.latest("id"), "task.1", "move.1")
    assert published_with_posts(spread) == {"Bench": 1, "Spare": 1, "Test": 1}
    assert published_with_posts(today) == {"Bench": 1, "Spare": 0, "Test": 1}
    rows = api("viewer").get("/api/v1/line/schedule/?station=30").json()["results"]
    assert [(row["station_name"], row["task"]) for row in rows] == [("Test", "c")]
    printed = words(pages("viewer").get(f"/plans/{today.pk}/print/"))
    assert ("Bench" in printed, "Spare" in printed, "Basic – Pro 20" in printed) == (
        True,
        False,
        True,
    )
    book = load_workbook(io.BytesIO(pages("viewer").get(f"/plans/{today.pk}/plan.xlsx").content))
    assert [row[0] for row in book["By station"].values if row[0]] == ["Station", "Bench", "Test"]


def test_a_plan_follows_its_stations_by_number_when_one_is_added(pages, today, upload):
    upload(line_stations="station,name\n5,Kitting\n")
    assert snapshots.changed_since(today.snapshot) == ["Fixed stations"]
    pages("supervisor").post(f"/plans/{today.pk}/rescore/")
    assert stations_of(Plan.objects.latest("id")) == {"a": 10, "b": 10, "c": 30}


def test_a_scenario_tries_another_mix_and_volume(pages, today):
    asked = {"share-1": "80", "units_per_shift": "750", "available_minutes": "450"}
    pages("supervisor").post(f"/plans/{today.pk}/try/", asked)
    carry_out_the_runs()
    run = Run.objects.get()
    assert run.name == "Basic 20%, Pro 80%; Units a shift: 750"
    assert (run.plan.metrics["cycle_time"], stations_of(run.plan)) == (
        36,
        {"a": 10, "b": 20, "c": 30},
    )
    assert [row["share"] for row in VARIANTS.rows(today.area)] == [0.7, 0.3]


def test_a_line_without_any_of_this_shows_none_of_it(pages, line_draft):
    client = pages("planner")
    for address in ("", "solve/", "scenarios/"):
        said = words(client.get(f"/plans/{line_draft.pk}/{address}"))
        assert not any(word in said.casefold() for word in ("variant", "a shift", "equipment"))


@pytest.fixture
def absence(pages, empty_area, put_in_force):
    """On a line of four, who each have three tasks of one second."""
    put_in_force(
        {
            "settings": kettles.TABLES["settings"],
            "tasks": "task,time,predecessors\nt0,1,\n"
            + "".join(f"t{n},1,t{n - 1}\n" for n in range(1, 12)),
            "task_times": "task,A,B,C,D\nt0,1,1,1,1\n",
            "plan": "station,worker,task\n"
            + "".join(f"{n // 3 + 1},{'ABCD'[n // 3]},t{n}\n" for n in range(12)),
        }
    )
    day, worker = date.today(), empty_area.workers.get(code="A")
    answer = pages("supervisor").post(f"/workers/{worker.pk}/absent/", {"from": day, "to": day})
    carry_out_the_runs()
    return answer.url


@pytest.mark.parametrize(("choice", "cycle"), [("", 4), ("on", 6)])
def test_a_repair_offers_the_fastest_line_beside_the_least_disturbing(
    choice, cycle, pages, absence
):
    client = pages("supervisor")
    (outcome,) = client.get(absence).context["outcomes"]
    offers = [(o.others_moved, o.draft.record.metrics["cycle_time"]) for o in outcome.choices]
    assert offers == [(3, 4), (1, 6)]
    client.post(f"{absence}publish/", {"least_disturbing": choice, "reason": "Away"})
    assert Plan.objects.get(version=2).metrics["cycle_time"] == cycle
    assert not Plan.objects.filter(version=None).exists()
    assert client.get(absence).context["outcomes"][0].draft.record.version == 2


def test_other_systems_choose_a_repair_too_and_discarding_drops_both(api, absence):
    client, address = api("supervisor"), f"/api/v1{absence}"
    (plan,) = client.get(address).json()["plans"]
    assert (plan["others_moved"], plan["alternative"]["others_moved"]) == (3, 1)
    client.delete(address)
    assert not Plan.objects.filter(version=None).exists()
