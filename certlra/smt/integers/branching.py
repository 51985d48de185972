"""Branch and bound (Land and Doig 1960), with no tree of its own.

It is done by splitting on demand (Barrett, Nieuwenhuis, Oliveras and Tinelli 2006): a branch is a
decision of the search on a new atom `s <= c`. The negation of that atom is `s >= c + 1`, so a split
needs neither a clause nor a step.
"""

from math import floor
from typing import Final, final

from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND
from certlra.simplex.definitions import SimplexVar
from certlra.smt.encoder import Encoder
from certlra.support.noise import next_noise
from certlra.terms.linear import Linear, SparseRow, TermIndex, shifted
from certlra.terms.model import Valuation
from certlra.terms.rational import Rational
from certlra.terms.table import AT_MOST, TermLit

MOST_ATOMS_COUNTED: Final = 50
OPEN_WIDTH: Final = 1e9


@final
class Branching:
    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.search = encoder.search
        self.theory = encoder.theory
        self.simplex = encoder.theory.simplex
        self.noise: i64 = 1

    def choose(self, columns: list[SimplexVar]) -> SimplexVar:
        """The one whose atoms are most active in conflicts, and failing that the narrowest."""
        bounds, activity = self.simplex.bounds, self.search.decisions.order.activity
        best, highest = columns[0], 0.0
        for column in columns:
            upper, lower = bounds.in_force[2 * column], bounds.in_force[2 * column + 1]
            width = OPEN_WIDTH
            if upper != NO_BOUND and lower != NO_BOUND:
                width = min(width, bounds.floats[upper] - bounds.floats[lower])
            score = 1e-200 / (1.0 + abs(width))
            first = bounds.uppers.start[column]
            for index in range(first, min(first + MOST_ATOMS_COUNTED, bounds.uppers.end[column])):
                score += activity[self.theory.literal_of[bounds.uppers.pool[index]] >> 1]
            score *= 1.0 + self.random(1000) * 1e-3
            if score > highest:
                best, highest = column, score
        return best

    def random(self, count: int) -> int:
        self.noise = next_noise(self.noise)
        return int(self.noise) % count

    def at_estimate(self, column: SimplexVar) -> bool:
        """False if the estimate was so far off that the split is settled already."""
        estimate = self.simplex.estimates.reals[column]
        limit = floor(estimate)
        literal = self.encoder.terms.at_most(self.theory.columns.form(column), limit)
        return self._decide(literal ^ (estimate - limit >= 0.5))

    def at_value(self, form: SparseRow, values: dict[TermIndex, Rational]) -> None:
        """The values meet every bound in force, and the form is not whole at them."""
        model, term = Valuation(self.encoder.terms), Linear(form, 0, 1)
        model.numbers = values
        value = model.known_number(term)
        literal = self.encoder.terms.compare(AT_MOST, shifted(term, -value))
        self._decide(literal ^ (2 * (value.numerator % value.denominator) >= value.denominator))

    def _decide(self, literal: TermLit) -> bool:
        own = self.encoder.atom_literal(literal)
        self.theory.link(self.search)
        self.theory.integer_work.splits += 1
        return self.search.try_deciding(own)
