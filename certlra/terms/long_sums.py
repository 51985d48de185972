"""Keeps deeply nested sums linear in time and memory while they are read."""

from heapq import heappop, heappush
from typing import Final, final

from certlra.terms.linear import Linear, Sum

LONG: Final = 24


@final
class LongSums:
    """Names long operands with negative variables. A term must be unfolded before other use."""

    def __init__(self) -> None:
        self.bodies: list[Linear] = []

    def fold(self, term: Linear) -> Linear:
        if len(term.coefficients) < LONG:
            return term
        self.bodies.append(term)
        return Linear({-len(self.bodies): 1}, 0, 1)

    def unfold(self, term: Linear) -> Linear:
        if not self.bodies:
            return term
        names = sorted([variable for variable in term.coefficients if variable < 0])
        if not names:
            return term
        total = Sum()
        total.add(term)
        # A body mentions only older names, so taking the newest first meets each name once.
        while names:
            name = heappop(names)
            if name in total.coefficients:
                body = self.bodies[-name - 1]
                total.add(body, total.coefficients.pop(name), total.denominator)
                for variable in body.coefficients:
                    if variable < 0:
                        heappush(names, variable)
        return total.result()
