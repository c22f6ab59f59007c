"""Files that wait, with their mapping, between the steps of an upload."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import PurePath

from django.db import transaction
from django.utils import timezone

from planning.accounts.models import User
from planning.mappings import saved
from planning.mappings.mapping import FileMapping, from_json
from planning.plant.models import Area
from planning.sheets.decoding import UnknownEncodingError
from planning.uploads.models import Upload
from planning.uploads.services import Parcel

_KEPT_FOR = timedelta(days=1)
_MOST_KEPT_FOR_ONE_USER = 10


@transaction.atomic
def keep(
    user: User, area: Area, parcel: Parcel, mapping_name: str = "", then: Upload | None = None
) -> Upload:
    oldest = Upload.objects.filter(created_by=user).order_by("-id")[_MOST_KEPT_FOR_ONE_USER - 1 :]
    Upload.objects.filter(pk__in=list(oldest.values_list("pk", flat=True))).delete()
    Upload.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR).delete()
    kept = Upload(area=area, created_by=user, table=parcel.table, unit=parcel.unit, then=then)
    set_mapping(kept, parcel.mapping, mapping_name)
    for name, content in parcel.files:
        kept.files.create(name=name, content=content)
    return kept


def keep_in_order(user: User, area: Area, batches: Sequence[Parcel]) -> Upload:
    """Returns the first. Each leads to the next."""
    kept = None
    for batch in reversed(batches):
        kept = keep(user, area, *with_a_saved_mapping(user, batch), kept)
    assert kept
    return kept


def set_mapping(kept: Upload, mapping: FileMapping, name: str) -> None:
    kept.mapping, kept.mapping_name = mapping.as_json(), name
    kept.save()


def parcel_of(kept: Upload) -> Parcel:
    files = [(file.name, bytes(file.content)) for file in kept.files.all()]
    return Parcel(files, kept.table, kept.unit, from_json(kept.mapping or {}))


def with_a_saved_mapping(user: User, parcel: Parcel) -> tuple[Parcel, str]:
    """The parcel with the mapping that knows its headers, if one does, and that mapping's name.

    Raises `BadInputError` if the files cannot be opened, with or without a saved code page.
    """
    code_pages = dict.fromkeys(each.mapping.code_page for each in saved.visible_to(user))
    for code_page in () if parcel.table else code_pages:
        try:
            sheets = replace(parcel, mapping=FileMapping(code_page=code_page)).sheets()
        except UnknownEncodingError:
            continue
        if found := saved.recognised(user, sheets, code_page):
            return replace(parcel, mapping=found.mapping), found.name
    return parcel, ""


def name_to_offer(kept: Upload, parcel: Parcel) -> str:
    """That of the mapping in use, or else the first file's, without any date in it."""
    stem = PurePath(parcel.files[0][0]).stem
    undated = re.sub(r"[\s_.-]*\d[\d\s_.-]*$", "", stem) or stem
    return kept.mapping_name or saved.free_name(undated[:100])
