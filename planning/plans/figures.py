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
    def text(self) -> str:
        return self.figure.text(self.value)

    @property
    def baseline_text(self) -> str:
        return self.figure.text(self.baseline)

    @property
    def alarming(self) -> bool:
        limit = self.figure.alarming_above
        return limit is not None and (self.value or 0) > limit + 1e-9


def headline(figures: Sequence[Figure], metrics: Metrics, baseline: Metrics | None) -> list[Shown]:
    """The main figures that the plan has, with any other that is alarming."""
    present = (f for f in figures if f.metric in metrics and metrics.get(f.shown_with, True))
    shown = (Shown(f, metrics[f.metric], (baseline or {}).get(f.metric)) for f in present)
    return [each for each in shown if each.figure.headline or each.alarming]


def held_by(figures: Sequence[Figure], plans: Sequence[Metrics | None]) -> list[Figure]:
    """The figures that at least one of the plans has."""
    return [f for f in figures if any(metrics and f.metric in metrics for metrics in plans)]


def side_by_side(figures: Sequence[Figure], plans: Sequence[Metrics | None]) -> list[list[Shown]]:
    """A row for each plan. In each column the best is marked, unless all read the same."""
    rows: list[list[Shown]] = [[] for _ in plans]
    for figure in held_by(figures, plans):
        values = [(metrics or {}).get(figure.metric) for metrics in plans]
        known = sorted((v for v in values if v is not None), reverse=figure.higher_is_better)
        best, worst = figure.text(known[0]), figure.text(known[-1])
        for row, value in zip(rows, values, strict=True):
            row.append(Shown(figure, value, best=figure.text(value) == best != worst))
    return rows


def gap_percent(share: float | None) -> float | None:
    """Rounded up, since it is shown as “at most”."""
    return None if share is None else math.ceil(round(share * 1000, 6)) / 10
