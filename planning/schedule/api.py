from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.api.filters import Filters
from planning.api.polling import PolledView
from planning.api.schedules import as_objects
from planning.planners import all_planners
from planning.plans.daily import Duty, Wanted
from planning.schedule.duties import published


class DutyFilters(Filters):
    worker = serializers.CharField(help_text="A worker's code.")
    date = serializers.DateField(help_text="One day. A shift belongs to the day of its start.")
    date_from = serializers.DateField(help_text="Only with `worker`.")
    date_to = serializers.DateField(help_text="Inclusive. Only with `worker`.")
    area = serializers.CharField(help_text="An area's code.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.keys() & {"worker", "date"}:
            raise serializers.ValidationError(_("Give a worker, a date or both."))
        if "date" in attrs and attrs.keys() & {"date_from", "date_to"}:
            raise serializers.ValidationError(_("Give either one date, or a first and a last."))
        return attrs


class DutySerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField([planner.kind for planner in all_planners()])
    area = serializers.CharField()
    worker = serializers.CharField(help_text="Empty for a station or a team without named workers.")
    worker_name = serializers.CharField()
    date = serializers.DateField(allow_null=True, help_text="Null for a line's station.")
    starts_at = serializers.DateTimeField(allow_null=True)
    ends_at = serializers.DateTimeField(allow_null=True)
    shift = serializers.CharField()
    place = serializers.CharField(help_text="The code of the post, station or lot.")
    title = serializers.CharField(help_text="For people to read.")
    detail = serializers.CharField(help_text="A station's tasks, or a lot's product and team.")
    plan = serializers.IntegerField()
    version = serializers.IntegerField()


@extend_schema(parameters=[DutyFilters], tags=["schedules"])
class Everything(PolledView):
    """All that is in force for a worker or a date, from all four planners, in order of time."""

    serializer_class = DutySerializer

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        asked = DutyFilters.read(request)
        first, last = (asked.get(end, asked.get("date")) for end in ("date_from", "date_to"))
        if "area" in asked and not self.areas:
            raise serializers.ValidationError({"area": _("There is no such thing.")})
        among = [area.pk for area in self.areas]
        duties = published(Wanted(None, asked.get("worker", ""), first, last, among))
        page = map(_as_released, self.paginate_queryset(duties) or [])
        return self.get_paginated_response(as_objects(Duty._fields, page))


def _as_released(duty: Duty) -> Duty:
    """The pages have plainer words for an interval with no post, but a program may match these."""
    has_no_post = duty.kind == "rotation" and not duty.place
    return duty._replace(title=_("Off the posts")) if has_no_post else duty
