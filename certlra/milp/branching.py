"""Reliability branching (Achterberg, Koch and Martin 2005).

A column is judged by its pseudo-costs, which are the mean gains of earlier branches on it. Until
there are enough of those, both of its branches are tried for some pivots: strong branching.
"""

from math import floor, inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_pivots import CUT_OFF, INFEASIBLE
from certlra.lp.factors import NONE
from certlra.lp.float_vectors import filled
from certlra.milp.domain import NO_REASON, Reason, branch_bound
from certlra.milp.model import Column, Slot
from certlra.milp.relaxation import Relaxation, SimplexState
from certlra.milp.tree import Tree
from certlra.support.arrays import Stack
from certlra.terms.ranges import LOWER, UPPER

RELIABLE: Final = 3.0  # observations
LOOKAHEAD: Final = 6  # trials that find nothing better
MOST_TRIALS: Final = 100
LEAST_TRIAL_PIVOTS: Final = 20
MOST_TRIAL_PIVOTS: Final = 200
FREE_TRIAL_PIVOTS: Final = 10_000  # beyond these, trials take no more pivots than the nodes do
LEAST_GAIN: Final = 1e-6  # as a share of the mean
INFERENCE_WEIGHT: Final = 1e-3
NEARLY_WHOLE: Final = 1e-4  # a shorter move says nothing about pseudo-costs


@final
class Averages:
    """By slot. One with no observation has the mean of all."""

    def __init__(self, slots: i64) -> None:
        self.sums = filled(slots, 0.0)
        self.counts = filled(slots, 0.0)
        self.total = 0.0
        self.count = 0.0

    def observe(self, slot: Slot, value: float) -> None:
        self.sums[slot] += value
        self.counts[slot] += 1.0
        self.total += value
        self.count += 1.0

    def mean(self) -> float:
        return self.total / self.count if self.total > 0.0 else 1.0

    def of(self, slot: Slot) -> float:
        return self.mean() if self.counts[slot] == 0.0 else self.sums[slot] / self.counts[slot]


@final
class ReliabilityBranching:
    """After `choose`, `closing` is the reason, if any, why the branch chosen needs no solving."""

    def __init__(self, relaxation: Relaxation, tree: Tree) -> None:
        self.relaxation = relaxation
        self.tree = tree
        self.gains = Averages(2 * relaxation.columns)  # for each unit by which the value moves
        self.inferences = Averages(2 * relaxation.columns)
        self.trial_pivots: i64 = 0
        self.closing: Reason = NO_REASON
        self.closing_bound = 0.0
        self._scores = filled(relaxation.columns, 0.0)
        self._waiting = Stack()

    def observe(self, slot: Slot, distance: float, gain: float) -> None:
        if distance > NEARLY_WHOLE:
            self.gains.observe(slot, max(gain, 0.0) / distance)

    def choose(self, candidates: Stack, start: SimplexState, threshold: float, nodes: i64) -> Slot:
        """The branch to take first, unless it is closed. The relaxation is left at the start."""
        relaxation, scores, waiting = self.relaxation, self._scores, self._waiting
        node_pivots = relaxation.pivots.count - self.trial_pivots
        may_try = self.trial_pivots < FREE_TRIAL_PIVOTS + node_pivots
        may_try = may_try and relaxation.model.cost.row is not None
        self.closing, waiting.size = NO_REASON, 0
        best: Column = NONE
        for index in range(candidates.size):
            column = candidates.at(index)
            scores[column] = self._estimated_score(column)
            counts = self.gains.counts
            if may_try and min(counts[2 * column], counts[2 * column + 1]) < RELIABLE:
                waiting.push(column)
            elif best == NONE or scores[column] > scores[best]:
                best = column
        most_pivots = min(max(2 * node_pivots // nodes, LEAST_TRIAL_PIVOTS), MOST_TRIAL_PIVOTS)
        in_vain: i64 = 0
        for _ in range(min(waiting.size, MOST_TRIALS)):
            column = self._take_best_waiting()
            slot = self._try_both(column, start, threshold, most_pivots)
            if slot != NONE:
                return slot
            if best == NONE or scores[column] > scores[best]:
                best, in_vain = column, 0
            else:
                in_vain += 1
                if in_vain == LOOKAHEAD:
                    break
        return self._first_side(best)

    def _first_side(self, column: Column) -> Slot:
        """Rounding up tends to settle more, so it is taken unless the value is well below."""
        value = self.relaxation.value(column)
        return 2 * column + i64(value - float(floor(value)) > 0.3)

    def _take_best_waiting(self) -> Column:
        waiting, scores = self._waiting.items, self._scores
        best: i64 = 0
        for index in range(self._waiting.size):
            if scores[waiting[index]] > scores[waiting[best]]:
                best = index
        column = waiting[best]
        waiting[best] = self._waiting.pop()
        return column

    def _estimated_score(self, column: Column) -> float:
        value = self.relaxation.value(column)
        fraction, gains = value - float(floor(value)), self.gains
        down = fraction * gains.of(2 * column + UPPER)
        return self._score(column, down, (1.0 - fraction) * gains.of(2 * column + LOWER))

    def _score(self, column: Column, down: float, up: float) -> float:
        """The product of the gains. Inferences break the ties of a degenerate relaxation."""
        mean, inferences = self.gains.mean(), self.inferences
        product = max(down / mean, LEAST_GAIN) * max(up / mean, LEAST_GAIN)
        inferred = inferences.of(2 * column) * inferences.of(2 * column + 1)
        typical = inferences.mean() * inferences.mean()
        return product / (1.0 + product) + INFERENCE_WEIGHT * inferred / (inferred + typical)

    def _try_both(self, column: Column, start: SimplexState, threshold: float, pivots: i64) -> Slot:
        """Score a column by trials. Returns a branch that is closed, or NONE."""
        down = self._try(2 * column + UPPER, start, threshold, pivots)
        if self.closing != NO_REASON:
            return 2 * column + UPPER
        up = self._try(2 * column + LOWER, start, threshold, pivots)
        if self.closing != NO_REASON:
            return 2 * column + LOWER
        self._scores[column] = self._score(column, down, up)
        return NONE

    def _try(self, slot: Slot, start: SimplexState, threshold: float, most_pivots: i64) -> float:
        """Returns the gain."""
        relaxation, domain = self.relaxation, self.relaxation.domain
        value, before = relaxation.value(slot >> 1), relaxation.objective()
        size, pivots = domain.size(), relaxation.pivots.count
        domain.tighten(slot, branch_bound(slot, value), NO_REASON)
        verdict = relaxation.solve(threshold, most_pivots)
        gain = relaxation.objective() - before
        if verdict == INFEASIBLE:
            self.closing, self.closing_bound = self.tree.ray(relaxation), inf
        else:
            self.observe(slot, abs(value - branch_bound(slot, value)), gain)
            if verdict == CUT_OFF and (bound := relaxation.bound()) >= threshold:
                self.closing, self.closing_bound = self.tree.duals(relaxation), bound
        self.trial_pivots += relaxation.pivots.count - pivots
        domain.undo(size)
        relaxation.restore(start)
        return gain
