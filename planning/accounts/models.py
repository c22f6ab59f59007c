import hashlib
from collections.abc import Collection, Iterable
from typing import Any, Self, TypeVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import FOR_THE_WHOLE_PLANT, RIGHT_LABELS, RIGHTS, Right, Role

Rows = TypeVar("Rows", bound=models.QuerySet[Any])


def digest_of(secret: str) -> str:
    """Our secrets are long and random, so a fast hash is enough to make a stolen table useless."""
    return hashlib.sha256(secret.encode()).hexdigest()


class User(AbstractBaseUser):
    username = models.CharField(
        _("User name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(_("Full name"), max_length=150, blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role, default=Role.VIEWER)
    is_active = models.BooleanField(_("May sign in"), default=True)
    is_demo = models.BooleanField(default=False)
    language = models.CharField(max_length=10, blank=True)  # empty to follow the browser
    # The ids of areas, or null for the whole plant. With a relation, deleting someone's only area
    # would give them all the others.
    limited_to = models.JSONField(null=True, blank=True)

    objects = BaseUserManager["User"]()
    USERNAME_FIELD = "username"
    _as_stored: dict[str, object] = {}  # each field as this object last read or wrote it
    token_limited_to: list[int] | None = None  # while they act through such a token

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_account_per_name",
                violation_error_message=_("There is already an account with this user name."),
            ),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="known_role"),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    def save(self, *args: Any, **options: Any) -> None:
        """Write only the fields that were changed on this object.

        Django's own forms and commands save whole rows, which would bring back a role that an
        administrator took away after the row was read.
        """
        if self._as_stored and self.pk and options.get("update_fields") is None:
            changed = [name for name, old in self._as_stored.items() if getattr(self, name) != old]
            options["update_fields"] = changed
        super().save(*args, **options)
        self._note_as_stored(options.get("update_fields"))

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], *args: Any, **more: Any) -> Self:
        user = super().from_db(db, field_names, *args, **more)
        user._note_as_stored(field_names)
        return user

    def refresh_from_db(
        self, using: str | None = None, fields: Iterable[str] | None = None, *args: Any, **more: Any
    ) -> None:
        super().refresh_from_db(using, fields, *args, **more)
        self._note_as_stored(fields)

    def _note_as_stored(self, names: Iterable[str] | None) -> None:
        if names is None:
            names = (field.attname for field in self._meta.concrete_fields)
        self._as_stored = self._as_stored | {name: getattr(self, name) for name in names}

    @property
    def may_sign_in(self) -> bool:
        """A demo account's password is public, so it works in the demo alone."""
        return self.is_active and (settings.DEMO or not self.is_demo)

    @property
    def area_ids(self) -> set[int] | None:
        """Of the areas that they may see and act in; None for the whole plant."""
        limits = [set(ids) for ids in (self.limited_to, self.token_limited_to) if ids is not None]
        return set.intersection(*limits) if limits else None

    def has_area(self, pk: int) -> bool:
        return self.area_ids is None or pk in self.area_ids

    def within(self, rows: Rows, area: str = "area") -> Rows:
        """Those of the rows that are in their areas. `area` is the path to a row's area."""
        return rows if self.area_ids is None else rows.filter(**{f"{area}__in": self.area_ids})

    def can(self, right: Right) -> bool:
        is_out_of_reach = right in FOR_THE_WHOLE_PLANT and self.area_ids is not None
        return right in RIGHTS[self.role] and not is_out_of_reach

    def require(self, right: Right) -> None:
        if not self.can(right):
            raise PermissionDenied(self.lacks(right))

    def lacks(self, right: Right) -> str:
        message = gettext("Your role (%(role)s) may not %(do)s.")
        if right in RIGHTS[self.role]:
            message = gettext("You are limited to some areas, so you may not %(do)s.")
        return message % {"role": self.get_role_display(), "do": RIGHT_LABELS[right]}


class Token(models.Model):
    """Lets a program use the API with its owner's role. Only the secret's hash is kept."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What it is for"), max_length=100)
    read_only = models.BooleanField(_("Read-only"), default=True)
    limited_to = models.JSONField(null=True)  # as an account's, and never wider than its owner's
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class SetupLink(models.Model):
    """The one-time link that creates the first administrator."""

    digest = models.CharField(max_length=64, unique=True)
