"""Bound propagation: the bounds on integer variables that follow from one row and those in force.

This is the theory propagation that Dutertre and de Moura (2006) call bound refinement. Ours reads
the definitions of slacks, not the rows of the tableau, works in machine words, and finds only
bounds that are atoms already. So it cannot go on tightening for ever.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId, Slot
from certlra.simplex.simplex import Simplex
from certlra.simplex.words import magnitude
from certlra.support.arrays import Stack

LARGEST_COEFFICIENT: Final = 1 << 20
LARGEST_LIMIT: Final = 1 << 33  # with the other two, this keeps every sum within a word
LONGEST_ROW: Final = 30
NOT_SMALL: Final = 1 << 60
NO_POSITION: Final = -1


@final
class BoundPropagation:
    """`found` holds, for each bound implied, that bound and then the one on the row's slack."""

    def __init__(self, simplex: Simplex) -> None:
        self.bounds = simplex.bounds
        self.definitions = simplex.definitions
        self.dependents = simplex.estimates.dependents
        self.limits = vec[i64]()  # by bound: its value, for an integer variable, if it is small
        self.is_usable = vec[bool]()  # by variable: a slack with few, small coefficients
        self.is_queued = vec[bool]()  # by slot
        self.queue = Stack()
        self.found = Stack()

    def register(self, upper: BoundId) -> None:
        """Take in a pair of bounds on an integer variable."""
        definitions, limit = self.definitions, self.bounds.values[upper].numerator
        while len(self.limits) < upper + 2:
            self.limits = append(self.limits, NOT_SMALL)
        if abs(limit) < LARGEST_LIMIT:
            self.limits[upper], self.limits[upper + 1] = limit, limit + 1
        for variable in range(len(self.is_usable), len(definitions.is_structural)):
            first, end = definitions.starts[variable], definitions.starts[variable + 1]
            is_usable = 1 < end - first <= LONGEST_ROW and not definitions.is_wide[variable]
            for position in range(first, end):
                if magnitude(definitions.words[position]) >= LARGEST_COEFFICIENT:
                    is_usable = False
            self.is_usable = append(self.is_usable, is_usable)
            self.is_queued = append(append(self.is_queued, False), False)

    def notice(self, bound: BoundId) -> None:
        """Queue the rows for which a bound that has just come into force may make a difference."""
        if self._limit(bound) == NOT_SMALL:
            return
        slot, dependents = self.bounds.slots[bound], self.dependents
        self._enqueue(slot)
        for index in range(dependents.start[slot >> 1], dependents.end[slot >> 1]):
            entry = dependents.pool[index]
            self._enqueue(2 * (entry >> 32) + (self._slot(slot, entry & 0xFFFFFFFF) & 1))

    def search(self) -> None:
        self.found.size = 0
        while self.queue.size > 0:
            slot = self.queue.pop()
            self.is_queued[slot] = False
            if self._limit(self.bounds.in_force[slot]) != NOT_SMALL:
                self._examine(slot)

    def reasons(self, implied: BoundId, side: BoundId, bounds: Stack, multipliers: Stack) -> None:
        """The bounds of a contradiction, of which the first is the negation of the one implied."""
        definitions, slots = self.definitions, self.bounds.slots
        bounds.size = multipliers.size = 0
        bounds.push(implied ^ 1)
        bounds.push(side)
        multipliers.push(1)
        multipliers.push(1)
        slot = slots[side]
        for position in range(definitions.starts[slot >> 1], definitions.starts[(slot >> 1) + 1]):
            size = magnitude(definitions.words[position])
            if definitions.variables[position] == slots[implied] >> 1:
                multipliers.items[0] = size
            else:
                bounds.push(self.bounds.in_force[self._slot(slot, position)])
                multipliers.push(size)

    def _enqueue(self, slot: Slot) -> None:
        if slot < len(self.is_queued) and self.is_usable[slot >> 1] and not self.is_queued[slot]:
            self.is_queued[slot] = True
            self.queue.push(slot)

    def _limit(self, bound: BoundId) -> i64:
        if bound < len(self.limits):
            return self.limits[bound]
        return NOT_SMALL

    def _slot(self, slot: Slot, position: i64) -> Slot:
        """The bound on a term's variable that leaves the row's bound the most room."""
        flip: i64 = 1 if self.definitions.words[position] > 0 else 0
        return 2 * self.definitions.variables[position] + ((slot & 1) ^ flip)

    def _examine(self, slot: Slot) -> None:
        definitions, in_force = self.definitions, self.bounds.in_force
        first, end = definitions.starts[slot >> 1], definitions.starts[(slot >> 1) + 1]
        sign: i64 = 1 if slot & 1 == UPPER else -1
        room = sign * self.limits[in_force[slot]]
        unbounded: i64 = NO_POSITION
        for position in range(first, end):
            limit = self._limit(in_force[self._slot(slot, position)])
            if limit != NOT_SMALL:
                room -= sign * definitions.words[position] * limit
            elif unbounded == NO_POSITION:
                unbounded = position
            else:
                return
        if unbounded != NO_POSITION:
            self._imply(slot, unbounded, room)
        elif room >= 0:
            for position in range(first, end):
                limit = self.limits[in_force[self._slot(slot, position)]]
                self._imply(slot, position, room + sign * definitions.words[position] * limit)

    def _imply(self, slot: Slot, position: i64, room: i64) -> None:
        """The term, with the sign of the row's side, is at most `room`. Find the tightest atom."""
        target, limits = self._slot(slot, position) ^ 1, self.limits
        reach = room // magnitude(self.definitions.words[position])
        sign: i64 = 1 if target & 1 == UPPER else -1
        old = self.bounds.in_force[target]
        if self._limit(old) != NOT_SMALL and sign * limits[old] <= reach:
            return
        uppers = self.bounds.uppers
        first, last = uppers.start[target >> 1], uppers.end[target >> 1] - 1
        best: BoundId = NO_BOUND
        for index in range(last - first + 1):
            bound = uppers.pool[first + index if sign > 0 else last - index] + (target & 1)
            if bound == old:
                break
            if self._limit(bound) != NOT_SMALL and sign * limits[bound] >= reach:
                best = bound
                break
        if best != NO_BOUND:
            self.found.push(best)
            self.found.push(self.bounds.in_force[slot])
