"""Rounding and divisibility as terms, with as little as possible under each floor."""

from math import gcd

from certlra.terms.linear import (
    Linear,
    TermIndex,
    difference,
    negated,
    plus_multiple,
    shifted,
    variable,
)
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, FALSE, FLOOR, TRUE, TermLit, Terms


def is_over_integers(terms: Terms, term: Linear) -> bool:
    return all(terms.items[index].is_integer for index in term.coefficients)


def rounded_down(terms: Terms, term: Linear) -> Linear:
    divisor = term.denominator
    row = {
        index: (coefficient - nearest_residue(coefficient, divisor)) // divisor
        for index, coefficient in term.coefficients.items()
        if abs(coefficient) >= divisor and terms.items[index].is_integer
    }
    whole = Linear(row, term.constant // divisor, 1)
    return plus_multiple(whole, ONE, terms.floor(difference(term, whole)))


def rounded_up(terms: Terms, term: Linear) -> Linear:
    if is_over_integers(terms, term):
        return rounded_down(terms, shifted(term, Rational(term.denominator - 1, term.denominator)))
    return negated(rounded_down(terms, negated(term)))


def as_integer(terms: Terms, term: Linear) -> Linear:
    """Equal to a term wherever that is whole. A term and its negation share the floor in it."""
    rationals = [index for index in term.coefficients if not terms.items[index].is_integer]
    if rationals and term.coefficients[min(rationals)] < 0:
        return negated(rounded_down(terms, negated(term)))
    return rounded_down(terms, term)


def wholeness(terms: Terms, term: Linear) -> TermLit:
    """The formula that a term is whole. Over integers, a remainder is compared."""
    if not is_over_integers(terms, term):
        return terms.relate(term, EQUAL, as_integer(terms, term))
    modulus = term.denominator
    indexes = [index for index in sorted(term.coefficients) if term.coefficients[index] % modulus]
    if not indexes:
        return TRUE if term.constant % modulus == 0 else FALSE
    first = term.coefficients[indexes[0]]
    factor = pow(first, -1, modulus) if gcd(first, modulus) == 1 else 1
    if len(indexes) > 1 and abs(nearest_residue(first, modulus)) > 1:
        factor = 1  # it would make the other coefficients no plainer
    row = {index: nearest_residue(factor * term.coefficients[index], modulus) for index in indexes}
    quotient = terms.floor(Linear(row, 0, modulus))
    excess = Linear(row.copy(), -(-factor * term.constant % modulus), 1)
    return terms.compare(EQUAL, plus_multiple(excess, Rational(-modulus), quotient))


def plainer(terms: Terms, literal: TermLit) -> TermLit:
    """The same formula, with no floor that it can do without, and a remainder in its usual form."""
    while (atom := terms.of(literal)).is_atom() and atom.is_integer:
        excess = atom.excess()
        floors = [index for index in atom.form.variables if terms.items[index].kind == FLOOR]
        if len(floors) != 1 or abs(excess.coefficients[floors[0]]) != 1:
            return literal
        floor = floors[0]
        sign = Rational(excess.coefficients[floor])
        excess = plus_multiple(excess, sign, _fraction_under(terms, floor))
        if sign.numerator > 0:  # a floor is at most n if its argument is below n + 1
            literal = terms.compare(AT_LEAST, shifted(excess, -ONE)) ^ 1 ^ (literal & 1)
        else:
            literal = terms.compare(AT_MOST, excess) ^ (literal & 1)
    for index in atom.form.variables:
        if atom.kind == EQUAL and terms.items[index].kind == FLOOR:
            fraction, excess = _fraction_under(terms, index), atom.excess()
            value = plus_multiple(fraction, fraction.factor_to_cancel(index, excess), excess)
            if value.is_constant() and value.offset().floor() == 0:
                whole = difference(terms.items[index].branches[0], value)
                return wholeness(terms, whole) ^ (literal & 1)
    return literal


def _fraction_under(terms: Terms, floor: TermIndex) -> Linear:
    return difference(terms.items[floor].branches[0], variable(floor))


def nearest_residue(number: int, modulus: int) -> int:
    residue = number % modulus
    return residue - modulus if 2 * residue > modulus else residue
