"""The skills matrix: its cells, its table, and the list that may stand in for it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.plant import tables as plant
from planning.sheets.calendar_kinds import Date
from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError, Kind, Number, YesNo
from planning.sheets.remarks import BadInputError
from planning.sheets.shapes import joined
from planning.sheets.sheet import Cell, as_text
from planning.sheets.table import CODE, Column, Row, Table, placed, remark_on
from solver.rotation.terms import TRAINED_FROM, Skill

TRAINED = "X"  # where a plant keeps no levels
LEVELS = (0, 1, 2, 3, 4, TRAINED)
# In a row that is being stored: the posts whose cells say all there is to say about an expiry.
DATED = "dated"

Level = int | str  # one of `LEVELS`, or a text such as "3 until 2027-03-31"

_WITH_A_DATE = re.compile(r"(\S+)\s+(?:until|hasta|até)\s+(.+)", re.IGNORECASE)
_TICKS = frozenset("\N{CHECK MARK}\N{HEAVY CHECK MARK}\N{SQUARE ROOT}\N{MULTIPLICATION SIGN}")


def split(level: Level) -> tuple[Level, date | None]:
    """One of `LEVELS`, and the last day on which it holds."""
    if match := _WITH_A_DATE.fullmatch(str(level)):
        return int(match[1]) if match[1].isdecimal() else match[1], date.fromisoformat(match[2])
    return level, None


def until(level: Level, expires: date | str | None) -> Level:
    """The reverse of `split`. Being untrained never expires."""
    return f"{level} until {expires}" if expires and level else level


def skill_of(level: Level) -> Skill:
    bare, expires = split(level)
    return Skill(bare if isinstance(bare, int) else TRAINED_FROM, expires)


class SkillLevel(Kind):
    def read(self, cell: Cell, clues: Clues) -> Level:
        if match := _WITH_A_DATE.fullmatch(as_text(cell)):
            return until(self._bare(match[1], clues), Date().read(match[2], clues))
        return self._bare(cell, clues)

    def describe(self) -> str:
        return gettext("0 to 4, or X, perhaps with a last day, as in “3 until 2027-03-31”")

    def _bare(self, cell: Cell, clues: Clues) -> Level:
        if Number(0, 4, whole=True).understands(cell):
            return int(Number(0, 4, whole=True).read(cell, clues))
        if as_text(cell) in _TICKS:
            return TRAINED
        # A lone letter such as T or S may as well stand for trainee or supervised.
        is_a_doubt = len(as_text(cell)) == 1 and as_text(cell).casefold() not in "xyn"
        if YesNo().understands(cell) and not is_a_doubt:
            return TRAINED if YesNo().read(cell, clues) else 0
        raise CellError(gettext("%(cell)s is not a level from 0 to 4, or X."), cell)


_LEVELS = Column(
    "levels",
    SkillLevel(),
    _("Level"),
    _("From 2, or X, a worker may take the post. 1 is a trainee, and empty is untrained."),
    default=0,
    refers_to="posts",
    matters=True,
)


def _fold(pairs: Sequence[Row], own: Sequence[Row], _codes: Collection[str]) -> list[Row]:
    """A list without the column `level` is one of those who are trained."""
    rows, dated = [], dict[str, list[str]]()
    for pair in pairs:
        level, expires = split(pair.get("level", TRAINED))
        if expires and pair.get("expires") not in (None, str(expires)):
            message = gettext("The level has another last day.")
            raise BadInputError([remark_on(pair, "expires", message)])
        cell = until(level, pair.get("expires") or expires)
        rows.append(placed({"worker": pair["worker"], "levels": {pair["post"]: cell}}, pair))
        dated.setdefault(pair["worker"], []).extend([pair["post"]] * ("expires" in pair))
    folded = joined(_MATRIX, [*own, *rows])
    for row in (row for row in folded if dated.get(row["worker"])):
        row[DATED] = dated[row["worker"]]
    return folded


_MATRIX = Table(
    "skills",
    _("Skills"),
    _("Who is trained for what, in one column for each post. A post with none is open to all."),
    (plant.WORKER,),
    key=("worker",),
    synonyms=("skills matrix", "skill matrix", "training matrix", "training", "qualifications"),
    spread=_LEVELS,
    inverts=True,
)
_LIST = Table(
    "skill_list",
    _("Skills, a row for each worker and post"),
    _MATRIX.help,
    (
        plant.WORKER,
        Column("post", CODE, _("Post"), required=True, synonyms=("skill",), refers_to="posts"),
        replace(_LEVELS, name="level", refers_to="", synonyms=("skill level", "trained")),
        Column(
            "expires",
            Date(),
            _("Valid until"),
            _("The last day on which the training holds."),
            synonyms=(
                "expiry",
                "expiry date",
                "expires on",
                "expiration",
                "valid until",
                "valid to",
            ),
            matters=True,
        ),
    ),
    key=("worker", "post"),
    inverts=True,
    fold=_fold,
)
SKILLS = replace(_MATRIX, shapes=(_LIST,))
