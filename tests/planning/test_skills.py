"""The skills matrix: its files, its page, and what it does to plans."""

import pytest

from planning.changes.models import Change
from planning.plans import snapshots
from planning.plans.opened import open_plan
from planning.privacy.erasure import erase
from planning.rotation.registers import SKILLS
from planning.sheets.remarks import BadInputError
from planning.uploads import services as uploads
from planning.uploads.models import Receipt
from planning.uploads.undo import undo
from tests import forge
from tests.planning.test_people import exported

PAGE = "/areas/shop/data/skills/"
HTMX = {"HX-Request": "true"}


@pytest.fixture
def plant(empty_area, upload):
    upload(**forge.TABLES)
    return empty_area


def levels(area):
    return {row["worker"]: row["levels"] for row in SKILLS.rows(area)}


def allowed(users, upload):
    problem = open_plan(users["planner"], upload(plan=forge.PLAN).plan.pk).problem
    pairs = ((w, p) for w in problem.worker_index.items() for p in problem.post_index.items())
    return {f"{worker} {post}" for (worker, w), (post, p) in pairs if problem.allowed[w, p]}


def choose(client, area, worker, post, level):
    name = f"level-{area.workers.get(code=worker).pk}-{area.posts.get(code=post).pk}"
    return client.post(PAGE, {name: level}, headers=HTMX)


def test_level_two_or_an_x_is_enough_and_a_post_with_no_column_is_open(plant, users, upload):
    assert allowed(users, upload) == {
        *("A GRIND", "A LIFT", "B GRIND", "B LIFT", "C LIFT"),
        *(f"{worker} CHECK" for worker in "ABCT"),
    }


def test_a_lowered_level_and_an_emptied_cell_take_effect_and_the_rest_stays(plant, upload):
    upload("supervisor", skills="worker,LIFT\nA,1\nB,")
    assert levels(plant) == {
        "A": {"GRIND": 3, "LIFT": 1},
        "B": {"GRIND": "X", "LIFT": 0},
        "C": {"GRIND": 0, "LIFT": 3},
        "T": {"GRIND": 1, "LIFT": 0},
    }


def test_a_column_with_nothing_in_it_means_that_nobody_is_trained(plant, users, upload):
    upload(skills="worker,CHECK\nA,")
    assert not {pair for pair in allowed(users, upload) if "CHECK" in pair}


def test_a_post_still_needs_training_when_all_who_had_it_have_left(plant, users, upload):
    upload(workers="worker,name\nZ,Zoe", skills="worker,CHECK\nZ,4")
    upload(workers="worker,active\nZ,no")
    assert not {pair for pair in allowed(users, upload) if "CHECK" in pair}


def test_a_list_changes_only_its_pairs_and_an_expired_training_does_not_count(plant, users, upload):
    upload(skills="worker,post,level,expires\nC,GRIND,3,2127-06-02\nA,LIFT,4,2127-06-01")
    assert levels(plant)["A"] == {"GRIND": 3, "LIFT": "4 until 2127-06-01"}
    assert allowed(users, upload) & {"C GRIND", "A LIFT"} == {"C GRIND"}


def test_a_list_of_those_who_are_trained_needs_no_levels(plant, upload):
    upload(training="worker,post\nC,GRIND")
    assert levels(plant)["C"] == {"GRIND": "X", "LIFT": 3}


def test_a_matrix_never_revives_an_expired_training_but_a_list_can(plant, upload):
    upload(skills="worker,post,level,expires\nA,LIFT,4,2020-01-01")
    upload(skills="worker,LIFT\nA,3")
    assert levels(plant)["A"]["LIFT"] == "3 until 2020-01-01"
    upload(skills="worker,post,level,expires\nA,LIFT,3,")
    assert levels(plant)["A"]["LIFT"] == 3


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("worker,GRIND\nA,5", "“5” is not a level"),
        ("worker,GRIND\nA,T", "“T” is not a level"),
        ("worker,GRIND\nA,75%", "“75%” is not a level"),
        ("worker,LIFT,GRINDD\nA,3,3", "GRINDD"),
        ("worker,LIFT,Welding\nA,3,3", "Welding"),
        ("worker,GRIND\nNobody,3", "“Nobody” is not among the workers"),
    ],
)
def test_what_cannot_be_understood_is_refused_by_name(plant, upload, text, fault):
    before = levels(plant)
    with pytest.raises(BadInputError, match=fault):
        upload(skills=text)
    assert levels(plant) == before


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_export_reads_back_unchanged(plant, users, upload, pages, language, suffix):
    upload(skills="worker,post,level,expires\nA,LIFT,4,2127-06-01")
    client = pages("supervisor")
    client.post("/language/", {"language": language})
    file = f"skills.{suffix}", client.get(f"/areas/shop/data/skills.{suffix}").content
    outcome = uploads.preview(users["supervisor"], plant, uploads.Parcel([file]))
    assert list(outcome.changes) == []


def test_undoing_an_upload_opens_its_posts_again(plant, users, upload):
    before = levels(plant)
    upload(skills="worker,CHECK\nA,3")
    undo(users["planner"], Receipt.objects.first())
    assert levels(plant) == before


def test_the_page_names_the_posts_that_hang_on_one_or_two_people(plant, pages):
    page = pages("supervisor").get(PAGE)
    thin = [(post.code, [each.code for each in people]) for post, people in page.context["thin"]]
    assert thin == [("GRIND", ["A", "B"])]
    assert "Open to all: Checking (CHECK)" in page.text


def test_a_supervisor_changes_a_cell_which_is_logged_and_makes_a_draft_stale(plant, pages, upload):
    draft = upload(plan=forge.PLAN).plan
    answer = choose(pages("supervisor"), plant, "T", "GRIND", 2)
    assert "At least three people are trained for every post." in answer.text
    entry = Change.objects.filter(subject="skills").latest("id")
    assert (entry.actor, entry.worker, entry.after) == ("supervisor", "T", {"levels, GRIND": 2})
    assert snapshots.changed_since(draft.snapshot) == ["Skills"]


@pytest.mark.parametrize(("post", "level", "status"), [("GRIND", 9, 400), ("CHECK", 3, 409)])
def test_a_cell_that_the_page_does_not_offer_is_refused(plant, pages, post, level, status):
    assert choose(pages("supervisor"), plant, "T", post, level).status_code == status
    assert levels(plant)["T"] == {"GRIND": 1, "LIFT": 0}


def test_a_last_day_is_set_kept_through_a_change_of_level_and_cleared(plant, pages):
    client, pair = pages("hr"), {"worker": "A", "post": "GRIND"}
    client.post(PAGE, pair | {"expires": "2020-01-01"})
    choose(client, plant, "A", "GRIND", 4)
    assert levels(plant)["A"]["GRIND"] == "4 until 2020-01-01"
    assert 'class="expired"' in client.get(PAGE).text
    client.post(PAGE, pair | {"expires": ""})
    assert levels(plant)["A"]["GRIND"] == 4


def test_a_column_is_added_and_deleted_on_the_page(plant, pages):
    client = pages("supervisor")
    client.post(PAGE, {"close": "CHECK"})
    client.post(PAGE, {"open": "GRIND"})
    assert levels(plant)["A"] == {"LIFT": 4, "CHECK": 0}


def test_saving_a_workers_form_leaves_an_open_post_open(plant, pages):
    address = f"{PAGE}{SKILLS.rows(plant)[0]['id']}/"
    cells = {"levels-GRIND": "2", "levels-LIFT": "", "levels-CHECK": "0"}
    assert pages("supervisor").post(address, {"worker": "A"} | cells).status_code == 302
    assert levels(plant)["A"] == {"GRIND": 2, "LIFT": 0}


def test_the_api_changes_one_level(plant, api):
    address = f"/api/v1/areas/shop/skills/{SKILLS.rows(plant)[2]['id']}/"
    answer = api("supervisor").patch(address, {"levels": {"GRIND": "x"}})
    assert answer.json()["levels"] == {"GRIND": "X", "LIFT": 3}


def test_a_trainee_is_offered_a_place_beside_a_trained_worker(plant, pages, upload, edit):
    draft = upload(plan=forge.PLAN).plan
    (move,) = (
        each
        for each in pages("supervisor").get(f"/plans/{draft.pk}/panel/?cell=3.0.0").context["moves"]
        if each.detail
    )
    assert (move.title, move.detail) == ("Grinding (GRIND)", "As a trainee")
    assert "trainee" in edit(draft, "3.0.0", move.action).text
    assert (draft.content["T"]["posts"], draft.metrics["uncovered"]) == ([["GRIND", ""]], 0)


def test_skills_are_exported_and_erased_with_a_person_and_their_plans_still_open(
    plant, users, pages, put_in_force
):
    opened = put_in_force({"plan": forge.PLAN})
    assert exported(pages, "A")["skills"][1:] == [["A", 3, 4]]
    erase(users["hr"], plant.workers.get(code="A"))
    assert "A" not in levels(plant)
    after = open_plan(users["planner"], opened.record.pk)
    assert (after.assessment.metrics, after.problem.has_capacities) == (
        opened.record.metrics,
        False,
    )
