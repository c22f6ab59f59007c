from datetime import timedelta

import pytest
from django.utils import timezone

from planning.plans.models import Plan
from planning.runs import services
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.runs.sweeper import MAX_ATTEMPTS, sweep
from solver.results import Result, Status
from tests.workshop import MONDAY, TUESDAY

LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def order(pages):
    client = pages("supervisor")

    def post(plan, **fields):
        assert client.post(f"/plans/{plan.pk}/solve/", fields).status_code == 302
        return Run.objects.first()

    return post


def carried_out(run):
    execute(run.pk)
    return Run.objects.get(pk=run.pk)


def silenced(run, **fields):
    Run.objects.filter(pk=run.pk).update(heartbeat_at=LONG_AGO, **fields)
    sweep()
    return Run.objects.get(pk=run.pk)


def test_a_solve_makes_a_new_draft_and_leaves_the_old_one(pages, draft, order):
    before = draft.content
    run = carried_out(order(draft))
    draft.refresh_from_db()
    assert (run.state, run.plan.parent, draft.content) == ("optimal", draft, before)
    assert run.plan.metrics["workers_over_limit"] == 0
    assert run.progress[0]["max_jsi"] == pytest.approx(1.8)
    assert "Proven to be the best" in pages("hr").get(f"/runs/{run.pk}/", follow=True).text


def test_an_edit_takes_away_the_claim_to_be_best(draft, order, edit):
    plan = carried_out(order(draft)).plan
    assert "Proven to be the best" not in edit(plan, "3.0.0", "off").text


def test_pins_survive_a_solve(draft, order, edit):
    edit(draft, "0.0.0", "pin", span="day")
    ana = carried_out(order(draft)).plan.content["A"]
    assert (ana["posts"][0], ana["pins"]) == (["SAW", "SAW"], [[0, 0], [0, 1]])


def test_a_pin_against_a_new_restriction_is_named_as_the_cause(pages, draft, order, edit, upload):
    edit(draft, "0.0.0", "pin")
    upload(restrictions="worker,post\nA,SAW")
    run = carried_out(order(draft))
    assert run.state == "infeasible"
    assert "A pin could not be kept" in pages("supervisor").get(f"/plans/{run.plan_id}/").text


def test_too_few_workers_give_an_incomplete_plan_with_the_cause(pages, draft, order, upload):
    upload(absences=f"worker,from,to\nD,{TUESDAY},{TUESDAY}")
    run = carried_out(order(draft))
    assert (run.state, run.plan.metrics["uncovered"]) == ("incomplete", 2)
    assert "People needed on Night: 2" in pages("supervisor").get(f"/plans/{run.plan_id}/").text


def test_a_repair_has_its_own_lane_and_changes_little(draft, order, upload):
    solved = carried_out(order(draft)).plan
    upload(absences=f"worker,from,to\nD,{MONDAY},{MONDAY}")
    run = carried_out(order(solved, stay_close="on", seconds=2))
    assert (run.lane, run.plan.metrics["uncovered"]) == ("repair", 0)
    assert all(run.plan.content[worker] == solved.content[worker] for worker in "ABC")


def test_scenarios_are_solved_and_set_beside_the_plan(pages, draft):
    client = pages("supervisor")
    wishes = {"objectives": "sum", "intervals": 3, "closed": "PACK", "lighter": "SAW", "cut": 50}
    client.post(f"/plans/{draft.pk}/try/", wishes)
    plans = {run.name: carried_out(run).plan for run in Run.objects.all()}
    assert len(plans["3 intervals"].content["A"]["posts"][0]) == 3
    assert "'PACK'" not in str(plans["PACK closed"].content)
    assert len(client.get(f"/plans/{draft.pk}/scenarios/").context["scenarios"]) == 4
    refusal = client.post(f"/plans/{plans['SAW at 18 kg'].pk}/publish/", {"revision": 0})
    assert "assume a lighter load" in refusal.text


def test_a_message_that_arrives_twice_solves_once(draft, order):
    run = order(draft)
    assert carried_out(run).plan == carried_out(run).plan
    assert (Run.objects.get().attempts, Plan.objects.count()) == (1, 2)


def test_a_waiting_run_stops_at_once_and_is_never_solved(pages, draft, order):
    run = order(draft)
    pages("supervisor").post(f"/runs/{run.pk}/stop/")
    assert (carried_out(run).state, Plan.objects.count()) == ("stopped", 1)


def test_a_solver_that_raises_fails_the_run_loudly(pages, draft, order):
    run = order(draft)
    Run.objects.update(method="unheard-of")
    assert carried_out(run).state == "failed"
    assert "unheard-of" in pages("supervisor").get(f"/runs/{run.pk}/").text


def test_a_run_with_a_heartbeat_is_left_alone(draft, order):
    order(draft)
    Run.objects.update(state="running")
    sweep()
    assert Run.objects.get().state == "running"


def test_a_silent_run_is_queued_again_and_its_old_attempt_no_longer_counts(draft, order):
    run = order(draft)
    Run.objects.update(state="running", attempts=1)
    old_attempt = Run.objects.get()
    assert silenced(run).state == "queued"
    services.finish(old_attempt, Result(Status.TIMEOUT, None))
    assert carried_out(run).state == "optimal"


def test_a_run_that_keeps_going_silent_fails_and_keeps_its_best_plan(draft, order):
    run = silenced(order(draft), state="running", attempts=MAX_ATTEMPTS, best=draft.content)
    assert (run.state, run.plan.content) == ("failed", draft.content)


def test_the_progress_page_shows_the_best_so_far_and_how_it_improved(pages, draft, order):
    run = order(draft)
    progress = [{"seconds": 0.1} | draft.metrics]
    Run.objects.update(
        state="running", best=draft.content, metrics=draft.metrics, progress=progress
    )
    page = pages("supervisor").get(f"/runs/{run.pk}/").text
    assert ("1.800" in page, "Highest JSI while solving" in page) == (True, True)
