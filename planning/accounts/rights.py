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
    CHANGE_LOTS = "change_lots"
    PRINT_CARDS = "print_cards"
    CHANGE_PEOPLE = "change_people"
    CHANGE_RULES = "change_rules"
    ADD_AREAS = "add_areas"
    MANAGE_ACCOUNTS = "manage_accounts"


FOR_THE_WHOLE_PLANT = (Right.ADD_AREAS, Right.MANAGE_ACCOUNTS)


_SUPERVISOR = {
    Right.SEE_PUBLISHED,
    Right.SEE_DRAFTS,
    Right.RECORD_ABSENCES,
    Right.CHANGE_SKILLS,
    Right.CHANGE_CREWS,
    Right.CHANGE_LOTS,
    Right.PRINT_CARDS,
    Right.PLAN,
}
_HR = _SUPERVISOR - {Right.PLAN, Right.CHANGE_LOTS} | {Right.SEE_HEALTH, Right.CHANGE_PEOPLE}

RIGHTS: dict[str, frozenset[Right]] = {
    Role.VIEWER: frozenset({Right.SEE_PUBLISHED}),
    Role.SUPERVISOR: frozenset(_SUPERVISOR),
    Role.HR: frozenset(_HR),
    Role.PLANNER: frozenset(_SUPERVISOR | _HR | {Right.CHANGE_RULES, Right.ADD_AREAS}),
    Role.ADMINISTRATOR: frozenset(Right),
}

RIGHT_LABELS = {
    Right.SEE_PUBLISHED: _("see published plans"),
    Right.SEE_DRAFTS: _("see drafts, risk and plant data"),
    Right.SEE_HEALTH: _("see health data"),
    Right.PLAN: _("solve, edit, publish and withdraw plans, and borrow workers"),
    Right.RECORD_ABSENCES: _("record absences and requests"),
    Right.CHANGE_SKILLS: _("change the skills matrix"),
    Right.CHANGE_CREWS: _("change crews and their patterns"),
    Right.CHANGE_LOTS: _("add lots and record their progress"),
    Right.PRINT_CARDS: _("print workers’ cards"),
    Right.CHANGE_PEOPLE: _("change workers, capacities, restrictions and pay"),
    Right.CHANGE_RULES: _("change areas, posts, demand and rules"),
    Right.ADD_AREAS: _("add areas"),
    Right.MANAGE_ACCOUNTS: _("manage accounts and links"),
}
