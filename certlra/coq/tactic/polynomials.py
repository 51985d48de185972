"""Polynomials as linear terms, in which each product of variables is a variable of its own."""

from certlra.coq.reification import Monomial
from certlra.terms.linear import Linear, Sum, TermIndex, constant, scaled
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import Terms

MOST_PRODUCTS = 100_000  # of two terms, in one multiplication
MOST_BITS = 1 << 20


class TooLargeError(Exception):
    """A product or a power is better taken for an unknown."""


class Polynomials:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.monomials: dict[TermIndex, Monomial] = {}  # of two or more factors, in order
        self._variables: dict[Monomial, TermIndex] = {}

    def factors(self, index: TermIndex) -> Monomial:
        return self.monomials.get(index, (index,))

    def variable(self, factors: Monomial) -> TermIndex:
        if len(factors) == 1:
            return factors[0]
        if factors not in self._variables:
            is_whole = all(self.terms.items[factor].is_integer for factor in factors)
            declare = self.terms.integer if is_whole else self.terms.real
            index = self._variables[factors] = declare(f"m{len(self.monomials)}").lone_variable()
            self.monomials[index] = factors
        return self._variables[factors]

    def product(self, left: Linear, right: Linear) -> Linear:
        if _bits(left) + _bits(right) > MOST_BITS or left.size() * right.size() > MOST_PRODUCTS:
            raise TooLargeError
        if left.is_constant() or right.is_constant():
            factor, term = (left, right) if left.is_constant() else (right, left)
            return scaled(term, factor.offset())
        total, denominator = Sum(), left.denominator * right.denominator
        total.add_multiple(left, right.offset())
        for second, weight in right.coefficients.items():
            if left.constant:
                total.add_variable(second, Rational(left.constant * weight, denominator))
            for first, other in left.coefficients.items():
                factors = tuple(sorted(self.factors(first) + self.factors(second)))
                total.add_variable(self.variable(factors), Rational(other * weight, denominator))
        return total.result()

    def power(self, base: Linear, exponent: int) -> Linear:
        """Coq's checker multiplies that many times, so the exponent is held to what it can do."""
        if exponent > (1 << 16 if base.is_constant() else 1 << 8):
            raise TooLargeError
        result = constant(ONE)
        for digit in f"{exponent:b}":
            result = self.product(result, result)
            result = self.product(result, base) if digit == "1" else result
        return result


def _bits(term: Linear) -> int:
    return max(term.constant.bit_length(), term.denominator.bit_length())
