"""Storing a table's spread: one record for each cell that is filled."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db import models

from planning.plant.models import Area
from planning.sheets.kinds import CANNOT
from planning.sheets.table import Row


@dataclass(frozen=True)
class Cells:
    """The model, and the names of its three fields. A null value stands for `CANNOT`."""

    model: type[models.Model]
    row: str
    column: str  # a name, or a reference to something of the area that has a code
    value: str
    unread: object = None  # a value whose cells are so many that the register fills them in itself

    def read(self, area: Area | None, rows: models.QuerySet[Any]) -> defaultdict[int, Row]:
        """By the id of each row. Without an area, those of every area."""
        name = f"{self.column}__code" if self._refers_to else self.column
        found = defaultdict[int, Row](dict)
        stored = self._of(area, rows).order_by(self.column)
        stored = stored if self.unread is None else stored.exclude(**{self.value: self.unread})
        for row, column, value in stored.values_list(self.row, name, self.value):
            found[row][column] = CANNOT if value is None else value
        return found

    def write(self, area: Area, cells: Mapping[int, Row]) -> None:
        """Replace all the cells of these rows."""
        self._of(area, list(cells)).delete()
        other, column = self._refers_to, self.column + "_id" * bool(self._refers_to)
        ids = dict(other.objects.filter(area=area).values_list("code", "id")) if other else {}
        self.model._default_manager.bulk_create(
            self.model(
                **{
                    f"{self.row}_id": row,
                    column: ids[name] if other else name,
                    self.value: None if value == CANNOT else value,
                }
            )
            for row, own in cells.items()
            for name, value in own.items()
        )

    @property
    def _refers_to(self) -> Any:
        return self.model._meta.get_field(self.column).related_model

    def _of(self, area: Area | None, rows: object) -> models.QuerySet[Any]:
        """A worker who has moved to another area keeps their cells, but they do not count here."""
        here = {f"{self.column}__area": area} if self._refers_to and area else {}
        return self.model._default_manager.filter(**{f"{self.row}__in": rows}, **here)
