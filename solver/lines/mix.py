"""A mixed-model line: each task's mean over the variants that are made, weighted by their shares.

Source: Thomopoulos (1970), "Mixed model line balancing with smoothed station assignments".
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ergonomics import ocra
from solver.findings import Finding, gettext_noop, listed
from solver.lines.terms import Task, Variant

MAX_VARIANTS = 50
_LARGEST_DENOMINATOR = 10_000


@dataclass(frozen=True)
class Mix:
    """The variants that have a share. The shares add up to 1, or there are none."""

    codes: tuple[str, ...]
    shares: tuple[float, ...]

    @classmethod
    def of(cls, variants: Sequence[Variant]) -> "Mix":
        made = [variant for variant in variants if variant.share > 0]
        total = math.fsum(variant.share for variant in made)
        return cls(tuple(each.code for each in made), tuple(each.share / total for each in made))

    @property
    def denominator(self) -> int:
        """The fewest products in which every variant comes a whole number of times."""
        return math.lcm(*(as_a_fraction(share).denominator for share in self.shares))

    def time_of(self, task: Task) -> float | None:
        if not task.variant_times:
            return task.time
        parts = zip(self.shares, self._times(task), strict=True)
        return round(math.fsum(share * seconds for share, seconds in parts), 12)

    def factors_of(self, task: Task) -> list[float]:
        """Each variant's time over the mean."""
        if not task.variant_times:
            return [1.0] * len(self.codes)
        mean = self.time_of(task)
        return [seconds / mean if mean else 0.0 for seconds in self._times(task)]

    def skips(self, task: Task) -> bool:
        """Whether the task is only for variants that are not being made."""
        return bool(task.variant_times) and not any(self._times(task))

    def strain_of(self, task: Task) -> ocra.Strain:
        """Its actions are made only on the products that have the task."""
        if not task.variant_times:
            return task.strain
        parts, strain = zip(self.shares, self._times(task), strict=True), task.strain
        done = math.fsum(share for share, seconds in parts if seconds)
        return replace(
            strain, actions=done * strain.actions, actions_per_min=done * strain.actions_per_min
        )

    def _times(self, task: Task) -> list[float]:
        return [task.variant_times.get(code, 0.0) for code in self.codes]


def as_a_fraction(number: float) -> Fraction:
    return Fraction(number).limit_denominator(_LARGEST_DENOMINATOR)


def variant_faults(tasks: Sequence[Task], variants: Sequence[Variant]) -> Iterator[Finding]:
    timed = {code for task in tasks for code in task.variant_times}
    if len(variants) > MAX_VARIANTS:
        template = gettext_noop("A line has at most %(most)s variants.")
        yield Finding("variants", template, {"most": MAX_VARIANTS})
    shares = [variant.share for variant in variants]
    if shares and (min(shares) < 0 or not any(shares)):
        yield Finding("variants", gettext_noop("Give at least one variant a share or a volume."))
    if unknown := sorted(timed - {variant.code for variant in variants}):
        template = gettext_noop("Tasks have times for variants that are not listed: %(codes)s.")
        yield Finding("variants", template, {"codes": listed(unknown)})
    template = gettext_noop("No task has a time for the variant %(variant)s, though others have.")
    for code in Mix.of(variants).codes if timed else ():
        if code not in timed:
            yield Finding("variants", template, {"variant": code})
