"""What loans do to a rotation's tables: a lent worker is away, and a borrowed one joins in."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from ergonomics.jsi import LIFT_RANGES
from planning.links import loans
from planning.links.models import Loan
from planning.plant.capacities import in_effect
from planning.plant.models import Area, Worker
from planning.plant.registers import CAPACITIES
from planning.rosters.models import RosteredShift
from planning.rotation.from_tables import period
from planning.rotation.skills_table import TRAINED
from planning.sheets.table import Row, Tables


def add_loans(area: Area, tables: Tables) -> None:
    first, last = period(tables)
    borrowed = defaultdict[Worker, list[Loan]](list)
    for loan in loans.concerning(area, first, last):
        if loan.area == area:
            borrowed[loan.worker].append(loan)
        else:
            tables["absences"].append(_away(loan.worker, loan.first_day, loan.last_day))
    for worker, own in borrowed.items():
        _add_worker(tables, worker, own)


def shifts_during(loan: Loan) -> dict[date, str | None]:
    """The borrower's shift on each day that they work there, or None where any will do.

    The days off in their own roster hold. A loan that names no shift follows that roster's times.
    """
    days, usual = loan.days, loan.shift.code if loan.shift else None
    rostered = loan.lender.publishedday_set.filter(kind="roster", date__in=days)
    shifts: dict[date, str | None] = dict.fromkeys(
        sorted(set(days).difference(rostered.values_list("date", flat=True))), usual
    )
    by_start = dict(loan.area.shifts.exclude(start=None).values_list("start", "code"))
    starts = dict(loan.lender.shifts.values_list("code", "start"))
    own = RosteredShift.objects.filter(area=loan.lender, worker=loan.worker.code, date__in=days)
    for day, shift in own.values_list("date", "shift"):
        shifts[day] = usual or by_start.get(starts.get(shift))
    return shifts


def _add_worker(tables: Tables, worker: Worker, own: Sequence[Loan]) -> None:
    first, last = period(tables)
    days = [first + timedelta(offset) for offset in range((last - first).days + 1)]
    shifts = {day: s for loan in own for day, s in shifts_during(loan).items() if day in days}
    has_attendance = any(str(first) <= row["date"] <= str(last) for row in tables["attendance"])
    if has_attendance:
        earliest = tables["shifts"][0]["shift"]
        tables["attendance"] += [
            {"worker": worker.code, "date": str(day), "shift": shift or earliest}
            for day, shift in sorted(shifts.items())
        ]
    one_shift = None if has_attendance else next(iter(shifts.values()), None)
    row = {"worker": worker.code, "name": worker.name or None, "shift": one_shift, "group": None}
    # In an area that knows nobody's strength, one person's would switch the lifting index on.
    has_capacities = tables["capacities"] or tables["capacity_groups"]
    tables["workers"].append(row | (_capacities(worker, last) if has_capacities else {}))
    tables["absences"] += [_away(worker, day, day) for day in days if day not in shifts]
    tables["absences"] += [absence.as_row() for absence in worker.absences.order_by("id")]
    barred = set(worker.restrictions.values_list("post__code", flat=True))
    tables["restrictions"] += [
        {"worker": worker.code, "post": row["post"]}
        for row in tables["posts"]
        if row["post"] in barred
    ]
    trained = {post.code for loan in own for post in loan.trained_for.all()}
    trained &= {post for row in tables["skills"] for post in row["levels"]}
    tables["skills"].append(
        {"worker": worker.code, "levels": dict.fromkeys(sorted(trained), TRAINED)}
    )


def _capacities(worker: Worker, day: date) -> Row:
    of_the_group = {name: getattr(worker.group, name, None) for name in LIFT_RANGES}
    return of_the_group | in_effect(CAPACITIES.rows_about(worker), day).get(worker.code, {})


def _away(worker: Worker, first: date, last: date) -> Row:
    return {"worker": worker.code, "from": str(first), "to": str(last), "worked_pct": None}
