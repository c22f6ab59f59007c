"""From what the mapping page posts to a mapping."""

from collections.abc import Sequence

from django.http import QueryDict

from planning.mappings.interpret import needs_interpreting, with_unique_names
from planning.mappings.layout import Layout
from planning.mappings.mapping import (
    IF_UNLISTED,
    UNANSWERED,
    ColumnUse,
    FileMapping,
    SheetMapping,
    Words,
)
from planning.sheets.decoding import CODE_PAGES
from planning.sheets.sheet import Sheet, tidy

EMPTY_THE_CELL, LEAVE_THE_ROW_OUT = ":empty", ":skip"  # as our word for theirs


def posted_code_page(data: QueryDict) -> str:
    return code_page if (code_page := data.get("code_page", "")) in CODE_PAGES else ""


def posted_mapping(data: QueryDict, sheets: Sequence[Sheet]) -> FileMapping:
    """`sheets` are as the page showed them. Their inputs are named by their place among them."""
    shown = filter(needs_interpreting, with_unique_names(sheets))
    parts = (_part(data, f"s{number}-", sheet) for number, sheet in enumerate(shown))
    return FileMapping(tuple(filter(None, parts)), posted_code_page(data))


def _part(data: QueryDict, prefix: str, sheet: Sheet) -> SheetMapping | None:
    """What was said about columns holds only for the table and the header row that were shown."""

    def said(name: str) -> str:
        return tidy(data.get(prefix + name, "")) or ""

    def pairs(*names: str) -> list[tuple[str, ...]]:
        lists = ([tidy(each) or "" for each in data.getlist(prefix + name)] for name in names)
        return list(zip(*lists, strict=False))

    table, row = said("table"), said("header_row")
    if prefix + "table" not in data or table == UNANSWERED:
        return None
    if table != said("shown_table"):
        return SheetMapping(sheet.name, table)
    is_a_row = row.isdecimal() and len(row) < 8 and int(row) <= len(sheet.rows)
    header_row = int(row) if is_a_row else None
    if row != said("shown_header_row"):
        return SheetMapping(sheet.name, table, header_row)
    headers = [] if header_row is None else Layout(sheet, header_row - 1).headers
    columns = {
        header.name: ColumnUse(said(f"field{header.at}"), said(f"unit{header.at}"))
        if said(f"field{header.at}") == said(f"shown_field{header.at}")
        else ColumnUse(said(f"field{header.at}"))
        for header in headers
        if f"{prefix}field{header.at}" in data
    }
    words: dict[str, Words] = {}
    for field, theirs, ours in pairs("word_field", "theirs", "ours"):
        special = {"": theirs, EMPTY_THE_CELL: "", LEAVE_THE_ROW_OUT: None}
        words.setdefault(field, {})[theirs] = special.get(ours, ours)
    constants = {name: text for name, text in pairs("constant_field", "constant") if name and text}
    unlisted = {n: way for n, way in pairs("unlisted_field", "unlisted") if way in IF_UNLISTED}
    skip_hidden = bool(said("skip_hidden"))
    return SheetMapping(
        sheet.name, table, header_row, columns, constants, words, unlisted, skip_hidden
    )
