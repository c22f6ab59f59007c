"""The Celery side of a run."""

from celery import shared_task, signals


@shared_task(name="ergoplan.execute_run")
def execute_run(run_id: int) -> None:
    from planning.runs.execution import execute

    execute(run_id)


@signals.worker_ready.connect
def _start_sweeping(**_: object) -> None:
    from planning.runs.runner import start_sweeping

    start_sweeping()
