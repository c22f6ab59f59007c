"""The edit by which two people exchange their shifts, and how any edit is told and logged."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from planning.plans.area_planner import Edited
from planning.sheets.remarks import in_words
from planning.wording import day_name
from solver.findings import RefusedEditError, gettext_noop
from solver.rosters import edits, rules, wording
from solver.rosters.plan import DAY_OFF, Roster
from solver.rosters.problem import Problem
from solver.rosters.scoring import past


def swapped(
    problem: Problem, plan: Roster, codes: Sequence[str], dates: Sequence[date]
) -> Edited[Roster]:
    """The swapped days are pinned, so that no later solve takes back what two people have agreed.

    Raises `RefusedEditError`. A broken working-time rule is only an objection.
    """
    for code in (code for code in codes if code not in problem.worker_index):
        template = gettext_noop("%(worker)s is not in this roster.")
        raise RefusedEditError.because("worker", template, worker=code)
    one, other = (problem.worker_index[code] for code in codes)
    days, begun = sorted(set(map(problem.day_of, dates))), past.begun(problem, plan)
    for day in days:
        when = wording.day_name(problem.date_of(day))
        if plan.shifts[one, day] == plan.shifts[other, day]:
            template = gettext_noop("Both do the same on %(day)s, so there is nothing to swap.")
            raise RefusedEditError.because("swap", template, day=when)
        if begun[[one, other], day].any():
            template = gettext_noop("A shift on %(day)s has already begun.")
            raise RefusedEditError.because("swap", template, day=when)
    cells, unpinned = np.ix_([one, other], days), plan.copy()
    unpinned.pinned[cells] = False
    edited = edits.change(problem, unpinned, edits.swap(plan, one, other, days))
    edited.pinned[cells] = True
    words = {
        "worker": problem.workers[one],
        "other": problem.workers[other],
        "when": ", ".join(day_name(problem.dates[day]) for day in days),
    }
    return as_an_edit(
        problem, plan, edited, _("Swapped %(worker)s and %(other)s, %(when)s.") % words
    )


def as_an_edit(problem: Problem, plan: Roster, edited: Roster, said: str) -> Edited[Roster]:
    changed = np.argwhere((plan.shifts != edited.shifts) | (plan.pinned != edited.pinned))
    before, after = (_for_the_log(problem, each, changed) for each in (plan, edited))
    return Edited(edited, said, before, after, _first_new_breach(problem, plan, edited))


def _first_new_breach(problem: Problem, plan: Roster, edited: Roster) -> str:
    for worker in np.flatnonzero((plan.shifts != edited.shifts).any(axis=1)).tolist():
        before, after = (
            rules.breaches(problem, worker, p.shifts[worker].tolist()) for p in (plan, edited)
        )
        if new := edits.new_breaches(before, after):
            return _("Kept, but it breaks a rule: %(why)s") % {
                "why": in_words(new[0]).removeprefix(f"{problem.workers[worker]}: ")
            }
    return ""


def _for_the_log(problem: Problem, plan: Roster, cells: np.ndarray) -> dict[str, str]:
    """A star marks a pin."""
    codes = [*problem.shift_index, DAY_OFF]
    return {
        f"{problem.workers[worker].code}, {problem.dates[day]}": codes[plan.shifts[worker, day]]
        + "*" * bool(plan.pinned[worker, day])
        for worker, day in cells.tolist()
    }
