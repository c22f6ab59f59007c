"""Bearer tokens, and the same rights that the pages go by."""

from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, MethodNotAllowed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from planning.accounts.models import Token, User
from planning.accounts.rate import count_request
from planning.accounts.services import token_for
from planning.plant.access import areas_of
from planning.plant.models import Area


class BearerToken(TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        """Calls count against their token, or against their address if they have no good one."""
        found = None
        try:
            found = super().authenticate(request)
        finally:
            count_request(counted_as(found[1]) if found else request.META.get("REMOTE_ADDR", ""))
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = token_for(key)
        if token is None:
            raise AuthenticationFailed(_("This token is unknown or has been revoked."))
        token.owner.token_limited_to = token.limited_to
        return token.owner, token


def counted_as(token: Any) -> str:
    return f"token {token.pk}"


class HasTheRight(BasePermission):
    """A view lists a right for each method in `rights`. A method that is not listed is closed."""

    def has_permission(self, request: Request, view: object) -> bool:
        if not isinstance(request.auth, Token):
            return False
        method = "GET" if request.method == "HEAD" else str(request.method)
        right = getattr(view, "rights", {}).get(method)
        if right is None:
            raise MethodNotAllowed(method)
        request.auth.owner.require(right)
        if request.auth.read_only and method not in SAFE_METHODS:
            raise PermissionDenied(_("This token is read-only."))
        return True


def caller(request: Request) -> User:
    return cast(User, request.user)


class AreaCode(serializers.SlugRelatedField[Area]):
    """One of the areas of the context's `user`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(slug_field="code", queryset=Area.objects.all(), **options)

    def get_queryset(self) -> QuerySet[Area]:
        return areas_of(self.context["user"])
