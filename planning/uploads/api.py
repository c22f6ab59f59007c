from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning.accounts.rights import Right
from planning.api.access import caller
from planning.api.errors import RemarkSerializer
from planning.api.filters import Strict
from planning.mappings import saved
from planning.mappings.interpret import UnansweredError
from planning.mappings.mapping import FileMapping
from planning.plant.access import area_for
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.sheet import MAX_BYTES
from planning.uploads import services
from planning.uploads.form import table_choices


class UploadSerializer(Strict):
    file = serializers.ListField(
        child=serializers.FileField(),
        min_length=1,
        help_text="One or more workbooks, CSV files or zips.",
    )
    table = serializers.ChoiceField(
        list(table_choices()), default="", help_text="Which table a lone sheet holds."
    )
    unit = serializers.ChoiceField(
        ["kg", "lb"], default="kg", help_text="Of capacities that name none."
    )
    mapping = serializers.CharField(
        default="", allow_blank=True, help_text="The name of a saved mapping to read the files by."
    )
    finish_missing = serializers.BooleanField(
        default=False, help_text="Mark the open lots that the files lack as finished."
    )
    preview = serializers.BooleanField(
        default=False, help_text="Say what would change, and store nothing."
    )


class ChangeSerializer(serializers.Serializer[Any]):
    table = serializers.CharField(source="subject")
    action = serializers.CharField()
    name = serializers.CharField(source="label")
    before = serializers.DictField()
    after = serializers.DictField()


class OutcomeSerializer(serializers.Serializer[Any]):
    rows_read = serializers.DictField(child=serializers.IntegerField())
    changes = ChangeSerializer(many=True)
    notices = RemarkSerializer(many=True)
    plan = serializers.IntegerField(source="plan.pk", default=None, allow_null=True)
    plan_metrics = serializers.DictField(allow_null=True)
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="The open lots that a table of lots lacks."
    )


class Uploads(APIView):
    """Add and update rows from files: all of them, or none. A `plan` table becomes a draft.

    Changing a table takes the right to change it.
    """

    rights = {"POST": Right.RECORD_ABSENCES}
    parser_classes = (MultiPartParser,)

    @extend_schema(request=UploadSerializer, responses=OutcomeSerializer, tags=["uploads"])
    def post(self, request: Request, area: str) -> Response:
        user = caller(request)
        stored, data = area_for(user, area), UploadSerializer.parse(request.data)
        files = [(file.name, file.read(MAX_BYTES + 1)) for file in data["file"]]
        take = services.preview if data["preview"] else services.apply
        mapping = saved.named(user, data["mapping"]).mapping if data["mapping"] else FileMapping()
        parcel = services.Parcel(
            files,
            data["table"],
            data["unit"],
            mapping,
            full_export_at=timezone.now() if data["finish_missing"] else None,
        )
        try:
            outcome = take(user, stored, parcel)
        except UnansweredError as error:
            advice = _(
                "To answer, upload the file once in the browser, save its mapping, and name it."
            )
            raise BadInputError([*error.faults, Remark(advice, column="mapping")]) from None
        return Response(OutcomeSerializer(outcome).data)
