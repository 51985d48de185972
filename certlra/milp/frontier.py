"""The nodes that are still to be solved, the least bound first, with a basis to start from."""

from math import inf
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.lp.factors import zeros
from certlra.milp.tree import Node
from certlra.support.arrays import Stack

PER_WORD: Final = 31  # statuses, of two bits each


@final
class Frontier:
    """A binary heap. Each entry has a block of `_bases`, which is used again once it is taken."""

    def __init__(self, variables: i64) -> None:
        self.variables = variables
        self._block = (variables + PER_WORD - 1) // PER_WORD
        self._heap = Stack()  # of entries
        self._nodes = Stack()  # by entry
        self._bounds = vec[float]()
        self._bases = Stack()
        self._unused = Stack()
        self._taken: i64 = 0

    def size(self) -> i64:
        return self._heap.size

    def least(self) -> float:
        return inf if self._heap.size == 0 else self._bounds[self._heap.at(0)]

    def add(self, node: Node, bound: float, statuses: vec[i64]) -> None:
        if self._unused.size == 0:
            self._unused.push(self._nodes.size)
            self._nodes.push(node)
            self._bounds = append(self._bounds, bound)
            for _ in range(self._block):
                self._bases.push(0)
        entry, bases = self._unused.pop(), self._bases.items
        self._nodes.items[entry], self._bounds[entry] = node, bound
        for index in range(self._block):
            word: i64 = 0
            first = index * PER_WORD
            for variable in range(first, min(first + PER_WORD, self.variables)):
                word |= statuses[variable] << 2 * (variable - first)
            bases[entry * self._block + index] = word
        position = self._heap.size
        self._heap.push(entry)
        heap = self._heap.items
        while position > 0 and self._bounds[heap[(position - 1) >> 1]] >= bound:
            heap[position] = heap[(position - 1) >> 1]
            position = (position - 1) >> 1
        heap[position] = entry

    def take(self) -> Node:
        heap, bounds = self._heap.items, self._bounds
        self._taken, last = heap[0], self._heap.pop()
        position: i64 = 0
        while (child := 2 * position + 1) < self._heap.size:
            if child + 1 < self._heap.size and bounds[heap[child + 1]] < bounds[heap[child]]:
                child += 1
            if bounds[heap[child]] >= bounds[last]:
                break
            heap[position] = heap[child]
            position = child
        heap[position] = last
        self._unused.push(self._taken)
        return self._nodes.at(self._taken)

    def statuses(self) -> vec[i64]:
        """Of the node that has just been taken."""
        statuses = zeros(self.variables)
        for index in range(self._block):
            word, first = self._bases.at(self._taken * self._block + index), index * PER_WORD
            for variable in range(first, min(first + PER_WORD, self.variables)):
                statuses[variable] = word & 3
                word >>= 2
        return statuses
