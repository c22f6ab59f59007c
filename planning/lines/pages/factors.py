"""A station's OCRA index, taken apart into its factors."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from ergonomics import ocra
from planning.accounts.access import Request
from planning.lines.opened import Opened, scores
from planning.lines.pages.viewing import colour, worker_name
from planning.plans.area_planner import Context
from solver.lines.evaluate import Station
from solver.lines.problem import Problem, Task

_HARDEST_TASKS_NAMED = 5


@dataclass(frozen=True)
class Factor:
    name: str
    multiplier: float
    cause: str
    is_heaviest: bool


@dataclass(frozen=True)
class Sums:
    station: Station
    worker: str
    colour: str
    base_frequency: float
    factors: list[Factor]
    label: str | int = ""

    @property
    def heaviest(self) -> str:
        """Where no multiplier is below 1, only the pace is left."""
        return next((each.name for each in self.factors if each.is_heaviest), _("Frequency"))


def tab(request: Request, opened: Opened) -> Context:
    problem, scored = opened.problem, scores(opened)
    if not problem.has_ocra:
        return {}
    return {
        "stations": [sums(problem, station) for station in scored.stations],
        "hardest": _hardest_tasks(problem, scored.cycle),
    }


def sums(problem: Problem, station: Station) -> Sums:
    work = station.exposure
    shares = {name: round(100 * share) for name, share in work._asdict().items()}
    repetition = _("same action for %(same_action)s%%") % shares
    if ocra.repetition_multiplier(work.cycle, 0) < 1:
        repetition = _("cycle under 15 s")
    force = _("%(force)s%% of the maximum") % shares
    if ocra.is_forceful(work.peak_force):
        force = _("half of the maximum or more for %(peak_force)s%% of the cycle") % shares
    described = {
        "posture": (
            _("Posture"),
            _("severe %(severe_posture)s%%, mild %(mild_posture)s%%") % shares,
        ),
        "force": (_("Force"), force),
        "repetition": (_("Repetition"), repetition),
        "additional": (_("Additional factors"), _("for %(additional)s%%") % shares),
    }
    multipliers, heaviest = ocra.multipliers(work), ocra.heaviest_factor(work)
    return Sums(
        station,
        worker_name(problem, station.worker),
        colour(station.ocra),
        problem.settings.base_frequency,
        [Factor(n, multipliers[key], c, key == heaviest) for key, (n, c) in described.items()],
        problem.station_label(station.number),
    )


def strain_in_words(strain: ocra.Strain) -> str:
    amounts = {
        _("%g actions"): strain.actions,
        _("%g actions a minute"): strain.actions_per_min,
        _("force %.0f%%"): 100 * strain.force,
        _("peak force for %.0f%% of its time"): 100 * strain.peak_share,
        _("severe posture %.0f%%"): 100 * max(strain.severe_postures.values(), default=0),
        _("mild posture %.0f%%"): 100 * max(strain.mild_postures.values(), default=0),
        _("additional factors %.0f%%"): 100 * strain.additional,
        _("same action %.0f%%"): 100 * max(strain.same_actions.values(), default=0),
    }
    return ", ".join(words % amount for words, amount in amounts.items() if amount)


def _hardest_tasks(problem: Problem, cycle: float) -> list[tuple[Task, float, str, str]]:
    """By the index of a station that did nothing else, at the standard time."""
    base = problem.settings.base_frequency
    on_the_mix = zip(problem.tasks, problem.strains, problem.standard_times, strict=True)
    alone = [(t, ocra.index_of_task(s, time, cycle, base)) for t, s, time in on_the_mix if time]
    ranked = sorted(alone, key=lambda pair: -pair[1])
    return [
        (task, index, colour(index), strain_in_words(task.strain))
        for task, index in ranked[:_HARDEST_TASKS_NAMED]
    ]
