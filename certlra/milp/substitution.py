"""Removes columns by equations, where that makes no row longer."""

from math import lcm
from typing import final

from mypy_extensions import i64

from certlra.lp.factors import NONE, zeros
from certlra.milp.combination import ExactSum
from certlra.milp.model import (
    Column,
    Cost,
    Elimination,
    Inequality,
    IntegerModel,
    ModelRow,
    sign_of,
)
from certlra.terms.linear import Sum, constant
from certlra.terms.rational import Rational


@final
class ColumnSubstitution:
    """`equations` has, by column, the fixed variable that gives its value: itself, or a row's.

    No such row holds another of these columns, so they are all replaced at once.
    """

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.equations: dict[int, int] = {}
        self._pivots = [0] * model.columns  # the coefficient of each in its equation
        self.eliminations: list[Elimination] = []
        self._total = ExactSum(model)
        self._cost = Sum()
        self._cost.add(model.cost.term)
        self._steps, self._multipliers = model.cost.steps[:], model.cost.multipliers[:]

    def choose(self) -> None:
        """The fixed columns, one from each equation with two, and those in one equation alone."""
        model, counts = self.model, zeros(self.model.columns)
        for column in range(model.columns):
            if model.is_fixed(column):
                self._solve(column, column, 1)
        for row in model.rows:
            for column in row.columns:
                counts[column] += i64(not row.is_cut)
        needed: set[int] = set()
        for index, row in enumerate(model.rows):
            if model.is_fixed(model.columns + index) and not row.is_cut and not self._affects(row):
                position: i64 = NONE
                for at in range(row.size()):
                    column = row.columns[at]
                    is_cheap = row.size() == 2 or counts[column] == 1
                    if is_cheap and column not in needed and self._stays_whole(row, at):
                        position = at
                if position != NONE:
                    needed.update(row.columns)
                    pivot = row.form.coefficients[position]
                    self._solve(row.columns[position], model.columns + index, pivot)

    def applied(self, inequality: Inequality) -> Inequality | None:
        """None if no column is left. Raises RefutedError if it is then false."""
        row, total, pivots = inequality.row, self._total, self._pivots
        if not self._affects(row):
            return inequality
        scale = lcm(*[pivots[column] for column in row.columns if pivots[column] != 0])
        total.clear()
        total.add_row(row, inequality.limit, sign_of(inequality.side) * scale)
        for column in row.columns:
            if pivots[column] != 0:
                total.add(self.equations[column], -total.coefficient(column) // pivots[column])
        return total.conclusion()

    def cost_in(self, reduced: IntegerModel) -> Cost:
        return Cost(reduced, self._cost.result(), self._steps, self._multipliers)

    def _affects(self, row: ModelRow) -> bool:
        return any(self._pivots[column] != 0 for column in row.columns)

    def _stays_whole(self, row: ModelRow, position: i64) -> bool:
        """Whether the other columns of an equation give this one a whole value, if it needs one."""
        is_integer = self.model.is_integer[row.columns[position]]
        return not is_integer or (row.is_integer and abs(row.values[position]) == 1.0)

    def _solve(self, column: Column, equation: i64, pivot: int) -> None:
        model, cost = self.model, self._cost
        form, variable = model.row_of(equation).form, model.variables[column]
        self.equations[column], self._pivots[column] = equation, pivot
        self.eliminations.append(Elimination(variable, form, model.limit(2 * equation).value))
        if variable in cost.coefficients:
            weight = Rational(-cost.coefficients[variable], cost.denominator * pivot)
            limit = model.limit(2 * equation + i64(weight.numerator < 0))
            cost.add_multiple(form.linear(), weight)
            cost.add_multiple(constant(limit.value), -weight)
            self._steps.append(limit.step)
            self._multipliers.append(
                weight if limit.is_equality or weight.numerator > 0 else -weight
            )
