"""A basis in floating point, with its point and its reduced costs."""

from math import inf
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.dual_ratio_test import DUAL_TOLERANCE
from certlra.lp.factors import NONE
from certlra.lp.float_elimination import FloatElimination
from certlra.lp.float_vectors import Dense, SparseVectors, filled
from certlra.lp.program import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, BasisStatus


@final
class FloatBasis:
    """For the equations `rows · values = 0`, whose last variables have the unit columns.

    Its owner sets `lowers`, `uppers` and `costs`, and then has the rest recomputed.
    """

    def __init__(self, rows: SparseVectors, statuses: list[BasisStatus]) -> None:
        self.size: i64 = len(statuses)
        self.rows = rows
        self.columns = rows.transposed(self.size)
        self.statuses = vec[i64]([status for status in statuses])
        self.lowers = filled(self.size, 0.0)
        self.uppers = filled(self.size, 0.0)
        self.costs = filled(self.size, 0.0)
        self.values = filled(self.size, 0.0)
        self.reduced = filled(self.size, 0.0)  # costs
        self.elimination = FloatElimination(self.columns, rows.count())
        self.factors = self.elimination.factorise(self.statuses)
        self._follow_factors()

    def is_fresh(self) -> bool:
        return self.factors.retired.size == 0

    def refactorise(self) -> None:
        if not self.is_fresh():
            self.adopt(self.statuses)

    def adopt(self, statuses: vec[i64]) -> None:
        self.statuses = statuses
        self.factors = self.elimination.factorise(statuses)
        self._follow_factors()

    def compute_reduced_costs(self) -> None:
        heads, duals = self.factors.heads, self.factors.zeros()
        for slot in range(len(heads)):
            if heads[slot] != NONE:
                duals[slot] = self.costs[heads[slot]]
        self.factors.solve_transposed(duals)
        reduced = self.reduced = self.costs[:]
        for row in range(self.rows.count()):
            if duals[row] != 0.0:
                self.rows.scatter(row, -duals[row], reduced)

    def compute_values(self) -> None:
        """Each nonbasic variable goes to the limit that its reduced cost asks for, if it has it."""
        heads, basic = self.factors.heads, self.factors.zeros()
        for variable in range(self.size):
            if self.statuses[variable] != BASIC:
                self.rest(variable, self.resting_status(variable))
                if self.values[variable] != 0.0:
                    self.columns.scatter(variable, -self.values[variable], basic)
        self.factors.solve(basic)
        for slot in range(len(heads)):
            if heads[slot] != NONE:
                self.values[heads[slot]] = basic[slot]

    def rest(self, variable: i64, status: i64) -> None:
        self.statuses[variable] = status
        limits = self.uppers if status == AT_UPPER else self.lowers
        self.values[variable] = 0.0 if status == AT_ZERO else limits[variable]

    def column(self, variable: i64) -> Dense:
        dense = self.factors.zeros()
        self.columns.scatter(variable, 1.0, dense)
        return dense

    def violation(self, variable: i64) -> float:
        """By how much it is outside its limits. Negative if it is inside."""
        value = self.values[variable]
        return max(value - self.uppers[variable], self.lowers[variable] - value)

    def dual_violation(self, variable: i64) -> float:
        """The size of a reduced cost that asks for a limit which the variable lacks, or else 0."""
        reduced = self.reduced[variable]
        limit = self.lowers[variable] if reduced > 0.0 else self.uppers[variable]
        return abs(reduced) if abs(limit) == inf and self.statuses[variable] != BASIC else 0.0

    def shift_cost(self, variable: i64, reduced: float) -> None:
        """So that a nonbasic variable has this reduced cost."""
        self.costs[variable] += reduced - self.reduced[variable]
        self.reduced[variable] = reduced

    def resting_status(self, variable: i64) -> i64:
        if self.uppers[variable] == inf:
            return AT_ZERO if self.lowers[variable] == -inf else AT_LOWER
        if self.lowers[variable] == -inf or self.reduced[variable] < -DUAL_TOLERANCE:
            return AT_UPPER
        if self.reduced[variable] <= DUAL_TOLERANCE and self.statuses[variable] == AT_UPPER:
            return AT_UPPER
        return AT_LOWER

    def _follow_factors(self) -> None:
        """They differ from the statuses if the basis was singular."""
        statuses = self.statuses
        for variable in range(self.size):
            if statuses[variable] == BASIC:
                statuses[variable] = AT_LOWER
        for variable in self.factors.heads:
            if variable != NONE:
                statuses[variable] = BASIC
