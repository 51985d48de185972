"""Proposes a basis by the dual simplex in floating point. Nothing that it says is believed."""

from math import inf, sqrt
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_pivots import FEASIBLE, INFEASIBLE, DualPivots
from certlra.lp.dual_ratio_test import DUAL_TOLERANCE
from certlra.lp.float_basis import FloatBasis
from certlra.lp.float_program import FloatProgram
from certlra.lp.float_vectors import Dense, SparseVectors, filled
from certlra.lp.program import BasisStatus, Proposal
from certlra.support.budget import Budget
from certlra.support.noise import as_share, next_noise

SCALING_PASSES: Final = 2
PERTURBATION: Final = 5e-7
MOST_ROUNDS: Final = 3
LAST_TOLERANCE: Final = 1e-6  # in the last round. Refinement mends what this lets through
EXTREME: Final = 1e30  # scaling takes no entry for larger, or for smaller than its inverse
FREE_WIDTH: Final = 1000.0  # in phase one. It makes free variables basic early


@final
class DualSimplex:
    """Works on a copy of the program in which each variable is divided by its scale."""

    def __init__(
        self, program: FloatProgram, start: list[BasisStatus], most_work: i64, budget: Budget
    ) -> None:
        scales = scales_of(program.rows, program.columns)
        self.basis = FloatBasis(equations_of(program.rows, scales), start)
        self.pivots = DualPivots(self.basis, most_work, budget)
        self.lowers, self.uppers = program.lowers[:], program.uppers[:]
        self.costs = program.costs[:]
        for variable in range(self.basis.size):
            self.lowers[variable] /= scales[variable]
            self.uppers[variable] /= scales[variable]
            self.costs[variable] *= scales[variable]

    def statuses(self) -> list[BasisStatus]:
        """The basis that has been reached."""
        return list(self.basis.statuses)

    def propose(self) -> Proposal | None:
        """None if the program seems unbounded, or is too hard.

        A round ends at the optimum for costs that have been perturbed and shifted. The next one
        starts there, with the true costs.
        """
        basis = self.basis
        for attempt in range(MOST_ROUNDS):
            basis.lowers, basis.uppers, basis.costs = self.lowers, self.uppers, self.costs[:]
            if attempt == 0:
                self._perturb_costs()
            if self._dual_violation() > DUAL_TOLERANCE:
                self._phase_one()
            verdict = self.pivots.run()
            if verdict == INFEASIBLE:
                return Proposal(self.statuses(), True, self.pivots.leaving)
            if verdict != FEASIBLE:
                return None
            if self._is_optimal(DUAL_TOLERANCE if attempt < MOST_ROUNDS - 1 else LAST_TOLERANCE):
                return Proposal(self.statuses(), False)
        return None

    def _perturb_costs(self) -> None:
        """At random, against stalling, and each the way that favours a limit which it has."""
        costs = self.basis.costs
        noise: i64 = 1
        for variable in range(self.basis.size - self.basis.rows.count()):
            noise = next_noise(noise)
            amount = PERTURBATION * (1.0 + abs(costs[variable])) * (1.0 + as_share(noise))
            has_lower, has_upper = self.lowers[variable] != -inf, self.uppers[variable] != inf
            if has_lower and (not has_upper or costs[variable] >= 0.0):
                costs[variable] += amount
            elif has_upper:
                costs[variable] -= amount

    def _dual_violation(self) -> float:
        """The largest."""
        basis, largest = self.basis, 0.0
        basis.compute_reduced_costs()
        for variable in range(basis.size):
            largest = max(largest, basis.dual_violation(variable))
        return largest

    def _is_optimal(self, dual_tolerance: float) -> bool:
        basis = self.basis
        basis.costs = self.costs[:]
        if self._dual_violation() > dual_tolerance:
            return False
        basis.compute_values()
        for variable in range(basis.size):
            if basis.violation(variable) > self.pivots.tolerance:
                return False
        return True

    def _phase_one(self) -> None:
        """Minimise the sum of dual violations, by pivots within unit boxes (Fourer 1994)."""
        basis = self.basis
        basis.lowers, basis.uppers = filled(basis.size, 0.0), filled(basis.size, 0.0)
        for variable in range(basis.size):
            lacks_lower, lacks_upper = self.lowers[variable] == -inf, self.uppers[variable] == inf
            width = FREE_WIDTH if lacks_lower and lacks_upper else 1.0
            basis.lowers[variable] = -width if lacks_lower else 0.0
            basis.uppers[variable] = width if lacks_upper else 0.0
        self.pivots.run()
        basis.lowers, basis.uppers = self.lowers, self.uppers


def scales_of(rows: SparseVectors, columns: i64) -> Dense:
    """By geometric means, in turn for columns and rows. At last, each row's largest entry is 1."""
    scales = filled(columns + rows.count(), 1.0)
    for done in range(SCALING_PASSES):
        least, most = filled(columns, inf), filled(columns, 0.0)
        for row in range(rows.count()):
            for entry in range(rows.starts[row], rows.starts[row + 1]):
                column, size = (
                    rows.indexes[entry],
                    _size(rows.values[entry]) / scales[columns + row],
                )
                least[column] = min(least[column], size)
                most[column] = max(most[column], size)
        for column in range(columns):
            if most[column] > 0.0:
                scales[column] = 1.0 / sqrt(least[column] * most[column])
        for row in range(rows.count()):
            low, high = inf, 0.0
            for entry in range(rows.starts[row], rows.starts[row + 1]):
                size = _size(rows.values[entry]) * scales[rows.indexes[entry]]
                low, high = min(low, size), max(high, size)
            scales[columns + row] = high if done == SCALING_PASSES - 1 else sqrt(low * high)
    return scales


def _size(entry: float) -> float:
    return min(max(abs(entry), 1.0 / EXTREME), EXTREME)


def equations_of(rows: SparseVectors, scales: Dense) -> SparseVectors:
    """For each row, its variable minus its sum, scaled."""
    equations, first = SparseVectors(), len(scales) - rows.count()
    for row in range(rows.count()):
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            column = rows.indexes[entry]
            equations.add(column, -rows.values[entry] * scales[column] / scales[first + row])
        equations.add(first + row, 1.0)
        equations.close()
    return equations
