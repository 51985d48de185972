"""Keeps deeply nested sums linear in time and memory while they are read."""

from typing import Final, final

from certlra.terms.linear import Linear, Sum, variable, variable_in

LONG: Final = 24


@final
class LongSums:
    """Names long operands with negative variables. A term must be unfolded before other use."""

    def __init__(self) -> None:
        self.bodies: list[Linear] = []

    def fold(self, term: Linear) -> Linear:
        if term.size() < LONG:
            return term
        self.bodies.append(term)
        return variable(-len(self.bodies))

    def unfold(self, term: Linear) -> Linear:
        return self._unfolded(term) if len(self.bodies) > 0 and _has_names(term) else term

    def _unfolded(self, term: Linear) -> Linear:
        from heapq import heappop, heappush

        names = sorted([index for index in term.variables() if index < 0])
        total = Sum()
        total.add(term)
        # A body mentions only older names, so taking the newest first meets each name once.
        while names:
            name = heappop(names)
            if name in total.coefficients:
                body = self.bodies[-name - 1]
                total.add(body, total.coefficients.pop(name), total.denominator)
                for index in body.variables():
                    if index < 0:
                        heappush(names, index)
        return total.result()


def _has_names(term: Linear) -> bool:
    if not term.pack():
        return min(term.coefficients) < 0
    return any(variable_in(word) < 0 for word in term.monomials)
