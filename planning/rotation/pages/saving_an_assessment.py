"""Saving the result of the NIOSH page to a post."""

from collections.abc import Sequence

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from ergonomics import niosh
from ergonomics.method import Zone
from planning.accounts.models import User
from planning.plant.models import Area
from planning.registers import services
from planning.registers.forms import field_for
from planning.rotation.registers import POSTS
from planning.rotation.tables import POST
from planning.sheets.kinds import KG_PER_LB
from planning.sheets.table import Row

_CM_PER_INCH = 2.54


def findings(index: float | None, lifts: Sequence[niosh.Lift], period: Row) -> Row:
    """The columns of a post that an assessment can fill.

    Mixed lifts have no one load or reach, and only a whole shift's pace is that of every hour.
    """
    found: Row = {"back": Zone.RED.value} if index is None else {"lifting_index": round(index, 2)}
    if len(lifts) == 1:
        (lift,), is_metric = lifts, period["units"] == "metric"
        reach = max(lift.origin.reach, lift.destination.reach if lift.is_placed_with_care else 0)
        found["load_kg"] = round(lift.load * (1 if is_metric else KG_PER_LB), 2)
        found["reach_cm"] = round(reach * (1 if is_metric else _CM_PER_INCH), 1)
        found["lifts_per_hour"] = (
            round(60 * lift.per_minute, 1) if period["duration"] == "8" else None
        )
    return found


class SavingForm(forms.Form):
    """Each of the findings may be changed. An empty one leaves the post as it is."""

    def __init__(self, data: QueryDict | None, area: Area, found: Row, post: str | None) -> None:
        super().__init__(data, prefix="save", initial=found | {"post": post})
        self.area = area
        self.fields = {"post": field_for(POST, services.codes(area))}
        self.fields |= {name: field_for(POSTS.table.column(name)) for name in found}
        if "reach_cm" in found:
            self.fields["reach_cm"].help_text = _(
                "This is from the ankles. The back risk takes it from the low back, so check it."
            )

    def save(self, actor: User) -> Row:
        values = {name: value for name, value in self.cleaned_data.items() if value is not None}
        pk = self.area.posts.get(code=values["post"]).pk
        return services.save(actor, POSTS, self.area, values, pk)
