"""Exact numbers as decimals, for people and for programs that know no fractions."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal

from certlra.terms.rational import Rational

DIGITS = 15  # as many as any double keeps
MOST_LEADING_ZEROS = 6


def decimal_of(value: Rational, digits: int = DIGITS, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """To so many significant digits."""
    precision = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
    near = precision.normalize(precision.divide(value.numerator, value.denominator))
    return Decimal(int(near)) if 0 <= near.adjusted() < digits and near == int(near) else near


def decimal_text(value: Rational, digits: int = DIGITS, rounding: str = ROUND_HALF_EVEN) -> str:
    """It has an exponent only if it is very large or very small. JSON takes it as a number."""
    near = decimal_of(value, digits, rounding)
    return (
        f"{near:f}" if -MOST_LEADING_ZEROS <= near.adjusted() < max(digits, DIGITS) else f"{near:e}"
    )


def with_decimal(value: Rational) -> str:
    """The fraction, and beside it the decimal unless that is the same."""
    exact, near = str(value), decimal_text(value)
    return exact if exact == near else f"{exact} ({near})"


def percentage(share: Rational) -> str:
    """Rounded up, so that it never understates a gap."""
    return decimal_text(share * Rational(100), 3, ROUND_UP) + "%"
