"""The primal simplex (Dantzig 1947): from a point within the bounds, to an objective's least value.

Estimates take it most of the way. Bland's rule and an exact ratio test on δ-rationals finish.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.simplex.bounds import LOWER, NO_BOUND, UPPER, BoundId, Slot
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.delta import zero
from certlra.simplex.exact import ExactValues
from certlra.simplex.pivot_rules import BLAND, NO_VARIABLE, STEEP
from certlra.simplex.simplex import Simplex
from certlra.support.satisfiability import SATISFIABLE
from certlra.terms.rational import ZERO, Rational

PATIENCE: Final = 5  # estimated pivots for each variable


@final
class Primal:
    """The objective is a slack of its own, which has no bounds and so is always basic."""

    def __init__(self, simplex: Simplex, objective: SimplexVar) -> None:
        self.simplex = simplex
        self.objective = objective
        self.rates: dict[SimplexVar, Rational] = {}  # in the last exact ratio test

    def descend(self) -> None:
        """Pivot by the estimates, which may leave bounds slightly broken."""
        simplex = self.simplex
        for count in range(PATIENCE * len(simplex.resting)):
            if count % 32 == 31:
                simplex.budget.poll()
            slot = self._improving_slot(STEEP)
            if slot == NO_VARIABLE:
                break
            direction = 1.0 if slot & 1 == UPPER else -1.0
            bound = simplex.ratio_test.first_bound_met(slot >> 1, direction, NO_BOUND)
            if bound == NO_BOUND or not simplex.move_until(bound, slot >> 1):
                break

    def minimise(self) -> bool:
        """The bounds must be feasible. True leaves an exact optimum in `simplex.solution`.

        False means that there is no least value, and `rates` is then a ray.
        """
        simplex = self.simplex
        self.descend()
        while True:
            simplex.budget.poll()
            confirmed = simplex.confirm()
            assert confirmed == SATISFIABLE
            slot = self._improving_slot(BLAND)
            if slot == NO_VARIABLE:
                return True
            solution = simplex.solution
            assert solution is not None
            bound = self._exact_ratio_test(solution, slot)
            if bound == NO_BOUND:
                return False
            simplex.move_until(bound, slot >> 1)

    def steer_repairs(self) -> None:
        """Let later repairs give up as little of the objective as they can."""
        self.simplex.tableau.express(self.objective, self.simplex.equation)
        self.simplex.rules.take_reduced_costs()

    def _improving_slot(self, rule: i64) -> Slot:
        """A nonbasic variable that can lower the objective, with the side that it moves to."""
        simplex = self.simplex
        simplex.tableau.express(self.objective, simplex.equation)
        entering = simplex.rules.choose_entering(UPPER, rule, simplex.resting)
        return entering if entering == NO_VARIABLE else simplex.rules.limiting_slot(entering, UPPER)

    def _exact_ratio_test(self, solution: ExactValues, slot: Slot) -> BoundId:
        """Ties go to the lowest variable, as Bland's rule needs."""
        bounds = self.simplex.bounds
        self._find_rates(solution, slot >> 1, 1 if slot & 1 == UPPER else -1)
        best: BoundId = NO_BOUND
        shortest = zero()
        for variable, rate in self.rates.items():
            bound = bounds.in_force[2 * variable + (UPPER if rate.numerator > 0 else LOWER)]
            if bound != NO_BOUND and rate.numerator != 0:
                distance = zero()  # that the entering variable goes before this bound is met
                distance.add(-rate.denominator, bounds.excess(solution.values[variable], bound))
                distance.divide(abs(rate.numerator))
                if best == NO_BOUND or distance.compare(shortest) < 0:
                    best, shortest = bound, distance
        return best

    def _find_rates(self, solution: ExactValues, entering: SimplexVar, direction: int) -> None:
        tableau, definitions = self.simplex.tableau, self.simplex.definitions
        self.rates = {}
        for variable in solution.variables():
            rate = ZERO
            if definitions.is_structural[variable]:
                row = tableau.exact_row(variable)
                rate = Rational(direction * row.coefficients.get(entering, 0), row.scale)
            else:
                for structural, coefficient in definitions.row(variable).items():
                    rate += Rational(coefficient) * self.rates[structural]
            self.rates[variable] = rate
