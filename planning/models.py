"""Every model, gathered here so that Django finds them. Each lives with its subject."""

from planning.accounts.models import SetupLink, Token, User
from planning.changes.models import Change
from planning.lines.models import (
    Line,
    PersonalTime,
    Precedence,
    StationTask,
    SuffixedShare,
    Task,
    TimeStudy,
)
from planning.lots.models import (
    Closure,
    Family,
    LearningCurve,
    Lot,
    LotRules,
    LotTime,
    LotTiming,
    Observation,
    Product,
    Rating,
    ScheduledLot,
    Team,
    TeamMember,
)
from planning.plans.models import Edit, Plan, PublishedDay, Snapshot
from planning.plant.models import Absence, Area, Capacity, CapacityGroup, Shift, Worker
from planning.rotation.models import (
    Assignment,
    Post,
    PostCapacity,
    Restriction,
    RotationRules,
    Staffing,
    StaffingLevel,
)
from planning.runs.models import Run
from planning.uploads.models import Upload, UploadedFile

__all__ = [
    "Absence",
    "Area",
    "Assignment",
    "Capacity",
    "CapacityGroup",
    "Change",
    "Closure",
    "Edit",
    "Family",
    "LearningCurve",
    "Line",
    "Lot",
    "LotRules",
    "LotTime",
    "LotTiming",
    "Observation",
    "PersonalTime",
    "Plan",
    "Post",
    "PostCapacity",
    "Precedence",
    "Product",
    "PublishedDay",
    "Rating",
    "Restriction",
    "RotationRules",
    "Run",
    "ScheduledLot",
    "SetupLink",
    "Shift",
    "Snapshot",
    "Staffing",
    "StaffingLevel",
    "StationTask",
    "SuffixedShare",
    "Task",
    "Team",
    "TeamMember",
    "TimeStudy",
    "Token",
    "Upload",
    "UploadedFile",
    "User",
    "Worker",
]
