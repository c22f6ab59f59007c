"""Log lines for people or for programs. Neither holds a link's secret or a row's values."""

import json
import logging
import re
from datetime import UTC, datetime

_SECRET_IN_AN_ADDRESS = re.compile(r"(/(?:calendar|board|set-up)/)[\w-]+")
# PostgreSQL quotes the row that a statement failed on, which may be health data.
_QUOTED_ROW = re.compile(r"^(DETAIL|CONTEXT|LINE \d+):.*$", re.MULTILINE)


def _scrubbed(text: str) -> str:
    return _QUOTED_ROW.sub(r"\1: …", _SECRET_IN_AN_ADDRESS.sub(r"\1…", text))


class Plain(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _scrubbed(super().format(record))


class Json(logging.Formatter):
    """One object a line, with whatever a record has under `fields`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _scrubbed(record.getMessage()),
        }
        if record.exc_info:
            line["exception"] = _scrubbed(self.formatException(record.exc_info))
        return json.dumps(line | getattr(record, "fields", {}), default=str)
