"""The solver's input: an order book that has been validated, with its limits on shares."""

from dataclasses import dataclass
from functools import cached_property

from solver.findings import InvalidProblemError
from solver.lots.changeovers import Changeover
from solver.lots.limits import Limits, limits_of
from solver.lots.order_book import ALLOW, AVOID, NO_FAMILY, Lot, OrderBook, Settings, Team
from solver.lots.validation import faults

__all__ = ["ALLOW", "AVOID", "NO_FAMILY", "Changeover", "Lot", "Problem", "Settings", "Team"]


@dataclass(frozen=True, eq=False)
class Problem(OrderBook):
    """Raises `InvalidProblemError` if no plan could be scored against it."""

    def __post_init__(self) -> None:
        if found := faults(self):
            raise InvalidProblemError(found)

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self)
