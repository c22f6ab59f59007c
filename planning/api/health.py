"""For whatever watches over the server. They need no token, and say nothing about the plant."""

from typing import Any

from django.db import DatabaseError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning.runs import solvers
from planning.runs.lanes import Lane

_NO_TOKEN: list[Any] = [{}]


class HealthSerializer(serializers.Serializer[Any]):
    alive = serializers.BooleanField()


class ReadinessSerializer(serializers.Serializer[Any]):
    database = serializers.BooleanField()
    solver = serializers.BooleanField(help_text="Without one, all but solving still works.")


class _Public(APIView):
    authentication_classes = ()
    permission_classes = ()
    is_public = True


class Health(_Public):
    """Answers for as long as the web server runs."""

    @extend_schema(responses=HealthSerializer, tags=["health"], auth=_NO_TOKEN)
    def get(self, request: Request) -> Response:
        return Response({"alive": True})


class Readiness(_Public):
    """Answers 503 while the database cannot be used."""

    @extend_schema(
        responses=dict.fromkeys((200, 503), ReadinessSerializer), tags=["health"], auth=_NO_TOKEN
    )
    def get(self, request: Request) -> Response:
        try:
            is_attended = not any(map(solvers.is_unattended, Lane))
        except DatabaseError:
            return Response({"database": False, "solver": False}, 503)
        return Response({"database": True, "solver": is_attended})
