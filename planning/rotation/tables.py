"""The tables of a rotation problem and of its plan."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics import jsi, noise
from ergonomics.methods import BY_POST, JSI, METHODS, settings_of
from planning.plant import arm_work
from planning.plant import tables as plant
from planning.plant.method_columns import column_of
from planning.rotation.skills_table import SKILLS
from planning.sheets.calendar_kinds import Date, WeekdayOrDate, Weekdays
from planning.sheets.kinds import MAX_KG, Choice, Mass, Number, Proportion, Text, YesNo
from planning.sheets.shapes import with_pairs
from planning.sheets.sheet import plain
from planning.sheets.table import CODE, Column, Matrix, Row, Table
from planning.wording import filled
from solver.rotation import validation
from solver.rotation.terms import Objective

POST = Column(
    "post", CODE, _("Post"), required=True, synonyms=("post id", "post code"), refers_to="posts"
)
_INTERVALS = Number(1, validation.MAX_INTERVALS, whole=True)
OBJECTIVES = {
    Objective.MAX.value: _("Lower the highest exposure"),
    Objective.SUM.value: _("Lower the sum of all exposure"),
    Objective.EXCESS.value: _("Only stay under the limit"),
}
# Exports in Spanish and Portuguese from version 0.1.0 have these labels.
_FORMER_OBJECTIVES = {
    **dict.fromkeys(("bajareljsimaximo", "reduziromaiorjsi"), Objective.MAX.value),
    **dict.fromkeys(("bajarlasumadejsi", "reduzirasomadojsi"), Objective.SUM.value),
}
_MEASURES = [method for method in METHODS if method.can_be_the_measure]
_MEASURE = Choice(
    {method.name: _(method.words.title) for method in _MEASURES},
    {
        plain(word): method.name
        for method in _MEASURES
        for word in (method.words.title, method.stem, f"max_{method.stem}")
    }
    | {"checklist": "ocra_checklist", "lifft": "back_risk", "red": "red_time"},
)
NOISE_REGIMES = {name: _(label) for name, label in noise.REGIME_LABELS.items()}

SETTINGS = Table(
    "settings",
    _("Rotation rules"),
    _("The period to plan, what to aim for, and the limits to keep."),
    (
        Column(
            "kind",
            Choice({"rotation": _("Job rotation")}),
            _("Kind"),
            _("The planner."),
            default="rotation",
        ),
        Column("name", Text(), _("Name"), _("A title for people to read.")),
        Column(
            "start_date",
            Date(),
            _("First day"),
            _("Weeks are counted from this day."),
            required=True,
            synonyms=("start",),
        ),
        Column("days", Number(1, validation.MAX_DAYS, whole=True), _("Days"), required=True),
        Column(
            "intervals_per_shift",
            _INTERVALS,
            _("Intervals per shift"),
            _("People may change post between intervals."),
            required=True,
            synonyms=("intervals",),
        ),
        Column("working_days", Weekdays(), _("Working days"), default=list(range(7))),
        Column(
            "from_roster",
            YesNo(),
            _("Follow the roster"),
            _("The published roster says who is at work, on which day and shift."),
            default=False,
        ),
        Column(
            "measure",
            _MEASURE,
            _("Measure"),
            _("What is evened out. The others are limits. Empty for the first that has data."),
        ),
        Column(
            "objective",
            Choice(OBJECTIVES, _FORMER_OBJECTIVES),
            _("Objective"),
            _("What to aim for once every place is covered and nobody is over the limit."),
            default="max",
        ),
        Column(
            "repeat_weight",
            Number(0, 1000),
            _("Weight of a repeat"),
            _("What one repeat is worth against the measure. At 1, avoiding repeats comes first."),
            default=1.0,
        ),
        *map(column_of, settings_of(JSI)),
        Column(
            "max_load_ratio",
            Number(0.01, 100),
            _("Highest load ratio"),
            _("Nobody takes a post whose load over their capacity is above this."),
        ),
        Column(
            "max_intervals_in_a_row",
            _INTERVALS,
            _("Most intervals in a row"),
            _("Nobody stays longer on one post within a shift."),
        ),
        *(column_of(each, m.words.title) for m in BY_POST for each in settings_of(m)),
        plant.NOW,
    ),
    required=True,
    upright=True,
)


def _post_faults(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("actions") and "cycle_time" in row and not row["cycle_time"]:
        yield "cycle_time", gettext("Actions are counted in a cycle, so give its time.")
    proportions = [row.get(name) or 0 for name in jsi.LIFT_RANGES]
    if not jsi.are_proportions(proportions):
        message = gettext(
            "The lift proportions add up to %(total)g. They must add up to 1, or all be empty or 0."
        )
        yield jsi.LIFT_RANGES[0], filled(message, {"total": round(sum(proportions), 4)})


POSTS = Table(
    "posts",
    _("Posts"),
    _("The jobs that people rotate through, and what each asks of the body."),
    (
        replace(POST, label=_("Code"), refers_to="", synonyms=(*POST.synonyms, "id", "code")),
        Column("name", Text(), _("Name"), synonyms=("post name", "description")),
        Column(
            "load_kg",
            Mass(0, MAX_KG),
            _("Load (kg)"),
            _("The weight lifted; 0 where nothing is."),
            synonyms=("load", "weight"),
            matters=True,
        ),
        *(
            Column(
                name,
                Proportion(0, 1),
                label,
                _("The share of lifts in this range."),
                default=0.0,
                synonyms=plant.RANGE_SYNONYMS[name],
                group=_("JSI"),
            )
            for name, label in plant.RANGE_LABELS.items()
        ),
        Column(
            "capacity_factor",
            Proportion(0.01, 10),
            _("Capacity factor"),
            _("Scales everyone's capacity here, for lift frequency, box size and twisting."),
            default=1.0,
            group=_("JSI"),
        ),
        Column(
            "rotates",
            YesNo(),
            _("In the rotation"),
            _("With no, whoever takes the post stays there for the rest of their shift."),
            synonyms=("in the rotation", "in rotation"),
        ),
        *(column_of(each, method.words.title) for method in BY_POST for each in method.columns),
    ),
    key=("post",),
    required=True,
    check=_post_faults,
    starts_from_references=True,
    spread=arm_work.SUFFIXED,
    spread_stems=arm_work.STEMS,
)

PEOPLE = Column(
    "people",
    Number(0, validation.MAX_PEOPLE_ON_A_POST, whole=True),
    _("People"),
    _("People needed in every interval; 0 where the post is closed."),
    default=0,
    refers_to="shifts",
)
_STAFFING = Table(
    "staffing",
    _("Staffing"),
    _("How many people each post needs, in one column for each shift."),
    (
        POST,
        Column(
            "day",
            WeekdayOrDate(),
            _("Only on"),
            _("Empty for every day. A weekday replaces that, and a date replaces both."),
            synonyms=("date", "weekday"),
        ),
    ),
    key=("post", "day"),
    required=True,
    spread=PEOPLE,
)
STAFFING = with_pairs(_STAFFING, "staffing_pairs", _("Staffing, a row for each shift"), plant.SHIFT)

POST_CAPACITIES = Table(
    "post_capacities",
    _("Capacities at a post"),
    _("A worker's capacity at one post, already adjusted. It replaces capacity times factor."),
    (plant.WORKER, POST, *plant.CAPACITY_COLUMNS, plant.UNIT),
    key=("worker", "post"),
)

RESTRICTIONS = Table(
    "restrictions",
    _("Restrictions"),
    _("Posts that a worker may not take, such as on a doctor’s advice."),
    (plant.WORKER, POST, plant.REASON),
    key=("worker", "post"),
    inverts=True,
    matrices=(Matrix("each_post", _("Post"), ("post",)),),
)

ATTENDANCE = Table(
    "attendance",
    _("Attendance"),
    _("A roster from elsewhere: who is at work, on which day and shift. Nobody else is."),
    (
        plant.WORKER,
        Column("date", Date(), _("Date"), required=True, synonyms=("day",)),
        plant.SHIFT,
    ),
    key=("worker", "date"),
    only_by_name=True,
    matrices=(Matrix("each_date", _("Date"), ("date",), "shift"),),
)

PLAN = Table(
    "plan",
    _("Plan"),
    _("Who is where, with one row for each worker, day and interval."),
    (
        plant.WORKER,
        plant.day_of_plan(validation.MAX_DAYS),
        plant.SHIFT,
        Column("interval", _INTERVALS, _("Interval"), required=True),
        replace(POST, help=_("Empty for an interval with no post."), required=False),
        plant.PINNED,
    ),
    expects=("post",),
)

# In this order, each table refers only to those before it.
TABLES = (
    SETTINGS,
    plant.SHIFTS,
    POSTS,
    STAFFING,
    plant.CAPACITY_GROUPS,
    plant.WORKERS,
    plant.CAPACITIES,
    POST_CAPACITIES,
    RESTRICTIONS,
    SKILLS,
    plant.ABSENCES,
    ATTENDANCE,
)
