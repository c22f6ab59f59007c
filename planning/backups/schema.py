"""Which migrations a database has, and the models as they were at that point."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from planning.errors import RefusedError

APP = "planning"
_MIGRATION_LOCK = 0x4552474F  # any number that no other program on the database uses


def known_migrations() -> list[str]:
    return sorted(name for app, name in MigrationLoader(None).disk_migrations if app == APP)


def last_applied() -> str | None:
    applied = MigrationRecorder(connection).applied_migrations()
    return max((name for app, name in applied if app == APP), default=None)


def models_at(migration: str) -> list[Any]:
    require_known(migration)
    return list(
        MigrationLoader(None).project_state((APP, migration)).apps.get_app_config(APP).get_models()
    )


def require_known(migration: str | None) -> None:
    if migration and migration not in known_migrations():
        raise RefusedError("This data was stored by a later Ergoplan. Upgrade this one first.")


def migrate(to: str | None = None) -> None:
    with _alone():
        if to in (None, known_migrations()[-1]) and not connection.introspection.table_names():
            _create_as_it_is_now()
        call_command("migrate", *([APP, to] if to else []), verbosity=0)


def _create_as_it_is_now() -> None:
    """In a tenth of the time that replaying takes. No migration may therefore add rows."""
    recorder, graph = MigrationRecorder(connection), MigrationLoader(None).graph
    with connection.schema_editor() as editor:
        editor.create_model(recorder.Migration)
        for model in apps.get_models():
            editor.create_model(model)
        rows = (recorder.Migration(app=app, name=name) for app, name in sorted(graph.nodes))
        recorder.migration_qs.bulk_create(rows)


@contextmanager
def _alone() -> Iterator[None]:
    """Several web servers may start at once on PostgreSQL."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
