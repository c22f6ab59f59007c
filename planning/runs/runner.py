"""The loops that a solving process lives by."""

import os
from functools import partial

from django.conf import settings

from planning.runs.execution import execute, must_wait, warm_up
from planning.runs.lanes import Lane
from planning.runs.loops import repeat
from planning.runs.models import Run, State
from planning.runs.routine import draft_what_is_due
from planning.runs.solvers import report_for_duty
from planning.runs.sweeper import start_sweeping

_POLL_SECONDS = 0.15
_ROUTINE_SECONDS = 3
_NICENESS = 10


def run_forever() -> None:
    """Take queued runs from the database, one at a time in each lane."""
    get_ready(*Lane)
    for thread in [repeat(partial(_take_next, lane), _POLL_SECONDS) for lane in Lane]:
        thread.join()


def get_ready(*lanes: Lane) -> None:
    """A solve takes every core, so it yields to the pages where the system allows that."""
    for lane in lanes:
        repeat(partial(report_for_duty, lane), settings.SOLVER_SILENCE.total_seconds() / 5)
    start_sweeping()
    repeat(draft_what_is_due, _ROUTINE_SECONDS)
    warm_up(leave_compiling_to_another=Lane.SOLVE not in lanes)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)


def _take_next(lane: Lane) -> None:
    waiting = Run.objects.filter(state=State.QUEUED, lane=lane).order_by("id")
    runs = waiting.only("kind", "seconds", "trade_off")
    if run := next((each for each in runs if not must_wait(each)), None):
        execute(run.pk)
