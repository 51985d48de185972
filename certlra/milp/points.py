"""From a point in floating point to an exact solution: fix its integers, and solve for the rest."""

from math import floor
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.float_vectors import Dense
from certlra.lp.pivoting import AbandonedError
from certlra.lp.program import Program, Vector
from certlra.lp.solving import solve
from certlra.milp.incumbent import Incumbent
from certlra.milp.literals import is_tighter
from certlra.milp.model import IntegerModel, ModelRow
from certlra.milp.relaxation import Relaxation
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.terms.linear import SparseRow
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import Rational, times

WHOLE: Final = 1e-6  # how near to a whole number a value must be, to be taken for it


def distance_from_whole(value: float) -> float:
    return abs(value - float(floor(value + 0.5)))


def find_fractional(relaxation: Relaxation, integers: vec[i64], least: float, found: Stack) -> None:
    """The columns that are strictly within their bounds, and this far from a whole number."""
    bounds, values, scales = relaxation.domain.bounds, relaxation.basis.values, relaxation.scales
    found.size = 0
    for column in integers:
        value = values[column] * scales[column]
        is_within = bounds[2 * column + LOWER] < value < bounds[2 * column + UPPER]
        if is_within and distance_from_whole(value) > least:
            found.push(column)


def offer_near(model: IntegerModel, point: Dense, incumbent: Incumbent, budget: Budget) -> bool:
    """Whether the best solution with these integers, rounded, improves on the incumbent."""
    rest = _Remainder(model, point)
    if not rest.is_consistent:
        return False
    numbers = Vector([], 1)
    if rest.columns:
        try:
            found = solve(rest.program(), budget)
        except AbandonedError:
            return False
        if found.point is None or found.ray is not None:
            return False
        numbers = found.point
    values = [Rational(value) for value in rest.wholes]
    for column, position in rest.columns.items():
        values[column] = Rational(numbers.numerators[position], numbers.denominator)
    return incumbent.offer(model.solution(values))


@final
class _Remainder:
    """The linear program that is left. `columns` gives the place in it of each of the model's."""

    def __init__(self, model: IntegerModel, point: Dense) -> None:
        self.model = model
        self.wholes = [0] * model.columns
        self.columns: dict[int, int] = {}
        self.limits: list[Rational | None] = []
        self.rows: list[SparseRow] = []
        self.is_consistent = True
        for column in range(model.columns):
            if model.is_integer[column]:
                self.wholes[column] = floor(point[column] + 0.5)
                self._require(column, self.wholes[column])
            else:
                self.columns[column] = len(self.columns)
                self.limits += self._limits_less(column, 0)
        for index, row in enumerate(model.rows):
            if self.is_consistent and not row.is_cut:
                self._add(model.columns + index, row)

    def program(self) -> Program:
        goal = self.model.goal()
        cost = {position: goal[v] for v, position in self.columns.items() if v in goal}
        return Program(len(self.columns), self.rows, self.limits, cost)

    def _limits_less(self, variable: i64, amount: int) -> list[Rational | None]:
        limits = self.model.limits[2 * variable : 2 * variable + 2]
        return [None if limit is None else limit.value - Rational(amount) for limit in limits]

    def _require(self, variable: i64, value: int) -> None:
        upper, lower = self._limits_less(variable, value)
        if (upper is not None and upper.numerator < 0) or (
            lower is not None and lower.numerator > 0
        ):
            self.is_consistent = False

    def _add(self, variable: i64, row: ModelRow) -> None:
        fixed = 0
        rest: SparseRow = {}
        for position in range(row.size()):
            column, coefficient = row.columns[position], row.form.coefficients[position]
            if self.model.is_integer[column]:
                fixed += times(coefficient, self.wholes[column])
            else:
                rest[self.columns[column]] = coefficient
        if not rest:
            self._require(variable, fixed)
        elif len(rest) > 1:
            self.rows.append(rest)
            self.limits += self._limits_less(variable, fixed)
        else:
            for place, coefficient in rest.items():
                self._bound(place, coefficient, self._limits_less(variable, fixed))

    def _bound(self, place: int, coefficient: int, limits: list[Rational | None]) -> None:
        for side, limit in enumerate(limits):
            if limit is not None:
                slot = 2 * place + (side ^ int(coefficient < 0))
                value, old = limit / Rational(coefficient), self.limits[slot]
                if old is None or is_tighter(slot & 1, value, old):
                    self.limits[slot] = value
        upper, lower = self.limits[2 * place + UPPER], self.limits[2 * place + LOWER]
        if upper is not None and lower is not None and upper < lower:
            self.is_consistent = False
