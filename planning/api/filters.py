"""Input that is checked strictly, so that a misspelt name is never taken for no name."""

from collections.abc import Collection, Mapping
from copy import deepcopy
from typing import Any
from urllib.parse import unquote_to_bytes

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from planning.sheets import half_characters


class Strict(serializers.Serializer[Any]):
    """Refuses fields that it does not know, and text that could be neither stored nor quoted."""

    also_known: Collection[str] = ()

    def to_internal_value(self, data: Any) -> Any:
        if text := half_characters.first_in(data):
            raise serializers.ValidationError({"non_field_errors": half_characters.refusal(text)})
        names = data if isinstance(data, Mapping) else ()
        known = list(dict.fromkeys([*self._declared_fields, *self.fields, *self.also_known]))
        if unknown := [name for name in names if name not in known]:
            message = _("This is not one of: %(names)s.") % {"names": ", ".join(known)}
            raise serializers.ValidationError(dict.fromkeys(unknown, message))
        return super().to_internal_value(data)

    @classmethod
    def parse(cls, data: Any, **options: Any) -> dict[str, Any]:
        serializer = cls(data=data, **options)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class Filters(Strict):
    """Optional query parameters. Each one's `source` is the database lookup that it stands for."""

    also_known = ("page", "page_size")

    def get_fields(self) -> dict[str, Any]:
        """Of a request, only those that it gives: copying the rest would be much of its time."""
        given = getattr(self, "initial_data", self._declared_fields)
        fields = {n: deepcopy(field) for n, field in self._declared_fields.items() if n in given}
        for field in fields.values():
            field.required = False
        return fields

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        # Django would put a replacement character in its place, and the filter would match nothing.
        query = request.META.get("QUERY_STRING", "")
        if half_characters.HALF_IN_UTF8.search(unquote_to_bytes(query)):
            raise serializers.ValidationError(half_characters.refusal(query))
        return cls.parse(request.query_params.dict())


class ShiftFilters(Filters):
    """For a schedule of who works when."""

    date = serializers.DateField(
        help_text="One day. A shift belongs to the day on which it starts."
    )
    date_from = serializers.DateField(source="date__gte")
    date_to = serializers.DateField(source="date__lte", help_text="Inclusive.")
    area = serializers.CharField(source="area__code", help_text="An area's code.")
    worker = serializers.CharField(help_text="A worker's code.")
    shift = serializers.CharField()
