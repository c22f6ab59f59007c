"""Sorting files that were sent together into one upload for each planner."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from planning.accounts.models import User
from planning.mappings.interpret import Interpreted
from planning.mappings.interpretation import Interpretation
from planning.planner_list import PARTS
from planning.plant.models import Area
from planning.sheets.files import File
from planning.uploads.services import Parcel, interpreted

_CLEARLY_MORE = 1  # in score, which is about one more column that is understood


def in_batches(actor: User, area: Area, parcel: Parcel, together: Interpreted) -> list[Parcel]:
    """`together` is how they read as one. The batch that lists the workers comes first."""
    if len(parcel.files) < 2 or parcel.table:
        return [parcel]
    by_kind, first = defaultdict[str, list[File]](list), set[str]()
    for file in parcel.files:
        kind, sheets = together.planner.kind, _of_file(together, file)
        if not all(map(_is_wholly_read, sheets)):
            alone = interpreted(
                actor, area, replace(parcel, files=[file], _opened={}), is_shown=True
            )
            if _score(alone.sheets) >= _score(sheets) + _CLEARLY_MORE:
                kind, sheets = alone.planner.kind, alone.sheets
        by_kind[kind].append(file)
        first |= {kind for each in sheets if each.table_name == "workers"}
    kinds = sorted(by_kind, key=lambda kind: (kind not in first, list(PARTS).index(kind)))
    if len(kinds) == 1:
        return [parcel]
    return [Parcel(by_kind[kind], unit=parcel.unit) for kind in kinds]


def _of_file(found: Interpreted, file: File) -> list[Interpretation]:
    return [each for each in found.sheets if each.sheet.file == file[0]]


def _is_wholly_read(found: Interpretation) -> bool:
    """One of our own tables stays with the others, even if it has another planner's columns."""
    is_all_used = len(found.uses) == len(found.layout.headers)
    return bool(found.table_name) and (found.is_in_our_own_words or is_all_used)


def _score(sheets: Sequence[Interpretation]) -> float:
    return sum(each.score for each in sheets if each.table_name)
