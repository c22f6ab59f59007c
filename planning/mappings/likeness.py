"""How much a header, a sheet's name or a word is like one of ours.

A table's own names and synonyms are known for certain. Whatever matches here is only a guess.
"""

import re
import unicodedata
from enum import Enum
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

from django.utils.translation import gettext as _

from planning.mappings.fields import AREA
from planning.sheets import glossary
from planning.sheets.calendar_kinds import names_a_month
from planning.sheets.headers import Vocabulary
from planning.sheets.kinds import Codes, Number
from planning.sheets.sheet import Sheet, plain
from planning.sheets.table import CODE, Column, Table
from planning.sheets.units import BY_WORD, split_unit

_SURNAMES = "last name, surname, family name, sobrenome, apelido, apellido, apellidos"
# By a column's name, or by a table's and a column's. Words such as No and ID need not be listed.
_OTHER_HEADERS = {
    "worker": "staff, personnel, payroll, emp, operator, associate, person, clock, pers",
    "workers.name": f"first name, given name, forename, middle name, primeiro nome, {_SURNAMES}",
    "active": "status, employment status, situação, estado",
    "area": "department, dept, section, cost centre, cost center, departamento, setor, sección",
    "hourly_rate": "hourly wage, hourly pay, pay per hour, rate per hour, pay rate",
    "contract_hours": "weekly hours, hours per week, contractual hours, "
    "horas semanais, horas semanales",
    "crew": "shift crew, shift team, shift group, turma, cuadrilla",
    "crews.crew": "team",
    "crew_rota.crew": "team, group",
    "crews.pattern": "cycle, shift pattern, sequence, rota",
    "shift": "shift name",
    "post": "workstation, work station, station, work centre, work center, workplace, job",
    "load_kg": "weight lifted, load lifted, lifted weight",
    "task": "op, step, element, work element, activity, atividade, actividad",
    "tasks.station": "workstation, work station, today's station, station today",
    "needs": "equipment, tool, tooling, machine, required equipment, equipment needed",
    "variant": "product, version, sku",
    "volume": "units, quantity, qty, demand",
    "time": "operation time, op time, element time, processing time, tempo padrão, tiempo estándar",
    "predecessors": "preceded by, depends on, dependency, prerequisite, precedence, "
    "preceding task, predecessor task, pred, must follow",
    "lot": "work order, production order, wo, ordem, orden, pedido",
    "product": "item, part, material, artigo, artículo",
    "lots.units": "order quantity, order qty, pieces, pcs, qtd, qtde",
    "lots.weight": "priority, prio, prioridade, prioridad",
    "due_date": "required date, need date, ship date, promised date, due by",
    "release_date": "earliest start date, material date, material available, available from, "
    "ready date, start not before, earliest date",
    "rates.family": "item, product, article, sku, part",
    "units_per_hour": "units h, units hr, pcs h, pcs per hour, pieces per hour, uph, rate per hour",
    "changeovers.from_family": "from item, from product",
    "changeovers.to_family": "to item, to product",
    "changeovers.minutes": "changeover time, setup time, cleaning time",
    "team": "line, machine",
    "absences.from": "start date, from date, first date, begin",
    "absences.to": "end date, to date, last date, data final, fecha final",
    "reason": "absence type, leave type, motivo",
    "people": "headcount, workers, operators, needed, required, count",
    "demand.workers": "required, operators, staff needed",
    "precedence.from": "from task, from op, from operation",
    "precedence.to": "to task, to op, to operation",
    "seconds": "time",
    "minutes": "time, duration",
}
# A header with a word that starts like this may be that column, or its opposite.
_STEMS = {
    "predecessors": ("pred", "preced", "depend", "prereq", "previous", "follow", "before", "after"),
    "weight": ("prio", "urgen", "rank"),
}
_HEALTH_STEMS = (
    *("medic", "diagnos", "health", "injur", "sick", "illness", "disab", "capac", "lift"),
    *("reason", "restric", "saude", "salud", "doenca", "enferm", "motivo", "lesao"),
)
_OTHER_SHEET_NAMES = {
    "workers": "hr, payroll, personnel",
    "staffing": "manning, headcount",
    "absences": "vacation, sickness, time off",
    "tasks": "time study, operations, routing",
    "posts": "workstations",
    "variants": "mix, product mix, model mix, models",
    "line_stations": "stations, equipment",
    "crews": "rota, crew pattern, shift pattern, patterns, turmas",
}
_OTHER_WORDS = {
    "finished": "completed, complete, closed, teco",
    "started": "running, wip, in process, active",
    "planned": "new, released, created, pending, scheduled, not started",
    "active.yes": "active, employed, ativo, activo",
    "active.no": "inactive, terminated, left, leaver, inativo, inactivo, desligado",
    "off": "o, r, do, rdo, rest, rest day",
}
_NUMBERING = frozenset(("no", "nr", "n", "num", "number", "numero", "id", "code", "codigo", "cod"))
_NUMBERING |= {"nos", "numbers", "ids", "codes"}
_FILLERS = frozenset(("the", "de", "da", "do", "del", "immediate", "direct", "std", "standard"))
_OPPOSITES = frozenset(("not", "non", "un", "nao", "sem", "sin", "per", "por", "max", "min"))
_NAMELESS = frozenset(("sheet", "hoja", "planilha", "folha", "tabelle", "feuil", "book", "table"))
_NAMELESS |= {
    "data",
    "export",
    "upload",
    "download",
    "file",
    "report",
    "list",
    "copy",
    "of",
    "new",
    "final",
}


class Closeness(float, Enum):
    """Its value is what a column adds to a table's score."""

    KNOWN = 1.0
    CLOSE = 0.8  # the same name, put another way
    SIMILAR = 0.4  # it shares a word, or it is the same name in a unit that cannot be converted


class Likeness(NamedTuple):
    column: Column
    closeness: Closeness
    unit: str = ""
    has_another_unit: bool = False


@lru_cache(maxsize=20_000)
def words_of(text: str) -> tuple[str, ...]:
    """In small letters and without accents, also from a name such as EmployeeNo."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace("(s)", "s").replace("#", " no "))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).casefold()
    return tuple(re.findall(r"[^\W\d_]+|\d+", bare))


def _spellings(names: str) -> set[str]:
    return set(map(plain, names.split(","))) - {""}


class HeaderMatcher:
    """For the columns of one table."""

    def __init__(self, table: Table) -> None:
        self._known, self._table = Vocabulary(table.columns), table
        self._by_name = {
            name.removesuffix("s"): column
            for column in (AREA, *table.columns)
            for key in (column.name, f"{table.name}.{column.name}")
            for name in _spellings(_OTHER_HEADERS.get(key, ""))
        }
        own = {"area": AREA} | self._known.columns
        self._by_name |= {name.removesuffix("s"): column for name, column in own.items()}
        self.likeness = lru_cache(maxsize=5000)(self._likeness)

    def _likeness(self, header: str) -> Likeness | None:
        if known := self._known.heading(header):
            return Likeness(known.column, Closeness.KNOWN, known.unit or "")
        name, unit = split_unit(header)
        bare = re.sub(r"\s[(\[].*", "", name)
        words = [word for word in words_of(bare) if word not in _FILLERS]
        if column := self._named(words) or self._named(list(words_of(header))):
            is_measured = isinstance(column.kind, Number) or bool(column.kind.units())
            if is_measured and (bare != name or (unit and not column.kind.takes(unit))):
                return Likeness(column, Closeness.SIMILAR, has_another_unit=True)
            return Likeness(column, Closeness.CLOSE, unit if unit and is_measured else "")
        if column := self._similar(words, unit):
            return Likeness(
                column, Closeness.SIMILAR, unit if column.kind.takes(unit or "") and unit else ""
            )
        return None

    def _named(self, words: list[str]) -> Column | None:
        """Words such as No and ID are left out for codes, and “number of” for numbers."""
        if column := self._spelt(words):
            return column
        if words[1:2] == ["of"] and words[0] in _NUMBERING and (column := self._spelt(words[2:])):
            return column if isinstance(column.kind, Number) else None
        if (column := self._spelt([w for w in words if w not in _NUMBERING])) and _is_coded(column):
            return column
        column = self._spelt([word for word in words if not word.isdigit()])
        return column if column and isinstance(column.kind, Codes) else None

    def _spelt(self, words: list[str]) -> Column | None:
        names = ("".join(order).removesuffix("s") for order in (words, words[::-1]))
        return next((self._by_name[name] for name in names if name and name in self._by_name), None)

    def _similar(self, words: list[str], unit: str | None) -> Column | None:
        weighty = [column for column in self._table.columns if column.matters]
        for column in weighty:
            if any(word.startswith(_STEMS.get(column.name, ())) for word in words):
                return column
        units = [unit or "", *(BY_WORD.get(word, "") for word in words if len(word) > 2)]
        timed = next((c for c in weighty if any(u and c.kind.takes(u) for u in units)), None)
        if not _OPPOSITES.isdisjoint(words):
            return timed
        # The word that says what a thing is comes last in English, and first in the others.
        parts = (words[-2:], words[-1:], words[:2], words[:1])
        return next(filter(None, map(self._spelt, parts)), timed)


def _is_coded(column: Column) -> bool:
    return column.kind is CODE or isinstance(column.kind, Codes) or column is AREA


def is_numbered(header: str) -> bool:
    """Whether it says that it holds a number or a code, as “Employee No” does."""
    return not _NUMBERING.isdisjoint(words_of(header))


def is_a_surname(header: str) -> bool:
    return plain(header) in _spellings(_SURNAMES)


def suggests_health(header: str) -> bool:
    return any(word.startswith(_HEALTH_STEMS) for word in words_of(header))


def word_for(theirs: str, column: str, options: list[str]) -> str | None:
    """The option that another word for it, such as “Completed”, stands for."""
    for option in options:
        others = _OTHER_WORDS.get(f"{column}.{option}") or _OTHER_WORDS.get(option, "")
        if plain(theirs) in _spellings(others):
            return option
    return None


def telling_words(name: str) -> tuple[str, ...]:
    """Those of a sheet's or a file's name that say what it holds: no numbers and no months."""
    if name == _("pasted cells"):
        return ()
    stem = re.sub(r"\.[a-z]{3,4}$", "", name, flags=re.IGNORECASE)
    words = (word for word in words_of(stem) if len(word) > 1 and not word.isdigit())
    return tuple(word for word in words if word not in _NAMELESS and not names_a_month(word))


def own_name(sheet: Sheet) -> tuple[str, ...]:
    """The telling words of its name, or else of its file's. None, if it has no name of its own."""
    return telling_words(sheet.name) or telling_words(PurePath(sheet.file).name)


def names_exactly(words: tuple[str, ...], table: Table) -> bool:
    others = _spellings(_OTHER_SHEET_NAMES.get(table.name, ""))
    names = table.spellings | {name.removesuffix("s") for name in glossary.spellings(*others)}
    return "".join(words).removesuffix("s") in names


def hints_at(words: tuple[str, ...], table: Table) -> bool:
    """Whether one word of a name, or two that follow each other, name the table."""
    parts = (words[at : at + size] for size in (1, 2) for at in range(len(words)))
    return any(names_exactly(part, table) for part in parts)
