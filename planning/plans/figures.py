"""A plan's metrics, laid out for reading and comparing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from planning.plans.planner import Figure
from solver.results import Metrics


@dataclass(frozen=True)
class Shown:
    figure: Figure
    value: float | None
    baseline: float | None = None
    best: bool = False

    @property
    def alarming(self) -> bool:
        return self.figure.should_be_zero and bool(self.value)


def headline(figures: Sequence[Figure], metrics: Metrics, baseline: Metrics | None) -> list[Shown]:
    """The main figures, with any other that should be zero and is not."""
    shown = (Shown(f, metrics.get(f.metric), (baseline or {}).get(f.metric)) for f in figures)
    return [each for each in shown if each.figure.headline or each.alarming]


def side_by_side(figures: Sequence[Figure], plans: Sequence[Metrics | None]) -> list[list[Shown]]:
    """A row for each plan. In each column the lowest is marked, unless all are equal."""
    columns = []
    for figure in figures:
        values = [(metrics or {}).get(figure.metric) for metrics in plans]
        rounded = {round(value, figure.decimals) for value in values if value is not None}
        lowest = min(rounded) if len(rounded) > 1 else None
        columns.append(
            [
                Shown(figure, v, best=v is not None and round(v, figure.decimals) == lowest)
                for v in values
            ]
        )
    return [list(row) for row in zip(*columns, strict=True)]


def gap_percent(share: float | None) -> float | None:
    """Rounded up, since it is shown as “at most”."""
    return None if share is None else math.ceil(round(share * 1000, 6)) / 10
