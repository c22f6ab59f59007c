"""The OpenAPI description, and the page that shows it."""

from typing import Any

from csp.decorators import csp_update
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from planning.accounts.access import public
from planning.accounts.rights import RIGHTS, Role
from planning.api.errors import ErrorSerializer


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "planning.api.access.BearerToken"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    """Adds the roles that may call each operation, and the error format."""

    def get_operation(self, *arguments: Any, **options: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*arguments, **options)
        right = getattr(self.view, "rights", {}).get(self.method)
        if operation is None or right is None:
            return operation if getattr(self.view, "is_public", False) else None
        roles = ", ".join(role.value for role in Role if right in RIGHTS[role])
        operation["description"] = f"{operation.get('description', '')}\n\nRoles: {roles}.".strip()
        error = {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}
        operation["responses"]["4XX"] = {
            "description": "Refused.",
            "content": {"application/json": error},
        }
        return operation


@public
@csp_update({"style-src": ["'self'", "'unsafe-inline'"]})  # Swagger UI styles its icons inline
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
