from django.db import models
from django.urls import reverse

from planning.accounts.models import User
from planning.plans.models import Plan
from planning.plant.models import Absence, Area
from planning.runs.models import ACTIVE, Run


class Repair(models.Model):
    """A proposal, until it is published. One that has no absence is for a swap."""

    absence = models.ForeignKey(Absence, models.CASCADE, null=True, related_name="repairs")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    language = models.CharField(max_length=10)  # for what a solver's process writes down
    stages_begun = models.PositiveSmallIntegerField(default=0)
    published_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("repair", args=[self.pk])

    @property
    def area(self) -> Area:
        return self.absence.worker.area if self.absence else self.steps.earliest("id").former.area

    @property
    def is_solving(self) -> bool:
        return self.steps.filter(run__state__in=ACTIVE).exists()


class Step(models.Model):
    """The repair of one plan."""

    repair = models.ForeignKey(Repair, models.CASCADE, related_name="steps")
    former = models.ForeignKey(Plan, models.PROTECT, related_name="+")
    run = models.OneToOneField(Run, models.SET_NULL, null=True)
    # A swap's own draft, which takes no run.
    edited = models.OneToOneField(Plan, models.SET_NULL, null=True, related_name="+")
    takes_the_alternative = models.BooleanField(default=False)  # of its run, once it is published
    refusal = models.TextField(blank=True)  # why no run could start

    class Meta:
        ordering = ["id"]

    @property
    def draft(self) -> Plan | None:
        if self.run is None:
            return self.edited
        return self.run.alternative if self.takes_the_alternative else self.run.plan

    @property
    def drafts(self) -> list[Plan]:
        made = (self.run.plan, self.run.alternative) if self.run else (self.edited,)
        return list(filter(None, made))
