"""Sparse LU factors modulo a prime, in which no number grows and no pivot is too small."""

from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.support.arrays import Lists, Stack
from certlra.support.budget import Budget
from certlra.terms.linear import SparseRow

LuIndex: TypeAlias = i64  # a row or a column of the matrix being factorised
Residue: TypeAlias = i64  # from 0 up to PRIME

PRIME: Final = 2147483587  # a product of two residues fits a word, and no one types this number
LOW: Final = (1 << 32) - 1  # an entry is an index in the upper half of a word, over its residue
NONE: Final = -1
WORK_BETWEEN_POLLS: Final = 1 << 20


def zeros(size: int) -> vec[i64]:
    return vec[i64]([0] * size)


def empty_lists(count: i64) -> Lists:
    lists = Lists()
    for _ in range(count):
        lists.add_list()
    return lists


@final
class Triangle:
    """For pivot k, the negated entries from `starts[k]` up to `starts[k + 1]`."""

    def __init__(self) -> None:
        self.entries = Stack()
        self.starts = Stack()
        self.starts.push(0)

    def scatter(self, pivot: i64, factor: Residue, vector: vec[Residue]) -> None:
        entries = self.entries.items
        for position in range(self.starts.at(pivot), self.starts.at(pivot + 1)):
            index = entries[position] >> 32
            vector[index] = (vector[index] + (entries[position] & LOW) * factor) % PRIME

    def gather(self, pivot: i64, total: Residue, vector: vec[Residue]) -> Residue:
        entries = self.entries.items
        high: i64 = 0
        for position in range(self.starts.at(pivot), self.starts.at(pivot + 1)):
            product = (entries[position] & LOW) * vector[entries[position] >> 32]
            total += product & 0x7FFFFFFF
            high += product >> 31
        return (total + (high % PRIME << 31)) % PRIME


@final
class Counts:
    """How many entries each row, or each column, has. Finds a line with the fewest."""

    def __init__(self, lines: i64, most: i64) -> None:
        self.counts = zeros(lines)
        self.buckets = empty_lists(most + 1)  # they may hold lines whose count has changed since
        self.least: i64 = 1

    def file(self, line: LuIndex) -> None:
        count = self.counts[line]
        if count > 0:
            self.buckets.push(count, line)
            self.least = min(self.least, count)

    def sparsest(self) -> LuIndex:
        buckets = self.buckets
        while self.least < len(buckets.start):
            least = self.least
            while buckets.size(least) > 0:
                line = buckets.pool[buckets.end[least] - 1]
                if self.counts[line] == least:
                    return line
                buckets.end[least] -= 1
            self.least += 1
        return NONE


@final
class Factors:
    """Pivots follow Markowitz's rule (Markowitz 1957), within the sparsest row and column.

    If the rank is short, some rows or columns get no pivot. If not, `solve` gives the one solution
    modulo PRIME.
    """

    def __init__(self, rows: list[SparseRow], width: int, budget: Budget) -> None:
        self.pivot_rows = Stack()
        self.pivot_columns = Stack()
        self.inverses = Stack()
        self.lower = Triangle()  # by row
        self.upper = Triangle()  # by column
        self.rows = empty_lists(len(rows))
        self.columns = empty_lists(width)  # the rows that hold each, or once did
        self.row_counts = Counts(len(rows), width)
        self.column_counts = Counts(width, len(rows))
        self.incoming = zeros(width)  # the pivot row
        self.stamps = zeros(width)
        self.stamp: i64 = 0
        self.work: i64 = 0
        self._load(rows)
        while self._choose_pivot():
            if self.work > WORK_BETWEEN_POLLS:
                self.work = 0
                budget.poll()

    def solve(self, right: vec[Residue], result: vec[Residue], transposed: bool) -> None:
        """The right side is used up."""
        first, second = (self.upper, self.lower) if transposed else (self.lower, self.upper)
        sources = (self.pivot_columns if transposed else self.pivot_rows).items
        targets = (self.pivot_rows if transposed else self.pivot_columns).items
        inverses = self.inverses.items
        for pivot in range(self.inverses.size):
            if right[sources[pivot]] != 0:
                if transposed:
                    right[sources[pivot]] = right[sources[pivot]] * inverses[pivot] % PRIME
                first.scatter(pivot, right[sources[pivot]], right)
        for pivot in range(self.inverses.size - 1, -1, -1):
            total = second.gather(pivot, right[sources[pivot]], result)
            result[targets[pivot]] = total if transposed else total * inverses[pivot] % PRIME

    def _load(self, rows: list[SparseRow]) -> None:
        for index, row in enumerate(rows):
            for column, coefficient in row.items():
                residue: Residue = coefficient % PRIME
                if residue != 0:
                    self._add(index, column, residue)
            self.row_counts.counts[index] = self.rows.size(index)
            self.row_counts.file(index)
        for line in range(len(self.incoming)):
            self.column_counts.file(line)

    def _add(self, row: LuIndex, column: LuIndex, residue: Residue) -> None:
        self.rows.push(row, (column << 32) | residue)
        self.columns.push(column, row)
        self.column_counts.counts[column] += 1

    def _find(self, row: LuIndex, column: LuIndex) -> i64:
        pool = self.rows.pool
        for position in range(self.rows.start[row], self.rows.end[row]):
            if pool[position] >> 32 == column:
                return position
        return NONE

    def _choose_pivot(self) -> bool:
        """The better of the best in the sparsest row and the best in the sparsest column."""
        lengths, heights = self.row_counts.counts, self.column_counts.counts
        row, column = self.row_counts.sparsest(), self.column_counts.sparsest()
        if row == NONE:
            return False
        partner = self.rows.pool[self.rows.start[row]] >> 32
        for position in range(self.rows.start[row], self.rows.end[row]):
            if heights[self.rows.pool[position] >> 32] < heights[partner]:
                partner = self.rows.pool[position] >> 32
        cost = (lengths[row] - 1) * (heights[partner] - 1)
        for position in range(self.columns.start[column], self.columns.end[column]):
            other = self.columns.pool[position]
            rival = (lengths[other] - 1) * (heights[column] - 1)
            if rival < cost and self._find(other, column) != NONE:
                row, partner, cost = other, column, rival
        self._pivot(row, partner)
        return True

    def _pivot(self, row: LuIndex, column: LuIndex) -> None:
        rows, entries, first = self.rows, self.upper.entries, self.upper.entries.size
        inverse: Residue = pow(int(rows.pool[self._find(row, column)] & LOW), -1, PRIME)
        for position in range(rows.start[row], rows.end[row]):
            other, negated = rows.pool[position] >> 32, PRIME - (rows.pool[position] & LOW)
            self.column_counts.counts[other] -= 1
            if other != column:
                entries.push((other << 32) | negated)
                self.incoming[other] = negated
        rows.clear(row)
        self.row_counts.counts[row] = 0
        for position in range(self.columns.start[column], self.columns.end[column]):
            self._eliminate(self.columns.pool[position], column, inverse, first)
        self.column_counts.counts[column] = 0
        for position in range(first, entries.size):
            self.incoming[entries.at(position) >> 32] = 0
            self.column_counts.file(entries.at(position) >> 32)
        self.pivot_rows.push(row)
        self.pivot_columns.push(column)
        self.inverses.push(inverse)
        self.upper.starts.push(entries.size)
        self.lower.starts.push(self.lower.entries.size)

    def _eliminate(self, row: LuIndex, column: LuIndex, inverse: Residue, first: i64) -> None:
        """Take the pivot row, which `upper` holds from `first` on, from another row."""
        rows, found = self.rows, self._find(row, column)
        if found == NONE:
            return
        pool, incoming, stamps = rows.pool, self.incoming, self.stamps
        factor = (pool[found] & LOW) * inverse % PRIME
        self.lower.entries.push((row << 32) | (PRIME - factor))
        self.stamp += 1
        stamp, kept, end = self.stamp, rows.start[row], rows.end[row] - 1
        pool[found] = pool[end]
        self.work += end - kept + self.upper.entries.size - first
        for position in range(rows.start[row], end):
            other, residue = pool[position] >> 32, pool[position] & LOW
            if incoming[other] != 0:
                stamps[other] = stamp
                residue = (residue + factor * incoming[other]) % PRIME
                if residue == 0:
                    self.column_counts.counts[other] -= 1
                    continue
            pool[kept] = (other << 32) | residue
            kept += 1
        rows.end[row] = kept
        entries = self.upper.entries.items
        for position in range(first, self.upper.entries.size):
            other = entries[position] >> 32
            if stamps[other] != stamp:
                self._add(row, other, factor * incoming[other] % PRIME)
        self.row_counts.counts[row] = rows.size(row)
        self.row_counts.file(row)
