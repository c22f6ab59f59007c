"""The ways in which the rates of a day's posts add up, apart from those in `multitask`.

A day is the number of the post in each of its equal intervals. Each of those may also be an array,
to add up many days at once. A solver can compile these functions as they are.
"""

import math
from typing import Any


def total(day: Any, rates: Any) -> Any:
    """The sum of the rates. A dose and a mean by time are both multiples of it."""
    result = 0.0
    for post in day:
        result = result + rates[post]
    return result


def risk_pct(dose: Any, intercept: float, slope: float) -> Any:
    """100 / (1 + exp(-(intercept + slope * log10(dose)))), in a form that allows a dose of 0."""
    odds = math.exp(intercept) * dose ** (slope / math.log(10))
    return 100 * odds / (1 + odds)


FORMULAS = (total, risk_pct)
