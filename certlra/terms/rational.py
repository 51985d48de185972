"""Exact rationals. The standard Fraction is many times slower, and slow to import."""

from math import gcd, inf
from typing import Any, Final, final

from mypy_extensions import i64, mypyc_attr

HALF_WORD: Final = 1 << 31  # two numbers below this size have a product that fits in a word
WORD: Final = 1 << 61
GIANT: Final = 1 << 12_000  # from here on, FLINT is worth its import
SHARED: Final = 128  # whole numbers up to this size are made only once


def giant(number: int) -> Any:
    """FLINT's integer. Python's own take quadratic time to divide and to print."""
    from importlib import import_module

    return import_module("flint").fmpz(number)


def word_gcd(first: i64, second: i64) -> i64:
    """For non-negative words."""
    while second > 1:
        first, second = second, first % second
    return first if second == 0 else 1


def common_divisor(first: int, second: int) -> int:
    """The greatest."""
    if -WORD < first < WORD and -WORD < second < WORD:
        return word_gcd(abs(i64(first)), abs(i64(second)))
    if abs(first) > GIANT and abs(second) > GIANT:
        return int(giant(first).gcd(second))
    return gcd(first, second)


def times(first: int, second: int) -> int:
    """mypyc's own product goes through Python's objects if a factor is negative."""
    if -HALF_WORD < first < HALF_WORD and -HALF_WORD < second < HALF_WORD:
        return int(i64(first) * i64(second))
    return first * second


def _digits(number: int) -> str:
    return str(number) if -WORD < number < WORD or abs(number) < GIANT else str(giant(number))


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Rational:
    """In lowest terms, with a positive denominator. Never changed."""

    def __init__(self, numerator: int, denominator: int = 1) -> None:
        if denominator != 1:
            common = common_divisor(numerator, denominator)
            common = common if denominator > 0 else -common
            if common != 1:
                numerator, denominator = numerator // common, denominator // common
        self.numerator = numerator
        self.denominator = denominator

    def __add__(self, other: "Rational") -> "Rational":
        if self.denominator == other.denominator:
            return Rational(self.numerator + other.numerator, self.denominator)
        left, right = self.numerator, other.numerator
        numerator = times(left, other.denominator) + times(right, self.denominator)
        return Rational(numerator, self.denominator * other.denominator)

    def __neg__(self) -> "Rational":
        return Rational(-self.numerator, self.denominator)

    def __sub__(self, other: "Rational") -> "Rational":
        if self.denominator == other.denominator:
            return Rational(self.numerator - other.numerator, self.denominator)
        return Rational(self.compare(other), self.denominator * other.denominator)

    def __mul__(self, other: "Rational") -> "Rational":
        numerator = times(self.numerator, other.numerator)
        return Rational(numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Rational") -> "Rational":
        numerator = times(self.numerator, other.denominator)
        return Rational(numerator, times(self.denominator, other.numerator))

    def __lt__(self, other: "Rational") -> bool:
        return self.compare(other) < 0

    def __str__(self) -> str:
        if self.denominator == 1:
            return _digits(self.numerator)
        return f"{_digits(self.numerator)}/{_digits(self.denominator)}"

    def floor(self) -> int:
        return self.numerator // self.denominator

    def ceiling(self) -> int:
        return -(-self.numerator // self.denominator)

    def compare(self, other: "Rational") -> int:
        """A number with the sign of `self - other`: its numerator, before any cancelling."""
        if self.denominator == other.denominator:
            return self.numerator - other.numerator
        return times(self.numerator, other.denominator) - times(other.numerator, self.denominator)


_SMALL: Final = [Rational(number) for number in range(-SHARED, SHARED + 1)]


def rational_of(numerator: int, denominator: int) -> Rational:
    """For a number that is to be kept. A small whole one takes no memory."""
    if denominator == 1 and -SHARED <= numerator <= SHARED:
        return _SMALL[numerator + SHARED]
    return Rational(numerator, denominator)


ZERO: Final = rational_of(0, 1)
ONE: Final = rational_of(1, 1)
MINUS_ONE: Final = rational_of(-1, 1)


def approximate(numerator: int, denominator: int) -> float:
    """The nearest float to a quotient whose denominator is positive, or an infinity."""
    if -HALF_WORD < numerator < HALF_WORD and denominator < HALF_WORD:
        return float(i64(numerator)) / float(i64(denominator))
    try:
        return numerator / denominator
    except OverflowError:
        return inf if numerator > 0 else -inf
