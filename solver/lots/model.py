"""Part of a schedule as a CP-SAT model, with one function for each rule.

A window frees one stretch of each team's queue. Its lots are placed again, and those behind it
move forward or back. With every lot in the window, this is the whole problem.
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
from solver.lots.problem import NO_FAMILY

Window = Sequence[range]  # by team, the positions that are free
Expression = cp_model.LinearExpr | int

_TICKS_IN_THE_WINDOW = 10**7  # the model's precision
_WEIGHT_STEPS = 10**4


def whole(plan: Schedule) -> Window:
    return [range(len(queue)) for queue in plan.queues]


def replan(now: Evaluation, window: Window, pins: Pins, budget: Budget) -> tuple[Schedule, bool]:
    """The best schedule that differs from a legal one only within the window, and whether that
    is proven.
    """
    model = _Model(now, window, pins)
    solution = cpsat.minimise(model.model, model.objective, budget)
    return (model.schedule(solution), solution.proven) if solution else (now.plan, False)


class _Model:
    def __init__(self, now: Evaluation, window: Window, pins: Pins) -> None:
        self.now, self.problem, self.window, self.pins = now, now.problem, window, pins
        self.model, queues = cp_model.CpModel(), now.plan.queues
        self.lots = [queues[team][at] for team, part in enumerate(window) for at in part]
        minutes = self.problem.minutes[:, self.lots]
        self.longest = float(np.where(np.isfinite(minutes), minutes, 0).max(axis=0).sum()) or 1
        self.tick = 10.0 ** np.ceil(np.log10(self.longest / _TICKS_IN_THE_WINDOW))
        self.step = 10.0 ** np.ceil(np.log10((self.problem.weights.max() or 1) / _WEIGHT_STEPS))
        # By team and slot, a variable for each lot that may be there.
        self.slots = [
            [
                {lot: self.model.new_bool_var("") for lot in self._allowed(team)}
                for _ in self._room(team)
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
        for queue, part, slots in zip(self.now.plan.queues, self.window, self.slots, strict=True):
            chosen = [lot for slot in slots for lot in slot if solution.value(slot[lot])]
            queues.append([*queue[: part.start], *chosen, *queue[part.stop :]])
        return Schedule.of(queues)

    def _allowed(self, team: int) -> list[int]:
        return [lot for lot in self.lots if self.problem.allowed[team, lot]]

    def _room(self, team: int) -> range:
        outside = len(self.now.plan.queues[team]) - len(self.window[team])
        return range(min(len(self._allowed(team)), self.problem.limits.in_all - outside))

    def _opens(self, team: int) -> float:
        """When the window starts, on the team's clock."""
        first = self.window[team].start
        return float(self.now.queues[team].ends[first - 1] if first else self.problem.ready[team])

    def _filled(self, team: int) -> list[Expression]:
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
        for queue, slots in zip(self.now.plan.queues, self.slots, strict=True):
            outside = Counter(families[lot] for lot in set(queue).difference(self.lots))
            for family in set(families[self.lots]):
                inside = sum(slot[lot] for slot in slots for lot in slot if families[lot] == family)
                self.model.add(inside <= limits[family] - outside[family])

    def _tardiness(self) -> Expression:
        most = self._ticks(self.longest) + len(self.lots)
        late = {lot: self.model.new_int_var(0, most, "") for lot in self.lots}
        sunk, costs = list[Expression](), list[Expression]()
        opens = np.array([self._opens(team) for team in range(len(self.slots))])
        for team in range(len(self.slots)):
            end: Expression = 0
            for slot in self.slots[team]:
                end += sum(self._ticks(self.problem.minutes[team, lot]) * slot[lot] for lot in slot)
                for lot, is_here in slot.items():
                    # What is late before the window opens is a cost of the choice of team alone.
                    slack = self.problem.dues[:, lot] - opens
                    due = self._ticks(np.clip(slack[team], 0, 2 * self.longest))
                    self.model.add(late[lot] >= end - due).only_enforce_if(is_here)
                    if (more := max(-slack[team], 0) - max(-slack.max(), 0)) > 0:
                        sunk.append(self._weight(lot) * self._ticks(more) * is_here)
            costs += self._tardiness_behind(team, end)
        return sum(self._weight(lot) * late[lot] for lot in late) + sum(sunk) + sum(costs)

    def _tardiness_behind(self, team: int, length: Expression) -> Iterator[Expression]:
        queue, part = self.now.queues[team], self.window[team]
        former, most = queue.minutes[part.start : part.stop].sum(), self._ticks(self.longest)
        for lot, end in zip(queue.lots[part.stop :], queue.ends[part.stop :], strict=True):
            room = self.problem.dues[team, lot] - end + former  # for the window
            if room <= 0:
                yield self._weight(lot) * length
            elif room < self.longest:
                late = self.model.new_int_var(0, most + len(self.lots), "")
                self.model.add(late >= length - self._ticks(room))
                yield self._weight(lot) * late

    def _cost_of_repeats(self) -> Expression:
        weight = self.problem.settings.repeat_weight
        if not weight:
            return 0
        repeats = sum(repeat for team in range(len(self.slots)) for repeat in self._repeats(team))
        # A repeat that costs this much outweighs any difference in tardiness.
        opens = np.array([self._opens(team) for team in range(len(self.slots))])
        spread = np.ptp(self.problem.dues[:, self.lots] - opens[:, None], axis=0).max()
        enough = 2 * (self.longest + spread) * self.problem.weights.sum() + self.tick * self.step
        return repeats * self._ticks(min(weight, enough) / self.step)

    def _repeats(self, team: int) -> Iterator[Expression]:
        """One for each slot, and one for the lot behind the window."""
        families, queue, part = self.problem.families, self.now.plan.queues[team], self.window[team]
        before = families[queue[part.start - 1]] if part.start else self.problem.last_families[team]
        behind = families[queue[part.stop]] if part.stop < len(queue) else NO_FAMILY
        filled, kinds = [*self._filled(team), 0], {*families[self.lots], behind} - {NO_FAMILY}
        previous: dict[int, Expression] = {family: int(family == before) for family in kinds}
        for slot, is_filled in zip([*self.slots[team], {}], filled, strict=True):
            here: dict[int, Expression] = {
                f: sum(slot[lot] for lot in slot if families[lot] == f) for f in kinds
            }
            repeat = self.model.new_bool_var("")
            for family in kinds:
                follows = here[family] + (1 - is_filled if family == behind else 0)
                self.model.add(repeat >= previous[family] + follows - 1)
            previous = here
            yield repeat

    def _hint(self) -> None:
        for team, slots in enumerate(self.slots):
            for offset, slot in enumerate(slots):
                place = team, self.window[team].start + offset
                for lot, is_here in slot.items():
                    self.model.add_hint(is_here, self.now.plan.places[lot] == place)

    def _ticks(self, minutes: float) -> int:
        return int(np.rint(minutes / self.tick))

    def _weight(self, lot: int) -> int:
        return int(np.rint(self.problem.weights[lot] / self.step))
