"""Read a rotation from the rows of its plan table."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from planning.sheets.remarks import BadInputError
from planning.sheets.table import Row, placed, remark_on
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem


def plan_from(problem: Problem, rows: Sequence[Row]) -> Rotation:
    """Raises `BadInputError` for rows that lie outside the problem's days or intervals."""
    _workers, days, intervals = problem.shape
    numbers = {str(day): number for number, day in enumerate(problem.dates, 1)}
    numbered = [placed(row | {"day": numbers.get(row["day"], row["day"])}, row) for row in rows]
    outside = _("The plan has days 1 to %(days)s, from %(first)s to %(last)s.") % {
        "days": days,
        "first": problem.dates[0],
        "last": problem.dates[-1],
    }
    too_late = _("A shift has intervals 1 to %(intervals)s.") % {"intervals": intervals}
    faults = []
    for row in numbered:
        if row["day"] not in range(1, days + 1):
            faults.append(remark_on(row, "day", outside))
        if row["interval"] > intervals:
            faults.append(remark_on(row, "interval", too_late))
    if faults:
        raise BadInputError(faults)
    return Rotation.from_rows(problem, numbered)
