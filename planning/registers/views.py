"""The pages of every register: list and search, add, edit, delete, export."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import StaleError
from planning.planners import all_planners
from planning.plant.models import Area
from planning.registers import selection, services
from planning.registers.forms import Codes, RowForm, unused_groups
from planning.registers.menu import side_menu
from planning.registers.register import Register
from planning.sheets.kinds import Number
from planning.sheets.sheet import as_text, plain
from planning.sheets.table import Column, Row
from planning.web.context import visit
from planning.web.downloads import sheets_download
from planning.web.forms import confirmation, posted, showing_refusals
from planning.web.lists import page_of, search_words
from planning.wording import local_number

_EMPTY: tuple[object, ...] = (None, "", [])


def routes(register: Register) -> list[URLPattern]:
    def route(tail: str, view: Callable[..., HttpResponse], right: Right, name: str) -> URLPattern:
        bound = needs(right)(partial(view, register=register))
        return path(
            f"areas/<slug:code>/data/{register.slug}{tail}", bound, name=register.slug + name
        )

    common = [
        route("/", row_list, register.see, ""),
        route(".<spreadsheet:suffix>", export, register.see, "-export"),
    ]
    if register.table.upright:
        return [*common, route("/edit/", row_form, register.change, "-edit")]
    return [
        *common,
        route("/selected/", selected, register.to_delete, "-selected"),
        route("/add/", row_form, register.change, "-add"),
        route("/<int:pk>/", row_form, register.change, "-edit"),
        route("/<int:pk>/delete/", row_delete, register.to_delete, "-delete"),
    ]


def row_list(request: Request, code: str, register: Register) -> HttpResponse:
    area = visit(request, code)
    rows, headings, texts = _listing(request, area, register)
    page = page_of(request, rows)
    context = _frame(request, area, register) | {
        "page": page,
        "headings": headings,
        "rows": [(row["id"], _cells(headings, texts(row))) for row in page],
        "actions": selection.actions_for(register),
    }
    return render(request, "registers/list.html", context)


def selected(request: Request, code: str, register: Register) -> HttpResponse:
    """Act on the rows that are ticked, or on all that the list's search finds."""
    area = visit(request, code)
    ticked = {pk for value in request.POST.getlist("row") for pk in value.split()}
    rows = _listing(request, area, register)[0]
    chosen = [row for row in rows if "all" in request.POST or str(row["id"]) in ticked]
    return selection.act(request, area, register, chosen)


def _listing(
    request: Request, area: Area, register: Register
) -> tuple[list[Row], list[tuple[Any, bool]], Callable[[Row], list[str]]]:
    """The rows that the search finds, each heading with whether it is of numbers, and row texts."""
    codes, columns = services.codes(area), register.columns_for(request.user)
    rows, spread = register.rows(area), register.table.spread.name if register.table.spread else ""
    if register.table.upright:
        rows = [register.as_served(area, rows[0])]
        unused = unused_groups(columns, rows[0]) - register.groups_in_use(area)
        columns = [column for column in columns if str(column.group) not in unused]
    elif rows:  # a column that nobody has filled is still in each row's form
        unused = set.intersection(*(unused_groups(columns, row) for row in rows))
        columns = [c for c in columns if any(row[c.name] not in _EMPTY for row in rows)]
        columns = [column for column in columns if str(column.group) not in unused]
    in_use = {name for row in rows for name in row.get(spread, ())}
    names = [name for name in services.spread_codes(register, codes, rows) if name in in_use]
    headings = [(column.label, isinstance(column.kind, Number)) for column in columns]
    headings += [(name, True) for name in names]

    def texts(row: Row) -> list[str]:
        shown = [_shown(column, row[column.name], codes) for column in columns]
        cells = (row[spread].get(name) for name in names)
        return shown + [local_number(as_text(cell)) for cell in cells]

    if words := [plain(word) for word in search_words(request)]:
        rows = [row for row in rows if all(w in " ".join(map(plain, texts(row))) for w in words)]
    return rows, headings, texts


def _cells(headings: list[tuple[Any, bool]], texts: list[str]) -> list[tuple[object, str, bool]]:
    """Each with its heading, and whether it is the first that is filled, and so the row's link."""
    first = next((at for at, text in enumerate(texts) if text), 0)
    return [(headings[at], text, at == first) for at, text in enumerate(texts)]


def row_form(
    request: Request, code: str, register: Register, pk: int | None = None
) -> HttpResponse:
    area = visit(request, code)
    row = services.find(register, area, pk) if pk is not None or register.table.upright else {}
    suggested = {name: value for name, value in request.GET.dict().items() if name != "id"}
    initial = row | {"seen": services.fingerprint(row)} if row else suggested
    columns, codes = register.columns_for(request.user), services.codes(area)
    rows = register.rows(area) if register.table.spread else []
    spread = services.spread_codes(register, codes, rows)
    form = RowForm(posted(request), register.table, columns, codes, spread, initial)
    form.folded -= register.groups_in_use(area)
    if form.is_valid():
        with showing_refusals(form):
            try:
                saved = services.save(
                    request.user, register, area, form.row(), pk, form.cleaned_data["seen"]
                )
            except StaleError as error:
                messages.warning(request, str(error))
                return redirect(request.path)
            messages.success(
                request, _("Saved %(name)s.") % {"name": services.label(register, saved)}
            )
            return redirect(
                register.slug + ("-add" if "another" in request.POST else ""), area.code
            )
    title = services.label(register, row) if row else _("Add %(noun)s") % {"noun": register.noun}
    context = _frame(request, area, register) | {"form": form, "pk": pk, "title": title}
    return render(request, "registers/form.html", context, status=422 if form.errors else 200)


def row_delete(request: Request, code: str, register: Register, pk: int) -> HttpResponse:
    area, form = visit(request, code), forms.Form(posted(request))
    row = services.find(register, area, pk)
    delete = partial(services.delete, request.user, register, area, pk)
    if form.is_valid():
        with showing_refusals(form):
            delete()
            messages.success(
                request, _("Deleted %(name)s.") % {"name": services.label(register, row)}
            )
            return redirect(register.slug, area.code)
    note = selection.what_goes_with(register, area, [row])
    return confirmation(request, form, services.label(register, row), note, delete)


def export(request: Request, code: str, register: Register, suffix: str) -> HttpResponse:
    area = visit(request, code)
    sheet = register.as_sheet(request.user, register.rows(area))
    return sheets_download([sheet], [register.table], register.table.name, suffix)


def _frame(request: Request, area: Area, register: Register) -> dict[str, object]:
    return side_menu(request, area) | {
        "register": register,
        "owner": next(planner for planner in all_planners() if register in planner.registers),
        "may_change": request.user.can(register.change),
        "may_delete": request.user.can(register.to_delete),
    }


def _shown(column: Column, value: object, codes: Codes) -> str:
    if value is None:
        return ""
    if column.refers_to:
        return codes[column.refers_to].get(str(value), str(value))
    return column.shown(value)
