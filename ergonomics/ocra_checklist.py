"""The OCRA checklist (Colombini et al., 2011). An assessor gives each post's score."""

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

ACCEPTABLE = 7.5  # as an index of 2.2
RED_ABOVE = 11.0  # as an index of 3.5

# The duration multiplier, by the most net repetitive minutes for which it holds.
_UP_TO = (
    *((1.87, 0.01), (3.75, 0.02), (7.5, 0.05), (15, 0.1), (30, 0.2), (59, 0.35)),
    *((120, 0.5), (180, 0.65), (240, 0.75), (300, 0.85), (360, 0.925), (420, 0.95), (480, 1.0)),
    *((539, 1.2), (599, 1.5), (659, 2.0), (719, 2.8)),
)
_BEYOND = 4.0


class OcraChecklist(Method):
    name = stem = "ocra_checklist"
    words = Words(
        title=gettext_noop("OCRA checklist"),
        highest=gettext_noop("Highest checklist score"),
        mean=gettext_noop("Mean checklist score"),
        help=gettext_noop("Strain on a worker’s arms in a day, by the OCRA checklist."),
        reading=gettext_noop("a checklist score of %(value).1f"),
        limit=gettext_noop("checklist limit"),
        heading=gettext_noop("Arms: daily score on the OCRA checklist"),
        source=gettext_noop(
            "Arms: the OCRA checklist, with the formulas for several tasks of Occhipinti and "
            "colleagues (2008). It is the mean by time for intervals of up to an hour. Otherwise "
            "it starts from the worst post."
        ),
        strain=gettext_noop("strain on the arms"),
    )
    way, body_part, decimals, red_above = Way.MULTITASK, "arms", 1, RED_ABOVE
    columns = (
        Field(
            "ocra_checklist",
            words.title,
            gettext_noop("The worse arm’s score for a whole shift of 421 to 480 minutes."),
            most=500,
            synonyms=("checklist", "checklist ocra", "ocra checklist score", "checklist score"),
        ),
    )
    limit = Field(
        "ocra_checklist_limit",
        gettext_noop("Checklist limit"),
        gettext_noop("For each worker’s day, where posts have a score on the OCRA checklist."),
        0.1,
        500,
        default=RED_ABOVE,
    )

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        return None if post.get("ocra_checklist") is None else [post["ocra_checklist"]]

    def duration_factor(self, minutes: float) -> float:
        return next((factor for most, factor in _UP_TO if minutes <= most), _BEYOND)

    def zone(self, value: float, limit: float) -> Zone:
        return banded(value, ACCEPTABLE, RED_ABOVE)

    def explain(self, post: Values, settings: Values, hours: float) -> Sentence:
        template = gettext_noop("It scores %(score)g on the checklist for a whole shift.")
        return Sentence(template, {"score": post["ocra_checklist"]})
