"""A stored line, as its pages and the rest of the application both read it."""

from collections.abc import Mapping
from typing import cast

from django.utils.translation import gettext as _

from planning.plans.stored import StoredPlan
from planning.wording import local_number
from solver.lines.evaluate import Evaluation
from solver.lines.plan import Line
from solver.lines.problem import Problem

Opened = StoredPlan[Problem, Line]


def scores(opened: Opened) -> Evaluation:
    return cast(Evaluation, opened.assessment)


def station_name(station: int) -> str:
    return _("Station %(number)s") % {"number": station + 1}


def station_title(problem: Problem, position: int) -> str:
    """A fixed station's own name, or else such as “Station 3”."""
    label = problem.station_label(position)
    return label if isinstance(label, str) else station_name(label - 1)


def mix_in_words(shares: Mapping[str, float]) -> str:
    total = sum(shares.values()) or 1
    return ", ".join(f"{code} {percentage(share / total)}" for code, share in shares.items())


def percentage(share: float) -> str:
    return local_number(f"{100 * share:.3g}") + "%"
