"""The options that a planner weighs: what variety and balance cost in lateness and changeovers."""

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.plans.area_planner import Scenario, ScenarioForm
from planning.sheets.sheet import as_text
from planning.wording import filled

_OPTIONS = {
    "balanced": (_("Balanced and varied"), {"repeats": "avoid", "balance_families": True}),
    "varied": (_("Varied only"), {"repeats": "avoid", "balance_families": False}),
    "fastest": (_("Fastest"), {"repeats": "allow", "balance_families": False}),
}


class LotScenarios(ScenarioForm):
    options = forms.MultipleChoiceField(
        label=_("Compare these options"),
        help_text=_("Varied: no family twice running. Balanced: even shares of each family."),
        choices=[(key, label) for key, (label, _settings) in _OPTIONS.items()],
        initial=list(_OPTIONS),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    repeat_weight = forms.FloatField(
        label=_("Or give a repeat a price"),
        help_text=_("The minutes of lateness that one repeat is worth."),
        min_value=0,
        max_value=1e9,
        required=False,
    )
    max_family_hours = forms.FloatField(
        label=_("Or limit the hours of one family"),
        help_text=_("As fast as can be, with at most so many hours of one family at a stretch."),
        min_value=0.1,
        max_value=10_000,
        required=False,
    )

    def scenarios(self) -> list[Scenario]:
        chosen = (_OPTIONS[key] for key in self.cleaned_data["options"])
        found = [Scenario(str(label), {"settings": settings}) for label, settings in chosen]
        if (weight := self.cleaned_data["repeat_weight"]) is not None:
            name = filled(gettext("A repeat is worth %(weight)g min"), {"weight": weight})
            found.append(Scenario(name, {"settings": {"repeats": as_text(weight)}}))
        if hours := self.cleaned_data["max_family_hours"]:
            name = filled(gettext("At most %(hours)g h of one family"), {"hours": hours})
            settings = {**_OPTIONS["fastest"][1], "max_family_hours": hours}
            found.append(Scenario(name, {"settings": settings}))
        return found
