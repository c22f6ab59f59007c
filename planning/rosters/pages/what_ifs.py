"""The scenarios that a roster offers: more people, another rule set, or one rule lifted."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.plans.area_planner import Overrides, Scenario, ScenarioForm
from planning.rosters import presets
from planning.rosters.terms_columns import RULES
from planning.sheets.table import Tables
from solver.rosters.problem import Problem
from solver.rosters.terms import Rules

_LABELS = {column.name: column.label for column in RULES}


class RosterScenarios(ScenarioForm):
    people = forms.IntegerField(
        label=gettext_lazy("With more people"),
        help_text=gettext_lazy("They have the plant’s rules and rate, and no skills."),
        min_value=1,
        max_value=200,
        required=False,
    )
    rule_set = forms.ChoiceField(
        label=gettext_lazy("Under a legal preset"),
        choices=[("", ""), *{row["rule_set"]: row["rule_set"] for row in presets.PRESETS}.items()],
        required=False,
    )
    lifted = forms.MultipleChoiceField(
        label=gettext_lazy("Without one rule"), widget=forms.CheckboxSelectMultiple, required=False
    )

    def __init__(self, data: QueryDict | None, problem: Problem) -> None:
        super().__init__(data)
        unset, rules, field = Rules(), set(problem.rules), self.fields["lifted"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [
            (name, label)
            for name, label in _LABELS.items()
            if any(getattr(each, name) != getattr(unset, name) for each in rules)
        ]

    def scenarios(self) -> list[Scenario]:
        data = self.cleaned_data
        chosen: list[Overrides] = [{"lifted": {name: True}} for name in data["lifted"]]
        chosen += [
            {"supposing": {name: data[name]}} for name in ("people", "rule_set") if data[name]
        ]
        return [Scenario(described(each)[0], each) for each in chosen]


def described(overrides: Overrides) -> list[str]:
    supposing = overrides.get("supposing", {})
    words = {"people": _("More people: %(people)s"), "rule_set": _("Rules of %(rule_set)s")}
    lifted = (
        _("Without: %(rule)s") % {"rule": _LABELS[name]} for name in overrides.get("lifted", ())
    )
    return [*(words[name] % supposing for name in supposing), *lifted]


def applied(tables: Tables, overrides: Overrides) -> Tables:
    supposing, settings = overrides.get("supposing", {}), tables["settings"][0]
    settings["rule_set"] = supposing.get("rule_set", settings["rule_set"])
    newcomers = [{"worker": f"+{number + 1}"} for number in range(supposing.get("people", 0))]
    rule_sets = presets.rows_named(settings["rule_set"] or "", tables["rule_sets"])
    tables |= {"workers": tables["workers"] + newcomers, "rule_sets": rule_sets}
    lifted = dict.fromkeys(overrides.get("lifted", ()))
    return tables | {
        name: [row | lifted for row in tables[name]]
        for name in ("settings", "rule_sets", "workers")
    }
