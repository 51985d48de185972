"""LU factors of a basis in floating point, with Forrest and Tomlin's update (1972)."""

from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.factors import NONE
from certlra.lp.float_vectors import NOISE, Dense, SparseVectors, filled
from certlra.support.arrays import Stack

# Where a basic variable stands in a dense vector: at first, in the row of its pivot. An update
# retires one slot and opens a new one, so that no entry of the factors ever has to be removed.
Slot: TypeAlias = i64

MOST_UPDATES: Final = 80


@final
class FloatFactors:
    """The inverse of the basis is: the vectors of `lower`, those of `mixes`, and then `upper`.

    A basic variable of a row has a unit column, which takes no step at all.
    """

    def __init__(self, rows: i64) -> None:
        self.rows = rows
        self.heads = vec[i64]([NONE] * (rows + MOST_UPDATES))  # by slot: the basic variable
        self.lower = SparseVectors()  # negated multipliers, by column
        self.lower_slots = Stack()
        self.upper = SparseVectors()  # by column, without the pivot
        self.upper_slots = Stack()
        self.places = vec[i64]([0] * len(self.heads))  # by slot: which vector of `upper` it has
        self.inverses = filled(len(self.heads), 1.0)  # of pivots, by slot. Zero once it is retired
        self.mixes = SparseVectors()  # by update: the sum of equations that the new slot holds
        self.retired = Stack()  # by update
        self.retired_heads = Stack()
        self.retired_inverses = filled(MOST_UPDATES, 0.0)
        self.mix = self.zeros()  # of the latest `row_of_inverse`
        self.spike = self.zeros()  # of the latest `solve_entering`

    def zeros(self) -> Dense:
        return filled(len(self.heads), 0.0)

    def entries(self) -> i64:
        sparse = len(self.lower.values) + len(self.mixes.values) + len(self.upper.values)
        return sparse + 2 * len(self.heads)

    def add_pivot(self, slot: Slot, variable: i64, pivot: float) -> None:
        """Its column is the latest vector of `upper`."""
        self.heads[slot] = variable
        self.inverses[slot] = 1.0 / pivot
        self.places[slot] = self.upper_slots.size
        self.upper_slots.push(slot)

    def solve(self, dense: Dense) -> None:
        """In place, from a column by rows to its expression in the basis, by slots."""
        self._solve_lower(dense)
        self._solve_upper(dense)

    def solve_entering(self, dense: Dense) -> None:
        """As `solve`, for the column that `update` may then bring in."""
        self._solve_lower(dense)
        self.spike = dense[:]
        self._solve_upper(dense)

    def solve_transposed(self, dense: Dense) -> None:
        """In place, from costs by slots to dual values by rows."""
        self._solve_upper_transposed(dense, 0)
        self._solve_lower_transposed(dense)

    def row_of_inverse(self, slot: Slot) -> Dense:
        """For the slot that `update` may then retire."""
        dense = self.zeros()
        dense[slot] = 1.0
        self._solve_upper_transposed(dense, self.places[slot])
        self.mix = dense[:]
        self._solve_lower_transposed(dense)
        return dense

    def update(self, slot: Slot, variable: i64, pivot: float) -> Slot:
        """Exchange a variable for the one in a slot, and return its own slot."""
        opened = self.rows + self.retired.size
        self.retired_heads.push(self.heads[slot])
        self.retired_inverses[self.retired.size] = self.inverses[slot]
        self.heads[slot] = NONE
        self.inverses[slot] = 0.0
        self.retired.push(slot)
        self.mixes.add_dense(self.mix)
        self.spike[slot] = 0.0
        self.upper.add_dense(self.spike)
        self.add_pivot(opened, variable, pivot)
        return opened

    def undo_updates(self, kept: i64) -> None:
        while self.retired.size > kept:
            slot = self.retired.pop()
            self.heads[self.upper_slots.pop()] = NONE
            self.heads[slot] = self.retired_heads.pop()
            self.inverses[slot] = self.retired_inverses[self.retired.size]
            self.mixes.drop_last()
            self.upper.drop_last()

    def _solve_lower(self, dense: Dense) -> None:
        lower, slots = self.lower, self.lower_slots.items
        for step in range(self.lower_slots.size):
            value = dense[slots[step]]
            if abs(value) > NOISE:
                lower.scatter(step, value, dense)
        for step in range(self.retired.size):
            dense[self.rows + step] = self.mixes.dot(step, dense)
            dense[self.retired.at(step)] = 0.0

    def _solve_upper(self, dense: Dense) -> None:
        starts, indexes, values = self.upper.starts, self.upper.indexes, self.upper.values
        slots, inverses = self.upper_slots.items, self.inverses
        for step in range(self.upper_slots.size - 1, -1, -1):
            slot = slots[step]
            if abs(dense[slot]) > NOISE and inverses[slot] != 0.0:
                value = dense[slot] = dense[slot] * inverses[slot]
                for entry in range(starts[step], starts[step + 1]):
                    dense[indexes[entry]] -= value * values[entry]
            else:
                dense[slot] = 0.0
        for step in range(self.retired.size):
            dense[self.retired.at(step)] = 0.0

    def _solve_upper_transposed(self, dense: Dense, first: i64) -> None:
        starts, indexes, values = self.upper.starts, self.upper.indexes, self.upper.values
        slots, inverses = self.upper_slots.items, self.inverses
        for step in range(first, self.upper_slots.size):
            slot = slots[step]
            total = dense[slot]
            for entry in range(starts[step], starts[step + 1]):
                total -= values[entry] * dense[indexes[entry]]
            dense[slot] = total * inverses[slot]

    def _solve_lower_transposed(self, dense: Dense) -> None:
        for step in range(self.retired.size - 1, -1, -1):
            value = dense[self.rows + step]
            dense[self.rows + step] = 0.0
            if abs(value) > NOISE:
                self.mixes.scatter(step, value, dense)
        starts, indexes, values = self.lower.starts, self.lower.indexes, self.lower.values
        slots = self.lower_slots.items
        for step in range(self.lower_slots.size - 1, -1, -1):
            total = 0.0
            for entry in range(starts[step], starts[step + 1]):
                total += values[entry] * dense[indexes[entry]]
            dense[slots[step]] += total
