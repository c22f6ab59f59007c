"""Where a print starts, and how a grid fits across a page in type of at least 8 points.

The style sheet wraps any cell that is too narrow, so nothing is lost if an estimate here is off.
"""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import ceil
from typing import TypeVar
from unicodedata import east_asian_width

from django.http import HttpRequest
from django.utils import timezone

T = TypeVar("T")

# In points, as print.css has them on A4: each class's type, and the width left beside the names.
_SIZES = {"large": (10.5, 655), "medium": (9, 655), "small": (8.03, 706)}
_HEIGHT = 400  # that the title, the headers and the key leave
_BETWEEN_CELLS = 1
_MOST_SPACED_ROWS = 14
_FEWEST_COLUMNS = 7  # below that, it is better to wrap the cells
_TIGHTENING = 0.03  # ems that the style sheet takes from each letter of a cell
# In ems of DejaVu Sans, the widest font that stands in for Arial. Other letters go by their case.
_GROUPS = {"ijlIJ'|": 0.3, ".,:;/": 0.34, "frt-()": 0.41, "cszFL": 0.56, "ABCEKPRSTVXYZ": 0.69}
_GROUPS |= {"wM": 0.86, "mW@%": 1}
_LETTERS = {letter: ems for letters, ems in _GROUPS.items() for letter in letters}


def first_day(request: HttpRequest, days: Collection[date]) -> date:
    """This week's Monday if the days reach it, unless the `whole` plan is asked for."""
    today = timezone.localdate()
    monday = today - timedelta(today.weekday())
    is_under_way = days and min(days) < monday <= max(days)
    return monday if is_under_way and "whole" not in request.GET else date.min


def most_columns(texts: Iterable[str], size: str = "small") -> int:
    """How many columns fit, if each must hold any word of the texts on one line."""
    points, room = _SIZES[size]
    widest = max((_ems(word) for text in set(texts) for word in text.split()), default=1)
    return int(room / (points * widest + _BETWEEN_CELLS))


def in_parts(columns: Sequence[T], texts: Iterable[str]) -> list[Sequence[T]]:
    """The columns in as few parts as fit across the page, which are about equally wide."""
    count = ceil(len(columns) / max(most_columns(texts), _FEWEST_COLUMNS))
    edges = (ceil(part * len(columns) / count) for part in range(count + 1))
    return [columns[first:last] for first, last in pairwise(edges)]


def style(texts: Sequence[str], columns: int, rows: int) -> str:
    """The style sheet's classes for the largest type in which the grid fits on a page."""
    fitting = (
        size
        for size, (points, _room) in _SIZES.items()
        if columns <= most_columns(texts, size) and rows * 1.5 * points <= _HEIGHT
    )
    return next(fitting, "small") + " crowded" * (rows > _MOST_SPACED_ROWS)


def _ems(word: str) -> float:
    return sum(_LETTERS.get(letter, _usual_ems(letter)) - _TIGHTENING for letter in word)


def _usual_ems(letter: str) -> float:
    return 1 if east_asian_width(letter) in "WF" else 0.78 if letter.isupper() else 0.635
