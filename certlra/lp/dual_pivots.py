"""The iterations of the dual simplex (Lemke 1954), with dual steepest edge (Forrest and Goldfarb
1992). Koberstein's thesis (2005) describes the whole method.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_ratio_test import DUAL_TOLERANCE, DualRatioTest
from certlra.lp.factors import NONE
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

PRIMAL_TOLERANCE: Final = 1e-9
MOST_ROUNDING: Final = 1e-7  # a smaller violation that no pivot mends is put down to rounding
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
        self.ratio_test = DualRatioTest(basis.size)
        self.leaving: i64 = NONE  # after INFEASIBLE, the variable that cannot reach its limits

    def run(self) -> i64:
        """Either verdict is reached on fresh factors."""
        basis = self.basis
        self.tolerance = PRIMAL_TOLERANCE
        self._recompute()
        while self.work_left > 0 and self.steps_left > 0:
            self.steps_left -= 1
            slot = self._leaving_slot()
            if slot != NONE and self._pivot(slot):
                if basis.factors.retired.size == MOST_UPDATES:
                    self._recompute()
            elif not basis.is_fresh():
                self._recompute()
            elif slot == NONE:
                return FEASIBLE
            elif basis.violation(self.leaving) < MOST_ROUNDING:
                self.tolerance = 2.0 * basis.violation(self.leaving)
                self._recompute()
            else:
                return INFEASIBLE
        return GIVEN_UP

    def _recompute(self) -> None:
        basis = self.basis
        self.budget.poll()
        basis.refactorise()
        self.work_left -= WORK_PER_FACTORISED_ENTRY * basis.factors.entries() + basis.size
        basis.compute_reduced_costs()
        for variable in range(basis.size):
            if basis.dual_violation(variable) > DUAL_TOLERANCE:
                basis.shift_cost(variable, 0.0)
        basis.compute_values()
        self.merits = basis.factors.zeros()
        for slot in range(basis.rows.count()):
            self._rate(slot)

    def _rate(self, slot: Slot) -> None:
        variable = self.basis.factors.heads[slot]
        violation = self.basis.violation(variable)
        is_violated = violation > self.tolerance
        self.merits[slot] = violation * violation / self.weights[variable] if is_violated else 0.0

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
        self.weights[leaving] = self._compute_row(inverse_row)
        entering = self._entering(sign)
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
        self.merits[slot] = 0.0
        self._rate(factors.update(slot, entering, pivot))
        self.work_left -= factors.entries() + WORK_PER_ROW_ENTRY * self.row_variables.size
        return True

    def _compute_row(self, inverse_row: Dense) -> float:
        """Returns the exact weight, which comes at no cost here."""
        row, listed, rows, weight = self.row, self.row_variables, self.basis.rows, 0.0
        while listed.size > 0:
            row[listed.pop()] = 0.0
        starts, indexes, values = rows.starts, rows.indexes, rows.values
        for index in range(rows.count()):
            factor = inverse_row[index]
            if abs(factor) > NOISE:
                weight += factor * factor
                for entry in range(starts[index], starts[index + 1]):
                    variable = indexes[entry]
                    before = row[variable]
                    if before == 0.0:
                        listed.push(variable)
                    row[variable] = before + factor * values[entry] + NOT_ZERO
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
        for position in range(self.row_variables.size):
            variable = listed[position]
            rate, status = sign * row[variable], statuses[variable]
            if abs(rate) > least and (
                status == AT_ZERO or status == (AT_LOWER if rate > 0.0 else AT_UPPER)
            ):
                width = uppers[variable] - lowers[variable]
                if width > 0.0:
                    slack = reduced[variable] if rate > 0.0 else -reduced[variable]
                    test.add(variable, slack, abs(rate), width)
        return test.entering(basis.violation(self.leaving) - self.tolerance)

    def _move_duals(self, entering: i64, sign: float) -> None:
        basis, row, listed = self.basis, self.row, self.row_variables.items
        reduced = basis.reduced
        step = reduced[entering] / row[entering]
        if step * sign <= 0.0:
            basis.shift_cost(entering, 0.0)
            step = 0.0
        else:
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
        for slot in range(len(column)):
            if abs(column[slot]) > NOISE:
                variable, ratio = heads[slot], column[slot] * inverse
                values[variable] -= step * column[slot]
                change = ratio * (ratio * weight - 2.0 * products[slot])
                weights[variable] = max(weights[variable] + change, LEAST_WEIGHT)
                self._rate(slot)
        values[entering] += step
        weights[entering] = max(weight * inverse * inverse, LEAST_WEIGHT)
