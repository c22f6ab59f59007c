"""The table of crews, and the rota that may be read in its place."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.rosters.kinds import ShiftOrStart
from planning.rosters.rota import crews_of_a_rota
from planning.sheets.calendar_kinds import Date
from planning.sheets.kinds import Text
from planning.sheets.table import CODE, Column, Matrix, Row, Table

PATTERN_LENGTH = 8000


def _starts_on_a_date(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("pattern") and not row.get("from"):
        yield "from", gettext("Give a date on which the pattern starts.")


CREW_ROTA = Table(
    "crew_rota",
    _("Crew rota"),
    _("Each crew’s shift on each date. Its cycle becomes the crew’s pattern."),
    (
        Column("crew", CODE, _("Crew")),
        Column("date", Date(), _("Date"), required=True),
        Column("shift", ShiftOrStart(), _("Shift or start"), _("Empty for a day off.")),
    ),
    expects=("crew", "shift"),
    matrices=(Matrix("each_date", _("Date"), ("date",), "shift", keeps_empty_cells=True),),
    fold=crews_of_a_rota,
)

CREWS = Table(
    "crews",
    _("Crews"),
    _("People who repeat one pattern of shifts. A solve departs from it only for cover or a rule."),
    (
        Column("crew", CODE, _("Crew"), _("Its name, such as A."), required=True),
        Column(
            "pattern",
            Text(PATTERN_LENGTH),
            _("Pattern"),
            _("For each day a shift’s name or initial, or - for a day off. Such as EELLNN--."),
        ),
        Column(
            "from",
            Date(),
            _("Starts on"),
            _("Any date that is the pattern’s first day."),
            synonyms=("start", "start date", "first day"),
        ),
    ),
    key=("crew",),
    check=_starts_on_a_date,
    shapes=(CREW_ROTA,),
)
