"""The settings that take more than reading a variable."""

import os
import secrets
import zoneinfo
from pathlib import Path
from typing import Any

import dj_database_url
import tzlocal
from django.core.exceptions import ImproperlyConfigured


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes")


def items(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def secret_key(data_dir: Path) -> str:
    """The configured key, or else one that is made once and kept with the data."""
    if configured := os.environ.get("ERGOPLAN_SECRET_KEY"):
        return configured
    path = data_dir / "secret-key"
    if not path.exists():
        draft = path.with_suffix(f".{os.getpid()}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        draft.replace(path)
    return path.read_text().strip()


def database(data_dir: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    if not url:
        # Without all three options, a transaction that reads and then writes fails at once.
        options = {"init_command": "PRAGMA journal_mode=WAL", "timeout": 30}
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_dir / "ergoplan.sqlite3",
            "OPTIONS": options | {"transaction_mode": "IMMEDIATE"},
        }
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(
            "DATABASE_URL must start with postgresql://. Unset it for SQLite."
        )
    return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))


def time_zone() -> str:
    """The plant's wall clock, which is the computer's own unless it is configured."""
    if configured := os.environ.get("ERGOPLAN_TIME_ZONE"):
        if configured not in zoneinfo.available_timezones():
            raise ImproperlyConfigured(
                f"ERGOPLAN_TIME_ZONE is {configured!r}. Give a zone such as America/Sao_Paulo."
            )
        return configured
    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"
