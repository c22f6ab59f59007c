"""The API of every register. A row has the columns of its table, and an `id`."""

from typing import Any

from django.urls import URLPattern, path
from django.utils.http import quote_etag
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Filters, Strict
from planning.plant.access import area_for
from planning.plant.models import Area
from planning.registers import services
from planning.registers.register import Register
from planning.registers.serializers import field_for, serializer_for
from planning.sheets.table import Row


class _RegisterView(generics.GenericAPIView[Any]):
    register: Register
    serializer_class: type[Strict]

    def area(self) -> Area:
        return area_for(caller(self.request), self.kwargs["area"])

    def values(self, *, partial: bool) -> Row:
        values = self.serializer_class.parse(self.request.data, partial=partial)
        if any(column.health and column.name in values for column in self.register.columns):
            caller(self.request).require(Right.SEE_HEALTH)
        return values

    def respond(self, row: Row, status: int = 200) -> Response:
        shown = self.register.redact(
            caller(self.request), [self.register.as_served(self.area(), row)]
        )[0]
        return Response(shown, status, headers={"ETag": quote_etag(services.fingerprint(row))})


class _Rows(_RegisterView):
    filters: type[Filters]

    def get(self, request: Request, area: str) -> Response:
        wanted = self.filters.read(request).items()
        rows = [row for row in self.register.rows(self.area()) if wanted <= row.items()]
        page = self.paginate_queryset(rows) or []
        return self.get_paginated_response(self.register.redact(caller(request), page))

    def post(self, request: Request, area: str) -> Response:
        row = services.save(caller(request), self.register, self.area(), self.values(partial=False))
        return self.respond(row, 201)


class _OneRow(_RegisterView):
    def get(self, request: Request, area: str, id: int | None = None) -> Response:
        return self.respond(services.find(self.register, self.area(), id))

    def patch(self, request: Request, area: str, id: int | None = None) -> Response:
        """Change the given columns. With `If-Match`, a row that has changed since is refused."""
        seen = request.headers.get("If-Match", "").removeprefix("W/").strip('"*')
        values = self.values(partial=True)
        return self.respond(
            services.save(caller(request), self.register, self.area(), values, id, seen)
        )

    def delete(self, request: Request, area: str, id: int) -> Response:
        services.delete(caller(request), self.register, self.area(), id)
        return Response(status=204)


def routes(register: Register) -> list[URLPattern]:
    table, name = register.table, register.model.__name__
    extra = {"id": serializers.IntegerField(read_only=True)}
    spread = (
        {
            table.spread.name: serializers.DictField(
                child=field_for(table.spread), required=bool(table.spread.refers_to)
            )
        }
        if table.spread
        else {}
    )
    serializer = serializer_for(f"{name}Row", register.columns, **extra, **spread)
    keys = {key: field_for(table.column(key), allow_null=False) for key in table.key}
    filters = type(f"{name}Filters", (Filters,), keys)

    def view(base: type[_RegisterView], *writes: str) -> Any:
        rights = {"GET": register.see} | dict.fromkeys(writes, register.change)
        rights |= {"DELETE": register.to_delete} if "DELETE" in writes else {}
        attributes = {
            "register": register,
            "rights": rights,
            "serializer_class": serializer,
            "filters": filters,
        }
        made = type(name + base.__name__, (base,), attributes | {"__doc__": str(table.help)})
        return extend_schema(tags=[register.slug])(made)

    address = f"areas/<slug:area>/{register.slug}/"
    if table.upright:
        return [path(address, view(_OneRow, "PATCH").as_view(), name=register.slug)]
    described = extend_schema_view(
        get=extend_schema(parameters=[filters], responses=serializer(many=True)),
        post=extend_schema(responses={201: serializer}),
    )
    return [
        path(address, described(view(_Rows, "POST")).as_view(), name=register.slug),
        path(
            f"{address}<int:id>/",
            view(_OneRow, "PATCH", "DELETE").as_view(),
            name=f"{register.slug}-row",
        ),
    ]
