"""A plan with changeovers and releases from day to day: its pages, its export, and promises."""

from importlib import import_module

import pytest
from django.apps import apps

from planning.lots import registers
from planning.lots.models import LotRules
from planning.plans.models import Plan
from planning.plans.opened import open_plan
from planning.plans.snapshots import changed_since
from tests import bakery
from tests.planning.conftest import attached
from tests.planning.lots import cereals
from tests.planning.lots.test_round_the_clock import words
from tests.socks import MONDAY, TUESDAY, WEDNESDAY

API = "/api/v1/areas/shop"
EXPORT = f"lot,family,units,due_date\nc,Oats,120,{WEDNESDAY}\nd,Nuts,60,{WEDNESDAY}"


@pytest.fixture
def in_force(clock, put_in_force):
    clock(f"{MONDAY} 00:00")
    return put_in_force(cereals.TABLES | {"plan": cereals.PLAN}).record


def queue_of(users, plan):
    opened = open_plan(users["planner"], plan.pk)
    return "".join(opened.problem.lots[lot].code for lot in opened.plan.queues[0])


def test_the_chart_the_panel_and_the_print_show_changeovers_and_waits(pages, in_force):
    client, address = pages("supervisor"), f"/plans/{in_force.pk}"
    chart = client.get(f"{address}/?zoom=all").text
    assert "Changeover to lot c, 90 min" in chart
    assert "Waiting for the release of lot c, 240 min" in chart
    panel = words(client.get(f"{address}/panel/?cell=2"))
    assert "Changeover Mon 2 Jun, 12:30 · 90 min Earliest start Tue 3 Jun, 10:00" in panel
    printed = words(client.get(f"{address}/print/"))
    assert "Changeover, 30 min Mon 2 Jun, 10:00 Mon 2 Jun, 10:30" in printed


def test_a_plan_without_them_shows_neither(pages, lots_draft):
    page = pages("supervisor").get(f"/plans/{lots_draft.pk}/").text
    assert ("hangeover" in page, "Waiting for" in page) == (False, False)


def test_the_api_gives_each_lots_changeover_and_release(api, in_force):
    last = api("viewer").get("/api/v1/lots/schedule/").json()["results"][-1]
    names = "changeover_starts_at", "changeover_ends_at", "released_at", "starts_at"
    assert [last[name][8:16] for name in names] == ["02T12:30", "02T14:00", "03T10:00", "03T10:00"]
    assert last["changeover_minutes"] == 90


@pytest.mark.parametrize(
    ("time", "now", "then"),
    [("10:15", "Changeover to lot b", "Lot b"), ("11:00", "Lot b", "Changeover to lot c")],
)
def test_today_shows_a_changeover_while_it_runs(clock, pages, in_force, time, now, then):
    clock(f"{MONDAY} {time}")
    ((team, _pk),) = pages("viewer").get("/").context["at_work"]
    assert (team.now.title, team.next.title) == (now, then)


def test_scenarios_show_what_variety_costs_in_changeovers(upload, solve, in_force):
    varied = solve(in_force, "try", options=["varied"]).plan
    fastest = solve(in_force, "try", options=["fastest"]).plan
    limited = solve(in_force, "try", max_family_hours="3").plan
    minutes = [each.metrics["changeover_minutes"] for each in (varied, fastest, limited)]
    assert minutes == [120, 30, 120]


def test_the_api_gives_the_rules_that_are_in_effect(api, orders, upload):
    def rules():
        row = api("planner").get(f"{API}/lot-rules/").json()
        return row["repeats"], row["balance_families"]

    before = rules()
    upload(changeovers="from_family,to_family,minutes\nWool,Plain,5")
    assert (before, rules()) == (("avoid", True), ("allow", False))


def test_the_rules_page_shows_what_rules_that_are_not_set_come_to(pages, orders):
    page = words(pages("planner").get("/areas/shop/data/lot-rules/"))
    assert "Repeats avoid Balance the teams yes" in page


def post_export(client, **fields):
    files = attached([("lots.csv", EXPORT.encode())])
    return client.post(f"{API}/uploads/", {"file": files, **fields}, format="multipart").json()


def test_lots_that_an_export_lacks_stay_open_unless_it_is_said_to_be_full(api, in_force):
    assert post_export(api("planner"))["missing"] == ["a", "b"]
    assert not in_force.area.lot_set.filter(state="finished").exists()


def test_after_a_full_export_the_plan_goes_on_from_the_last_family(
    clock, api, users, solve, in_force
):
    clock(f"{MONDAY} 09:00")
    post_export(api("planner"), finish_missing=True)
    rows = registers.LOTS.rows(in_force.area, state="finished")
    assert [(r["lot"], r["team"], r["finished_at"]) for r in rows] == [
        ("a", "Red", f"{MONDAY} 08:59"),
        ("b", "Red", f"{MONDAY} 09:00"),
    ]
    repaired = solve(in_force, stay_close="on").plan
    assert (queue_of(users, repaired), repaired.metrics["changeover_minutes"]) == ("dc", 90)
    assert registers.RULES.rows(in_force.area)[0]["now"] == f"{MONDAY} 09:00"


def test_an_order_that_is_back_in_the_export_is_pointed_out(upload, in_force):
    upload(lots="lot,state\nc,finished")
    assert any("stay so: c." in str(each) for each in upload(lots=EXPORT).notices)


def test_a_repair_moves_the_lot_whose_late_material_would_hold_the_others_up(
    users, upload, solve, in_force
):
    upload(lots=f"lot,release_date,due_date\na,{WEDNESDAY},{WEDNESDAY}")
    repaired = solve(in_force, stay_close="on").plan
    assert (queue_of(users, repaired), repaired.metrics["late_lots"]) == ("bca", 0)


def ask(api, **order):
    return api("supervisor").post(f"{API}/promises/", order)


@pytest.mark.parametrize(
    ("units", "position", "ends"),
    [(60, 1, "02T09:00"), (400, 2, "03T08:40"), (2000, 4, "09T13:20")],
)
def test_a_promise_harms_no_other_lot(api, in_force, units, position, ends):
    (option,) = ask(api, family="Oats", units=units).json()
    assert (option["position"], option["ends_at"][8:16]) == (position, ends)


def test_a_promise_never_starts_in_the_past(clock, api, in_force):
    clock(f"{TUESDAY} 14:00")
    assert ask(api, family="Oats", units=60).json()[0]["starts_at"][8:16] == "03T14:00"


@pytest.mark.parametrize(
    ("order", "message"),
    [({"family": "Rice"}, "is not listed"), ({}, "Choose a product or a family")],
)
def test_an_order_of_nothing_known_is_refused(api, in_force, order, message):
    answer = ask(api, units=5, **order)
    assert (answer.status_code, message in answer.text) == (400, True)


def test_a_promised_order_is_added_with_a_draft_that_keeps_the_promise(pages, users, in_force):
    order = {"family": "Oats", "units": "400", "lot": "n", "accept": ""}
    pages("planner").post("/areas/shop/data/promise/", order)
    draft = Plan.objects.get(version=None)
    assert (queue_of(users, draft), draft.metrics["late_lots"]) == ("anbc", 0)


def test_an_uploaded_week_replaces_the_stored_one_of_its_teams(upload, in_force):
    upload(working_hours="days,start,end,team\nMon-Fri,8,17,\nSat,8,12,Red")
    upload(working_hours="days,start,end\nMon-Thu,7,16")
    days = [row["days"] for row in registers.WORKING_HOURS.rows(in_force.area)]
    assert days == ["Sat", "Mon Tue Wed Thu"]


def test_one_holiday_serves_the_roster_and_the_lots(users, upload, roster_draft):
    upload(**cereals.TABLES)
    upload(holidays=f"date\n{TUESDAY}")
    lots = open_plan(users["planner"], upload(plan=cereals.PLAN).plan.pk).problem
    assert TUESDAY in map(str, lots.calendar.closures)
    assert changed_since(roster_draft.snapshot) == ["Holidays"]


def test_a_countrys_holidays_are_filled_in_once(pages, empty_area):
    client, asked = pages("planner"), {"country": "BR", "region": "sp", "year": 2027}
    for _ in range(2):
        client.post("/areas/shop/data/public-holidays/", asked)
    days = [str(day) for day in empty_area.holidays.values_list("date", flat=True)]
    assert (days.count("2027-09-07"), days.count("2027-07-09")) == (1, 1)
    refused = client.post("/areas/shop/data/public-holidays/", asked | {"region": "XX"})
    assert "This is not one of: AC, AL" in refused.text


def test_an_upgrade_leaves_a_plan_fresh_in_an_area_that_has_holidays(upload, lots_draft):
    upload(**bakery.TABLES)
    lots_draft.area.holidays.get_or_create(date=TUESDAY)
    LotRules.objects.update(repeats="avoid", balance_families=True)
    assert "Holidays" in changed_since(lots_draft.snapshot)
    import_module("planning.migrations.0018_lot_rules_left_unset").leave_unset(apps, None)
    assert changed_since(lots_draft.snapshot) == []
    assert LotRules.objects.values_list("repeats", "balance_families").get() == ("", None)
