from django.db import models

from planning.plans.models import Plan
from planning.rotation.models import Post, Restriction


class StationPost(models.Model):
    """A post that was made from a station of a published line."""

    post = models.OneToOneField(Post, models.CASCADE)
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="+")
    station = models.PositiveSmallIntegerField()  # from 1


class StationRestriction(models.Model):
    """Marks a restriction as the line's, so that the next line may lift it. HR's own stay."""

    restriction = models.OneToOneField(Restriction, models.CASCADE)
