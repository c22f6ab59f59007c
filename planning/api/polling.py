"""Telling a caller that a schedule has not changed, without reading its rows.

An ETag has two parts. The first stands for all that the reply depends on: the question, the
language, and the stamp of each area in it. The second is of the reply itself, so that a change
that does not touch this reply still gets a 304, if a slower one.
"""

import re
from hashlib import blake2s
from importlib.metadata import version
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpResponse, HttpResponseNotModified
from django.http.response import HttpResponseBase
from django.utils.translation import get_language
from rest_framework import generics
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from planning.accounts.rate import discount
from planning.accounts.rights import Right
from planning.api.access import caller, counted_as
from planning.compiled_queries import Rows
from planning.plant.models import Area

_TAG = re.compile(r'"(\w+)\.(\w+)"')
_DISCOUNT = 0.9  # against the rate limit, for a reply that has read no rows
_JSON = "application/json"
_VERSION = version("ergoplan")


class Stamped(NamedTuple):
    pk: int
    code: str
    stamp: str
    is_archived: bool


class PolledView(generics.ListAPIView[Any]):
    """`list` keeps to `areas`: the one that is asked for, or else the caller's open ones."""

    rights = {"GET": Right.SEE_PUBLISHED}
    areas: list[Stamped]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        if request.headers.get("Accept", "*/*") in ("*/*", _JSON):  # which is slow to parse
            return self.get_renderers()[0], _JSON
        return super().perform_content_negotiation(request, force)

    def get(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        asked, every = request.query_params.get("area"), Rows(Area, Stamped._fields, {})
        user = caller(request)
        own = (area for area in map(Stamped._make, every) if user.has_area(area.pk))
        self.areas = [a for a in own if (a.code == asked.strip() if asked else not a.is_archived)]
        inputs = _VERSION, settings.TIME_ZONE, get_language(), request.get_full_path(), self.areas
        state = _digest(repr(inputs).encode())
        known = dict(_TAG.findall(request.headers.get("If-None-Match", "")))
        if state in known:
            discount(counted_as(request.auth), _DISCOUNT)
            return _tagged(HttpResponseNotModified(), state, known[state])
        body = JSONRenderer().render(self.list(request).data)
        content = _digest(body)
        if content in known.values():
            return _tagged(HttpResponseNotModified(), state, content)
        return _tagged(HttpResponse(body, _JSON), state, content)


def _tagged(response: HttpResponseBase, state: str, content: str) -> HttpResponseBase:
    response["ETag"] = f'"{state}.{content}"'
    return response


def _digest(data: bytes) -> str:
    return blake2s(data, digest_size=12).hexdigest()
