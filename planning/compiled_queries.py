"""Queries whose SQL is written once and then reused, for the routes that other systems poll.

Django takes longer to write a simple query's SQL than the database takes to answer it.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache, reduce
from operator import or_
from typing import Any

from django.db import OperationalError, connection
from django.db.models import Expression, Field, JSONField, Model, Q
from django.utils import timezone

Record = Sequence[Any]


@dataclass(frozen=True)
class Rows:
    """Stands for `model.objects.filter(**lookups).values_list(*fields)`, in the model's order.

    A lookup's value is text, a number, a date or a stored object; for `__in`, several of those.
    """

    model: type[Model]
    fields: tuple[str, ...]
    lookups: Mapping[str, Any]

    def __iter__(self) -> Iterator[Record]:
        return iter(self[:])

    def __getitem__(self, part: slice) -> list[Record]:
        return self._fetch(self.fields, part.start, part.stop)

    def count(self) -> int:
        return sum(row[0] for row in self._fetch((), None, None))

    def _fetch(self, fields: tuple[str, ...], start: int | None, stop: int | None) -> list[Record]:
        """Without fields, the one row holds the count."""
        given = [list(v) if name.endswith("__in") else [v] for name, v in self.lookups.items()]
        if not all(given):
            return []
        shape = tuple(zip(self.lookups, map(len, given), strict=True))
        zone = timezone.get_current_timezone_name()
        query = _compiled(self.model, fields, shape, start, stop, zone)
        values = [_for_the_database(value) for own in given for value in own]
        return query.converted(_execute(query.sql, query.filled_with(values)))


class _Slot(Expression):
    """Takes the place of a value, and stays itself among the compiled parameters."""

    def __init__(self, number: int) -> None:
        super().__init__(output_field=Field())
        self.number = number

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self]


@dataclass(frozen=True)
class _Query:
    sql: str
    parameters: Sequence[Any]
    compiler: Any
    converters: Mapping[int, Any]

    def filled_with(self, values: Sequence[Any]) -> list[Any]:
        return [values[p.number] if isinstance(p, _Slot) else p for p in self.parameters]

    def converted(self, rows: list[Record]) -> list[Record]:
        return (
            list(self.compiler.apply_converters(rows, self.converters)) if self.converters else rows
        )


@lru_cache(maxsize=256)
def _compiled(
    model: type[Model],
    fields: tuple[str, ...],
    shape: tuple[tuple[str, int], ...],
    start: int | None,
    stop: int | None,
    _zone: str,  # which is written into a query that takes the date of a moment
) -> _Query:
    rows, slots = model._default_manager.all(), map(_Slot, itertools.count())
    for name, count in shape:
        choices = (Q((name.removesuffix("__in"), next(slots))) for _ in range(count))
        rows = rows.filter(reduce(or_, choices))
    chosen = rows.values_list(*fields)[start:stop] if fields else rows.order_by().values_list("pk")
    compiler = chosen.query.get_compiler(connection.alias)
    sql, parameters = compiler.as_sql()
    if not fields:
        return _Query(f"SELECT COUNT(*) FROM ({sql}) AS counted", parameters, compiler, {})
    columns = [column for column, *_sql in compiler.select]
    converters = compiler.get_converters(columns)
    if connection.vendor == "postgresql":  # whose binary results have their JSON parsed already
        parsed = {at for at, each in enumerate(columns) if isinstance(each.output_field, JSONField)}
        converters = {at: each for at, each in converters.items() if at not in parsed}
    return _Query(sql, parameters, compiler, converters)


def _execute(sql: str, parameters: list[Any]) -> list[Record]:
    if connection.vendor != "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            return list(cursor.fetchall())
    try:
        return _execute_prepared(sql, parameters)
    except OperationalError:
        # Django would first ask whether the connection is alive. A read can simply be tried again.
        if connection.in_atomic_block or connection.connection is None:
            raise
        connection.close()
        return _execute_prepared(sql, parameters)


def _execute_prepared(sql: str, parameters: list[Any]) -> list[Record]:
    """PostgreSQL plans such a statement only once, but Django's own cursors never prepare."""
    from psycopg import Cursor

    connection.ensure_connection()
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        return list(cursor.execute(sql, parameters, prepare=True, binary=True).fetchall())


def _for_the_database(value: object) -> object:
    if isinstance(value, date):
        return connection.ops.adapt_datefield_value(value)
    return value.pk if isinstance(value, Model) else value
