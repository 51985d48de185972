"""The exact tableau.

Only basic structural variables have rows. A problem has far more slacks than structural
variables, and few slacks are ever out of bounds, so the row of a slack is built when it is wanted.
"""

from math import lcm
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.definitions import Definitions, SimplexVar
from certlra.simplex.equation import Equation, WideRow
from certlra.simplex.matrix import COLUMN, END, STRIDE, WORD, EntryRef, Matrix, RowId
from certlra.simplex.words import PRODUCT_LIMIT, all_fit, can_multiply, magnitude
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.terms.linear import SparseRow
from certlra.terms.rational import approximate, word_gcd

WIDE: Final = 0  # the scale of a row that is kept in `wide_rows`
REDUCE_ABOVE: Final = 1 << 12  # smaller rows are not worth a gcd
WIDE_COST: Final = 40  # of an entry in big integers, against one in a word


@final
class Tableau:
    """Row x says `scales[x] · x = Σ word · column`, over nonbasic columns.

    - A scale is positive, and no word is zero. A row need not be in lowest terms.
    - `heights[x]` is below `words.LIMIT`, and is tested before each product, so nothing wraps.
    - A WIDE row is in `wide_rows` instead. The matrix then has only its pattern, with zero words.
    - A variable with no row has the scale 1.
    """

    def __init__(self, definitions: Definitions, budget: Budget) -> None:
        self.definitions = definitions
        self.budget = budget
        self.matrix = Matrix()
        self.is_basic = vec[bool]()
        self.scales = vec[i64]()
        self.heights = vec[i64]()  # at least the magnitude of the scale and of every word
        self.wide_rows: dict[RowId, WideRow] = {}
        self.stamps = vec[i64]()  # by column: the last row operation that met it
        self.holes = Stack()
        self.row_operations: i64 = 0
        self.wide_operations: i64 = 0
        self.work: i64 = 0  # entries computed since the last reset

    def add_variable(self, is_basic: bool) -> None:
        self.matrix.add_variable()
        self.is_basic = append(self.is_basic, is_basic)
        self.scales = append(self.scales, 1)
        self.heights = append(self.heights, 1)
        self.stamps = append(self.stamps, 0)

    def weight(self, row: RowId, entry: EntryRef) -> float:
        """About how much the row's variable moves when the entry's column moves by one."""
        if self.scales[row] != WIDE:
            return float(self.matrix.cells[entry + WORD]) / float(self.scales[row])
        wide = self.wide_rows[row]
        return approximate(wide.coefficients[self.matrix.cells[entry + COLUMN]], wide.scale)

    def exact_row(self, structural: SimplexVar) -> WideRow:
        matrix = self.matrix
        if not self.is_basic[structural]:
            return WideRow({structural: 1}, 1)
        if self.scales[structural] == WIDE:
            return self.wide_rows[structural]
        coefficients: SparseRow = {}
        for entry in range(matrix.starts[structural], matrix.ends[structural], STRIDE):
            coefficients[matrix.cells[entry + COLUMN]] = matrix.cells[entry + WORD]
        return WideRow(coefficients, self.scales[structural])

    def express(self, variable: SimplexVar, equation: Equation) -> None:
        """Write a basic variable over the nonbasic ones."""
        definitions, matrix = self.definitions, self.matrix
        scale = self._common_scale(variable)
        if scale == WIDE:
            equation.load(self._express_wide(variable))
            return
        equation.clear()
        cells = matrix.cells
        for position in range(definitions.starts[variable], definitions.starts[variable + 1]):
            structural, factor = (
                definitions.variables[position],
                definitions.words[position] * scale,
            )
            if not self.is_basic[structural]:
                equation.add(structural, factor)
                continue
            if scale != 1:
                factor //= self.scales[structural]
            for entry in range(matrix.starts[structural], matrix.ends[structural], STRIDE):
                equation.add(cells[entry + COLUMN], factor * cells[entry + WORD])
        self.work += 2 * equation.variables.size
        equation.finish(scale)

    def pivot(self, leaving: SimplexVar, entering: SimplexVar, equation: Equation) -> None:
        """Exchange two variables, given the equation of the leaving one, which holds the other.

        Afterwards no row holds the entering variable, and the equation is solved for it.
        """
        matrix = self.matrix
        equation.solve_for(entering, leaving)
        self._clear(leaving)
        self.is_basic[leaving], self.is_basic[entering] = False, True
        wide_equation: WideRow | None = None
        while matrix.tops[entering] != END:
            entry = matrix.tops[entering]
            row = matrix.row_of(entry)
            self.row_operations += 1
            if not self._substitute(row, entry, equation):
                wide_equation = wide_equation or equation.to_row()
                self._substitute_wide(row, entering, wide_equation)
        if not self.definitions.is_structural[entering]:
            return
        if equation.wide is not None:
            self._store(entering, equation.wide)
            return
        self.scales[entering], self.heights[entering] = equation.scale, equation.height
        matrix.reserve(entering, equation.variables.size)
        for index in range(equation.variables.size):
            column = equation.variables.at(index)
            matrix.add(entering, column, equation.words[column])

    def reset(self) -> None:
        """Go back to the basis of slacks."""
        self.work = 0
        for variable in range(len(self.is_basic)):
            self._clear(variable)
            self.is_basic[variable] = not self.definitions.is_structural[variable]

    def _common_scale(self, variable: SimplexVar) -> i64:
        """A scale at which the equation of a variable can be summed in words, or WIDE."""
        definitions, scales = self.definitions, self.scales
        first, end = definitions.starts[variable], definitions.starts[variable + 1]
        if definitions.is_wide[variable]:
            return WIDE
        scale: i64 = 1
        for position in range(first, end):
            other = scales[definitions.variables[position]]
            if other != 1 and other != scale:
                if other == WIDE:
                    return WIDE
                other //= word_gcd(scale, other)
                if not can_multiply(scale, other):
                    return WIDE
                scale *= other
        total: i64 = 0
        for position in range(first, end):
            structural, factor = (
                definitions.variables[position],
                magnitude(definitions.words[position]),
            )
            if not can_multiply(factor, scale):
                return WIDE
            factor = factor * scale // scales[structural]
            if total > PRODUCT_LIMIT or not can_multiply(factor, self.heights[structural]):
                return WIDE
            total += factor * self.heights[structural]
        return scale

    def _express_wide(self, variable: SimplexVar) -> WideRow:
        terms = [(c, self.exact_row(v)) for v, c in self.definitions.row(variable).items()]
        total = WideRow({}, lcm(*[row.scale for _, row in terms]))
        for coefficient, row in terms:
            total.add_multiple(coefficient * total.scale, row)
        total.reduce()
        self.work += WIDE_COST * 2 * len(total.coefficients)
        return total

    def _substitute(self, row: RowId, replaced: EntryRef, equation: Equation) -> bool:
        """Put the equation in place of an entry. If words may overflow, do nothing and say so."""
        matrix = self.matrix
        if self.scales[row] == WIDE or equation.wide is not None:
            return False
        factor, stretch = matrix.cells[replaced + WORD], equation.scale
        if stretch != 1:
            common = word_gcd(magnitude(factor), stretch)
            factor, stretch = factor // common, stretch // common
        if not can_multiply(stretch, self.heights[row]):
            return False
        if not can_multiply(magnitude(factor), equation.height):
            return False
        matrix.cells[replaced + WORD] = 0
        self._combine(row, stretch, factor, equation)
        if self.heights[row] > REDUCE_ABOVE and self.scales[row] != 1:
            self._reduce(row)
        return True

    def _combine(self, row: RowId, stretch: i64, factor: i64, equation: Equation) -> None:
        """Stretch a row, add a multiple of the equation's right side, and remove the zeros."""
        matrix, holes = self.matrix, self.holes
        matrix.reserve(row, equation.variables.size)
        self.work += matrix.row_size(row) + equation.variables.size
        cells, incoming, stamps = matrix.cells, equation.words, self.stamps
        stamp, height = self.row_operations, self.scales[row] * stretch
        self.scales[row] = height
        for entry in range(matrix.starts[row], matrix.ends[row], STRIDE):
            column = cells[entry + COLUMN]
            word = stretch * cells[entry + WORD] + factor * incoming[column]
            stamps[column] = stamp
            cells[entry + WORD] = word
            height |= magnitude(word)
            if word == 0:
                matrix.unlink(entry)
                holes.push(entry)
        columns = equation.variables.items
        for index in range(equation.variables.size):
            column = columns[index]
            if stamps[column] != stamp:
                word = factor * incoming[column]
                height |= magnitude(word)
                if holes.size > 0:
                    matrix.link(holes.pop(), column, word)
                else:
                    matrix.add(row, column, word)
        while holes.size > 0:
            matrix.close(row, holes.pop())
        self.heights[row] = height

    def _reduce(self, row: RowId) -> None:
        cells, start, end = self.matrix.cells, self.matrix.starts[row], self.matrix.ends[row]
        common = self.scales[row]
        for entry in range(start, end, STRIDE):
            common = word_gcd(magnitude(cells[entry + WORD]), common)
            if common == 1:
                return
        self.scales[row] //= common
        self.heights[row] //= common
        for entry in range(start, end, STRIDE):
            cells[entry + WORD] //= common

    def _substitute_wide(self, row: RowId, entering: SimplexVar, equation: WideRow) -> None:
        self.wide_operations += 1
        if self.wide_operations % 16 == 0:
            self.budget.poll()
        wide = self.exact_row(row)
        wide.add_multiple(wide.coefficients.pop(entering), equation)
        wide.reduce()
        self.work += WIDE_COST * len(wide.coefficients)
        self._clear(row)
        self._store(row, wide)

    def _clear(self, row: RowId) -> None:
        self.matrix.clear(row)
        if self.scales[row] == WIDE:
            del self.wide_rows[row]
        self.scales[row], self.heights[row] = 1, 1

    def _store(self, row: RowId, wide: WideRow) -> None:
        self.matrix.reserve(row, len(wide.coefficients))
        if not all_fit(wide.coefficients, wide.scale):
            self.scales[row], self.wide_rows[row] = WIDE, wide
            for column in wide.coefficients:
                self.matrix.add(row, column, 0)
            return
        height: i64 = wide.scale
        for column, coefficient in wide.coefficients.items():
            self.matrix.add(row, column, coefficient)
            height |= magnitude(coefficient)
        self.scales[row], self.heights[row] = wide.scale, height
