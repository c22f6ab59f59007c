"""From observations to curves, and from ratings to families. Rows in, results out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean

from django.utils.translation import gettext_lazy as _

from ergonomics import curve_fitting, families
from ergonomics.curve_fitting import Fit, Verdict
from ergonomics.learning import Curve, mean_curve
from planning.sheets.table import Row

Observations = tuple[tuple[float, float], ...]

VERDICTS = {
    Verdict.SOUND: _("The curve fits."),
    Verdict.LOOSE: _(
        "The data cannot pin the ceiling down: the pace is still rising, or too uneven. "
        "Watch for longer before trusting the time of a long lot."
    ),
    Verdict.FLAT: _(
        "The observations are flat: no learning shows, so their steady mean rate is used."
    ),
    Verdict.TOO_FEW: _("There are too few observations to fit a curve. It takes at least five."),
    Verdict.NOTHING_MADE: _("No units were made, so there is no curve to fit."),
}
_DIGITS = 6  # so that the last bits of a fit never make a plan look out of date


@dataclass(frozen=True)
class Series:
    name: str
    observations: Observations
    fit: Fit

    @property
    def verdict(self) -> str:
        return str(VERDICTS[self.fit.verdict])


def series_by_team_and_family(observations: Sequence[Row]) -> dict[tuple[str, str], list[Series]]:
    counted = defaultdict(list)
    for row in observations:
        counted[row["team"], row["family"], row.get("series") or ""].append(
            (row["minutes"], row["units"])
        )
    found = defaultdict(list)
    for (team, family, name), each in counted.items():
        found[team, family].append(Series(name, (ordered := tuple(sorted(each))), _fit(ordered)))
    return found


def fitted_curve(series: Sequence[Series]) -> Curve | None:
    curves = [each.fit.curve for each in series if each.fit.curve]
    if not curves:
        return None
    return Curve(*(float(f"{value:.{_DIGITS}g}") for value in vars(mean_curve(curves)).values()))


def fitted_rows(observations: Sequence[Row]) -> Iterator[Row]:
    """Rows of the `curves` table."""
    for (team, family), series in series_by_team_and_family(observations).items():
        if curve := fitted_curve(series):
            yield {"team": team, "family": family, **vars(curve)}


def clustered(products: Sequence[Row], count: int) -> dict[str, str]:
    """The family of each product that has ratings. A missing rating counts as the others' mean."""
    given = {
        row["product"]: {name: v for name, v in row.get("ratings", {}).items() if v is not None}
        for row in products
    }
    names = sorted({name for ratings in given.values() for name in ratings})
    means = {name: fmean(each[name] for each in given.values() if name in each) for name in names}
    rated = ((code, tuple((means | each).values())) for code, each in given.items() if each)
    return _cluster(tuple(rated), count)


# Every look at a plan asks again whether its inputs have changed.
_fit = lru_cache(4096)(curve_fitting.fit)


@lru_cache(16)
def _cluster(ratings: tuple[tuple[str, tuple[float, ...]], ...], count: int) -> dict[str, str]:
    return families.cluster(dict(ratings), count)
