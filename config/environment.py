"""The settings that take more than reading a variable."""

import os
import secrets
import zoneinfo
from pathlib import Path
from typing import Any, cast

import dj_database_url
import tzlocal
from django.core.exceptions import ImproperlyConfigured


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes")


def items(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isdecimal() and int(text) > 0):
        raise ImproperlyConfigured(f"{name} is {text!r}. Give a whole number above 0.")
    return int(text)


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
        # The wait outlasts the largest import. What is deleted may be health data.
        options = {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
            "timeout": 600,
        }
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_dir / "ergoplan.sqlite3",
            "OPTIONS": options | {"transaction_mode": "IMMEDIATE"},
        }
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(
            "DATABASE_URL must start with postgresql://. Unset it for SQLite."
        )
    parsed = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    given = cast(dict[str, Any], parsed.get("OPTIONS", {}))
    if given.get("prepare_threshold") == "off":  # for a pooler that loses prepared statements
        given["prepare_threshold"] = None
    return parsed | {"OPTIONS": {"connect_timeout": 5, "prepare_threshold": 5} | given}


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
