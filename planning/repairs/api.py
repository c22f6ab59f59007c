from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Strict
from planning.plans.publishing import REASON_LENGTH
from planning.plant.access import workers_of
from planning.repairs import services, swaps
from planning.repairs.absences import absence_for
from planning.repairs.models import Repair


class ProposalSerializer(Strict):
    absence = serializers.IntegerField(
        min_value=1, max_value=2**63 - 1, help_text="The id of a row of `absences`."
    )


class SwapSerializer(Strict):
    workers = serializers.ListField(
        child=serializers.CharField(), min_length=2, max_length=2, help_text="Their codes."
    )
    dates = serializers.ListField(
        child=serializers.DateField(),
        min_length=1,
        max_length=2,
        help_text="On each, the two exchange what they do.",
    )


class ReasonSerializer(Strict):
    reason = serializers.CharField(
        default="", allow_blank=True, max_length=REASON_LENGTH, help_text="Needed with warnings."
    )
    least_disturbing = serializers.BooleanField(
        default=False, help_text="Publish the `alternative` of a plan that has one."
    )


class MoveSerializer(serializers.Serializer[Any]):
    worker = serializers.CharField(help_text="Empty for a team.")
    name = serializers.CharField()
    when = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class RepairOptionSerializer(serializers.Serializer[Any]):
    plan = serializers.IntegerField(source="draft.record.pk", default=None, allow_null=True)
    others_moved = serializers.IntegerField()
    moves = MoveSerializer(many=True)
    new_concerns = serializers.ListField(child=serializers.CharField())


class RepairedPlanSerializer(RepairOptionSerializer):
    kind = serializers.CharField(source="former.record.kind")
    former = serializers.IntegerField(source="former.record.pk")
    alternative = RepairOptionSerializer(
        allow_null=True, help_text="For a line: one that is slower, and disturbs fewer people."
    )
    obstacles = serializers.ListField(
        child=serializers.CharField(), help_text="With any, this plan is not published."
    )


class RepairSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    absence = serializers.IntegerField(allow_null=True, help_text="Null for a swap.")
    finished = serializers.BooleanField()
    published_at = serializers.DateTimeField(allow_null=True)
    plans = RepairedPlanSerializer(many=True, help_text="Empty until it has finished.")


class Repairs(APIView):
    """Propose repairs to the plans that count on someone absent. Poll until it has `finished`."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=ProposalSerializer, responses={202: RepairSerializer})
    def post(self, request: Request) -> Response:
        absence = absence_for(caller(request), ProposalSerializer.parse(request.data)["absence"])
        return _shown(services.propose(caller(request), absence).pk, 202)


class Swaps(APIView):
    """Propose that two people exchange shifts. It is polled and published as a repair is."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=SwapSerializer, responses={202: RepairSerializer})
    def post(self, request: Request) -> Response:
        asked = SwapSerializer.parse(request.data)
        area = get_object_or_404(workers_of(caller(request)), code=asked["workers"][0]).area
        return _shown(
            swaps.propose(caller(request), area, asked["workers"], asked["dates"]).pk, 202
        )


class OneRepair(APIView):
    rights = {"GET": Right.SEE_DRAFTS, "DELETE": Right.PLAN}

    @extend_schema(responses=RepairSerializer)
    def get(self, request: Request, id: int) -> Response:
        return _shown(services.repair_for(caller(request), id).pk)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Discard a proposal with its drafts."""
        services.discard(caller(request), services.repair_for(caller(request), id))
        return Response(status=204)


class PublishRepair(APIView):
    """Publish all the repaired plans, or none."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=ReasonSerializer, responses=RepairSerializer)
    def post(self, request: Request, id: int) -> Response:
        asked = ReasonSerializer.parse(request.data)
        services.publish(caller(request), services.repair_for(caller(request), id), **asked)
        return _shown(id)


def _shown(pk: int, status: int = 200) -> Response:
    repair = get_object_or_404(Repair, pk=pk)
    finished = not repair.is_solving
    shown = {"id": pk, "absence": repair.absence_id, "published_at": repair.published_at}
    plans = services.outcomes(repair) if finished else []
    return Response(RepairSerializer(shown | {"finished": finished, "plans": plans}).data, status)
