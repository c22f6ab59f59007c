from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Strict
from planning.plant import services
from planning.plant.access import area_for, areas_of
from planning.plant.models import Area
from planning.sheets.kinds import NAME_LENGTH


class AreaSerializer(Strict):
    code = serializers.SlugField(read_only=True, help_text="Made from the first name, and kept.")
    name = serializers.CharField(max_length=NAME_LENGTH)
    archived = serializers.BooleanField(
        source="is_archived", required=False, help_text="Left out, it stays as it is."
    )


@transaction.atomic
def _saved(request: Request, stored: Area | None) -> Area:
    given = AreaSerializer.parse(request.data)
    area = services.save_area(caller(request), given["name"], stored)
    if "is_archived" in given:
        services.set_archived(caller(request), area, is_archived=given["is_archived"])
    return area


class Areas(generics.ListAPIView[Area]):
    """The parts of the plant, each planned on its own."""

    rights = {"GET": Right.SEE_PUBLISHED, "POST": Right.ADD_AREAS}
    serializer_class = AreaSerializer

    def get_queryset(self) -> QuerySet[Area]:
        return areas_of(caller(self.request))

    @extend_schema(responses={201: AreaSerializer})
    def post(self, request: Request) -> Response:
        return Response(AreaSerializer(_saved(request, None)).data, 201)


class OneArea(generics.GenericAPIView[Area]):
    """An area can be deleted only while it has no workers and no plans. Any can be archived."""

    rights = {"GET": Right.SEE_PUBLISHED, "PUT": Right.CHANGE_RULES, "DELETE": Right.CHANGE_RULES}
    serializer_class = AreaSerializer

    def get(self, request: Request, area: str) -> Response:
        return Response(AreaSerializer(area_for(caller(request), area)).data)

    def put(self, request: Request, area: str) -> Response:
        return Response(AreaSerializer(_saved(request, area_for(caller(request), area))).data)

    def delete(self, request: Request, area: str) -> Response:
        services.delete_area(caller(request), area_for(caller(request), area))
        return Response(status=204)
