"""The form that `simplify` gives to sums, products and comparisons."""

import operator
from collections.abc import Sequence
from math import gcd
from typing import Any, Self

from certlra.z3 import operators as op
from certlra.z3.expressions import ExprRef, Number, node, numeral, truth
from certlra.z3.sorts import BOOL, INT, REAL, SortRef

RELATIONS = {op.LE: operator.le, op.GE: operator.ge, op.EQ: operator.eq}


class Polynomial:
    """A constant, and a coefficient for each monomial, in order of appearance."""

    def __init__(self, sort: SortRef) -> None:
        self.sort = sort
        self.constant: Number = 0
        self.coefficients: dict[ExprRef, Number] = {}

    def add(self, term: ExprRef, factor: Number = 1) -> Self:
        """The term is simplified already."""
        for addend in term._args if term._kind == op.ADD else (term,):
            coefficient, factors = _split(addend)
            if not factors:
                self.constant += factor * coefficient
                continue
            monomial = factors[0] if len(factors) == 1 else node(op.MUL, self.sort, factors)
            self.coefficients[monomial] = self.coefficients.get(monomial, 0) + factor * coefficient
        return self

    def to_real(self) -> "Polynomial":
        real = Polynomial(REAL)
        real.constant = self.constant
        real.coefficients = {node(op.TO_REAL, REAL, (m,)): c for m, c in self.coefficients.items()}
        return real

    def is_number(self) -> bool:
        return not any(self.coefficients.values())

    def term(self) -> Any:
        sort = self.sort
        addends = [numeral(self.constant, sort)] if self.constant or self.is_number() else []
        for monomial, coefficient in self.coefficients.items():
            if coefficient == 1:
                addends.append(monomial)
            elif coefficient != 0:
                factors = (numeral(coefficient, sort), *_split(monomial)[1])
                addends.append(node(op.MUL, sort, factors))
        return addends[0] if len(addends) == 1 else node(op.ADD, sort, tuple(addends))


def product(sort: SortRef, operands: Sequence[ExprRef]) -> Any:
    """A number is multiplied into a sum, and nothing else is."""
    coefficient: Number = 1
    factors: list[ExprRef] = []
    for operand in operands:
        number, others = _split(operand)
        coefficient *= number
        factors += others
    if not factors:
        return numeral(coefficient, sort)
    rest = factors[0] if len(factors) == 1 else node(op.MUL, sort, tuple(factors))
    return Polynomial(sort).add(rest, coefficient).term()


def comparison(kind: int, first: ExprRef, second: ExprRef) -> Any:
    """What both sides have goes to the left, and the constant to the right."""
    sort = first._sort
    left, right = Polynomial(sort).add(first), Polynomial(sort).add(second)
    for monomial in left.coefficients:
        left.coefficients[monomial] -= right.coefficients.pop(monomial, 0)
    excess = right.constant - left.constant
    if left.is_number() and right.is_number():
        return truth(RELATIONS[kind](0, excess))
    left.constant, right.constant = (-excess, 0) if left.is_number() else (0, excess)
    if sort is INT and right.is_number():
        divisor = gcd(*map(int, left.coefficients.values()))
        if kind == op.EQ and excess % divisor:
            return truth(False)
        left.coefficients = {m: c // divisor for m, c in left.coefficients.items()}
        right.constant = -(-excess // divisor) if kind == op.GE else excess // divisor
    return node(kind, BOOL, (left.term(), right.term()))


def _split(term: ExprRef) -> tuple[Number, tuple[ExprRef, ...]]:
    """The coefficient of a simplified term, and its other factors."""
    factors = term._args if term._kind == op.MUL else (term,)
    return (factors[0]._payload, factors[1:]) if factors[0]._kind == op.NUMERAL else (1, factors)
