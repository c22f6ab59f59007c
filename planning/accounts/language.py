"""The language of the pages: the browser's, unless the user has chosen one."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right


class ChosenLanguageMiddleware(MiddlewareMixin):
    def process_request(self, request: Request) -> None:
        is_a_page = not request.path.startswith(("/api/", "/health/", "/ready/"))
        if is_a_page and request.user.is_authenticated and request.user.language:
            translation.activate(request.user.language)


@needs(Right.SEE_PUBLISHED)
@require_POST
def choose(request: Request) -> HttpResponse:
    chosen, back = request.POST.get("language", ""), request.POST.get("back", "")
    request.user.language = chosen if chosen in dict(settings.LANGUAGES) else ""
    request.user.save(update_fields=["language"])
    return redirect(
        back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home"
    )
