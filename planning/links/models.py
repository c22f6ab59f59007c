from datetime import date, timedelta

from django.db import models
from django.db.models import F, Q

from planning.plans.models import Plan
from planning.plant.models import Area, Shift, Worker
from planning.rotation.models import Post, Restriction


class StationPost(models.Model):
    """A post that was made from a station of a published line."""

    post = models.OneToOneField(Post, models.CASCADE)
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="+")
    station = models.PositiveSmallIntegerField()  # from 1


class StationRestriction(models.Model):
    """Marks a restriction as the line's, so that the next line may lift it. HR's own stay."""

    restriction = models.OneToOneField(Restriction, models.CASCADE)


class Loan(models.Model):
    """Some days on which a worker joins another area's rotation. Their roster stays their own."""

    worker = models.ForeignKey(Worker, models.CASCADE, related_name="loans")
    lender = models.ForeignKey(Area, models.CASCADE, related_name="+")
    area = models.ForeignKey(Area, models.CASCADE, related_name="loans")  # that borrows them
    first_day = models.DateField()
    last_day = models.DateField()
    shift = models.ForeignKey(Shift, models.SET_NULL, null=True, related_name="+")  # none for any
    trained_for = models.ManyToManyField(Post, related_name="+")

    class Meta:
        ordering = ["first_day", "id"]
        constraints = [
            models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="loan_in_order")
        ]

    @property
    def days(self) -> list[date]:
        count = (self.last_day - self.first_day).days + 1
        return [self.first_day + timedelta(offset) for offset in range(count)]
