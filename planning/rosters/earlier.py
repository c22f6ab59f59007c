"""What the published rosters of earlier periods bring to the next one."""

from collections import defaultdict
from datetime import date, timedelta

from django.db.models import Count, Min, QuerySet

from planning.plant.models import Absence, Area
from planning.rosters.models import RosteredShift
from planning.rosters.narrowing import period
from planning.sheets.table import Row, Tables
from solver.rosters.timetable import SATURDAY
from solver.rosters.validation import MAX_HISTORY_DAYS

# For how many days each unit of a rule looks back.
_LOOKING_BACK = {
    "sunday_off_every": 7,
    "max_consecutive_days": 1,
    "max_consecutive_nights": 1,
    "min_consecutive_days": 1,
    "min_consecutive_days_off": 1,
}
_LEAST_DAYS_BACK = 21  # for the weekly rules
_DAYS_OF_SHARES = 91  # over which nights, weekends and overtime are evened out
_SHIFT_FIELDS = "shift", "start", "minutes", "break_minutes"


def published_before(area: Area, tables: Tables) -> Tables:
    """The tables `history` and `earlier_work`.

    The second has only totals, for the days before the first. It serves even shares alone, so it is
    none of the planner's own tables, and a change in it makes no roster stale.
    """
    first, _last = period(tables)
    earlier = _earlier_work(area, first - timedelta(_DAYS_OF_SHARES), _start_of_history(tables))
    codes = {row["worker"] for row in tables["workers"]}
    return {
        "history": with_published_history(area, tables),
        "earlier_work": [row for row in earlier if row["worker"] in codes],
    }


def with_published_history(area: Area, tables: Tables) -> list[Row]:
    """The history, with the shifts published for the days before, as far as any rule looks."""
    codes = {row["worker"] for row in tables["workers"]}
    found = _published(area, _start_of_history(tables), period(tables)[0])
    rows = [
        _as_row(dict(each)) | {"date": str(each["date"])}
        for each in found.values("worker", "date", *_SHIFT_FIELDS)
        if each["worker"] in codes
    ]
    return list({(row["worker"], row["date"]): row for row in rows + tables["history"]}.values())


def _start_of_history(tables: Tables) -> date:
    rules = [*tables["settings"], *tables["rule_sets"], *tables["workers"]]
    looks = (
        (row.get(name) or 0) * days + 1 for row in rules for name, days in _LOOKING_BACK.items()
    )
    averaged = 7 * max(row.get("averaging_weeks") or 0 for row in rules)
    days = max(min(max(_LEAST_DAYS_BACK, *looks), MAX_HISTORY_DAYS), averaged)
    return period(tables)[0] - timedelta(days)


def _published(area: Area, first: date, stop: date) -> QuerySet[RosteredShift]:
    """Someone who has moved here brings their last shifts along."""
    of_workers = RosteredShift.objects.filter(worker__in=area.workers.values("code"))
    return of_workers.filter(date__gte=first, date__lt=stop)


def _earlier_work(area: Area, first: date, stop: date) -> list[Row]:
    published = _published(area, first, stop).order_by("worker", *_SHIFT_FIELDS)
    shifts, since = defaultdict[str, list[Row]](list), dict[str, date]()
    for each in published.values("worker", *_SHIFT_FIELDS).annotate(
        count=Count("id"), on=Min("date")
    ):
        row = _as_row(dict(each))
        worker, day = row.pop("worker"), row.pop("on")
        shifts[worker].append(row)
        since[worker] = min(day, since.get(worker, stop))
    if not shifts:
        return []
    planned = area.publishedday_set.filter(kind="roster", date__gte=first, date__lt=stop)
    days = set(planned.values_list("date", flat=True))
    on_weekends = published.filter(date__in=[day for day in days if day.weekday() >= SATURDAY])
    weekends, away = defaultdict[str, set[object]](set), defaultdict[str, set[date]](set)
    for worker, day in on_weekends.values_list("worker", "date"):
        weekends[worker].add(day.isocalendar()[:2])
    absences = Absence.objects.filter(worker__area=area, first_day__lt=stop, last_day__gte=first)
    for worker, one, last in absences.values_list("worker__code", "first_day", "last_day"):
        away[worker] |= {day for day in days if one <= day <= last}
    return [
        {
            "worker": worker,
            # Whoever first worked over a week after the first roster began had not yet joined.
            "days": sum(day > since[worker] - timedelta(7) for day in days - away[worker]),
            "shifts": own,
            "weekends": len(weekends[worker]),
        }
        for worker, own in shifts.items()
    ]


def _as_row(shift: Row) -> Row:
    return shift | {"start": shift["start"] and f"{shift['start']:%H:%M}"}
