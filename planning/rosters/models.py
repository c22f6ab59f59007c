from django.db import models
from django.db.models import Q

from planning.plans.models import Plan
from planning.plant.models import Area, Shift, Worker
from planning.rosters.kinds import LIMITS_LENGTH
from planning.rosters.tables import CANNOT, SOURCE_LENGTH
from planning.sheets.kinds import CODE_LENGTH, NAME_LENGTH
from solver.rosters.problem import Wish
from solver.rosters.validation import MAX_DAYS


def _not_negative(*names: str, called: str) -> models.CheckConstraint:
    condition = Q(**{f"{name}__gte": 0 for name in names})
    return models.CheckConstraint(condition=condition, name=called)


class LegalRules(models.Model):
    """A rule that is null does not apply, or is left to a more general level."""

    min_rest_hours = models.FloatField(null=True)
    max_consecutive_days = models.PositiveSmallIntegerField(null=True)
    max_consecutive_nights = models.PositiveSmallIntegerField(null=True)
    max_weekly_hours = models.FloatField(null=True)
    weekly_rest_hours = models.FloatField(null=True)
    rest_days_per_week = models.PositiveSmallIntegerField(null=True)
    sunday_off_every = models.PositiveSmallIntegerField(null=True)
    max_daily_hours = models.FloatField(null=True)
    averaging_weeks = models.PositiveSmallIntegerField(null=True)
    rest_after_nights_hours = models.FloatField(null=True)
    day_off_rest_hours = models.FloatField(null=True)
    min_break_minutes = models.PositiveSmallIntegerField(null=True)
    break_after_hours = models.FloatField(null=True)

    class Meta:
        abstract = True
        constraints = [
            _not_negative(
                "min_rest_hours",
                "max_weekly_hours",
                "weekly_rest_hours",
                called="%(class)s_hours_from_0",
            )
        ]


class WorkingRules(LegalRules):
    min_consecutive_days = models.PositiveSmallIntegerField(null=True)
    min_consecutive_days_off = models.PositiveSmallIntegerField(null=True)
    min_shifts = models.PositiveSmallIntegerField(null=True)
    max_shifts = models.PositiveSmallIntegerField(null=True)
    min_hours = models.FloatField(null=True)
    max_hours = models.FloatField(null=True)
    max_by_shift = models.CharField(max_length=LIMITS_LENGTH, blank=True)  # "Night=6;Late=10"
    max_weekends = models.PositiveSmallIntegerField(null=True)

    class Meta:
        abstract = True
        constraints = [
            *LegalRules.Meta.constraints,
            _not_negative("min_hours", "max_hours", called="%(class)s_totals_from_0"),
        ]


class Premiums(models.Model):
    night_start = models.TimeField(null=True)
    night_end = models.TimeField(null=True)
    night_premium_pct = models.FloatField(null=True)
    sunday_premium_pct = models.FloatField(null=True)
    holiday_premium_pct = models.FloatField(null=True)
    short_night_hour = models.BooleanField(null=True)
    night_extends = models.BooleanField(null=True)
    overtime_premium_pct = models.FloatField(null=True)

    class Meta:
        abstract = True
        constraints = [
            _not_negative(
                *(f"{name}_premium_pct" for name in ("night", "sunday", "holiday")),
                called="%(class)s_premiums_from_0",
            )
        ]


class RosterRules(WorkingRules):
    area = models.OneToOneField(Area, models.CASCADE)
    start_date = models.DateField()
    days = models.PositiveSmallIntegerField()
    time_zone = models.CharField(max_length=60, blank=True)
    shift_hours = models.FloatField(null=True)
    start_step_minutes = models.PositiveSmallIntegerField()
    objective = models.CharField(max_length=10)
    rule_set = models.CharField(max_length=CODE_LENGTH, blank=True)
    relax_pct = models.FloatField(default=0)

    class Meta:
        constraints = [
            *WorkingRules.Meta.constraints,
            models.CheckConstraint(
                condition=Q(days__range=(1, MAX_DAYS), shift_hours__gt=0, start_step_minutes__gt=0)
                & Q(objective__in=["cost", "penalty"]),
                name="roster_rules_in_range",
            ),
        ]


class RosterPay(Premiums):
    area = models.OneToOneField(Area, models.CASCADE)
    hourly_rate = models.FloatField(null=True)

    class Meta:
        constraints = [
            *Premiums.Meta.constraints,
            _not_negative("hourly_rate", called="rate_from_0"),
        ]


class RuleSet(LegalRules, Premiums):
    """One version of a named set of rules."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="rule_sets")
    name = models.CharField(max_length=CODE_LENGTH)
    since = models.DateField(null=True)
    source = models.CharField(max_length=SOURCE_LENGTH, blank=True)

    class Meta:
        constraints = [
            *LegalRules.Meta.constraints,
            *Premiums.Meta.constraints,
            models.UniqueConstraint(fields=["area", "name", "since"], name="one_version_a_date"),
        ]


class Crew(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="crews")
    code = models.CharField(max_length=CODE_LENGTH)
    pattern = models.TextField(blank=True)  # as it was typed
    since = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "code"], name="one_crew_per_code")]

    def __str__(self) -> str:
        return self.code


class Contract(WorkingRules):
    """What differs for one worker."""

    worker = models.OneToOneField(Worker, models.CASCADE)
    skills = models.JSONField(null=True)
    hourly_rate = models.FloatField(null=True)
    earliest_start = models.TimeField(null=True)
    latest_start = models.TimeField(null=True)
    # It counts only while the worker is in the crew's area.
    crew = models.ForeignKey(Crew, models.SET_NULL, null=True, related_name="members")
    contract_hours = models.FloatField(null=True)

    class Meta:
        constraints = [
            *WorkingRules.Meta.constraints,
            _not_negative("hourly_rate", called="own_rate_from_0"),
        ]


class Demand(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="demand")
    date = models.DateField(null=True)
    weekday = models.CharField(max_length=30, blank=True)  # "Mon Tue"
    start = models.TimeField(null=True)
    end = models.TimeField(null=True)
    shift = models.ForeignKey(Shift, models.CASCADE, null=True)
    people = models.PositiveSmallIntegerField()
    skill = models.CharField(max_length=CODE_LENGTH, blank=True)
    under_weight = models.FloatField(null=True)
    over_weight = models.FloatField(null=True)

    class Meta:
        constraints = [
            _not_negative("under_weight", "over_weight", called="cover_weights_from_0"),
            models.CheckConstraint(condition=Q(date=None) | Q(weekday=""), name="date_or_weekday"),
            models.CheckConstraint(
                condition=Q(shift=None, start__isnull=False, end__isnull=False)
                | Q(shift__isnull=False, start=None, end=None),
                name="shift_or_times",
            ),
        ]


class ShiftRequest(models.Model):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="requests")
    date = models.DateField(null=True)
    weekday = models.CharField(max_length=30, blank=True)  # "Sat Sun", in place of a date
    request = models.CharField(max_length=10)
    shift = models.CharField(max_length=CODE_LENGTH, blank=True)  # a code, or a start
    weight = models.FloatField(default=1)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["worker", "date", "request", "shift"], name="request_once"
            ),
            models.CheckConstraint(
                condition=Q(request__in=[*(wish.value for wish in Wish), CANNOT], weight__gte=0),
                name="request_in_range",
            ),
        ]


class PastShift(models.Model):
    """Entered by hand. For its worker and day, it goes before any published roster."""

    worker = models.ForeignKey(Worker, models.CASCADE, related_name="past_shifts")
    date = models.DateField()
    shift = models.CharField(max_length=CODE_LENGTH)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["worker", "date"], name="one_past_shift_a_day")
        ]


class RosteredShift(models.Model):
    """One shift of the roster in force, copied from its plan so that it can be queried."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="rostered_shifts")
    area = models.ForeignKey(Area, models.CASCADE, db_index=False)
    date = models.DateField()
    worker = models.CharField(max_length=CODE_LENGTH)
    worker_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    shift = models.CharField(max_length=CODE_LENGTH)
    start = models.TimeField(null=True)  # on the wall clock, as is `minutes`
    minutes = models.PositiveSmallIntegerField()
    break_minutes = models.PositiveSmallIntegerField()
    starts_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["date", "area_id", "worker"]
        indexes = [models.Index(fields=["worker", "date"]), models.Index(fields=["area", "date"])]
        constraints = [
            models.UniqueConstraint(fields=["date", "area", "worker"], name="rostered_once")
        ]
