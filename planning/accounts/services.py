"""Creating and changing accounts and tokens."""

import json
import secrets
from collections.abc import Collection

from django.db import connection, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import SetupLink, Token, User, digest_of
from planning.accounts.rights import Right, Role
from planning.changes.log import log
from planning.changes.models import Action
from planning.compiled_queries import Rows
from planning.errors import RefusedError, StaleError
from planning.plant.models import Area

_LOGGED_FIELDS = ("username", "name", "role", "is_active")


def new_setup_secret() -> str | None:
    """A secret that creates the administrator, if there is none. It voids any earlier one."""
    SetupLink.objects.all().delete()
    if _has_an_administrator():
        return None
    secret = secrets.token_urlsafe(32)
    SetupLink.objects.create(digest=digest_of(secret))
    return secret


def setup_is_open(secret: str) -> bool:
    return SetupLink.objects.filter(digest=digest_of(secret)).exists()


@transaction.atomic
def create_administrator(secret: str, account: User) -> None:
    used, _counts = SetupLink.objects.filter(digest=digest_of(secret)).delete()
    if not used:
        raise RefusedError(_("This link has already been used."))
    account.role = Role.ADMINISTRATOR
    save_account(account, account)


def fingerprint(account: User) -> str:
    """Changes whenever something that an administrator's form shows does."""
    return digest_of(
        json.dumps([getattr(account, name) for name in (*_LOGGED_FIELDS, "limited_to")])
    )


@transaction.atomic
def save_account(actor: User, account: User, seen: str = "") -> None:
    """Refuses a change that would leave nobody able to manage accounts.

    `seen` is the account's fingerprint when it was read.
    """
    stored = _locked(account)
    if stored and seen and seen != fingerprint(stored):
        raise _stale()
    account.save()
    account.refresh_from_db()  # so that the log leaves out what others have changed
    if account.role == Role.ADMINISTRATOR and account.limited_to is not None:
        raise RefusedError(_("An administrator always has the whole plant."))
    if not _has_an_administrator():
        raise RefusedError(_("This is the only administrator. Give someone else that role first."))
    before, after = (
        {name: getattr(each, name) for name in _LOGGED_FIELDS} | _areas(each) if each else {}
        for each in (stored, account)
    )
    if stored and stored.password != account.password:
        after["password"] = _("changed")
    if before != after:
        action = Action.CHANGED if stored else Action.ADDED
        log(actor, action, "account", account.username, before, after, right=Right.MANAGE_ACCOUNTS)


@transaction.atomic
def change_password(account: User, password: str) -> None:
    """Refuses if the password that the owner has just proved is no longer the stored one."""
    stored = _locked(account)
    if stored is None or stored.password != account.password:
        raise _stale()
    account.set_password(password)
    save_account(account, account)


@transaction.atomic
def issue_token(
    actor: User, owner: User, name: str, *, read_only: bool, areas: Collection[Area] = ()
) -> str:
    """The new token's secret, which cannot be shown again. Without `areas` it has its owner's."""
    _require_control_of(actor, owner)
    for area in (area for area in areas if not owner.has_area(area.pk)):
        message = _("%(owner)s does not have the area %(area)s.")
        raise RefusedError(message % {"owner": owner, "area": area})
    secret = "ergo_" + secrets.token_urlsafe(32)
    token = owner.tokens.create(
        name=name,
        read_only=read_only,
        limited_to=[area.pk for area in areas] or None,
        digest=digest_of(secret),
    )
    after = {"owner": owner.username, "read_only": read_only} | _areas(token)
    log(actor, Action.ADDED, "token", name, {}, after, right=Right.MANAGE_ACCOUNTS)
    return secret


@transaction.atomic
def revoke_token(actor: User, token: Token) -> None:
    _require_control_of(actor, token.owner)
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        before = {"owner": token.owner.username, "read_only": token.read_only}
        log(actor, Action.DELETED, "token", token.name, before, {}, right=Right.MANAGE_ACCOUNTS)


def token_for(secret: str) -> Token | None:
    """The token with this secret, unless it is revoked or its owner may not sign in."""
    own, owners = ([f.attname for f in model._meta.concrete_fields] for model in (Token, User))
    fields = *own, *(f"owner__{name}" for name in owners)
    for row in Rows(Token, fields, {"digest": digest_of(secret)}):
        token = Token.from_db(connection.alias, own, row[: len(own)])
        token.owner = User.from_db(connection.alias, owners, row[len(own) :])
        if token.owner.may_sign_in and not token.revoked_at:
            return token
    return None


def area_names(holder: User | Token) -> str:
    """Those that it is limited to; empty if it is not limited."""
    if holder.limited_to is None:
        return ""
    return ", ".join(map(str, Area.objects.filter(pk__in=holder.limited_to))) or "–"


def _areas(holder: User | Token) -> dict[str, str]:
    return {"areas": names} if (names := area_names(holder)) else {}


def _locked(account: User) -> User | None:
    """The stored account. Administrators are locked too, so that two cannot demote each other."""
    rows = User.objects.filter(Q(role=Role.ADMINISTRATOR) | Q(pk=account.pk)).order_by("pk")
    return {each.pk: each for each in rows.select_for_update(no_key=True)}.get(account.pk)


def _stale() -> StaleError:
    return StaleError(_("Someone else changed this in the meantime. Check it, and save again."))


def _require_control_of(actor: User, owner: User) -> None:
    if actor != owner:
        actor.require(Right.MANAGE_ACCOUNTS)


def _has_an_administrator() -> bool:
    return any(user.may_sign_in for user in User.objects.filter(role=Role.ADMINISTRATOR))
