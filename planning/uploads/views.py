"""The steps of an upload: the files, the mapping if anything was guessed, the preview, and undo."""

from collections import Counter
from dataclasses import replace

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.changes.models import Action
from planning.changes.wording import in_words
from planning.errors import RefusedError, StaleError
from planning.mappings import saved
from planning.mappings.display import SheetView, health_columns
from planning.mappings.form import posted_code_page, posted_mapping
from planning.mappings.interpret import Interpreted, UnansweredError
from planning.mappings.mapping import FileMapping
from planning.planners import all_planners
from planning.plans import figures
from planning.plans.area_planner import Context
from planning.plant.models import Area
from planning.sheets import sheet as limits
from planning.sheets.decoding import CODE_PAGES, UnknownEncodingError
from planning.sheets.kinds import NAME_LENGTH
from planning.sheets.remarks import BadInputError, Remark
from planning.uploads import services, undo, waiting
from planning.uploads.batches import in_batches
from planning.uploads.blanks import tables_of
from planning.uploads.form import UploadForm
from planning.uploads.models import Upload
from planning.web.context import visit
from planning.web.forms import form_page, posted, refusal_of, refusal_page, showing_refusals
from planning.web.unread import if_too_large
from solver.findings import listed

_MOST_LISTED = 500


def _too_large(request: Request, message: str, code: str) -> HttpResponse:
    return _upload_page(request, visit(request, code), UploadForm(), [Remark(message)])


@needs(Right.RECORD_ABSENCES)
@if_too_large(_too_large)
def upload(request: Request, code: str) -> HttpResponse:
    area, form = visit(request, code), UploadForm(posted(request))
    if not form.is_valid():
        return _upload_page(request, area, form, [])
    files = [
        (file.name or "", file.read(limits.MAX_BYTES + 1))
        for file in request.FILES.getlist("files")
    ]
    if form.cleaned_data["pasted"].strip():
        files.append((_("pasted cells"), form.cleaned_data["pasted"].encode()))
    if not files:
        return _upload_page(request, area, form, [Remark(_("Choose a file, or paste some cells."))])
    parcel = services.Parcel(files, form.cleaned_data["table"], form.cleaned_data["unit"])
    try:
        parcel, name = waiting.with_a_saved_mapping(request.user, parcel)
        found = services.interpreted(request.user, area, parcel, is_shown=True)
        batches = [parcel] if name else in_batches(request.user, area, parcel, found)
    except UnknownEncodingError:
        return redirect("upload-mapping", area.code, waiting.keep(request.user, area, parcel).pk)
    except BadInputError as error:
        return _upload_page(request, area, form, error.faults)
    if len(batches) > 1:
        return _first_step(request, waiting.keep_in_order(request.user, area, batches))
    kept = waiting.keep(request.user, area, parcel, name)
    if found.needs_a_look:
        return redirect("upload-mapping", area.code, kept.pk)
    try:
        return _preview_page(request, services.preview(request.user, area, parcel), kept)
    except BadInputError as error:
        return _upload_page(request, area, form, error.faults, kept if found.sheets else None)


def _first_step(request: Request, kept: Upload) -> HttpResponse:
    """The mapping if anything was guessed, and otherwise the preview."""
    try:
        found = services.interpreted(
            request.user, kept.area, waiting.parcel_of(kept), is_shown=True
        )
        step = "upload-mapping" if found.needs_a_look else "upload-confirm"
    except BadInputError:
        step = "upload-mapping"
    return redirect(step, kept.area.code, kept.pk)


@needs(Right.RECORD_ABSENCES)
def mapping_step(request: Request, code: str, pk: int) -> HttpResponse:
    """A changed choice draws the page again, and its button goes on to the preview."""
    area = visit(request, code)
    kept = get_object_or_404(Upload, pk=pk, area=area, created_by=request.user)
    parcel, found = waiting.parcel_of(kept), None
    name = " ".join(request.POST.get("name", "").replace("\0", "").split())[:NAME_LENGTH]
    try:
        if request.method == "POST":
            parcel = replace(parcel, mapping=_posted_mapping(request, parcel))
        found = services.interpreted(request.user, area, parcel, is_shown=True)
        if "preview" in request.POST and _was_shown(request):
            if any(view.would_show_health for view in _sheet_views(request, kept, parcel, found)):
                raise RefusedError(request.user.lacks(Right.SEE_HEALTH))
            found.prepared()
            parcel = replace(parcel, mapping=found.as_mapping())
            if name:
                saved.check_name(request.user, name, parcel.mapping)
            waiting.set_mapping(kept, parcel.mapping, name)
            return _preview_page(request, services.preview(request.user, area, parcel), kept)
        faults = [fault for each in found.sheets for fault in each.faults]
    except UnansweredError:
        faults = [Remark(_("Answer the questions below first."))]
    except BadInputError as error:
        faults = error.faults
    except RefusedError as error:
        faults = [Remark(str(error))]
    name = name if request.method == "POST" else waiting.name_to_offer(kept, parcel)
    return _mapping_page(request, kept, parcel, found, name, faults)


def _was_shown(request: Request) -> bool:
    """Whether the page had been drawn for the tables, header rows and code page that it sent."""
    sent = request.POST
    shown = [name for name in sent if name.endswith(("shown_table", "shown_header_row"))]
    is_same = all(sent[name] == sent.get(name.replace("shown_", "")) for name in shown)
    return is_same and posted_code_page(sent) == sent.get("shown_code_page", "")


def _posted_mapping(request: Request, parcel: services.Parcel) -> FileMapping:
    """Under another code page the headers are others, so all is guessed again."""
    chosen = FileMapping(code_page=posted_code_page(request.POST))
    if chosen.code_page != request.POST.get("shown_code_page", ""):
        return chosen
    return posted_mapping(request.POST, replace(parcel, mapping=chosen).sheets())


def _finishes_missing(request: Request) -> bool:
    return "finish_missing" in request.GET


@needs(Right.RECORD_ABSENCES)
def confirm(request: Request, code: str, pk: int) -> HttpResponse:
    area = visit(request, code)
    kept = get_object_or_404(Upload, pk=pk, area=area, created_by=request.user)
    parcel = replace(
        waiting.parcel_of(kept),
        full_export_at=kept.created_at if _finishes_missing(request) else None,
    )
    try:
        if request.method == "POST":
            try:
                outcome = services.apply(
                    request.user, area, parcel, request.POST.get("previewed", "")
                )
            except StaleError as error:
                messages.warning(request, str(error))
            else:
                _remember_the_mapping(request, kept, parcel)
                kept.delete()
                return _after_applying(request, area, outcome, kept.then)
        return _preview_page(request, services.preview(request.user, area, parcel), kept)
    except BadInputError as error:
        return _upload_page(request, area, UploadForm(), error.faults, kept)


@needs(Right.RECORD_ABSENCES)
def undo_page(request: Request, code: str, pk: int) -> HttpResponse:
    area, form = visit(request, code), forms.Form(posted(request))
    receipt = get_object_or_404(undo.receipts_for(request.user, area), pk=pk)
    if form.is_valid():
        with showing_refusals(form):
            undo.undo(request.user, receipt)
            messages.success(request, _("The upload is undone."))
            return redirect("upload", area.code)
    if not form.errors and (cause := refusal_of(lambda: undo.undo(request.user, receipt))):
        return refusal_page(request, _("This upload cannot be undone"), cause)
    note = _(
        "What it added is deleted, and what it changed or deleted comes back. Rows: %(count)s."
    )
    title = _("Undo the upload of %(files)s?") % {"files": receipt.files}
    return form_page(request, form, title, note % {"count": receipt.row_count}, _("Undo"))


def _remember_the_mapping(request: Request, kept: Upload, parcel: services.Parcel) -> None:
    if kept.mapping_name and saved.may_change(request.user, parcel.mapping):
        try:
            saved.save(request.user, kept.mapping_name, parcel.mapping)
        except RefusedError as error:
            messages.info(request, str(error))


def _after_applying(
    request: Request, area: Area, outcome: services.Outcome, then: Upload | None
) -> HttpResponse:
    message = _("The upload is in. Rows changed: %(count)s.")
    if outcome.changes:
        way_back = " " + _("It can be undone under Upload.")
        messages.success(request, message % {"count": len(outcome.changes)} + way_back)
    if then:
        return _first_step(request, then)
    if outcome.plan:
        return redirect(outcome.plan)
    if outcome.replaces_data and request.user.can(Right.PLAN):
        return redirect("solve", area.code, outcome.planner.kind)
    return redirect("planner", area.code, outcome.planner.kind)


def _upload_page(
    request: Request, area: Area, form: UploadForm, faults: list[Remark], kept: Upload | None = None
) -> HttpResponse:
    user = request.user
    context: Context = {
        "form": form,
        "faults": _for_the_page(faults),
        "fault_count": len(faults),
        "waiting": kept,
        "most_megabytes": limits.MAX_BYTES // limits.MEGABYTE,
        "most_rows": limits.MAX_ROWS,
        "receipts": undo.receipts_for(user, area),
        "mappings": [
            (each, saved.titles(each.mapping), saved.may_change(user, each.mapping))
            for each in saved.visible_to(user)
        ],
    }
    return render(
        request, "uploads/form.html", context, status=422 if faults or form.errors else 200
    )


def _sheet_views(
    request: Request, kept: Upload, parcel: services.Parcel, found: Interpreted
) -> list[SheetView]:
    user, first = request.user, found
    if not user.can(Right.SEE_HEALTH):
        unmapped = replace(parcel, mapping=FileMapping(code_page=parcel.mapping.code_page))
        first = services.interpreted(user, kept.area, unmapped, is_shown=True)
    guessed = {each.sheet.name: each for each in first.sheets}
    return [
        SheetView(each, found, user, health_columns(user, guessed.get(each.sheet.name, each), each))
        for each in found.sheets
    ]


def _mapping_page(
    request: Request,
    kept: Upload,
    parcel: services.Parcel,
    found: Interpreted | None,
    name: str,
    faults: list[Remark],
) -> HttpResponse:
    """Without an interpretation, there is only the code page to choose."""
    code_page, sheets = parcel.mapping.code_page, found.sheets if found else []
    is_unicode = found and all(each.sheet.encoding[:3] in ("", "utf") for each in sheets)
    context = {
        "waiting": kept,
        "name": name,
        "faults": _for_the_page(faults),
        "finds_nothing": found and found.finds_nothing and not faults,
        "code_page": code_page,
        "code_pages": None if is_unicode else CODE_PAGES.items(),
        "sheets": _sheet_views(request, kept, parcel, found) if found else [],
    }
    status = 422 if faults and request.method == "POST" else 200
    return render(request, "uploads/mapping.html", context, status=status)


def _preview_page(request: Request, outcome: services.Outcome, kept: Upload) -> HttpResponse:
    counts = Counter((change.subject, change.action) for change in outcome.changes)
    actions = [Action.ADDED, Action.CHANGED]
    actions += [Action.DELETED] if outcome.replaces_data else []
    summary = [
        (table.title, outcome.rows_read.get(table.name), [counts[table.name, a] for a in actions])
        for table in tables_of(outcome.planner)
        if table.name in outcome.rows_read or any(counts[table.name, a] for a in actions)
    ]
    metrics = outcome.plan_metrics
    context = {
        "outcome": outcome,
        "waiting": kept,
        "other_areas": sorted({c.area for c in outcome.changes} - {kept.area.name}),
        "missing": request.user.can(Right.CHANGE_RULES) and listed(outcome.missing),
        "finishes_missing": _finishes_missing(request),
        "actions": actions,
        "summary": summary,
        "entries": [in_words(c, request.user) for c in outcome.changes[:_MOST_LISTED]],
        "unlisted": max(len(outcome.changes) - _MOST_LISTED, 0),
        "notices": _for_the_page(outcome.notices),
        "figures": metrics and figures.headline(outcome.planner.figures, metrics, None),
    }
    return render(request, "uploads/preview.html", context)


def _for_the_page(remarks: list[Remark]) -> list[Remark]:
    """A column that the file lacks goes by a name such as load_kg, and a page gives its label."""
    columns = (c for planner in all_planners() for t in planner.all_tables for c in t.columns)
    labels = {column.name: str(column.label) for column in columns if "_" in column.name}
    return [replace(r, column=labels.get(r.column, r.column)) for r in remarks[:_MOST_LISTED]]
