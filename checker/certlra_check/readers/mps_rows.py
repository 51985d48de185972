"""The rows and the columns of an MPS file, and the limits that each has."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import PLUS_ONE, LinearForm, Ratio, number_form
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import final
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, EQUAL, Terms
from certlra_check.readers.mps_numbers import INFINITY, NOUGHT, are_equal_ratios, is_infinite


@final
class MpsRow:
    """A row of kind L (at most), G (at least), E (equal) or N (no limit)."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.entries: list[tuple[Ratio, str]] = []  # coefficients, and the names of their columns
        self.right_side: Ratio | None = None
        self.range: Ratio | None = None
        self.indicator: tuple[str, Ratio] | None = None  # a column, and the value that turns it on

    def limits(self) -> tuple[Ratio, Ratio]:
        """The least and the greatest value that a row which is not of kind N may have."""
        side = self.right_side or NOUGHT
        span = self.range or (NOUGHT if self.kind == "E" else INFINITY)
        width = Ratio(abs(span.numerator), span.denominator)
        if self.kind == "L" or (self.kind == "E" and span.numerator < 0):
            return _moved(side, width.negated()), side
        return side, _moved(side, width)


@final
class MpsColumn:
    """A variable, with the bounds that the file gives it."""

    def __init__(self, is_integer: bool) -> None:
        self.is_integer = is_integer
        self.may_be_zero = False  # even outside its bounds: it is semi-continuous or semi-integer
        self.lower: Ratio | None = None
        self.upper: Ratio | None = None

    def limits(self) -> tuple[Ratio, Ratio]:
        """The least and the greatest value that it may have."""
        if self.is_integer and self.lower is None and self.upper is None:
            return NOUGHT, PLUS_ONE
        upper = self.upper or INFINITY
        return self.lower or (INFINITY.negated() if upper.numerator < 0 else NOUGHT), upper


def _moved(side: Ratio, step: Ratio) -> Ratio:
    """side + step, where an infinite step leaves nothing of the side."""
    if is_infinite(step):
        return step
    numerator = side.numerator * step.denominator + step.numerator * side.denominator
    return Ratio(numerator, side.denominator * step.denominator)


def within_limits(terms: Terms, form: LinearForm, lower: Ratio, upper: Ratio) -> list[Formula]:
    """A formula for each finite limit, or one equality if the two are the same."""
    has_lower, has_upper = not is_infinite(lower), not is_infinite(upper)
    if (not has_lower and lower.numerator > 0) or (not has_upper and upper.numerator < 0):
        raise InvalidError("a lower limit is +infinity, or an upper limit is -infinity")
    if are_equal_ratios(lower, upper):
        return [terms.compare(form.minus(number_form(lower)), EQUAL)]
    formulas = []
    if has_lower:
        formulas.append(terms.compare(form.minus(number_form(lower)), AT_LEAST))
    if has_upper:
        formulas.append(terms.compare(form.minus(number_form(upper)), AT_MOST))
    return formulas
