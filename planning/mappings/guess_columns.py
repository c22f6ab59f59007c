"""Guess what each column of a sheet means, if the sheet holds a certain table."""

from collections import defaultdict
from dataclasses import replace
from itertools import islice, zip_longest

from django.utils.translation import gettext as _

from planning.mappings import guess_words
from planning.mappings.companions import named_by
from planning.mappings.fields import AREA, Field
from planning.mappings.guess_units import settle_the_unit
from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.layout import Header, Layout, Layouts
from planning.mappings.likeness import (
    Closeness,
    HeaderMatcher,
    Likeness,
    is_a_surname,
    is_numbered,
    words_of,
)
from planning.mappings.links import names_other_rows
from planning.mappings.mapping import UNANSWERED, ColumnUse, SheetMapping
from planning.sheets.clues import Habits
from planning.sheets.durations import Duration
from planning.sheets.headers import header_row
from planning.sheets.kinds import Codes
from planning.sheets.sheet import Sheet, as_text, plain
from planning.sheets.spread import SpreadFinder
from planning.sheets.table import Table
from planning.sheets.units import BY_WORD, split_unit

# What all the columns of a spread or a matrix together add to a score.
_LISTED_ACROSS, _UNLISTED_ACROSS = 1.5, 0.3
_COLUMNS_TO_FIND_A_HEADER_BY = 60
_matchers: dict[int, tuple[Table, HeaderMatcher]] = {}  # by the table's id, which it keeps alive


def matcher_for(table: Table) -> HeaderMatcher:
    if id(table) not in _matchers:
        _matchers[id(table)] = table, HeaderMatcher(table)
    return _matchers[id(table)][1]


def layout_for(layouts: Layouts, shape: Table) -> Layout:
    """That of the first row that names as many of the shape's columns as any does."""
    matcher = matcher_for(shape)

    def fit(layout: Layout) -> tuple[int, bool, bool]:
        headers = layout.headers[:_COLUMNS_TO_FIND_A_HEADER_BY]
        found = filter(None, (_likeness(matcher, header) for header in headers))
        names = {each.column.name for each in found if each.closeness is not Closeness.SIMILAR}
        return len(names), layout.units_row, sum(bool(header.text) for header in headers) > 1

    best = max(layouts.possible, key=fit)
    return best if fit(best)[0] else layouts.by_form


def guess_columns(
    layout: Layout, shape: Table, table: Table, given: SheetMapping | None, context: Context
) -> Interpretation:
    """The columns that `given` names keep their use. Words are left to `guess_words`."""
    found = Interpretation(layout, given, shape, table)
    if found.fields:
        _Guesser(found, shape, context).run()
    return found


def _likeness(matcher: HeaderMatcher, header: Header) -> Likeness | None:
    """By its own text, or else together with its banner, as in “Due” over “Date”."""
    own = matcher.likeness(header.text) if isinstance(header.cell, str) else None
    if header.banner and not (own and own.closeness is not Closeness.SIMILAR):
        joint = matcher.likeness(f"{header.banner} {header.text}")
        if joint and joint.closeness is not Closeness.SIMILAR:
            return joint._replace(closeness=Closeness.CLOSE)
    return own


def _unit_of_a_matrix(sheet: Sheet, corner: Header, field: Field) -> str:
    """As its corner or the sheet's name states it."""
    named = (split_unit(corner.text)[1], *map(BY_WORD.get, words_of(f"{corner.text} {sheet.name}")))
    return next((unit for unit in named if unit and field.cell.kind.takes(unit)), "")


class _Guesser:
    def __init__(self, found: Interpretation, shape: Table, context: Context) -> None:
        self.found, self.shape, self.context, self.layout = found, shape, context, found.layout
        matcher = matcher_for(shape)
        self.likenesses = {h.at: _likeness(matcher, h) for h in self.layout.headers}

    def run(self) -> None:
        self._take_what_is_given()
        spreads = [f for f in self.found.fields.values() if f.across and not f.matrix]
        for each in spreads:
            if each.companion:
                self._take_the_companions(each, each.companion)
        spread = next((each for each in spreads if not each.companion), None)
        if spread:
            self._take_listed_spread(spread)
        if self.context.is_shown:
            self._prefer_a_numbered_code()
        self._take_known()
        self._take_close()
        self._take_a_matrix()
        self._take_a_surname()
        self._take_similar()
        self._ask_about_links()
        if spread and spread.across and spread.across.refers_to:
            self._take_unlisted_spread(spread)
        for header, field in list(self.found.used()):
            settle_the_unit(self.found, header, field, self.context)
        is_usual = self.layout.top == header_row(self.layout.sheet, self.shape)
        if not self.found.given and (self.layout.has_two_rows or not is_usual):
            message = _("The header ends in row %(row)s.") % {"row": self.layout.top + 1}
            self.found.guesses.append(self.found.remark(message))

    def _free(self) -> list[Header]:
        return [header for header in self.layout.headers if header.at not in self.found.uses]

    def _rivals(self, closeness: Closeness) -> dict[str, list[tuple[Header, Likeness]]]:
        """By each field that has no column yet, the free columns that are so close to it."""
        filled, rivals = self.found.filled(), defaultdict(list)
        for header in self._free():
            likeness = self.likenesses[header.at]
            if likeness and likeness.closeness is closeness:
                name = likeness.column.name
                if name in self.found.fields and name not in filled:
                    rivals[name].append((header, likeness))
        return rivals

    def _use(self, header: Header, name: str, unit: str = "", *, is_a_guess: bool) -> None:
        self.found.uses[header.at] = ColumnUse(name, unit)
        if is_a_guess:
            message = _("This is read as “%(field)s”.") % {"field": self.found.fields[name].label}
            self.found.guesses.append(self.found.remark(message, header))

    def _take_what_is_given(self) -> None:
        given = self.found.given.columns if self.found.given else {}
        for header in self.layout.headers:
            if (use := given.get(header.name)) and use.field != UNANSWERED:
                self.found.uses[header.at] = use
                self.found.score += use.field in self.found.fields

    def _take_the_companions(self, field: Field, companion: Table) -> None:
        """A code that is not listed takes the prefix, and a sign that there are such columns."""
        assert field.across
        named = {header: named_by(header.text, companion, self.context) for header in self._free()}
        ours = {
            header: like.column.name
            for header in named
            if (like := self.likenesses[header.at]) and like.closeness is not Closeness.SIMILAR
        }
        taken = [h for h, n in named.items() if n.is_listed and (n.has_the_prefix or h not in ours)]
        prefixed = [h for h in named if h.text.casefold().startswith(f"{companion.prefix}_")]
        has_its_own = any(ours[h] == companion.prefix and h not in prefixed for h in ours)
        are_expected = self.context.codes.get(field.across.refers_to) or not has_its_own
        if are_expected and any(header not in ours for header in prefixed):
            taken += prefixed
        for header in taken:
            # Such a unit was a part of the code, and must not be taken from the header again.
            is_misleading = split_unit(header.text)[1] and not named[header].unit
            unit = next(iter(field.cell.kind.units())) if is_misleading else ""
            self._use(header, field.name, unit, is_a_guess=False)
        self.found.score += _LISTED_ACROSS * bool(taken)

    def _finder(self) -> SpreadFinder:
        free = {header.at: header for header in self._free()}
        columns = [
            [free[at].cell, *self.layout.sample(at)] if at in free else [None]
            for at in range(max(free, default=0) + 1)
        ]
        sample = Sheet("", [list(row) for row in zip_longest(*columns)])
        return SpreadFinder(sample, self.shape, 0, Habits(sample))

    def _take_listed_spread(self, spread: Field) -> None:
        assert spread.across
        finder, codes = self._finder(), self.context.codes.get(spread.across.refers_to, ())
        places = finder.freely_named() | finder.named_after(codes)
        taken = {at for columns in places.values() for at in columns}
        for header in (header for header in self._free() if header.at in taken):
            self._use(header, spread.name, is_a_guess=False)
        self.found.score += _LISTED_ACROSS if taken and spread.across.refers_to else 0

    def _take_unlisted_spread(self, spread: Field) -> None:
        """Columns that hold what the spread holds, under a header that is not yet a code."""
        assert spread.across
        adds, has_none = spread.across.adds_codes, spread.cell.name not in self.found.filled()
        taken = {at for columns in self._finder().strangers({}).values() for at in columns}
        for header in (header for header in self._free() if header.at in taken):
            code, unit = split_unit(header.text)
            unit = unit if unit and spread.cell.kind.takes(unit) else ""
            if adds or has_none or guess_words.shortened(code, spread.across, self.context):
                self._use(header, spread.name, unit, is_a_guess=bool(unit) or not adds)
        self.found.score += _UNLISTED_ACROSS if taken and has_none else 0

    def _prefer_a_numbered_code(self) -> None:
        """Beside “Employee No”, a column called “Employee” holds the name."""
        key = self.shape.key[0] if len(self.shape.key) == 1 else ""
        known, close = (self._rivals(each).get(key, []) for each in list(Closeness)[:2])
        numbered = [header for header, _like in (*known, *close) if is_numbered(header.text)]
        bare = [header for header, _like in known if not is_numbered(header.text)]
        if len(numbered) == len(bare) == 1 and bare[0].text != key:
            has_a_name = any(
                like and like.column.name == "name" for like in self.likenesses.values()
            )
            self._use(numbered[0], key, is_a_guess=True)
            self.found.score += Closeness.KNOWN
            if "name" in self.found.fields and not has_a_name:
                self._use(bare[0], "name", is_a_guess=True)
                self.found.score += Closeness.CLOSE

    def _take_known(self) -> None:
        for name, rivals in self._rivals(Closeness.KNOWN).items():
            # A column under its own name wins over one that is only a synonym.
            own = [each for each in rivals if plain(each[0].text).startswith(plain(name))]
            for header, likeness in own or rivals:
                self._use(header, name, likeness.unit, is_a_guess=False)
            self.found.score += Closeness.KNOWN

    def _take_close(self) -> None:
        for name, every in self._rivals(Closeness.CLOSE).items():
            rivals = [each for each in every if self._may_be(*each)]
            if len(rivals) > 1 and not self.found.fields[name].takes_several:
                for header, likeness in rivals:
                    self.likenesses[header.at] = likeness._replace(closeness=Closeness.SIMILAR)
                continue
            for header, likeness in rivals:
                self._use(header, name, likeness.unit, is_a_guess=True)
                self.found.score += Closeness.CLOSE

    def _take_similar(self) -> None:
        needed = {column.name for column in self.found.missing()}
        for name, every in self._rivals(Closeness.SIMILAR).items():
            rivals = [each for each in every if self._may_be(*each)]
            column = self.found.fields[name].cell
            may_offer = self.context.is_shown and not column.matters
            offered = [each for each in rivals if may_offer and not each[1].has_another_unit]
            if offered:
                self._use(offered[0][0], name, offered[0][1].unit, is_a_guess=True)
            elif rivals and (column.matters or name in needed):
                for header, likeness in rivals:
                    self._ask(header, likeness)
            else:
                continue
            self.found.score += Closeness.SIMILAR

    def _take_a_surname(self) -> None:
        """Beside a column called “Name”, unless that has the surname in it already."""
        names = [header for header, field in self.found.used() if field.name == "name"]
        for header in (h for h in self._free() if len(names) == 1 and is_a_surname(h.text)):
            rows = zip(self.layout.column(header.at), self.layout.column(names[0].at), strict=True)
            is_in_it = [as_text(last) in as_text(name) for last, name in islice(rows, 200) if last]
            if 2 * sum(is_in_it) < len(is_in_it):
                self._use(header, "name", is_a_guess=True)

    def _ask_about_links(self) -> None:
        lists = [c for c in self.shape.columns if c.matters and isinstance(c.kind, Codes)]
        key = next((h for h, field in self.found.used() if (field.name,) == self.shape.key), None)
        if lists and key and self.found.filled().isdisjoint(column.name for column in lists):
            for header in self._free():
                if names_other_rows(self.layout, key, header):
                    self._ask(header, Likeness(lists[0], Closeness.SIMILAR))

    def _ask(self, header: Header, likeness: Likeness) -> None:
        similar = _("This looks like “%(field)s”. Say whether it is, or that it is not used.")
        other = _("This looks like “%(field)s”, but in a unit that cannot be converted.")
        message = (other if likeness.has_another_unit else similar) % {
            "field": likeness.column.label
        }
        self.found.uses[header.at] = ColumnUse(UNANSWERED)
        self.found.questions.append(self.found.remark(message, header))

    def _may_be(self, header: Header, likeness: Likeness) -> bool:
        """Whether its cells allow it. Unseen, a guess never makes a fault of a spare column."""
        column, cells = likeness.column, self.layout.sample(header.at)
        if column is AREA:
            return self.context.is_shown and bool(self.context.areas and cells)
        if not cells or (column.required and likeness.closeness is Closeness.CLOSE):
            return bool(cells)
        # Precedence and priorities may be in any words, but what is like a time must hold times.
        is_like_a_time = likeness.closeness is Closeness.SIMILAR and isinstance(
            column.kind, Duration
        )
        if column.matters and not is_like_a_time:
            return True
        column = replace(column, refers_to="") if column.required else column
        share = guess_words.share_understood(column, cells, self.context)
        return share >= (0.5 if self.context.is_shown or column.matters else 1)

    def _take_a_matrix(self) -> None:
        filled = self.found.filled()
        for field in self.found.fields.values():
            if not (field.matrix and field.across) or {field.across.name, field.cell.name} & filled:
                continue
            headers = [h for h in self._free() if self._heads_a_matrix(h, field)]
            unit = ""
            if field.matrix.down and (corner := self._corner(field.matrix.down)):
                if corner.at not in self.found.uses:
                    self._use(corner, field.matrix.down, is_a_guess=True)
                    self.found.score += Closeness.CLOSE
                headers = [h for h in self._free() if self._holds(h, field)]
                unit = _unit_of_a_matrix(self.layout.sheet, corner, field)
            if len(headers) > 1:
                for header in headers:
                    self._use(header, field.name, unit, is_a_guess=False)
                message = _("This is read as “%(field)s”.") % {"field": field.label}
                self.found.guesses.append(self.found.remark(message))
                self.found.score += _LISTED_ACROSS
                return

    def _corner(self, down: str) -> Header | None:
        """The column that names the rows of a square matrix: several of its cells are headers."""
        headers = {plain(header.text) for header in self._free()}
        taken = [header for header, field in self.found.used() if field.name == down]
        for header in taken or self._free()[:1]:
            if len(headers.intersection(map(plain, self.layout.sample(header.at))) - {""}) > 1:
                return header
        return taken[0] if taken and len(self._free()) > 1 else None

    def _holds(self, header: Header, field: Field) -> bool:
        """Whether a named column is empty, or some of its cells are of the field's kind."""
        cells = [c for c in self.layout.sample(header.at) if not field.cell.is_empty(c)]
        return bool(header.text) and (not cells or any(map(field.cell.kind.understands, cells)))

    def _heads_a_matrix(self, header: Header, field: Field) -> bool:
        assert field.across
        if field.across.refers_to:
            return self.context.lists_code(field.across.refers_to, header.text)
        return len(header.text) > 2 and field.across.kind.understands(header.cell)
