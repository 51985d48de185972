"""Answers queries about an assertion stack.

The stack is the record, and the engine is a cache of it: one can be dropped at any time, and the
next query builds another.
"""

from typing import TYPE_CHECKING, Final, final

from certlra.certificate.standing import Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.engine import (
    AS_INTEGER_PROGRAM,
    IN_ANOTHER_ORDER,
    WITH_MORE_CAUTION,
    Engine,
    StartOver,
)
from certlra.support.budget import Budget
from certlra.terms.assertions import AssertionStack
from certlra.terms.linear import constant
from certlra.terms.model import Valuation
from certlra.terms.objectives import Objective
from certlra.terms.rational import ZERO
from certlra.terms.table import NUMBER, TermLit, Terms

if TYPE_CHECKING:
    from certlra.certificate.optima import ObjectiveEvidence
    from certlra.smt.optimise.integer_programs import IntegerProgram

# An engine is replaced once it is mostly dead, so that a query does not pay for all before it.
TOLERATED_DEAD_VARIABLES: Final = 100
# The time that branching takes has a heavy tail, which restarts cut (Gomes, Selman and Kautz 1998).
MOST_ORDERS: Final = 6
LARGE_ENGINE: Final = 20_000  # variables


@final
class SmtSolver:
    """The engine, if there is one, has the first `encoded` assertions."""

    def __init__(self, terms: Terms, stack: AssertionStack, budget: Budget) -> None:
        self.terms = terms
        self.budget = budget
        self.stack = stack
        self.engine: Engine | None = None
        self.integer_program: IntegerProgram | None = None  # the latest
        self.method = "simplex"  # or "fm" or "omega"
        self.lifts = True  # numeric ites out of atoms
        self.mistakes = 0  # about which terms are symbolic
        self.keeps_rows = False  # derive no atom over a rational, as VIPR cannot split on one
        self.finds_strides = True  # and indicators: new ites, which Coq's checker cannot follow
        self.hands_over = True  # hard conjunctions to the solver for linear programs
        self.gap = ZERO  # relative, at which the search for the last optimum may stop
        self.start: Valuation | None = None  # a model that the next such search may start from
        self.standing: Standing | None = None  # of the latest objective
        self.encoded = 0  # how many assertions the engine has
        self.retired_statistics: dict[str, int] = {}

    def follow_pop(self) -> None:
        """To be called after each pop of the stack."""
        self.encoded = min(self.encoded, len(self.stack.literals))
        if self.engine is not None:
            self.engine.pop_to(self.stack.level)

    def check(self, assumptions: list[TermLit]) -> Valuation | TrimmedProof:
        """In a core, the assumptions are numbered after the assertions.

        Each way of starting over is taken a few times at most, and then its cause is switched off.
        Only the search and branch and cut go on taking turns, each longer than the last.
        """
        order = turn = 0
        while True:
            outcome = self._attempt(assumptions, order)
            if not isinstance(outcome, StartOver):
                return outcome
            if outcome is WITH_MORE_CAUTION:
                self._grow_cautious()
                continue
            if outcome is AS_INTEGER_PROGRAM:
                program = self._integer_program()
                answer = program.decide(self.stack.literals + assumptions, turn)
                if answer is not None:
                    return answer
                turn, self.hands_over = turn + 1, program.is_worth_more_work
                continue
            self.retire_engine()
            if outcome is IN_ANOTHER_ORDER:
                order += 1
                continue
            answer = self._check_as_program(assumptions)
            if answer is not None:
                return answer
            self.hands_over = False

    def engine_for(self, objective: Objective, assumptions: list[TermLit]) -> Engine:
        """An engine that admits these assumptions, and any bounds on the objective."""
        variables = objective.cost.coefficients
        if self.engine is not None and self.engine.postponed is not None:
            self.retire_engine()
        if self.lifts and any(self.terms.items[index].kind != NUMBER for index in variables):
            self._grow_cautious()
        engine = self._updated_engine()
        if engine is None or not engine.admit(assumptions):
            self._grow_cautious()
            engine = self._updated_engine()
            assert engine is not None  # one that lifts nothing admits everything
        engine.aim_at(objective.cost)
        return engine

    def branch_and_cut(
        self, formulas: list[TermLit], standing: Standing
    ) -> "ObjectiveEvidence | TrimmedProof | None":
        """None if the formulas are no mixed-integer program, or if the search would do better."""
        return self._integer_program().optimise(formulas, standing)

    def statistics(self) -> dict[str, int]:
        return _summed(_summed(self.retired_statistics, self.engine), self.integer_program)

    def _attempt(
        self, assumptions: list[TermLit], order: int
    ) -> Valuation | TrimmedProof | StartOver:
        try:
            self.budget.poll()
            if self.method == "fm":
                from certlra.smt.conjunction import Conjunction

                return Conjunction(self.terms, self.stack.literals + assumptions).decide(
                    self.budget
                )
            engine = self._updated_engine()
            if engine is None:
                return WITH_MORE_CAUTION
            engine.drop_aim()
            if self.terms.has_functions or engine.postponed is not None:
                return self._check_with_functions(engine, assumptions)
            if order > 0:
                engine.search.decisions.order.shuffle(order)
            first_index = len(self.stack.literals)
            return engine.check(assumptions, first_index, self.hands_over, order < MOST_ORDERS)
        except BaseException:
            self.retire_engine()  # it was stopped at an arbitrary point
            raise

    def _check_with_functions(
        self, engine: Engine, assumptions: list[TermLit]
    ) -> Valuation | TrimmedProof | StartOver:
        from certlra.smt.functions import Functions

        formulas = self.stack.literals + assumptions
        functions = Functions(self.terms, formulas, engine.log, engine.postponed)
        while isinstance(outcome := engine.check(assumptions, len(self.stack.literals)), Valuation):
            self.budget.poll()
            found = functions.examine(outcome)
            if isinstance(found, Valuation):
                return found
            if not engine.add_theorems(found):
                return WITH_MORE_CAUTION
        return outcome

    def _check_as_program(self, assumptions: list[TermLit]) -> Valuation | TrimmedProof | None:
        """None if the solver for linear programs declines."""
        from certlra.smt.optimise.linear_programs import solve_as_program

        nothing = Objective(constant(ZERO), False)
        result = solve_as_program(
            self.terms, self.stack.literals + assumptions, nothing, self.budget
        )
        return result if result is None or isinstance(result, TrimmedProof) else result.model

    def _integer_program(self) -> "IntegerProgram":
        from certlra.smt.optimise.integer_programs import IntegerProgram

        self.retired_statistics = _summed(self.retired_statistics, self.integer_program)
        self.integer_program = IntegerProgram(
            self.terms, self.budget, self.finds_strides, self.keeps_rows
        )
        return self.integer_program

    def _grow_cautious(self) -> None:
        if self.engine is not None and self.engine.has_mistaken_a_term():
            self.mistakes += 1
        else:
            self.lifts = False
        self.retire_engine()

    def _updated_engine(self) -> Engine | None:
        """The engine, with every assertion. None if it does not admit one of them."""
        has_uninterpreted = self.terms.has_functions or len(self.terms.elements) > 0
        serves_functions = has_uninterpreted and not self.stack.aims
        if serves_functions and self.engine is not None and self.engine.postponed is None:
            self.retire_engine()
        engine = self.engine
        if engine is None or 2 * engine.dead_variables > engine.size() + TOLERATED_DEAD_VARIABLES:
            self.retire_engine()
            engine = self.engine = Engine(self.terms, self.budget, self.lifts, self.method)
            engine.keeps_rows = self.keeps_rows
            if serves_functions:
                engine.serve_functions(self.mistakes)
            engine.encoder.finds_strides = self.finds_strides
            engine.encoder.has_objective = bool(self.stack.aims)
        assertions = self.stack.assertions
        while self.encoded < len(assertions):
            first = end = self.encoded
            level = assertions[first].level
            while end < len(assertions) and assertions[end].level == level:
                end += 1
            formulas = self.stack.literals[first:end]
            if not engine.admit(formulas):
                return None
            engine.add(formulas, first, level)
            self.encoded = end
        return engine

    def free_large_engine(self) -> None:
        """If no query is to follow, its memory is better used for checking."""
        if self.engine is not None and self.engine.size() > LARGE_ENGINE:
            self.retire_engine()

    def retire_engine(self) -> None:
        self.retired_statistics = self.statistics()
        self.engine, self.integer_program, self.encoded = None, None, 0


def _summed(counts: dict[str, int], search: "Engine | IntegerProgram | None") -> dict[str, int]:
    totals = counts.copy()
    for name, count in ({} if search is None else search.statistics()).items():
        totals[name] = totals.get(name, 0) + count
    return totals
