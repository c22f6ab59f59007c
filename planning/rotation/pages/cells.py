"""The cells of the weekly grid.

A large plant has ten thousand of them, and a template would take half a second over that many.
So they are written here, and each look is worked out once.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from ergonomics import jsi
from solver.rotation.evaluate import Evaluation
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF


class Painter:
    """Without `risk`, cells say who is where and nothing more."""

    def __init__(self, scored: Evaluation, *, risk: bool, former: Rotation | None = None) -> None:
        self.problem, plan = scored.problem, scored.plan
        self.risk, self.selectable = risk, risk and former is None
        self.shifts, self.posts = plan.shifts.tolist(), plan.posts.tolist()
        self.at_work = plan.at_work(self.problem).tolist()
        self.former_posts = (former or plan).posts.tolist()
        ratios, limit = scored.loads.ratios, self.problem.settings.jsi_limit
        zones = jsi.zones(ratios, limit)
        exposes = self.problem.meter.exposes[plan.posts]
        is_exposed = (scored.loads.days.over > 0)[:, :, None] & exposes
        marks = [
            ("green", _("light"), (zones == jsi.Zone.GREEN) & (ratios > 0)),
            ("amber", _("near the limit"), zones == jsi.Zone.AMBER),
            ("red", _("over the limit"), zones == jsi.Zone.RED),
            ("exposed", _("over the OCRA or noise limit that day"), is_exposed),
            ("repeat", _("repeat"), scored.loads.repeats > 0),
            ("pin", _("pinned"), plan.pinned),
            ("broken", _("breaks a rule"), self._broken(scored)),
            ("changed", _("changed"), plan.differences(former or plan)),
        ]
        self._marks = [(css, words) for css, words, _cells in marks]
        bits = sum(cells.astype(int) << bit for bit, (_css, _words, cells) in enumerate(marks))
        self._bits = (np.asarray(bits) * risk).tolist()
        self._look = cache(self._look_of)

    def showing_post(self, worker: int, shift: int, day: int, interval: int) -> str:
        if self.shifts[worker][day] != shift or not self.at_work[worker][day][interval]:
            return self.blank(interval)
        post, former = self.posts[worker][day][interval], self.former_posts[worker][day][interval]
        text, tip = ("–", _("Off the posts")) if post == OFF else self._names(post)
        if former != post:
            tip += "; " + _("was %(post)s") % {
                "post": self._names(former)[0] if former != OFF else "–"
            }
        return self._cell(worker, day, interval, text, tip)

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
        return "<td" + name + self._look(bits, interval == 0, text, tip, "")

    def _look_of(self, bits: int, first: bool, text: str, tip: str, extra: str) -> str:
        marks = [mark for bit, mark in enumerate(self._marks) if bits >> bit & 1]
        classes = " ".join(filter(None, [*(css for css, _words in marks), "first" * first, extra]))
        title = ", ".join([tip, *(words for _css, words in marks)])
        return format_html(' class="{}" title="{}">{}</td>', classes, title, text)

    def _broken(self, scored: Evaluation) -> np.ndarray:
        broken = np.zeros(self.problem.shape, dtype=bool)
        for row in (row for violation in scored.violations for row in violation.rows):
            worker = self.problem.worker_index[row["worker"]]
            broken[worker, row["day"] - 1, row["interval"] - 1] = True
        return broken


def joined(cells: Iterable[str]) -> SafeString:
    """A row of a painter's cells, in which every name is already escaped."""
    return mark_safe("".join(cells))
