from django.db import models
from django.dispatch import Signal
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.accounts.models import User
from planning.plans.models import NAME_LENGTH, Plan, Snapshot
from planning.plant.models import Area


class State(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Solving")
    OPTIMAL = "optimal", _("Proven best")
    FEASIBLE = "feasible", _("Solved")
    INCOMPLETE = "incomplete", _("Incomplete")
    INFEASIBLE = "infeasible", _("Rules conflict")
    TIMEOUT = "timeout", _("No plan in time")
    STOPPED = "stopped", _("Stopped")
    FAILED = "failed", _("Failed")


ACTIVE = (State.QUEUED, State.RUNNING)

# Sent with the `run`, in the transaction that ends it and under its area's lock.
run_finished = Signal()


class RunQuerySet(models.QuerySet["Run"]):
    def active(self) -> "RunQuerySet":
        return self.filter(state__in=ACTIVE)

    def as_list(self) -> "RunQuerySet":
        related = self.select_related("area", "plan", "created_by")
        return related.defer("start", "best", "plan__content")


class Run(models.Model):
    area = models.ForeignKey(Area, models.PROTECT, related_name="runs")
    kind = models.CharField(max_length=20)
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="runs")
    parent = models.ForeignKey(Plan, models.SET_NULL, null=True, related_name="runs_from")
    start = models.JSONField(null=True)  # the content to start from, with its pins
    name = models.CharField(max_length=NAME_LENGTH)
    method = models.CharField(max_length=20)
    seconds = models.FloatField()
    ends_early = models.BooleanField(default=False)  # no limit was given, so that is only the most
    seed = models.BigIntegerField()
    stay_close = models.BooleanField()
    trade_off = models.BooleanField(default=False)
    mends = models.BooleanField(default=False)  # an absence, and nothing else
    is_scenario = models.BooleanField(default=False)
    lane = models.CharField(max_length=10)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    heartbeat_at = models.DateTimeField(default=timezone.now)  # while queued: when last sent
    started_at = models.DateTimeField(null=True)
    stop_requested = models.BooleanField(default=False)
    best = models.JSONField(null=True)  # the content of the best plan so far
    metrics = models.JSONField(null=True)
    progress = models.JSONField(default=list)  # the seconds and metrics of improvements
    finished_at = models.DateTimeField(null=True)
    plan = models.OneToOneField(Plan, models.SET_NULL, null=True, related_name="run")
    # A repair's second draft, which disturbs fewer people than its plan does.
    alternative = models.OneToOneField(Plan, models.SET_NULL, null=True, related_name="+")
    points = models.JSONField(default=list)  # the content and metrics of a trade-off's plans
    causes = models.JSONField(default=list)  # of an ending without a plan
    error = models.TextField(blank=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def elapsed(self) -> float:
        if self.started_at is None:
            return 0.0
        return ((self.finished_at or timezone.now()) - self.started_at).total_seconds()

    def if_unchanged(self) -> RunQuerySet:
        """This row, unless another attempt or the sweeper has moved it on since it was read."""
        return Run.objects.filter(pk=self.pk, state=self.state, attempts=self.attempts)


class Solver(models.Model):
    """A process that takes runs, and when it last said that it was alive."""

    host = models.CharField(max_length=100)
    process = models.PositiveIntegerField()
    lane = models.CharField(max_length=10)
    seen_at = models.DateTimeField()


class DraftRoutine(models.Model):
    """An area's wish to have the drafts for its next period made without being asked."""

    area = models.OneToOneField(Area, models.CASCADE, related_name="draft_routine")
    weekday = models.PositiveSmallIntegerField()  # Monday is 0
    days_ahead = models.PositiveSmallIntegerField()  # a period that starts later is left for now
    set_by = models.ForeignKey(User, models.PROTECT, related_name="+")  # the drafts are theirs
    due_on = models.DateField()
    kinds_begun = models.JSONField(default=list)  # of those that are due
    refusal = models.TextField(blank=True)  # why a solve could not start, the last time
