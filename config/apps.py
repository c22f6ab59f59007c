import gc
from importlib import import_module

from django.apps import AppConfig
from django.conf import settings


class Project(AppConfig):
    name = "config"

    def ready(self) -> None:
        # A large plan's page makes so many objects that the usual 700 doubles its slowest times.
        gc.set_threshold(50_000)
        if settings.REDIS_URL:
            import_module("config.celery")
