from django.db import models
from django.db.models import F, Q

from planning.lines.tables import RISK_OBJECTIVES
from planning.plans.models import Plan
from planning.plant.models import Area, Worker
from planning.sheets.kinds import CODE_LENGTH, NAME_LENGTH
from solver.findings import named

_SHARES = (
    "force_pct",
    "peak_force_pct",
    "severe_posture_pct",
    "mild_posture_pct",
    "additional_pct",
    "same_action_pct",
)


class Line(models.Model):
    """An area's one line, and its rules."""

    area = models.OneToOneField(Area, models.CASCADE)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    cycle_time = models.FloatField(null=True)
    stations = models.CharField(max_length=10, blank=True)  # "", "6" or "4-8"
    risk_objective = models.CharField(max_length=10)
    relax_pct = models.FloatField()
    max_ocra = models.FloatField(null=True)
    base_frequency = models.FloatField(null=True)
    hours_without_recovery = models.PositiveSmallIntegerField(null=True)
    repetitive_minutes = models.FloatField(null=True)
    units_per_shift = models.FloatField(null=True)
    available_minutes = models.FloatField(null=True)
    variant_overrun_pct = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(
                    cycle_time__gt=0,
                    risk_objective__in=list(RISK_OBJECTIVES),
                    relax_pct__gte=0,
                    max_ocra__gt=0,
                    base_frequency__gt=0,
                ),
                name="line_in_range",
            )
        ]


class LineStation(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="line_stations")
    station = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=CODE_LENGTH, blank=True)
    equipment = models.JSONField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "station"], name="station_once")]


class Variant(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="variants")
    code = models.CharField(max_length=CODE_LENGTH)
    share = models.FloatField(null=True)
    volume = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["area", "code"], name="one_variant_per_code"),
            models.CheckConstraint(condition=Q(share__gte=0, volume__gte=0), name="mix_in_range"),
        ]

    def __str__(self) -> str:
        return self.code


class Task(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="tasks")
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    time = models.FloatField(null=True)
    actions = models.FloatField(default=0)
    actions_per_min = models.FloatField(default=0)
    force_pct = models.FloatField(default=0)
    peak_force_pct = models.FloatField(null=True)
    severe_posture_pct = models.FloatField(default=0)
    mild_posture_pct = models.FloatField(default=0)
    additional_pct = models.FloatField(default=0)
    same_action_pct = models.FloatField(default=0)
    needs = models.JSONField(null=True)
    together = models.JSONField(null=True)
    apart = models.JSONField(null=True)
    station = models.CharField(max_length=CODE_LENGTH, blank=True)  # as it was uploaded

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["area", "code"], name="one_task_per_code"),
            models.CheckConstraint(
                condition=Q(time__gte=0, actions__gte=0, actions_per_min__gte=0)
                & Q(**{f"{name}__range": (0, 100) for name in _SHARES}),
                name="task_in_range",
            ),
        ]

    def __str__(self) -> str:
        return named(self.name, self.code)


class SuffixedShare(models.Model):
    """The share of a task's time for one joint or one action, such as `mild_posture_pct_wrist`."""

    task = models.ForeignKey(Task, models.CASCADE, related_name="suffixed_shares")
    column = models.CharField(max_length=NAME_LENGTH)
    pct = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["task", "column"], name="one_share_a_column"),
            models.CheckConstraint(condition=Q(pct__range=(0, 100)), name="share_in_range"),
        ]


class Precedence(models.Model):
    first = models.ForeignKey(Task, models.CASCADE, related_name="+")
    then = models.ForeignKey(Task, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["first", "then"], name="precedence_once"),
            models.CheckConstraint(condition=~Q(first=F("then")), name="not_after_itself"),
        ]


class VariantStudy(models.Model):
    """The variants' times for one task."""

    task = models.OneToOneField(Task, models.CASCADE)


class VariantTime(models.Model):
    study = models.ForeignKey(VariantStudy, models.CASCADE, related_name="times")
    variant = models.ForeignKey(Variant, models.CASCADE, related_name="times")
    seconds = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "variant"], name="one_time_a_variant"),
            models.CheckConstraint(condition=Q(seconds__gte=0), name="variant_time_not_negative"),
        ]


class TimeStudy(models.Model):
    """The workers' own times for one task."""

    task = models.OneToOneField(Task, models.CASCADE)


class PersonalTime(models.Model):
    study = models.ForeignKey(TimeStudy, models.CASCADE, related_name="times")
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="task_times")
    seconds = models.FloatField(null=True)  # none if they cannot do it

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "worker"], name="one_time_a_worker"),
            models.CheckConstraint(condition=Q(seconds__gte=0), name="time_not_negative"),
        ]


class StationTask(models.Model):
    """One task of the line in force, copied from its plan so that it can be queried."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="station_tasks")
    area = models.ForeignKey(Area, models.CASCADE)
    cycle_time = models.FloatField()
    station = models.PositiveSmallIntegerField()
    station_name = models.CharField(max_length=CODE_LENGTH, blank=True)
    position = models.PositiveSmallIntegerField()  # within the station
    worker = models.CharField(max_length=CODE_LENGTH, blank=True)
    worker_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    task = models.CharField(max_length=CODE_LENGTH)
    task_name = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["area_id", "station", "position"]
        constraints = [models.UniqueConstraint(fields=["area", "task"], name="at_one_station")]
