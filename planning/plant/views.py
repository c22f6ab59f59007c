from copy import copy

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.planners import usual_planner
from planning.plant import services
from planning.plant.access import areas_of, open_areas_of
from planning.sheets.kinds import NAME_LENGTH
from planning.web.context import visit
from planning.web.forms import confirmation, form_page, posted, showing_refusals
from planning.web.lists import search_words


class AreaForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"),
        help_text=gettext_lazy(
            "A part of the plant that is planned on its own, such as Production."
        ),
        max_length=NAME_LENGTH,
    )


@needs(Right.SEE_PUBLISHED)
def area_home(request: Request, code: str) -> HttpResponse:
    return redirect("planner", code, usual_planner(visit(request, code)).kind)


@needs(Right.SEE_PUBLISHED)
def area_list(request: Request) -> HttpResponse:
    headcount = Count("workers", filter=Q(workers__active=True))
    areas = areas_of(request.user).annotate(headcount=headcount)
    for word in search_words(request):
        areas = areas.filter(name__icontains=word)
    return render(request, "plant/areas.html", {"listed": areas.order_by("is_archived", "id")})


@needs(Right.CHANGE_RULES)
def area_form(request: Request, code: str | None = None) -> HttpResponse:
    area = visit(request, code) if code else None
    if area is None:
        request.user.require(Right.ADD_AREAS)
    form = AreaForm(posted(request), initial={"name": area and area.name})
    if form.is_valid():
        with showing_refusals(form):
            saved = services.save_area(request.user, form.cleaned_data["name"], area)
            return redirect("areas") if area else area_home(request, saved.code)
    return form_page(request, form, _("Rename the area") if area else _("Add an area"))


@needs(Right.CHANGE_RULES)
def area_delete(request: Request, code: str) -> HttpResponse:
    area, form = visit(request, code), forms.Form(posted(request))

    def delete() -> None:
        services.delete_area(request.user, copy(area))  # deleting takes an object's id away

    if form.is_valid():
        with showing_refusals(form):
            delete()
            return redirect("areas")
    instead = [] if area.is_archived else [(reverse("area-archive", args=[code]), _("Archive"))]
    return confirmation(request, form, str(area), _("All its data goes with it."), delete, instead)


@needs(Right.CHANGE_RULES)
def area_archive(request: Request, code: str) -> HttpResponse:
    area, form = visit(request, code), forms.Form(posted(request))
    if form.is_valid():
        with showing_refusals(form):
            services.set_archived(request.user, area, is_archived=True)
            return redirect("areas")
    note = _(
        "It leaves the menus, Today, the workers’ pages and the plant’s schedules, and nothing in "
        "it can change. Its plans and data are kept, and you can restore it under All areas."
    )
    return form_page(request, form, _("Archive %(area)s?") % {"area": area}, note, _("Archive"))


@needs(Right.CHANGE_RULES)
@require_POST
def area_restore(request: Request, code: str) -> HttpResponse:
    services.set_archived(request.user, visit(request, code), is_archived=False)
    return redirect("area", code)


@needs(Right.CHANGE_PEOPLE)
def worker_move(request: Request, code: str, pk: int) -> HttpResponse:
    area = visit(request, code)
    worker, form = get_object_or_404(area.workers, pk=pk), forms.Form(posted(request))
    form.fields["area"] = forms.ModelChoiceField(
        open_areas_of(request.user).exclude(pk=area.pk),
        label=_("New area"),
        help_text=_(
            "Tests and absences go along. A fixed shift and a capacity group stay behind, and "
            "apply again if they return."
        ),
    )
    if form.is_valid():
        with showing_refusals(form):
            services.move_worker(request.user, worker, form.cleaned_data["area"])
            messages.success(request, _("Saved."))
            return redirect("workers", worker.area.code)
    return form_page(
        request,
        form,
        _("Move %(worker)s") % {"worker": worker},
        submit=pgettext("a worker", "Move"),
    )
