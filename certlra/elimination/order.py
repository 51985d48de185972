"""Which open variable of a cube to eliminate next."""

from typing import Final

from certlra.elimination.cube import Cube
from certlra.terms.linear import TermIndex

# Kinds of variable, the first to go first.
FREE_OR_RATIONAL: Final = 0  # an integer is free if it is limited on one side at most
EXACT: Final = 1
INEXACT: Final = 2
NOT_YET: Final = 3  # an integer that shares a row with an open rational


def cheapest_variable(cube: Cube) -> TermIndex:
    """Of its kind, the one for which Fourier-Motzkin would add the fewest rows."""
    best = (NOT_YET + 1, 0, 0)
    for index, rows in cube.open.items():
        uppers = sum(1 for row in rows.values() if row.term.coefficients[index] > 0)
        lowers = len(rows) - uppers
        kind = FREE_OR_RATIONAL
        if not cube.terms.items[index].is_integer:
            if len(rows) <= 3:  # it adds none
                return index
        elif _meets_rational(cube, index):
            kind = NOT_YET
        elif lowers * uppers > 0:
            kind = EXACT if is_exact(cube, index) else INEXACT
        best = min(best, (kind, lowers * uppers - lowers - uppers, index))
    return best[2]


def is_exact(cube: Cube, index: TermIndex) -> bool:
    """Whether all the limits on one side of an integer can be rounded."""
    sides: set[bool] = set()
    for row in cube.open[index].values():
        own = row.term.coefficients[index]
        if any(c % own != 0 for c in cube.open_part(row.term).values()):
            sides.add(own > 0)
    return len(sides) < 2


def _meets_rational(cube: Cube, index: TermIndex) -> bool:
    for row in cube.open[index].values():
        for other in row.term.coefficients:
            if other in cube.open and not cube.terms.items[other].is_integer:
                return True
    return False
