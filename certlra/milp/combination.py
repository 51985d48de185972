"""Exact sums of proved limits, each of which can become one COMB step."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.log import DERIVE, StepId
from certlra.lp.factors import zeros
from certlra.milp.literals import restated, weak, whole_limit
from certlra.milp.model import Column, Inequality, IntegerModel, ModelRow, ProvedLimit, Variable
from certlra.support.arrays import Stack
from certlra.terms.linear import SparseRow
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import ZERO, Rational, approximate, times
from certlra.terms.table import FALSE, TermLit

ROOM: Final = 1e18  # below WORD, by more than the rounding of the floats that count towards it


class RefutedError(Exception):
    """No point beats the cutoff. The argument is the step that has the empty clause."""


@final
class ExactSum:
    """Says `Σ coefficient(column)·column <= right()`.

    A positive weight takes an upper limit, and a negative one a lower limit. Each coefficient is
    its entry in `words` plus that in `wide`, which takes the rows that might overflow a word.
    """

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.words = zeros(model.columns)
        self.wide = [0] * model.columns
        self.is_wide = False
        self.height = 0.0  # no entry of `words` is larger
        self.touched = Stack()  # the columns that may have a coefficient
        self.is_touched = vec[bool]([False] * model.columns)
        self.steps = Stack()
        self.multipliers: list[int] = []
        self.whole = 0  # the part of the right side that comes from whole limits
        self.fraction = ZERO
        self.is_strict = False

    def clear(self) -> None:
        while self.touched.size > 0:
            column = self.touched.pop()
            self.words[column] = 0
            self.is_touched[column] = False
            if self.is_wide:
                self.wide[column] = 0
        self.steps.size, self.multipliers = 0, []
        self.is_wide, self.height, self.is_strict = False, 0.0, False
        self.whole, self.fraction = 0, ZERO

    def add(self, variable: Variable, weight: int) -> None:
        """With the model's own limit, which must be there."""
        if weight != 0:
            limit = self.model.limit(2 * variable + (UPPER if weight > 0 else LOWER))
            self.add_row(self.model.row_of(variable), limit, weight)

    def add_row(self, row: ModelRow, limit: ProvedLimit, weight: int) -> None:
        self._add_premise(limit, weight)
        columns, is_touched = row.columns, self.is_touched
        for position in range(len(columns)):
            if not is_touched[columns[position]]:
                is_touched[columns[position]] = True
                self.touched.push(columns[position])
        height = self.height + abs(approximate(weight, 1)) * row.height
        if height < ROOM:
            self.height = height
            words, coefficients, factor = self.words, row.words, i64(weight)
            for position in range(len(columns)):
                words[columns[position]] += factor * coefficients[position]
            return
        self.is_wide = True
        for position in range(len(columns)):
            self.wide[columns[position]] += weight * row.form.coefficients[position]

    def cancel(self, column: Column, limit: ProvedLimit) -> None:
        """With a lower limit if its coefficient is positive, and else with an upper one."""
        self._add_premise(limit, -self.coefficient(column))
        self.words[column] = 0
        if self.is_wide:
            self.wide[column] = 0

    def coefficient(self, column: Column) -> int:
        word = int(self.words[column])
        return word + self.wide[column] if self.is_wide else word

    def estimate(self, column: Column) -> float:
        """It has the sign of the coefficient."""
        if self.is_wide:
            return approximate(self.coefficient(column), 1)
        return float(self.words[column])

    def coefficients(self) -> SparseRow:
        found: SparseRow = {}
        for index in range(self.touched.size):
            coefficient = self.coefficient(self.touched.at(index))
            if coefficient != 0:
                found[self.touched.at(index)] = coefficient
        return found

    def right(self) -> Rational:
        return self.fraction + Rational(self.whole)

    def is_absurd(self) -> bool:
        """Once every column has cancelled."""
        right = self.right().numerator
        return right < 0 or (right == 0 and self.is_strict)

    def refutation(self) -> StepId:
        """Of an absurd sum. The clause has the negation of each supposed limit."""
        return self._derive(FALSE, 1)

    def conclusion(self) -> Inequality | None:
        """The sum, made weak, and rounded if it is over integers. None if it has no column.

        Raises RefutedError if it is absurd.
        """
        found = self.plain_conclusion()
        if found is None and self.is_absurd():
            raise RefutedError(self.refutation())
        if found is not None and found.row.is_integer and found.limit.value.denominator != 1:
            value = whole_limit(found.side, found.limit.value)
            found.limit = restated(self.model, found.row, found.side, value, [found.limit.step])
        return found

    def plain_conclusion(self) -> Inequality | None:
        """The sum, made weak. None if it has no column."""
        coefficients = self.coefficients()
        if not coefficients:
            return None
        row = self.model.row_with(coefficients)
        factor = coefficients[row.columns[0]] // row.form.coefficients[0]
        side: i64 = UPPER if factor > 0 else LOWER
        value = self.right() / Rational(factor)
        step = self._derive(weak(self.model, row, side, value), abs(factor))
        return Inequality(row, side, ProvedLimit(value, step))

    def _add_premise(self, limit: ProvedLimit, weight: int) -> None:
        self.steps.push(limit.step)
        self.multipliers.append(weight if limit.is_equality else abs(weight))
        value = limit.value
        if limit.is_strict:
            self.is_strict = True
        if value.denominator != 1:
            self.fraction += Rational(times(value.numerator, weight), value.denominator)
        elif value.numerator != 0:
            self.whole += times(value.numerator, weight)

    def _derive(self, conclusion: TermLit, denominator: int) -> StepId:
        log = self.model.log
        step = log.begin(DERIVE, 1)
        log.add(conclusion)
        log.add_number(denominator)
        for index in range(self.steps.size):
            log.add(self.steps.at(index))
            log.add_number(self.multipliers[index])
        return step
