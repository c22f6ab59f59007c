"""The Celery side of a run."""

from celery import shared_task


@shared_task(name="ergoplan.execute_run")
def execute_run(run_id: int) -> None:
    from planning.runs.execution import execute

    execute(run_id)
