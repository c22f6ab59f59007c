"""Settings, routes, the Celery application and the `ergoplan` command."""
