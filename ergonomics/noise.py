"""The daily noise dose. Doses add up over a day; decibels never do, and are never averaged."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ergonomics.method import (
    PER_CENT,
    ActionLevel,
    Field,
    Method,
    Sentence,
    Values,
    Way,
    Words,
    Zone,
    gettext_noop,
)

LIMIT_PCT = 100.0
ACTION_LEVEL_PCT = 50.0


@dataclass(frozen=True)
class Regime:
    """Eight hours at `criterion` dB(A) are a full dose. `exchange` dB more halve that time."""

    criterion: float
    exchange: float
    counted_from: float = 0

    def allowed_hours(self, level: float) -> float:
        if level < self.counted_from:
            return math.inf
        return float(8 / 2 ** ((level - self.criterion) / self.exchange))

    def dose_pct(self, day: Iterable[tuple[float, float]]) -> float:
        """`day` gives each level in dB(A) with its hours."""
        return 100 * sum(hours / self.allowed_hours(level) for level, hours in day)

    def level(self, dose_pct: float) -> float:
        """The steady level that gives this dose in eight hours."""
        return self.criterion + self.exchange * math.log2(dose_pct / 100)


_NR15_MINUTES = {
    85: 480,
    86: 420,
    87: 360,
    88: 300,
    89: 270,
    90: 240,
    91: 210,
    92: 180,
    93: 160,
    94: 135,
    95: 120,
    96: 105,
    98: 75,
    100: 60,
    102: 45,
    104: 35,
    105: 30,
    106: 25,
    108: 20,
    110: 15,
    112: 10,
    114: 8,
    115: 7,
}


class _Tabled(Regime):
    """A level between two rows takes the higher row. Past the last, the time goes on halving."""

    def allowed_hours(self, level: float) -> float:
        levels = list(_NR15_MINUTES)
        if level < self.counted_from:
            return math.inf
        row = levels[min(bisect_left(levels, level), len(levels) - 1)]
        return float(_NR15_MINUTES[row] / 60 / 2 ** (max(level - row, 0) / self.exchange))


REGIMES = {
    "niosh": Regime(85, 3, counted_from=80),
    "osha": Regime(90, 5, counted_from=90),
    "nr15": _Tabled(85, 5, counted_from=85),
    "nho01": Regime(85, 3, counted_from=80),
    # The upper action value, since the limit of 87 dB(A) is for the ear behind its protector.
    "eu": Regime(85, 10 * math.log10(2)),
}

# These regimes leave lower levels out of the dose for their limit. They also have an action level,
# which goes by a second dose that is counted from 80 dB(A). For OSHA it is in 29 CFR 1910.95(c).
ACTION_REGIMES = {
    "osha": Regime(90, 5, counted_from=80),
    "nr15": Regime(85, 5, counted_from=80),
}


REGIME_LABELS = {
    "niosh": gettext_noop("NIOSH: 85 dB(A), 3 dB"),
    "osha": gettext_noop("OSHA: 90 dB(A), 5 dB"),
    "nr15": gettext_noop("Brazil NR-15: 85 dB(A), 5 dB"),
    "nho01": gettext_noop("Brazil NHO-01: 85 dB(A), 3 dB"),
    "eu": gettext_noop("EU upper action value: 85 dB(A), 3 dB"),
}
_ACTION_LEVEL = ActionLevel(
    "noise_action_level",
    ACTION_LEVEL_PCT,
    gettext_noop(
        "%(worker)s reaches the action level for noise on %(days)s, with a dose of up to "
        "%(value).0f%% counted from 80 dB(A). From 50%%, a hearing conservation programme is due."
    ),
    gettext_noop(
        "Counted from 80 dB(A), a whole shift here gives a dose of %(value).0f%%, "
        "which reaches the action level."
    ),
)


def reaches_action_level(dose_pct: float) -> bool:
    """A limit has to be passed, but the action level holds as soon as it is reached."""
    return bool(_ACTION_LEVEL.is_reached(dose_pct))


class _Dose(Method):
    way, body_part, unit = Way.DOSE, "ears", PER_CENT
    regimes: Mapping[str, Regime]
    explanation: str

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        """Per cent of a dose in an hour."""
        level, regime = post.get("noise_db"), self.regimes.get(settings["noise_regime"])
        if level is None or regime is None:
            return None
        return [regime.dose_pct([(level, 1)]) if level else 0.0]

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        dose = hours * sum(self.rates(post, settings) or ())
        return Sentence(self.explanation, {"level": post["noise_db"], "dose": dose})


class NoiseDose(_Dose):
    name, stem, regimes = "noise", "noise_pct", REGIMES
    words = Words(
        title=gettext_noop("Noise"),
        highest=gettext_noop("Highest noise dose"),
        mean=gettext_noop("Mean noise dose"),
        help=gettext_noop("Of what is allowed in one day."),
        reading=gettext_noop("a noise dose of %(value).0f%%"),
        limit=gettext_noop("noise limit"),
        heading=gettext_noop("Noise: daily dose (%)"),
        source=gettext_noop(
            "Noise: each post’s hours over the hours allowed at its level, added over the day. "
            "The regime is %(noise_regime)s. Hearing protection is not counted."
        ),
        brief=gettext_noop("noise %(value).0f%%"),
    )
    explanation = gettext_noop("%(level)g dB(A) adds %(dose).0f%% to the dose.")
    columns = (
        Field(
            "noise_db",
            gettext_noop("Noise, dB(A)"),
            gettext_noop("The equivalent level at the post."),
            most=140,
            synonyms=("noise", "noise dba", "noise level"),
        ),
    )
    limit = Field(
        "noise_limit_pct",
        gettext_noop("Noise limit (%)"),
        gettext_noop("For each worker’s daily dose, where posts have a noise level."),
        1,
        1000,
        PER_CENT,
        default=LIMIT_PCT,
    )
    settings = (
        Field(
            "noise_regime",
            gettext_noop("Noise regime"),
            gettext_noop(
                "The level that is a full dose in 8 hours, and the rise that halves that time."
            ),
            options=REGIME_LABELS,
            default="niosh",
        ),
    )


class ActionDose(_Dose):
    """The second dose of the `ACTION_REGIMES`. It has no limit, and so is never red."""

    name, stem, regimes = "action_dose", "action_dose_pct", ACTION_REGIMES
    words = Words(
        title=gettext_noop("Noise from 80 dB(A)"),
        highest=gettext_noop("Highest dose from 80 dB(A)"),
        mean="",
        help=gettext_noop("It counts quieter posts too. Half a dose is the action level."),
        reading="",
        limit="",
        heading=gettext_noop("Noise: daily dose from 80 dB(A), against the action level (%)"),
        source=gettext_noop(
            "Noise, for the action level: the same sum with every level from 80 dB(A). "
            "From half a dose, a hearing conservation programme is due."
        ),
        brief=gettext_noop("%(value).0f%% from 80 dB(A)"),
    )
    explanation = gettext_noop("%(level)g dB(A) adds %(dose).0f%% to the dose from 80 dB(A).")
    action_level, can_be_the_measure = _ACTION_LEVEL, False

    def zone(self, value: float, limit: float) -> Zone:
        return Zone.AMBER if reaches_action_level(value) else Zone.GREEN
