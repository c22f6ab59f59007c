"""A form made from a table's columns. It reads what is typed as a file's cells are read."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from planning.sheets.calendar_kinds import Clock, Date, Moment, Weekdays
from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError, Choice, Number, YesNo
from planning.sheets.sheet import as_text, tidy
from planning.sheets.table import Column, Row, Table
from planning.sheets.writing import number_text

Codes = Mapping[str, Mapping[str, str]]


class CellField(forms.CharField):
    def __init__(self, column: Column, **options: Any) -> None:
        kind, attributes = column.kind, {"autocomplete": "off"}
        if isinstance(kind, Date | Clock):
            attributes["type"] = "date" if isinstance(kind, Date) else "time"
        elif isinstance(kind, Moment):
            attributes["type"] = "datetime-local"
        elif isinstance(kind, Number):
            attributes["inputmode"] = "numeric" if kind.whole else "decimal"
        super().__init__(widget=forms.TextInput(attributes), **options)
        self.column = column

    def prepare_value(self, value: Any) -> str:
        if isinstance(value, float):
            return number_text(value)
        return as_text(self.column.kind.write(value) if isinstance(value, list) else value)

    def clean(self, value: Any) -> Any:
        text = tidy(super().clean(tidy(value or "")))
        try:
            return self.column.default if text is None else self.column.kind.read(text, Clues())
        except CellError as error:
            raise forms.ValidationError(str(error).replace("%", "%%"), params={}) from None


def field_for(column: Column, codes: Codes | None = None) -> forms.Field:
    options: dict[str, Any] = {
        "label": column.label,
        "help_text": column.help,
        "required": column.required,
        "initial": column.default,
    }
    if codes and column.refers_to in codes:
        choices = [("", ""), *codes[column.refers_to].items()]
        return forms.TypedChoiceField(choices=choices, empty_value=None, **options)
    if isinstance(column.kind, Choice):
        may_be_empty = column.default is None and not column.required
        choices = [("", "")] * may_be_empty + list(column.kind.options.items())
        return forms.TypedChoiceField(choices=choices, empty_value=column.default, **options)
    if isinstance(column.kind, YesNo) and column.default is None:
        answers = [("", ""), ("True", _("Yes")), ("False", _("No"))]
        return forms.NullBooleanField(widget=forms.Select(choices=answers), **options)
    if isinstance(column.kind, YesNo):
        return forms.BooleanField(**options)
    if isinstance(column.kind, Weekdays):
        options |= {"required": True, "widget": forms.CheckboxSelectMultiple, "coerce": int}
        return forms.TypedMultipleChoiceField(choices=list(WEEKDAYS_ABBR.items()), **options)
    return CellField(column, **options)


def unused_groups(columns: Sequence[Column], row: Row) -> set[str]:
    """The groups in which the row has nothing but defaults."""
    used = {str(c.group) for c in columns if row.get(c.name, c.default) != c.default}
    return {str(column.group) for column in columns if column.group} - used


class RowForm(forms.Form):
    template_name = "registers/fields.html"
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        data: QueryDict | None,
        table: Table,
        columns: list[Column],
        codes: Codes,
        spread_codes: Sequence[str],
        row: Row,
    ) -> None:
        super().__init__(data, initial=dict(row))
        self.columns, self.spread, self.spread_codes = columns, table.spread, spread_codes
        self.fields |= {column.name: field_for(column, codes) for column in columns}
        self.folded = unused_groups(columns, row)
        for column in (c for c in columns if "id" in row and isinstance(row[c.name], str)):
            words = column.kind.show(row[column.name])
            if isinstance(self.fields[column.name], CellField) and isinstance(words, str):
                self.initial[column.name] = words
        for code in spread_codes:
            assert self.spread
            name, label = (
                f"{self.spread.name}-{code}",
                codes.get(self.spread.refers_to, {}).get(code),
            )
            self.fields[name] = field_for(self.spread)
            self.fields[name].label = f"{self.spread.label}: {label}" if label else code
            self.initial[name] = row.get(self.spread.name, {}).get(code, self.spread.default)

    def get_context(self) -> dict[str, Any]:
        """Each group's fields are set apart, and open if they are in use or have a fault."""
        context, group_of = super().get_context(), {c.name: str(c.group) for c in self.columns}
        groups: dict[str, list[Any]] = {"": []}
        for field, errors in context["fields"]:
            groups.setdefault(group_of.get(field.name, ""), []).append((field, errors))
        context["fields"] = groups.pop("")
        context["groups"] = [
            (name, fields, name not in self.folded or any(errors for _field, errors in fields))
            for name, fields in groups.items()
        ]
        return context

    def row(self) -> Row:
        row = {column.name: self.cleaned_data[column.name] for column in self.columns}
        if self.spread:
            name = self.spread.name
            row[name] = {code: self.cleaned_data[f"{name}-{code}"] for code in self.spread_codes}
        return row
