"""Which of a worker's lifting tests count."""

from collections.abc import Iterable
from datetime import date

from ergonomics.jsi import LIFT_RANGES
from planning.sheets.table import Row


def in_effect(tests: Iterable[Row], day: date) -> dict[str, dict[str, float]]:
    """By worker and lift range, the latest result up to `day`, or else the first one after it.

    A test with no date counts as taken on `day`.
    """
    cutoff = day.isoformat()
    results: dict[str, dict[str, float]] = {}
    for test in sorted(tests, key=lambda test: test.get("tested_on") or cutoff + " late"):
        known = results.setdefault(test["worker"], {})
        for name in LIFT_RANGES:
            due = (test.get("tested_on") or cutoff) <= cutoff
            if test.get(name) is not None and (due or name not in known):
                known[name] = test[name]
    return results
