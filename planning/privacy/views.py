from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.plant.access import worker_for
from planning.privacy.erasure import erase
from planning.privacy.export import sheets_about
from planning.web.context import remember_area
from planning.web.downloads import sheets_download
from planning.web.forms import form_page, posted, showing_refusals


class EraseForm(forms.Form):
    code = forms.CharField(label=gettext_lazy("Type their code to confirm"))


@needs(Right.CHANGE_PEOPLE)
def export(request: Request, pk: int) -> HttpResponse:
    worker = worker_for(request.user, pk)
    return sheets_download(
        list(sheets_about(request.user, worker)), [], f"person-{worker.pk}", "xlsx"
    )


@needs(Right.CHANGE_PEOPLE)
def erase_page(request: Request, pk: int) -> HttpResponse:
    worker, form = worker_for(request.user, pk), EraseForm(posted(request))
    remember_area(request, worker.area)
    if form.is_valid() and form.cleaned_data["code"] != worker.code:
        form.add_error("code", _("This is not their code."))
    if form.is_valid():
        with showing_refusals(form):
            erase(request.user, worker)
            messages.success(request, _("Erased. Backups from before now still hold their data."))
            return redirect("workers", worker.area.code)
    note = _(
        "Their name and health data are removed for good, also from published plans and the log, "
        "and so are their absences, requests and contract. Plans keep their code, with the days "
        "and terms that were planned on, and those plans’ scores change. Export their data first "
        "if you must keep it."
    )
    return form_page(request, form, _("Erase %(worker)s?") % {"worker": worker}, note, _("Erase"))
