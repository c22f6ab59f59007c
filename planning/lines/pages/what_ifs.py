"""The scenarios that a line offers."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.lines.opened import mix_in_words, percentage
from planning.lines.tables import RISK_OBJECTIVES, SETTINGS
from planning.plans.area_planner import Scenario, ScenarioForm
from planning.registers.forms import field_for
from planning.sheets.kinds import Percent
from planning.sheets.table import Column, Row
from solver.lines.evaluate import Evaluation

_NO_TAKT = {"units_per_shift": None, "available_minutes": None}


class LineScenarios(ScenarioForm):
    def __init__(
        self, data: QueryDict | None, scored: Evaluation, settings: Row | None = None
    ) -> None:
        """`settings` is the plan's own row of that table."""
        super().__init__(data)
        self.minutes = (settings or {}).get("available_minutes")
        self.problem = problem = scored.problem
        if len(problem.workers) > 1:
            self.fields["away"] = forms.ChoiceField(
                label=gettext_lazy("A worker is away"),
                help_text=gettext_lazy("Rebalances this plan, moving as few tasks as possible."),
                choices=[("", ""), *((worker.code, str(worker)) for worker in problem.workers)],
            )
        self._ask("cycle_time", _("Another cycle time (s)"), _("Finds the fewest stations for it."))
        self._ask("stations", _("Another number of stations"), _("Finds the shortest cycle."))
        if problem.variants or self.minutes:
            self._ask("units_per_shift", _("Another volume a shift"), _("Gives another takt."))
        if problem.variants and not self.minutes:
            self._ask("available_minutes", _("In how many minutes"), _("For another volume."))
        shares = dict(zip(problem.mix.codes, problem.mix.shares, strict=True))
        for number, variant in enumerate(problem.variants if problem.variants[1:] else ()):
            label = _("Another share of %(variant)s (%%)") % {"variant": variant.code}
            now = _("Now %(share)s.") % {"share": percentage(shares.get(variant.code, 0))}
            self.fields[f"share-{number}"] = field_for(Column("share", Percent(0, 100), label, now))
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
        found += self._another_demand()
        no_cycle = {"cycle_time": None} | (_NO_TAKT if self.minutes else {})
        freed = {"cycle_time": {"stations": None}, "stations": no_cycle, "max_ocra": {}}
        asked: list[tuple[str, Any]] = [(name, data[name]) for name in freed if data.get(name)]
        asked += [("risk_objective", objective) for objective in data.get("objectives", ())]
        for setting, value in asked:
            settings = {setting: value, **freed.get(setting, {})}
            found.append(Scenario(SETTINGS.column(setting).stating(value), {"settings": settings}))
        return found

    def _another_demand(self) -> list[Scenario]:
        """A mix and a volume that are given together make one scenario, which moves few tasks."""
        names, overrides = [], dict[str, Any]()
        if mix := self._mix():
            names, overrides = [mix_in_words(mix)], {"mix": mix}
        if units := self.cleaned_data.get("units_per_shift"):
            if not (minutes := self.minutes or self.cleaned_data.get("available_minutes")):
                raise forms.ValidationError(_("Say in how many minutes that volume is made."))
            takt = {"units_per_shift": units, "available_minutes": minutes}
            overrides["settings"] = takt | {"cycle_time": None, "stations": None}
            names.append(SETTINGS.column("units_per_shift").stating(units))
        return [Scenario("; ".join(names), overrides, stay_close=True)] if overrides else []

    def _mix(self) -> dict[str, float]:
        """The variants that get no new share divide what is left in their present proportions."""
        variants = self.problem.variants
        asked = (self.cleaned_data.get(f"share-{number}") for number in range(len(variants)))
        given = {v.code: pct for v, pct in zip(variants, asked, strict=True) if pct is not None}
        if not given:
            return {}
        others, rest = (
            sum(v.share for v in variants if v.code not in given),
            100 - sum(given.values()),
        )
        if rest < -1 or (rest > 1 and not others):
            raise forms.ValidationError(_("The shares must add up to 100."))
        scale = max(rest, 0) / (others or 1)
        return {v.code: given.get(v.code, round(v.share * scale, 4)) for v in variants}

    def _ask(self, setting: str, label: str, help_text: str) -> None:
        field = self.fields[setting] = field_for(SETTINGS.column(setting))
        field.label, field.help_text = label, help_text
