"""Downloading and deleting a saved mapping."""

import json
from copy import copy

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.mappings import saved
from planning.mappings.models import SavedMapping
from planning.web.context import visit
from planning.web.forms import confirmation, posted, showing_refusals


@needs(Right.RECORD_ABSENCES)
def download(request: Request, code: str, pk: int) -> HttpResponse:
    visit(request, code)
    mapping = _find(request, pk)
    text = json.dumps(mapping.content, indent=2, ensure_ascii=False)
    disposition = content_disposition_header(True, f"{mapping.name}.json")
    return HttpResponse(
        text, "application/json; charset=utf-8", headers={"Content-Disposition": disposition}
    )


@needs(Right.RECORD_ABSENCES)
def delete(request: Request, code: str, pk: int) -> HttpResponse:
    area, mapping, form = visit(request, code), _find(request, pk), forms.Form(posted(request))
    if form.is_valid():
        with showing_refusals(form):
            saved.delete(request.user, mapping)
            return redirect("upload", area.code)
    note = _("Colleagues lose it too, and a system that uploads under its name is refused.")
    return confirmation(
        request, form, mapping.name, note, lambda: saved.delete(request.user, copy(mapping))
    )


def _find(request: Request, pk: int) -> SavedMapping:
    if found := next((each for each in saved.visible_to(request.user) if each.pk == pk), None):
        return found
    raise Http404
