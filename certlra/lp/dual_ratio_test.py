"""The dual simplex's ratio test: long steps that flip bounds (Fourer 1994), with Harris's
tolerance (1973) to find a large pivot.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.factors import NONE, zeros
from certlra.lp.float_vectors import filled

DUAL_TOLERANCE: Final = 1e-9
FAIR_SHARE: Final = 0.1  # of the largest pivot on the way. For a smaller one, the step is shortened


@final
class DualRatioTest:
    """A *breakpoint* is the step at which a variable's reduced cost changes sign.

    The step may pass it if the variable goes to its other bound. That uses up some of the leaving
    variable's violation: all of it, if there is no other bound.
    """

    def __init__(self, most: i64) -> None:
        self.size: i64 = 0
        self.variables = zeros(most)
        self.steps = filled(most, 0.0)
        self.rates = filled(most, 0.0)
        self.uses = filled(most, 0.0)
        self.order = zeros(most)
        self.wall = inf  # the first breakpoint that cannot be passed
        self.reach = inf  # how far a step may go, when the tolerance is allowed for

    def clear(self) -> None:
        self.size, self.wall, self.reach = 0, inf, inf

    def add(self, variable: i64, slack: float, rate: float, width: float) -> None:
        """A reduced cost that is `slack` from zero, and nears it at a positive rate."""
        if slack > self.reach * rate:
            return
        index, step = self.size, max(slack, 0.0) / rate
        self.size += 1
        self.variables[index] = variable
        self.steps[index] = step
        self.rates[index] = rate
        self.uses[index] = rate * width
        if width == inf:
            self.wall = min(self.wall, step)
            self.reach = min(self.reach, step + DUAL_TOLERANCE / rate)

    def entering(self, violation: float) -> i64:
        """NONE if some of the violation is left after every breakpoint."""
        steps, rates, last = self.steps, self.rates, self._last_step(violation)
        reach, largest = self.reach, 0.0
        for index in range(self.size):
            if steps[index] >= last:
                reach = min(reach, steps[index] + DUAL_TOLERANCE / rates[index])
        best: i64 = NONE
        for index in range(self.size):
            if steps[index] <= reach:
                largest = max(largest, rates[index])
                if steps[index] >= last and (best == NONE or rates[index] > rates[best]):
                    best = index
        if best == NONE:
            return NONE
        fair = FAIR_SHARE * min(largest, 1.0)
        return self.variables[best if rates[best] >= fair else self._latest(fair, last)]

    def _last_step(self, violation: float) -> float:
        """The breakpoint that uses up the violation, by Hoare's selection (1961) with weights."""
        steps, uses, order, last = self.steps, self.uses, self.order, self.wall
        low: i64 = 0
        high: i64 = 0
        for index in range(self.size):
            if steps[index] < last:
                order[high] = index
                high += 1
        while low < high:
            middle, below, above = steps[order[(low + high) >> 1]], low, high
            used, position = 0.0, low
            while position < above:
                index = order[position]
                if steps[index] > middle:
                    above -= 1
                    order[position], order[above] = order[above], index
                    continue
                if steps[index] < middle:
                    order[position], order[below] = order[below], index
                    below += 1
                used += uses[index]
                position += 1
            if used >= violation:
                last, high = middle, below
            else:
                violation, low = violation - used, above
        return last

    def _latest(self, least_rate: float, last: float) -> i64:
        best: i64 = NONE
        for index in range(self.size):
            is_fit = self.rates[index] >= least_rate and self.steps[index] < last
            if is_fit and (best == NONE or self.steps[index] > self.steps[best]):
                best = index
        return best
