from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Strict
from planning.plant import services
from planning.plant.models import Area
from planning.sheets.kinds import NAME_LENGTH


class AreaSerializer(Strict):
    code = serializers.SlugField(read_only=True, help_text="Made from the first name, and kept.")
    name = serializers.CharField(max_length=NAME_LENGTH)


class Areas(generics.ListAPIView[Area]):
    """The parts of the plant, each planned on its own."""

    rights = {"GET": Right.SEE_PUBLISHED, "POST": Right.CHANGE_RULES}
    serializer_class = AreaSerializer
    queryset = Area.objects.all()

    @extend_schema(responses={201: AreaSerializer})
    def post(self, request: Request) -> Response:
        area = services.save_area(caller(request), AreaSerializer.parse(request.data)["name"])
        return Response(AreaSerializer(area).data, 201)


class OneArea(generics.GenericAPIView[Area]):
    """An area can be deleted only while it has no workers and no plans."""

    rights = {"GET": Right.SEE_PUBLISHED, "PUT": Right.CHANGE_RULES, "DELETE": Right.CHANGE_RULES}
    serializer_class = AreaSerializer

    def get(self, request: Request, area: str) -> Response:
        return Response(AreaSerializer(get_object_or_404(Area, code=area)).data)

    def put(self, request: Request, area: str) -> Response:
        stored, name = (
            get_object_or_404(Area, code=area),
            AreaSerializer.parse(request.data)["name"],
        )
        return Response(AreaSerializer(services.save_area(caller(request), name, stored)).data)

    def delete(self, request: Request, area: str) -> Response:
        services.delete_area(caller(request), get_object_or_404(Area, code=area))
        return Response(status=204)
