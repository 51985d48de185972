"""The linear relaxation of a node, kept solved by the dual simplex as its bounds change."""

from math import exp, inf, log
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.dual_pivots import DualPivots
from certlra.lp.dual_ratio_test import DUAL_TOLERANCE
from certlra.lp.dual_simplex import equations_of, scales_of
from certlra.lp.factors import NONE
from certlra.lp.float_basis import FloatBasis
from certlra.lp.float_factors import MOST_UPDATES
from certlra.lp.float_vectors import Dense, SparseVectors, filled
from certlra.lp.program import BASIC, BasisStatus
from certlra.milp.domain import Domain
from certlra.milp.model import Column, IntegerModel, Variable
from certlra.support.budget import Budget
from certlra.support.noise import as_share, next_noise
from certlra.terms.ranges import LOWER, UPPER

ALL_WORK: Final = 1 << 60
PERTURBATION: Final = 2e-7
TOLERANCE: Final = 1e-9
NEGLIGIBLE_COST: Final = 1e-8  # a reduced cost that may ask for a limit which is not there
NEGLIGIBLE_DUAL: Final = 1e-13
STEPS_PER_VARIABLE: Final = 5
MOST_LOANS: Final = 6
LOAN_GROWTH: Final = 30.0


@final
class SimplexState:
    """Valid until the factors that it holds go back to an earlier one."""

    def __init__(self, basis: FloatBasis, pivots: DualPivots) -> None:
        self.factors = basis.factors
        self.updates = basis.factors.retired.size
        self.statuses = basis.statuses[:]
        self.values = basis.values[:]
        self.reduced = basis.reduced[:]
        self.costs = basis.costs[:]
        self.weights = pivots.weights[:]
        self.objective = pivots.objective


@final
class Relaxation:
    """Inside, each variable is divided by its scale, and the goal by `unit`. Outside, none is.

    The costs are perturbed against stalling, but `bound` is for the true ones.
    """

    def __init__(
        self,
        model: IntegerModel,
        statuses: list[BasisStatus],
        budget: Budget,
        most_work: i64 = ALL_WORK,
    ) -> None:
        self.model = model
        self.columns = model.columns
        self.domain = Domain(model)
        rows = _levelled_rows(model)
        self.scales = scales_of(rows, model.columns)
        self.basis = basis = FloatBasis(equations_of(rows, self.scales), statuses)
        for index, row in enumerate(model.rows):
            self.scales[model.columns + index] *= row.height
        self.pivots = DualPivots(basis, most_work, budget)
        self.most_work = most_work
        self.costs = filled(basis.size, 0.0)
        self.unit = self._scale_costs()
        for variable in range(basis.size):
            self._copy_bounds(variable)
        self.perturbed = self._perturbed_costs()
        self.passes: i64 = 0  # over all the variables
        self._use_costs(self.perturbed)

    def work(self) -> i64:
        return (
            self.most_work
            - self.pivots.work_left
            + self.passes * self.basis.size
            + self.domain.work
        )

    def lift_work_limit(self) -> None:
        self.pivots.work_left += ALL_WORK - self.most_work
        self.most_work = ALL_WORK

    def value(self, variable: Variable) -> float:
        return self.basis.values[variable] * self.scales[variable]

    def point(self) -> Dense:
        point, scales = self.basis.values[:], self.scales
        for variable in range(len(point)):
            point[variable] *= scales[variable]
        return point

    def objective(self) -> float:
        """Near `bound`, and at no cost."""
        return self.pivots.objective * self.unit

    def solve(self, cutoff: float, most_pivots: i64 = 0) -> i64:
        """Under the domain's bounds. It may stop once `objective` is above the cutoff."""
        self._follow_domain()
        self.pivots.tolerance = TOLERANCE
        most = most_pivots
        if most == 0:
            most = STEPS_PER_VARIABLE * (self.basis.size + 10)
        return self.pivots.resume(cutoff / self.unit, most)

    def polish(self, cutoff: float) -> i64:
        """Solve again, with the true costs. They stay until `load` or `perturb`."""
        self._follow_domain()
        self._use_costs(self.costs)
        return self.solve(cutoff)

    def perturb(self) -> None:
        self._use_costs(self.perturbed)

    def bound(self) -> float:
        """That which the present duals give, whether or not the point is feasible."""
        basis, total = self.basis, 0.0
        statuses, reduced, shifted, costs = basis.statuses, basis.reduced, basis.costs, self.costs
        lowers, uppers = basis.lowers, basis.uppers
        self.passes += 2
        for variable in range(basis.size):
            cost = costs[variable] - shifted[variable]
            if statuses[variable] != BASIC:
                cost += reduced[variable]
            if cost != 0.0:
                limit = lowers[variable] if cost > 0.0 else uppers[variable]
                if abs(cost) < NEGLIGIBLE_COST and abs(limit) == inf:
                    limit = basis.values[variable]
                total += cost * limit
        return total * self.unit

    def cost_of_point(self) -> float:
        costs, values, total = self.costs, self.basis.values, 0.0
        for column in range(self.columns):
            total += costs[column] * values[column]
        return total * self.unit

    def reduced_cost(self, variable: Variable) -> float:
        """As `bound` takes it."""
        basis = self.basis
        cost = self.costs[variable] - basis.costs[variable]
        if basis.statuses[variable] != BASIC:
            cost += basis.reduced[variable]
        return cost * self.unit / self.scales[variable]

    def add_duals(self, vectors: SparseVectors) -> None:
        """Weights for rows, by variable, whose sum with the goal leaves its reduced costs."""
        for variable in range(self.columns, self.basis.size):
            weight = -self.reduced_cost(variable)
            if abs(weight) * self.scales[variable] > NEGLIGIBLE_DUAL * self.unit:
                self._add_weight(vectors, variable, weight)
        vectors.close()

    def add_ray(self, vectors: SparseVectors) -> None:
        """After INFEASIBLE: weights for rows, whose sum the bounds contradict."""
        basis, leaving, row = self.basis, self.pivots.leaving, self.pivots.row
        sign = 1.0 if basis.values[leaving] > basis.uppers[leaving] else -1.0
        for variable in range(self.columns, basis.size):
            if abs(row[variable]) > NEGLIGIBLE_DUAL:
                self._add_weight(vectors, variable, sign * row[variable] / self.scales[variable])
        vectors.close()

    def snapshot(self) -> SimplexState:
        if 2 * self.basis.factors.retired.size > MOST_UPDATES:
            self.pivots.recompute()
        self.passes += 1
        return SimplexState(self.basis, self.pivots)

    def restore(self, snapshot: SimplexState) -> None:
        """Once the domain is again as it was."""
        basis, changed = self.basis, self.domain.changed
        while changed.size > 0:
            self._copy_bounds(changed.pop())
        snapshot.factors.undo_updates(snapshot.updates)
        basis.factors, basis.statuses = snapshot.factors, snapshot.statuses[:]
        basis.values, basis.reduced = snapshot.values[:], snapshot.reduced[:]
        basis.costs, self.pivots.weights = snapshot.costs[:], snapshot.weights[:]
        self.pivots.objective = snapshot.objective
        self.passes += 1

    def load(self, statuses: vec[i64]) -> None:
        changed = self.domain.changed
        while changed.size > 0:
            self._copy_bounds(changed.pop())
        self.basis.adopt(statuses)
        self.perturb()

    def _add_weight(self, vectors: SparseVectors, variable: Variable, weight: float) -> None:
        if abs(self.domain.bounds[2 * variable + i64(weight < 0.0)]) != inf:
            vectors.add(variable, weight)

    def _use_costs(self, costs: Dense) -> None:
        """A variable whose reduced cost then asks for a limit that it lacks is lent one.

        So dual pivots do the work of primal ones. If that fails, the costs are left shifted.
        """
        basis, width = self.basis, 1.0
        for _ in range(MOST_LOANS):
            basis.costs = costs[:]
            basis.compute_reduced_costs()
            self.passes += 10
            lent = [v for v in range(basis.size) if basis.dual_violation(v) > DUAL_TOLERANCE]
            for variable in lent:
                limit = (
                    basis.lowers[variable]
                    if basis.reduced[variable] < 0.0
                    else basis.uppers[variable]
                )
                start = 0.0 if abs(limit) == inf else limit
                if basis.reduced[variable] < 0.0:
                    basis.uppers[variable] = start + width
                else:
                    basis.lowers[variable] = start - width
            if not lent:
                break
            self.pivots.recompute()
            self.pivots.resume(inf, STEPS_PER_VARIABLE * (basis.size + 10))
            for variable in lent:
                self._copy_bounds(variable)
            width *= LOAN_GROWTH
        self.pivots.recompute()

    def _copy_bounds(self, variable: Variable) -> None:
        bounds, scale = self.domain.bounds, self.scales[variable]
        self.basis.uppers[variable] = bounds[2 * variable + UPPER] / scale
        self.basis.lowers[variable] = bounds[2 * variable + LOWER] / scale

    def _follow_domain(self) -> None:
        basis, changed = self.basis, self.domain.changed
        if changed.size == 0:
            return
        shift, has_moved = basis.factors.zeros(), False
        while changed.size > 0:
            column: Column = changed.pop()
            self._copy_bounds(column)
            if basis.statuses[column] != BASIC:
                before = basis.values[column]
                basis.rest(column, basis.resting_status(column))
                if basis.values[column] != before:
                    self.pivots.objective += basis.reduced[column] * (basis.values[column] - before)
                    basis.columns.scatter(column, before - basis.values[column], shift)
                    has_moved = True
        if has_moved:
            basis.factors.solve(shift)
            heads = basis.factors.heads
            for slot in range(len(shift)):
                if heads[slot] != NONE:
                    basis.values[heads[slot]] += shift[slot]

    def _scale_costs(self) -> float:
        """Returns the unit: the geometric mean of their sizes."""
        row, sign, total = self.model.cost.row, float(self.model.cost.sign), 0.0
        if row is None:
            return 1.0
        for position in range(row.size()):
            column = row.columns[position]
            self.costs[column] = sign * row.values[position] * self.scales[column]
            total += log(abs(self.costs[column]))
        unit = exp(total / float(row.size()))
        for column in row.columns:
            self.costs[column] /= unit
        return unit

    def _perturbed_costs(self) -> Dense:
        """Only where there are two limits, and so little that `bound` hardly suffers."""
        basis, costs = self.basis, self.costs[:]
        noise: i64 = 1
        for column in range(self.columns):
            noise = next_noise(noise)
            width = max(basis.uppers[column] - basis.lowers[column], 1.0)
            amount = PERTURBATION * (1.0 + abs(costs[column])) * (1.0 + as_share(noise))
            costs[column] += amount / width if costs[column] >= 0.0 else -amount / width
        return costs


def _levelled_rows(model: IntegerModel) -> SparseVectors:
    """Each divided by its height."""
    rows = SparseVectors()
    for row in model.rows:
        for position in range(row.size()):
            rows.add(row.columns[position], row.values[position] / row.height)
        rows.close()
    return rows
