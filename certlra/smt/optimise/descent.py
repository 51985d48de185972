"""The search for one optimum, which closes in on the least cost from both sides.

A plain *step* asks for any better point, and improves it by the primal simplex within its truth
assignment. That is linear search (Sebastiani and Tomasi 2012). A *probe* asks for a point that is
much better. It gives one, or a proved bound, or runs out of effort: refutations near the optimum
are dear, and only the last is needed.
"""

from typing import Final, final

from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import BoundProver, ProvedBound, Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.optimise.core_rows import CoreRows
from certlra.smt.optimise.relaxations import best_nearby, forced_ranges, least_relaxed_cost
from certlra.smt.optimise.targets import CostGrid, Gallop
from certlra.smt.solver import SmtSolver
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED
from certlra.terms.rational import ONE, Rational, approximate
from certlra.terms.table import TermLit

# Effort is counted in conflicts and in rounds of the search for integers.
FIRST_PATIENCE: Final = 4000  # for a step, before a pause to raise the bound. It then doubles
PATIENCE_BEFORE_CORES: Final = 250  # in its place, if the cost has parts that cores can bound
CORES_SHARE: Final = 4  # times the patience while they help, and one part in so many if not
LEAST_EFFORT: Final = 100  # for a probe
PROBING_SHARE: Final = 32  # a probe may take one part in so many of all the effort so far
PROBES_IN_A_PAUSE: Final = 4


@final
class LatestBound(BoundProver):
    """Its proof is trimmed already, so it outlives an engine that is stopped at any point."""

    def __init__(self, bound: ProvedBound | None) -> None:
        self.bound = bound

    def estimate(self) -> float | None:
        if self.bound is None:
            return None
        return approximate(self.bound.value.numerator, self.bound.value.denominator)

    def proved_bound(self) -> ProvedBound | None:
        return self.bound


@final
class Descent:
    """It goes on from the point and the bound of the standing, and keeps those up to date."""

    def __init__(self, solver: SmtSolver, assumptions: list[TermLit], standing: Standing) -> None:
        self.solver = solver
        self.terms = solver.terms
        self.assumptions = assumptions
        self.first_index = len(solver.stack.literals)
        self.standing = standing
        self.objective = objective = standing.objective
        earlier, best = standing.prover, standing.best
        self.latest = LatestBound(None if earlier is None else earlier.proved_bound())
        standing.prover = self.latest
        self.optimum: ObjectiveEvidence | None = None  # the best so far
        if best is not None:
            best.number(objective.term)
            self.optimum = ObjectiveEvidence(objective, OPTIMAL, best)
        self.engine = solver.engine_for(objective, assumptions)
        self.effort_before = self.engine.effort()
        self.reduced_cost = self.engine.encoder.substitution.reduced(objective.cost)
        self.cores = CoreRows(self.engine, assumptions, self.first_index)
        self.do_cores_help = True
        self.grid = CostGrid(self.terms, self.reduced_cost)
        self.gallop = Gallop(self.grid)
        # The last refutation splits on the targets of probes, and VIPR only splits on integers.
        self.may_probe = not solver.keeps_rows or self.grid.unit is not None
        self.depth = ONE  # a first bound is sought this many times the best cost below it

    def run(self) -> ObjectiveEvidence | TrimmedProof:
        """A refutation if there is no point at all. FEASIBLE only if the gap is closed enough."""
        found = self._ask([], 0)  # this stops at the first decision
        if isinstance(found, TrimmedProof):
            return found
        forced = forced_ranges(self.engine)
        if found is None or self.terms.has_integers:
            self._bound_by_relaxation()
        self.cores.take_parts(self.reduced_cost, forced)
        patience = PATIENCE_BEFORE_CORES if self.cores.parts else FIRST_PATIENCE
        while (result := self._result()) is None:
            before, effort = self.optimum, self.engine.effort()
            found = self._ask([], patience) if before is None else self._step(before, patience)
            if found is None:
                if before is not None:
                    self._add_core_rows(patience)
                if patience >= FIRST_PATIENCE:
                    self._raise_bound()
                patience *= 2
            elif before is None and isinstance(found, TrimmedProof):
                return found
            elif before is not None and self.engine.effort() - effort < self._probing_effort():
                self._leap_on(self._cost(before.value))  # a leap is no easier than a step
        if self.cores.count > 0:
            self.solver.retire_engine()  # its rows rest on this query's assumptions
        return result

    def _result(self) -> ObjectiveEvidence | None:
        """None while the search has to go on."""
        optimum, bound = self.optimum, self.latest.bound
        if optimum is None or optimum.outcome == UNBOUNDED or optimum.proof is not None:
            return optimum
        if bound is None:
            return None
        if optimum.outcome == OPTIMAL and bound.value.compare(optimum.value) == 0:
            optimum.proof = bound.proof
            return optimum
        if self._cost(bound.value) < self._enough(optimum):
            return None
        self.standing.bound = bound
        return ObjectiveEvidence(self.objective, FEASIBLE, optimum.model)

    def _enough(self, optimum: ObjectiveEvidence) -> Rational:
        """The lowest bound on the cost that is within the gap."""
        cost = optimum.model.known_number(self.objective.cost)
        return self.grid.rounded_up(cost - self.standing.gap * _size(cost))

    def _step(self, optimum: ObjectiveEvidence, effort: int) -> Valuation | TrimmedProof | None:
        enough = self._enough(optimum)
        if optimum.outcome == OPTIMAL or enough < self._cost(optimum.value):
            return self._ask_below(enough, effort)
        found = self._ask([self.objective.rival(self.terms, optimum.value, APPROACHED)], effort)
        if isinstance(found, TrimmedProof):
            optimum.proof = found
        return found

    def _leap_on(self, cost_before: Rational) -> None:
        """After a step, probe further and further for as long as there are points."""
        gain = cost_before - self._best_cost()
        while self.may_probe and gain.numerator > 0 and self._result() is None:
            target = self.gallop.target(self._best_cost(), self._least_cost(), gain)
            if target is None:
                return
            if not isinstance(self._probe(target), Valuation):
                self.gallop.wall = target
                return

    def _bound_by_relaxation(self) -> None:
        least = self._least_cost()
        relaxed = least_relaxed_cost(self.engine, self.objective) if self.may_probe else None
        if relaxed is not None and (least is None or least < relaxed):
            self._probe(self.grid.rounded_up(relaxed))

    def _add_core_rows(self, patience: int) -> None:
        """They get most of the effort for as long as they raise the bound."""
        cores, bound, count = self.cores, self.latest.bound, self.cores.count
        share = CORES_SHARE * patience if self.do_cores_help else patience // CORES_SHARE
        most_effort = self.engine.effort() + share
        while (model := cores.next_model(most_effort - self.engine.effort())) is not None:
            self._consider(model, False)
            if self._result() is not None:
                return
        if cores.count > count:
            self._ask([], 0)
            self._bound_by_relaxation()
        self.do_cores_help = self.latest.bound is not bound

    def _raise_bound(self) -> None:
        """Bisect up from the bound, so that a search that is stopped has a good one to show."""
        if self.optimum is None or not self.may_probe:
            return
        high = self._best_cost()
        for _ in range(PROBES_IN_A_PAUSE):
            low = self._least_cost()
            if low is None:
                self.depth += self.depth
                low = high - self.depth * (_size(high) + ONE)
            target = self.grid.middle(low, high) if low < high else high
            if not target < high or self._result() is not None:
                return
            found = self._probe(target)
            if not isinstance(found, TrimmedProof):
                high = target if found is None else self._best_cost()

    def _probe(self, target: Rational) -> Valuation | TrimmedProof | None:
        return self._ask_below(target, self._probing_effort())

    def _probing_effort(self) -> int:
        return LEAST_EFFORT + (self.engine.effort() - self.effort_before) // PROBING_SHARE

    def _ask_below(self, target: Rational, effort: int) -> Valuation | TrimmedProof | None:
        """The target is a cost above the bound."""
        value = self._cost(target)
        found = self._ask([self.objective.rival(self.terms, value, OPTIMAL)], effort)
        if isinstance(found, TrimmedProof):
            self.latest.bound = ProvedBound(self.objective, value, found)
        return found

    def _ask(self, demands: list[TermLit], effort: int) -> Valuation | TrimmedProof | None:
        """None if the effort runs out."""
        found = self.engine.attempt(self.assumptions + demands, self.first_index, effort)
        if isinstance(found, Valuation):
            self._consider(found, bool(demands))
        return found

    def _consider(self, model: Valuation, is_better: bool) -> None:
        """The search has just found it. If it is not known to be better, it may still be."""
        if is_better or self.optimum is None:
            self.standing.best = model
        nearby = best_nearby(self.engine, self.objective, model)
        if is_better or self._is_better(nearby):
            self.optimum, self.standing.best = nearby, nearby.model

    def _is_better(self, other: ObjectiveEvidence) -> bool:
        if self.optimum is None or other.outcome == UNBOUNDED:
            return True
        return other.model.known_number(self.objective.cost) < self._best_cost()

    def _best_cost(self) -> Rational:
        assert self.optimum is not None
        return self._cost(self.optimum.value)

    def _least_cost(self) -> Rational | None:
        bound = self.latest.bound
        return None if bound is None else self._cost(bound.value)

    def _cost(self, value: Rational) -> Rational:
        """Of a value of the objective. It also takes a cost back to its value."""
        return -value if self.objective.maximises else value


def _size(number: Rational) -> Rational:
    return -number if number.numerator < 0 else number
