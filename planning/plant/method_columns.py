"""An exposure method's columns and settings, as a table's columns and a model's fields."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy

from ergonomics.method import PER_CENT, Field
from planning.sheets.durations import Seconds
from planning.sheets.kinds import Choice, Kind, Number, Percent
from planning.sheets.sheet import plain
from planning.sheets.table import Column

_OPTION_LENGTH = 10


def column_of(field: Field, group: str = "") -> Column:
    """`group` is the heading under which a form folds it away."""
    return Column(
        field.name,
        _kind_of(field),
        gettext_lazy(field.label),
        field.help and gettext_lazy(field.help),
        default=field.default,
        synonyms=field.synonyms,
        group=group and gettext_lazy(group),
    )


def _kind_of(field: Field) -> Kind:
    if field.options:
        labels = {option: gettext_lazy(label) for option, label in field.options.items()}
        return Choice(labels, {plain(word): option for word, option in field.other_words.items()})
    return {PER_CENT: Percent, "s": Seconds}.get(field.unit, Number)(
        field.least, field.most, field.whole
    )


def add_fields(model: type[models.Model], fields: Iterable[Field]) -> None:
    """Give the model a field for each. One that has no default may be empty."""
    for field in fields:
        options: dict[str, Any] = {"default": field.default}
        if field.default is None:
            options = {"blank": True} if field.options else {"null": True}
        if field.options:
            model.add_to_class(field.name, models.CharField(max_length=_OPTION_LENGTH, **options))
        else:
            number = models.PositiveSmallIntegerField if field.whole else models.FloatField
            model.add_to_class(field.name, number(**options))
