"""The scenarios that a line offers."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.lines.tables import RISK_OBJECTIVES, SETTINGS
from planning.plans.area_planner import Scenario, ScenarioForm
from planning.registers.forms import field_for
from solver.lines.evaluate import Evaluation


class LineScenarios(ScenarioForm):
    def __init__(self, data: QueryDict | None, scored: Evaluation) -> None:
        super().__init__(data)
        self.problem = problem = scored.problem
        if len(problem.workers) > 1:
            self.fields["away"] = forms.ChoiceField(
                label=gettext_lazy("A worker is away"),
                help_text=gettext_lazy("Rebalances this plan, moving as few tasks as possible."),
                choices=[("", ""), *((worker.code, str(worker)) for worker in problem.workers)],
            )
        self._ask("cycle_time", _("Another cycle time (s)"), _("Finds the fewest stations for it."))
        self._ask("stations", _("Another number of stations"), _("Finds the shortest cycle."))
        if problem.has_ocra:
            self._ask("max_ocra", _("No station above OCRA"), _("3.5 rules out red."))
            own = problem.settings.risk_objective.name.lower()
            self.fields["objectives"] = forms.MultipleChoiceField(
                label=gettext_lazy("Another risk objective"),
                choices=[each for each in RISK_OBJECTIVES.items() if each[0] != own],
                widget=forms.CheckboxSelectMultiple,
            )
        for field in self.fields.values():
            field.required = False

    def scenarios(self) -> list[Scenario]:
        data, found = self.cleaned_data, list[Scenario]()
        if code := data.get("away"):
            worker = self.problem.workers[self.problem.worker_index[code]]
            name = _("Without %(worker)s") % {"worker": worker}
            found.append(Scenario(name, {"away": {code: True}}, stay_close=True))
        freed = {"cycle_time": {"stations": None}, "stations": {"cycle_time": None}, "max_ocra": {}}
        asked: list[tuple[str, Any]] = [(name, data[name]) for name in freed if data.get(name)]
        asked += [("risk_objective", objective) for objective in data.get("objectives", ())]
        for setting, value in asked:
            settings = {setting: value, **freed.get(setting, {})}
            found.append(Scenario(SETTINGS.column(setting).stating(value), {"settings": settings}))
        return found

    def _ask(self, setting: str, label: str, help_text: str) -> None:
        field = self.fields[setting] = field_for(SETTINGS.column(setting))
        field.label, field.help_text = label, help_text
