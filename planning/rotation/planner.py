"""The rotation planner, as the command line sees it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial

from django.utils.translation import gettext_lazy as _

from ergonomics.method import Method, Way
from ergonomics.methods import BY_POST, JSI
from planning.plans.planner import Figure, Planner
from planning.rotation import from_tables
from planning.rotation.plan_table import plan_from
from planning.rotation.tables import PLAN, TABLES
from planning.sheets.remarks import BadInputError
from planning.sheets.table import Row, Tables
from solver.budget import Budget
from solver.rotation.evaluate import Evaluation, evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem

_REPEATS = Figure(
    "repeats",
    _("Repeats"),
    help=_("Times that someone strains their body the same way twice running."),
    headline=True,
)


def _figures_of(method: Method) -> Iterator[Figure]:
    """Where sharing can raise the mean, that is a headline too."""
    words, unit = method.words, method.unit and f"\N{NARROW NO-BREAK SPACE}{method.unit}"
    figure = partial(Figure, decimals=method.decimals, unit=unit, alarming_above=method.red_above)
    yield figure(f"max_{method.stem}", _(words.highest), help=_(words.help), headline=True)
    if words.mean:
        is_a_risk = method.way is Way.RISK
        why = _("Sharing out a very bad post can raise it.") if is_a_risk else ""
        yield figure(
            f"mean_{method.stem}",
            _(words.mean),
            help=why,
            headline=is_a_risk,
            alarming_above=method.red_above if is_a_risk else None,
        )


_of_the_jsi = partial(Figure, headline=True, shown_with="max_jsi")
FIGURES = (
    _of_the_jsi("max_jsi", _(JSI.words.highest), 3, _(JSI.words.help)),
    _of_the_jsi(
        "mean_jsi",
        _(JSI.words.mean),
        3,
        _("Rotation shares the load out. Only lighter posts take it away."),
    ),
    _of_the_jsi(
        "workers_over_limit",
        _("Over the limit"),
        help=_("Workers who lift too much, counted once for each week."),
        alarming_above=0,
    ),
    _REPEATS,
    *(figure for method in BY_POST for figure in _figures_of(method)),
    Figure(
        "days_over_limit",
        _("Days over a limit"),
        help=_("Days on which a worker passes a daily limit."),
        alarming_above=0,
    ),
    Figure("sum_jsi", _("Sum of JSI"), 3),
    Figure("excess_jsi", _("JSI above the limit"), 3),
    Figure(
        "uncovered",
        _("Open places"),
        help=_("One place for one interval counts as one."),
        alarming_above=0,
    ),
)


class RotationPlanner(Planner[Problem, Rotation]):
    kind = "rotation"
    title = _("Job rotation")
    baseline_name = _("No rotation")
    tables = TABLES
    plan_table = PLAN
    figures = FIGURES
    solver = "solver.rotation.solve"
    mender = "solver.rotation.repair"

    def problem(self, tables: Tables) -> Problem:
        if faults := [*from_tables.missing_times(tables), *from_tables.missing_staffing(tables)]:
            raise BadInputError(faults)
        return from_tables.problem_from(from_tables.narrowed(tables, date.today()))

    def codes(self, problem: Problem) -> Mapping[str, Sequence[str]]:
        return {
            "workers": list(problem.worker_index),
            "shifts": list(problem.shift_index),
            "posts": list(problem.post_index),
        }

    def read_plan(self, problem: Problem, rows: Sequence[Row]) -> Rotation:
        return plan_from(problem, rows)

    def evaluate(self, problem: Problem, plan: Rotation) -> Evaluation:
        return evaluate(problem, plan)

    def measure(self, problem: Problem) -> Figure:
        return next((figure for figure in FIGURES if figure.metric == problem.metric), _REPEATS)

    def baseline(self, problem: Problem, budget: Budget | None = None) -> Rotation:
        from solver.rotation.baseline import fixed_posts

        return fixed_posts(problem, budget)
