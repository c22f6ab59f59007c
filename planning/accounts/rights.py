"""The five roles and their rights. Pages, exports, uploads and the API all ask here."""

from enum import StrEnum

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    SUPERVISOR = "supervisor", _("Supervisor")
    HR = "hr", _("HR")
    PLANNER = "planner", _("Planner")
    ADMINISTRATOR = "administrator", _("Administrator")


class Right(StrEnum):
    SEE_PUBLISHED = "see_published"
    SEE_DRAFTS = "see_drafts"
    SEE_HEALTH = "see_health"
    PLAN = "plan"
    RECORD_ABSENCES = "record_absences"
    CHANGE_SKILLS = "change_skills"
    CHANGE_CREWS = "change_crews"
    CHANGE_PEOPLE = "change_people"
    CHANGE_RULES = "change_rules"
    MANAGE_ACCOUNTS = "manage_accounts"


_SUPERVISOR = {
    Right.SEE_PUBLISHED,
    Right.SEE_DRAFTS,
    Right.RECORD_ABSENCES,
    Right.CHANGE_SKILLS,
    Right.CHANGE_CREWS,
    Right.PLAN,
}
_HR = _SUPERVISOR - {Right.PLAN} | {Right.SEE_HEALTH, Right.CHANGE_PEOPLE}

RIGHTS: dict[str, frozenset[Right]] = {
    Role.VIEWER: frozenset({Right.SEE_PUBLISHED}),
    Role.SUPERVISOR: frozenset(_SUPERVISOR),
    Role.HR: frozenset(_HR),
    Role.PLANNER: frozenset(_SUPERVISOR | _HR | {Right.CHANGE_RULES}),
    Role.ADMINISTRATOR: frozenset(Right),
}

RIGHT_LABELS = {
    Right.SEE_PUBLISHED: _("see published plans"),
    Right.SEE_DRAFTS: _("see drafts, risk and plant data"),
    Right.SEE_HEALTH: _("see health data"),
    Right.PLAN: _("solve, edit and publish plans"),
    Right.RECORD_ABSENCES: _("record absences and requests"),
    Right.CHANGE_SKILLS: _("change the skills matrix"),
    Right.CHANGE_CREWS: _("change crews and their patterns"),
    Right.CHANGE_PEOPLE: _("change workers, capacities, restrictions and pay"),
    Right.CHANGE_RULES: _("change areas, posts, demand and rules"),
    Right.MANAGE_ACCOUNTS: _("manage accounts and links"),
}
