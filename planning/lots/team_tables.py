"""The tables of the teams, of what they make, and of how fast they learn it."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from planning.plant import tables as plant
from planning.sheets.durations import Minutes
from planning.sheets.kinds import Number, Text
from planning.sheets.table import CODE, Column, Matrix, Table

_MINUTES = Minutes(0, 10_000_000)
TEAM = Column(
    "team", CODE, _("Team"), required=True, synonyms=("crew",), refers_to="teams", adds_codes=True
)
FAMILY = Column(
    "family",
    CODE,
    _("Family"),
    required=True,
    synonyms=("product family",),
    refers_to="families",
    adds_codes=True,
)
PRODUCT = Column(
    "product",
    CODE,
    _("Product"),
    required=True,
    synonyms=("model", "article", "sku"),
    refers_to="products",
    adds_codes=True,
)
_NAME = Column("name", Text(), _("Name"), synonyms=("description",))

TEAMS = Table(
    "teams",
    _("Teams"),
    _("Each makes one lot at a time. Without this table, the others say which teams there are."),
    (replace(TEAM, label=_("Code"), refers_to=""), _NAME),
    key=("team",),
)

TEAM_MEMBERS = Table(
    "team_members",
    _("Team members"),
    _("Who works in which team."),
    (plant.WORKER, replace(TEAM, adds_codes=False)),
    key=("worker",),
    synonyms=("members",),
)

FAMILIES = Table(
    "families",
    _("Families"),
    _("Kinds of work that are learnt alike. Without this table, the others say which there are."),
    (replace(FAMILY, refers_to=""),),
    key=("family",),
)

PRODUCTS = Table(
    "products",
    _("Products"),
    _("What the lots are of. Products without a family are clustered by their ratings."),
    (
        replace(PRODUCT, label=_("Code"), refers_to=""),
        _NAME,
        replace(FAMILY, help=_("Empty to have it worked out from the ratings."), required=False),
    ),
    key=("product",),
    spread=Column("ratings", Number(1, 3), _("Rating"), _("From 1, easy, to 3, hard.")),
    usual_spread=("complexity", "repetitiveness", "physical"),
)

CURVES = Table(
    "curves",
    _("Learning curves"),
    _("How fast a team makes a family. With no curve, rate or observations, it cannot."),
    (
        TEAM,
        FAMILY,
        Column(
            "k", Number(1e-6, 1_000_000), "k", _("The ceiling, in units a minute."), required=True
        ),
        Column("p", _MINUTES, "p", _("Prior experience, in minutes."), required=True),
        Column(
            "r", _MINUTES, "r", _("The minutes that it takes to reach half of k."), required=True
        ),
    ),
    key=("team", "family"),
    synonyms=("learning curves",),
)

RATES = Table(
    "rates",
    _("Rates"),
    _("How fast a team makes a family, where it has no learning curve for it."),
    (
        TEAM,
        FAMILY,
        Column(
            "units_per_hour",
            Number(1e-4, 60_000_000),
            _("Units an hour"),
            required=True,
            synonyms=("per hour", "hourly output"),
        ),
    ),
    key=("team", "family"),
    synonyms=("run rates", "line rates"),
)

CHANGEOVERS = Table(
    "changeovers",
    _("Changeovers"),
    _("The minutes between two families, such as for cleaning. A missing pair takes none."),
    (
        replace(FAMILY, name="from_family", label=_("From family"), synonyms=("from", "from to")),
        replace(FAMILY, name="to_family", label=_("To family"), synonyms=("to", "to from")),
        Column("minutes", Minutes(0, 100_000), _("Minutes"), synonyms=("changeover", "setup")),
        replace(TEAM, help=_("Empty for all. A team’s own row goes first."), required=False),
    ),
    key=("from_family", "to_family", "team"),
    expects=("minutes",),
    synonyms=("setups", "setup times", "changeover times", "changeover matrix"),
    matrices=(
        Matrix("each_to_family", _("To family"), ("to_family",), "minutes", True, "from_family"),
        Matrix(
            "each_from_family", _("From family"), ("from_family",), "minutes", True, "to_family"
        ),
    ),
)

OBSERVATIONS = Table(
    "observations",
    _("Observations"),
    _("Units counted while a team learns a lot. A curve is fitted where none is given."),
    (
        TEAM,
        FAMILY,
        Column(
            "series", CODE, _("Series"), _("One lot, watched from its start."), synonyms=("run",)
        ),
        Column(
            "minutes",
            Minutes(0.001, _MINUTES.most),
            _("Minutes"),
            _("Of practice, at the end of the interval. The next starts there."),
            required=True,
        ),
        Column(
            "units", Number(0, 10_000_000), _("Units"), _("Made in the interval."), required=True
        ),
    ),
    key=("team", "family", "series", "minutes"),
)
