"""Adds up linear expressions in machine words, with nothing allocated but the result."""

from typing import final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from certlra.support.arrays import Stack
from certlra.terms.linear import Linear, Sum, coefficient_in, monomial, variable_in
from certlra.terms.rational import HALF_WORD, common_divisor, times, word_gcd


@final
class PackedSum:
    """A sparse accumulator (Gilbert, Moler and Schreiber 1992), for one sum after another.

    Once a number might outgrow a monomial, the sum moves to `wide`, and is finished there.
    """

    def __init__(self) -> None:
        self.monomials = Stack()  # some may have cancelled
        self.constant = 0
        self.denominator: i64 = 1
        self.height: i64 = 0  # no coefficient is larger
        self.wide: Sum | None = None
        self._positions = vec[i32]()  # by variable: where its monomial is, if it has one

    def clear(self) -> None:
        self.monomials.size = 0
        self.constant, self.denominator, self.height, self.wide = 0, 1, 0, None

    def add(self, term: Linear, numerator: int, denominator: int) -> None:
        """Add `term · numerator / denominator`, where the denominator is positive."""
        if self.wide is None and self._add_packed(term, numerator, denominator * term.denominator):
            return
        wide = self.wide
        if wide is None:
            wide = Sum()
            wide.add(self.result())
            self.wide = wide
        wide.add(term, numerator, denominator)

    def result(self) -> Linear:
        wide = self.wide
        if wide is not None:
            return wide.result()
        self.drop_zeros()
        if self.denominator != 1:
            common = self.content(i64(common_divisor(self.constant, self.denominator)))
            self.divide(common)
            self.constant //= int(common)  # or mypyc would take the constant for a word too
            self.denominator //= common
        term = Linear(None, self.constant, self.denominator)
        if self.monomials.size > 0:
            term.monomials, term.height = self.monomials.items[: self.monomials.size], self.height
        return term

    def drop_zeros(self) -> None:
        """Nothing may be added afterwards. It also makes the height exact."""
        words = self.monomials.items
        kept: i64 = 0
        height: i64 = 0
        for position in range(self.monomials.size):
            size = abs(coefficient_in(words[position]))
            if size != 0:
                words[kept] = words[position]
                kept, height = kept + 1, max(height, size)
        self.monomials.size, self.height = kept, height

    def content(self, common: i64) -> i64:
        """The greatest common divisor of a positive number and the coefficients."""
        for position in range(self.monomials.size):
            if common == 1:
                break
            common = word_gcd(abs(coefficient_in(self.monomials.at(position))), common)
        return common

    def divide(self, divisor: i64) -> None:
        """The coefficients alone, which are multiples of the divisor."""
        if divisor != 1:
            words = self.monomials.items
            for position in range(self.monomials.size):
                word = words[position]
                size = coefficient_in(word)
                quotient = -size if divisor == -1 else size // divisor
                words[position] = monomial(variable_in(word), quotient)

    def _add_packed(self, term: Linear, numerator: int, denominator: int) -> bool:
        """False if the numbers are too large. The sum then has the value that it had."""
        if not (term.pack() and -HALF_WORD < numerator < HALF_WORD and denominator < HALF_WORD):
            return False
        factor = i64(numerator)
        if denominator != self.denominator:
            if not self._widen(i64(denominator)):
                return False
            factor *= self.denominator // i64(denominator)
        if abs(factor) >= HALF_WORD or self.height + term.height * abs(factor) >= HALF_WORD:
            return False
        self.height += term.height * abs(factor)
        if term.constant != 0:
            self.constant += times(term.constant, factor)
        for word in term.monomials:
            self._add_monomial(variable_in(word), coefficient_in(word) * factor)
        return True

    def _add_monomial(self, variable: i64, coefficient: i64) -> None:
        slot = 2 * variable if variable >= 0 else -2 * variable - 1
        if slot >= len(self._positions):
            self._positions = extend(self._positions, vec[i32]([0] * (slot + 64)))
        monomials, position = self.monomials, i64(self._positions[slot])
        if position < monomials.size:
            word = monomials.at(position)
            if variable_in(word) == variable and coefficient_in(word) != 0:
                monomials.items[position] = word + coefficient
                return
        self._positions[slot] = i32(monomials.size)
        monomials.push(monomial(variable, coefficient))

    def _widen(self, denominator: i64) -> bool:
        factor = denominator // word_gcd(self.denominator, denominator)
        if factor * max(self.height, self.denominator) >= HALF_WORD:
            return False
        if factor != 1:
            words = self.monomials.items
            for position in range(self.monomials.size):
                words[position] += coefficient_in(words[position]) * (factor - 1)
            self.constant = times(self.constant, factor)
            self.denominator *= factor
            self.height *= factor
        return True
