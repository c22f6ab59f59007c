"""Cards to hand out, each with the QR code of a worker's own page."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import segno
from django import forms
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse, QueryDict
from django.http.request import split_domain_port
from django.shortcuts import render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.feeds import services
from planning.feeds.models import Feed
from planning.plant.models import Area, Worker
from planning.rosters.models import Contract, Crew
from planning.web.context import visit
from planning.web.forms import form_page, posted

_THIS_COMPUTER = ("localhost", "127.0.0.1", "[::1]")


class Card(NamedTuple):
    worker: Worker
    address: str
    picture: str  # as a data URI


class CardsForm(forms.Form):
    def __init__(self, data: QueryDict | None, area: Area, **options: Any) -> None:
        super().__init__(data, **options)
        self.workers = area.workers.filter(active=True).order_by("name", "code")
        crews = Crew.objects.filter(area=area).order_by("id")
        choices: list[tuple[str, Any]] = [("all", _("Everyone in %(area)s") % {"area": area})]
        choices += [(f"crew-{crew.pk}", _("Crew %(crew)s") % {"crew": crew}) for crew in crews]
        choices += [(_("One worker"), [(f"worker-{each.pk}", str(each)) for each in self.workers])]
        self.fields = {
            "whose": forms.ChoiceField(label=_("Cards for"), choices=choices),
            "language": forms.ChoiceField(
                label=_("Language"), choices=settings.LANGUAGES, initial=translation.get_language
            ),
            "revoke": forms.BooleanField(
                label=_("Stop their earlier cards and calendars from working"), required=False
            ),
        }

    def chosen(self) -> QuerySet[Worker]:
        kind, _dash, pk = self.cleaned_data["whose"].partition("-")
        if kind == "crew":
            return self.workers.filter(pk__in=Contract.objects.filter(crew=pk).values("worker"))
        return self.workers.filter(pk=pk) if pk else self.workers

    def clean(self) -> None:
        if not self.errors and not self.chosen():
            raise forms.ValidationError(_("There is nobody to print a card for."))


@needs(Right.PRINT_CARDS)
@never_cache
def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    form = CardsForm(posted(request), area)
    if not form.is_valid():
        note = _(
            "Each card opens that worker’s own page on a phone, without signing in: their shifts "
            "and posts, and no health data."
        )
        return form_page(request, form, _("Cards for workers"), note, _("Make the cards"))
    with transaction.atomic():
        area.lock(for_drafts=True)
        cards = list(_issued(request, form))
    context = {
        "cards": cards,
        "card_language": form.cleaned_data["language"],
        "is_out_of_reach": split_domain_port(request.get_host())[0] in _THIS_COMPUTER,
    }
    return render(request, "feeds/cards.html", context)


def _issued(request: Request, form: CardsForm) -> Iterator[Card]:
    workers = form.chosen()
    for feed in Feed.objects.filter(worker__in=workers) if form.cleaned_data["revoke"] else ():
        services.revoke(request.user, feed)
    for worker in workers:
        _feed, secret = services.issue_secret(request.user, worker, form.cleaned_data["language"])
        address = request.build_absolute_uri(reverse("own-page", args=[secret]))
        yield Card(worker, address, segno.make_qr(address).svg_data_uri(scale=4, light="#fff"))
