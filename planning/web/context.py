"""The area that a page is about, and what every template needs for the navigation."""

from typing import cast

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.planners import all_planners, planners_in_use
from planning.plant.access import area_for, open_areas_of
from planning.plant.models import Area

_AREA_COOKIE = "area"


def visit(request: HttpRequest, code: str) -> Area:
    area = area_for(cast(User, request.user), code)
    remember_area(request, area)
    return area


def remember_area(request: HttpRequest, area: Area) -> None:
    """Pages that belong to no area go on showing the last one in the navigation."""
    vars(request)["area"] = area


def last_area_code(request: HttpRequest) -> str:
    return request.COOKIES.get(_AREA_COOKIE, "")


class LastAreaMiddleware(MiddlewareMixin):
    """The area goes in a cookie, since a page that wrote to the session would wait for uploads."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        area = vars(request).get("area")
        if area and area.code != last_area_code(request):
            response.set_cookie(
                _AREA_COOKIE,
                area.code,
                max_age=settings.SESSION_COOKIE_AGE,
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Lax",
            )
        return response


def site(request: HttpRequest) -> dict[str, object]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {"demo": settings.DEMO}
    areas = open_areas_of(user)
    area = vars(request).get("area") or next(
        (each for each in areas if each.code == last_area_code(request)),
        next(iter(areas), None),
    )
    return {
        "demo": settings.DEMO,
        "can": {right.value: user.can(right) for right in Right},
        "areas": areas,
        "area": area,
        "planners": all_planners(),
        "planners_in_use": SimpleLazyObject(lambda: planners_in_use(area) if area else []),
        "languages": settings.LANGUAGES,
    }
