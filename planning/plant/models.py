from secrets import token_hex

from django.db import models
from django.db.models import F, Q
from django.dispatch import Signal
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics.jsi import LIFT_RANGES
from planning.errors import RefusedError
from planning.plant.tables import REASON_LENGTH
from planning.sheets.kinds import CODE_LENGTH, NAME_LENGTH
from planning.sheets.table import Row
from solver.findings import named

# Sent with `codes`, the new one by the old, in the transaction that gives people other codes.
codes_changed = Signal()


class Area(models.Model):
    """A part of the plant that is planned on its own, such as production or a warehouse."""

    code = models.SlugField(max_length=CODE_LENGTH, unique=True)
    name = models.CharField(_("Name"), max_length=NAME_LENGTH, unique=True)
    is_archived = models.BooleanField(default=False)
    # It is new after every change that could show in a schedule. A counter could come round again
    # once a backup is restored.
    stamp = models.CharField(max_length=16, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def lock(self, *, even_if_archived: bool = False, for_drafts: bool = False) -> None:
        """Make other changes to this area wait until the transaction ends. SQLite always does.

        Raises `RefusedError` if it is archived. It gets a new stamp, unless only drafts change.
        """
        stored = Area.objects.filter(pk=self.pk)
        for area in stored.select_for_update(no_key=True):
            if not even_if_archived:
                area.require_open()
        if not for_drafts:
            stored.update(stamp=token_hex(8))

    def require_open(self) -> None:
        if self.is_archived:
            message = gettext(
                "%(area)s is archived, so nothing in it can change. Restore it first."
            )
            raise RefusedError(message % {"area": self})


class Shift(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="shifts")
    code = models.CharField(max_length=CODE_LENGTH)
    start = models.TimeField(null=True)
    end = models.TimeField(null=True)
    minutes = models.PositiveSmallIntegerField(null=True)
    break_minutes = models.PositiveSmallIntegerField(null=True)
    not_followed_by = models.JSONField(null=True)  # codes

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["area", "code"], name="one_shift_per_code"),
            models.CheckConstraint(
                condition=Q(start__isnull=False, end__isnull=False) | Q(minutes__isnull=False),
                name="shift_has_a_length",
            ),
        ]

    def __str__(self) -> str:
        return self.code


class LiftCapacities(models.Model):
    """Kilograms in each lift range; empty where unknown."""

    floor_knuckle = models.FloatField(null=True)
    floor_shoulder = models.FloatField(null=True)
    floor_reach = models.FloatField(null=True)
    knuckle_shoulder = models.FloatField(null=True)
    knuckle_reach = models.FloatField(null=True)
    shoulder_reach = models.FloatField(null=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=Q(**{f"{name}__gt": 0}), name=f"%(class)s_{name}_above_0"
            )
            for name in LIFT_RANGES
        ]


class CapacityGroup(LiftCapacities):
    area = models.ForeignKey(Area, models.CASCADE, related_name="capacity_groups")
    code = models.CharField(max_length=CODE_LENGTH)

    class Meta:
        constraints = [
            *LiftCapacities.Meta.constraints,
            models.UniqueConstraint(fields=["area", "code"], name="one_group_per_code"),
        ]

    def __str__(self) -> str:
        return self.code


class Worker(models.Model):
    """Wherever a worker's code is stored, it is their present one. `plant.codes` keeps it so."""

    area = models.ForeignKey(Area, models.PROTECT, related_name="workers")
    code = models.CharField(max_length=CODE_LENGTH, unique=True)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    shift = models.ForeignKey(Shift, models.PROTECT, null=True)
    group = models.ForeignKey(CapacityGroup, models.PROTECT, null=True)
    active = models.BooleanField(default=True)

    def __str__(self) -> str:
        return named(self.name, self.code)


class FormerWorker(models.Model):
    """Someone who has been deleted. Earlier plans and the log still know them by this code."""

    code = models.CharField(max_length=CODE_LENGTH, unique=True)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)


class EarlierArea(models.Model):
    """What a worker had in an area that they have left, kept for their return."""

    worker = models.ForeignKey(Worker, models.CASCADE, related_name="earlier_areas")
    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    shift = models.ForeignKey(Shift, models.SET_NULL, null=True, related_name="+")
    group = models.ForeignKey(CapacityGroup, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worker", "area"], name="earlier_area_once")]


class Capacity(LiftCapacities):
    """One lifting test. It may cover only some of the ranges."""

    worker = models.ForeignKey(Worker, models.CASCADE, related_name="capacities")
    tested_on = models.DateField()

    class Meta:
        constraints = [
            *LiftCapacities.Meta.constraints,
            models.UniqueConstraint(fields=["worker", "tested_on"], name="one_test_a_day"),
        ]


class Absence(models.Model):
    worker = models.ForeignKey(Worker, models.CASCADE, related_name="absences")
    first_day = models.DateField()
    last_day = models.DateField()
    worked_pct = models.FloatField(null=True)  # of the first day's shift
    reason = models.CharField(max_length=REASON_LENGTH, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(last_day__gte=F("first_day")), name="absence_in_order"
            ),
            models.UniqueConstraint(
                fields=["worker", "first_day", "last_day"], name="absence_once"
            ),
        ]

    def as_row(self) -> Row:
        days = {"from": str(self.first_day), "to": str(self.last_day)}
        return {"worker": self.worker.code, **days, "worked_pct": self.worked_pct}


class Holiday(models.Model):
    area = models.ForeignKey(Area, models.CASCADE, related_name="holidays")
    date = models.DateField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "date"], name="holiday_once")]
