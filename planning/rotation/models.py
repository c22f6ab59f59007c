from django.db import models
from django.db.models import Q

from ergonomics import jsi
from ergonomics.methods import BY_POST, settings_of
from planning.plans.models import Plan
from planning.plant.method_columns import add_fields
from planning.plant.models import Area, LiftCapacities, Shift, Worker
from planning.plant.tables import REASON_LENGTH
from planning.sheets.kinds import CODE_LENGTH, NAME_LENGTH
from solver.findings import named
from solver.rotation import validation
from solver.rotation.terms import Objective


class RotationRules(models.Model):
    area = models.OneToOneField(Area, models.CASCADE)
    start_date = models.DateField()
    days = models.PositiveSmallIntegerField()
    intervals_per_shift = models.PositiveSmallIntegerField()
    working_days = models.JSONField()  # Monday is 0
    objective = models.CharField(max_length=10)
    repeat_weight = models.FloatField()
    jsi_limit = models.FloatField()
    max_load_ratio = models.FloatField(null=True)
    max_intervals_in_a_row = models.PositiveSmallIntegerField(null=True)
    from_roster = models.BooleanField(default=False)
    measure = models.CharField(max_length=20, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(
                    days__range=(1, validation.MAX_DAYS),
                    intervals_per_shift__range=(1, validation.MAX_INTERVALS),
                    objective__in=[objective.value for objective in Objective],
                    repeat_weight__gte=0,
                    jsi_limit__gt=0,
                ),
                name="rotation_rules_in_range",
            )
        ]


class Post(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="posts")
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    load_kg = models.FloatField(null=True)
    capacity_factor = models.FloatField(default=1)
    # The share of lifts in each range.
    floor_knuckle = models.FloatField(default=0)
    floor_shoulder = models.FloatField(default=0)
    floor_reach = models.FloatField(default=0)
    knuckle_shoulder = models.FloatField(default=0)
    knuckle_reach = models.FloatField(default=0)
    shoulder_reach = models.FloatField(default=0)
    rotates = models.BooleanField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["area", "code"], name="one_post_per_code"),
            models.CheckConstraint(
                condition=Q(load_kg__gte=0, capacity_factor__gt=0)
                & Q(**{f"{name}__range": (0, 1) for name in jsi.LIFT_RANGES}),
                name="post_in_range",
            ),
        ]

    def __str__(self) -> str:
        return named(self.name, self.code)


class PostShare(models.Model):
    """The share of a post's cycle for one joint or one action, such as `mild_posture_pct_wrist`."""

    post = models.ForeignKey(Post, models.CASCADE, related_name="suffixed_shares")
    column = models.CharField(max_length=NAME_LENGTH)
    pct = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["post", "column"], name="post_share_once")]


class Staffing(models.Model):
    """A post's need for people: on every day, or on one weekday or date instead."""

    post = models.ForeignKey(Post, models.CASCADE, related_name="staffing")
    day = models.CharField(max_length=10, blank=True)  # "", "Sunday" or "2027-05-31"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["post", "day"], name="one_staffing_a_day")]


class StaffingLevel(models.Model):
    """The people needed on one shift. Without a level, the post is closed on that shift."""

    staffing = models.ForeignKey(Staffing, models.CASCADE, related_name="levels")
    shift = models.ForeignKey(Shift, models.PROTECT)
    people = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["staffing", "shift"], name="one_level_a_shift")
        ]

    def __str__(self) -> str:
        return str(self.staffing.post)


class Restriction(models.Model):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="restrictions")
    post = models.ForeignKey(Post, models.CASCADE, related_name="restrictions")
    reason = models.CharField(max_length=REASON_LENGTH, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worker", "post"], name="restriction_once")]


class SkillRow(models.Model):
    """A worker's row in the skills matrix."""

    worker = models.OneToOneField(Worker, models.CASCADE, related_name="+")


class Skill(models.Model):
    """One cell of the matrix. A post that has any needs training."""

    row = models.ForeignKey(SkillRow, models.CASCADE, related_name="cells")
    post = models.ForeignKey(Post, models.CASCADE, related_name="skills")
    level = models.JSONField()  # as the table holds it

    class Meta:
        constraints = [models.UniqueConstraint(fields=["row", "post"], name="skill_once")]


class PostCapacity(LiftCapacities):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="post_capacities")
    post = models.ForeignKey(Post, models.CASCADE, related_name="capacities")

    class Meta:
        constraints = [
            *LiftCapacities.Meta.constraints,
            models.UniqueConstraint(fields=["worker", "post"], name="post_capacity_once"),
        ]


class Attendance(models.Model):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="+")
    date = models.DateField()
    shift = models.ForeignKey(Shift, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worker", "date"], name="attends_once")]


class Assignment(models.Model):
    """One interval of the schedule in force, copied from its plan so that it can be queried."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="assignments")
    area = models.ForeignKey(Area, models.CASCADE, db_index=False)
    date = models.DateField()
    worker = models.CharField(max_length=CODE_LENGTH)
    worker_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    shift = models.CharField(max_length=CODE_LENGTH)
    interval = models.PositiveSmallIntegerField()
    post = models.CharField(max_length=CODE_LENGTH, blank=True)
    post_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()

    class Meta:
        ordering = ["date", "area_id", "worker", "interval"]
        indexes = [models.Index(fields=["worker", "date"]), models.Index(fields=["area", "date"])]
        constraints = [
            models.UniqueConstraint(
                fields=["date", "area", "worker", "interval"], name="assigned_once"
            )
        ]


class Exposure(models.Model):
    """What the plan in force asks of one worker on one day, and what no rotation would have.

    A weekly method's figure is that of the plan's whole week.
    """

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    area = models.ForeignKey(Area, models.CASCADE)
    date = models.DateField()
    week = models.DateField()  # the first day of the plan's week
    worker = models.CharField(max_length=CODE_LENGTH)
    hours = models.FloatField()
    load = models.FloatField(null=True)  # load ratio times hours, where the JSI is in use
    load_before = models.FloatField(null=True)
    jsi_limit = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["worker", "week"])]
        constraints = [
            models.UniqueConstraint(fields=["area", "date", "worker"], name="exposed_once")
        ]


# Each method that assesses posts brings its own fields.
for _method in BY_POST:
    add_fields(RotationRules, settings_of(_method))
    add_fields(Post, _method.columns)
    for _name in (
        _method.stem,
        f"{_method.stem}_before",
        *([_method.limit.name] if _method.limit else []),
    ):
        Exposure.add_to_class(_name, models.FloatField(null=True))
