"""The sizes by which temperatures are measured, so that the same ones suit any plant."""

from typing import NamedTuple

from solver.lots.problem import Problem

_END_PER_CHANGEOVER = 0.03  # what a minute of a team's last end counts, beside one of changeover
_LEAST_CHANGEOVER = 0.05  # of a lot's time; it gives a scale to the ends where there are none


class Scales(NamedTuple):
    delay: float  # the cost of making one late lot wait for one other lot
    changeover: float
    work: float  # the minutes of one team
    has_ties: bool

    @classmethod
    def of(cls, problem: Problem) -> "Scales":
        lots = problem.makeable
        minutes = max(float(problem.minutes[:, lots].min(axis=0).mean()), 1e-9)
        return cls(
            max(minutes * float(problem.weights[lots].mean()), 1e-9),
            max(problem.mean_changeover, _LEAST_CHANGEOVER * minutes),
            minutes * max(len(lots) / len(problem.teams), 1),
            problem.has_pauses,
        )

    def tie_weights(self, temperature: float, tie_temperature: float) -> tuple[float, float]:
        """Of changeovers and of squared ends, so that these have a temperature of their own."""
        weight = float(self.has_ties * temperature / tie_temperature)
        return weight, weight * _END_PER_CHANGEOVER / (2 * self.work)
