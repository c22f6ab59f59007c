"""The published rosters, for other systems to pull."""

from typing import Any

from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from planning.accounts.rights import Right
from planning.api.filters import ShiftFilters
from planning.rosters.models import RosteredShift


class RosteredShiftSerializer(serializers.ModelSerializer[RosteredShift]):
    area = serializers.CharField(source="area_code")
    version = serializers.IntegerField(help_text="Of the roster that is in force on this date.")

    class Meta:
        model = RosteredShift
        fields = (
            *("date", "area", "worker", "worker_name", "shift"),
            *("starts_at", "ends_at", "break_minutes", "plan", "version"),
        )


@extend_schema(parameters=[ShiftFilters], tags=["schedules"])
class Schedule(generics.ListAPIView[RosteredShift]):
    """Who works when under the rosters in force. A shift with no clock times has null for both."""

    rights = {"GET": Right.SEE_PUBLISHED}
    serializer_class = RosteredShiftSerializer

    def get_queryset(self) -> QuerySet[Any]:
        found = RosteredShift.objects.filter(**ShiftFilters.read(self.request))
        return found.annotate(area_code=F("area__code"), version=F("plan__version"))
