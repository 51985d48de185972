"""Assertions that the search is spared: definitions, and disequalities that no model has broken.

Verifiers state hundreds of disequalities between hashes and addresses. The search would have to
choose a side of each at every turn, though values that are moved apart satisfy nearly all of them.
"""

from typing import final

from certlra.certificate.log import ProofLog, StepId
from certlra.smt.preprocess.equivalences import Equivalences
from certlra.smt.preprocess.symbolic import SymbolicTerms
from certlra.terms.model import Valuation
from certlra.terms.table import AND, EQUAL, FALSE, TermLit, Terms


@final
class Postponed:
    """`disequalities` has the step of each clause that holds one, until it is taken."""

    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.terms = terms
        self.equivalences = Equivalences(terms, log)
        self.disequalities: dict[TermLit, StepId] = {}

    def choose(self, facts: dict[TermLit, StepId], symbolic: SymbolicTerms) -> None:
        """Once, before anything is encoded. A symbolic disequality costs the search nothing."""
        self.equivalences.choose(facts)
        for fact, step in facts.items():
            equality = self.denied(fact)
            if equality != FALSE and not symbolic.holds_sides_of(self.terms.of(equality)):
                self.disequalities[fact] = step

    def holds(self, literal: TermLit) -> bool:
        return literal in self.disequalities or literal in self.equivalences.literals

    def denied(self, clause: TermLit) -> TermLit:
        """An equality whose negation makes it true, or else FALSE."""
        term = self.terms.of(clause)
        if clause & 1 == 1:
            for part in list(term.parts) if term.kind == AND else [clause ^ 1]:
                if part & 1 == 0 and self.terms.of(part).kind == EQUAL:
                    return part
        return FALSE

    def broken(self, model: Valuation) -> dict[TermLit, StepId]:
        return {f: step for f, step in self.disequalities.items() if not model.truth(f)}

    def release(self, clauses: dict[TermLit, StepId]) -> None:
        for clause in clauses:
            del self.disequalities[clause]
