"""Whether a formula seems true, by the trail and else by the values of the simplex."""

from typing import Final, final

from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.guidance import Outlook
from certlra.cdcl.trail import IS_TRUE, UNASSIGNED
from certlra.simplex.bounds import NO_BOUND
from certlra.smt.encoder import NONE, Encoder
from certlra.terms.table import AND, EQUAL, TermLit64

DEEPEST: Final = 3  # connectives. What lies below seems neither true nor false


@final
class ArithmeticOutlook(Outlook):
    """It does not hold the encoder or the search, which would make a cycle."""

    def __init__(self, encoder: Encoder) -> None:
        assert encoder.equalities is not None
        self.terms = encoder.terms
        self.variables = encoder.variables
        self.symbolic = encoder.equalities.symbolic
        self.arithmetic = encoder.theory
        self.derivations = encoder.search.derivations

    def seems_true(self, literal: Lit) -> bool:
        return self._seems_true(self.derivations.label(literal), DEEPEST)

    def choose_phase(self, literal: Lit) -> Lit:
        """An equality of numbers goes by the values, as an inequality does."""
        term = self.terms.of(self.derivations.label(literal))
        if term.kind != EQUAL or self.symbolic.holds_sides_of(term):
            return self.arithmetic.choose_phase(literal)
        return literal ^ 1 if self.seems_true(literal ^ 1) else literal

    def is_informative(self) -> bool:
        """Not while the simplex has no sum."""
        definitions = self.arithmetic.simplex.definitions
        return len(definitions.variables) > len(definitions.is_structural)

    def _seems_true(self, formula: TermLit64, depth: i64) -> bool:
        positive, is_negated = self.variables.get(formula >> 1), formula & 1 == 1
        if positive != NONE:
            literal, bound_of = positive ^ (formula & 1), self.arithmetic.bound_of
            value = self.derivations.trail.values[literal]
            if value != UNASSIGNED:
                return value == IS_TRUE
            if literal < len(bound_of) and bound_of[literal] != NO_BOUND:
                return self.arithmetic.seems_to_hold(bound_of[literal])
        term = self.terms.of(formula)
        if depth == 0 or (term.kind != AND and term.kind != EQUAL):
            return False
        if self.symbolic.holds_sides_of(term):
            return is_negated  # or congruence closure would have propagated it
        for part in self.terms.conjuncts(term):
            if self._seems_true(part ^ (formula & 1), depth - 1) == is_negated:
                return is_negated
        return not is_negated
