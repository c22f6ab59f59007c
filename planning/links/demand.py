"""A roster's demand, worked out from how many people the rotation's posts need."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from planning.plant.models import Area
from planning.rotation.registers import RULES, STAFFING
from planning.sheets.calendar_kinds import WEEKDAYS
from planning.sheets.table import Row


def from_staffing(area: Area) -> list[Row]:
    """Rows of the `demand` table: for each weekday, and each date with staffing of its own."""
    staffing = STAFFING.rows(area)
    return list(_rows(staffing, RULES.rows(area)[0]["working_days"])) if staffing else []


def _rows(staffing: Sequence[Row], working_days: Sequence[int]) -> Iterator[Row]:
    for name in (WEEKDAYS[day] for day in working_days):
        for shift, people in _needed(staffing, None, name).items():
            if people:
                yield {"date": None, "weekday": name[:3], "shift": shift, "workers": people}
    for day in sorted({row["day"] for row in staffing} - {None, *WEEKDAYS}):
        if (weekday := date.fromisoformat(day).weekday()) in working_days:
            for shift, people in _needed(staffing, None, WEEKDAYS[weekday], day).items():
                yield {"date": day, "weekday": None, "shift": shift, "workers": people}


def _needed(staffing: Sequence[Row], *days: str | None) -> Counter[str]:
    """By shift. For each post, the row for a later one of `days` replaces that for an earlier."""
    by_post = {row["post"]: row["people"] for day in days for row in staffing if row["day"] == day}
    needed = Counter[str]()
    for people in by_post.values():
        needed.update(people)
    return needed
