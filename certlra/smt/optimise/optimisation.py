"""Optimisation modulo theories (OMT): gives each objective to the search that suits it.

Several objectives are lexicographic: each is optimised in turn, with the earlier ones held at their
optima. Independent objectives, which Z3 calls a box, are each optimised alone.
"""

from typing import final

from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.preprocess.conjuncts import are_conjunctions
from certlra.smt.solver import SmtSolver
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.model import Valuation
from certlra.terms.objectives import FEASIBLE, OPTIMAL
from certlra.terms.rational import ZERO
from certlra.terms.table import TermLit


@final
class Optimisation:
    """If it stops short once there is a model, the last of `optima` is FEASIBLE."""

    def __init__(
        self, solver: SmtSolver, assumptions: list[TermLit], are_independent: bool
    ) -> None:
        self.solver = solver
        self.terms = solver.terms
        self.assumptions = assumptions
        self.are_independent = are_independent
        self.optima: list[ObjectiveEvidence] = []
        self.reason = ""  # why it stopped short

    def run(self) -> Valuation | TrimmedProof:
        """A refutation, or the best model: for the first objective, if they are independent."""
        solver, objectives = self.solver, self.solver.stack.objectives()
        start, solver.start = solver.start, None
        for objective in objectives:
            # A certificate ends at the first objective that is not settled.
            standing = Standing(objective, solver.gap if objective is objectives[-1] else ZERO)
            if start is not None:
                start.number(objective.term)
            standing.best, solver.standing = start, standing
            result = self._as_far_as_it_gets(standing)
            if isinstance(result, TrimmedProof):
                return result
            self.optima.append(result)
            start = result.model
            if self.are_independent and result.outcome != FEASIBLE:
                continue
            if result.outcome != OPTIMAL:
                break
            self.assumptions = [*self.assumptions, objective.held_at(self.terms, result.value)]
        return self.optima[0 if self.are_independent else -1].model

    def _as_far_as_it_gets(self, standing: Standing) -> ObjectiveEvidence | TrimmedProof:
        try:
            result = self._optimise(standing)
        except BaseException as error:
            self.solver.retire_engine()  # it was stopped at an arbitrary point
            best, self.reason = standing.best, _reason_for(error)
            if best is None or not self.reason:
                raise
            best.number(standing.objective.term)
            return ObjectiveEvidence(standing.objective, FEASIBLE, best)
        if isinstance(result, ObjectiveEvidence) and result.outcome == FEASIBLE:
            self.reason = "gap"
        return result

    def _optimise(self, standing: Standing) -> ObjectiveEvidence | TrimmedProof:
        solver = self.solver
        solver.budget.poll()
        formulas = solver.stack.literals + self.assumptions
        if solver.method == "simplex" and are_conjunctions(self.terms, formulas):
            from certlra.smt.optimise.linear_programs import solve_as_program

            result = solve_as_program(self.terms, formulas, standing.objective, solver.budget)
            result = result or solver.branch_and_cut(formulas, standing)
            if result is not None:
                return result
        from certlra.smt.optimise.descent import Descent

        return Descent(solver, self.assumptions, standing).run()


def _reason_for(error: BaseException) -> str:
    """Empty unless it is a way of stopping that leaves the best point good."""
    if isinstance(error, OutOfTimeError):
        return "timeout"
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    return "incomplete" if isinstance(error, GaveUpError) else ""
