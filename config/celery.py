"""The Celery application. A message carries only a run's id, and the database holds the rest."""

import os

from celery import Celery
from kombu import Queue

from planning.runs.lanes import Lane

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("ergoplan", broker=os.environ.get("REDIS_URL"), include=["planning.runs.tasks"])
app.conf.update(
    task_queues=[Queue(lane.value, routing_key=lane.value) for lane in Lane],
    task_default_queue=Lane.SOLVE.value,
    task_ignore_result=True,
    # A lost message is sent again by the sweeper, so a request need not wait for Redis.
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "max_retries": 0},
    # One solve uses every core, and a worker must not hold messages that another could take.
    worker_concurrency=1,
    worker_prefetch_multiplier=1,
    worker_disable_prefetch=True,
    worker_hijack_root_logger=False,
)
app.set_default()
