"""The rotation planner, fed by the roster, the line and other areas' workers."""

from datetime import date

from django.utils.translation import gettext as _

from planning.errors import RefusedError
from planning.links import attendance
from planning.links.loans_in_tables import add_loans
from planning.plans.area_planner import Overrides
from planning.plans.stored import StoredPlan
from planning.plant.models import Area
from planning.rotation.area_planner import AreaRotation
from planning.rotation.from_tables import period
from planning.rotation.registers import RULES
from planning.sheets.table import Tables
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
