"""δ-rationals, by which the simplex takes strict inequalities (Dutertre and de Moura 2006).

`x < c` is read as `x <= c - δ`, and `x > c` as `x >= c + δ`, for one positive infinitesimal δ.
Every value is then `a + b·δ` with a and b rational. Such values add and scale like vectors, and
are ordered by a, and then by b. Finitely many bounds have a solution in δ-rationals exactly if
they have one in rationals: any small enough positive number will do for δ.

All exact arithmetic on them is here. Two hot paths keep the two parts in flat arrays instead:
`Bounds` stores them, and `Estimates` has floating-point copies, which decide nothing.
"""

from typing import final

from mypy_extensions import mypyc_attr

from certlra.terms.rational import Rational, common_divisor, rational_of, times


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class DeltaRational:
    """`(real + delta·δ) / denominator`, with a positive denominator and not in lowest terms.

    It is a sum being made, so `add` and `divide` change it in place.
    """

    def __init__(self, real: int, delta: int, denominator: int) -> None:
        self.real = real
        self.delta = delta
        self.denominator = denominator

    def add(self, factor: int, other: "DeltaRational") -> None:
        self._add(factor, other.real, other.delta, other.denominator)

    def add_parts(self, factor: int, value: Rational, deltas: int) -> None:
        """Add `factor · (value + deltas·δ)`, with no object made for it."""
        if value.denominator != 1:
            deltas = times(deltas, value.denominator)
        self._add(factor, value.numerator, deltas, value.denominator)

    def divide(self, divisor: int) -> None:
        """The divisor is positive."""
        self.denominator *= divisor

    def is_positive(self) -> bool:
        return self.real > 0 or (self.real == 0 and self.delta > 0)

    def compare(self, other: "DeltaRational") -> int:
        """A number with the sign of `self - other`."""
        mine, theirs = self.denominator, other.denominator
        return self.real * theirs - other.real * mine or self.delta * theirs - other.delta * mine

    def limit(self) -> Rational:
        """Its value as δ vanishes."""
        if self.denominator == 1:
            return rational_of(self.real, 1)
        return Rational(self.real, self.denominator)

    def whole_deltas(self) -> int:
        """The b in `a + b·δ`, which must be whole."""
        return self.delta // self.denominator

    def least_inverse_delta(self) -> int:
        """For one that is not positive: the least n such that it stays so with 1/n for δ."""
        return -(self.delta // self.real) if self.delta > 0 else 1

    def at(self, inverse_delta: int) -> Rational:
        """Its value with `1 / inverse_delta` for δ."""
        if self.delta == 0:
            return self.limit()
        return Rational(self.real * inverse_delta + self.delta, self.denominator * inverse_delta)

    def _add(self, factor: int, real: int, delta: int, denominator: int) -> None:
        if real == 0 and delta == 0:
            return
        if denominator != self.denominator:
            if self.denominator % denominator != 0:
                stretch = denominator // common_divisor(denominator, self.denominator)
                self.real, self.delta = times(self.real, stretch), times(self.delta, stretch)
                self.denominator *= stretch
            factor = times(factor, self.denominator // denominator)
        if real != 0:
            self.real += times(factor, real)
        if delta != 0:
            self.delta += times(factor, delta)


def zero() -> DeltaRational:
    return DeltaRational(0, 0, 1)


def from_parts(value: Rational, deltas: int) -> DeltaRational:
    """`value + deltas·δ`."""
    return DeltaRational(value.numerator, deltas * value.denominator, value.denominator)
