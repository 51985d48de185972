"""A sparse matrix of words: rows are contiguous, and columns are linked lists."""

from typing import Final, TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.definitions import SimplexVar
from certlra.support.arrays import lengthened

RowId: TypeAlias = i64  # a row of the tableau, which has the number of its basic variable
EntryRef: TypeAlias = i64  # an entry's position in `cells`, until its row is next changed

# An entry is four cells, known by the position of the first.
COLUMN: Final = 0
WORD: Final = 1
BELOW: Final = 2
ABOVE: Final = 3
STRIDE: Final = 4

END: Final = 0  # this entry ends every column, and absorbs the links written to it


@final
class Matrix:
    """Rows and columns are both indexed by variable. Only `reserve` replaces `cells`."""

    def __init__(self) -> None:
        self.cells = vec[i64]([0] * STRIDE)
        self.owners = vec[RowId]([0])  # the row of each entry
        self.starts = vec[EntryRef]()
        self.ends = vec[EntryRef]()
        self.limits = vec[EntryRef]()
        self.tops = vec[EntryRef]()
        self.column_sizes = vec[i64]()

    def add_variable(self) -> None:
        self.starts = append(self.starts, 0)
        self.ends = append(self.ends, 0)
        self.limits = append(self.limits, 0)
        self.tops = append(self.tops, END)
        self.column_sizes = append(self.column_sizes, 0)

    def row_of(self, entry: EntryRef) -> RowId:
        return self.owners[entry >> 2]

    def row_size(self, row: RowId) -> i64:
        return (self.ends[row] - self.starts[row]) >> 2

    def reserve(self, row: RowId, count: i64) -> None:
        """Make room to add some entries to a row."""
        if self.ends[row] + STRIDE * count <= self.limits[row]:
            return
        old, size, new = self.starts[row], self.row_size(row), STRIDE * len(self.owners)
        for _ in range(size + count + (size + count >> 1)):
            self.owners = append(self.owners, row)
        while STRIDE * len(self.owners) > len(self.cells):
            self.cells = lengthened(self.cells)
        for offset in range(0, STRIDE * size, STRIDE):
            self._move(old + offset, new + offset)
        self.starts[row] = new
        self.ends[row] = new + STRIDE * size
        self.limits[row] = STRIDE * len(self.owners)

    def add(self, row: RowId, column: SimplexVar, word: i64) -> None:
        entry = self.ends[row]
        self.ends[row] = entry + STRIDE
        self.link(entry, column, word)

    def link(self, entry: EntryRef, column: SimplexVar, word: i64) -> None:
        """Fill an entry that is in no column."""
        cells, top = self.cells, self.tops[column]
        cells[entry + COLUMN] = column
        cells[entry + WORD] = word
        cells[entry + BELOW] = top
        cells[entry + ABOVE] = END
        cells[top + ABOVE] = entry
        self.tops[column] = entry
        self.column_sizes[column] += 1

    def unlink(self, entry: EntryRef) -> None:
        """Take an entry out of its column. That leaves a hole, for `link` or `close` to fill."""
        cells = self.cells
        column, below, above = cells[entry + COLUMN], cells[entry + BELOW], cells[entry + ABOVE]
        cells[below + ABOVE] = above
        if above == END:
            self.tops[column] = below
        else:
            cells[above + BELOW] = below
        self.column_sizes[column] -= 1

    def close(self, row: RowId, hole: EntryRef) -> None:
        """Fill the last hole of a row with its last entry."""
        last = self.ends[row] - STRIDE
        self.ends[row] = last
        if last != hole:
            self._move(last, hole)

    def clear(self, row: RowId) -> None:
        start = self.starts[row]
        for entry in range(start, self.ends[row], STRIDE):
            self.unlink(entry)
        self.ends[row] = start

    def _move(self, old: EntryRef, new: EntryRef) -> None:
        cells = self.cells
        column, below, above = cells[old + COLUMN], cells[old + BELOW], cells[old + ABOVE]
        cells[new + COLUMN] = column
        cells[new + WORD] = cells[old + WORD]
        cells[new + BELOW] = below
        cells[new + ABOVE] = above
        cells[below + ABOVE] = new
        if above == END:
            self.tops[column] = new
        else:
            cells[above + BELOW] = new
