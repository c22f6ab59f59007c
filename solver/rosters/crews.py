"""Crews, each of which repeats a pattern of shifts and days off."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Crew:
    """Without a pattern, its members are planned like people who have no crew."""

    code: str
    pattern: tuple[str | None, ...] = ()  # a shift's code for each day, or none for a day off
    since: date = date.min  # a day on which the pattern starts; it also holds before then

    def shift_on(self, day: date) -> str | None:
        return self.pattern[(day - self.since).days % len(self.pattern)]
