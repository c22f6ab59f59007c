"""The OCRA index as a rotation's method, with the columns that a line's tasks share with it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ergonomics import multitask, ocra
from ergonomics.method import (
    PER_CENT,
    Field,
    Method,
    Sentence,
    Values,
    Way,
    Words,
    Zone,
    gettext_noop,
)

_USUAL_CYCLE_SECONDS = 60  # with a rate of actions, the cycle matters only if it is very short
_COLOURS = {ocra.Zone.GREEN: Zone.GREEN, ocra.Zone.YELLOW: Zone.AMBER, ocra.Zone.RED: Zone.RED}


def _share(name: str, label: str, meaning: str, synonym: str) -> Field:
    return Field(name, label, meaning, 0, 100, PER_CENT, default=0.0, synonyms=(synonym,))


ARM_WORK = (
    Field(
        "actions",
        gettext_noop("Actions"),
        gettext_noop("Technical actions in each cycle, such as grasp, turn and place."),
        most=100_000,
        default=0.0,
        synonyms=("technical actions",),
    ),
    Field(
        "actions_per_min",
        gettext_noop("Actions a minute"),
        gettext_noop(
            "In place of actions, where the rate is known. It does not change with the cycle."
        ),
        most=10_000,
        default=0.0,
        synonyms=("actions per minute",),
    ),
    _share(
        "force_pct",
        gettext_noop("Force (%)"),
        gettext_noop("The mean force, as a share of the most that a person can exert."),
        "force",
    ),
    Field(
        "peak_force_pct",
        gettext_noop("Time at peak force (%)"),
        gettext_noop(
            "The share of its time at half of the maximum force or more. If it is empty or 0, "
            "all of the time counts where the mean force is 50 or more, and otherwise none."
        ),
        most=100,
        unit=PER_CENT,
    ),
    _share(
        "severe_posture_pct",
        gettext_noop("Severe posture (%)"),
        gettext_noop("The share of its time in a severe posture."),
        "severe posture",
    ),
    _share(
        "mild_posture_pct",
        gettext_noop("Mild posture (%)"),
        gettext_noop("The share of its time in a mild one."),
        "mild posture",
    ),
    _share(
        "additional_pct",
        gettext_noop("Additional factors (%)"),
        gettext_noop("The share of its time with vibration, cold, blows or the like."),
        "additional",
    ),
    _share(
        "same_action_pct",
        gettext_noop("Same action (%)"),
        gettext_noop("The share of its time spent repeating one action."),
        "same action",
    ),
)
# Columns that may be repeated with a suffix, one for each joint or action.
STEMS = ("severe_posture_pct", "mild_posture_pct", "same_action_pct")


def strain(row: Values) -> ocra.Strain:
    """Of a row with the columns `ARM_WORK`, and any repeats in `suffixed`. Empty counts as 0."""
    columns = {name: value or 0 for name, value in {**row, **row.get("suffixed", {})}.items()}

    def shares(stem: str) -> dict[str, float]:
        return {name: pct / 100 for name, pct in columns.items() if name.startswith(stem) and pct}

    severe, mild, same = map(shares, STEMS)
    return ocra.Strain(
        columns["actions"],
        columns["actions_per_min"],
        columns["force_pct"] / 100,
        columns["additional_pct"] / 100,
        severe,
        mild,
        same,
        columns["peak_force_pct"] / 100,
    )


def colour(index: float) -> Zone:
    """It goes by the method's own zones. A plant's limit does not move them."""
    return _COLOURS[ocra.zone(index)]


class OcraIndex(Method):
    """A post keeps its columns as `arms`, which is None where the work is not repetitive."""

    name = stem = "ocra"
    words = Words(
        title=gettext_noop("OCRA"),
        highest=gettext_noop("Highest OCRA"),
        mean=gettext_noop("Mean OCRA"),
        help=gettext_noop("Strain on a worker’s arms in a day. Green to 2.2, red above 3.5."),
        reading=gettext_noop("an OCRA index of %(value).2f"),
        limit=gettext_noop("OCRA limit"),
        heading=gettext_noop("Arms: daily OCRA index"),
        source=gettext_noop(
            "Arms, in a rotation: the multi-task OCRA index of each day, on the tables of "
            "ISO 11228-3:2007, from a base of %(base_frequency)g actions a minute. It is the "
            "complex index for intervals of over an hour, and otherwise the average one. Where "
            "efforts of half the maximum or more fill a tenth of the cycle, the force multiplier "
            "is 0.01, whatever the mean force."
        ),
        strain=gettext_noop("strain on the arms"),
    )
    way, body_part, decimals, red_above = Way.MULTITASK, "arms", 2, ocra.RED_ABOVE
    columns = (
        Field(
            "cycle_time",
            gettext_noop("Cycle time (s)"),
            gettext_noop("Of repetitive work. The columns that follow are over one cycle."),
            0.1,
            86_400,
            "s",
            synonyms=("cycle", "cycle time (s)"),
        ),
        *(replace(column, default=None) for column in ARM_WORK),
    )
    limit = Field(
        "ocra_limit",
        words.limit,
        gettext_noop("For each worker’s day, where posts have actions."),
        0.1,
        100,
        default=ocra.RED_ABOVE,
    )
    settings = (
        Field(
            "base_frequency",
            gettext_noop("Base frequency"),
            gettext_noop("Actions a minute for a whole shift: 30 times the recovery multiplier."),
            0.1,
            100,
            default=ocra.USUAL_BASE_FREQUENCY,
        ),
    )

    def read(self, row: Values) -> Values:
        cycle = row["cycle_time"] or _USUAL_CYCLE_SECONDS
        arms = ocra.exposure([(strain(row), cycle)], cycle)
        return {"arms": arms if arms.frequency else None}

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        frequency = post["arms"].frequency if post.get("arms") else 0
        return [frequency / self.weight(post, settings)] if frequency else None

    def weight(self, post: Values, settings: Values) -> float:
        """The actions a minute that are advised, so that the mean is all actions over all those."""
        multipliers = ocra.multipliers(post["arms"]).values() if post.get("arms") else ()
        return float(settings["base_frequency"] * math.prod(multipliers))

    def duration_factor(self, minutes: float) -> float:
        return multitask.index_factor(minutes)

    def zone(self, value: float, limit: float) -> Zone:
        return colour(value)

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        template = gettext_noop(
            "%(made).1f actions a minute, where %(advised).1f are advised for a whole shift."
        )
        advised = self.weight(post, settings)
        return Sentence(template, {"made": post["arms"].frequency, "advised": advised})
