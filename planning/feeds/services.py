import secrets

from django.db import transaction
from django.http import Http404
from django.utils.translation import gettext as _

from planning.accounts.models import User, digest_of
from planning.accounts.rights import Right
from planning.changes.log import log
from planning.changes.models import Action
from planning.feeds.models import Feed
from planning.plant.models import Area, Worker


@transaction.atomic
def issue(actor: User, of: Worker | Area, language: str) -> tuple[Feed, str]:
    """The new feed and its address, which cannot be shown again."""
    feed, secret = issue_secret(actor, of, language)
    return feed, feed.address(secret)


@transaction.atomic
def issue_secret(actor: User, of: Worker | Area, language: str) -> tuple[Feed, str]:
    secret = secrets.token_urlsafe(32)
    feed = of.feeds.create(digest=digest_of(secret), language=language)
    after = {"language": language}
    log(actor, Action.ADDED, "link", str(feed), {}, after, right=Right.MANAGE_ACCOUNTS)
    return feed, secret


@transaction.atomic
def revoke(actor: User, feed: Feed) -> None:
    before = {"language": feed.language}
    log(actor, Action.DELETED, "link", str(feed), before, {}, right=Right.MANAGE_ACCOUNTS)
    feed.delete()


def feed_for(secret: str, **conditions: object) -> Feed:
    feed = Feed.objects.filter(digest=digest_of(secret), **conditions).first()
    if feed is None:
        raise Http404(_("This link is unknown or has been revoked."))
    return feed
