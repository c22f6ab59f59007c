"""The cells of the weekly grid.

A large plant has ten thousand of them, and a template would take half a second over that many.
So they are written here, and each look is worked out once.
"""

from collections.abc import Iterable
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ergonomics import jsi
from ergonomics.method import Zone
from ergonomics.methods import JSI
from planning.rotation import wording
from solver.rotation.evaluate import Evaluation
from solver.rotation.hazards import Verdict, verdicts
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem

# The answers of `_colour_of`, by problem and language. They outlast a request, as the problem does.
_COLOURS = WeakKeyDictionary[Problem, dict[str, dict[tuple[str, int, int], tuple[str, str]]]]()


class Painter:
    """Without `risk`, cells say who is where and nothing more."""

    def __init__(self, scored: Evaluation, *, risk: bool, former: Rotation | None = None) -> None:
        self.problem, plan = scored.problem, scored.plan
        self.risk, self.selectable = risk, risk and former is None
        self.shifts, self.posts = plan.shifts.tolist(), plan.posts.tolist()
        self.at_work = plan.at_work(self.problem).tolist()
        self.former_posts = (former or plan).posts.tolist()
        ratios, limit = scored.loads.ratios, self.problem.settings.jsi_limit
        self._by_jsi = np.where(ratios > 0, jsi.zones(ratios, limit), "").tolist()
        exposes = self.problem.meter.exposes[plan.posts]
        marks = [
            (
                "exposed",
                _("over a limit that day"),
                (scored.loads.days.over > 0)[:, :, None] & exposes,
            ),
            ("trainee", _("trainee"), plan.trains(self.problem)),
            ("repeat", _("repeat"), scored.loads.repeats > 0),
            ("pin", _("pinned"), plan.pinned),
            ("broken", _("breaks a rule"), self._broken(scored)),
            ("changed", _("changed"), plan.differences(former or plan)),
        ]
        self._marks = [(css, words) for css, words, _cells in marks]
        bits = sum(cells.astype(int) << bit for bit, (_css, _words, cells) in enumerate(marks))
        self._bits = (np.asarray(bits) * risk).tolist()
        self._look = cache(self._look_of)
        self._colours = _COLOURS.setdefault(self.problem, {}).setdefault(get_language() or "", {})

    def showing_post(self, worker: int, shift: int, day: int, interval: int) -> str:
        if self.shifts[worker][day] != shift or not self.at_work[worker][day][interval]:
            return self.blank(interval)
        post, former = self.posts[worker][day][interval], self.former_posts[worker][day][interval]
        text, tip = ("–", _("Spare (no post)")) if post == OFF else self._names(post)
        if former != post:
            tip += "; " + _("was %(post)s") % {
                "post": self._names(former)[0] if former != OFF else "–"
            }
        return self._cell(worker, day, interval, text, tip)

    def showing_day(self, worker: int, day: int) -> str:
        """A cell that names the worker's shift, followed by the cells of its intervals."""
        shift = self.shifts[worker][day]
        name = "" if shift == AWAY else self.problem.shifts[shift].code
        cells = (self.showing_post(worker, shift, day, n) for n in range(self.problem.shape[2]))
        return format_html('<td class="shift">{}</td>', name) + joined(cells)

    def showing_worker(self, worker: int, day: int, interval: int) -> str:
        person = self.problem.workers[worker]
        return self._cell(worker, day, interval, person.code, person.name or person.code)

    def vacancy(self, day: int, interval: int, shift: int, post: int) -> str:
        name = f' data-cell="open.{day}.{interval}.{shift}.{post}"' if self.selectable else ""
        return "<td" + name + self._look(0, interval == 0, _("open"), _("Nobody is here"), "open")

    def blank(self, interval: int) -> str:
        return '<td class="blank first"></td>' if interval == 0 else '<td class="blank"></td>'

    def _names(self, post: int) -> tuple[str, str]:
        own = self.problem.posts[post]
        return own.code, own.name or own.code

    def _cell(self, worker: int, day: int, interval: int, text: str, tip: str) -> str:
        name = f' data-cell="{worker}.{day}.{interval}"' if self.selectable else ""
        bits = self._bits[worker][day][interval]
        colour = why = ""
        if self.risk and (post := self.posts[worker][day][interval]) != OFF:
            key = self._by_jsi[worker][day][interval], self.shifts[worker][day], post
            if key not in self._colours:
                self._colours[key] = _colour_of(self.problem, *key)
            colour, why = self._colours[key]
        return "<td" + name + self._look(bits, interval == 0, text, tip + why, colour)

    def _look_of(self, bits: int, first: bool, text: str, tip: str, extra: str) -> str:
        marks = [mark for bit, mark in enumerate(self._marks) if bits >> bit & 1]
        classes = " ".join(filter(None, [extra, *(css for css, _words in marks), "first" * first]))
        title = ", ".join([tip, *(words for _css, words in marks)])
        return format_html(' class="{}" title="{}">{}</td>', classes, title, text)

    def _broken(self, scored: Evaluation) -> np.ndarray:
        broken = np.zeros(self.problem.shape, dtype=bool)
        for row in (row for violation in scored.violations for row in violation.rows):
            worker = self.problem.worker_index[row["worker"]]
            broken[worker, row["day"] - 1, row["interval"] - 1] = True
        return broken


def _colour_of(problem: Problem, by_jsi: str, shift: int, post: int) -> tuple[str, str]:
    """The worst colour of any method, and the end of a tip that says which gave it."""
    if by_jsi and not problem.meter.methods:
        words = {"green": _("light"), "amber": _("near the limit"), "red": _("over the limit")}
        return by_jsi, f", {words[by_jsi]}"
    found = [Verdict(JSI, Zone(by_jsi), None)] if by_jsi else []
    if not (found := found + verdicts(problem, post, [shift])):
        return "", ""
    worst = max((each.zone for each in found), key=lambda zone: zone.rank)
    causes = (wording.cause(each) for each in found if each.zone is worst)
    return worst.value, ". " + wording.coloured(worst, causes)


def joined(cells: Iterable[str]) -> SafeString:
    """A row of a painter's cells, in which every name is already escaped."""
    return mark_safe("".join(cells))
