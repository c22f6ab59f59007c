"""What every request goes through: a line in the log, and a plain answer to passing trouble."""

import logging
import time
from collections.abc import Callable

from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from planning.errors import RefusedError, TooFastError
from planning.web.errors import error_page, too_fast

logger = logging.getLogger(__name__)


class RequestMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = self.get_response(request)
        # The route and not the address, which may hold a secret or what someone searched for.
        route = f"/{request.resolver_match.route}" if request.resolver_match else ""
        fields = {"method": request.method, "route": route, "status": response.status_code}
        fields["ms"] = round(1000 * (time.perf_counter() - started))
        logger.info("%(method)s %(route)s %(status)s", fields, extra={"fields": fields})
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, TooFastError):
            return too_fast(request, error)
        if isinstance(error, RefusedError):
            return error_page(request, 409, error.code, str(error))
        if isinstance(error, IntegrityError):
            logger.warning("A constraint refused a change.", exc_info=error)
            message = _(
                "Someone else changed this at the same moment, so nothing was done. Try again."
            )
            return error_page(request, 409, "stale", message)
        return None
