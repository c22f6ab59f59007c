import pytest

from planning.lots import registers as own
from planning.plans.models import Plan
from planning.uploads import services as uploads
from tests import socks
from tests.planning.lots.test_tables import observed

DATA = "/areas/shop/data"


def queues(plan):
    return ["".join(plan.content["queues"][team]) for team in ("Red", "Blue")]


def states(area):
    rows = own.LOTS.rows(area)
    return {
        r["lot"]: (r["state"], r["team"], r["units_done"]) for r in rows if r["state"] != "planned"
    }


@pytest.fixture
def under_way(orders, lots_draft, press_publish, pages):
    """The socks' plan is in force, and has been kept until Monday at 14:00."""
    press_publish(lots_draft)
    assert (
        pages("planner").post(f"{DATA}/progress/", {"now": f"{socks.MONDAY}T14:00"}).status_code
        == 302
    )
    return lots_draft


def test_todays_sequence_is_imported_and_scored(lots_draft, pages):
    assert (lots_draft.metrics["weighted_tardiness"], lots_draft.metrics["repeats"]) == (240, 1)
    late = pages("supervisor").get(f"/plans/{lots_draft.pk}/late/").context["page"]
    assert [(each.lot.code, f"{each.ends:%a %H:%M}") for each in late] == [("d", "Tue 12:00")]


def test_the_same_upload_twice_changes_nothing(orders, upload):
    assert not upload(**socks.TABLES).changes_anything


@pytest.mark.parametrize(
    "address",
    [
        "lots/data.xlsx",
        *(f"data/{name}.csv" for name in ("lots", "lot-rules", "products", "closures", "curves")),
    ],
)
def test_every_export_imports_again_unchanged(orders, under_way, pages, users, address):
    content = pages("planner").get(f"/areas/shop/{address}").content
    outcome = uploads.apply(users["planner"], orders, uploads.Parcel([("download", content)]))
    assert (outcome.planner.kind, outcome.changes) == ("lots", [])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_exported_plan_imports_as_the_same_draft(orders, lots_draft, edit, pages, users, suffix):
    edit(lots_draft, "1", "pin")
    content = pages("planner").get(f"/plans/{lots_draft.pk}/plan.{suffix}").content
    assert (
        uploads.apply(users["planner"], orders, uploads.Parcel([("download", content)])).plan
        == lots_draft
    )


def test_a_due_week_replaces_a_stored_due_date(orders, upload):
    upload(lots="lot,due_week\na,2")
    assert [own.LOTS.rows(orders)[0][name] for name in ("due_date", "due_week")] == [None, 2]


def test_lots_can_be_set_up_by_the_pages_alone(empty_area, pages):
    client = pages("planner")
    rows = {
        "teams": {"team": "T"},
        "families": {"family": "F"},
        "curves": {"team": "T", "family": "F", "k": "2", "p": "0", "r": "0"},
        "lots": {
            "lot": "1",
            "family": "F",
            "units": "100",
            "due_week": "1",
            "state": "planned",
        },
    }
    assert [client.post(f"{DATA}/{name}/add/", row).status_code for name, row in rows.items()] == [
        302
    ] * 4
    assert client.post("/areas/shop/lots/solve/").url.startswith("/runs/")


def test_lots_move_swap_and_come_back_with_their_scores(lots_draft, edit):
    steps = [("3", "move.1.0", {}, ["abc", "def"]), ("0", "swap.4", {}, ["ebc", "daf"])]
    steps += [("2", "put", {"team": "1", "position": "2"}, ["eb", "dcaf"])]
    for cell, action, fields, expected in steps:
        answer = edit(lots_draft, cell, action, **fields)
        assert (answer.status_code, queues(lots_draft)) == (200, expected)
    assert "busy 75%" in answer.text
    for _ in steps:
        edit(lots_draft, "", "undo")
    assert (queues(lots_draft), lots_draft.metrics["weighted_tardiness"]) == (["abc", "edf"], 240)


@pytest.mark.parametrize(
    ("cell", "action", "status"),
    [
        ("5", "move.0.0", 422),
        ("0", "put", 422),
        ("6", "pin", 400),
        ("0", "move.2.0", 400),
        ("", "pin", 400),
    ],
)
def test_an_impossible_or_malformed_edit_changes_nothing(lots_draft, edit, cell, action, status):
    assert (edit(lots_draft, cell, action).status_code, lots_draft.revision) == (status, 0)


def test_an_uneven_share_is_flagged_and_takes_a_reason_to_publish(lots_draft, edit, press_publish):
    assert (
        "Blue has 4 lots. A balanced share is at most 3." in edit(lots_draft, "0", "move.1.0").text
    )
    assert "write down the reason" in press_publish(lots_draft).text
    assert press_publish(lots_draft, "Red is training").status_code == 302


def test_the_panel_offers_the_move_that_ends_the_lateness(lots_draft, pages):
    panel = pages("supervisor").get(f"/plans/{lots_draft.pk}/panel/?cell=3")
    assert "240 working minutes late" in panel.text
    best = panel.context["moves"][0]
    assert (best.action, best.option.added_tardiness, best.improves) == ("move.1.0", -240, True)


def test_a_pinned_lot_survives_a_solve(lots_draft, edit, solve):
    edit(lots_draft, "3", "pin")
    run = solve(lots_draft)
    assert (run.state, queues(run.plan)[1][1], run.plan.content["pinned"]) == (
        "optimal",
        "d",
        ["d"],
    )


def test_the_solve_form_can_turn_balance_off_and_a_bare_solve_leaves_it(lots_draft, solve):
    assert solve(lots_draft).snapshot.overrides["settings"] == {}
    assert solve(lots_draft, seconds="5", repeats="avoid").snapshot.overrides["settings"] == {
        "balance_families": False
    }


def test_three_options_are_set_side_by_side(lots_draft, solve, pages):
    solve(lots_draft, "try", options=["balanced", "varied", "fastest"])
    rows = pages("supervisor").get(f"/plans/{lots_draft.pk}/scenarios/").context["scenarios"]
    assert [(run.name, run.state) for run, _scores in rows] == [
        (name, "optimal") for name in ("Balanced and varied", "Varied only", "Fastest")
    ]


def test_progress_is_recorded_from_the_plan_in_force_and_never_runs_backwards(
    orders, under_way, pages
):
    assert states(orders) == {
        "a": ("finished", "Red", None),
        "b": ("started", "Red", 120),
        "e": ("started", "Blue", 360),
    }
    answer = pages("planner").post(f"{DATA}/progress/", {"now": f"{socks.MONDAY}T09:00"})
    assert "already recorded up to" in answer.text


def test_recording_progress_moves_no_date(under_way, pages):
    client = pages("supervisor")
    client.post(f"/plans/{under_way.pk}/rescore/")
    moved = client.get(f"/plans/{Plan.objects.first().pk}/moved/").context
    assert (queues(Plan.objects.first()), list(moved["page"])) == (["bc", "edf"], [])


def test_a_rush_order_keeps_what_has_started_and_the_moved_dates_are_listed(
    under_way, upload, solve, pages
):
    upload(lots=f"lot,family,units,due_date,weight\nr,Plain,480,{socks.TUESDAY},10")
    plan = solve(under_way, stay_close="on").plan
    assert queues(plan) == ["brc", "edf"]
    moved = pages("supervisor").get(f"/plans/{plan.pk}/moved/").context["page"]
    assert [(each.after.lot.code, each.days, each.is_newly_late) for each in moved] == [
        ("r", 0, False),
        ("c", 1, True),
    ]


def test_other_systems_read_a_workers_lots_on_real_dates(lots_draft, press_publish, api):
    press_publish(lots_draft)
    rows = (
        api("viewer")
        .get(f"/api/v1/lots/schedule/?worker=M1&date_from={socks.TUESDAY}")
        .json()["results"]
    )
    assert [(r["team"], r["lot"], r["starts_at"][:16], r["ends_at"][:16]) for r in rows] == [
        ("Red", "c", f"{socks.TUESDAY}T08:00", f"{socks.TUESDAY}T12:00")
    ]


def test_each_team_has_a_printed_queue_with_its_members(lots_draft, pages):
    sheet = pages("supervisor").get(f"/plans/{lots_draft.pk}/print/?team=Red").text
    assert ("Mia" in sheet, "<b>c</b>" in sheet, "<b>e</b>" in sheet) == (True, True, False)


@pytest.mark.parametrize(
    ("zoom", "bands", "pieces"), [("day", 3, 7), ("week", 1, 6), ("all", 1, 6)]
)
def test_a_lot_is_drawn_in_each_band_that_it_reaches(orders, upload, pages, zoom, bands, pieces):
    upload(closures=f"date,team\n{socks.TUESDAY},Blue", lots="lot,units\nb,300")
    page = pages("supervisor").get(f"/plans/{upload(plan=socks.PLAN).plan.pk}/?zoom={zoom}")
    counts = [page.text.count(mark) for mark in ("<foreignObject", "data-cell=", 'class="off"')]
    assert (len(page.context["bands"]), counts) == (bands, [pieces, 6, 1])


def test_fitted_curves_are_shown_beside_the_given_ones_and_can_replace_them(
    orders, upload, pages, api
):
    upload(observations="team,family,series,minutes,units" + observed("A"))
    client = pages("planner")
    assert "too few observations" in client.get(f"{DATA}/learning/").text
    fits = api("supervisor").get("/api/v1/areas/shop/learning/").data["series"]
    assert [each["verdict"] for each in fits] == ["too_few", "sound"]
    client.post(f"{DATA}/learning/", {"curves": ""})
    assert own.CURVES.rows(orders)[0]["k"] == pytest.approx(1.5, 1e-4)


def test_clustered_families_can_be_kept_and_a_chosen_one_stands(orders, pages):
    pages("planner").post(f"{DATA}/learning/", {"families": ""})
    assert [row["family"] for row in own.PRODUCTS.rows(orders)] == ["Plain", "Hard", "Easy"]


@pytest.mark.parametrize("tab", ["", "late/", "moved/", "scenarios/", "print/", "plan.xlsx"])
def test_every_page_opens_when_all_lots_are_finished(lots_draft, upload, solve, pages, tab):
    upload(lots="lot,state\n" + "\n".join(f"{code},finished" for code in "abcdef"))
    assert pages("planner").get(f"/plans/{solve(lots_draft).plan.pk}/{tab}").status_code == 200
