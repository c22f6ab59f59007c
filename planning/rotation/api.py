"""The published rotation, for other systems to pull."""

from typing import Any

from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from planning.accounts.rights import Right
from planning.api.filters import ShiftFilters
from planning.rotation.models import Assignment


class ScheduleFilters(ShiftFilters):
    post = serializers.CharField()


class AssignmentSerializer(serializers.ModelSerializer[Assignment]):
    area = serializers.CharField(source="area_code")
    version = serializers.IntegerField(help_text="Of the plan that is in force on this date.")

    class Meta:
        model = Assignment
        fields = (
            *("date", "area", "worker", "worker_name", "shift", "interval"),
            *("starts_at", "ends_at", "post", "post_name", "plan", "version"),
        )


@extend_schema(parameters=[ScheduleFilters], tags=["schedules"])
class Schedule(generics.ListAPIView[Assignment]):
    """Who is where under the plans in force. An empty `post` is an interval off the posts."""

    rights = {"GET": Right.SEE_PUBLISHED}
    serializer_class = AssignmentSerializer

    def get_queryset(self) -> QuerySet[Any]:
        found = Assignment.objects.filter(**ScheduleFilters.read(self.request))
        return found.annotate(area_code=F("area__code"), version=F("plan__version"))
