"""The least value that a signed row can take within the limits of its columns."""

from math import inf
from typing import final

from mypy_extensions import i64

from certlra.lp.factors import NONE
from certlra.lp.float_vectors import Dense
from certlra.milp.model import IntegerModel, ModelRow
from certlra.terms.rational import ZERO, Rational, times


@final
class Activity:
    """`least` leaves out the columns that lack the limit. `unbounded` is the last of those."""

    def __init__(self) -> None:
        self.least = 0.0
        self.size = 0.0  # of its terms, to tell rounding errors by
        self.widest = 0.0  # how much one column can add to it
        self.missing: i64 = 0
        self.unbounded: i64 = NONE  # as a position in the row

    def measure(self, row: ModelRow, sign: float, bounds: Dense) -> None:
        columns, values = row.columns, row.values
        least, size, widest = 0.0, 0.0, 0.0
        self.missing = 0
        for position in range(len(columns)):
            value = sign * values[position]
            slot = 2 * columns[position] + i64(value > 0.0)
            term = value * bounds[slot]
            widest = max(widest, value * bounds[slot ^ 1] - term)
            if term == -inf:
                self.missing += 1
                self.unbounded = position
            else:
                least += term
                size += abs(term)
        self.least, self.size, self.widest = least, size, widest


def exact_activity(model: IntegerModel, row: ModelRow, sign: int) -> Rational:
    """As `Activity.least`, under the model's limits."""
    whole, fraction = 0, ZERO
    for position in range(row.size()):
        is_positive = (row.values[position] > 0.0) == (sign > 0)
        limit = model.limits[2 * row.columns[position] + i64(is_positive)]
        if limit is not None and limit.value.numerator != 0:
            product = times(row.form.coefficients[position], limit.value.numerator)
            if limit.value.denominator == 1:
                whole += product
            else:
                fraction += Rational(product, limit.value.denominator)
    total = fraction + Rational(whole)
    return total if sign > 0 else -total
