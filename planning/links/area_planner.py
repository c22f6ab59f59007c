"""The rotation, fed by the roster and by loans; and the roster, fed by the posts' staffing."""

from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.errors import RefusedError
from planning.links import attendance, demand, following
from planning.links.loans_in_tables import add_loans
from planning.plans.area_planner import Overrides, Step
from planning.plans.periods import next_period
from planning.plans.stored import StoredPlan
from planning.plant.models import Area
from planning.registers.register import Register
from planning.rosters.area_planner import AreaRoster
from planning.rosters.registers import DEMAND
from planning.rotation.area_planner import AreaRotation
from planning.rotation.from_tables import period
from planning.rotation.registers import ATTENDANCE, RULES, STAFFING
from planning.sheets.table import Row, Tables
from planning.wording import day_name
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem


class FedRotation(AreaRotation):
    """With the override `roster_drafts`, those stand in for the roster until they are published."""

    follows = "roster"

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        tables = self.stored_tables(area, overrides)
        if tables["settings"][0]["from_roster"]:
            drafts = overrides.get("roster_drafts", ())
            tables["attendance"] = attendance.rostered(area, *period(tables), drafts)
        add_loans(area, tables)
        return self.narrowed(tables, overrides)

    def overrides_for_a_period(self, area: Area, first: date, last: date) -> Overrides:
        """Where the roster is not published yet, its newest drafts stand in."""
        drafts = []
        days = (
            attendance.unrostered(area, first, last) if RULES.rows(area)[0]["from_roster"] else []
        )
        while days:
            draft = area.plans.covering("roster", days[0]).first()
            if draft is None:
                message = _(
                    "The rotation follows the roster, and there is none for %(day)s. "
                    "Plan the roster’s next period first."
                )
                raise RefusedError(message % {"day": day_name(days[0])})
            drafts.append(draft.pk)
            days = sorted(set(days).difference(draft.snapshot.days))
        return {"roster_drafts": drafts} if drafts else {}

    def why_not_publishable(self, opened: StoredPlan[Problem, Rotation]) -> str | None:
        area, snapshot = opened.record.area, opened.record.snapshot
        drafts = area.plans.filter(pk__in=snapshot.overrides.get("roster_drafts", ()), version=None)
        for draft in drafts.as_list():
            unrostered = attendance.unrostered(area, snapshot.days[0], snapshot.days[-1])
            if not set(unrostered).isdisjoint(draft.snapshot.days):
                return _("It follows a roster that is still a draft. Publish the roster first.")
        return super().why_not_publishable(opened)

    def first_step(self, user: User, area: Area) -> Step | None:
        """A first rotation follows the roster, unless it has its attendance from elsewhere."""
        follows = RULES.rows(area)[0]["from_roster"]
        may_follow = user.can(RULES.change) and not ATTENDANCE.stored(area).exists()
        if not ((follows or may_follow) and (days := following.period(area))):
            return None
        text = _("%(planner)s can follow the roster for %(days)s.")
        address = reverse("follow-roster", args=[area.code])
        return Step(text % {"planner": self.title, "days": days}, _("Follow the roster"), address)

    def is_behind(self, area: Area) -> bool:
        own = next_period(area, self, reaching_today=True)
        if not (own and RULES.rows(area)[0]["from_roster"]):
            return False
        return not attendance.unrostered(area, *own)


class FedRoster(AreaRoster):
    """Where no demand is given, it covers the staffing of the rotation's posts."""

    def implied_demand(self, area: Area) -> list[Row]:
        return demand.from_staffing(area)

    def progress(self, area: Area) -> list[tuple[Register, int]]:
        staffed = STAFFING.stored(area).count()
        return [
            (STAFFING, staffed)
            if register is DEMAND and staffed and not count
            else (register, count)
            for register, count in super().progress(area)
        ]
