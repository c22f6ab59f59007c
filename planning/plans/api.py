from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Filters, Strict
from planning.plans import exports, publishing, withdrawing
from planning.plans.models import Plan
from planning.plans.opened import open_plan, plans_for
from planning.sheets.remarks import in_words
from solver.findings import Finding


class PlanFilters(Filters):
    area = serializers.CharField(source="area__code")
    kind = serializers.CharField()
    draft = serializers.BooleanField(source="version__isnull")
    in_force = serializers.BooleanField(help_text="On at least one of its days.")
    date_from = serializers.DateField(
        source="snapshot__last_day__gte",
        help_text="Either date leaves out plans that have no period.",
    )
    date_to = serializers.DateField(source="snapshot__first_day__lte")


class PlanSerializer(serializers.Serializer[Any]):
    """A viewer's token gets neither the name, nor the metrics, nor a reason."""

    id = serializers.IntegerField()
    kind = serializers.CharField()
    area = serializers.CharField(source="area.code")
    first_day = serializers.DateField(
        source="snapshot.first_day", allow_null=True, help_text="Null for a line."
    )
    last_day = serializers.DateField(source="snapshot.last_day", allow_null=True)
    version = serializers.IntegerField(allow_null=True, help_text="Null for a draft.")
    in_force = serializers.BooleanField()
    revision = serializers.IntegerField(help_text="Rises with every edit.")
    published_at = serializers.DateTimeField(allow_null=True)
    withdrawn_at = serializers.DateTimeField(allow_null=True)
    ended = serializers.BooleanField(source="has_ended", help_text="Published, and now past.")
    name = serializers.CharField(required=False)
    metrics = serializers.DictField(required=False)
    reason = serializers.CharField(required=False, allow_blank=True)
    withdrawal_reason = serializers.CharField(required=False, allow_blank=True)

    def to_representation(self, instance: Plan) -> dict[str, Any]:
        shown: dict[str, Any] = super().to_representation(instance)
        if self.context["user"].can(Right.SEE_DRAFTS):
            return shown
        return {name: shown[name] for name in shown if self.fields[name].required}


class FindingSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    message = serializers.CharField()
    rows = serializers.ListField(child=serializers.DictField())


class WholePlanSerializer(PlanSerializer):
    plan = serializers.ListField(child=serializers.DictField(), help_text="The plan table's rows.")
    bound = serializers.FloatField(required=False, allow_null=True)
    changed_inputs = serializers.ListField(child=serializers.CharField(), required=False)
    violations = FindingSerializer(many=True, required=False)
    warnings = FindingSerializer(many=True, required=False)


class PublishSerializer(Strict):
    revision = serializers.IntegerField(help_text="The one that you read. A later edit refuses it.")
    reason = serializers.CharField(
        default="",
        allow_blank=True,
        max_length=publishing.REASON_LENGTH,
        help_text="Needed if the plan has warnings, or its inputs have changed.",
    )


class WithdrawSerializer(Strict):
    reason = serializers.CharField(max_length=publishing.REASON_LENGTH)
    bring_back = serializers.BooleanField(
        default=True, help_text="Put the version that it replaced in force again."
    )


@extend_schema(parameters=[PlanFilters])
class Plans(generics.ListAPIView[Plan]):
    """Plans, the newest first. A viewer's token sees only published ones."""

    rights = {"GET": Right.SEE_PUBLISHED}
    serializer_class = PlanSerializer

    def get_queryset(self) -> QuerySet[Plan]:
        return plans_for(caller(self.request)).as_list().filter(**PlanFilters.read(self.request))

    def get_serializer_context(self) -> dict[str, Any]:
        return {"user": self.request.user}


class OnePlan(APIView):
    rights = {"GET": Right.SEE_PUBLISHED}

    @extend_schema(responses=WholePlanSerializer)
    def get(self, request: Request, id: int) -> Response:
        return Response(whole_plan(caller(request), id))


class Publish(APIView):
    """Put a draft in force for each of its days."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=PublishSerializer, responses=WholePlanSerializer)
    def post(self, request: Request, id: int) -> Response:
        user = caller(request)
        publishing.publish(user, open_plan(user, id), **PublishSerializer.parse(request.data))
        return Response(whole_plan(user, id))


class Withdraw(APIView):
    """Take a published plan out of force. The days that were worked by it stay on record."""

    rights = {"POST": Right.PLAN}

    @extend_schema(request=WithdrawSerializer, responses=WholePlanSerializer)
    def post(self, request: Request, id: int) -> Response:
        user = caller(request)
        record = open_plan(user, id).record
        withdrawing.withdraw(user, record, **WithdrawSerializer.parse(request.data))
        return Response(whole_plan(user, id))


def whole_plan(user: User, pk: int) -> dict[str, Any]:
    opened = open_plan(user, pk)
    shown = dict(PlanSerializer(opened.record, context={"user": user}).data)
    if user.can(Right.SEE_DRAFTS):
        shown |= {
            "bound": opened.bound,
            "changed_inputs": opened.changed_inputs,
            "violations": list(map(_shown, opened.assessment.violations)),
            "warnings": list(map(_shown, (*opened.causes, *opened.assessment.warnings))),
        }
    return shown | {"plan": exports.plan_rows(user, opened)}


def _shown(finding: Finding) -> dict[str, object]:
    return finding.as_dict() | {"message": in_words(finding, with_keys=True)}
