from datetime import timedelta

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planning.accounts.access import Request, needs, public
from planning.accounts.rights import Right
from planning.feeds import services
from planning.feeds.calendar import calendar_of
from planning.feeds.models import Feed
from planning.plant.models import Area, Worker
from planning.schedule import whereabouts
from planning.web.forms import posted
from planning.web.lists import page_of

_NEXT_SHIFTS = timedelta(hours=6)  # after the first to start


class FeedForm(forms.Form):
    worker = forms.ModelChoiceField(
        Worker.objects.filter(active=True).order_by("name", "code"),
        label=gettext_lazy("A page and a calendar for"),
        empty_label="",
        required=False,
    )
    area = forms.ModelChoiceField(
        Area.objects.filter(is_archived=False),
        label=gettext_lazy("Or a wall board for"),
        empty_label="",
        required=False,
    )
    language = forms.ChoiceField(
        label=gettext_lazy("Language"), choices=settings.LANGUAGES, initial=translation.get_language
    )

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["worker"]) == bool(self.cleaned_data["area"]):
            raise forms.ValidationError(_("Choose either a worker or an area."))


@needs(Right.MANAGE_ACCOUNTS)
@never_cache
def feed_list(request: Request) -> HttpResponse:
    form = FeedForm(posted(request), initial={"worker": request.GET.get("worker")})
    context: dict[str, object] = {}
    if form.is_valid():
        data = form.cleaned_data
        feed, secret = services.issue_secret(
            request.user, data["worker"] or data["area"], data["language"]
        )
        form, context = FeedForm(), {"made": feed}
        context["address"] = request.build_absolute_uri(feed.address(secret))
        context["own_page"] = request.build_absolute_uri(reverse("own-page", args=[secret]))
    context |= {
        "form": form,
        "page": page_of(request, Feed.objects.select_related("worker", "area")),
    }
    return render(request, "feeds/list.html", context, status=422 if form.errors else 200)


@needs(Right.MANAGE_ACCOUNTS)
@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    services.revoke(request.user, get_object_or_404(Feed, pk=pk))
    messages.success(request, _("The link no longer works."))
    return redirect("links")


@public
@require_safe
def calendar(request: Request, secret: str) -> HttpResponse:
    feed = services.feed_for(secret, worker__active=True)
    with translation.override(feed.language):
        return HttpResponse(calendar_of(feed), "text/calendar; charset=utf-8")


@public
@require_safe
def board(request: Request, secret: str) -> HttpResponse:
    try:
        feed = services.feed_for(secret, worker=None, area__is_archived=False)
    except Http404:
        if request.htmx:  # so that a screen stops showing what it had
            return HttpResponseClientRefresh()
        raise
    assert feed.area
    now = timezone.now()
    translation.activate(feed.language)
    people, _names = whereabouts.told_apart(whereabouts.in_area(feed.area, now))
    later = [
        (each, whereabouts.span(each.next)[0]) for each in people if each.next and not each.now
    ]
    context = {
        "place": feed.area,
        "now": now,
        "at_work": [each for each in people if each.now],
        "next_in": [each for each, start in later if start < later[0][1] + _NEXT_SHIFTS],
    }
    return render(request, "feeds/board.html", context)
