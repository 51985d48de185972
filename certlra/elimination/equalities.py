"""Solves equalities. Over integers it takes Euclid's algorithm, as the Omega test does (Pugh 1991).

So only kept variables are ever asked to be divisible, and no remainders need to be tried in turn.
"""

from certlra.certificate.facts import Fact
from certlra.elimination.cube import MOST_CASES_IN_LEMMA
from certlra.elimination.floors import (
    as_integer,
    nearest_residue,
    wholeness,
)
from certlra.elimination.limits import solved_for
from certlra.elimination.pointed_cube import PointedCube
from certlra.terms.linear import Linear, TermIndex, difference, variable
from certlra.terms.rational import ZERO


def solve(pointed: PointedCube, equality: Fact) -> None:
    """One open variable goes, or a new one with smaller coefficients takes its place."""
    terms, row = pointed.terms, pointed.cube.open_part(equality.term)
    ranks = [
        (abs(c) if terms.items[v].is_integer else 0, len(pointed.cube.open[v]), -v)
        for v, c in row.items()
    ]
    index = -min(ranks)[2]
    value, divisor = solved_for(index, equality.term), abs(row[index])
    if not terms.items[index].is_integer or terms.is_integer(value):
        _substitute(pointed, index, value, value, 1)
    elif all(coefficient % divisor == 0 for coefficient in row.values()):
        _substitute(pointed, index, value, as_integer(terms, value), MOST_CASES_IN_LEMMA)
        whole = {v: -c // row[index] for v, c in row.items() if v != index}
        pointed.cube.add(wholeness(terms, difference(value, Linear(whole, 0, 1))))
    else:  # a step of Euclid's algorithm, which leaves the other coefficients smaller
        multiples = {v: (c - nearest_residue(c, divisor)) // row[index] for v, c in row.items()}
        others = Linear({v: c for v, c in multiples.items() if c != 0 and v != index}, 0, 1)
        total = pointed.model.numbers.get(index, ZERO) + pointed.model.number(others)
        value = difference(variable(pointed.helper(total)), others)
        _substitute(pointed, index, value, value, 1)


def _substitute(
    pointed: PointedCube, index: TermIndex, term: Linear, value: Linear, cases: int
) -> None:
    """The value is equal to the term, but is written as an integer if the variable is one."""
    for row in pointed.cube.settle(index, value, cases):
        pointed.cube.add(pointed.row_with(row.literal, {index: term}))
