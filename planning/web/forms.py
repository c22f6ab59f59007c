"""The way every form is shown, and how a service's refusal reaches it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django import forms
from django.db import transaction
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _

from planning.errors import RefusedError
from planning.sheets.remarks import BadInputError

_MOST_FAULTS_SHOWN = 20

Link = tuple[str, str]  # an address and its words


class Renderer(TemplatesSetting):
    form_template_name = "web/fields.html"


class TickedRows(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    """Any number of stored rows, each with a tick box."""

    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> Any:
        # Django would ask the database, which fails on a number that is too large for it.
        known = {str(pk) for pk in self.queryset.values_list("pk", flat=True)}  # type: ignore[union-attr]
        if unknown := [each for each in value or () if str(each) not in known]:
            message = self.error_messages["invalid_choice"]
            raise forms.ValidationError(message, "invalid_choice", {"value": unknown[0]})
        return super().clean(value)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def showing_refusals(form: forms.BaseForm) -> Iterator[None]:
    """Turn a refusal into errors on the form, and carry on after the block."""
    try:
        yield
    except RefusedError as error:
        form.add_error(None, str(error))
    except BadInputError as error:
        for fault in error.faults[:_MOST_FAULTS_SHOWN]:
            form.add_error(fault.column if fault.column in form.fields else None, fault.message)


def refusal_of(action: Callable[[], object]) -> str:
    """Why the action would be refused, if it would. Whatever it changes is rolled back."""
    try:
        with transaction.atomic():
            action()
            transaction.set_rollback(True)
    except (RefusedError, BadInputError) as error:
        return str(error)
    return ""


def refusal_page(
    request: HttpRequest, title: str, cause: str, instead: Sequence[Link] = ()
) -> HttpResponse:
    return render(request, "web/refusal.html", {"title": title, "cause": cause, "instead": instead})


def form_page(
    request: HttpRequest, form: forms.BaseForm, title: str, note: str = "", submit: str = ""
) -> HttpResponse:
    context = {"form": form, "title": title, "note": note, "submit": submit or _("Save")}
    return render(request, "web/form.html", context, status=422 if form.errors else 200)


def confirmation(
    request: HttpRequest,
    form: forms.BaseForm,
    name: str,
    note: str,
    deletion: Callable[[], object] | None = None,
    instead: Sequence[Link] = (),
) -> HttpResponse:
    """If a trial of the `deletion` is refused, the page says why and asks nothing."""
    if deletion and not form.errors and (cause := refusal_of(deletion)):
        title = _("%(name)s cannot be deleted") % {"name": name}
        return refusal_page(request, title, cause, instead)
    return form_page(request, form, _("Delete %(name)s?") % {"name": name}, note, _("Delete"))
