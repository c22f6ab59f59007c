"""A hazard shows on every page that gives its figure, and in the same colour."""

import re

import pytest

from planning.links.stations import make_posts
from planning.plans.opened import open_plan
from planning.plans.publishing import flagged
from planning.rotation.registers import POSTS
from solver.rotation.leave import nights_into_leave
from tests.workshop import MONDAY, TUESDAY

FORCEFUL_LINE = {
    "settings": "setting,value\nkind,line\ncycle_time,60",
    "tasks": "task,time,actions,force_pct,peak_force_pct\npress,9,6,70,\nfit,51,20,0,",
    "plan": "station,task\n1,press\n1,fit",
}


def one_post(columns, values, *settings, post="P"):
    """Ana works one post for the eight hours of Monday."""
    period = f"kind,rotation\nstart_date,{MONDAY}\ndays,1\nintervals_per_shift,1"
    return {
        "settings": "\n".join(["setting,value", period, *settings]),
        "shifts": "shift,start,end\nEarly,06:00,14:00",
        "workers": "worker,name\nA,Ana",
        "posts": f"post,load_kg,{columns}\n{post},0,{values}",
        "staffing": f"post,Early\n{post},1",
        "plan": f"worker,day,shift,interval,post\nA,1,Early,1,{post}",
    }


def colours_of(figure, page):
    return set(re.findall(rf'is-(green|amber|red)">[^<]*{re.escape(figure)}', page.text))


@pytest.fixture
def seen(clock, pages, empty_area):
    """Gives the pages that show Ana's exposure under a published plan."""
    clock(f"{MONDAY} 07:00")
    client = pages("planner")

    def visit(opened):
        return {
            "plan": client.get(opened.record.get_absolute_url(), follow=True),
            "panel": client.get(f"/plans/{opened.record.pk}/panel/", {"cell": "jsi.0.0"}),
            "worker": client.get(f"/workers/{empty_area.workers.get(code='A').pk}/"),
            "report": client.get("/areas/shop/report/"),
            "today": client.get("/"),
        }

    return visit


def alerts(opened):
    found = opened.planner.daily.alerts(opened, opened.days_in_force)
    return [(each.text, each.is_grave) for each in found]


def test_a_forceful_station_is_red_and_so_is_the_post_that_it_makes(
    seen, users, pages, upload, empty_area, put_in_force
):
    line = put_in_force(FORCEFUL_LINE)
    assert line.record.metrics["max_ocra"] == pytest.approx(144.44, abs=0.005)
    factors = pages("planner").get(f"/plans/{line.record.pk}/ocra/")
    assert "half of the maximum or more for 15% of the cycle" in factors.text
    assert colours_of("144.44", pages("planner").get("/areas/shop/data/stations/")) == {"red"}
    make_posts(users["planner"], line)
    assert [row["peak_force_pct"] for row in POSTS.rows(empty_area)] == [15]
    shown = seen(put_in_force(one_post("noise_db", "70", post="S1")))
    assert "A whole shift here gives an OCRA index of 144.44." in shown["report"].text


@pytest.mark.parametrize(("peak", "index"), [("10", 100), ("9.9", 1), ("", 1)])
def test_a_post_is_forceful_from_a_tenth_of_its_cycle(upload, peak, index):
    plan = upload(**one_post("actions_per_min,force_pct,peak_force_pct", f"18,5,{peak}")).plan
    assert plan.metrics["max_ocra"] == pytest.approx(index)


@pytest.mark.parametrize(
    ("tables", "name", "index"),
    [(FORCEFUL_LINE, "tasks", 144.44), (one_post("actions_per_min", "18"), "posts", 1)],
)
def test_stored_inputs_that_lack_the_peak_force_are_scored(users, upload, tables, name, index):
    opened = open_plan(users["planner"], upload(**tables).plan.pk)
    stored = opened.record.snapshot.tables
    for row in stored[name]:
        del row["peak_force_pct"]
    scored = opened.planner.evaluate(opened.planner.problem(stored), opened.plan)
    assert scored.metrics["max_ocra"] == pytest.approx(index, abs=0.005)


@pytest.mark.parametrize(
    ("index", "limit", "colour", "is_grave"),
    [
        (2.2, 3.5, "green", None),
        (2.3, 3.5, "amber", False),
        (3.6, 3.5, "red", True),
        (3.6, 10, "red", True),
        (2.2, 2.5, "green", None),
        (2.6, 2.5, "amber", True),
    ],
)
def test_an_ocra_index_has_the_colour_of_its_own_zone_whatever_the_limit(
    seen, put_in_force, index, limit, colour, is_grave
):
    opened = put_in_force(one_post("actions_per_min", 18 * index, f"ocra_limit,{limit}"))
    shown = seen(opened)
    for name in ("panel", "worker", "report"):
        assert colours_of(f"{index:.2f}", shown[name]) == {colour}, name
    for name in ("panel", "worker"):
        assert ("over the limit of" in shown[name].text) == (index > limit), name
    assert [grave for _text, grave in alerts(opened)] == [is_grave] * (is_grave is not None)
    assert ('alarming" data-metric="max_ocra"' in shown["plan"].text) == (colour == "red")
    assert bool(shown["report"].context["redesign"]) == bool(is_grave)


def test_a_station_has_the_same_colour_on_its_workers_page(clock, pages, empty_area, put_in_force):
    clock(f"{MONDAY} 07:00")
    own = {
        "tasks": "task,time,actions\nfit,60,45",
        "task_times": "task,A\nfit,60",
        "plan": "station,worker,task\n1,A,fit",
    }
    line, client = put_in_force(FORCEFUL_LINE | own), pages("planner")
    for address in (f"/plans/{line.record.pk}/ocra/", f"/workers/{empty_area.workers.get().pk}/"):
        assert colours_of("2.50", client.get(address)) == {"amber"}, address


def test_the_dose_from_80_db_is_stated_wherever_noise_is(seen, api, empty_area, put_in_force):
    opened = put_in_force(one_post("noise_db", 89, "noise_regime,osha"))
    shown = seen(opened)
    for name, page in shown.items():
        assert "87%" in page.text, name
    for name in ("panel", "worker"):
        assert colours_of("87%", shown[name]) == {"amber"}, name
    (warning,) = api("planner").get(f"/api/v1/plans/{opened.record.pk}/").json()["warnings"]
    assert (warning["rule"], "87%" in warning["message"]) == ("noise_action_level", True)
    assert empty_area.exposure_set.get().action_dose_pct == pytest.approx(87.06, abs=0.005)


def test_the_report_counts_a_day_at_exactly_the_action_level(seen, put_in_force):
    report = seen(put_in_force(one_post("noise_db", 85, "noise_regime,osha")))["report"]
    assert [each.after.over for each in report.context["measures"]] == [0, 1]


NIGHTS = {
    "settings": f"setting,value\nkind,roster\nstart_date,{MONDAY}\ndays,2",
    "shifts": "shift,start,end\nD,07:00,19:00\nN,19:00,07:00",
    "workers": "worker,name\nA,Ana\nB,Bo",
    "demand": f"date,shift,workers\n{MONDAY},N,1",
    "plan": "worker,day,shift\nA,1,N",
}
LEAVE = {"absences": f"worker,from,to\nA,{TUESDAY},{TUESDAY}"}


def test_today_names_work_at_a_stretch(clock, pages, put_in_force):
    clock(f"{MONDAY} 07:00")
    put_in_force(NIGHTS | {"plan": "worker,day,shift\nA,1,N\nA,2,D"})
    assert "Ana (A) works 24 h at a stretch" in pages("supervisor").get("/").text


@pytest.mark.parametrize("days", [1, 2])
def test_a_roster_with_a_night_that_runs_into_leave_is_published_with_a_reason(put_in_force, days):
    settings = NIGHTS["settings"].replace("days,2", f"days,{days}")
    opened = put_in_force(NIGHTS | LEAVE | {"settings": settings})
    assert flagged(opened) == ["Ana (A): N on Monday 2 June runs 7 h into their leave."]


def test_a_rotation_sees_leave_that_begins_after_its_last_night(put_in_force):
    night = {"shifts": "shift,start,end\nEarly,22:00,06:00"}
    opened = put_in_force(one_post("noise_db", 70) | night | LEAVE)
    assert [each.rule for each in nights_into_leave(opened.problem, opened.plan)] == ["into_leave"]


def test_leave_after_the_last_day_changes_nothing_where_no_shift_passes_midnight(
    users, upload, put_in_force
):
    settings = NIGHTS["settings"].replace("days,2", "days,1")
    shifts = "shift,start,end\nD,08:00,16:00\nN,16:00,00:00"
    pk = put_in_force(NIGHTS | {"settings": settings, "shifts": shifts}).record.pk
    upload(**LEAVE)
    assert open_plan(users["planner"], pk).changed_inputs == []
