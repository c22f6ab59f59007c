"""Which migrations a database has, and the models as they were at that point."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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
        call_command("migrate", *([APP, to] if to else []), verbosity=0)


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
