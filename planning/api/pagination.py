from typing import Any, cast

from django.core.paginator import Paginator
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request


class Pages(PageNumberPagination):
    page_size = 200
    page_size_query_param = "page_size"
    max_page_size = 2000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        """The first page is read before anything is counted, since it is usually the only one."""
        if self.page_query_param in request.query_params:
            return super().paginate_queryset(queryset, request, view)
        size = self.get_page_size(request) or self.page_size
        rows: Any = list(queryset[: size + 1])
        count = len(rows) if len(rows) <= size else Paginator(queryset, size).count
        super().paginate_queryset(cast(Any, range(count)), request, view)
        return rows[:size]
