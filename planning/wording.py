"""Numbers and dates in the reader's language."""

import re
from collections.abc import Mapping
from datetime import date, datetime

from django.utils import timezone
from django.utils.formats import date_format, get_format

_NUMBER = re.compile(r"%%|%\((\w+)\)([+]?(?:\.\d+)?[fg])")
_ISO_DATE = re.compile(r"\b\d{4}-\d\d-\d\d\b")


def filled(template: str, values: Mapping[str, object]) -> str:
    """Like `template % values`, with the reader's decimal mark."""

    def number(match: re.Match[str]) -> str:
        return local_number(f"%{match[2]}" % values[match[1]]) if match[1] else match[0]

    return _NUMBER.sub(number, template) % values


def local_number(digits: str) -> str:
    return digits.replace(".", get_format("DECIMAL_SEPARATOR"))


def local_dates(text: str) -> str:
    """With each date such as 2027-05-31 as people say it."""
    return _ISO_DATE.sub(lambda match: day_name(date.fromisoformat(match[0])), text)


def day_name(day: date) -> str:
    return date_format(day, "D j M")


def moment_name(moment: datetime) -> str:
    return date_format(timezone.localtime(moment) if moment.tzinfo else moment, "D j M, H:i")
