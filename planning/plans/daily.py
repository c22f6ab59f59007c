"""What a planner provides so that its published plans can be lived by from day to day."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, Generic, NamedTuple, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.plans.models import Plan
from planning.plans.planner import PlanT, ProblemT
from planning.plans.stored import StoredPlan
from planning.plant.models import Absence, Area

WARNED_AHEAD = timedelta(7)


@dataclass(frozen=True)
class Wanted:
    """Which duties to find. Whatever is left out does not narrow them."""

    area: Area | None = None
    worker: str = ""
    first: date | None = None
    last: date | None = None
    among: Collection[int] | None = None  # the ids of areas

    def lookups(self, first: str = "date", last: str = "date") -> dict[str, Any]:
        """For published rows, given the fields that must reach the first and the last day."""
        given = {
            "area": self.area,
            "worker": self.worker,
            f"{first}__gte": self.first,
            f"{last}__lte": self.last,
        }
        among = {} if self.among is None else {"area__in": self.among}
        return {lookup: value for lookup, value in given.items() if value} | among


class Duty(NamedTuple):
    """Something that a plan in force gives someone to do. Anyone who is signed in may see it."""

    kind: str
    area: str
    plan: int
    version: int
    worker: str  # empty for a station or a team that has no named workers
    worker_name: str
    title: str
    place: str = ""  # the code of the post, station or lot
    detail: str = ""
    shift: str = ""
    date: date | None = None  # none for what holds until it is replaced
    starts_at: datetime | None = None
    ends_at: datetime | None = None

    @property
    def in_brief(self) -> str:
        """Such as “Filler 06:00”."""
        return (
            f"{self.title} {timezone.localtime(self.starts_at):%H:%M}"
            if self.starts_at
            else self.title
        )


# The first fields of a duty, as the published rows of every planner give them.
SOURCE = ("area__code", "plan", "plan__version")


class Topic(models.TextChoices):
    RUNNING_OUT = "running-out", _("Plans that run out")
    ABSENCE = "absence", _("Absences")
    OPEN = "open", _("Open posts and shifts")
    LIMIT = "limit", _("Over or near a limit")
    LATE = "late", _("Late lots")
    STALE = "stale", _("Plans that are out of date")
    SOLVING = "solving", _("Running solves")


class Alert(NamedTuple):
    topic: Topic
    text: str
    address: str  # of its fix
    is_grave: bool = True
    needs_a_post: bool = False  # to that address, since the fix starts something
    button: str = ""  # that sends the post


class Stint(NamedTuple):
    """One interval of a day in a repair."""

    post: str
    is_changed: bool


class DayOfPosts(str):
    """A day as the API's line of text. It keeps its parts, which a page sets apart and marks."""

    shift: str
    stints: Sequence[Stint]

    def __new__(cls, shift: str, stints: Sequence[Stint]) -> Self:
        day = super().__new__(cls, f"{shift}: {' '.join(stint.post for stint in stints)}")
        day.shift, day.stints = shift, stints
        return day


class Move(NamedTuple):
    """What a repair changes for one person or team."""

    worker: str
    name: str
    when: str
    before: str
    after: str


class Daily(ABC, Generic[ProblemT, PlanT]):
    @abstractmethod
    def duties(self, wanted: Wanted) -> Iterable[Duty]: ...

    @abstractmethod
    def alerts(self, opened: StoredPlan[ProblemT, PlanT], days: list[date]) -> Iterable[Alert]:
        """What needs attention in a plan, on the coming `days` for which it is in force."""

    @abstractmethod
    def relies_on(self, opened: StoredPlan[ProblemT, PlanT], absence: Absence) -> bool:
        """Whether the plan still counts on someone who is absent."""

    @abstractmethod
    def moves(
        self, old: StoredPlan[ProblemT, PlanT], new: StoredPlan[ProblemT, PlanT]
    ) -> list[Move]:
        """`new` is a repair of `old`."""

    def repair_overrides(self, area: Area) -> dict[str, Any]:
        """For a planner whose inputs do not hold the absences."""
        return {}


def address_in(record: Plan, tab: str, cell: str = "", week: int | None = None) -> str:
    """Of one of a plan's tabs, with a cell chosen."""
    query = {"week": week} if week else None
    return reverse("plan-tab", args=[record.pk, tab], query=query, fragment=cell or None)
