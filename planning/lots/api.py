"""The published lots, and the learning behind their times, for other systems to pull."""

from datetime import datetime
from typing import Any

from django.db.models import DateField, Exists, OuterRef, QuerySet, Value
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ergonomics.curve_fitting import Verdict
from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Filters
from planning.api.schedules import PublishedRowSerializer, ScheduleView
from planning.lots import in_force, learning, promises
from planning.lots import registers as own
from planning.lots.models import ScheduledLot, TeamMember
from planning.lots.schedule import on_the_clock
from planning.plant.access import area_for
from planning.registers.serializers import serializer_for


class LotScheduleFilters(Filters):
    area = serializers.CharField(source="area__code", help_text="An area's code.")
    team = serializers.CharField()
    lot = serializers.CharField()
    worker = serializers.CharField(help_text="The lots of the team that this worker is in.")
    date_from = serializers.DateField(source="ends_at__date__gte")
    date_to = serializers.DateField(source="starts_at__date__lte", help_text="Inclusive.")


class ScheduledLotSerializer(PublishedRowSerializer):
    due_date = serializers.DateField(
        help_text="The day of work in which `due_at` falls. It keeps its date past midnight."
    )

    class Meta:
        model = ScheduledLot
        fields = (
            *("area", "team", "position", "lot", "family", "product", "units"),
            *("starts_at", "ends_at", "due_at", "due_date", "plan", "version"),
            *("released_at", "changeover_minutes", "changeover_starts_at", "changeover_ends_at"),
        )


class FittedSeriesSerializer(serializers.Serializer[Any]):
    team = serializers.CharField()
    family = serializers.CharField()
    series = serializers.CharField(allow_blank=True)
    verdict = serializers.ChoiceField([verdict.value for verdict in Verdict])
    message = serializers.CharField()
    curve = serializers.DictField(allow_null=True, help_text="k, p and r.")


class LearningSerializer(serializers.Serializer[Any]):
    series = FittedSeriesSerializer(many=True)
    families = serializers.DictField(help_text="By product, the family that its ratings give.")


class PromiseSerializer(serializers.Serializer[Any]):
    team = serializers.CharField()
    position = serializers.IntegerField()
    starts_at = serializers.DateTimeField()
    ends_at = serializers.DateTimeField()


NewOrderSerializer = serializer_for("NewOrder", promises.ORDER_COLUMNS)


@extend_schema(parameters=[LotScheduleFilters], tags=["schedules"])
class Schedule(ScheduleView):
    """Each team's lots under the plans in force, in order."""

    serializer_class = ScheduledLotSerializer
    filters = LotScheduleFilters

    def found(self, wanted: dict[str, Any]) -> QuerySet[Any]:
        found = ScheduledLot.objects.annotate(due_date=Value(None, DateField()))
        if worker := wanted.pop("worker", None):
            own_team = TeamMember.objects.filter(
                worker__code=worker,
                worker__area=OuterRef("area"),
                team__area=OuterRef("area"),
                team__code=OuterRef("team"),
            )
            found = found.filter(Exists(own_team))
        return found.filter(**wanted)

    def get_paginated_response(self, data: Any) -> Response:
        """Fills in `due_date`, which follows from the plan's calendar and is not stored."""
        calendars = in_force.calendars(row["plan"] for row in data)
        for row in data:
            due = datetime.fromisoformat(row["due_at"]).replace(tzinfo=None)
            row["due_date"] = calendars[row["plan"]].of_team(row["team"]).day_of(due, ending=True)
        return super().get_paginated_response(data)


class Learning(APIView):
    """The curve fitted to each series of observations, and the products' clustering."""

    rights = {"GET": Right.SEE_DRAFTS}

    @extend_schema(responses=LearningSerializer, tags=["observations"])
    def get(self, request: Request, area: str) -> Response:
        stored = area_for(caller(request), area)
        found = learning.series_by_team_and_family(own.OBSERVATIONS.rows(stored))
        series = [
            {
                "team": team,
                "family": family,
                "series": each.name,
                "verdict": each.fit.verdict.value,
                "message": each.verdict,
                "curve": each.fit.curve and vars(each.fit.curve),
            }
            for (team, family), several in found.items()
            for each in several
        ]
        count = own.RULES.rows(stored)[0]["family_count"]
        families = learning.clustered(own.PRODUCTS.rows(stored), count)
        return Response({"series": series, "families": families})


class Promises(APIView):
    """For each team, the earliest end of a new order that harms no lot of the plan in force.

    The soonest comes first, and nothing is stored.
    """

    rights = {"POST": Right.SEE_DRAFTS}

    @extend_schema(
        request=NewOrderSerializer, responses=PromiseSerializer(many=True), tags=["lots"]
    )
    def post(self, request: Request, area: str) -> Response:
        stored, order = area_for(caller(request), area), NewOrderSerializer.parse(request.data)
        rows = [
            {"team": each.team.code, "position": each.position}
            | {"starts_at": on_the_clock(each.starts), "ends_at": on_the_clock(each.ends)}
            for each in promises.answer(caller(request), stored, order).options
        ]
        return Response(PromiseSerializer(rows, many=True).data)


ROUTES = [
    path("areas/<slug:area>/promises/", Promises.as_view(), name="promises"),
    path("lots/schedule/", Schedule.as_view(), name="lots-schedule"),
    path("areas/<slug:area>/learning/", Learning.as_view(), name="learning"),
]
