"""The field's own file formats, .IN2, .alb and the ALWABP matrix, as a line's tables.

A row of the tables has the number of the file's line that gives the task's time.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from statistics import median

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning.sheets.kinds import CANNOT, NAME_LENGTH
from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import Cell, Sheet
from planning.sheets.text_lines import TextLine, text_lines
from solver.lines.validation import MAX_TASKS, MAX_WORKERS

_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE)
_ARC = re.compile(r"(-?\d{1,6})\s*[,;\s]\s*(-?\d{1,6})")
_END_OF_ARCS = re.compile(r"-1\s*[,;\s]\s*-1(?!\d)")
_BLOCK = re.compile(r"<([^<>]{1,60})>")
_OPENING_BYTES = 20_000  # enough to tell the format by

_SETTING_BLOCKS = {"cycle time": "cycle_time", "number of stations": "stations"}
_SHARE_BLOCKS = {"average force": "force_pct", "additional factor": "additional_pct"}
_BLOCKS_OF_SEVERAL_SHARES = {
    "severe postures": "severe_posture_pct",
    "mild postures": "mild_posture_pct",
    "repetitive actions": "same_action_pct",
}


def read_research_file(name: str, data: bytes) -> list[Sheet]:
    """Nothing if the file is in none of the formats. Raises `BadInputError` if it is damaged."""
    opening = text_lines(data[:_OPENING_BYTES])[:5]
    if any(_heading(each) in ("number of tasks", "task times") for each in opening):
        return _File(name).read_blocks(text_lines(data))
    starts_with_a_count = bool(opening) and opening[0].text.isdecimal()
    if starts_with_a_count and all(_is_time(w) for each in opening[1:2] for w in each.text.split()):
        return _File(name).read_list(text_lines(data))
    return []


def _heading(each: TextLine) -> str | None:
    match = _BLOCK.fullmatch(each.text)
    return match and " ".join(match[1].casefold().split())


def _is_time(word: str) -> bool:
    return word.casefold() == "inf" or bool(_NUMBER.fullmatch(word))


@dataclass
class _File:
    name: str
    settings: dict[str, Cell] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)  # by task
    columns: dict[str, Sequence[Cell]] = field(default_factory=dict)
    remark: str = ""

    def read_list(self, texts: list[TextLine]) -> list[Sheet]:
        """The number of tasks, a line of times for each, and the arcs."""
        count = self._count(texts[0])
        rows = self._one_for_each_task(texts[1 : count + 1], count, texts[-1].line)
        self.lines, width = [row.line for row in rows], len(rows[0].text.split())
        if width > MAX_WORKERS:
            raise self._fault(rows[0], _("A line has at most %(most)s workers."), most=MAX_WORKERS)
        times = [self._times(row, task, width) for task, row in enumerate(rows, 1)]
        able = ([time for time in row if time is not None] for row in times)
        self.columns["time"] = [round(median(row), 6) if row else None for row in able]
        rest = texts[count + 1 :]
        end = next((at for at, each in enumerate(rest) if _END_OF_ARCS.match(each.text)), None)
        self._read_arcs(rest[:end])
        if width > 1:
            return [*self._sheets(), *self._worker_sheets(times)]
        if end is None:
            self.remark = _("The closing -1,-1 is missing. Is the file cut short?")
        return self._sheets()

    def read_blocks(self, texts: list[TextLine]) -> list[Sheet]:
        blocks = self._blocks(texts)
        for needed in ("task times", "end"):
            if needed not in blocks:
                message = _("The block <%(block)s> is missing. Is the file cut short?")
                raise BadInputError.because(message % {"block": needed}, self.name)
        counts = blocks.pop("number of tasks", [])
        self._read_task_times(blocks.pop("task times"), self._count(counts[0]) if counts else 0)
        self._read_arcs(a for a in blocks.pop("precedence relations", []) if a.text != "-1,-1")
        for block, setting in _SETTING_BLOCKS.items():
            for text in blocks.pop(block, [])[:1]:
                (self.settings[setting],) = self._numbers(text, 1)
        self._read_ergonomics(blocks)
        unused = [b for b in blocks if b not in ("order strength", "end") and b[:7] != "number "]
        if unused:
            self.remark = _("These blocks are not used: %(names)s.") % {"names": ", ".join(unused)}
        return self._sheets()

    def _blocks(self, texts: list[TextLine]) -> dict[str, list[TextLine]]:
        blocks: dict[str, list[TextLine]] = {}
        current: list[TextLine] = []
        for each in texts:
            heading = _heading(each)
            if heading in blocks:
                raise self._fault(each, _("This block is there twice."))
            if heading is None:
                current.append(each)
            else:
                current = blocks[heading] = []
            if heading == "end":
                break
        return blocks

    def _read_task_times(self, texts: list[TextLine], count: int) -> None:
        times: dict[float, float] = {}
        rows = self._one_for_each_task(texts, count or len(texts), texts[-1].line if texts else 1)
        for row in rows:
            task, seconds = self._numbers(row, 2)
            if task in times or task not in range(1, len(rows) + 1):
                message = _("The tasks must be numbered 1 to %(count)s, each once.")
                raise self._fault(row, message, count=len(rows))
            times[task] = seconds
        self.lines = [row.line for row in rows]
        self.columns["time"] = [times[task] for task in sorted(times)]

    def _read_ergonomics(self, blocks: dict[str, list[TextLine]]) -> None:
        def table(block: str, width: int | None, most: float) -> list[list[float]]:
            texts = blocks.pop(block)
            rows = self._one_for_each_task(texts, len(self.lines), texts[-1].line if texts else 1)
            return [self._numbers(row, width or len(rows[0].text.split()), most) for row in rows]

        if "frequency tasks" in blocks:
            self.columns["actions_per_min"] = [r[0] for r in table("frequency tasks", 1, 10_000)]
        for block in [block for block in _SHARE_BLOCKS if block in blocks]:
            self.columns[_SHARE_BLOCKS[block]] = [100 * row[0] for row in table(block, 1, 1)]
        for block in [block for block in _BLOCKS_OF_SEVERAL_SHARES if block in blocks]:
            if not blocks[block]:  # after a count of 0
                del blocks[block]
                continue
            for number, shares in enumerate(zip(*table(block, None, 1), strict=True), 1):
                name = f"{_BLOCKS_OF_SEVERAL_SHARES[block]}_{number}"
                self.columns[name] = [100 * share for share in shares]

    def _read_arcs(self, texts: Iterable[TextLine]) -> None:
        before: list[list[str]] = [[] for _ in self.lines]
        for each in texts:
            if not (arc := _ARC.fullmatch(each.text)):
                message = _("“%(text)s” is not a pair of tasks. Is the number of tasks right?")
                raise self._fault(each, message)
            first, then = int(arc[1]), int(arc[2])
            if not (0 < first <= len(before) and 0 < then <= len(before)):
                message = _("“%(text)s” names a task that is not among 1 to %(count)s.")
                raise self._fault(each, message, count=len(before))
            before[then - 1].append(str(first))
        self.columns["predecessors"] = [" ".join(codes) or None for codes in before]

    def _count(self, each: TextLine) -> int:
        if not (each.text.isdecimal() and len(each.text) < 9 and 0 < int(each.text) <= MAX_TASKS):
            message = _("The number of tasks is “%(text)s”, and must be from 1 to %(most)s.")
            raise self._fault(each, message, most=MAX_TASKS)
        return int(each.text)

    def _one_for_each_task(
        self, rows: list[TextLine], count: int, last_line: int
    ) -> list[TextLine]:
        if len(rows) != count or not 0 < count <= MAX_TASKS:
            message = ngettext(
                "%(count)s task needs a line, but the list that ends here has %(found)s.",
                "%(count)s tasks need a line each, but the list that ends here has %(found)s.",
                count,
            )
            raise self._fault(TextLine(last_line, ""), message, count=count, found=len(rows))
        return rows

    def _times(self, row: TextLine, task: int, width: int) -> list[float | None]:
        words = row.text.split()
        if len(words) != width or not all(map(_is_time, words)):
            message = _(
                "“%(text)s” is not the time of task %(task)s. Is the number of tasks right?"
            )
            raise self._fault(row, message, task=task)
        return [None if word.casefold() == "inf" else float(word) for word in words]

    def _numbers(self, row: TextLine, count: int, most: float | None = None) -> list[float]:
        words = row.text.replace(",", ".").split()
        if len(words) != count or not all(map(_NUMBER.fullmatch, words)):
            message = ngettext(
                "“%(text)s” should be %(count)s number, and not a negative one.",
                "“%(text)s” should be %(count)s numbers, none of them negative.",
                count,
            )
            raise self._fault(row, message, count=count)
        if most is not None and max(map(float, words)) > most:
            raise self._fault(row, _("“%(text)s” holds a number above %(most)g."), most=most)
        return list(map(float, words))

    def _sheets(self) -> list[Sheet]:
        count, stem = len(self.lines), PurePath(self.name).stem[: NAME_LENGTH - 30]
        title = ngettext("%(file)s (%(count)s task)", "%(file)s (%(count)s tasks)", count)
        title %= {"file": stem, "count": count}
        settings = {"setting": "value", "kind": "line", "name": title} | self.settings
        return [
            Sheet(self.name, [[*pair] for pair in settings.items()], table="settings"),
            self._by_task("tasks", self.columns, self.remark),
        ]

    def _worker_sheets(self, times: list[list[float | None]]) -> list[Sheet]:
        by_worker = enumerate(zip(*times, strict=True), 1)
        columns = {str(n): [CANNOT if t is None else t for t in own] for n, own in by_worker}
        codes: list[list[Cell]] = [[cell] for cell in ("worker", *columns)]
        return [Sheet(self.name, codes, table="workers"), self._by_task("task_times", columns)]

    def _by_task(
        self, table: str, columns: Mapping[str, Sequence[Cell]], remark: str = ""
    ) -> Sheet:
        rows: list[list[Cell]] = [["task", *columns], *([] for _ in range(1, self.lines[-1]))]
        for task, line in enumerate(self.lines):
            rows[line - 1] = [str(task + 1), *(cells[task] for cells in columns.values())]
        return Sheet(self.name, rows, table=table, remark=remark)

    def _fault(self, each: TextLine, message: str, **values: object) -> BadInputError:
        return BadInputError.because(
            message % {"text": each.text[:40], **values}, self.name, each.line
        )
