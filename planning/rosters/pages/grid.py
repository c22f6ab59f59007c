"""The roster grid, by month or by week.

Its cells are written here, since a template would be slow over thousands of them.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Context
from planning.rosters import content
from planning.rosters.opened import Opened, scores, shift_name
from planning.rosters.pages import cover
from planning.rosters.pages.viewing import Stretch, by_crew, in_view, tint, wish_words
from planning.sheets.remarks import in_words
from solver.rosters.evaluate import Evaluation
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Worker
from solver.rosters.timetable import SATURDAY


@dataclass(frozen=True)
class Line:
    worker: Worker
    cells: SafeString
    hours: float
    faults: str  # the broken rules that concern no one day


@dataclass(frozen=True)
class Section:
    """A crew's lines, headed by its pattern. A roster without crews has one, with no title."""

    title: str
    pattern: list[str]
    lines: list[Line]


def tab(request: Request, opened: Opened, former: Roster | None = None) -> Context:
    problem, scored, is_staff = opened.problem, scores(opened), request.user.can(Right.SEE_DRAFTS)
    stretch, choices = in_view(request, problem)
    painter = _Painter(scored, stretch, is_staff=is_staff, former=former)
    hours = scored.by_cell(problem.timetable.hours)[:, stretch.days].sum(axis=1)

    def section(crew: int, members: list[int]) -> Section:
        lines = [
            Line(problem.workers[w], painter.row(w), hours[w], " ".join(painter.faults[w, None]))
            for w in members
        ]
        codes = [*problem.shift_index, ""]
        pattern = [codes[problem.patterns[crew, problem.lead + day]] for day in stretch.days]
        if crew >= 0:
            return Section(_("Crew %(crew)s") % {"crew": problem.crews[crew].code}, pattern, lines)
        return Section(_("No crew") if problem.has_patterns else "", pattern, lines)

    return choices | {
        "is_a_week": stretch.is_a_week,
        "days": [problem.dates[day] for day in stretch.days],
        "holidays": problem.holidays,
        "strips": cover.strips(scored.cover, stretch.days) if is_staff else [],
        "selectable": painter.selectable,
        "sections": [section(*each) for each in by_crew(problem)],
        "has_patterns": problem.has_patterns,
    }


def differences(request: Request, old: Opened, new: Opened) -> str:
    context: Context = {"old": old.record, "new": new.record}
    if old.problem.dates == new.problem.dates:
        former = content.unpack(new.problem, old.record.content)
        changed = former.shifts != new.plan.shifts
        context |= tab(request, new, former)
        context |= {"cells": int(changed.sum()), "people": int(changed.any(axis=1).sum())}
    return render_to_string("rosters/differences.html", context, request)


class _Painter:
    """Those who are not staff see who works when, and nothing more."""

    def __init__(
        self, scored: Evaluation, stretch: Stretch, *, is_staff: bool, former: Roster | None
    ) -> None:
        problem, plan = scored.problem, scored.plan
        self.problem, self.stretch, self.selectable = problem, stretch, is_staff and former is None
        self.shifts, self.former = plan.shifts.tolist(), (former or plan).shifts.tolist()
        self.pinned, self.away = (
            (each & is_staff).tolist() for each in (plan.pinned, problem.on_leave)
        )
        # Others would take a gap in a crew's pattern for a sign that someone is away.
        self.due = np.where(scored.departures & is_staff, problem.pattern, plan.shifts).tolist()
        self.faults = defaultdict[tuple[int, int | None], list[str]](list)
        self.wishes = defaultdict[tuple[int, int], list[tuple[str, bool]]](list)
        for worker, person in enumerate(problem.workers if is_staff else ()):
            for breach in scored.breaches_of(worker):
                words = in_words(breach).removeprefix(f"{person}: ")
                for day in [row["day"] - 1 for row in breach.rows] or [None]:
                    self.faults[worker, day].append(words)
        for request, is_unmet in zip(
            problem.requests if is_staff else (), scored.unmet, strict=False
        ):
            at = problem.worker_index[request.worker], problem.day_of(request.day)
            self.wishes[at].append((wish_words(request), bool(is_unmet)))
        self._look = cache(self._look_of)

    def row(self, worker: int) -> SafeString:
        """Every name in it is escaped."""
        return mark_safe("".join(self._cell(worker, day) for day in self.stretch.days))

    def _cell(self, worker: int, day: int) -> str:
        name = f' data-cell="{worker}.{day}"' if self.selectable else ""
        return (
            "<td"
            + name
            + self._look(
                self.shifts[worker][day],
                self.former[worker][day],
                self.due[worker][day],
                self.problem.dates[day].weekday(),
                (self.pinned[worker][day], self.away[worker][day]),
                tuple(self.wishes.get((worker, day), ())),
                tuple(self.faults.get((worker, day), ())),
            )
        )

    def _look_of(
        self,
        shift: int,
        former: int,
        due: int,
        weekday: int,
        marks: tuple[bool, bool],
        wishes: tuple[tuple[str, bool], ...],
        faults: tuple[str, ...],
    ) -> str:
        problem, (is_pinned, is_away) = self.problem, marks
        is_unmet = any(unmet for _words, unmet in wishes)
        classes = {
            tint(problem, shift): True,
            "first": weekday == 0,
            "weekend": weekday >= SATURDAY,
            "blank": is_away,
            "pin": is_pinned,
            "unmet" if is_unmet else "met": bool(wishes),
            "breach": bool(faults),
            "changed": former != shift,
            "departs": due != shift,
        }
        tips = [
            _("Away") if is_away and shift == OFF else shift_name(problem, shift),
            *[_("pinned")] * is_pinned,
            *[_("was: %(shift)s") % {"shift": shift_name(problem, former)}] * (former != shift),
            *[_("the pattern has: %(shift)s") % {"shift": shift_name(problem, due)}]
            * (due != shift),
            *(words + (" " + _("(not met)") if unmet else "") for words, unmet in wishes),
            *faults,
        ]
        is_a_week = self.stretch.is_a_week
        text = (
            ""
            if shift == OFF
            else shift_name(problem, shift)
            if is_a_week
            else problem.shifts[shift].code
        )
        notes = format_html_join("", "<small>{}</small>", ([each] for each in faults if is_a_week))
        css = " ".join(name for name, applies in classes.items() if applies)
        return format_html(' class="{}" title="{}">{}{}</td>', css, "; ".join(tips), text, notes)
