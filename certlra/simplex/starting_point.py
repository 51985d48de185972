"""A crash start, which brings most slacks within their bounds before the first pivot.

Unlike a crash basis, it only moves structural variables. A long chain of precedences, `x + 1 <= y`,
is then settled in one pass. Pivoting along it would fill the tableau with n² entries.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.simplex.bounds import LOWER, NO_BOUND, UPPER, BoundId, Bounds
from certlra.simplex.definitions import Definitions, SimplexVar
from certlra.simplex.delta import DeltaRational, from_parts, zero
from certlra.terms.rational import times

NO_POSITION: Final = -1
LARGEST_DELTA: Final = 1 << 40
LARGEST_DENOMINATOR: Final = 1 << 64


@final
class StartingPoint:
    def __init__(self, definitions: Definitions, bounds: Bounds, resting: vec[BoundId]) -> None:
        self.definitions = definitions
        self.bounds = bounds
        self.resting = resting
        self.moved: dict[SimplexVar, DeltaRational] = {}
        self._sweep(1)
        self._sweep(-1)

    def _sweep(self, direction: int) -> None:
        """Move variables one way only, each after the others in its rows."""
        duties = self._duties(direction)
        waiting = list(duties)
        started: set[SimplexVar] = set()
        while waiting:
            variable = waiting.pop()
            if variable < 0:
                for bound in duties[~variable]:
                    self._meet(~variable, bound, direction)
            elif variable in duties and variable not in started:
                started.add(variable)
                waiting.append(~variable)
                for bound in duties[variable]:
                    first, end = self._terms(bound)
                    for position in range(first, end):
                        waiting.append(self.definitions.variables[position])

    def _duties(self, direction: int) -> dict[SimplexVar, list[BoundId]]:
        """For each variable, the bounds on slacks that it alone can meet by moving this way."""
        duties: dict[SimplexVar, list[BoundId]] = {}
        for bound in self.bounds.in_force:
            helpful = -direction if bound & 1 == UPPER else direction
            position = NO_POSITION if bound == NO_BOUND else self._lone_helper(bound, helpful)
            if position != NO_POSITION:
                duties.setdefault(self.definitions.variables[position], []).append(bound)
        return duties

    def _lone_helper(self, bound: BoundId, helpful: i64) -> i64:
        """The term of a sum whose coefficient is 1 or -1, as given, if no other has that sign."""
        first, end = self._terms(bound)
        found: i64 = NO_POSITION
        for position in range(first, end):
            coefficient = self.definitions.coefficient(position)
            if (coefficient > 0) == (helpful > 0):
                if found != NO_POSITION or coefficient != int(helpful) or end - first == 1:
                    return NO_POSITION
                found = position
        return found

    def _meet(self, variable: SimplexVar, bound: BoundId, direction: int) -> None:
        definitions, needed = self.definitions, zero()
        sign = -direction if bound & 1 == UPPER else direction  # the variable's coefficient
        self.bounds.add_to(needed, sign, bound)
        first, end = self._terms(bound)
        for position in range(first, end):
            other = definitions.variables[position]
            if other != variable:
                needed.add(times(-sign, definitions.coefficient(position)), self._value(other))
        value, deltas = needed.limit(), needed.whole_deltas()
        if abs(deltas) > LARGEST_DELTA or value.denominator > LARGEST_DENOMINATOR:
            return
        limit = self.bounds.in_force[2 * variable + (UPPER if direction > 0 else LOWER)]
        allowed = limit == NO_BOUND or direction * needed.compare(self.bounds.exact(limit)) <= 0
        if allowed and direction * needed.compare(self._value(variable)) > 0:
            self.moved[variable] = from_parts(value, deltas)

    def _terms(self, bound: BoundId) -> tuple[i64, i64]:
        variable = self.bounds.slots[bound] >> 1
        return self.definitions.starts[variable], self.definitions.starts[variable + 1]

    def _value(self, variable: SimplexVar) -> DeltaRational:
        return self.moved.get(variable) or self.bounds.exact(self.resting[variable])
