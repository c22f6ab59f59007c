"""The posts that cause most load, and the scenarios that a rotation offers."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from ergonomics.method import Zone
from planning.accounts.access import Request
from planning.plans.area_planner import Context, Scenario, ScenarioForm
from planning.rotation import wording
from planning.rotation.opened import Opened, scores
from planning.rotation.tables import OBJECTIVES
from planning.wording import filled
from solver.rotation.hazards import hazards, to_redesign
from solver.rotation.problem import Problem

_CUTS = (10, 20, 30, 50)  # in per cent
_USUAL_CUT = 20


def heavy_posts(request: Request, opened: Opened) -> Context:
    cut = next((cut for cut in _CUTS if str(cut) == request.GET.get("cut")), _USUAL_CUT)
    found, posts = hazards(scores(opened), cut / 100), opened.problem.posts
    return _to_redesign(opened) | {
        "cut": cut,
        "cuts": _CUTS,
        "headcount": len(opened.problem.workers),
        "hazards": [
            (
                posts[each.post],
                each,
                round(100 * each.share / found[0].share),
                (posts[each.post].load_kg or 0) * (1 - cut / 100),
            )
            for each in found
        ],
    }


def _to_redesign(opened: Opened) -> Context:
    problem = opened.problem
    found = to_redesign(scores(opened)) if problem.meter.methods else []
    largest = max((each.share for each in found), default=0) or 1
    return {
        "measure_title": problem.main_method and _(problem.main_method.words.title),
        "candidates": [
            (
                problem.posts[each.post],
                [(wording.cause(v), v.zone) for v in each.verdicts if v.zone is not Zone.GREEN],
                round(100 * each.share / largest),
                each.share,
            )
            for each in found
        ],
    }


class RotationScenarios(ScenarioForm):
    objectives = forms.MultipleChoiceField(
        label=gettext_lazy("Another objective"), widget=forms.CheckboxSelectMultiple
    )
    intervals = forms.TypedMultipleChoiceField(
        label=gettext_lazy("Intervals per shift"), widget=forms.CheckboxSelectMultiple, coerce=int
    )
    closed = forms.ChoiceField(label=gettext_lazy("Close a post, for low demand"))
    fixed = forms.ChoiceField(label=gettext_lazy("Leave a post out of the rotation"))
    lighter = forms.ChoiceField(label=gettext_lazy("Lighten a post"))
    cut = forms.TypedChoiceField(
        label=gettext_lazy("Lighter by"),
        choices=[(cut, f"{cut}%") for cut in _CUTS],
        coerce=int,
        initial=_USUAL_CUT,
    )

    def __init__(self, data: QueryDict | None, problem: Problem) -> None:
        super().__init__(data)
        self.problem, settings = problem, problem.settings
        choices: dict[str, list[Any]] = {
            "objectives": [each for each in OBJECTIVES.items() if each[0] != settings.objective],
            "intervals": [
                (count, count) for count in (2, 3, 4) if count != settings.intervals_per_shift
            ],
            "closed": [("", ""), *((post.code, str(post)) for post in problem.posts)],
            "fixed": [
                ("", ""),
                *((post.code, str(post)) for post in problem.posts if post.rotates),
            ],
            "lighter": [
                ("", ""),
                *((post.code, str(post)) for post in problem.posts if post.load_kg),
            ],
        }
        if not problem.meter.methods:
            del self.fields["fixed"]
        for name, field in self.fields.items():
            field.required = False
            if name in choices and isinstance(field, forms.ChoiceField):
                field.choices = choices[name]

    def scenarios(self) -> list[Scenario]:
        data, found = self.cleaned_data, list[Scenario]()
        for objective in data["objectives"]:
            name = str(OBJECTIVES[objective])
            found.append(Scenario(name, {"settings": {"objective": objective}}))
        for count in data["intervals"]:
            name = ngettext("%(count)s interval", "%(count)s intervals", count) % {"count": count}
            found.append(Scenario(name, {"settings": {"intervals_per_shift": count}}))
        if post := data["closed"]:
            name = _("%(post)s closed") % {"post": post}
            found.append(Scenario(name, {"closed_posts": {post: True}}))
        if post := data.get("fixed"):
            name = _("%(post)s out of the rotation") % {"post": post}
            found.append(Scenario(name, {"fixed_posts": {post: True}}))
        if post := data["lighter"]:
            load = self.problem.posts[self.problem.post_index[post]].load_kg or 0
            kg = round(load * (1 - (data["cut"] or _USUAL_CUT) / 100), 2)
            name = filled(_("%(post)s at %(kg)g kg"), {"post": post, "kg": kg})
            found.append(Scenario(name, {"lighter_posts": {post: kg}}))
        return found
