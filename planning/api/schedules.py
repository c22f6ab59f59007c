"""What every planner's schedule route has in common. Other systems call these all day."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.api.filters import Filters
from planning.api.polling import PolledView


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

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        names = self.serializer_class.Meta.fields
        lookups = (_LOOKUPS.get(name, name) for name in names)
        wanted = self.filters.read(request) | {"area__in": [area.pk for area in self.areas]}
        wanted.pop("area__code", None)
        rows = self.found(wanted).values_list(*lookups)
        return self.get_paginated_response(as_objects(names, self.paginate_queryset(rows) or []))


def as_objects(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[dict[str, Any]]:
    """With their moments on the plant's clock."""
    local = cache(serializers.DateTimeField().to_representation)
    return [
        {n: local(v) if isinstance(v, datetime) else v for n, v in zip(names, row, strict=True)}
        for row in rows
    ]
