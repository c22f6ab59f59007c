"""Guess our words for theirs, such as finished for “Completed” and Early for “E”."""

from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from planning.mappings.fields import AREA
from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.likeness import word_for
from planning.mappings.mapping import ELSEWHERE
from planning.sheets.kinds import Choice, YesNo
from planning.sheets.mapped import ADD
from planning.sheets.sheet import Cell, Unreadable, as_text, plain
from planning.sheets.table import Column, Table
from solver.findings import listed

_OFF = "off"
_LONGEST_ABBREVIATION = 3


def guess_words(
    found: Interpretation, tables: Sequence[Table], context: Context, *, may_add: bool
) -> None:
    """Complete the words and the choices about unlisted codes that are given.

    With `may_add`, a table that a plan needs may add the codes of a list that is still empty.
    """
    given = found.given
    for column, cells in words_in_use(found, tables):
        words = dict(given.words.get(column.name, {})) if given else {}
        if given and column.name in given.unlisted:
            found.unlisted[column.name] = given.unlisted[column.name]
        elif may_add and _starts_a_list(found, column, tables, context):
            found.unlisted[column.name] = ADD
            message = _("Each “%(field)s” is added, since the area has none yet.")
            found.guesses.append(found.remark(message % {"field": column.label}))
        elif context.is_shown and (areas := _other_areas(found, column, context)):
            found.unlisted[column.name] = ELSEWHERE
            message = _("Each row goes to the area of its “%(field)s”. Some go to %(areas)s.")
            found.guesses.append(found.remark(message % {"field": column.label, "areas": areas}))
        if column is AREA:
            words |= _guess_areas(found, cells, words, context)
        elif options_of(column, context) and column.refers_to in ("", "shifts"):
            for theirs in strange_words(column, cells, context):
                if (
                    theirs not in words
                    and (ours := _guess(theirs, column, context, found)) != theirs
                ):
                    words[theirs] = ours
                    found.guesses.append(found.remark(_said(theirs, ours, column, context)))
        if words:
            found.words[column.name] = words


def words_in_use(
    found: Interpretation, tables: Sequence[Table]
) -> Iterator[tuple[Column, Iterator[Cell]]]:
    """Like `Interpretation.values`, and for a grid its shifts."""
    if found.grid:
        plan = next(table for table in tables if table.is_a_plan)
        return iter([(plan.column("shift"), (row["shift"] or None for row in found.grid))])
    return found.values()


def options_of(column: Column, context: Context) -> dict[str, str]:
    """The words that a column takes, each with its label; none if it takes any."""
    if isinstance(column.kind, Choice):
        return {word: str(label) for word, label in column.kind.options.items()}
    if isinstance(column.kind, YesNo):
        return {"yes": _("Yes"), "no": _("No")}
    if column is AREA:
        return {name: name for name in context.areas}
    codes = context.codes.get(column.refers_to or column.kind.may_name, ())
    return {code: code for code in codes} | (
        {_OFF: _("Day off")} if column.kind.may_name == "shifts" else {}
    )


def strange_words(column: Column, cells: Iterable[Cell], context: Context) -> Iterator[str]:
    """Each different text that would not read as the column, in the order of the sheet."""
    for cell in dict.fromkeys(cells):
        if not (isinstance(cell, Unreadable) or _is_understood(column, cell, context)):
            yield as_text(cell)


def share_understood(column: Column, cells: Sequence[Cell], context: Context) -> float:
    """Of these cells, with the words that can be guessed."""
    strange = [as_text(cell) for cell in cells if not _is_understood(column, cell, context)]
    return 1 - sum(_guess(text, column, context) == text for text in strange) / len(cells)


def shortened(text: str, column: Column, context: Context) -> str | None:
    """The one shift whose name starts with these few letters."""
    start, is_a_shift = plain(text), "shifts" in (column.refers_to, column.kind.may_name)
    if not (is_a_shift and start.isalpha() and len(start) <= _LONGEST_ABBREVIATION):
        return None
    shifts = [code for code in context.codes.get("shifts", ()) if plain(code).startswith(start)]
    return shifts[0] if len(shifts) == 1 else None


def _is_understood(column: Column, cell: Cell, context: Context) -> bool:
    if column.is_empty(cell):
        return not column.required
    if column.refers_to:
        return column.adds_codes or context.lists_code(column.refers_to, as_text(cell))
    is_listed = column.kind.may_name and context.lists_code(column.kind.may_name, as_text(cell))
    return bool(is_listed) or column.kind.understands(cell)


def _guess(
    theirs: str, column: Column, context: Context, found: Interpretation | None = None
) -> str | None:
    """Their own word if there is no guess. In a matrix of shifts, a day off has no row."""
    in_a_matrix = found and any(f.matrix and f.cell is column for _header, f in found.used())
    is_off = plain(theirs) == _OFF or word_for(theirs, "", [_OFF])
    shift = shortened(theirs, column, context)
    if shift and is_off:
        return theirs
    if in_a_matrix and is_off and column.refers_to == "shifts":
        return None
    options = [] if column.refers_to else list(options_of(column, context))
    return shift or word_for(theirs, column.name, options) or theirs


def _said(theirs: str, ours: str | None, column: Column, context: Context) -> str:
    label = options_of(column, context).get(ours, ours) if ours else _("Day off")
    return _("“%(theirs)s” is read as “%(ours)s”.") % {"theirs": theirs, "ours": label}


def _starts_a_list(
    found: Interpretation, column: Column, tables: Sequence[Table], context: Context
) -> bool:
    referred = next((table for table in tables if table.name == column.refers_to), None)
    is_empty = column.refers_to in context.codes and not context.codes[column.refers_to]
    return bool(
        referred
        and referred.starts_from_references
        and is_empty
        and found.table
        and found.table.required
    )


def _other_areas(found: Interpretation, column: Column, context: Context) -> str:
    """Those that have some of the rows' workers or posts, where no column names an area.

    Two areas may each have a post of one name. So a sheet of posts must hold some of this area's.
    """
    table = column.refers_to
    if table not in context.homes or AREA.name in found.filled():
        return ""
    headers = (h for h, each in found.used() if each.cell is column and not each.across)
    codes = {as_text(cell) for header in headers for cell in found.layout.column(header.at)}
    homes = {code: context.home_of(table, code) for code in codes}
    is_ours = any(context.lists_code(table, code) and not home for code, home in homes.items())
    return (
        listed(sorted(set(filter(None, homes.values())))) if is_ours or table == "workers" else ""
    )


def _guess_areas(
    found: Interpretation, cells: Iterator[Cell], given: dict[str, str | None], context: Context
) -> dict[str, str | None]:
    """Where no value names an area, the plant is taken to plan them all as this one."""
    names = [as_text(cell) for cell in dict.fromkeys(cells) if not AREA.is_empty(cell)]
    strange = [name for name in names if not context.lists_code("areas", name)]
    if not context.is_shown or given or AREA.name in found.unlisted or not strange:
        return {}
    if len(strange) == len(names):
        message = _("No value names an area, so all rows go to “%(area)s”.")
        found.guesses.append(found.remark(message % {"area": context.area}))
        return dict.fromkeys(strange, context.area)
    if context.may_add_areas:
        found.unlisted[AREA.name] = ADD
        found.guesses.append(found.remark(_("Areas that are not there yet are added.")))
    return {}
