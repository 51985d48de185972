"""The limits that rows put on one variable, and the value that is taken between them."""

from typing import final

from certlra.certificate.facts import STRICT, Fact
from certlra.elimination.cases import greatest, least, midpoint
from certlra.elimination.floors import rounded_down, rounded_up
from certlra.terms.linear import Linear, TermIndex, constant, plus_multiple, shifted, variable
from certlra.terms.rational import MINUS_ONE, ONE, ZERO
from certlra.terms.table import AT_LEAST, AT_MOST, TermLit, Terms


@final
class VariableLimit:
    def __init__(self, term: Linear, is_upper: bool, is_strict: bool) -> None:
        self.term = term
        self.is_upper = is_upper
        self.is_strict = is_strict

    def rounded(self, terms: Terms) -> "VariableLimit":
        """The weak limit that says the same of an integer."""
        if self.is_upper != self.is_strict:
            whole = rounded_down(terms, self.term)
        else:
            whole = rounded_up(terms, self.term)
        return VariableLimit(
            self._inwards(whole) if self.is_strict else whole, self.is_upper, False
        )

    def point(self) -> Linear:
        """One that meets it. It stands for infinity, if nothing limits the other side."""
        return self._inwards(self.term) if self.is_strict else self.term

    def admits(self, terms: Terms, term: Linear, strictly: bool) -> TermLit:
        """The formula that a term is on its side."""
        if strictly:
            return terms.relate(term, AT_LEAST if self.is_upper else AT_MOST, self.term) ^ 1
        return terms.relate(term, AT_MOST if self.is_upper else AT_LEAST, self.term)

    def _inwards(self, term: Linear) -> Linear:
        return shifted(term, MINUS_ONE if self.is_upper else ONE)


def solved_for(index: TermIndex, term: Linear) -> Linear:
    """The value of a variable at which a term is zero."""
    return plus_multiple(variable(index), MINUS_ONE / term.coefficient(index), term)


def limits_on(
    index: TermIndex, rows: list[Fact]
) -> tuple[list[VariableLimit], list[VariableLimit]]:
    """The lower and the upper ones, from inequalities that all hold the variable."""
    limits = [
        VariableLimit(
            solved_for(index, row.term), row.term.coefficients[index] > 0, row.relation == STRICT
        )
        for row in rows
    ]
    return [x for x in limits if not x.is_upper], [x for x in limits if x.is_upper]


def value_between(
    terms: Terms, is_integer: bool, lowers: list[VariableLimit], uppers: list[VariableLimit]
) -> tuple[Linear, int]:
    """A term that meets all the limits wherever any number does, and how many cases it has."""
    if is_integer:
        lowers, uppers = [x.rounded(terms) for x in lowers], [x.rounded(terms) for x in uppers]
    sides = [side for side in (lowers, uppers) if side]
    if len(sides) == 2:
        sides = [side for side in sides if not any(limit.is_strict for limit in side)]
        if not sides:
            low, high = [x.term for x in lowers], [x.term for x in uppers]
            return midpoint(greatest(terms, low), least(terms, high)), len(low) * len(high)
    if not sides:
        return constant(ZERO), 1
    side = sides[0] if len(sides[0]) <= len(sides[-1]) else sides[-1]
    points = [limit.point() for limit in side]
    return least(terms, points) if side[0].is_upper else greatest(terms, points), len(points)
