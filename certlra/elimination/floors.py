"""Rounding and divisibility as terms, with as little as possible under each floor."""

from math import gcd

from certlra.terms.linear import Linear, difference, negated, plus_multiple, shifted
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import EQUAL, TRUE, TermLit, Terms


def is_over_integers(terms: Terms, term: Linear) -> bool:
    return all(terms.items[index].is_integer for index in term.coefficients)


def rounded_down(terms: Terms, term: Linear) -> Linear:
    divisor = term.denominator
    row = {
        index: coefficient // divisor
        for index, coefficient in term.coefficients.items()
        if coefficient % divisor == 0 and terms.items[index].is_integer
    }
    whole = Linear(row, term.constant // divisor, 1)
    return plus_multiple(whole, ONE, terms.floor(difference(term, whole)))


def rounded_up(terms: Terms, term: Linear) -> Linear:
    if is_over_integers(terms, term):
        return rounded_down(terms, shifted(term, Rational(term.denominator - 1, term.denominator)))
    return negated(rounded_down(terms, negated(term)))


def wholeness(terms: Terms, term: Linear) -> TermLit:
    """The formula that a term is whole, which it can be. Over integers, a remainder is compared."""
    if not is_over_integers(terms, term):
        return terms.relate(term, EQUAL, rounded_down(terms, term))
    modulus = term.denominator
    indexes = [index for index in sorted(term.coefficients) if term.coefficients[index] % modulus]
    if not indexes:
        return TRUE
    first = term.coefficients[indexes[0]]
    factor = pow(first, -1, modulus) if gcd(first, modulus) == 1 else 1
    if len(indexes) > 1 and abs(nearest_residue(first, modulus)) > 1:
        factor = 1  # it would make the other coefficients no plainer
    row = {index: nearest_residue(factor * term.coefficients[index], modulus) for index in indexes}
    quotient = terms.floor(Linear(row, 0, modulus))
    excess = Linear(row.copy(), -(-factor * term.constant % modulus), 1)
    return terms.compare(EQUAL, plus_multiple(excess, Rational(-modulus), quotient))


def nearest_residue(number: int, modulus: int) -> int:
    residue = number % modulus
    return residue - modulus if 2 * residue > modulus else residue
