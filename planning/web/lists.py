"""Searching and paging a list."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

_ROWS_ON_A_PAGE = 50


def search_words(request: HttpRequest) -> list[str]:
    return request.GET.get("q", "").replace("\0", "").split()[:10]


def page_of(request: HttpRequest, rows: Any) -> Page[Any]:
    return Paginator(rows, _ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
