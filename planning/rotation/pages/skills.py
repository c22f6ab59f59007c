"""The skills matrix, edited cell by cell, with the posts that hang on few people."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.plans.area_planner import Context
from planning.plant.models import Area, Worker
from planning.registers import services
from planning.registers.forms import field_for
from planning.registers.menu import side_menu
from planning.rotation import skills
from planning.rotation.models import Post
from planning.rotation.registers import SKILLS
from planning.rotation.skills_table import LEVELS, Level, skill_of, split
from planning.sheets.sheet import plain
from planning.web.context import visit
from planning.web.forms import showing_refusals
from planning.web.lists import page_of, search_words
from solver.rotation.terms import TRAINED_FROM, TRAINEE

_FEW = 2  # a post that no more people than this may take hangs on them


class ExpiryForm(forms.Form):
    def __init__(self, data: QueryDict | None, area: Area) -> None:
        super().__init__(data)
        codes, columns = services.codes(area), SKILLS.table.shapes[0]
        needed = SKILLS.posts_that_need_training(area)
        codes["posts"] = {code: codes["posts"][code] for code in needed}
        self.fields = {
            n: field_for(columns.column(n), codes) for n in ("worker", "post", "expires")
        }


@dataclass(frozen=True)
class _Matrix:
    area: Area
    today: date

    @cached_property
    def levels(self) -> dict[str, dict[str, Level]]:
        """By the codes of the worker and the post."""
        return {row["worker"]: row["levels"] for row in SKILLS.rows(self.area)}

    @cached_property
    def workers(self) -> list[Worker]:
        return list(self.area.workers.filter(active=True).order_by("id"))

    @cached_property
    def posts(self) -> list[Post]:
        """Those that need training."""
        codes = SKILLS.posts_that_need_training(self.area)
        return list(self.area.posts.filter(code__in=codes).order_by("id"))

    def level(self, worker: Worker, post: Post) -> Level:
        return self.levels.get(worker.code, {}).get(post.code, 0)

    def state(self, level: Level) -> str:
        """The style sheet's name for it today."""
        skill = skill_of(level)
        if skill.level >= TRAINED_FROM:
            return "expired" if skill.expires and skill.expires < self.today else "trained"
        return "trainee" if skill.level == TRAINEE else "untrained"

    def cover(self) -> Context:
        trained = [
            (
                post,
                [each for each in self.workers if self.state(self.level(each, post)) == "trained"],
            )
            for post in self.posts
        ]
        return {
            "counts": [(post, len(people), len(people) <= _FEW) for post, people in trained],
            "thin": sorted(
                (each for each in trained if len(each[1]) <= _FEW), key=lambda each: len(each[1])
            ),
        }

    def cell(self, worker: Worker, post: Post, *, editable: bool) -> SafeString:
        """Written here, since a template would take seconds over a page of a large matrix."""
        level, expires = split(self.level(worker, post))
        shown: object = level or ""
        if editable:
            options = format_html_join(
                "",
                '<option value="{}"{}>{}</option>',
                ((n, " selected" * (n == level), n or "") for n in LEVELS),
            )
            shown = format_html(
                '<select id="level-{0}-{1}" name="level-{0}-{1}" hx-post="" '
                'aria-label="{2}: {3}">{4}</select>',
                *(worker.pk, post.pk, worker, post, options),
            )
        last_day = (
            format_html("<small>{}</small>", date_format(expires, "j M y")) if expires else ""
        )
        return format_html(
            '<td class="{}">{}{}</td>', self.state(self.level(worker, post)), shown, last_day
        )


def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    form = ExpiryForm(request.POST if "expires" in request.POST else None, area)
    if request.method == "POST":
        request.user.require(Right.CHANGE_SKILLS)
        if request.htmx:
            return _set_a_level(request, area)
        if not form.is_bound:
            _open_or_close(request, area)
        elif form.is_valid():
            with showing_refusals(form):
                worker, post, expires = form.cleaned_data.values()
                skills.set_expiry(request.user, area, worker, post, expires)
        if not form.errors:
            return redirect(request.get_full_path())
    matrix, editable = _Matrix(area, timezone.localdate()), request.user.can(Right.CHANGE_SKILLS)
    words = list(map(plain, search_words(request)))
    found = page_of(
        request, [w for w in matrix.workers if all(each in plain(str(w)) for each in words)]
    )
    context = (
        side_menu(request, area)
        | matrix.cover()
        | {
            "table": SKILLS.table,
            "may_change": editable,
            "page": found,
            "rows": [
                (w, [matrix.cell(w, post, editable=editable) for post in matrix.posts])
                for w in found
            ],
            "open_posts": area.posts.exclude(pk__in=[post.pk for post in matrix.posts]).order_by(
                "id"
            ),
            "form": form,
        }
    )
    return render(request, "rotation/skills.html", context, status=422 if form.errors else 200)


def _set_a_level(request: Request, area: Area) -> HttpResponse:
    """Answers with the cell, and with the counts that it bears on."""
    name = next((name for name in request.POST if name.startswith("level-")), "")
    ids, level = (
        name.split("-")[1:],
        next((n for n in LEVELS if str(n) == request.POST.get(name)), None),
    )
    if level is None or len(ids) != 2 or not all(pk.isdecimal() and len(pk) < 18 for pk in ids):
        raise BadRequest
    worker, post = (
        get_object_or_404(area.workers, pk=ids[0]),
        get_object_or_404(area.posts, pk=ids[1]),
    )
    try:
        skills.set_level(request.user, area, worker.code, post.code, level)
    except RefusedError as error:
        messages.warning(request, str(error))
        return HttpResponse(status=409, headers={"HX-Refresh": "true"})
    matrix = _Matrix(area, timezone.localdate())
    said = _("Saved %(name)s.") % {"name": f"{worker}, {post}"}
    context = matrix.cover() | {"cell": matrix.cell(worker, post, editable=True), "said": said}
    return render(request, "rotation/skills_changed.html", context)


def _open_or_close(request: Request, area: Area) -> None:
    if not request.POST.keys() & {"open", "close"}:
        raise BadRequest
    needs_training = "close" in request.POST
    code = request.POST.get("close" if needs_training else "open", "").replace("\0", "")
    post = get_object_or_404(area.posts, code=code)
    skills.set_need_for_training(request.user, area, post.code, needs_training=needs_training)
    done = (
        _("%(post)s now needs training.") if needs_training else _("%(post)s is now open to all.")
    )
    messages.success(request, done % {"post": post})
