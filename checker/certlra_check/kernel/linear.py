"""Exact numbers and linear forms. Neither is ever changed once it is made."""

from math import gcd, lcm

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final

# The place of a node in the table of terms. To this file, it is just the name of an unknown.
NodeNumber = int


@final
class Ratio:
    """The number numerator / denominator, not necessarily in lowest terms.

    The denominator is positive, so the number has the sign of its numerator.
    """

    def __init__(self, numerator: int, denominator: int) -> None:
        if denominator <= 0:
            raise InvalidError("a denominator is not positive")
        self.numerator = numerator
        self.denominator = denominator

    def negated(self) -> "Ratio":
        """The number times -1."""
        return Ratio(-self.numerator, self.denominator)


@final
class Monomial:
    """coefficient·unknown, where the unknown is a numeric node and the coefficient is not zero."""

    def __init__(self, coefficient: int, unknown: NodeNumber) -> None:
        self.coefficient = coefficient
        self.unknown = unknown


Monomials = tuple[Monomial, ...]  # their sum. They are in order of their unknowns, which all differ


@final
class LinearForm:
    """The form (Σ monomials + constant) / denominator.

    The denominator is positive, and the coefficients, constant and denominator have no common
    factor. So a form has only one spelling. One with no monomials is a number.
    """

    def __init__(self, monomials: Monomials, constant: int, denominator: int) -> None:
        if denominator <= 0:
            raise InvalidError("a denominator is not positive")
        common = 1 if denominator == 1 else common_factor(monomials, gcd(denominator, constant))
        self.monomials = each_divided(monomials, common)
        self.constant = constant // common
        self.denominator = denominator // common

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LinearForm) or len(self.monomials) != len(other.monomials):
            return False
        for position, mine in enumerate(self.monomials):
            theirs = other.monomials[position]
            if mine.unknown != theirs.unknown or mine.coefficient != theirs.coefficient:
                return False
        return self.constant == other.constant and self.denominator == other.denominator

    def __hash__(self) -> int:
        digest = mixed(mixed(1, self.constant), self.denominator)
        for monomial in self.monomials:
            digest = mixed(mixed(digest, monomial.unknown), monomial.coefficient)
        return digest

    def is_number(self) -> bool:
        """Whether the form has no unknowns."""
        return len(self.monomials) == 0

    def negated(self) -> "LinearForm":
        """The form times -1."""
        return LinearForm(each_multiplied(self.monomials, -1), -self.constant, self.denominator)

    def plus(self, weight: Ratio, other: "LinearForm") -> "LinearForm":
        """This form + weight·other, added up over a common denominator."""
        others_denominator = weight.denominator * other.denominator
        denominator = common_multiple(self.denominator, others_denominator)
        mine = denominator // self.denominator
        theirs = times(weight.numerator, denominator // others_denominator)
        left = each_multiplied(self.monomials, mine)
        right = each_multiplied(other.monomials, theirs)
        constant = times(mine, self.constant) + times(theirs, other.constant)
        return LinearForm(merged(left, right), constant, denominator)

    def minus(self, other: "LinearForm") -> "LinearForm":
        """The difference of two forms."""
        return self.plus(MINUS_ONE, other)


def times(left: int, right: int) -> int:
    """left·right. For speed alone: once compiled, `*` is slow on a negative number."""
    size = abs(left) * abs(right)
    return size if (left < 0) == (right < 0) else -size


def mixed(digest: int, number: int) -> int:
    """One step of a hash, which decides where Python looks for a thing, but not what it finds."""
    shifted = digest + 1_000_003
    return (shifted * shifted + number) % 536_870_909


def common_multiple(first: int, second: int) -> int:
    """The least common multiple of two positive integers. Most often it is one of them."""
    if second == 1 or second == first or first % second == 0:
        return first
    return second if first == 1 else lcm(first, second)


def common_factor(monomials: Monomials, number: int) -> int:
    """The greatest common divisor of a number and all the coefficients."""
    common = abs(number)
    for monomial in monomials:
        if common == 1 or abs(monomial.coefficient) == 1:
            return 1
        common = gcd(common, monomial.coefficient)
    return common


def each_divided(monomials: Monomials, divisor: int) -> Monomials:
    """The monomials, each divided by a common factor of their coefficients."""
    if divisor == 1:
        return monomials
    return tuple(Monomial(m.coefficient // divisor, m.unknown) for m in monomials)


def each_multiplied(monomials: Monomials, factor: int) -> Monomials:
    """The monomials, each times a factor."""
    if factor == 0:
        return ()
    if factor == 1:
        return monomials
    return tuple(Monomial(times(factor, m.coefficient), m.unknown) for m in monomials)


def merged(left: Monomials, right: Monomials) -> Monomials:
    """left + right, by taking at each turn the lowest unknown that remains in either."""
    if len(left) == 0 or len(right) == 0:
        return right if len(left) == 0 else left
    total: list[Monomial] = []
    i = j = 0
    while i < len(left) or j < len(right):
        if j == len(right) or (i < len(left) and left[i].unknown < right[j].unknown):
            total.append(left[i])
            i += 1
        elif i == len(left) or right[j].unknown < left[i].unknown:
            total.append(right[j])
            j += 1
        else:
            coefficient = left[i].coefficient + right[j].coefficient
            if coefficient != 0:
                total.append(Monomial(coefficient, left[i].unknown))
            i += 1
            j += 1
    return tuple(total)


def number_form(number: Ratio) -> LinearForm:
    """The form that is this number."""
    return LinearForm((), number.numerator, number.denominator)


def common_denominator(parts: list[tuple[Ratio, LinearForm]]) -> int:
    """A positive D such that D·weight·form has whole coefficients and constant, for each part.

    Of a form's denominator, D leaves out only what the numerator of its weight cancels.
    """
    denominator = 1
    for weight, form in parts:
        cancelled = 1 if form.denominator == 1 else gcd(weight.numerator, form.denominator)
        needed = weight.denominator * (form.denominator // cancelled)
        denominator = common_multiple(denominator, needed)
    return denominator


def factor_over(denominator: int, weight: Ratio, form: LinearForm) -> int:
    """The numerator of weight·form over that D is this times the form's. Both // are exact."""
    return times(weight.numerator, denominator // weight.denominator) // form.denominator


def weighted_sum(parts: list[tuple[Ratio, LinearForm]]) -> LinearForm:
    """Σ weight·form, added up over a common denominator."""
    denominator = common_denominator(parts)
    summands: list[Monomials] = []
    constant = 0
    for weight, form in parts:
        factor = factor_over(denominator, weight, form)
        summands.append(each_multiplied(form.monomials, factor))
        constant += times(factor, form.constant)
    return LinearForm(_total(summands, 0, len(summands)), constant, denominator)


def _total(summands: list[Monomials], start: int, end: int) -> Monomials:
    """The sum of summands[start:end], by halves, so that a long sum is not copied at each term."""
    if end - start <= 1:
        return summands[start] if start < end else ()
    middle = (start + end) // 2
    return merged(_total(summands, start, middle), _total(summands, middle, end))


PLUS_ONE: Final = Ratio(1, 1)
MINUS_ONE: Final = Ratio(-1, 1)
ZERO_FORM: Final = LinearForm((), 0, 1)
ONE_FORM: Final = LinearForm((), 1, 1)
