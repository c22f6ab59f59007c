"""A quick count of a workbook's XML, before a library builds objects from it."""

from contextlib import suppress
from xml.parsers import expat
from zipfile import ZipFile

from django.utils.translation import gettext as _

from planning.sheets.sheet import MEGABYTE, Allowance, refuse_past

# The readers let go of these one by one, and hold everything else in memory.
_RECORDS = ("row", "table-row", "si")
_MOST_HELD = 500_000
_HARMLESS_BYTES = 5 * MEGABYTE
_NEVER_READ = ("xl/pivotCache/", "xl/calcChain.xml", "xl/drawings/")


def refuse_too_much_markup(archive: ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) < _HARMLESS_BYTES:
        return
    allowance = Allowance()
    for name in (name for name in archive.namelist() if not name.startswith(_NEVER_READ)):
        parser, tally = expat.ParserCreate(), _Tally(allowance)
        parser.StartElementHandler, parser.EndElementHandler = tally.start, tally.end
        with archive.open(name) as part, suppress(expat.ExpatError):  # such as a picture
            parser.ParseFile(part)


class _Tally:
    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.held = self.before_the_record = 0

    def start(self, tag: str, _attributes: object) -> None:
        if tag.rpartition(":")[2] in _RECORDS:
            self.before_the_record = self.held
        self.held += 1
        if self.held > _MOST_HELD:
            message = _("A row, or the formatting, has more than %(most)s parts.")
            refuse_past(self.held, _MOST_HELD, message)

    def end(self, tag: str) -> None:
        if (name := tag.rpartition(":")[2]) in _RECORDS:
            has_cells = name != "si" and self.held > self.before_the_record + 1
            self.allowance.take_rows(has_cells)
            self.held = self.before_the_record
