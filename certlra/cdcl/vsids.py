"""VSIDS, which ranks variables by their part in recent conflicts.

It comes from Chaff (Moskewicz, Madigan, Zhao, Zhang and Malik 2001). This is MiniSat's exponential
form, EVSIDS: every variable met in conflict analysis is bumped, and the increment grows instead of
the activities decaying.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Var

DECAY: Final = 0.95
RESCALE_ABOVE: Final = 1e100
ABSENT: Final = -1


@final
class VsidsOrder:
    """A binary heap, `heap[:size]`, with the most active variable on top.

    `positions` is its inverse, or ABSENT. It may hold assigned variables, which the caller skips.
    """

    def __init__(self) -> None:
        self.activity = vec[float]()
        self.positions = vec[i64]()
        self.heap = vec[Var]()
        self.keys = vec[float]()  # the activities again, beside `heap`, to save a cache miss
        self.size: i64 = 0
        self.increment = 1.0

    def add_variable(self) -> None:
        self.activity = append(self.activity, 0.0)
        self.positions = append(self.positions, ABSENT)
        self.heap = append(self.heap, 0)
        self.keys = append(self.keys, 0.0)

    def insert(self, variable: Var) -> None:
        if self.positions[variable] == ABSENT:
            self.size += 1
            self._sift_up(variable, self.size - 1)

    def bump(self, variable: Var) -> None:
        self.activity[variable] += self.increment
        if self.positions[variable] != ABSENT:
            self._sift_up(variable, self.positions[variable])

    def shuffle(self, seed: i64) -> None:
        """Break ties in a new way, by far less than a bump."""
        noise = seed
        for variable in range(len(self.activity)):
            noise = (noise * 1103515245 + 12345) & 0x7FFFFFFF
            self.activity[variable] += float(noise) * 1e-15 * self.increment
            if self.positions[variable] != ABSENT:
                self._sift_up(variable, self.positions[variable])

    def decay(self) -> None:
        self.increment /= DECAY
        if self.increment > RESCALE_ABOVE:
            self.increment /= RESCALE_ABOVE
            for variable in range(len(self.activity)):
                self.activity[variable] /= RESCALE_ABOVE
                self.keys[variable] /= RESCALE_ABOVE

    def pop(self) -> Var:
        heap, keys, positions = self.heap, self.keys, self.positions
        self.size -= 1
        size, top = self.size, heap[0]
        last, key = heap[size], keys[size]
        hole: i64 = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += i64(keys[child + 1] > keys[child])  # the last item is still there
            if keys[child] <= key:
                break
            heap[hole], keys[hole] = heap[child], keys[child]
            positions[heap[hole]] = hole
            hole = child
        heap[hole], keys[hole], positions[last] = last, key, hole
        positions[top] = ABSENT
        return top

    def _sift_up(self, variable: Var, hole: i64) -> None:
        heap, keys, positions, key = self.heap, self.keys, self.positions, self.activity[variable]
        while hole > 0 and keys[(hole - 1) >> 1] < key:
            parent = (hole - 1) >> 1
            heap[hole], keys[hole] = heap[parent], keys[parent]
            positions[heap[hole]] = hole
            hole = parent
        heap[hole], keys[hole], positions[variable] = variable, key, hole
