"""The shadow of a conjunction over the rationals, by Fourier-Motzkin. Each row has a derivation."""

from typing import final

from certlra.certificate.facts import Fact
from certlra.certificate.trimming import TrimmedProof
from certlra.elimination.fourier_motzkin import FourierMotzkin
from certlra.elimination.shadow_case import case_of
from certlra.quantifiers.parts import Component, Solution, Spine, no_solution
from certlra.simplex.row_set import RowSet
from certlra.smt.conjunction import Conjunction
from certlra.support.budget import Budget
from certlra.terms.linear import TermIndex
from certlra.terms.table import FALSE, TermLit, Terms


@final
class Shadow:
    """Its rows are not redundant. Raises NotConjunctionError for any other kind of formula."""

    def __init__(
        self, terms: Terms, formulas: list[TermLit], keep: set[TermIndex], budget: Budget
    ) -> None:
        self.terms = terms
        self.formulas = formulas
        self.conjunction = Conjunction(terms, formulas)
        self.conjunction.forbid_disequalities()
        self.prover = self.conjunction.prover
        self.elimination = FourierMotzkin(self.prover, self.conjunction.facts, keep, budget, True)
        self.rows = self._rows(budget)

    def solution(self) -> Solution:
        terms, rows = self.terms, [row.literal for row in self.rows]
        formula = terms.conjunction(self.formulas)
        conjuncts = Spine(terms, formula).conjuncts
        if rows == [FALSE]:
            return no_solution(formula, conjuncts, None)
        part = Component(conjuncts)
        part.cases = part.witness = [case_of(self.elimination, conjuncts, rows)]
        solution = Solution(formula, [], [part])
        solution.result = terms.conjunction(rows)
        part.refuted = [*conjuncts, solution.result ^ 1]
        return solution

    def derivation(self, row: Fact) -> TrimmedProof:
        """A refutation of its denial. The last step has two hints: the row, and the denial."""
        log = self.prover.log
        denial = log.assume(row.literal ^ 1, len(self.formulas))
        return TrimmedProof(log, log.resolve([], [row.step, denial]))

    def _rows(self, budget: Budget) -> list[Fact]:
        if self.elimination.contradiction is not None:
            return [self.elimination.contradiction]
        rows = RowSet(self.elimination.remaining, budget)
        if multipliers := rows.refute_all():
            facts = [rows.facts[index] for index in multipliers]
            return [self.prover.combine(facts, list(multipliers.values()))]
        return sorted(rows.without_redundancy(), key=self._reading_order)

    def _reading_order(self, fact: Fact) -> tuple[int, list[int], list[int], int]:
        form = self.terms.of(fact.literal).form
        first = fact.term.coefficients[form.variables[0]]
        return len(form.variables), list(form.variables), form.coefficients, first
