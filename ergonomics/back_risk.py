"""The Lifting Fatigue Failure Tool, LiFFT (Gallagher et al., 2017).

Each lift damages the low back by an amount that grows with its moment, and damage adds up. The
closed form is that of Zelik et al. (2022), and the risk curve is from the authors' calculator.
"""

import math
from collections.abc import Sequence

from ergonomics.method import (
    PER_CENT,
    Field,
    Method,
    Sentence,
    Values,
    Way,
    Words,
    Zone,
    banded,
    gettext_noop,
)

AMBER_ABOVE = 25.0
RED_ABOVE = 50.0
_GRAVITY = 9.81
# From this moment in N·m, the formula has a single lift do all the damage that the back can take.
_FAILURE_MOMENT = 352.4


def moment(load_kg: float, reach_cm: float) -> float:
    """In N·m."""
    return load_kg * _GRAVITY * reach_cm / 100


def damage_of_a_lift(newton_metres: float) -> float:
    return math.exp(0.038 * min(newton_metres, _FAILURE_MOMENT) + 0.32) / 902_416


class BackRisk(Method):
    name, stem = "back_risk", "back_risk_pct"
    words = Words(
        title=gettext_noop("Back risk"),
        highest=gettext_noop("Highest back risk"),
        mean=gettext_noop("Mean back risk"),
        help=gettext_noop("The chance that a day’s lifting is of the kind that injures backs."),
        reading=gettext_noop("a back risk of %(value).0f%%"),
        limit=gettext_noop("back risk limit"),
        heading=gettext_noop("Back: daily risk by LiFFT (%)"),
        source=gettext_noop(
            "Back: LiFFT (Gallagher and colleagues, 2017). The damage of a day’s lifts is added "
            "up. The risk is the chance that such a job has 12 or more back injuries in 200,000 "
            "hours, and not one person’s chance of injury."
        ),
    )
    way, body_part, unit, red_above = Way.RISK, "back", PER_CENT, RED_ABOVE
    curve = (1.7229, 1.0239)
    columns = (
        Field(
            "lifts_per_hour",
            gettext_noop("Lifts per hour"),
            gettext_noop("With the load and the reach, it gives the back risk."),
            most=3600,
            synonyms=("lifts an hour", "lifts/h", "lifts/hour", "lifts/hr", "lifts per hr"),
        ),
        Field(
            "reach_cm",
            gettext_noop("Reach (cm)"),
            gettext_noop("The greatest horizontal distance from the low back to the load."),
            5,
            150,
            synonyms=("horizontal reach cm", "horizontal distance cm"),
        ),
    )
    limit = Field(
        "back_risk_limit_pct",
        gettext_noop("Back risk limit (%)"),
        gettext_noop("For each worker’s day, where posts have lifts per hour and a reach."),
        1,
        100,
        PER_CENT,
        default=RED_ABOVE,
    )

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        """The damage of an hour."""
        load, lifts, reach = map(post.get, ("load_kg", "lifts_per_hour", "reach_cm"))
        if load is None or lifts is None or reach is None:
            return None
        return [lifts * damage_of_a_lift(moment(load, reach)) if load else 0.0]

    def left_out(self, post: Values) -> str | None:
        is_meant = post.get("lifts_per_hour") or post.get("reach_cm")
        lifts_nothing = 0 in (post.get("load_kg"), post.get("lifts_per_hour"))
        if not is_meant or lifts_nothing or self.rates(post, {}):
            return None
        return gettext_noop(
            "The back risk needs the load, the lifts per hour and the reach, "
            "so it leaves out %(posts)s."
        )

    def zone(self, value: float, limit: float) -> Zone:
        return banded(value, AMBER_ABOVE, RED_ABOVE)

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        template = gettext_noop("%(lifts).0f lifts of %(moment).0f N·m add %(damage).4f damage.")
        lifts = hours * post["lifts_per_hour"]
        each = moment(post["load_kg"], post["reach_cm"])
        damage = lifts * damage_of_a_lift(each)
        return Sentence(template, {"lifts": lifts, "moment": each, "damage": damage})
