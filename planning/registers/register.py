"""The link between a table and the model that stores it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ImproperlyConfigured
from django.db import models
from django.utils import timezone

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.plant.models import Area, Worker
from planning.registers.cells import Cells
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Sheet
from planning.sheets.table import Column, Row, Table
from planning.sheets.writing import as_sheet

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

_NEVER_STORED = ("kind", "unit")  # they say how to read a file


@dataclass(frozen=True, eq=False)
class Register:
    """A stored row has the table's columns and an `id`. References are codes, as in a file."""

    table: Table
    model: type[models.Model]
    noun: StrOrPromise  # one row, as in "Add shift"
    change: Right
    see: Right = Right.SEE_DRAFTS
    area_paths: tuple[str, ...] = ("area",)
    renamed: Mapping[str, str] = field(default_factory=dict)  # a column's name in the model
    is_history: bool = False  # another register shows what is in effect
    path: str = ""  # in addresses, where the table's name would not do
    cells: Cells | None = None  # where the table's spread is stored
    row_page: str = ""  # the route of a page about one row
    without_a_field: Collection[str] = ()  # columns that are kept elsewhere, or only guide reading
    delete: Right | None = None  # where it takes more than changing does

    def __post_init__(self) -> None:
        known = {column.name for column, _field in self._fields()}
        known |= {*self.without_a_field, *_NEVER_STORED}
        if lost := [column.name for column in self.table.columns if column.name not in known]:
            raise ImproperlyConfigured(
                f"{self.model.__name__} has no field for {', '.join(lost)}, so uploads would lose "
                "it. Add the field, or list the column in the register's `without_a_field`."
            )

    @property
    def to_delete(self) -> Right:
        return self.delete or self.change

    @property
    def slug(self) -> str:
        return self.path or self.table.name.replace("_", "-")

    @property
    def columns(self) -> list[Column]:
        """The columns that are stored. A file may have more, such as `unit`."""
        return [column for column, _ in self._fields()]

    def columns_for(self, user: User) -> list[Column]:
        return [
            column for column in self.columns if user.can(Right.SEE_HEALTH) or not column.health
        ]

    def stored(self, area: Area) -> models.QuerySet[Any]:
        return self.model._default_manager.filter(**dict.fromkeys(self.area_paths, area))

    def rows(self, area: Area, **filters: object) -> list[Row]:
        """In the order of entry, which for an upload is the order of the file."""
        return self._with_cells(area, self.stored(area).filter(**filters))

    def rows_about(self, worker: Worker) -> list[Row]:
        """In every area, for a table that has the column `worker`."""
        records = self.model._default_manager.filter(worker=worker)
        return self._with_cells(None, records)

    def redact(self, user: User, rows: Sequence[Row]) -> list[Row]:
        """The rows without the columns that the user may not see."""
        hidden = self._hidden_from(user)
        return [{name: row[name] for name in row if name not in hidden} for row in rows]

    def as_sheet(self, user: User, rows: Sequence[Row], table: Table | None = None) -> Sheet:
        """`table` may be a narrower one than the register's own."""
        hidden, table = self._hidden_from(user), table or self.table
        shown = tuple(column for column in table.columns if column.name not in hidden)
        return as_sheet(replace(table, columns=shown), rows)

    @property
    def has_codes(self) -> bool:
        """Whether other tables can refer to its rows."""
        key = self.table.key
        return len(key) == 1 and self.renamed.get(key[0]) == "code"

    def key_of(self, row: Row) -> tuple[object, ...]:
        return tuple(row.get(name) for name in self.table.key)

    def labels(self, area: Area) -> dict[str, str]:
        """By code, how each row is named where another table refers to it."""
        return {each.code: str(each) for each in self.stored(area).order_by("id")}

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        """Adjust rows that are about to be stored. May raise `BadInputError`."""
        return list(rows)

    def notices(self, area: Area, rows: Sequence[Row]) -> list[Remark]:
        """What is worth a look before a file's rows are stored."""
        return []

    def groups_in_use(self, area: Area) -> set[str]:
        """The groups of columns to show, though a row has only their defaults."""
        return set()

    def as_served(self, area: Area, row: Row) -> Row:
        """A stored row, with what its empty cells come to where that depends on other tables."""
        return row

    def own_part(self, row: Row) -> Row:
        """A stored row without what it only shows of other registers' rows."""
        return row

    def mended_without(self, area: Area, row: Row) -> list[Row]:
        """The other rows that must change when this one is deleted, as they will then be."""
        return []

    def make_way(self, actor: User, area: Area, rows: Sequence[Row]) -> list[Change]:
        """Change whatever else must, just before `write`. Returns the unsaved log entries."""
        return []

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        """Store whole rows, adding those that have no `id`. Returns each row's id."""
        fields, manager = self._fields(), self.model._default_manager
        ids = {f.name: _ids_by_code(f, area) for _, f in fields if f.is_relation and rows}
        records = []
        for row in rows:
            values: dict[str, object] = {"area_id": area.pk} if "area" in self.area_paths else {}
            for column, stored in fields:
                value = row.get(column.name, column.default)
                if stored.is_relation:
                    value = None if value is None else ids[stored.name][value]
                elif value and isinstance(stored, models.DateTimeField):
                    value = timezone.make_aware(datetime.fromisoformat(value))
                values[stored.attname] = "" if value is None and stored.blank else value
            records.append(self.model(id=row.get("id"), **values))
        # An upsert, because `bulk_update` takes seconds for a few thousand rows.
        manager.bulk_create(
            [record for record in records if record.pk],
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=[stored.name for _, stored in fields],
        )
        manager.bulk_create([record for record in records if not record.pk])
        if self.cells and (spread := self.table.spread):
            cells = zip(records, rows, strict=True)
            self.cells.write(area, {record.pk: row[spread.name] for record, row in cells})
        return [record.pk for record in records]

    def remove(self, area: Area, rows: Sequence[Row]) -> None:
        self.stored(area).filter(pk__in=[row["id"] for row in rows]).delete()

    def _with_cells(self, area: Area | None, records: models.QuerySet[Any]) -> list[Row]:
        rows = self._read(records)
        if self.cells and (spread := self.table.spread):
            cells = self.cells.read(area, records)
            return [row | {spread.name: cells[row["id"]]} for row in rows]
        return rows

    def _read(self, records: models.QuerySet[Any]) -> list[Row]:
        lookups = {
            c.name: f"{f.name}__code" if f.is_relation else f.name for c, f in self._fields()
        }
        found = records.order_by("id").values_list("id", *lookups.values())
        return [dict(zip(("id", *lookups), map(_as_json, each), strict=True)) for each in found]

    def _hidden_from(self, user: User) -> set[str]:
        return {c.name for c in self.columns} - {c.name for c in self.columns_for(user)}

    def _fields(self) -> list[tuple[Column, models.Field[Any, Any]]]:
        by_name = {stored.name: stored for stored in self.model._meta.concrete_fields}
        names = ((c, self.renamed.get(c.name, c.name)) for c in self.table.columns)
        return [(column, by_name[name]) for column, name in names if name in by_name]


class Settings(Register):
    """An area always has its one row: it is made from the defaults when it is first read."""

    def rows(self, area: Area, **filters: object) -> list[Row]:
        if rows := super().rows(area):
            return rows
        values = {column.name: column.default for column in self.columns} | self.first_values()
        defaults = {name: value for name, value in values.items() if value is not None}
        self.model._default_manager.get_or_create(area=area, defaults=defaults)
        return super().rows(area)

    def first_values(self) -> Row:
        """For the settings that have no default."""
        return {}


def next_monday() -> date:
    today = timezone.localdate()
    return today + timedelta(7 - today.weekday())


def _ids_by_code(relation: Any, area: Area) -> dict[str, int]:
    return dict(relation.related_model.objects.filter(area=area).values_list("code", "id"))


def _as_json(value: object) -> object:
    if isinstance(value, time):
        return value.isoformat("minutes")
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    if isinstance(value, date):
        return value.isoformat()
    return None if value == "" else value
