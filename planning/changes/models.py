from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.plant.models import Area


class Action(models.TextChoices):
    ADDED = "added", _("Added")
    CHANGED = "changed", _("Changed")
    DELETED = "deleted", _("Deleted")
    ERASED = "erased", _("Erased")
    PUBLISHED = "published", _("Published")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Change(models.Model):
    """Names are copied in, so that an entry outlives what it describes."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    area = models.CharField(max_length=120, blank=True)
    in_area = models.ForeignKey(Area, models.SET_NULL, null=True, related_name="+")
    action = models.CharField(max_length=20, choices=Action)
    subject = models.CharField(max_length=40)  # a table's name, or "plan", "account" and so on
    label = models.CharField(max_length=300)
    worker = models.CharField(max_length=40, blank=True, db_index=True)  # whose own data it is
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    right = models.CharField(max_length=30)  # that it takes to see the entry at all
    health_fields = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]

    def seen_by(self, user: User) -> list[tuple[str, object, object]]:
        """Each field with its value before and after, less what the user may not see."""
        hidden = () if user.can(Right.SEE_HEALTH) else self.health_fields
        names = (name for name in self.before | self.after if name not in hidden)
        return [(name, self.before.get(name), self.after.get(name)) for name in names]
