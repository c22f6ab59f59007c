from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.plant.models import Area, Worker


class Feed(models.Model):
    """A worker's page and calendar, or an area's board. Only the secret's hash is kept."""

    worker = models.ForeignKey(Worker, models.CASCADE, null=True, related_name="feeds")
    area = models.ForeignKey(Area, models.CASCADE, null=True, related_name="feeds")
    digest = models.CharField(max_length=64, unique=True)
    language = models.CharField(max_length=10)  # since a calendar program asks for none
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(worker=None) ^ Q(area=None), name="feed_of_one_thing"
            )
        ]

    def __str__(self) -> str:
        words = _("Page and calendar of %(whose)s") if self.worker else _("Wall board of %(whose)s")
        return words % {"whose": self.worker or self.area}

    def address(self, secret: str) -> str:
        return reverse("calendar" if self.worker else "board", args=[secret])
