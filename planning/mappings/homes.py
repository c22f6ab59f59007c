"""Which area has a worker or a post, so that a sheet for the whole plant can be shared out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.reshape import Reshaper
from planning.sheets.sheet import as_text

TABLES = ("workers", "posts")

Listing = tuple[str, str, str]  # a table, a code, and the name of an area that has it


def with_homes(context: Context, listings: Iterable[Listing]) -> Context:
    """A code that several areas have, or this one, has no other home."""
    areas = defaultdict[tuple[str, str], set[str]](set)
    for table, code, area in listings:
        areas[table, code].add(area or context.area)
    homes = {table: dict(known) for table, known in context.homes.items()}
    for (table, code), (area, *others) in areas.items():
        homes.get(table, {}).pop(code, None)
        if area != context.area and not others:
            homes.setdefault(table, {})[code] = area
    return replace(context, homes=homes)


def listed_by(sheets: Sequence[Interpretation], context: Context) -> Iterator[Listing]:
    """What the sheets of workers and of posts say. Their words for areas must be settled."""
    for found in sheets:
        if found.table and found.table.name in TABLES and found.fields:
            for area, (sheet, *_companion) in Reshaper(found, context).by_area().items():
                names = [heading.column.name for heading in sheet.headings]
                for at in (at for at, name in enumerate(names) if name in found.table.key):
                    codes = (as_text(row[at]) for row in sheet.rows)
                    yield from ((found.table.name, code, area) for code in codes)
