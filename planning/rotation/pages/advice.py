"""What to do about a plan: the post to redesign first, and whom to train next."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from ergonomics.method import Zone
from planning.plans.area_planner import Advice
from planning.rotation import wording
from planning.rotation.opened import Opened, scores
from planning.sheets.remarks import in_words
from solver.findings import Finding
from solver.rotation.cautions import HARM, TRAIN_NEXT
from solver.rotation.hazards import Candidate, to_redesign

RULES = (HARM, TRAIN_NEXT)


def advice(opened: Opened) -> Iterator[Advice]:
    record, scored = opened.record, scores(opened)
    heavy_posts = _("Heavy posts"), reverse("plan-tab", args=[record.pk, "load"])
    for harm in (each for each in scored.warnings if each.rule == HARM):
        yield Advice(HARM, in_words(harm), *heavy_posts, is_grave=True)
    first = next(iter(to_redesign(scored) if opened.problem.meter.methods else ()), None)
    if first and first.zone is not Zone.GREEN:
        words = {"post": opened.problem.posts[first.post], "why": worst_of(first)}
        yield Advice("redesign", _("Redesign %(post)s first. %(why)s.") % words, *heavy_posts)
    # It is about the plant more than the plan, so it outlasts an edit.
    causes = map(Finding.from_json, record.solved["causes"] if record.solved else ())
    if pairs := [in_words(cause) for cause in causes if cause.rule == TRAIN_NEXT]:
        matrix = _("Skills"), reverse("skills", args=[record.area.code])
        yield Advice(TRAIN_NEXT, pairs[0], *matrix, alternatives=pairs[1:])


def worst_of(candidate: Candidate) -> str:
    worst = (each for each in candidate.verdicts if each.zone is candidate.zone)
    return wording.coloured(candidate.zone, map(wording.cause, worst))
