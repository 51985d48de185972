"""The row that leaves room for a variable between two of its limits."""

from certlra.elimination.cube import Cube
from certlra.elimination.floors import is_over_integers
from certlra.elimination.limits import VariableLimit
from certlra.terms.linear import shifted
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import TRUE, TermLit, Terms


def can_round(cube: Cube, limit: VariableLimit) -> bool:
    """Whether that would put no open variable under a floor."""
    return all(c % limit.term.denominator == 0 for c in cube.open_part(limit.term).values())


def shadow(cube: Cube, low: VariableLimit, high: VariableLimit, is_integer: bool) -> TermLit:
    """It is exact, unless neither limit of an integer can be rounded."""
    terms = cube.terms
    if not is_integer or terms.is_integer(low.term) or terms.is_integer(high.term):
        return high.admits(terms, low.term, low.is_strict or high.is_strict)
    dark = _dark_shadow(terms, low, high)
    if dark != TRUE and can_round(cube, high):
        return low.admits(terms, high.rounded(terms).term, low.is_strict)
    if dark != TRUE and can_round(cube, low):
        return high.admits(terms, low.rounded(terms).term, high.is_strict)
    return dark


def _dark_shadow(terms: Terms, low: VariableLimit, high: VariableLimit) -> TermLit:
    """A gap so wide that it must hold an integer (Pugh 1991)."""
    width = ONE
    if is_over_integers(terms, low.term) and is_over_integers(terms, high.term):
        first, second = low.term.denominator, high.term.denominator
        width = Rational((first - 1) * (second - 1), first * second)
    return high.admits(terms, shifted(low.term, width), low.is_strict and high.is_strict)
