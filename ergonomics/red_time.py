"""Traffic lights for the regions of the body, and the time that a worker spends on red.

Colours are never averaged. RULA and REBA each count as a region of their own, since a score does
not say which part of the body it comes from.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from ergonomics import niosh
from ergonomics.method import (
    PER_CENT,
    Field,
    Method,
    Values,
    Way,
    Words,
    Zone,
    banded,
    gettext_noop,
)

REGIONS = {
    "back": gettext_noop("Back"),
    "neck": gettext_noop("Neck"),
    "shoulder": gettext_noop("Shoulder"),
    "wrist": gettext_noop("Wrist"),
    "legs": gettext_noop("Legs"),
}
_SYNONYMS = {
    "back": ("low back", "lower back", "trunk", "costas", "lombar", "lumbar"),
    "shoulder": ("shoulders", "ombros", "hombros"),
    "wrist": ("wrists", "hand/wrist", "wrist/hand", "punhos", "pulso", "muñecas"),
    "legs": ("leg", "knees"),
}
COLOURS = {
    Zone.GREEN.value: gettext_noop("Green"),
    Zone.AMBER.value: gettext_noop("Amber"),
    Zone.RED.value: gettext_noop("Red"),
}
# A lone V is left out, since it may be verde or vermelho.
_OTHER_WORDS = {
    word: zone.value
    for zone, words in {
        Zone.GREEN: ("g", "low"),
        Zone.AMBER: ("a", "y", "yellow", "orange", "medium", "amarelo", "amarillo", "naranja"),
        Zone.RED: ("r", "high"),
    }.items()
    for word in words
}

rula_colour = partial(banded, amber_above=2, red_above=6)
reba_colour = partial(banded, amber_above=3, red_above=7)
lifting_index_colour = partial(banded, amber_above=niosh.GOAL, red_above=niosh.HIGH)


class RedTime(Method):
    name, stem = "red_time", "red_pct"
    words = Words(
        title=gettext_noop("Time on red"),
        highest=gettext_noop("Most time on red"),
        mean="",
        help=gettext_noop("The share of one worker’s week on red for one region of the body."),
        reading=gettext_noop("%(value).0f%% of the time on red"),
        limit=gettext_noop("red time limit"),
        heading=gettext_noop("Body regions: share of the week on red (%)"),
        source=gettext_noop(
            "Body regions: the plant’s own colours, which are never averaged. RULA is red at 7, "
            "REBA from 8, and the NIOSH lifting index above 3. The figure is for the region that "
            "is red for longest."
        ),
    )
    way, unit = Way.WEEKLY_MEAN, PER_CENT
    parts = REGIONS | {"rula": gettext_noop("RULA"), "reba": gettext_noop("REBA")}
    columns = (
        *(
            Field(
                name,
                label,
                gettext_noop("The post’s colour for this region of the body."),
                options=COLOURS,
                other_words=_OTHER_WORDS,
                synonyms=_SYNONYMS.get(name, ()),
            )
            for name, label in REGIONS.items()
        ),
        Field(
            "rula",
            parts["rula"],
            gettext_noop("Amber from 3, and red at 7."),
            1,
            7,
            whole=True,
            synonyms=("rula score",),
        ),
        Field(
            "reba",
            parts["reba"],
            gettext_noop("Amber from 4, and red from 8."),
            1,
            15,
            whole=True,
            synonyms=("reba score",),
        ),
        Field(
            "lifting_index",
            gettext_noop("Lifting index"),
            gettext_noop("By the NIOSH equation. For the back, it is amber above 1, red above 3."),
            most=1000,
            synonyms=("niosh", "niosh lifting index", "niosh li"),
        ),
    )
    limit = Field(
        "red_limit_pct",
        gettext_noop("Red time limit (%)"),
        gettext_noop("The most of a worker’s week on red for one region. Empty for no limit."),
        1,
        100,
        PER_CENT,
    )

    def colours(self, post: Values) -> Mapping[str, Zone]:
        """Where the back has both a colour and a lifting index, the worse counts."""
        given = [(name, Zone(post[name])) for name in REGIONS if post.get(name)]
        scores = (
            ("rula", "rula", rula_colour),
            ("reba", "reba", reba_colour),
            ("back", "lifting_index", lifting_index_colour),
        )
        given += [(part, of(post[name])) for part, name, of in scores if post.get(name) is not None]
        worst = dict(sorted(given, key=lambda pair: pair[1].rank))
        return {part: worst[part] for part in self.parts if part in worst}

    def rates(self, post: Values, settings: Values) -> Sequence[float] | None:
        colours = self.colours(post)
        return [100.0 * (colours.get(part) is Zone.RED) for part in self.parts] if colours else None

    def zone(self, value: float, limit: float) -> Zone:
        """No source gives a safe share, so any time on red is amber."""
        return banded(value, 0, limit)

    def is_near(self, value: float, limit: float) -> bool:
        return super().zone(value, limit) is Zone.AMBER
