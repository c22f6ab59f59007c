import hashlib

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import RIGHT_LABELS, RIGHTS, Right, Role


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

    objects = BaseUserManager["User"]()
    USERNAME_FIELD = "username"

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

    @property
    def may_sign_in(self) -> bool:
        """A demo account's password is public, so it works in the demo alone."""
        return self.is_active and (settings.DEMO or not self.is_demo)

    def can(self, right: Right) -> bool:
        return right in RIGHTS[self.role]

    def require(self, right: Right) -> None:
        if not self.can(right):
            raise PermissionDenied(self.lacks(right))

    def lacks(self, right: Right) -> str:
        message = gettext("Your role (%(role)s) may not %(do)s.")
        return message % {"role": self.get_role_display(), "do": RIGHT_LABELS[right]}


class Token(models.Model):
    """Lets a program use the API with its owner's role. Only the secret's hash is kept."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What it is for"), max_length=100)
    read_only = models.BooleanField(_("Read-only"), default=True)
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
