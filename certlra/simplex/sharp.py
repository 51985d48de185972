"""Tests bounds where numbers are too large for the estimates, which take 2^256 - 1 for 2^256.

A violation that the estimates miss is found only by `confirm`, after every other decision.
"""

from typing import final

from librt.vecs import append, vec

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.delta import DeltaRational, zero
from certlra.simplex.estimates import ROUNDING, TOLERANCE, Estimates
from certlra.simplex.exact import value_of_structural
from certlra.terms.rational import approximate


@final
class SharpValues:
    """The exact value of each structural variable, worked out again when it has moved.

    Their nearest floats settle most tests, and unlike the estimates they gather no error.
    """

    def __init__(self, estimates: Estimates) -> None:
        self.estimates = estimates
        self.tableau = estimates.tableau
        self.definitions = estimates.definitions
        self.bounds = estimates.bounds
        self.values: list[DeltaRational] = []
        self.reals = vec[float]()
        self.deltas = vec[float]()

    def meets_bounds(self, variable: SimplexVar, resting: vec[BoundId]) -> bool:
        for slot in range(2 * variable, 2 * variable + 2):
            bound = self.bounds.in_force[slot]
            if bound != NO_BOUND and not self.meets(bound, resting):
                return False
        return True

    def meets(self, bound: BoundId, resting: vec[BoundId]) -> bool:
        bounds, definitions = self.bounds, self.definitions
        variable = bounds.slots[bound] >> 1
        if not self.tableau.is_basic[variable]:
            return not bounds.cuts_off(bound, resting[variable])
        first, end = definitions.starts[variable], definitions.starts[variable + 1]
        real, delta = -bounds.floats[bound], -float(bounds.deltas[bound])
        size = abs(real)
        for position in range(first, end):
            structural, coefficient = definitions.variables[position], definitions.floats[position]
            if self.estimates.has_moved[structural]:
                self._refresh(structural, resting)
            real += coefficient * self.reals[structural]
            size += abs(coefficient * self.reals[structural])
            delta += coefficient * self.deltas[structural]
        sign, error = 1.0 if bound & 1 == UPPER else -1.0, ROUNDING * size
        if abs(real) > error:
            return sign * real < 0.0
        if size == 0.0:
            return sign * delta <= TOLERANCE
        value = zero()
        for position in range(first, end):
            term = self.values[definitions.variables[position]]
            value.add(definitions.coefficient(position), term)
        return not bounds.excess(value, bound).is_positive()

    def _refresh(self, structural: SimplexVar, resting: vec[BoundId]) -> None:
        value = value_of_structural(structural, self.tableau, self.bounds, resting)
        while len(self.reals) <= structural:
            self.values.append(value)
            self.reals, self.deltas = append(self.reals, 0.0), append(self.deltas, 0.0)
        self.values[structural] = value
        self.reals[structural] = approximate(value.real, value.denominator)
        self.deltas[structural] = approximate(value.delta, value.denominator)
        self.estimates.has_moved[structural] = False
