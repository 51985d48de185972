"""Optimisation modulo theories (OMT), by linear search (Sebastiani and Tomasi 2012).

Each model is improved by the primal simplex within its truth assignment, and the search is then
asked for a better one, until that is refuted. Several objectives are lexicographic: each is
optimised in turn, with the earlier ones held at their optima. Independent objectives, which Z3
calls a box, are each optimised alone.
"""

from math import lcm
from typing import final

from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.engine import Engine, StartOver
from certlra.smt.optimise.linear_programs import solve_as_program
from certlra.smt.polyhedron import Polyhedron
from certlra.smt.solver import SmtSolver
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.linear import variable
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED, Objective
from certlra.terms.ranges import Limit, Range, ranges_of
from certlra.terms.rational import ZERO
from certlra.terms.table import TermLit


@final
class Optimisation:
    """If time runs out once there is a model, the last of `optima` is FEASIBLE."""

    def __init__(
        self, solver: SmtSolver, assumptions: list[TermLit], are_independent: bool
    ) -> None:
        self.solver = solver
        self.terms = solver.terms
        self.assumptions = assumptions
        self.are_independent = are_independent
        self.optima: list[ObjectiveEvidence] = []
        self.best: Valuation | None = None
        self.reason = ""  # why it stopped short

    def run(self) -> Valuation | TrimmedProof:
        """A refutation, or the best model: for the first objective, if they are independent."""
        for objective in self.solver.stack.objectives():
            try:
                result = self._optimise(objective)
            except BaseException as error:
                self.solver.retire_engine()  # it was stopped at an arbitrary point
                best = self.best
                if best is None or not isinstance(error, (OutOfTimeError, GaveUpError)):
                    raise
                self.reason = "timeout" if isinstance(error, OutOfTimeError) else "incomplete"
                best.number(objective.term)
                result = ObjectiveEvidence(objective, FEASIBLE, best)
            if isinstance(result, TrimmedProof):
                return result
            self.optima.append(result)
            self.best = result.model
            if self.are_independent and result.outcome != FEASIBLE:
                continue
            if result.outcome != OPTIMAL:
                break
            self.assumptions = [*self.assumptions, objective.held_at(self.terms, result.value)]
        return self.optima[0 if self.are_independent else -1].model

    def _optimise(self, objective: Objective) -> ObjectiveEvidence | TrimmedProof:
        solver = self.solver
        solver.standing = Standing(objective, solver.gap)
        solver.budget.poll()
        if solver.method == "simplex":
            formulas = solver.stack.literals + self.assumptions
            result = solve_as_program(self.terms, formulas, objective, solver.budget)
            if result is not None:
                return result
        engine = solver.engine_for(objective, self.assumptions)
        optimum: ObjectiveEvidence | None = None
        rival: list[TermLit] = []
        while True:
            found = engine.check(self.assumptions + rival, len(solver.stack.literals))
            assert not isinstance(found, StartOver)  # it admits these, and may not hand over
            if isinstance(found, TrimmedProof):
                if optimum is None:
                    return found
                optimum.proof = found
                return optimum
            self.best = found
            optimum = self._best_nearby(engine, objective, found)
            self.best = optimum.model
            if optimum.outcome == UNBOUNDED:
                return optimum
            rival = [objective.rival(self.terms, optimum.value, optimum.outcome)]

    def _best_nearby(
        self, engine: Engine, objective: Objective, model: Valuation
    ) -> ObjectiveEvidence:
        """The best point that keeps the search's atoms, and the model's integers, as they are."""
        ranges = ranges_of(self.terms, engine.theory.needed_literals(engine.search.trail))
        cost = engine.encoder.substitution.reduced(objective.cost)
        polyhedron = Polyhedron(self.terms, ranges, self.solver.budget)
        ray = polyhedron.minimise(cost)
        if ray is not None:
            optimum = ObjectiveEvidence(objective, UNBOUNDED, model)
            moved = {v: model.numbers.get(v, ZERO) + ray.get(v, ZERO) for v in model.numbers | ray}
            optimum.aim(model, engine.model(moved), lcm(*[r.denominator for r in ray.values()]))
            return optimum
        if polyhedron.columns.integers.size > 0:
            polyhedron = Polyhedron(
                self.terms, self._with_integers_of(model, ranges), self.solver.budget
            )
            polyhedron.minimise(cost)
        optimum = ObjectiveEvidence(objective, OPTIMAL, engine.model(polyhedron.columns.values()))
        limit = engine.model(polyhedron.columns.values(True))
        if limit.known_number(objective.term).compare(optimum.value) != 0:
            optimum.outcome = APPROACHED
            optimum.aim(limit, optimum.model, 1)
        return optimum

    def _with_integers_of(self, model: Valuation, ranges: list[Range]) -> list[Range]:
        kept = [each for each in ranges if not each.form.is_integer]
        for index in sorted({v for each in ranges for v in each.form.variables}):
            if self.terms.items[index].is_integer:
                kept.append(Range(self.terms.form_of(variable(index))))
                kept[-1].upper = kept[-1].lower = Limit(model.numbers.get(index, ZERO), False)
        return kept
