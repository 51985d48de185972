"""The values of terms along a ray, as docs/certificates.md defines them."""

from fractions import Fraction
from math import floor

from certlra.analysis.claims import fraction
from certlra.certificate.reading import Section
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex, variable
from certlra.terms.rational import ZERO
from certlra.terms.table import (
    AND,
    AT_LEAST,
    AT_MOST,
    CHOICE,
    FLOOR,
    ITE,
    NUMBER,
    XOR,
    TermLit,
    TermNode,
)

Affine = tuple[Fraction, Fraction]  # the a and b of `a + b·t`


class Ray:
    def __init__(self, section: Section, is_far: bool) -> None:
        self.section = section
        self.is_far = is_far
        self.numbers: dict[TermIndex, Affine] = {}
        self.truths: dict[TermIndex, bool] = {}
        self._visited = WordMap(0)

    def truth(self, literal: TermLit) -> bool:
        self._evaluate([literal])
        return self._known_truth(literal)

    def number(self, term: Linear) -> Affine:
        self._evaluate([2 * index for index in term.coefficients])
        return self._known_number(term)

    def _known_truth(self, literal: TermLit) -> bool:
        return self.truths[literal >> 1] != bool(literal & 1)

    def _known_number(self, term: Linear) -> Affine:
        start, slope = Fraction(term.constant), Fraction(0)
        for index, coefficient in term.coefficients.items():
            start += coefficient * self.numbers[index][0]
            slope += coefficient * self.numbers[index][1]
        return start / term.denominator, slope / term.denominator

    def _evaluate(self, literals: list[TermLit]) -> None:
        for index in self.section.terms.visit(literals, self._visited):
            term = self.section.terms.items[index]
            if term.kind in (NUMBER, CHOICE, FLOOR):
                self.numbers[index] = self._number(index, term)
            else:
                self.truths[index] = self._truth(index, term)

    def _number(self, index: TermIndex, term: TermNode) -> Affine:
        if term.kind == NUMBER:
            start = self.section.model.number(variable(index))
            return fraction(start), fraction(self.section.ray.get(term.name, ZERO))
        if term.kind == CHOICE:
            return self._known_number(term.branches[0 if self._known_truth(term.parts[0]) else 1])
        below, slope = self._known_number(term.branches[0])
        if self.is_far:
            return Fraction(floor(below)), slope
        return Fraction(floor(below) - (below.denominator == 1 and slope < 0)), Fraction(0)

    def _truth(self, index: TermIndex, term: TermNode) -> bool:
        parts = [self._known_truth(part) for part in term.parts]
        if term.is_atom():
            start, slope = self._known_number(term.excess())
            sign = (slope or start) if self.is_far else (start or slope)
            return sign == 0 or term.kind == (AT_MOST if sign < 0 else AT_LEAST)
        if term.kind == AND:
            return all(parts)
        if term.kind == XOR:
            return parts[0] != parts[1]
        if term.kind == ITE:
            return parts[1 if parts[0] else 2]
        return self.section.model.truth(2 * index)
