"""Searches over formulas that no script has asserted."""

from typing import Final, final

from certlra.certificate.trimming import TrimmedProof
from certlra.quantifiers.steering import Steering
from certlra.smt.engine import Engine
from certlra.smt.solver import SmtSolver
from certlra.support.budget import Budget
from certlra.terms.assertions import Assertion, AssertionStack
from certlra.terms.model import Valuation
from certlra.terms.table import TermLit, Terms

MOST_EFFORT_IN_QUESTION: Final = 300  # conflicts, and rounds of the search for integers
WORK_OF_QUESTION: Final = 20
WORK_OF_CONFLICT: Final = 40
VARIABLES_PER_WORK: Final = 4


@final
class Enumerator:
    """A complete search of a conjunction that grows."""

    def __init__(self, terms: Terms, formulas: list[TermLit], budget: Budget) -> None:
        self.steering = Steering(budget)
        self.solver = SmtSolver(terms, AssertionStack(), self.steering)
        for formula in formulas:
            self.add(formula)

    def add(self, formula: TermLit) -> None:
        self.solver.stack.add(Assertion(formula))

    def formulas(self) -> list[TermLit]:
        return self.solver.stack.literals

    def check(self) -> Valuation | TrimmedProof:
        self.steering.follow(self.solver)
        try:
            return self.solver.check([])
        finally:
            self.steering.follow(None)  # the command collects no cycles


@final
class WorkAllowance:
    """For work that may be left undone. It is counted, and not timed, so that runs agree."""

    def __init__(self, work: int, budget: Budget) -> None:
        self.work = work
        self.budget = budget

    def is_spent(self) -> bool:
        return self.work <= 0


@final
class Oracle:
    """Answers easy questions about some formulas, for as long as an allowance lasts."""

    def __init__(self, terms: Terms, formulas: list[TermLit], allowance: WorkAllowance) -> None:
        self.terms = terms
        self.formulas = formulas
        self.allowance = allowance
        self._engine: Engine | None = None

    def ask(self, assumptions: list[TermLit]) -> Valuation | list[TermLit] | None:
        """A model, or some assumptions that have none, or None if it does not know."""
        if self.allowance.is_spent():
            return None
        engine = self._started()
        before = engine.effort()
        found = engine.attempt(assumptions, len(self.formulas), MOST_EFFORT_IN_QUESTION)
        work = WORK_OF_QUESTION + len(assumptions) + engine.size() // VARIABLES_PER_WORK
        self.allowance.work -= work + WORK_OF_CONFLICT * (engine.effort() - before)
        if not isinstance(found, TrimmedProof):
            return found
        first = len(self.formulas)
        return [assumptions[index - first] for index in found.core() if index >= first]

    def excludes(self, assumptions: list[TermLit]) -> bool:
        return isinstance(self.ask(assumptions), list)

    def _started(self) -> Engine:
        engine = self._engine
        if engine is None:
            engine = self._engine = Engine(self.terms, self.allowance.budget, False, "simplex")
            engine.admit(self.formulas)
            engine.add(self.formulas, 0, 0)
        return engine
