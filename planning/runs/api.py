from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning.accounts.rights import Right
from planning.api.access import AreaCode, caller
from planning.api.filters import Filters, Strict
from planning.planners import all_planners, planner_for
from planning.plans import periods
from planning.plans.api import WholePlanSerializer, whole_plan
from planning.plans.area_planner import Overrides
from planning.plans.models import NAME_LENGTH
from planning.plans.opened import open_plan
from planning.plant.access import area_for
from planning.registers.serializers import field_for, serializer_for
from planning.runs import routine, services
from planning.runs.models import DraftRoutine, Run, State
from planning.sheets.calendar_kinds import WEEKDAYS
from planning.sheets.kinds import Number
from planning.sheets.remarks import in_words
from planning.sheets.table import Column
from solver.findings import Finding
from solver.results import Method

_SECONDS = Column(
    "time_limit",
    Number(0.1, services.MAX_SECONDS),
    "In seconds",
    help=f"Without it the solve ends when it stops gaining, or after {services.DEFAULT_SECONDS} s.",
)
_CHOICES = "; ".join(f"{p.kind}: {', '.join(c.name for c in p.choices())}" for p in all_planners())


class RunFilters(Filters):
    area = serializers.CharField(source="area__code")
    kind = serializers.CharField()
    status = serializers.ChoiceField(State.values, source="state")


class OrderSerializer(Strict):
    area = AreaCode()
    kind = serializers.ChoiceField([planner.kind for planner in all_planners()])
    time_limit = field_for(_SECONDS, default=None)
    method = serializers.ChoiceField([method.value for method in Method], default=Method.BEST.value)
    seed = serializers.IntegerField(default=0, min_value=0, max_value=services.MAX_SEED)
    from_plan = serializers.IntegerField(
        default=None, allow_null=True, help_text="Its pins are kept."
    )
    stay_close = serializers.BooleanField(default=False, help_text="Change `from_plan` little.")
    trade_off = serializers.BooleanField(
        default=False, help_text="For a line: end with `points` in place of a draft."
    )
    name = serializers.CharField(default="", allow_blank=True, max_length=NAME_LENGTH)
    settings = serializers.DictField(default=dict, help_text=f"For this run only. {_CHOICES}.")
    period = serializers.ChoiceField(
        ["next"],
        default=None,
        allow_null=True,
        help_text="For a rotation or a roster: the period after the last one that is published.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["period"] and (
            attrs["from_plan"] is not None or "start_date" in attrs["settings"]
        ):
            message = _("The next period takes neither `from_plan` nor a `start_date`.")
            raise serializers.ValidationError({"period": message})
        return attrs


class RunSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    area = serializers.CharField(source="area.code")
    kind = serializers.CharField()
    name = serializers.CharField()
    status = serializers.ChoiceField(State.values, source="state")
    finished = serializers.SerializerMethodField()
    time_limit = serializers.FloatField(source="seconds")
    created_at = serializers.DateTimeField()
    started_at = serializers.DateTimeField(allow_null=True)
    finished_at = serializers.DateTimeField(allow_null=True)
    metrics = serializers.DictField(allow_null=True, help_text="Of the best plan so far.")
    bound = serializers.FloatField(source="plan.solved.bound", default=None, allow_null=True)
    plan = serializers.IntegerField(
        source="plan_id", allow_null=True, help_text="The draft that it made."
    )
    error = serializers.CharField(allow_blank=True)

    def get_finished(self, run: Run) -> bool:
        return not run.is_active


class WatchedRunSerializer(RunSerializer):
    progress = serializers.ListField(child=serializers.DictField(), help_text="Its improvements.")
    causes = serializers.SerializerMethodField(help_text="Why it could do no better.")
    points = serializers.SerializerMethodField(help_text="The metrics of a trade-off's plans.")

    def get_causes(self, run: Run) -> list[str]:
        return [in_words(Finding.from_json(cause), with_keys=True) for cause in run.causes]

    def get_points(self, run: Run) -> list[dict[str, float]]:
        return [point["metrics"] for point in run.points]


class Runs(generics.ListAPIView[Run]):
    rights = {"GET": Right.SEE_DRAFTS, "POST": Right.PLAN}
    serializer_class = RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        runs = services.runs_for(caller(self.request))
        return runs.as_list().filter(**RunFilters.read(self.request))

    @extend_schema(parameters=[RunFilters])
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Runs, the newest first."""
        return self.list(request)

    @extend_schema(request=OrderSerializer, responses={202: WatchedRunSerializer})
    def post(self, request: Request) -> Response:
        """Start a solve of an area's data as it is now. Poll the run until it has `finished`."""
        user = caller(request)
        data = OrderSerializer.parse(request.data, context={"user": user})
        planner = planner_for(data["kind"])
        origin = None if data["from_plan"] is None else open_plan(user, data["from_plan"])
        if origin and (origin.record.area, origin.record.kind) != (data["area"], planner.kind):
            raise serializers.ValidationError({"from_plan": _("It is of another area or kind.")})
        chosen = serializer_for("Choices", planner.choices()).parse(data["settings"], partial=True)
        overrides: Overrides = {"settings": chosen}
        if data["period"]:
            overrides = periods.overrides_for_the_next(data["area"], planner, chosen)
        order = services.Order(
            overrides,
            data["time_limit"] or services.DEFAULT_SECONDS,
            Method(data["method"]),
            data["seed"],
            data["stay_close"],
            data["name"],
            data["trade_off"],
            ends_early=not data["time_limit"],
        )
        run = services.start_run(user, data["area"], planner, order, origin)
        return _watched(request, run.pk, 202)


class RoutineSerializer(Strict):
    weekday = serializers.ChoiceField(WEEKDAYS, allow_null=True, help_text="Null for never.")
    days_ahead = serializers.IntegerField(
        default=routine.USUAL_DAYS_AHEAD,
        min_value=1,
        max_value=routine.MOST_DAYS_AHEAD,
        help_text="A period that starts later than this is left for another week.",
    )


class Routine(APIView):
    """The weekday on which the area's next roster and rotation are solved without being asked."""

    rights = {"GET": Right.SEE_DRAFTS, "PUT": Right.PLAN}

    @extend_schema(responses=RoutineSerializer)
    def get(self, request: Request, area: str) -> Response:
        stored = DraftRoutine.objects.filter(area=area_for(caller(request), area)).first()
        weekday = WEEKDAYS[stored.weekday] if stored else None
        days_ahead = stored.days_ahead if stored else routine.USUAL_DAYS_AHEAD
        return Response({"weekday": weekday, "days_ahead": days_ahead})

    @extend_schema(request=RoutineSerializer, responses=RoutineSerializer)
    def put(self, request: Request, area: str) -> Response:
        stored, given = area_for(caller(request), area), RoutineSerializer.parse(request.data)
        weekday = WEEKDAYS.index(given["weekday"]) if given["weekday"] else None
        routine.set_routine(caller(request), stored, weekday, given["days_ahead"])
        return self.get(request, area)


class OneRun(APIView):
    rights = {"GET": Right.SEE_DRAFTS}

    @extend_schema(responses=WatchedRunSerializer)
    def get(self, request: Request, id: int) -> Response:
        return _watched(request, id)


class Stop(APIView):
    """Stop and keep the best plan so far. The run finishes a moment later."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=None, responses={202: WatchedRunSerializer})
    def post(self, request: Request, id: int) -> Response:
        services.stop_run(_run(request, id))
        return _watched(request, id, 202)


class Pick(APIView):
    """Make a draft of one point of a trade-off, counted from 1."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=None, responses={201: WholePlanSerializer})
    def post(self, request: Request, id: int, number: int) -> Response:
        draft = services.draft_from_point(caller(request), _run(request, id), number)
        return Response(whole_plan(caller(request), draft.pk), 201)


def _run(request: Request, pk: int) -> Run:
    return get_object_or_404(services.runs_for(caller(request)).as_list(), pk=pk)


def _watched(request: Request, pk: int, status: int = 200) -> Response:
    return Response(WatchedRunSerializer(_run(request, pk)).data, status)
