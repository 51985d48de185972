"""Looks for a point by rounding one column after another, with no tree (Berthold 2006)."""

from math import floor, inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_pivots import FEASIBLE
from certlra.lp.factors import NONE
from certlra.lp.float_vectors import filled
from certlra.milp.domain import LARGEST_BOUND, NO_REASON, branch_bound
from certlra.milp.incumbent import Incumbent
from certlra.milp.model import Slot
from certlra.milp.points import WHOLE, find_fractional, offer_near
from certlra.milp.relaxation import Relaxation
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.terms.ranges import LOWER, UPPER

# Which column to round, and which way.
NEAREST: Final = 0  # the least fractional
UPWARDS: Final = 1  # the largest fraction
LOCKED: Final = 2  # the way that can break the fewest rows
RULES: Final = 3

MOST_FAILURES: Final = 20
ROUNDINGS_PER_COLUMN: Final = 3


@final
class Diving:
    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, budget: Budget) -> None:
        self.relaxation = relaxation
        self.incumbent = incumbent
        self.budget = budget
        model, bounds = relaxation.model, relaxation.domain.bounds
        self.integers = model.integer_columns()
        self.candidates = Stack()
        self.locks = filled(
            2 * model.columns, 0.0
        )  # by slot: the rows that tightening it may break
        for index, row in enumerate(model.rows):
            for side in (UPPER, LOWER):
                if abs(bounds[2 * (model.columns + index) + side]) != inf and not row.is_cut:
                    for position in range(row.size()):
                        is_rising = (row.values[position] > 0.0) == (side == UPPER)
                        self.locks[2 * row.columns[position] + i64(is_rising)] += 1.0

    def dive(self, rule: i64, work: i64) -> None:
        """From a relaxation that is solved, which is left as it was."""
        relaxation, domain = self.relaxation, self.relaxation.domain
        start, size, most_work = relaxation.snapshot(), domain.size(), relaxation.work() + work
        threshold = self.incumbent.threshold(relaxation.model.cost)
        failures: i64 = 0
        for _ in range(ROUNDINGS_PER_COLUMN * len(self.integers) + 1):
            if relaxation.work() > most_work or failures == MOST_FAILURES:
                break
            self.budget.poll()
            find_fractional(relaxation, self.integers, WHOLE, self.candidates)
            if self.candidates.size == 0:
                offer_near(relaxation.model, relaxation.point(), self.incumbent, self.budget)
                break
            slot = self._choose(rule)
            value = relaxation.value(slot >> 1)
            if not self._round(slot, value, threshold):
                failures += 1
                if not self._round(slot ^ 1, value, threshold):
                    break
        domain.undo(size)
        relaxation.restore(start)

    def _round(self, slot: Slot, value: float, threshold: float) -> bool:
        """If it fails, the domain is left as it was."""
        domain = self.relaxation.domain
        size = domain.size()
        if abs(value) < LARGEST_BOUND:
            domain.tighten(slot, branch_bound(slot, value), NO_REASON)
            if domain.propagate() == NO_REASON and self.relaxation.solve(threshold) == FEASIBLE:
                return True
        domain.undo(size)
        return False

    def _choose(self, rule: i64) -> Slot:
        best: Slot = NONE
        least = inf
        for index in range(self.candidates.size):
            column = self.candidates.at(index)
            value, down, up = self.relaxation.value(column), 2 * column + UPPER, 2 * column + LOWER
            fraction = value - float(floor(value))
            is_up = rule == UPWARDS or fraction > 0.5
            if rule == LOCKED and self.locks[up] != self.locks[down]:
                is_up = self.locks[up] < self.locks[down]
            distance = 1.0 - fraction if is_up else fraction
            if distance < least:
                best, least = up if is_up else down, distance
        return best
