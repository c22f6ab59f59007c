"""The area that a page is about, and what every template needs for the navigation."""

from django.conf import settings
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.planners import all_planners
from planning.plant.models import Area


def visit(request: HttpRequest, code: str) -> Area:
    area = get_object_or_404(Area, code=code)
    remember_area(request, area)
    return area


def remember_area(request: HttpRequest, area: Area) -> None:
    """Pages that belong to no area go on showing the last one in the navigation."""
    vars(request)["area"] = area
    if request.session.get("area") != area.code:
        request.session["area"] = area.code


def site(request: HttpRequest) -> dict[str, object]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {"demo": settings.DEMO}
    areas = Area.objects.all()
    area = vars(request).get("area") or next(
        (each for each in areas if each.code == request.session.get("area")),
        next(iter(areas), None),
    )
    return {
        "demo": settings.DEMO,
        "can": {right.value: user.can(right) for right in Right},
        "areas": areas,
        "area": area,
        "planners": all_planners(),
        "languages": settings.LANGUAGES,
    }
