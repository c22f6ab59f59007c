"""Synthetic plants that work round the clock, with four crews on a pattern and people on leave."""

from datetime import date, timedelta

import numpy as np

from solver.rosters.crews import Crew
from solver.rosters.demand import Demand
from solver.rosters.problem import Absence, Problem, Worker
from solver.rosters.terms import Pay, Rules, Shift, Terms

_FIRST_DAY = date(2027, 3, 1)
_EIGHT_HOURS = Shift("E", 480, 360), Shift("L", 480, 840), Shift("N", 480, 1320)
_TWELVE_HOURS = Shift("D", 720, 360), Shift("N", 720, 1080)
_SKILLS = "forklift", "first aid", "setter", "inspector"
_LAW = Rules(min_rest_hours=11, max_weekly_hours=48, averaging_weeks=4, weekly_rest_hours=35)
# Each pattern with its shifts and its rules. The later ones leave less room for an extra shift.
KINDS = {
    "6x2, loose rules": ("EELLNN--", _EIGHT_HOURS, Rules(11, max_consecutive_days=7)),
    "6x2, six days running": ("EELLNN--", _EIGHT_HOURS, Rules(11, max_consecutive_days=6)),
    "Continental": (
        "EELLLNN--EEELLNN---EELLNNN--",
        _EIGHT_HOURS,
        Rules(11, max_consecutive_days=7, max_weekly_hours=48, averaging_weeks=4),
    ),
    "4 on, 4 off": ("DDDD----NNNN----", _TWELVE_HOURS, Rules(max_consecutive_days=5).over(_LAW)),
    "Panama, rest after nights": (
        "DD--DDD--DD---NN--NNN--NN---",
        _TWELVE_HOURS,
        Rules(max_consecutive_nights=4, rest_after_nights_hours=48).over(_LAW),
    ),
}


def crew_plant(kind: str, size: int, spare: int, days: int, seed: int, *, skills: bool) -> Problem:
    """Each crew has `size` people, of whom `spare` are beyond demand.

    In every four weeks, each person has an even chance of a week's leave.
    """
    random, (pattern, shifts, rules) = np.random.default_rng(seed), KINDS[kind]
    cycle = tuple(None if letter == "-" else letter for letter in pattern)
    crews = [
        Crew(code, cycle, _FIRST_DAY + timedelta(number * len(cycle) // 4))
        for number, code in enumerate("ABCD")
    ]
    workers = [
        Worker(
            f"{crew.code}{number + 1:03}",
            hourly_rate=round(random.uniform(15, 24), 2),
            skills=frozenset(skill for skill in _SKILLS if skills and random.random() < 0.2),
            crew=crew.code,
            contract_hours=42,
        )
        for crew in crews
        for number in range(size)
    ]
    starts = (
        (worker.code, _FIRST_DAY + timedelta(month + int(random.integers(28))))
        for worker in workers
        for month in range(0, days, 28)
        if random.random() < 0.5
    )
    absences = [Absence(code, first, first + timedelta(6)) for code, first in starts]
    demand = [Demand(size - spare, shift=shift.code) for shift in shifts]
    for skill in _SKILLS if skills else ():
        demand += [Demand(size // 9, shift=shift.code, skill=skill) for shift in shifts]
    terms = [Terms(rules, Pay(night_premium_pct=25, overtime_premium_pct=50))]
    return Problem(_FIRST_DAY, days, shifts, workers, demand, terms, absences=absences, crews=crews)
