from django.db import models
from django.db.models import Q

from planning.lots.tables import STATES
from planning.plans.models import Plan
from planning.plant.models import Area, Worker
from planning.sheets.kinds import CODE_LENGTH, NAME_LENGTH
from solver.findings import named


class LotRules(models.Model):
    area = models.OneToOneField(Area, models.CASCADE)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    start_date = models.DateField()
    hours_per_week = models.FloatField(null=True)
    working_days = models.JSONField()  # Monday is 0
    day_start = models.TimeField()
    closed_on_holidays = models.BooleanField(default=True)
    now = models.DateTimeField(null=True)
    repeats = models.CharField(max_length=30, blank=True)  # "avoid", "allow" or a number
    balance_families = models.BooleanField(null=True)
    max_family_hours = models.FloatField(null=True)
    family_count = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(hours_per_week__range=(1, 168), family_count__gte=1),
                name="lot_rules_in_range",
            )
        ]


class Coded(models.Model):
    """Something that other tables name by a code, which is unique in its area."""

    area = models.ForeignKey(Area, models.CASCADE)
    code = models.CharField(max_length=CODE_LENGTH)

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["area", "code"], name="one_%(class)s_per_code")
        ]

    def __str__(self) -> str:
        return named(getattr(self, "name", ""), self.code)


class Team(Coded):
    name = models.CharField(max_length=NAME_LENGTH, blank=True)


class TeamMember(models.Model):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="+")
    team = models.ForeignKey(Team, models.CASCADE, related_name="members")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worker", "team"], name="member_once")]


class Family(Coded):
    pass


class Product(Coded):
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    family = models.ForeignKey(Family, models.PROTECT, null=True)


class Rating(models.Model):
    product = models.ForeignKey(Product, models.CASCADE, related_name="ratings")
    trait = models.CharField(max_length=NAME_LENGTH)
    value = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["product", "trait"], name="one_rating_a_trait"),
            models.CheckConstraint(condition=Q(value__range=(1, 3)), name="rating_in_range"),
        ]


class LearningCurve(models.Model):
    team = models.ForeignKey(Team, models.CASCADE)
    family = models.ForeignKey(Family, models.CASCADE)
    k = models.FloatField()
    p = models.FloatField()
    r = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["team", "family"], name="one_curve_a_family"),
            models.CheckConstraint(condition=Q(k__gt=0, p__gte=0, r__gte=0), name="curve_in_range"),
        ]


class Rate(models.Model):
    team = models.ForeignKey(Team, models.CASCADE)
    family = models.ForeignKey(Family, models.CASCADE)
    units_per_hour = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["team", "family"], name="one_rate_a_family"),
            models.CheckConstraint(condition=Q(units_per_hour__gt=0), name="rate_above_0"),
        ]


class Changeover(models.Model):
    from_family = models.ForeignKey(Family, models.CASCADE, related_name="+")
    to_family = models.ForeignKey(Family, models.CASCADE, related_name="+")
    minutes = models.FloatField(null=True)  # none for an empty cell of a matrix
    team = models.ForeignKey(Team, models.CASCADE, null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["from_family", "to_family", "team"], name="one_changeover_a_team"
            ),
            models.UniqueConstraint(
                fields=["from_family", "to_family"], condition=Q(team=None), name="one_changeover"
            ),
            models.CheckConstraint(condition=Q(minutes__gte=0), name="changeover_not_negative"),
        ]


class WorkingHours(models.Model):
    area = models.ForeignKey(Area, models.CASCADE)
    days = models.CharField(max_length=30)  # such as "Mon Tue"
    start = models.TimeField()
    end = models.TimeField()
    breaks = models.CharField(max_length=NAME_LENGTH, blank=True)
    team = models.ForeignKey(Team, models.CASCADE, null=True)


class Observation(models.Model):
    team = models.ForeignKey(Team, models.CASCADE)
    family = models.ForeignKey(Family, models.CASCADE)
    series = models.CharField(max_length=CODE_LENGTH, blank=True)
    minutes = models.FloatField()
    units = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["team", "family", "series", "minutes"], name="observed_once"
            ),
            models.CheckConstraint(
                condition=Q(minutes__gt=0, units__gte=0), name="observation_in_range"
            ),
        ]


class Lot(Coded):
    family = models.ForeignKey(Family, models.PROTECT, null=True)
    product = models.ForeignKey(Product, models.PROTECT, null=True)
    units = models.FloatField(null=True)
    due_date = models.DateField(null=True)
    due_time = models.TimeField(null=True)
    due_week = models.FloatField(null=True)
    due_minutes = models.FloatField(null=True)
    release_date = models.DateField(null=True)
    release_time = models.TimeField(null=True)
    release_minutes = models.FloatField(null=True)
    weight = models.FloatField(default=1)
    state = models.CharField(max_length=10, default="planned")
    team = models.ForeignKey(Team, models.PROTECT, null=True)
    units_done = models.FloatField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            *Coded.Meta.constraints,
            models.CheckConstraint(
                condition=Q(units__gt=0, weight__gte=0, units_done__gte=0, state__in=list(STATES)),
                name="lot_in_range",
            ),
            models.CheckConstraint(
                condition=~Q(state="started", team=None), name="started_by_a_team"
            ),
        ]


class LotTiming(models.Model):
    """The teams' known times for one lot."""

    lot = models.OneToOneField(Lot, models.CASCADE)


class LotTime(models.Model):
    timing = models.ForeignKey(LotTiming, models.CASCADE, related_name="times")
    team = models.ForeignKey(Team, models.CASCADE)
    minutes = models.FloatField(null=True)  # none if the team cannot make it

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["timing", "team"], name="one_time_a_team"),
            models.CheckConstraint(condition=Q(minutes__gte=0), name="minutes_not_negative"),
        ]


class Closure(models.Model):
    area = models.ForeignKey(Area, models.CASCADE)
    date = models.DateField()
    team = models.ForeignKey(Team, models.CASCADE, null=True)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["team", "date"], name="team_closed_once"),
            models.UniqueConstraint(
                fields=["area", "date"], condition=Q(team=None), name="closed_once"
            ),
        ]


class ScheduledLot(models.Model):
    """One lot of the schedule in force, copied from its plan so that it can be queried."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="scheduled_lots")
    area = models.ForeignKey(Area, models.CASCADE)
    team = models.CharField(max_length=CODE_LENGTH)
    position = models.PositiveIntegerField()
    lot = models.CharField(max_length=CODE_LENGTH)
    family = models.CharField(max_length=CODE_LENGTH, blank=True)
    product = models.CharField(max_length=CODE_LENGTH, blank=True)
    units = models.FloatField(null=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    due_at = models.DateTimeField()
    released_at = models.DateTimeField(null=True)
    changeover_minutes = models.FloatField(default=0)
    changeover_starts_at = models.DateTimeField(null=True)
    changeover_ends_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["area_id", "team", "position"]
        constraints = [models.UniqueConstraint(fields=["area", "lot"], name="scheduled_once")]
