"""The bounds that variables may be given, and those in force.

A bound is the δ-rational `values[b] + deltas[b]·δ` (see `delta`). Bounds come in pairs that negate
each other: one from above, and the next from below.
"""

from typing import Final, TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.definitions import SimplexVar
from certlra.simplex.delta import DeltaRational, from_parts, zero
from certlra.support.arrays import Lists, Stack
from certlra.terms.rational import ZERO, Rational, approximate, rational_of

BoundId: TypeAlias = i64  # even from above and odd from below. `bound ^ 1` is its negation
Slot: TypeAlias = i64  # one side of a variable: twice the variable, plus UPPER or LOWER

# Bound 0 is no bound in a slot, and is the value zero for a variable that never had one.
NO_BOUND: Final = 0
UPPER: Final = 0
LOWER: Final = 1
FEW_TO_SORT: Final = 32  # out of place. Insertion is then faster than the library
SPACING: Final = 5  # between the ranks of values, with room for two multiples of δ on each side


@final
class Bounds:
    """`in_force` has, for each slot, the tightest bound asserted and not undone, or NO_BOUND.

    Bounds are never removed or changed. Once a variable is ranked, its bounds compare as words.
    """

    def __init__(self) -> None:
        self.slots = vec[Slot]([0, 0])
        self.values = [ZERO, ZERO]
        self.deltas = vec[i64]([0, 0])
        self.floats = vec[float]([0.0, 0.0])
        # Ranks order the bounds of one variable, and zero, as their exact values do.
        self.ranks = vec[i64]([0, 0])
        self.uppers = Lists()  # by variable, the tightest first once ranked
        self.resting_places: dict[SimplexVar, BoundId] = {}  # by variable
        self.in_force = vec[BoundId]()  # by slot
        self.history = Stack()  # each bound put in force, after the one that it replaced
        self.ordered = Stack()

    def add_variable(self) -> None:
        self.uppers.add_list()
        self.in_force = append(append(self.in_force, NO_BOUND), NO_BOUND)

    def add_pair(self, variable: SimplexVar, value: Rational, upper_is_strict: bool) -> BoundId:
        """Add `x <= c` and `x >= c + δ`, or if the upper is strict, `x <= c - δ` and `x >= c`.

        Return the upper bound. The variable must be ranked before its bounds are used.
        """
        upper = self._add(2 * variable + UPPER, value, -1 if upper_is_strict else 0)
        self._add(2 * variable + LOWER, value, 0 if upper_is_strict else 1)
        self.uppers.push(variable, upper)
        return upper

    def add_whole_pair(self, variable: SimplexVar, limit: Rational) -> BoundId:
        """For an integer variable: at most the limit, and at least one more."""
        upper = self._add(2 * variable + UPPER, limit, 0)
        self._add(2 * variable + LOWER, rational_of(limit.numerator + 1, 1), 0)
        self.uppers.push(variable, upper)
        return upper

    def add_resting_place(self, variable: SimplexVar, value: DeltaRational) -> BoundId:
        """Add and rank a value that is no bound, at most once for a variable."""
        deltas: i64 = value.whole_deltas()
        place = self.resting_places[variable] = self._add(2 * variable, value.limit(), deltas)
        self._add(2 * variable + LOWER, self.values[place], deltas)
        self.rank(variable)
        return place

    def rank(self, variable: SimplexVar) -> None:
        """Number a variable's bounds in the order of their values, with zero at rank 0."""
        self._sort_uppers(variable)
        ordered, uppers = self.ordered, self.uppers
        ordered.size = 0
        for index in range(uppers.start[variable], uppers.end[variable]):
            ordered.push(uppers.pool[index])
            ordered.push(uppers.pool[index] + 1)
        if len(self.resting_places) > 0 and variable in self.resting_places:
            for side in range(2):
                ordered.push(self.resting_places[variable] + side)
                self._insert(ordered.items, 0, ordered.size - 1)
        rank: i64 = -SPACING * (ordered.size + 1)
        previous: Rational | None = None
        for index in range(ordered.size):
            bound = ordered.at(index)
            value = self.values[bound]
            if value.numerator == 0:
                rank = 0
            elif previous is None or (previous is not value and previous.compare(value) != 0):
                rank = SPACING + (0 if value.numerator > 0 and rank < 0 else rank)
            self.ranks[bound] = rank + max(-2, min(self.deltas[bound], 2))
            previous = value

    def cuts_off(self, bound: BoundId, other: BoundId) -> bool:
        """Whether the value of another bound on the same variable breaks this one."""
        excess = self.ranks[other] - self.ranks[bound]
        return (excess if bound & 1 == UPPER else -excess) > 0

    def exact(self, bound: BoundId) -> DeltaRational:
        return from_parts(self.values[bound], self.deltas[bound])

    def add_to(self, total: DeltaRational, factor: int, bound: BoundId) -> None:
        """Add a multiple of a bound's value to a sum."""
        total.add_parts(factor, self.values[bound], self.deltas[bound])

    def excess(self, value: DeltaRational, bound: BoundId) -> DeltaRational:
        """How far a value lies beyond a bound."""
        sign = 1 if bound & 1 == UPPER else -1
        excess = zero()
        excess.add(sign, value)
        self.add_to(excess, -sign, bound)
        return excess

    def violated_bound(self, variable: SimplexVar, value: DeltaRational) -> BoundId:
        """A bound in force on a variable that a value lies beyond, or NO_BOUND."""
        for slot in range(2 * variable, 2 * variable + 2):
            bound = self.in_force[slot]
            if bound != NO_BOUND and self.excess(value, bound).is_positive():
                return bound
        return NO_BOUND

    def is_free(self, variable: SimplexVar) -> bool:
        return (
            self.in_force[2 * variable] == NO_BOUND and self.in_force[2 * variable + 1] == NO_BOUND
        )

    def tighten(self, bound: BoundId) -> bool:
        """Put a bound in force, unless one as tight already is."""
        slot = self.slots[bound]
        old = self.in_force[slot]
        if old != NO_BOUND and not self.cuts_off(bound, old):
            return False
        self.history.push(old)
        self.history.push(bound)
        self.in_force[slot] = bound
        return True

    def undo(self) -> SimplexVar:
        """Take back the last bound, and return its variable."""
        slot = self.slots[self.history.pop()]
        self.in_force[slot] = self.history.pop()
        return slot >> 1

    def _add(self, slot: Slot, value: Rational, deltas: i64) -> BoundId:
        is_repeated = value is self.values[len(self.slots) - 1]
        last = self.floats[len(self.slots) - 1]
        estimate = last if is_repeated else approximate(value.numerator, value.denominator)
        self.slots = append(self.slots, slot)
        self.values.append(value)
        self.deltas = append(self.deltas, deltas)
        self.floats = append(self.floats, estimate)
        self.ranks = append(self.ranks, 0)
        return len(self.slots) - 1

    def _sort_uppers(self, variable: SimplexVar) -> None:
        pool, first, end = self.uppers.pool, self.uppers.start[variable], self.uppers.end[variable]
        index = first + 1
        while index < end and not self._is_less(pool[index], pool[index - 1]):
            index += 1
        if end - index <= FEW_TO_SORT:
            for last in range(index, end):
                self._insert(pool, first, last)
            return
        uppers = [int(bound) for bound in pool[first:end]]
        uppers.sort(key=lambda bound: self.deltas[bound])
        uppers.sort(key=lambda bound: self.values[bound])
        for index in range(first, end):
            pool[index] = uppers[index - first]

    def _insert(self, bounds: vec[BoundId], first: i64, last: i64) -> None:
        """Move the last of a run of bounds to its place among the others, which are in order."""
        bound = bounds[last]
        while last > first and self._is_less(bound, bounds[last - 1]):
            bounds[last] = bounds[last - 1]
            last -= 1
        bounds[last] = bound

    def _is_less(self, bound: BoundId, other: BoundId) -> bool:
        sign = self.values[bound].compare(self.values[other])
        return sign < 0 or (sign == 0 and self.deltas[bound] < self.deltas[other])
