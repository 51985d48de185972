"""Factorises a basis in floating point, by Markowitz's rule (1957) with threshold pivoting."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.lp.factors import LOW, NONE, Counts, LuIndex, empty_lists, zeros
from certlra.lp.float_factors import FloatFactors
from certlra.lp.float_vectors import SparseVectors, filled
from certlra.lp.program import BASIC

THRESHOLD: Final = 0.1  # a pivot is at least this share of the largest entry in its column
LEAST_PIVOT: Final = 1e-11


@final
class FloatElimination:
    """An entry of a column is its row in the upper half of a word, over its place in `values`.

    A column's list starts with its entries in rows that have a pivot. `column_counts` tells how
    many follow, and those are its *active* entries.
    """

    def __init__(self, matrix: SparseVectors, height: i64) -> None:
        """The matrix is by columns, and its last `height` are the unit columns of the rows."""
        self.matrix = matrix
        self.height = height
        self.variables = zeros(height)  # by column of the basis
        self.values = vec[float]()
        self.columns = empty_lists(height)
        self.rows = empty_lists(height)  # the columns that hold each, or once did
        self.row_counts = Counts(height, height)
        self.column_counts = Counts(height, height)
        self.multipliers = filled(height, 0.0)  # of the pivot's column, negated
        self.stamps = zeros(height)
        self.stamp: i64 = 0
        self.factors = FloatFactors(height)

    def factorise(self, statuses: vec[i64]) -> FloatFactors:
        """If the basic columns are dependent, the variables of rows stand in for some."""
        factors = self.factors = FloatFactors(self.height)
        first_unit = self.matrix.count() - self.height
        for row in range(self.height):
            self.rows.clear(row)
            if statuses[first_unit + row] == BASIC:
                factors.heads[row] = first_unit + row
        self.values = vec[float]()
        width: i64 = 0
        for variable in range(first_unit):
            if statuses[variable] == BASIC and width < self.height:
                self._load(width, variable)
                width += 1
        for row in range(self.height):
            self.row_counts.file(row)
        while self._choose_pivot():
            pass
        for row in range(self.height):
            if factors.heads[row] == NONE:
                factors.heads[row] = first_unit + row
        return factors

    def _load(self, column: LuIndex, variable: i64) -> None:
        matrix, heads = self.matrix, self.factors.heads
        self.variables[column] = variable
        self.columns.clear(column)
        for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
            if heads[matrix.indexes[entry]] != NONE:
                self._store(matrix.indexes[entry], column, matrix.values[entry])
        for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
            if heads[matrix.indexes[entry]] == NONE:
                self._add_active(matrix.indexes[entry], column, matrix.values[entry])
        self.column_counts.file(column)

    def _store(self, row: LuIndex, column: LuIndex, value: float) -> None:
        self.columns.push(column, (row << 32) | len(self.values))
        self.values = append(self.values, value)

    def _add_active(self, row: LuIndex, column: LuIndex, value: float) -> None:
        self._store(row, column, value)
        self.rows.push(row, column)
        self.row_counts.counts[row] += 1
        self.column_counts.counts[column] += 1

    def _first_active(self, column: LuIndex) -> i64:
        return self.columns.end[column] - self.column_counts.counts[column]

    def _find(self, row: LuIndex, column: LuIndex) -> i64:
        pool, position = self.columns.pool, self._first_active(column)
        while pool[position] >> 32 != row:
            position += 1
        return position

    def _value(self, position: i64) -> float:
        return self.values[self.columns.pool[position] & LOW]

    def _least_allowed(self, column: LuIndex) -> float:
        least = LEAST_PIVOT
        for position in range(self._first_active(column), self.columns.end[column]):
            least = max(least, THRESHOLD * abs(self._value(position)))
        return least

    def _choose_pivot(self) -> bool:
        """The better of the best in the sparsest column and the best in the sparsest row."""
        lengths, heights = self.row_counts.counts, self.column_counts.counts
        column = self.column_counts.sparsest()
        if column == NONE:
            return False
        row: LuIndex = NONE
        least = self._least_allowed(column)
        for position in range(self._first_active(column), self.columns.end[column]):
            other = self.columns.pool[position] >> 32
            if abs(self._value(position)) >= least and (
                row == NONE or lengths[other] < lengths[row]
            ):
                row = other
        if row == NONE:
            self._retire(column)
            return True
        cost = (lengths[row] - 1) * (heights[column] - 1)
        if cost > 0:
            short = self.row_counts.sparsest()
            for position in range(self.rows.start[short], self.rows.end[short]):
                other = self.rows.pool[position]
                rival = (lengths[short] - 1) * (heights[other] - 1)
                if heights[other] > 0 and rival < cost and self._is_allowed(short, other):
                    row, column, cost = short, other, rival
        self._pivot(row, column)
        return True

    def _is_allowed(self, row: LuIndex, column: LuIndex) -> bool:
        return abs(self._value(self._find(row, column))) >= self._least_allowed(column)

    def _retire(self, column: LuIndex) -> None:
        for position in range(self._first_active(column), self.columns.end[column]):
            self.row_counts.counts[self.columns.pool[position] >> 32] -= 1
            self.row_counts.file(self.columns.pool[position] >> 32)
        self.column_counts.counts[column] = 0

    def _pivot(self, row: LuIndex, column: LuIndex) -> None:
        factors, columns = self.factors, self.columns
        lower, first = factors.lower, len(factors.lower.indexes)
        pivot = self._value(self._find(row, column))
        for position in range(columns.start[column], self._first_active(column)):
            factors.upper.add(columns.pool[position] >> 32, self._value(position))
        factors.upper.close()
        factors.add_pivot(row, self.variables[column], pivot)
        for position in range(self._first_active(column), columns.end[column]):
            other = columns.pool[position] >> 32
            self.row_counts.counts[other] -= 1
            if other != row:
                self.multipliers[other] = -self._value(position) / pivot
                lower.add(other, self.multipliers[other])
        self.column_counts.counts[column] = 0
        self.row_counts.counts[row] = 0
        for position in range(self.rows.start[row], self.rows.end[row]):
            if self.column_counts.counts[self.rows.pool[position]] > 0:
                self._eliminate(row, self.rows.pool[position], first)
        for entry in range(first, len(lower.indexes)):
            self.multipliers[lower.indexes[entry]] = 0.0
            self.row_counts.file(lower.indexes[entry])
        if len(lower.indexes) > first:
            lower.close()
            factors.lower_slots.push(row)

    def _eliminate(self, row: LuIndex, column: LuIndex, first: i64) -> None:
        """Add to a column its share of the multipliers, which `lower` holds from `first` on."""
        pool, lower = self.columns.pool, self.factors.lower
        found, front = self._find(row, column), self._first_active(column)
        factor = self._value(found)
        pool[found], pool[front] = pool[front], pool[found]
        self.column_counts.counts[column] -= 1
        if len(lower.indexes) > first:
            self.stamp += 1
            values, multipliers, stamps = self.values, self.multipliers, self.stamps
            for position in range(front + 1, self.columns.end[column]):
                values[pool[position] & LOW] += factor * multipliers[pool[position] >> 32]
                stamps[pool[position] >> 32] = self.stamp
            for entry in range(first, len(lower.indexes)):
                if stamps[lower.indexes[entry]] != self.stamp:
                    self._add_active(lower.indexes[entry], column, factor * lower.values[entry])
        self.column_counts.file(column)
