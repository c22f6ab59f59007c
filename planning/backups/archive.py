"""A backup is a zip that suits either database.

`manifest.json` names the last migration and each table's columns and number of rows. Each table is
a file with one JSON array a line. A restore rebuilds the tables as they were at that migration,
fills them, and migrates on, so every later release can read it.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from planning.backups import schema
from planning.errors import RefusedError

FORMAT = 1
_MANIFEST = "manifest.json"
_BATCH = 500
_DAMAGE = (
    BadZipFile,
    zlib.error,
    LookupError,
    TypeError,
    ValueError,
    ValidationError,
    IntegrityError,
)


def write_backup(path: Path) -> int:
    """Of one moment, though others go on working. Returns the number of rows."""
    if path.exists():
        raise RefusedError(f"{path} is already there. Choose another name.")
    if not (migration := schema.last_applied()):
        raise RefusedError("This database holds no plant. Check --data-dir or DATABASE_URL.")
    unfinished = path.with_name(f"{path.name}.part")
    unfinished.touch(mode=0o600)
    try:
        with ZipFile(unfinished, "w", ZIP_DEFLATED) as archive, _one_moment():
            tables = {
                m._meta.db_table: _write_table(archive, m) for m in schema.models_at(migration)
            }
            manifest = {"format": FORMAT, "migration": migration, "tables": tables}
            archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
    return sum(table["rows"] for table in tables.values())


def restore_backup(path: Path) -> int:
    """Into a database that holds no plant: all of it, or nothing. Returns the number of rows."""
    if (present := schema.last_applied()) and any(
        model._default_manager.exists()
        for model in schema.models_at(present)
        if model.__name__ in ("User", "Area")
    ):
        raise RefusedError("This database already holds a plant. Restore into an empty one.")
    try:
        with ZipFile(path) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] > FORMAT:
                raise RefusedError("A later Ergoplan made this backup. Upgrade this one first.")
            models = schema.models_at(manifest["migration"])
            schema.migrate(manifest["migration"])
            with transaction.atomic(), connection.cursor() as cursor:
                rows = sum(
                    _read_table(archive, m, manifest["tables"][m._meta.db_table]) for m in models
                )
                for statement in connection.ops.sequence_reset_sql(no_style(), models):
                    cursor.execute(statement)
    except _DAMAGE as error:
        cause = type(error).__name__
        raise RefusedError(
            f"{path} is not a whole backup ({cause}). Nothing was restored."
        ) from error
    schema.migrate()
    return rows


def upgrade() -> Path | None:
    """Migrate the database. On SQLite, a plant is first backed up, and this gives the file."""
    present, backup = schema.last_applied(), None
    schema.require_known(present)
    if present and present != schema.known_migrations()[-1] and connection.vendor == "sqlite":
        backup = settings.DATA_DIR / f"before-upgrade-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        write_backup(backup)
    schema.migrate()
    return backup


@contextmanager
def _one_moment() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # Django's own transactions take SQLite's write lock, which would hold everyone up.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write_table(archive: ZipFile, model: Any) -> dict[str, Any]:
    columns, count = [field.attname for field in model._meta.concrete_fields], 0
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as file:
        for row in model._default_manager.order_by("pk").values_list(*columns).iterator(_BATCH):
            file.write(json.dumps(row, default=_as_text).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count}


def _as_text(value: date | time | bytes | memoryview) -> str:
    return value.isoformat() if isinstance(value, date | time) else b64encode(value).decode()


def _read_table(archive: ZipFile, model: Any, listed: dict[str, Any]) -> int:
    fields, count = {field.attname: field for field in model._meta.concrete_fields}, 0
    for field in fields.values():
        field.auto_now = field.auto_now_add = False
    model._default_manager.all()._raw_delete(connection.alias)  # such as a link to set up with
    with archive.open(f"{model._meta.db_table}.jsonl") as file:
        while lines := list(islice(file, _BATCH)):
            rows = (zip(listed["columns"], json.loads(line), strict=True) for line in lines)
            records = [
                model(**{name: fields[name].to_python(v) for name, v in row}) for row in rows
            ]
            count += len(model._default_manager.bulk_create(records))
    if count != listed["rows"]:
        raise ValueError(f"{model._meta.db_table} has {count} rows.")
    return count
