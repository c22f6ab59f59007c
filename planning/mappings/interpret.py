"""Interpret all the sheets of an upload, and make them ready to be read."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from planning.mappings import homes
from planning.mappings.fields import AREA, fields_of, variants
from planning.mappings.guess_columns import guess_columns, layout_for
from planning.mappings.guess_tables import Candidate, guess_tables
from planning.mappings.guess_words import guess_words
from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.layout import Layouts
from planning.mappings.likeness import names_exactly, own_name
from planning.mappings.mapping import GRID, UNANSWERED, FileMapping
from planning.mappings.matching import parts_for
from planning.mappings.planner_choice import PLANNERS, named_planner, planner_of, without_a_grid
from planning.mappings.reshape import HERE, LeftOutError, Reshaper, in_our_words
from planning.plans.planner import Planner
from planning.plant.tables import NAMED_WORKERS
from planning.sheets.body import hidden_rows_notice
from planning.sheets.headers import Vocabulary, named_table
from planning.sheets.mapped import UNUSED
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.sheet import Sheet, as_text
from planning.sheets.table import Row, Table, placed
from solver.findings import gettext_noop

AnyPlanner = Planner[Any, Any]
_NO_SUCH_FIELD = gettext_noop("The table “%(table)s” has no field “%(field)s”.")
_WORKERS = Vocabulary(map(NAMED_WORKERS.column, ("worker", "name")))
_CLEARLY_BETTER = 0.5  # in score, for another planner to overrule the one that our own names show


class UnansweredError(BadInputError):
    """Its faults are questions, which a mapping can answer."""


@dataclass
class Prepared:
    """Sheets that say which table they hold, by area, and the rows of a grid."""

    sheets: dict[str, list[Sheet]]
    grid: list[Row] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)


@dataclass
class Interpreted:
    planner: AnyPlanner
    sheets: list[Interpretation]
    context: Context  # with the codes that the sheets themselves list
    others: list[Sheet]  # that need no interpreting: the empty ones, and those of research files
    code_page: str = ""

    @property
    def guesses(self) -> list[Remark]:
        return [guess for each in self.sheets for guess in each.guesses]

    @property
    def questions(self) -> list[Remark]:
        return [question for each in self.sheets for question in each.questions]

    @property
    def finds_nothing(self) -> bool:
        """Whether there are sheets with cells, and none of them is used."""
        is_any_used = any(each.table_name for each in self.sheets) or any(
            s.table for s in self.others
        )
        return bool(self.sheets) and not is_any_used

    @property
    def needs_a_look(self) -> bool:
        return bool(self.guesses or self.questions or self.finds_nothing)

    def possible_answers(self) -> Iterator[tuple[Remark, list[str]]]:
        """Each question, with what a mapping file may have in place of its “?”."""
        tables = dict.fromkeys(shape.name for shape, _table in variants(self.planner.tables))
        for each in self.sheets:
            uses = {header.name: each.uses.get(header.at) for header in each.layout.headers}
            for question in each.questions:
                if (use := uses.get(question.column)) and use.field in each.fields:
                    yield question, list(each.fields[use.field].cell.kind.units())
                else:
                    yield question, [*(each.fields if use else tables), "null"]

    def as_mapping(self) -> FileMapping:
        return FileMapping(tuple(each.as_mapping() for each in self.sheets), self.code_page)

    def prepared(self) -> Prepared:
        """Raises `UnansweredError` if there are questions, and else `BadInputError` for faults."""
        faults = [fault for each in self.sheets for fault in each.faults]
        if self.questions and not faults:
            raise UnansweredError(self.questions)
        ready = Prepared({HERE: list(self.others)}, notices=self.guesses)
        for each in self.sheets if not faults else ():
            if each.grid is not None:
                ready.grid += _grid_in_our_words(each)
                ready.notices += hidden_rows_notice(each.sheet, 0)
            elif not each.is_in_our_own_words:
                reshaper = Reshaper(each, self.context)
                for area, sheets in reshaper.by_area().items():
                    ready.sheets.setdefault(area, []).extend(sheets)
                ready.notices += reshaper.notices
                faults += reshaper.faults
            elif each.table or not each.given:
                name = each.table.name if each.table else UNUSED
                ready.sheets[HERE].append(replace(each.sheet, table=name))
        if faults:
            raise BadInputError(faults)
        return ready


def interpret(
    sheets: Sequence[Sheet],
    mapping: FileMapping,
    context: Context,
    planner: AnyPlanner | None = None,
    *,
    with_plans: bool = True,
) -> Interpreted:
    """Follow the mapping, and guess the rest. Without a `planner`, that is guessed too."""
    sheets = with_unique_names(sheets)
    others = [sheet for sheet in sheets if not needs_interpreting(sheet)]
    layouts = [Layouts(sheet) for sheet in sheets if needs_interpreting(sheet)]
    candidates = list(map(Candidate, layouts, parts_for(mapping, layouts)))
    grid = None
    if with_plans and (planner is None or planner.reads_grids):
        candidates, grid, owner = _without_the_grid(candidates, context)
        planner = planner or owner

    def tables_of(each: AnyPlanner) -> list[Table]:
        tables = each.all_tables if with_plans else each.tables
        return [table for table in tables if context.table in ("", table.name)]

    planner, found, context = _best_planner(candidates, others, tables_of, context, planner)
    found += [grid] if grid else []
    # The sheets that name areas come first, since they say where the others' rows belong.
    with_areas = [each for each in found if AREA.name in each.filled()]
    others_to_place = [each for each in found if AREA.name not in each.filled()]
    _complete(with_areas, planner, context)
    if len(found) > 1 and (with_areas or context.homes) and context.areas:
        context = homes.with_homes(context, homes.listed_by(found, context))
    _complete(others_to_place, planner, context)
    order = [sheet.name for sheet in sheets]
    found.sort(key=lambda each: order.index(each.sheet.name))
    return Interpreted(planner, found, context, others, mapping.code_page)


def _complete(sheets: Sequence[Interpretation], planner: AnyPlanner, context: Context) -> None:
    for each in sheets:
        _check_what_is_given(each, planner)
        may_add = bool(context.areas) and not named_table(each.sheet, planner.tables)
        guess_words(each, planner.all_tables, context, may_add=may_add)


def needs_interpreting(sheet: Sheet) -> bool:
    return not sheet.table and any(map(any, sheet.rows))


def with_unique_names(sheets: Sequence[Sheet]) -> list[Sheet]:
    """A mapping tells sheets by name, so a second “Sheet1” becomes “Sheet1 (2)”."""
    seen, unique = Counter[str](), []
    for sheet in sheets:
        seen[sheet.name] += not sheet.table
        stem, dot, suffix = sheet.name.rpartition(".") if sheet.delimited else ("", "", "")
        name = f"{stem or sheet.name} ({seen[sheet.name]})" + (dot + suffix if stem else "")
        unique.append(replace(sheet, name=name) if seen[sheet.name] > 1 else sheet)
    return unique


def _without_the_grid(
    candidates: Sequence[Candidate], context: Context
) -> tuple[list[Candidate], Interpretation | None, AnyPlanner | None]:
    """The other sheets, the grid and its planner. An export's spare grid is simply dropped."""
    inverting = [each for planner in PLANNERS for each in planner.tables if each.inverts]

    def may_be_one(candidate: Candidate) -> bool:
        if candidate.given_table is not None:
            return candidate.given_table in (GRID, "plan")
        name = own_name(candidate.layouts.sheet)
        is_data = any(names_exactly(name, table) for table in inverting)
        return not (is_data or _is_a_matrix_of_others(candidate, context))

    possible, faults = [c for c in candidates if may_be_one(c)], []
    try:
        rest, grid = without_a_grid([c.layouts.sheet for c in possible], context.table)
        kept = {sheet.name for sheet in rest}
    except BadInputError as error:
        grid, faults = None, error.faults
        kept = {c.layouts.sheet.name for c in possible} - {faults[0].sheet}
    taken = next((c for c in possible if c.layouts.sheet.name not in kept), None)
    if taken is None or (taken.given_table == "plan" and taken.given and taken.given.columns):
        return list(candidates), None, None
    remaining = [candidate for candidate in candidates if candidate is not taken]
    if not (grid or faults):
        return remaining, None, None
    rows = grid.rows if grid else []
    found = Interpretation(taken.layouts.by_form, taken.given, grid=rows, faults=faults)
    return remaining, found, grid.planner if grid else None


def _is_a_matrix_of_others(candidate: Candidate, context: Context) -> bool:
    """Whether it has days across, as a grid does, but lists something other than workers."""
    shapes = (
        s for each in PLANNERS for s, _table in variants(each.tables) if s.fold and s.matrices
    )
    for shape in shapes:
        found = guess_columns(layout_for(candidate.layouts, shape), shape, shape, None, context)
        listed_by = [header for header, field in found.used() if not field.matrix]
        others = (header for header in found.layout.headers if header.at not in found.uses)
        if listed_by and not found.missing() and not _WORKERS.found_in([h.cell for h in others]):
            cells = found.layout.sample(listed_by[0].at)
            return not any(context.lists_code("workers", as_text(cell)) for cell in cells)
    return False


def _best_planner(
    candidates: Sequence[Candidate],
    others: Sequence[Sheet],
    tables_of: Callable[[AnyPlanner], list[Table]],
    context: Context,
    planner: AnyPlanner | None,
) -> tuple[AnyPlanner, list[Interpretation], Context]:
    sheets = [*others, *(c.layouts.sheet for c in candidates if c.given_table != "")]
    fixed = planner or named_planner(sheets)
    usual = fixed or planner_of(sheets, context.table, context.usual_planner)

    def under(each: AnyPlanner) -> tuple[AnyPlanner, list[Interpretation], Context]:
        return each, *guess_tables(candidates, tables_of(each), context)

    def merit(option: tuple[AnyPlanner, list[Interpretation], Context]) -> tuple[int, float, bool]:
        each, found, _context = option
        followed = sum(bool(one.given and one.shape) for one in found)
        score = sum(one.score for one in found) + _CLEARLY_BETTER * (each is usual and is_known)
        return followed, round(score, 3), each.kind == context.usual_planner

    first = under(usual)
    is_known = any(one.shape and one.is_in_our_own_words for one in first[1])
    if fixed or all(map(_is_settled, first[1])):
        return first
    return max([first, *(under(each) for each in PLANNERS if each is not usual)], key=merit)


def _is_settled(found: Interpretation) -> bool:
    """Whether no other planner could make more of the sheet."""
    is_all_used = not found.fields or len(found.uses) == len(found.layout.headers)
    is_given = bool(found.given and found.given.table) and not found.missing()
    return bool(found.shape) and is_all_used and (found.is_in_our_own_words or is_given)


def _check_what_is_given(found: Interpretation, planner: AnyPlanner) -> None:
    """Say why a table or a field that the mapping names could not be taken."""
    given = found.given
    if given and found.shape and (unknown := given.fields - found.fields.keys()):
        words = {"table": found.shape.title, "field": min(unknown)}
        found.faults.append(found.remark(_(_NO_SUCH_FIELD) % words))
    if not (given and given.table and given.table != UNANSWERED) or found.table_name:
        return
    shapes = [s for each in PLANNERS for s, _table in variants(each.all_tables)]
    named = [shape for shape in shapes if shape.name == given.table]
    strange = given.fields.difference(*map(fields_of, named))
    if given.table == GRID:
        message = _("This is no grid, which has workers down and days across.")
    elif not named:
        message = _("The mapping names the table “%(table)s”, and there is none such.")
    elif strange:
        message = _(_NO_SUCH_FIELD)
    else:
        message = _(
            "One upload is for one planner, here “%(planner)s”, which cannot take all of this as "
            "“%(table)s”. Upload the rest separately."
        )
    title = named[0].title if named else given.table
    words = {"table": title, "field": min(strange, default=""), "planner": planner.title}
    found.faults.append(found.remark(message % words))


def _grid_in_our_words(found: Interpretation) -> Iterator[Row]:
    words, given = found.words.get("shift"), found.given
    hidden = found.sheet.hidden if given and given.skip_hidden else ()
    for row in found.grid or ():
        if getattr(row, "line", 0) - 1 in hidden:
            continue
        try:
            shift = as_text(in_our_words(row["shift"], words))
        except LeftOutError:
            continue
        yield row if shift == row["shift"] else placed(row | {"shift": shift}, row)
