from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.filters import Filters, Strict
from planning.links import loans
from planning.links.models import Loan
from planning.plant.access import area_for
from solver.findings import listed


class BorrowingSerializer(Strict):
    worker = serializers.CharField(max_length=200, help_text="A code, or a whole name.")
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    shift = serializers.CharField(
        default=None, allow_null=True, help_text="Null to follow their own roster."
    )
    trained_for = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="Of the posts that need training."
    )


class LoanSerializer(serializers.Serializer[Loan]):
    id = serializers.IntegerField()
    worker = serializers.CharField(source="worker.code")
    lender = serializers.CharField(source="lender.code")
    area = serializers.CharField(source="area.code", help_text="That borrows them.")
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    shift = serializers.CharField(allow_null=True)
    trained_for = serializers.SerializerMethodField()

    def get_trained_for(self, loan: Loan) -> list[str]:
        return [post.code for post in loan.trained_for.all()]


class Loans(generics.ListAPIView[Loan]):
    """The workers whom an area has borrowed for its rotation, and those whom it has lent."""

    rights = {"GET": Right.SEE_DRAFTS, "POST": Right.PLAN}
    serializer_class = LoanSerializer
    queryset = Loan.objects.none()

    def get_queryset(self) -> QuerySet[Loan]:
        Filters.read(self.request)
        return _of(self.request, self.kwargs["area"]).prefetch_related("trained_for")

    @extend_schema(request=BorrowingSerializer, responses={201: LoanSerializer})
    def post(self, request: Request, area: str) -> Response:
        own, given = area_for(caller(request), area), BorrowingSerializer.parse(request.data)
        shifts = _with_codes(own.shifts.all(), "shift", [*filter(None, [given["shift"]])])
        posts = _with_codes(own.posts.all(), "trained_for", given["trained_for"])
        terms = loans.Terms(given["first_day"], given["last_day"], next(iter(shifts), None), posts)
        loan = loans.borrow(caller(request), own, loans.worker_called(own, given["worker"]), terms)
        return Response(LoanSerializer(loan).data, 201)


class OneLoan(generics.GenericAPIView[Loan]):
    """Deleting a loan ends it from today on. Either area may."""

    rights = {"GET": Right.SEE_DRAFTS, "DELETE": Right.PLAN}
    serializer_class = LoanSerializer

    def get(self, request: Request, area: str, id: int) -> Response:
        return Response(LoanSerializer(get_object_or_404(_of(request, area), pk=id)).data)

    def delete(self, request: Request, area: str, id: int) -> Response:
        loans.end(caller(request), get_object_or_404(_of(request, area), pk=id))
        return Response(status=204)


def _of(request: Request, code: str) -> QuerySet[Loan]:
    return loans.concerning(area_for(caller(request), code), date.min, date.max)


def _with_codes(rows: QuerySet[Any], field: str, codes: Sequence[str]) -> list[Any]:
    found = list(rows.filter(code__in=codes))
    if unknown := set(codes).difference(each.code for each in found):
        message = _("This area has no %(codes)s.") % {"codes": listed(sorted(unknown))}
        raise serializers.ValidationError({field: message})
    return found
