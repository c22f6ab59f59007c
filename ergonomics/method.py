"""What an exposure method provides, so that a rotation can score, limit, store and show it.

A method gives each post a rate, and says in which way a worker's posts add up. Its sentences are
marked for the translation catalogues, and whoever shows them translates them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple

# Where amber starts, for a method with no bands of its own. It is Ergoplan's convention.
AMBER_SHARE = 0.8
# A sum of many small terms that should equal an edge must not count as over it.
TOLERANCE = 1e-9
PER_CENT = "%"

Values = Mapping[str, Any]  # a post's columns or the plant's settings, by name


def gettext_noop(text: str) -> str:
    """Mark a sentence for the translation catalogue; whoever shows it translates it."""
    return text


class Zone(StrEnum):
    GREEN = "green"
    AMBER = "amber"
    RED = "red"

    @property
    def rank(self) -> int:
        """The worse the colour, the higher."""
        return _RANKS[self]


_RANKS = {zone: rank for rank, zone in enumerate(Zone)}


def banded(value: float, amber_above: float, red_above: float) -> Zone:
    """A value that is exactly on an edge has the milder colour."""
    if value > red_above + TOLERANCE:
        return Zone.RED
    return Zone.AMBER if value > amber_above + TOLERANCE else Zone.GREEN


class Way(IntEnum):
    """How the rates of a worker's posts add up. `adding_up` has the formulas."""

    DOSE = 0  # rate times hours, over a day
    RISK = 1  # a logistic curve of such a dose, in per cent
    MEAN = 2  # by time, over the shift
    MULTITASK = 3  # OCRA's two formulas, over a day
    WEEKLY_MEAN = 4  # by time, over the worker's hours in a week


@dataclass(frozen=True)
class Field:
    """An optional column of the posts, or a setting. It is a number, unless it has `options`."""

    name: str
    label: str
    help: str = ""
    least: float = 0
    most: float = 0
    unit: str = ""  # `PER_CENT`, or "s" for seconds
    whole: bool = False
    options: Mapping[str, str] = field(default_factory=dict)  # each with its label
    other_words: Mapping[str, str] = field(default_factory=dict)  # the option that each means
    default: Any = None
    synonyms: tuple[str, ...] = ()


class Sentence(NamedTuple):
    template: str
    values: Values


class ActionLevel(NamedTuple):
    """A value below the limit that calls for measures as soon as it is reached."""

    rule: str
    value: float
    warning: str  # with `worker`, `days` and `value`
    whole_shift: str  # with `value`

    def is_reached(self, value: Any) -> Any:
        """For one value or an array of them."""
        return value >= self.value - 1e-7


class Words(NamedTuple):
    """What the pages call a method. The help, the source and `reading` may hold placeholders."""

    title: str
    highest: str
    mean: str  # empty where the mean would say nothing
    help: str
    reading: str  # with `value`, for the middle of a sentence
    limit: str  # likewise, and without an article
    heading: str  # of its line in the exposure report
    source: str  # the method and its authors. Its placeholders are the method's settings.
    brief: str = ""  # with `value`, where the title and the value would not do
    strain: str = ""  # what it measures, in everyday words, where its title is an acronym


class Method:
    """One way of assessing posts. `methods.METHODS` lists them all."""

    name: str  # as the setting `measure` gives it
    stem: str  # of its metrics, such as `max_<stem>`, and of its stored figures
    words: Words
    way: Way
    body_part: str = ""  # of the body map, if it has one
    decimals = 0
    unit = ""
    columns: Sequence[Field] = ()
    settings: Sequence[Field] = ()  # besides its limit
    limit: Field | None = None
    red_above: float | None = None  # where the method itself turns red, whatever the plant's limit
    action_level: ActionLevel | None = None
    can_be_the_measure = True
    # By name, the label of each part that is scored on its own. The worst part counts.
    parts: Mapping[str, str] = {"": ""}
    curve = (0.0, 0.0)  # for `Way.RISK`: the intercept, and the slope on log10 of the dose

    @property
    def is_weekly(self) -> bool:
        return self.way is Way.WEEKLY_MEAN

    def read(self, row: Values) -> Values:
        """What a post keeps of its row in the table of posts."""
        return {column.name: row[column.name] for column in self.columns}

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        """The post's rate for each part, or None if this method does not assess the post."""
        raise NotImplementedError

    def left_out(self, post: Values) -> str | None:
        """A sentence with `posts`, if the post has only some of the columns that it takes."""
        return None

    def weight(self, post: Values, settings: Values) -> float:
        """For `Way.MULTITASK`: how much the post counts in the mean of a frequent rotation."""
        return 1.0

    def duration_factor(self, minutes: float) -> float:
        """For `Way.MULTITASK`: the factor on a rate, which never falls as the minutes grow."""
        return 1.0

    def zone(self, value: float, limit: float) -> Zone:
        """The colour of a worker's day or week."""
        return banded(value, AMBER_SHARE * limit - 2 * TOLERANCE, limit)

    def too_high_above(self, limit: float) -> float:
        """What the method calls red stays so where the plant has set a higher limit."""
        return min(limit, self.red_above or limit)

    def is_near(self, value: float, limit: float) -> bool:
        """Whether a value that is not too high is worth a word to the supervisor."""
        is_too_high = value > self.too_high_above(limit) + TOLERANCE
        return self.zone(value, limit) is Zone.AMBER and not is_too_high

    def colours(self, post: Values) -> Mapping[str, Zone]:
        """By part, for a method that colours posts directly and not by a whole shift's value."""
        return {}

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence | None:
        """What these hours on a post bring to the day, if anything."""
        return None

    def text(self, value: float) -> Sentence:
        """A value with its unit."""
        return Sentence(
            f"%(value).{self.decimals}f" + self.unit.replace("%", "%%"), {"value": value}
        )
