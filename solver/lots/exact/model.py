"""The schedule as a positional assignment model for CP-SAT, with one method for each rule.

A Boolean says whether a lot takes a team's k-th slot. A slot ends after the times of all the slots
up to it, and its lot's tardiness is at least that end minus the due date. The objective is the
weighted tardiness plus the cost of repeats, in whole numbers.

The model covers a window: one stretch of each team's queue. The lots in it are placed again, and
those behind it move forward or back. With every lot in the window, this is the whole problem.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from solver import cpsat
from solver.budget import Budget
from solver.lots.evaluate import Evaluation
from solver.lots.pins import Pins
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, NO_FAMILY, Problem

Window = Sequence[range]  # by team, the positions that are free
Expression = cp_model.LinearExpr | int

# The precision of times and weights. More digits would risk overflow in the objective.
_TICKS_IN_THE_WINDOW = 10**7
_WEIGHT_STEPS = 10**4


def covers(problem: Problem) -> bool:
    return not (problem.has_pauses or problem.settings.max_family_hours)


def whole(plan: Schedule) -> Window:
    """The window that frees every lot."""
    return [range(len(queue)) for queue in plan.queues]


def replan(now: Evaluation, window: Window, pins: Pins, budget: Budget) -> tuple[Schedule, bool]:
    """The best schedule found that differs from `now` only within the window.

    `now` must be legal. The second result says whether the schedule is proven the best of these.
    Raises `ValueError` for a problem that the model does not `cover`.
    """
    if not covers(now.problem):
        raise ValueError("The model knows no changeovers, releases or limit on a stretch.")
    model = _Model(now, window, pins)
    solution = cpsat.minimise(model.model, model.objective, budget)
    return (model.schedule(solution), solution.proven) if solution else (now.plan, False)


class _Model:
    """Times count from the start of the window on each team."""

    def __init__(self, scored: Evaluation, window: Window, pins: Pins) -> None:
        self.scored, self.problem, self.window, self.pins = scored, scored.problem, window, pins
        self.model, queues = cp_model.CpModel(), scored.plan.queues
        self.lots = [queues[team][at] for team, part in enumerate(window) for at in part]
        self.starts = np.array([self._start(team) for team in range(len(queues))])
        minutes = self.problem.minutes[:, self.lots]
        # No team's part of the window can take longer than this.
        self.horizon = float(np.where(np.isfinite(minutes), minutes, 0).max(axis=0).sum()) or 1
        self.tick = _power_of_ten_from(self.horizon / _TICKS_IN_THE_WINDOW)
        self.weight_step = _power_of_ten_from((self.problem.weights.max() or 1) / _WEIGHT_STEPS)
        # By team and slot, a variable for each lot that may be there.
        self.slots = [
            [
                {lot: self.model.new_bool_var("") for lot in self._allowed_lots(team)}
                for _ in range(self._slot_count(team))
            ]
            for team in range(len(queues))
        ]
        self._every_lot_has_one_slot()
        self._slots_fill_from_the_front()
        self._pins_are_kept()
        self._shares_are_kept()
        self.objective = self._tardiness() + self._cost_of_repeats()
        self._hint()

    def schedule(self, solution: cpsat.Solution) -> Schedule:
        queues = []
        for queue, part, slots in zip(
            self.scored.plan.queues, self.window, self.slots, strict=True
        ):
            chosen = [lot for slot in slots for lot in slot if solution.value(slot[lot])]
            queues.append([*queue[: part.start], *chosen, *queue[part.stop :]])
        return Schedule.of(queues)

    def _allowed_lots(self, team: int) -> list[int]:
        return [lot for lot in self.lots if self.problem.allowed[team, lot]]

    def _slot_count(self, team: int) -> int:
        outside = len(self.scored.plan.queues[team]) - len(self.window[team])
        return min(len(self._allowed_lots(team)), self.problem.limits.in_all - outside)

    def _start(self, team: int) -> float:
        """When the window starts, on the team's clock."""
        first = self.window[team].start
        return float(
            self.scored.queues[team].ends[first - 1] if first else self.problem.ready[team]
        )

    def _filled(self, team: int) -> list[Expression]:
        """For each of the team's slots, 1 if it holds a lot and else 0."""
        return [sum(slot.values()) for slot in self.slots[team]]

    def _every_lot_has_one_slot(self) -> None:
        for lot in self.lots:
            self.model.add_exactly_one(s[lot] for slots in self.slots for s in slots if lot in s)

    def _slots_fill_from_the_front(self) -> None:
        for team in range(len(self.slots)):
            for earlier, later in pairwise([1, *self._filled(team)]):
                self.model.add(later <= earlier)

    def _pins_are_kept(self) -> None:
        for lot, (team, position) in self.pins.items():
            part = self.window[team]
            if position in part:
                self.model.add(self.slots[team][position - part.start][lot] == 1)
            elif position >= part.stop:
                self.model.add(sum(self._filled(team)) == len(part))

    def _shares_are_kept(self) -> None:
        """The limit on all lots is kept by the number of slots."""
        families, limits = self.problem.families, self.problem.limits.by_family
        for queue, slots in zip(self.scored.plan.queues, self.slots, strict=True):
            outside = Counter(families[lot] for lot in set(queue).difference(self.lots))
            for family in set(families[self.lots]):
                inside = sum(slot[lot] for slot in slots for lot in slot if families[lot] == family)
                self.model.add(inside <= limits[family] - outside[family])

    def _tardiness(self) -> Expression:
        """The weighted tardiness, less a constant that no choice within the window can change."""
        late = {lot: self._new_lateness() for lot in self.lots}
        costs: list[Expression] = [self._weight(lot) * late[lot] for lot in self.lots]
        for team, slots in enumerate(self.slots):
            end: Expression = 0
            for slot in slots:
                end += sum(self._ticks(self.problem.minutes[team, lot]) * slot[lot] for lot in slot)
                for lot, is_here in slot.items():
                    slack = self.problem.dues[:, lot] - self.starts  # [team]
                    due = self._ticks(np.clip(slack[team], 0, 2 * self.horizon))
                    self.model.add(late[lot] >= end - due).only_enforce_if(is_here)
                    # How late a lot is before the window starts depends only on its team. Only
                    # the excess over the best team is counted, which keeps the numbers small.
                    if (overdue := max(-slack[team], 0) - max(-slack.max(), 0)) > 0:
                        costs.append(self._weight(lot) * self._ticks(overdue) * is_here)
            costs += self._tardiness_behind(team, end)
        return sum(costs)

    def _tardiness_behind(self, team: int, length: Expression) -> Iterator[Expression]:
        """The costs of the lots behind the window, if the team's part of it takes `length`."""
        queue, part = self.scored.queues[team], self.window[team]
        present_length = queue.minutes[part.start : part.stop].sum()
        for lot, end in zip(queue.lots[part.stop :], queue.ends[part.stop :], strict=True):
            longest_on_time = self.problem.dues[team, lot] - end + present_length
            if longest_on_time <= 0:
                yield self._weight(lot) * length
            elif longest_on_time < self.horizon:
                late = self._new_lateness()
                self.model.add(late >= length - self._ticks(longest_on_time))
                yield self._weight(lot) * late

    def _new_lateness(self) -> cp_model.IntVar:
        """Its range allows for each lot's time being rounded up."""
        return self.model.new_int_var(0, self._ticks(self.horizon) + len(self.lots), "")

    def _cost_of_repeats(self) -> Expression:
        weight = self.problem.settings.repeat_weight
        if weight == ALLOW:
            return 0
        repeats = sum(repeat for team in range(len(self.slots)) for repeat in self._repeats(team))
        # A repeat of the dominant weight outweighs any difference in tardiness.
        spread = np.ptp(self.problem.dues[:, self.lots] - self.starts[:, None], axis=0).max()
        dominant = 2 * (self.horizon + spread) * self.problem.weights.sum()
        dominant += self.tick * self.weight_step
        return repeats * self._ticks(min(weight, dominant) / self.weight_step)

    def _repeats(self, team: int) -> Iterator[Expression]:
        """A Boolean for each slot, and one more, that is true if the lot there is a repeat.

        The lot behind the window counts as being in the first slot that is not filled.
        """
        families, part = self.problem.families, self.window[team]
        queue = self.scored.plan.queues[team]
        before = families[queue[part.start - 1]] if part.start else self.problem.last_families[team]
        behind = families[queue[part.stop]] if part.stop < len(queue) else NO_FAMILY
        possible = {*families[self.lots], behind} - {NO_FAMILY}
        previous: dict[int, Expression] = {family: int(family == before) for family in possible}
        for slot, is_filled in zip([*self.slots[team], {}], [*self._filled(team), 0], strict=True):
            here: dict[int, Expression] = {
                f: sum(slot[lot] for lot in slot if families[lot] == f) for f in possible
            }
            repeat = self.model.new_bool_var("")
            for family in possible:
                follows = here[family] + (1 - is_filled if family == behind else 0)
                self.model.add(repeat >= previous[family] + follows - 1)
            previous = here
            yield repeat

    def _hint(self) -> None:
        for team, slots in enumerate(self.slots):
            for offset, slot in enumerate(slots):
                place = team, self.window[team].start + offset
                for lot, is_here in slot.items():
                    self.model.add_hint(is_here, self.scored.plan.places[lot] == place)

    def _ticks(self, minutes: float) -> int:
        return int(np.rint(minutes / self.tick))

    def _weight(self, lot: int) -> int:
        return int(np.rint(self.problem.weights[lot] / self.weight_step))


def _power_of_ten_from(least: float) -> float:
    return float(10.0 ** np.ceil(np.log10(least)))
