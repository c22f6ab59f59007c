import pytest

from planning.changes.models import Change
from planning.plans.models import Plan
from planning.rotation.models import Assignment
from tests import workshop
from tests.workshop import MONDAY, TUESDAY

ANA, BO, CY, DI, ED, FLO = range(6)
FIRST_CELL = f"{ANA}.0.0"


def posts(plan, worker):
    return plan.content[worker]["posts"]


def publish(client, plan, **fields):
    plan.refresh_from_db()
    response = client.post(f"/plans/{plan.pk}/publish/", {"revision": plan.revision} | fields)
    plan.refresh_from_db()
    return response


def test_an_area_opens_on_the_plan_in_force_with_what_needs_attention(pages, published):
    page = pages("supervisor").get("/areas/shop/", follow=True)
    assert page.context["record"] == published
    assert page.text.count('class="total is-red"') == 1
    assert "Ana (A)" in page.context["attention"][0][1]


def test_a_swap_is_scored_at_once_and_can_be_undone(draft, edit):
    before = draft.content
    response = edit(draft, FIRST_CELL, f"swap.{BO}")
    assert (posts(draft, "A")[0], posts(draft, "B")[0]) == (["PACK", "SAW"], ["SAW", "PACK"])
    assert draft.metrics["max_jsi"] == pytest.approx((3 * 36 / 20 + 10 / 20) / 4)
    assert "1.475" in response.text
    assert "Undone: Swapped Ana (A) and Bo (B)" in edit(draft, "", "undo").text
    assert (draft.content, draft.metrics["max_jsi"]) == (before, pytest.approx(1.8))
    assert edit(draft, "", "undo").status_code == 409


def test_choosing_a_cell_ranks_the_swaps_and_says_which_are_not_allowed(pages, draft):
    panel = pages("supervisor").get(f"/plans/{draft.pk}/panel/?cell={FIRST_CELL}")
    assert [offer.action for offer in panel.context["offers"]] == [f"swap.{BO}"]
    assert panel.context["offers"][0].effects[0][:3] == (
        "Ana",
        pytest.approx(1.8),
        pytest.approx(1.475),
    )
    assert [offer.title for offer in panel.context["refused"]] == ["Cy (C)"]


def test_an_impossible_edit_is_refused_with_the_reason(draft, edit):
    response = edit(draft, FIRST_CELL, f"swap.{CY}")
    assert (response.status_code, draft.revision) == (422, 0)
    assert "Cy (C) may not" in response.text


def test_an_edit_from_a_stale_page_is_refused_and_shows_the_present_state(draft, edit):
    edit(draft, FIRST_CELL, f"swap.{BO}")
    response = edit(draft, FIRST_CELL, "off", revision=0)
    assert (response.status_code, draft.revision) == (409, 1)
    assert "1.475" in response.text


def test_a_pinned_cell_stays_until_it_is_unpinned(draft, edit):
    edit(draft, FIRST_CELL, "pin", span="day")
    assert edit(draft, f"{BO}.0.1", f"swap.{ANA}").status_code == 422
    edit(draft, f"{ANA}.0.1", "unpin")
    assert edit(draft, f"{BO}.0.1", f"swap.{ANA}").status_code == 200


def test_an_open_place_is_flagged_and_a_spare_worker_can_fill_it(pages, draft, edit):
    edit(draft, f"{DI}.0.0", "off")
    assert draft.metrics["uncovered"] == 1
    assert 'data-cell="open.0.0.1.0"' in pages("supervisor").get(f"/plans/{draft.pk}/posts/").text
    edit(draft, "open.0.0.1.0", f"fill.{FLO}")
    assert (draft.metrics["uncovered"], posts(draft, "0123")[0]) == (0, ["SAW", ""])


@pytest.mark.parametrize(
    ("cell", "action"), [("9.0.0", "pin"), ("x", "pin"), ("0.0.0", "swap.99"), ("5.1.0", "off")]
)
def test_an_edit_that_names_nothing_in_the_plan_is_a_bad_request(draft, edit, cell, action):
    assert edit(draft, cell, action).status_code == 400


def test_publishing_with_someone_over_the_limit_takes_a_reason_which_is_logged(pages, draft):
    client = pages("supervisor")
    assert "write down the reason" in publish(client, draft, reason=" ").text
    assert draft.is_draft
    publish(client, draft, reason="Only until Wednesday")
    assert (draft.version, draft.published_by.username) == (1, "supervisor")
    assert Change.objects.first().after["reason"] == "Only until Wednesday"


def test_a_sound_plan_is_published_without_a_reason(pages, draft, edit):
    edit(draft, FIRST_CELL, f"swap.{BO}")
    publish(pages("supervisor"), draft)
    assert draft.version == 1


def test_a_plan_that_was_edited_since_it_was_read_is_not_published(pages, draft, edit):
    edit(draft, FIRST_CELL, f"swap.{BO}")
    publish(pages("supervisor"), draft, revision=0)
    assert draft.is_draft


def test_an_imported_plan_that_breaks_a_rule_is_shown_but_cannot_be_published(pages, area, upload):
    plan = upload(plan=workshop.PLAN.replace("C,1,Early,1,DESK", "C,1,Early,1,SAW")).plan
    assert "breaks a rule" in pages("supervisor").get(f"/plans/{plan.pk}/").text
    assert "cannot be published" in publish(pages("supervisor"), plan, reason="Please").text
    assert plan.is_draft


def test_a_published_plan_cannot_be_edited_or_discarded(pages, published, edit):
    assert edit(published, FIRST_CELL, f"swap.{BO}").status_code == 409
    assert "kept for the record" in pages("planner").post(f"/plans/{published.pk}/discard/").text
    assert posts(published, "A")[0] == ["SAW", "SAW"]


def test_a_new_version_replaces_the_schedule_and_the_old_one_stays(pages, draft, published, edit):
    edit(draft, FIRST_CELL, f"swap.{BO}")
    publish(pages("supervisor"), draft)
    assert Assignment.objects.get(worker="A", date=MONDAY, interval=1).post == "PACK"
    history = pages("viewer").get("/areas/shop/rotation/history/").context["page"]
    assert {(plan.version, plan.in_force) for plan in history} == {(1, False), (2, True)}


def test_a_later_upload_leaves_a_published_plan_as_it_was_and_says_so(pages, published, upload):
    upload("hr", capacities="worker,floor_knuckle\nA,36")
    client = pages("supervisor")
    page = client.get(f"/plans/{published.pk}/")
    assert (page.context["changed_inputs"], "1.800" in page.text) == (["Workers"], True)
    rescored = client.post(f"/plans/{published.pk}/rescore/", follow=True)
    assert rescored.context["record"].metrics["max_jsi"] == pytest.approx(1)
    assert not rescored.context["changed_inputs"]


def test_data_that_has_no_bearing_on_a_plan_does_not_make_it_stale(pages, published, upload):
    upload(absences="worker,from,to\nA,2127-07-01,2127-07-09")
    assert not pages("supervisor").get(f"/plans/{published.pk}/").context["changed_inputs"]


def test_a_new_absence_leaves_its_places_open_when_the_plan_is_rescored(pages, published, upload):
    upload("supervisor", absences=f"worker,from,to\nB,{TUESDAY},{TUESDAY}")
    page = pages("supervisor").post(f"/plans/{published.pk}/rescore/", follow=True)
    assert page.context["record"].metrics["uncovered"] == 2


def test_two_plans_are_compared_with_their_differences_marked(pages, draft, published, edit):
    edit(draft, FIRST_CELL, f"swap.{BO}")
    page = (
        pages("hr").get(f"/areas/shop/rotation/compare/?plan={draft.pk}&plan={published.pk}").text
    )
    assert page.count(", changed") == 2
    assert ("1.475" in page, "1.800" in page) == (True, True)


def test_the_printout_has_a_page_for_each_shift(pages, published):
    client, address = pages("viewer"), f"/plans/{published.pk}/print/"
    crews = [[w.name for w, _ in page.crew] for page in client.get(address).context["pages"]]
    assert crews == [["Ana", "Bo", "Cy"], ["Di", "Ed", "Flo"]]
    assert "Ana" not in client.get(address + "?shift=Night").text


def test_the_heaviest_post_comes_first_with_what_a_lighter_load_would_give(pages, draft):
    page = pages("supervisor").get(f"/plans/{draft.pk}/load/?cut=50")
    assert page.context["hazards"][0][0].code == "SAW"
    assert "0.900" in page.text


def test_names_are_escaped_wherever_they_are_shown(pages, area, upload):
    upload(workers="worker,name\nA,<i>Ana", posts="post,name,load_kg\nSAW,<i>Saw,36")
    plan, client = upload(plan=workshop.PLAN).plan, pages("planner")
    for tail in ("", "posts/", "charts/", "load/", "print/", f"panel/?cell={FIRST_CELL}"):
        page = client.get(f"/plans/{plan.pk}/{tail}").text
        assert ("&lt;i&gt;" in page, "<i>Ana" in page, "<i>Saw" in page) == (True, False, False), (
            tail
        )


def test_discarding_a_draft_leaves_the_plans_made_from_it(pages, draft, published):
    pages("supervisor").post(f"/plans/{draft.pk}/discard/")
    assert list(Plan.objects.all()) == [published]


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [(1.7, "at most 5.9% from the best possible"), (1.0, "the best found"), (0, "the best found")],
)
def test_a_loose_bound_is_not_given_as_a_distance(pages, draft, bound, verdict):
    solved = {"status": "feasible", "bound": bound, "causes": [], "metrics": draft.metrics}
    Plan.objects.filter(pk=draft.pk).update(solved=solved)
    assert f"Highest JSI: {verdict}." in pages("supervisor").get(f"/plans/{draft.pk}/").text
