"""The products and powers that are linear, and the bound on the numbers that they make.

A *choice of constants* is a term whose only unknowns are ites, of numbers or of such choices.
"""

from certlra.formats.smtlib.builder import OperandError
from certlra.support.budget import Budget
from certlra.support.limits import MOST_ITES_IN_FACTOR, MOST_PRODUCT_BITS, past_limit
from certlra.terms.linear import Linear, Sum, TermIndex, constant
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import CHOICE, Terms


def bounded(term: Linear, index: int) -> Linear:
    """Repeated squaring would fill any memory from a few lines."""
    bits = max(term.constant.bit_length(), term.denominator.bit_length())
    if not term.pack():
        for coefficient in term.coefficients.values():
            bits = max(bits, coefficient.bit_length())
    if bits > MOST_PRODUCT_BITS:
        raise _too_many_bits(index)
    return term


def power(name: str, base: Linear, exponent: Linear) -> Linear:
    if not exponent.is_constant() or exponent.denominator != 1:
        raise OperandError(1, "this power is not linear: the exponent is no whole constant")
    count = exponent.constant
    if count == 1:
        return base
    if not base.is_constant():
        raise OperandError(0, "this power is not linear: the base holds a variable")
    if base.constant == 0 and count == 0:
        raise OperandError(1, "zero to the power zero is not supported")
    if count < 0 and (name == "**" or base.denominator == 1):  # Z3 makes (^ 2 -1) zero
        raise OperandError(1, "this negative exponent is ambiguous: write a quotient")
    size = max(abs(base.constant), base.denominator)
    if (size.bit_length() - 1) * abs(count) > MOST_PRODUCT_BITS:
        raise _too_many_bits(1)
    value = Rational(pow(base.constant, abs(count)), pow(base.denominator, abs(count)))
    return bounded(constant(value if count >= 0 else ONE / value), 1)


def choices_in(terms: Terms, factor: Linear) -> list[TermIndex] | None:
    """The ites of a factor, parts first, or None if some branch holds any other unknown."""
    found = set(factor.coefficients)
    waiting = list(found)
    while waiting:
        term = terms.items[waiting.pop()]
        if term.kind != CHOICE:
            return None
        for branch in term.branches:
            for index in branch.coefficients:
                if index not in found:
                    found.add(index)
                    waiting.append(index)
    return sorted(found)


def is_whole(terms: Terms, term: Linear) -> bool:
    """As the normal form has it. The table need not know that of an ite."""
    waiting, seen = [term], set[TermIndex]()
    while waiting:
        part = waiting.pop()
        if part.denominator != 1:
            return False
        for index in part.variables():
            node = terms.items[index]
            if not node.is_integer and index not in seen:
                if node.kind != CHOICE:
                    return False
                seen.add(index)
                waiting += node.branches
    return True


def product_with_choice(
    terms: Terms, left: Linear, right: Linear, index: int, budget: Budget
) -> Linear | None:
    """Of two terms that are not numbers, if one is a choice. The other moves into its branches."""
    choices = choices_in(terms, left)
    if choices is None:
        choices, left, right = choices_in(terms, right), right, left
    if choices is None:
        return None
    if len(choices) > MOST_ITES_IN_FACTOR:
        raise OperandError(index, past_limit(MOST_ITES_IN_FACTOR, "ites in a factor"))
    products: dict[TermIndex, Linear] = {}
    for choice in choices:
        budget.poll()
        ite = terms.items[choice]
        then = bounded(_distributed(ite.branches[0], right, products), index)
        otherwise = bounded(_distributed(ite.branches[1], right, products), index)
        products[choice] = terms.choice(ite.parts[0], then, otherwise)
    return _distributed(left, right, products)


def _distributed(factor: Linear, term: Linear, products: dict[TermIndex, Linear]) -> Linear:
    """`factor · term`, given the product of each of the factor's ites with the term."""
    total = Sum()
    total.add(term, factor.constant, factor.denominator)
    for index, coefficient in factor.coefficients.items():
        total.add(products[index], coefficient, factor.denominator)
    return total.result()


def _too_many_bits(index: int) -> OperandError:
    return OperandError(index, past_limit(MOST_PRODUCT_BITS, "bits in a product or a quotient"))
