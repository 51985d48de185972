"""A search for optima that stops as it is told to, with true models and true proofs."""

import os
import signal

from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import BoundProver, ProvedBound, Standing
from certlra.smt.optimise.optimisation import Optimisation
from certlra.smt.solver import SmtSolver
from certlra.support.budget import Budget
from certlra.terms.objectives import FEASIBLE, OPTIMAL
from certlra.terms.rational import Rational


class Prover(BoundProver):
    def __init__(self, optimisation, objective, value, error):
        self.optimisation, self.objective, self.error = optimisation, objective, error
        self.value = Rational(value)

    def estimate(self):
        return float(self.value.numerator)

    def proved_bound(self):
        if self.error is not None:
            raise self.error
        self.optimisation.solver.budget.poll()
        rival = self.objective.rival(self.optimisation.terms, self.value, OPTIMAL)
        return ProvedBound(self.objective, self.value, checked_with(self.optimisation, rival))


def checked_with(optimisation, literal):
    solver = SmtSolver(optimisation.terms, optimisation.solver.stack, Budget())
    return solver.check([*optimisation.assumptions, literal])


def stop_search(monkeypatch, how, best=None, bound=None, position=0, prover_error=None):
    """At the objective in a position. `how` is an exception, `gap`, or `late` to find the optimum.

    The time is up from then on, unless it is `gap` or Ctrl-C.
    """
    run = Optimisation.run

    def stopped_run(self):
        solver, assumed = self.solver, self.assumptions
        objectives = solver.stack.objectives()
        result, objective = run(self), objectives[position]
        found, self.optima = self.optima, self.optima[:position]
        held = [each.objective.held_at(self.terms, each.value) for each in self.optima]
        self.assumptions = assumed + ([] if self.are_independent else held)
        standing = solver.standing = Standing(objective, solver.gap)
        if best is not None:
            standing.best = checked_with(self, objective.held_at(self.terms, Rational(best)))
        if bound is not None:
            standing.prover = Prover(self, objective, bound, prover_error)
        if how == "gap":
            standing.bound, self.reason = standing.prover.proved_bound(), "gap"
            self.optima.append(ObjectiveEvidence(objective, FEASIBLE, standing.best))
            return standing.best
        if how is not KeyboardInterrupt:
            solver.budget.deadline = 0
        if how == "late":
            self.optima = found
            return result
        raise how

    monkeypatch.setattr(Optimisation, "run", stopped_run)


def press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)
