"""Sparse and dense vectors of floats."""

from typing import Final, TypeAlias, final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

Dense: TypeAlias = vec[float]

NOISE: Final = 1e-14  # a smaller entry is taken for what rounding has left of a zero


def filled(size: i64, value: float) -> Dense:
    return vec[float]([value] * size)


@final
class SparseVectors:
    """Vector k has the entries from `starts[k]` up to `starts[k + 1]`."""

    def __init__(self) -> None:
        self.starts = vec[i64]([0])
        self.indexes = vec[i64]()
        self.values = vec[float]()

    def count(self) -> i64:
        return len(self.starts) - 1

    def add(self, index: i64, value: float) -> None:
        """To the vector that the next `close` ends."""
        self.indexes = append(self.indexes, index)
        self.values = append(self.values, value)

    def close(self) -> None:
        self.starts = append(self.starts, len(self.indexes))

    def drop_last(self) -> None:
        self.starts, _ = pop(self.starts)
        while len(self.indexes) > self.starts[self.count()]:
            self.indexes, _ = pop(self.indexes)
            self.values, _value = pop(self.values)

    def add_dense(self, dense: Dense) -> None:
        """As a whole vector."""
        indexes, values = self.indexes, self.values
        for index in range(len(dense)):
            if abs(dense[index]) > NOISE:
                indexes, values = append(indexes, index), append(values, dense[index])
        self.indexes, self.values = indexes, values
        self.close()

    def scatter(self, vector: i64, factor: float, dense: Dense) -> None:
        """Add a multiple of a vector to a dense one."""
        indexes, values = self.indexes, self.values
        for entry in range(self.starts[vector], self.starts[vector + 1]):
            dense[indexes[entry]] += factor * values[entry]

    def dot(self, vector: i64, dense: Dense) -> float:
        indexes, values, total = self.indexes, self.values, 0.0
        for entry in range(self.starts[vector], self.starts[vector + 1]):
            total += values[entry] * dense[indexes[entry]]
        return total

    def transposed(self, width: i64) -> "SparseVectors":
        """Every index is below the width."""
        result, ends = SparseVectors(), vec[i64]([0] * (width + 1))
        for index in self.indexes:
            ends[index + 1] += 1
        for index in range(width):
            ends[index + 1] += ends[index]
        result.starts, result.indexes, result.values = ends[:], self.indexes[:], self.values[:]
        for vector in range(self.count()):
            for entry in range(self.starts[vector], self.starts[vector + 1]):
                place = ends[self.indexes[entry]]
                ends[self.indexes[entry]] = place + 1
                result.indexes[place] = vector
                result.values[place] = self.values[entry]
        return result
