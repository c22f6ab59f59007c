from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.planner_list import file_planner
from planning.plant.models import Area, Worker
from planning.web.tags import until

NAME_LENGTH = 200


class Snapshot(models.Model):
    """A planner's inputs at one moment. Later changes to the plant never reach it."""

    area = models.ForeignKey(Area, models.PROTECT)
    kind = models.CharField(max_length=20)
    overrides = models.JSONField()  # how it departs from the stored data: its period, a what-if
    tables = models.JSONField()  # holds health data
    table_digests = models.JSONField()
    digest = models.CharField(max_length=64)
    first_day = models.DateField(null=True)  # none for a plan that holds until it is replaced
    last_day = models.DateField(null=True)
    subject = models.CharField(max_length=NAME_LENGTH, blank=True)  # names such a plan
    baseline = models.JSONField(null=True)  # the content of the baseline plan

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "digest"], name="snapshot_once")]

    @property
    def title(self) -> str:
        first, last = self.first_day, self.last_day
        return until(first, last) if first and last else self.subject

    @property
    def has_ended(self) -> bool:
        return bool(self.last_day and self.last_day < timezone.localdate())

    @property
    def days(self) -> list[date]:
        """Those on which its plan would be in force. The end of time stands for “from now on”."""
        first, last = self.first_day or date.max, self.last_day or date.max
        return [first + timedelta(offset) for offset in range((last - first).days + 1)]


class PlanQuerySet(models.QuerySet["Plan"]):
    def published(self) -> "PlanQuerySet":
        return self.filter(version__isnull=False)

    def covering(self, kind: str, day: date) -> "PlanQuerySet":
        """The drafts that are for that day and are no what-ifs, the newest first."""
        drafts = self.filter(kind=kind, version=None).exclude(run__is_scenario=True)
        return drafts.filter(snapshot__first_day__lte=day, snapshot__last_day__gte=day).as_list()

    def with_details(self) -> "PlanQuerySet":
        """Adds `in_force`: whether the plan is the published one for at least one day."""
        in_force = models.Exists(PublishedDay.objects.filter(plan=models.OuterRef("pk")))
        related = self.select_related("area", "snapshot", "created_by", "published_by")
        return related.defer("snapshot__tables").annotate(in_force=in_force)

    def as_list(self) -> "PlanQuerySet":
        return self.with_details().defer("content", "snapshot__baseline")


class Plan(models.Model):
    """A draft until it is given a version. From then on it never changes, but can be withdrawn."""

    area = models.ForeignKey(Area, models.PROTECT, related_name="plans")
    kind = models.CharField(max_length=20)
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="plans")
    parent = models.ForeignKey("self", models.SET_NULL, null=True, related_name="children")
    name = models.CharField(max_length=NAME_LENGTH)
    content = models.JSONField()  # the planner's own form; an edit replaces top-level entries
    metrics = models.JSONField()
    solved = models.JSONField(null=True)  # the status, bound, metrics and causes of its solve
    revision = models.PositiveIntegerField(default=0)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    version = models.PositiveIntegerField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    published_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # for publishing in spite of warnings
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)
    brought_back = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # by that
    # Set by the migration of a release that corrects a formula, until `rescoring` has caught up.
    needs_scoring = models.BooleanField(default=False)

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["area", "kind", "version"], name="one_plan_per_version"
            ),
            models.CheckConstraint(
                condition=Q(version=None, published_at=None)
                | Q(version__isnull=False, published_at__isnull=False),
                name="published_with_a_version",
            ),
        ]

    def __str__(self) -> str:
        if self.version:
            return _("Version %(number)s") % {"number": self.version}
        return _("Draft %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @property
    def planner_title(self) -> str:
        return str(file_planner(self.kind).title)

    @property
    def is_draft(self) -> bool:
        return self.version is None

    @property
    def has_ended(self) -> bool:
        return not self.is_draft and self.snapshot.has_ended

    @property
    def as_solved(self) -> bool:
        """Whether what the solver said about it still applies."""
        return bool(self.solved) and self.solved["metrics"] == self.metrics


class Edit(models.Model):
    """A change by hand, with what it takes to undo it."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="edits")
    description = models.TextField()
    replaced = models.JSONField()  # the entries of the plan's content as they were

    class Meta:
        ordering = ["-id"]


class PublishedDay(models.Model):
    """Which plan is in force on a date. The constraint keeps it to one."""

    area = models.ForeignKey(Area, models.CASCADE)
    kind = models.CharField(max_length=20)
    date = models.DateField()
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="days_in_force")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["area", "kind", "date"], name="one_plan_a_day")
        ]


class ChangedDay(models.Model):
    """What a worker was to do on a day, before the last change to what is published for it."""

    worker = models.ForeignKey(Worker, models.CASCADE, related_name="changed_days")
    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    date = models.DateField()  # of the change itself, for a duty that holds until it is replaced
    before = models.JSONField()  # each duty in words

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["worker", "area", "kind", "date"], name="changed_once")
        ]
