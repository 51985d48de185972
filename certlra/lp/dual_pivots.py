"""The iterations of the dual simplex (Lemke 1954), with dual steepest edge (Forrest and Goldfarb
1992). Koberstein's thesis (2005) describes the whole method.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_ratio_test import DUAL_TOLERANCE, DualRatioTest
from certlra.lp.factors import NONE, zeros
from certlra.lp.float_basis import FloatBasis
from certlra.lp.float_factors import MOST_UPDATES, Slot
from certlra.lp.float_vectors import NOISE, Dense, filled
from certlra.lp.program import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from certlra.support.arrays import Stack
from certlra.support.budget import Budget

# How a run of pivots ends.
FEASIBLE: Final = 0
INFEASIBLE: Final = 1
GIVEN_UP: Final = 2
CUT_OFF: Final = 3

PRIMAL_TOLERANCE: Final = 1e-9
MOST_ROUNDING: Final = 1e-7  # a smaller violation that no pivot mends is put down to rounding
CLEAR_VIOLATION: Final = 1e-5
LEAST_FRESH_PIVOT: Final = 1e-9
LEAST_PIVOT: Final = 1e-7
MOST_DISAGREEMENT: Final = 1e-7  # between the pivot by its row and by its column, as a share of it
LEAST_WEIGHT: Final = 1e-4
WORK_PER_FACTORISED_ENTRY: Final = 10
WORK_PER_ROW_ENTRY: Final = 3
STEPS_PER_VARIABLE: Final = 5
NOT_ZERO: Final = 1e-100  # stands for an entry that has cancelled, so that it is listed only once


@final
class DualPivots:
    """Keeps a basis dual feasible, by shifting costs where it must, and mends its point."""

    def __init__(self, basis: FloatBasis, most_work: i64, budget: Budget) -> None:
        self.basis = basis
        self.work_left = most_work  # in entries that are read, roughly
        self.steps_left = STEPS_PER_VARIABLE * (basis.size + 10)  # any more, and it is cycling
        self.budget = budget
        self.tolerance = PRIMAL_TOLERANCE
        self.weights = filled(basis.size, 1.0)  # by basic variable: its row of the inverse, squared
        self.merits = basis.factors.zeros()  # by slot: the violation squared, over the weight
        self.row = filled(basis.size, 0.0)  # of the tableau, for the leaving variable
        self.row_variables = Stack()  # where that is not zero
        self.row_variables.items = zeros(basis.size + 1)
        self.candidates = zeros(basis.size + 1)  # those of them that may enter
        self.ratio_test = DualRatioTest(basis.size)
        self.leaving: i64 = NONE  # after INFEASIBLE, the variable that cannot reach its limits
        self.is_blocked = False  # the latest pivot failed because no variable could enter
        self.objective = 0.0  # under the costs as they are shifted
        self.count: i64 = 0

    def run(self) -> i64:
        """Either verdict is reached on fresh factors."""
        self.tolerance = PRIMAL_TOLERANCE
        self.recompute()
        return self._iterate(inf, True)

    def resume(self, cutoff: float, most_steps: i64) -> i64:
        """From a point and reduced costs that are up to date, and at most to a cutoff."""
        self.steps_left = most_steps
        self._rate_all()
        return self._iterate(cutoff, False)

    def _iterate(self, cutoff: float, insists_on_fresh: bool) -> i64:
        basis = self.basis
        while self.work_left > 0 and self.steps_left > 0:
            if self.objective > cutoff:
                return CUT_OFF
            self.steps_left -= 1
            slot = self._leaving_slot()
            if slot != NONE and self._pivot(slot):
                if basis.factors.retired.size == MOST_UPDATES:
                    self.recompute()
            elif not basis.is_fresh() and (insists_on_fresh or self._is_in_doubt(slot)):
                self.recompute()
            elif slot == NONE:
                return FEASIBLE
            elif basis.violation(self.leaving) < MOST_ROUNDING:
                self.tolerance = 2.0 * basis.violation(self.leaving)
                self.recompute()
            else:
                return INFEASIBLE
        return GIVEN_UP

    def _is_in_doubt(self, slot: Slot) -> bool:
        if slot == NONE:
            return False
        return not self.is_blocked or self.basis.violation(self.leaving) < CLEAR_VIOLATION

    def recompute(self) -> None:
        """Costs are shifted where a reduced cost asks for a limit that is not there."""
        basis = self.basis
        self.budget.poll()
        basis.refactorise()
        self.work_left -= WORK_PER_FACTORISED_ENTRY * basis.factors.entries() + basis.size
        basis.compute_reduced_costs()
        for variable in range(basis.size):
            if basis.dual_violation(variable) > DUAL_TOLERANCE:
                basis.shift_cost(variable, 0.0)
        basis.compute_values()
        costs, values, objective = basis.costs, basis.values, 0.0
        for variable in range(basis.size):
            objective += costs[variable] * values[variable]
        self.objective = objective
        self._rate_all()

    def _rate_all(self) -> None:
        basis, merits, weights, tolerance = self.basis, self.merits, self.weights, self.tolerance
        heads, values, lowers, uppers = (
            basis.factors.heads,
            basis.values,
            basis.lowers,
            basis.uppers,
        )
        for slot in range(len(heads)):
            variable = heads[slot]
            if variable == NONE:
                merits[slot] = 0.0
            else:
                violation = max(
                    values[variable] - uppers[variable], lowers[variable] - values[variable]
                )
                merits[slot] = _merit(violation, weights[variable], tolerance)

    def _rate(self, slot: Slot) -> None:
        variable = self.basis.factors.heads[slot]
        self.merits[slot] = _merit(
            self.basis.violation(variable), self.weights[variable], self.tolerance
        )

    def _leaving_slot(self) -> Slot:
        merits, most = self.merits, 0.0
        best: Slot = NONE
        for slot in range(len(merits)):
            if merits[slot] > most:
                best, most = slot, merits[slot]
        return best

    def _pivot(self, slot: Slot) -> bool:
        """False if no variable can enter, or if the factors have become too inexact."""
        basis, factors = self.basis, self.basis.factors
        leaving = self.leaving = factors.heads[slot]
        sign = 1.0 if basis.values[leaving] > basis.uppers[leaving] else -1.0
        inverse_row = factors.row_of_inverse(slot)
        self.weights[leaving] = self.compute_row(inverse_row)
        entering = self._entering(sign)
        self.is_blocked = entering == NONE
        if entering == NONE:
            return False
        column = basis.column(entering)
        factors.solve_entering(column)
        pivot = column[slot]
        is_exact = abs(pivot - self.row[entering]) <= MOST_DISAGREEMENT * abs(pivot)
        if not is_exact and (pivot == 0.0 or not basis.is_fresh()):
            return False
        self._move_duals(entering, sign)
        limit = basis.uppers[leaving] if sign > 0.0 else basis.lowers[leaving]
        factors.solve(inverse_row)
        self._move_point(
            entering, (basis.values[leaving] - limit) / pivot, column, slot, inverse_row
        )
        basis.rest(leaving, AT_UPPER if sign > 0.0 else AT_LOWER)
        basis.statuses[entering] = BASIC
        self.count += 1
        self.merits[slot] = 0.0
        self._rate(factors.update(slot, entering, pivot))
        self.work_left -= factors.entries() + WORK_PER_ROW_ENTRY * self.row_variables.size
        return True

    def compute_row(self, inverse_row: Dense) -> float:
        """Returns the exact weight, which comes at no cost here."""
        row, listed, rows, weight = self.row, self.row_variables.items, self.basis.rows, 0.0
        for position in range(self.row_variables.size):
            row[listed[position]] = 0.0
        starts, indexes, values = rows.starts, rows.indexes, rows.values
        count: i64 = 0
        for index in range(rows.count()):
            factor = inverse_row[index]
            if abs(factor) > NOISE:
                weight += factor * factor
                for entry in range(starts[index], starts[index + 1]):
                    variable = indexes[entry]
                    before = row[variable]
                    listed[count] = variable  # with no branch, which would often be mispredicted
                    count += i64(before == 0.0)
                    row[variable] = before + factor * values[entry] + NOT_ZERO
        self.row_variables.size = count
        return max(weight, LEAST_WEIGHT)

    def _entering(self, sign: float) -> i64:
        basis, test, row, listed = self.basis, self.ratio_test, self.row, self.row_variables.items
        statuses, reduced, lowers, uppers = (
            basis.statuses,
            basis.reduced,
            basis.lowers,
            basis.uppers,
        )
        least = LEAST_FRESH_PIVOT if basis.is_fresh() else LEAST_PIVOT
        test.clear()
        candidates = self.candidates
        count: i64 = 0
        for position in range(self.row_variables.size):
            variable = candidates[count] = listed[position]
            rate, status = sign * row[variable], statuses[variable]
            may_move = i64(status == i64(rate > 0.0)) | i64(status == AT_ZERO)  # AT_LOWER is 1
            count += may_move & i64(abs(rate) > least) & i64(uppers[variable] > lowers[variable])
        for position in range(count):
            variable = candidates[position]
            rate = sign * row[variable]
            slack = reduced[variable] if rate > 0.0 else -reduced[variable]
            test.add(variable, slack, abs(rate), uppers[variable] - lowers[variable])
        return test.entering(basis.violation(self.leaving) - self.tolerance)

    def _move_duals(self, entering: i64, sign: float) -> None:
        basis, row, listed = self.basis, self.row, self.row_variables.items
        reduced = basis.reduced
        step = reduced[entering] / row[entering]
        if step * sign <= 0.0:
            basis.shift_cost(entering, 0.0)
            step = 0.0
        else:
            self.objective += abs(step) * basis.violation(self.leaving)
            for position in range(self.row_variables.size):
                reduced[listed[position]] -= step * row[listed[position]]
            self._flip_bounds(abs(step), entering)
        reduced[self.leaving] = -step

    def _flip_bounds(self, step: float, entering: i64) -> None:
        """Each variable whose breakpoint the step has passed goes to its other limit."""
        basis, test = self.basis, self.ratio_test
        change: Dense | None = None
        for index in range(test.size):
            variable = test.variables[index]
            is_passed = (step - test.steps[index]) * test.rates[index] > DUAL_TOLERANCE
            if is_passed and test.uses[index] != inf and variable != entering:
                if change is None:
                    change = basis.factors.zeros()
                before = basis.values[variable]
                basis.rest(variable, basis.statuses[variable] ^ 1)
                self.objective += basis.reduced[variable] * (basis.values[variable] - before)
                basis.columns.scatter(variable, before - basis.values[variable], change)
        if change is not None:
            basis.factors.solve(change)
            for slot in range(len(change)):
                if change[slot] != 0.0:
                    basis.values[basis.factors.heads[slot]] += change[slot]
                    self._rate(slot)

    def _move_point(
        self, entering: i64, step: float, column: Dense, leaving: Slot, products: Dense
    ) -> None:
        """`products` are those of each row of the inverse with the leaving one."""
        heads, values, weights = self.basis.factors.heads, self.basis.values, self.weights
        inverse, weight = 1.0 / column[leaving], weights[heads[leaving]]
        lowers, uppers, merits, tolerance = (
            self.basis.lowers,
            self.basis.uppers,
            self.merits,
            self.tolerance,
        )
        for slot in range(len(column)):
            entry = column[slot]
            if abs(entry) > NOISE:
                variable, ratio = heads[slot], entry * inverse
                value = values[variable] - step * entry
                change = ratio * (ratio * weight - 2.0 * products[slot])
                own = max(weights[variable] + change, LEAST_WEIGHT)
                values[variable], weights[variable] = value, own
                merits[slot] = _merit(
                    max(value - uppers[variable], lowers[variable] - value), own, tolerance
                )
        values[entering] += step
        weights[entering] = max(weight * inverse * inverse, LEAST_WEIGHT)


def _merit(violation: float, weight: float, tolerance: float) -> float:
    return violation * violation / weight if violation > tolerance else 0.0
