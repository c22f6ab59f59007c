"""What every planner's schedule route has in common. Other systems call these all day."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.api.filters import Filters
from planning.api.polling import PolledView
from planning.compiled_queries import Rows


class PublishedRowSerializer(serializers.ModelSerializer[Any]):
    area = serializers.CharField(source="area.code")
    version = serializers.IntegerField(source="plan.version", help_text="Of the plan in force.")


_LOOKUPS = {"area": "area__code", "version": "plan__version"}


class ScheduleView(PolledView):
    """The serializer only describes the rows, since making them with it is far slower."""

    serializer_class: Any
    filters: type[Filters]

    def found(self, wanted: dict[str, Any]) -> QuerySet[Any]:
        rows: QuerySet[Any] = self.serializer_class.Meta.model.objects.filter(**wanted)
        return rows

    def rows(self, wanted: dict[str, Any], fields: tuple[str, ...]) -> Any:
        """A view that overrides `found` does without the compiled query."""
        if type(self).found is not ScheduleView.found:
            return self.found(wanted).values_list(*fields)
        return Rows(self.serializer_class.Meta.model, fields, wanted)

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        names = self.serializer_class.Meta.fields
        lookups = tuple(_LOOKUPS.get(name, name) for name in names)
        wanted = self.filters.read(request) | {"area__in": [area.pk for area in self.areas]}
        wanted.pop("area__code", None)
        rows = self.rows(wanted, lookups)
        return self.get_paginated_response(as_objects(names, self.paginate_queryset(rows) or []))


def as_objects(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[dict[str, Any]]:
    """With their dates as text, and their moments on the plant's clock. Most of those repeat."""
    columns: list[Iterable[Any]] = []
    zone = timezone.get_current_timezone()

    def as_text(value: date) -> str:
        local = value.astimezone(zone) if isinstance(value, datetime) else value
        return local.isoformat().replace("+00:00", "Z")

    for column in zip(*rows, strict=True):
        sample = next((value for value in column if value is not None), None)
        if isinstance(sample, date):
            columns.append(map({v: v and as_text(v) for v in set(column)}.get, column))
        else:
            columns.append(column)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
