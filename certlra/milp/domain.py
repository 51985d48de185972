"""The bounds of a node in floating point, with a trail, and their propagation through rows."""

from math import ceil, floor, inf
from typing import Final, TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.lp.float_vectors import SparseVectors
from certlra.milp.activity import Activity
from certlra.milp.model import Column, IntegerModel, Slot, sign_of
from certlra.support.arrays import Stack
from certlra.terms.ranges import LOWER, UPPER

# Why a bound holds, or a node is empty: the Slot of a row, or else `~k` for the k-th multipliers.
Reason: TypeAlias = i64

NO_REASON: Final = 0  # the slot of a column, so of no row
ROUNDING: Final = 1e-11  # of an activity, as a share of the sizes of its terms
LARGEST_BOUND: Final = 1e15  # floats hold every whole number up to here
FEW_VALUES: Final = 100.0
LEAST_GAIN: Final = 0.1  # as a share of a wider range. Less, and bounds could creep for ever


@final
class Domain:
    """Only the bounds of integers change, and they never cross."""

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.bounds = model.bounds()  # by slot
        self.slots = Stack()  # the trail
        self.reasons = Stack()
        self.old_bounds = vec[float]()
        self.new_bounds = vec[float]()
        self.changed = Stack()  # columns, until the relaxation has followed them
        self.work: i64 = 0
        self._readers = _readers(model, self.bounds)
        self._queue = Stack()  # slots of rows
        self._is_queued = vec[bool]([False] * len(self.bounds))
        self._propagated: i64 = 0  # places on the trail
        self._activity = Activity()

    def size(self) -> i64:
        return self.slots.size

    def lower(self, column: Column) -> float:
        return self.bounds[2 * column + LOWER]

    def upper(self, column: Column) -> float:
        return self.bounds[2 * column + UPPER]

    def tighten(self, slot: Slot, bound: float, reason: Reason) -> None:
        place = self.slots.size
        if place == len(self.old_bounds):
            self.old_bounds = append(self.old_bounds, 0.0)
            self.new_bounds = append(self.new_bounds, 0.0)
        self.old_bounds[place], self.new_bounds[place] = self.bounds[slot], bound
        self.bounds[slot] = bound
        self.slots.push(slot)
        self.reasons.push(reason)
        self.changed.push(slot >> 1)

    def undo(self, size: i64) -> None:
        self.work += self.slots.size - size
        while self.slots.size > size:
            slot = self.slots.pop()
            self.bounds[slot] = self.old_bounds[self.slots.size]
            self.changed.push(slot >> 1)
        self.reasons.size = size
        self._propagated = min(self._propagated, size)

    def skip_propagation(self) -> None:
        self._propagated = self.slots.size

    def propagate(self) -> Reason:
        """The limit of a row that cannot be met, or NO_REASON."""
        queue, is_queued, readers = self._queue, self._is_queued, self._readers
        conflict: Reason = NO_REASON
        position: i64 = 0
        while conflict == NO_REASON:
            while self._propagated < self.slots.size:
                slot = self.slots.at(self._propagated)
                self._propagated += 1
                for entry in range(readers.starts[slot], readers.starts[slot + 1]):
                    if not is_queued[readers.indexes[entry]]:
                        is_queued[readers.indexes[entry]] = True
                        queue.push(readers.indexes[entry])
            if position == queue.size:
                break
            reason = queue.at(position)
            position += 1
            is_queued[reason] = False
            if not self._infer(reason):
                conflict = reason
        while queue.size > 0:
            is_queued[queue.pop()] = False
        return conflict

    def limit_distance(self, slot: Slot, distance: float, reason: Reason) -> None:
        """Keep an integer within a distance of its other bound, if that is a gain."""
        old, start = self.bounds[slot], self.bounds[slot ^ 1]
        width = abs(old - start)
        if distance < width and abs(start) + distance < LARGEST_BOUND:
            steps = float(floor(distance))
            if width <= FEW_VALUES or (width != inf and steps < (1.0 - LEAST_GAIN) * width):
                self.tighten(slot, start + steps if slot & 1 == UPPER else start - steps, reason)

    def _infer(self, reason: Reason) -> bool:
        model, activity, bounds = self.model, self._activity, self.bounds
        row, sign = model.rows[(reason >> 1) - model.columns], float(sign_of(reason & 1))
        activity.measure(row, sign, bounds)
        self.work += 2 * row.size() + 10
        slack = sign * bounds[reason] - activity.least
        slack += ROUNDING * (activity.size + abs(bounds[reason]))
        if activity.missing > 0 or slack >= activity.widest:
            return True
        if slack < 0.0:
            return False
        columns, values, is_integer = row.columns, row.values, model.is_integer
        for position in range(len(columns)):
            column, value = columns[position], sign * values[position]
            width = bounds[2 * column + UPPER] - bounds[2 * column + LOWER]
            if abs(value) * width > slack and is_integer[column]:
                self.limit_distance(2 * column + i64(value < 0.0), slack / abs(value), reason)
        return True


def branch_bound(slot: Slot, value: float) -> float:
    """The bound that cuts off a fractional value."""
    return float(floor(value) if slot & 1 == UPPER else ceil(value))


def _readers(model: IntegerModel, bounds: vec[float]) -> SparseVectors:
    """By the slot of a column, the slots of the rows whose slack it bears on."""
    by_row = SparseVectors()
    for slot in range(len(bounds)):
        if slot >= 2 * model.columns and abs(bounds[slot]) != inf:
            row, sign = model.rows[(slot >> 1) - model.columns], float(sign_of(slot & 1))
            for position in range(row.size()):
                if model.is_integer[row.columns[position]]:
                    by_row.add(
                        2 * row.columns[position] + i64(sign * row.values[position] > 0.0), 0.0
                    )
        by_row.close()
    return by_row.transposed(2 * model.columns)
