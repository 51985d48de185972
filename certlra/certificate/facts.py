"""Proved inequalities and equalities, and the COMB steps that lead from some to another."""

from typing import Final, final

from certlra.certificate.log import NO_STEP, ProofLog, StepId
from certlra.terms.linear import Linear, Sum, constant, negated, shifted
from certlra.terms.rational import MINUS_ONE, ONE, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, FALSE, TRUE, TermLit, Terms

# How the term of a fact compares with zero. A sum has the greatest relation among its parts.
EQUALS: Final = 0
WEAK: Final = 1
STRICT: Final = 2


@final
class Fact:
    """A literal with its step. It says `term = 0`, `term <= 0` or `term < 0`."""

    def __init__(self, literal: TermLit, step: StepId, term: Linear, relation: int) -> None:
        self.literal = literal
        self.step = step
        self.term = term
        self.relation = relation


def tautology(log: ProofLog, literal: TermLit) -> StepId:
    """As a premise, it brings the literal's negation into the clause of the step."""
    return log.comb([literal], [ONE], literal)


@final
class Prover:
    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.terms = terms
        self.log = log

    def fact(self, literal: TermLit, step: StepId) -> Fact:
        """The literal is a constant, an equality, or an inequality or its negation."""
        if literal <= FALSE:
            return Fact(literal, step, constant(ONE if literal == FALSE else MINUS_ONE), WEAK)
        atom, is_negated = self.terms.of(literal), literal & 1 == 1
        flips = (atom.kind == AT_LEAST) != is_negated
        term = negated(atom.excess()) if flips else atom.excess()
        if is_negated and atom.is_integer:
            return Fact(literal, step, shifted(term, ONE), WEAK)
        return Fact(
            literal, step, term, EQUALS if atom.kind == EQUAL else STRICT if is_negated else WEAK
        )

    def suppose(self, literal: TermLit) -> Fact:
        """A fact whose negation joins the clause of every step derived from it."""
        return self.fact(literal, tautology(self.log, literal))

    def combine(self, facts: list[Fact], multipliers: list[Rational]) -> Fact:
        """A sum, in which every inequality has a positive multiplier, from the facts' steps."""
        result, weights = self._sum(facts, multipliers)
        if result.literal != TRUE:
            result.step = self.log.derive([fact.step for fact in facts], weights, result.literal)
        return result

    def imply(self, facts: list[Fact], multipliers: list[Rational]) -> Fact:
        """The same sum, rounded. Its step is the clause that the facts' literals imply it.

        Over integers, this is a Chvátal-Gomory cut (Gomory 1958; Chvátal 1973).
        """
        result, weights = self._sum(facts, multipliers)
        if result.literal == TRUE:
            return result
        step = self.log.comb([fact.literal for fact in facts], weights, result.literal)
        if result.literal == FALSE:
            return self.fact(FALSE, step)
        atom = self.terms.of(result.literal)
        return self.fact(
            self.terms.atom(atom.kind, atom.form, atom.bound) ^ (result.literal & 1), step
        )

    def _sum(self, facts: list[Fact], multipliers: list[Rational]) -> tuple[Fact, list[Rational]]:
        """The sum with no step, and the multipliers that give exactly its row."""
        total = Sum()
        relation = EQUALS
        for index, fact in enumerate(facts):
            total.add_multiple(fact.term, multipliers[index])
            relation = max(relation, fact.relation)
        term = total.result()
        if relation == STRICT:
            literal = self.terms.compare(AT_LEAST, term, False) ^ 1
        else:
            literal = self.terms.compare(EQUAL if relation == EQUALS else AT_MOST, term, False)
        result = self.fact(literal, NO_STEP)
        scale = MINUS_ONE if term.constant < 0 else ONE
        if literal > FALSE:
            scale = result.term.ratio_to(term)
        return result, [multiplier * scale for multiplier in multipliers]
