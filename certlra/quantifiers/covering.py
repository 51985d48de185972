"""Eliminates variables from any formula, by lazy model enumeration (Monniaux 2010).

Each model that no case covers yet gives an implicant, and the projection of that is the next case.
"""

from typing import Final, final

from certlra.certificate.facts import Prover
from certlra.certificate.log import ProofLog
from certlra.certificate.trimming import TrimmedProof
from certlra.elimination.implicants import Implicant, depending_on
from certlra.elimination.pointed_cube import Helpers, PointedCube
from certlra.elimination.virtual_substitution import Projection
from certlra.quantifiers.expansion import Expansion, irredundant
from certlra.quantifiers.parts import Component, Solution, Spine, independent_parts, no_solution
from certlra.quantifiers.plainness import factored, plainest
from certlra.quantifiers.searches import Enumerator, WorkAllowance
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError
from certlra.terms.linear import TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import CHOICE, TermLit, Terms

MOST_CASES: Final = 10_000
MOST_SIZE: Final = 2_000_000  # comparisons and values, in all the cases and their proofs
WORK_OF_SHORTENING: Final = 200_000  # about a second
MOST_CASES_TO_THIN: Final = 20
MOST_KEPT_CHOICES: Final = 3  # that are split into cases, which are easier to read


@final
class Eliminator:
    """`cases` and `is_shortening` say how far it has got."""

    def __init__(self, terms: Terms, mark: str, budget: Budget) -> None:
        self.terms = terms
        self.budget = budget
        self.prover = Prover(terms, ProofLog())
        self.helpers = Helpers(terms, mark)
        self.cases = 0
        self.size = 0
        self.is_shortening = False

    def solve(self, formula: TermLit, variables: set[TermIndex]) -> Solution:
        terms, first_helper = self.terms, len(self.helpers.made)
        opened, conjuncts = depending_on(terms, variables, formula), Spine(terms, formula).conjuncts
        context = [conjunct for conjunct in conjuncts if conjunct >> 1 not in opened]
        solution = Solution(formula, context, independent_parts(terms, conjuncts, opened))
        if len(solution.parts) != 1 and (refuted := self._refuted(formula, conjuncts)) is not None:
            return refuted
        choices = {i for i in terms.visit([formula], WordMap(0)) if terms.items[i].kind == CHOICE}
        if 0 < len(choices - opened) <= MOST_KEPT_CHOICES:
            opened = depending_on(terms, variables | choices, formula)
        allowance, results = WorkAllowance(WORK_OF_SHORTENING, self.budget), context.copy()
        for part in solution.parts:
            points = self._cover(part, context, opened)
            self.is_shortening = True
            cubes = [case.condition for case in part.cases]
            expansion = Expansion(terms, context, cubes, points, allowance)
            results.append(factored(terms, expansion.shortened()))
            part.witness = part.cases
            if len(cubes) <= MOST_CASES_TO_THIN:
                conditions = [terms.conjunction(cube) ^ 1 for cube in cubes]
                needed = irredundant(terms, conditions, expansion.anywhere)
                part.witness = [part.cases[conditions.index(each)] for each in needed]
        solution.result = plainest(terms, results, allowance)
        solution.helpers, self.is_shortening = self.helpers.made[first_helper:], False
        return solution

    def _refuted(self, formula: TermLit, conjuncts: list[TermLit]) -> Solution | None:
        """One part may have no solution, while another has too many to list."""
        found = Enumerator(self.terms, conjuncts, self.budget).check()
        return no_solution(formula, conjuncts, found) if isinstance(found, TrimmedProof) else None

    def _cover(
        self, part: Component, context: list[TermLit], opened: set[TermIndex]
    ) -> list[Valuation]:
        """Find its cases, and return a point of each."""
        terms, points = self.terms, []
        self.is_shortening, self.helpers.first = False, len(self.helpers.made)
        formula = terms.conjunction(part.conjuncts)
        search = Enumerator(terms, context + part.conjuncts, self.budget)
        while isinstance(found := search.check(), Valuation):
            implicant = Implicant(found, formula, opened)
            case = Projection(PointedCube(implicant, self.prover, self.helpers), self.budget).case()
            self._count(case.size())
            part.cases.append(case)
            points.append(found)
            search.add(terms.conjunction(case.condition) ^ 1)
        part.refuted, part.refutation = search.formulas(), found
        return points

    def _count(self, size: int) -> None:
        self.cases += 1
        self.size += size
        if self.cases > MOST_CASES:
            raise GaveUpError(f"the result is past the limit of {MOST_CASES:,} cases")
        if self.size > MOST_SIZE:
            raise GaveUpError(
                f"the result and its witness are past the limit of {MOST_SIZE:,} comparisons and "
                f"values, after {self.cases:,} cases"
            )
