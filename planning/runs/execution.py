"""Carrying out one run. The local runner and the Celery workers both call `execute`."""

import logging
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from django.db import DatabaseError, InterfaceError, OperationalError, connection
from django.db.models import F
from django.utils import timezone

from planning.planners import all_planners, planner_for
from planning.plans import snapshots
from planning.runs import services
from planning.runs.models import Run, State
from solver.budget import Budget
from solver.results import Improvement, Method, Result, Status

logger = logging.getLogger(__name__)

T = TypeVar("T")

_HEARTBEAT_SECONDS = 0.25


def warm_up() -> None:
    """Return once the first planner is ready. The others follow, so that it need not wait."""

    def warm_the_rest() -> None:
        for planner in rest:
            planner.warm_up()

    first, *rest = all_planners()
    first.warm_up()
    threading.Thread(target=warm_the_rest, daemon=True).start()


def execute(run_id: int) -> None:
    """Solve a queued run. A run that is already taken or over is left alone."""
    waiting = Run.objects.filter(pk=run_id, state=State.QUEUED)
    for kind in waiting.values_list("kind", flat=True):
        planner_for(kind).warm_up()
    now = timezone.now()
    if not waiting.update(
        state=State.RUNNING, attempts=F("attempts") + 1, started_at=now, heartbeat_at=now
    ):
        return
    run = Run.objects.select_related("snapshot__area", "created_by").get(pk=run_id)
    try:
        result = _Attempt(run).solve()
    except (OperationalError, InterfaceError):  # no fault of the run's: the sweeper queues it again
        raise
    except Exception as error:
        logger.exception("Run %s failed.", run.pk)
        services.finish(run, Result(Status.FAILED, None), f"{type(error).__name__}: {error}")
    else:
        services.finish(run, result)
        fields = {"run": run.pk, "kind": run.kind, "status": result.status, "attempt": run.attempts}
        logger.info("Run %(run)s ended as %(status)s.", fields, extra={"fields": fields})


class _Attempt:
    """The solver works in threads of its own, while this one keeps the row up to date."""

    def __init__(self, run: Run) -> None:
        self.run, self.planner = run, planner_for(run.kind)
        self.problem = snapshots.problem_of(run.snapshot)
        self.budget = Budget(run.seconds, run.seed)
        self.progress: list[dict[str, float]] = []
        self.latest: Improvement[Any] | None = None
        self.saved: Improvement[Any] | None = None

    def solve(self) -> Result[Any]:
        with ThreadPoolExecutor(2) as pool:
            solving = pool.submit(self._search)
            try:
                if self.run.snapshot.baseline is None:
                    baseline = self._await(pool.submit(self.planner.baseline, self.problem))
                    snapshots.store_baseline(self.run.snapshot, baseline)
                return self._await(solving)
            except BaseException:
                self.budget.stop.set()
                raise

    def _await(self, job: Future[T]) -> T:
        while wait([job], _HEARTBEAT_SECONDS).not_done:
            self._report()
        self._report()
        return job.result()

    def _search(self) -> Result[Any]:
        run = self.run
        start = run.start and self.planner.unpack(self.problem, run.start)
        if run.mends:
            return self.planner.mend(self.problem, start, self.budget, self._note)
        if run.trade_off:
            return self.planner.trade_off(
                self.problem, self.budget, start=start, listener=self._note
            )
        return self.planner.solve(
            self.problem,
            self.budget,
            method=Method(run.method),
            start=start,
            stay_close=run.stay_close,
            listener=self._note,
        )

    def _note(self, best: Improvement[Any]) -> None:
        self.latest = best
        point = {"seconds": round(best.seconds, 3), **best.metrics}
        # At most a few hundred points, and closer together early on, when most happens.
        if len(self.progress) > 2 and best.seconds < 1.05 * self.progress[-2]["seconds"]:
            self.progress[-1] = point
        else:
            self.progress.append(point)

    def _report(self) -> None:
        news: dict[str, object] = {"heartbeat_at": timezone.now()}
        if (best := self.latest) is not self.saved and best:
            content = self.planner.pack(self.problem, best.plan)
            news |= {"best": content, "metrics": best.metrics, "progress": list(self.progress)}
        try:
            row = self.run.if_unchanged()
            if not row.update(**news) or row.filter(stop_requested=True).exists():
                self.budget.stop.set()
            self.saved = best
        except (DatabaseError, InterfaceError):  # the next beat connects again
            connection.close()
