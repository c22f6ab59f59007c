"""The Ergonomic Assessment Worksheet. A trained analyst gives each post's points."""

from collections.abc import Sequence

from ergonomics.method import (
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


class Eaws(Method):
    name = stem = "eaws"
    words = Words(
        title=gettext_noop("EAWS"),
        highest=gettext_noop("Highest EAWS"),
        mean=gettext_noop("Mean EAWS"),
        help=gettext_noop("Strain on a worker’s whole body in a day, from the posts’ points."),
        reading=gettext_noop("%(value).1f EAWS points"),
        limit=gettext_noop("EAWS limit"),
        heading=gettext_noop("Whole body: daily EAWS points"),
        source=gettext_noop(
            "Whole body: the plant’s EAWS points, averaged by time over the shift. The bands, at "
            "25 and 50, are those of form 1.3.6."
        ),
        strain=gettext_noop("strain on the whole body"),
    )
    way, decimals, red_above = Way.MEAN, 1, RED_ABOVE
    columns = (
        Field(
            "eaws",
            gettext_noop("EAWS points"),
            gettext_noop("The higher of the scores for the whole body and the upper limbs."),
            most=1000,
            synonyms=("eaws points", "eaws score"),
        ),
    )
    limit = Field(
        "eaws_limit",
        words.limit,
        gettext_noop("For each worker’s day, where posts have EAWS points."),
        1,
        1000,
        default=RED_ABOVE,
    )

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        return None if post.get("eaws") is None else [post["eaws"]]

    def zone(self, value: float, limit: float) -> Zone:
        return banded(value, AMBER_ABOVE, RED_ABOVE)

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        return Sentence(gettext_noop("It has %(points)g EAWS points."), {"points": post["eaws"]})
