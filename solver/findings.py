"""What a solver or an evaluator has to say about a problem or a plan, in the plant's words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ergonomics.method import gettext_noop as gettext_noop

Row = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """A broken rule, a warning or a cause, with the rows of the plan table that it concerns."""

    rule: str
    template: str
    values: Mapping[str, object] = field(default_factory=dict)
    rows: Sequence[Row] = ()
    is_note: bool = False  # worth knowing, but no cause for concern

    @property
    def message(self) -> str:
        return self.template % self.values

    def __str__(self) -> str:
        return self.message

    def as_json(self) -> dict[str, Any]:
        """For storing, so that it can still be translated later. The rows are left out."""
        values = {k: v.as_json() if isinstance(v, Finding) else v for k, v in self.values.items()}
        return {"rule": self.rule, "template": self.template, "values": values} | (
            {"is_note": True} if self.is_note else {}
        )

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Finding":
        items = stored["values"].items()
        values = {k: cls.from_json(v) if isinstance(v, dict) else v for k, v in items}
        return cls(stored["rule"], stored["template"], values, (), stored.get("is_note", False))

    def as_dict(self) -> dict[str, object]:
        """For other programs to read."""
        return {"rule": self.rule, "message": self.message, "rows": list(self.rows)}


class InvalidProblemError(ValueError):
    """The input cannot be planned as it stands. Lists every cause, not only the first."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(" ".join(finding.message for finding in findings))
        self.findings = findings


class RefusedEditError(ValueError):
    """An edit by hand would break a hard rule."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.message)
        self.finding = finding

    @classmethod
    def because(cls, rule: str, template: str, **values: object) -> "RefusedEditError":
        return cls(Finding(rule, template, values))


class BrokenRuleError(RuntimeError):
    """One of our own solvers broke a hard rule, which is always a bug."""


def repeated_codes(*tables: Iterable[Any]) -> Iterator[Finding]:
    """Each table holds things with a `code`, which must be unique within it."""
    for table in tables:
        counts = Counter(each.code for each in table)
        for code in (code for code, count in counts.items() if count > 1):
            yield Finding("code", gettext_noop("%(code)s is listed twice."), {"code": code})


def named(name: str, code: str) -> str:
    return f"{name} ({code})" if name else code


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join items with commas, and count those that would make the list too long to read."""
    names = [str(item) for item in items]
    rest = f" (+{len(names) - most})" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def joined(parts: Sequence[Finding]) -> Finding:
    """Such as “A, B and C”, in a form that can still be translated."""
    first, *rest = parts
    if not rest:
        return first
    template = "%(first)s, %(rest)s" if rest[1:] else gettext_noop("%(first)s and %(rest)s")
    return Finding(first.rule, template, {"first": first, "rest": joined(rest)})
