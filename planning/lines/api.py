"""The plant's lines, and what is published for them, for other systems to pull."""

from typing import Any

from django.db.models import Count, F, OuterRef, QuerySet, Subquery
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Filters
from planning.api.schedules import PublishedRowSerializer, ScheduleView
from planning.lines.models import StationTask
from planning.plant.access import areas_of
from planning.plant.models import Area


class LineSerializer(serializers.Serializer[Any]):
    area = serializers.CharField(source="code")
    name = serializers.CharField(source="line_name", allow_blank=True)
    tasks = serializers.IntegerField(source="task_count")
    plan = serializers.IntegerField(allow_null=True, help_text="The one in force.")


class LineScheduleFilters(Filters):
    area = serializers.CharField(source="area__code", help_text="An area's code.")
    station = serializers.IntegerField(min_value=1, max_value=30_000)
    worker = serializers.CharField(help_text="A worker's code.")
    task = serializers.CharField()


class StationTaskSerializer(PublishedRowSerializer):
    class Meta:
        model = StationTask
        fields = (
            *("area", "station", "station_name", "worker", "worker_name", "position"),
            *("task", "task_name", "cycle_time", "plan", "version"),
        )


class Lines(generics.ListAPIView[Area]):
    """The areas that have a line. Its data is under the area: line-rules, tasks, task-times."""

    rights = {"GET": Right.SEE_PUBLISHED}
    serializer_class = LineSerializer

    def get_queryset(self) -> QuerySet[Any]:
        in_force = StationTask.objects.filter(area=OuterRef("pk")).values("plan")[:1]
        areas = areas_of(caller(self.request)).annotate(
            line_name=F("line__name"), task_count=Count("tasks"), plan=Subquery(in_force)
        )
        return areas.filter(task_count__gt=0).order_by("id")


@extend_schema(parameters=[LineScheduleFilters], tags=["schedules"])
class Schedule(ScheduleView):
    """The tasks of each station in working order. `worker` is empty where all are alike."""

    serializer_class = StationTaskSerializer
    filters = LineScheduleFilters


ROUTES = [
    path("line/schedule/", Schedule.as_view(), name="line-schedule"),
    path("lines/", Lines.as_view(), name="lines"),
]
