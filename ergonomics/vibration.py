"""Hand-arm vibration, in exposure points for the values of Directive 2002/44/EC."""

from collections.abc import Sequence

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

ACTION_POINTS = 100.0  # 2.5 m/s² for eight hours
LIMIT_POINTS = 400.0  # 5 m/s²

_ACTION_LEVEL = ActionLevel(
    "vibration_action_level",
    ACTION_POINTS,
    gettext_noop(
        "%(worker)s reaches the action level for vibration on %(days)s, with up to "
        "%(value).0f points."
    ),
    gettext_noop(
        "A whole shift here gives %(value).0f points, which reaches the action level for vibration."
    ),
)


def points(acceleration: float, trigger_hours: float) -> float:
    """The acceleration is in m/s²."""
    return 2 * acceleration**2 * trigger_hours


class Vibration(Method):
    name, stem = "vibration", "vibration_points"
    words = Words(
        title=gettext_noop("Vibration"),
        highest=gettext_noop("Most vibration points"),
        mean=gettext_noop("Mean vibration points"),
        help=gettext_noop("Hand-arm vibration in one worker’s day. Action is due from 100."),
        reading=gettext_noop("%(value).0f vibration points"),
        limit=gettext_noop("vibration limit"),
        heading=gettext_noop("Hands: daily vibration points"),
        source=gettext_noop(
            "Hand-arm vibration: twice the square of the acceleration, for each hour on the "
            "trigger. 100 points are the action value of Directive 2002/44/EC, and 400 its limit."
        ),
    )
    way, body_part, red_above, action_level = Way.DOSE, "hands", LIMIT_POINTS, _ACTION_LEVEL
    columns = (
        Field(
            "vibration",
            gettext_noop("Vibration (m/s²)"),
            gettext_noop("Of the tool, at the hand."),
            most=100,
            synonyms=("vibration m/s2", "hand-arm vibration", "hav"),
        ),
        Field(
            "trigger_pct",
            gettext_noop("Time on the trigger (%)"),
            gettext_noop("The share of the time that the tool runs. Empty counts as all of it."),
            most=100,
            unit=PER_CENT,
            synonyms=("trigger", "trigger time", "time on the trigger", "trigger share"),
        ),
    )
    limit = Field(
        "vibration_limit",
        gettext_noop("Vibration limit"),
        gettext_noop("In points, for each worker’s day, where posts have a vibration."),
        1,
        10_000,
        default=LIMIT_POINTS,
    )

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        """The points of an hour on the post."""
        if post.get("vibration") is None:
            return None
        share = post.get("trigger_pct")
        return [points(post["vibration"], 1 if share is None else share / 100)]

    def zone(self, value: float, limit: float) -> Zone:
        if value > LIMIT_POINTS + 1e-7:
            return Zone.RED
        return Zone.AMBER if _ACTION_LEVEL.is_reached(value) else Zone.GREEN

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        template = gettext_noop("%(acceleration)g m/s² adds %(points).0f vibration points.")
        added = hours * sum(self.rates(post, settings) or ())
        return Sentence(template, {"acceleration": post["vibration"], "points": added})
