"""Proves an inequality in each case of a split: a whole form is at most k, or at least k + 1.

Gomory, mixed-integer rounding and cover cuts are all of this kind (Cook, Kannan and Schrijver
1990), and so is a row whose coefficients have been tightened.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.milp.combination import ExactSum
from certlra.milp.literals import denial, restated, supposed, whole_limit
from certlra.milp.model import Inequality, IntegerModel
from certlra.terms.linear import SparseRow
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import Rational

LONGEST_DENOMINATOR: Final = 1 << 24
GRID: Final = 1 << 20


@final
class SplitProof:
    """The caller adds to each of the two `cases` the rows that it needs."""

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.cases = [ExactSum(model), ExactSum(model)]

    def begin(self, form: SparseRow, most: int, below: int, above: int) -> None:
        """With `form <= most` and `form >= most + 1`, at these positive weights."""
        model = self.model
        row = model.row_with(form)
        factor = form[row.columns[0]] // row.form.coefficients[0]
        side: i64 = UPPER if factor > 0 else LOWER
        value = whole_limit(side, Rational(most, factor))
        for case in self.cases:
            case.clear()
        self.cases[0].add_row(row, supposed(model, row, side, value), factor * below)
        self.cases[1].add_row(row, denial(model, row, side, value), -factor * above)

    def conclude(self, coefficients: SparseRow, multiple: int, is_exact: bool) -> Inequality | None:
        """The tightest limit on a sum, of which each case has nearly this multiple.

        Limits of columns make up the differences, and if one is missing there is none. Unless it
        must be exact, a long limit is weakened to a short one.
        """
        model = self.model
        for case in self.cases:
            for column in sorted(set(case.touched.to_list()) | set(coefficients)):
                weight = multiple * coefficients.get(column, 0) - case.coefficient(column)
                if weight != 0 and model.limits[2 * column + int(weight < 0)] is None:
                    return None
                case.add(column, weight)
        row = model.row_with(coefficients)
        factor = multiple * coefficients[row.columns[0]] // row.form.coefficients[0]
        side: i64 = UPPER if factor > 0 else LOWER
        first, second = self.cases[0].right(), self.cases[1].right()
        value = (second if first < second else first) / Rational(factor)
        if row.is_integer:
            value = whole_limit(side, value)
        elif value.denominator > LONGEST_DENOMINATOR and not is_exact:
            value = whole_limit(side ^ 1, value * Rational(GRID)) / Rational(GRID)
        failure = denial(model, row, side, value)
        for case in self.cases:
            case.add_row(row, failure, -factor)
        hints = [case.refutation() for case in self.cases]
        return Inequality(row, side, restated(model, row, side, value, hints))
