"""The tables of a line's product variants, and what they say of the mix and of the takt."""

import math
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.lines.kinds import Share
from planning.sheets.kinds import Quantity
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import CODE, Column, Row, Table, remark_on
from solver.findings import listed
from solver.lines.terms import Variant

MAX_UNITS = 10_000_000
_ROUNDING = 0.011  # of the whole, as when three thirds are typed as 33%

VARIANTS = Table(
    "variants",
    _("Variants"),
    _("The models that the line makes, and their mix. Give each a share, or else each a volume."),
    (
        Column("variant", CODE, _("Variant"), required=True, synonyms=("model",)),
        Column(
            "share",
            Share(0, MAX_UNITS),
            _("Share"),
            _("Of all that is made. It goes before the volume."),
            synonyms=("mix",),
        ),
        Column(
            "volume",
            Quantity(0, MAX_UNITS),
            _("Volume"),
            _("Units a shift."),
            synonyms=("per shift", "units per shift"),
        ),
    ),
    key=("variant",),
)


def variants_from(rows: Sequence[Row]) -> list[Variant]:
    """Raises `BadInputError` unless all have a share, or all have a volume."""
    for column in ("share", "volume"):
        if all(row.get(column) is not None for row in rows):
            return [Variant(row["variant"], row[column]) for row in rows]
    has_shares = any(row.get("share") is not None for row in rows)
    column = "share" if has_shares or not any(row.get("volume") for row in rows) else "volume"
    lacking = [row for row in rows if row.get(column) is None]
    message = gettext("Give every variant a share, or else every one a volume: %(codes)s.")
    codes = listed(row["variant"] for row in lacking)
    raise BadInputError([remark_on(lacking[0], column, message % {"codes": codes})])


def takt(settings: Row, variants: Sequence[Row]) -> float | None:
    """The cycle in seconds that meets the demand, if that is given. Raises `BadInputError`."""
    minutes, units = settings.get("available_minutes"), settings.get("units_per_shift")
    if not (minutes or units):
        return None
    if not units and all(row.get("volume") is not None for row in variants):
        units = sum(row["volume"] for row in variants)
    if not (minutes and units):
        message = gettext("For a takt, give both the units a shift and the available minutes.")
        lacking = "units_per_shift" if minutes else "available_minutes"
        raise BadInputError([remark_on(settings, lacking, message)])
    return float(60 * minutes / units)


def doubts_about(variants: Sequence[Row]) -> Iterator[Remark]:
    shares, volumes = ([row.get(name) or 0 for row in variants] for name in ("share", "volume"))
    total = math.fsum(shares)
    if total and not any(math.isclose(total, whole, rel_tol=_ROUNDING) for whole in (1, 100)):
        message = gettext("The shares add up to %(total)g, so each counts as its part of that.")
        yield remark_on(variants[0], "share", message % {"total": total})
    both = zip(shares, volumes, strict=True) if total and sum(volumes) else ()
    if any(abs(share / total - volume / sum(volumes)) > _ROUNDING for share, volume in both):
        message = gettext("The shares and the volumes give different mixes. The shares count.")
        yield remark_on(variants[0], "share", message)
