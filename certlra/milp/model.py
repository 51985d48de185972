"""A mixed-integer program in which every limit has the step that proves it."""

from math import inf
from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.log import ProofLog, StepId
from certlra.lp.float_vectors import Dense, filled
from certlra.lp.pivoting import AbandonedError
from certlra.lp.program import Program
from certlra.support.arrays import WordMap
from certlra.terms.forms import Form
from certlra.terms.linear import Linear, SparseRow, TermIndex
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import ONE, WORD, ZERO, Rational, approximate
from certlra.terms.table import Terms

Column: TypeAlias = i64
Variable: TypeAlias = i64  # a column, or else the number of columns plus the index of a row
Slot: TypeAlias = i64  # twice a Variable, plus UPPER or LOWER

BREAKDOWNS: Final = (AbandonedError, ArithmeticError)  # after either, another method takes over
LARGEST: Final = 1e80  # products of larger numbers might overflow a float


def rounded(number: Rational) -> float:
    """Raises AbandonedError if it is too large to search with."""
    value = approximate(number.numerator, number.denominator)
    if abs(value) > LARGEST:
        raise AbandonedError
    return value


def sign_of(side: i64) -> int:
    """That of a weight which calls for the limit on this side."""
    return 1 if side == UPPER else -1


@final
class ProvedLimit:
    """The first literal of the step has the row `±(form - value)`, with plus for an upper limit.

    The two limits of an equality may share its step.
    """

    def __init__(self, value: Rational, step: StepId) -> None:
        self.value = value
        self.step = step
        self.rounded = rounded(value)
        self.is_equality = False
        self.is_strict = False


@final
class ModelRow:
    """A form, over the columns of one model."""

    def __init__(self, model: "IntegerModel", form: Form) -> None:
        self.form = form
        self.columns = form.variables[:]
        self.values = filled(len(form.variables), 0.0)
        self.words = form.variables[:]  # the coefficients, unless `height` is WORD or more
        self.height = 0.0
        self.squared_norm = 0.0
        self.is_integer = True
        self.is_cut = False  # the other rows imply it, at whole points
        self.age: i64 = 0  # of a cut: for how many rounds it has been slack
        for position in range(len(form.variables)):
            column = self.columns[position] = model.column_of.get(form.variables[position])
            coefficient = form.coefficients[position]
            self.values[position] = approximate(coefficient, 1)
            self.height = max(self.height, abs(self.values[position]))
            self.squared_norm += self.values[position] * self.values[position]
            if -WORD < coefficient < WORD:
                self.words[position] = coefficient
            if not model.is_integer[column]:
                self.is_integer = False
        if self.height > LARGEST:
            raise AbandonedError

    def size(self) -> i64:
        return len(self.columns)

    def value_at(self, point: Dense) -> float:
        columns, values, total = self.columns, self.values, 0.0
        for position in range(len(columns)):
            total += values[position] * point[columns[position]]
        return total

    def coefficients(self) -> SparseRow:
        """By column."""
        return {self.columns[i]: c for i, c in enumerate(self.form.coefficients)}


@final
class Inequality:
    """A row, and its limit on one side."""

    def __init__(self, row: ModelRow, side: i64, limit: ProvedLimit) -> None:
        self.row = row
        self.side = side
        self.limit = limit


@final
class Cost:
    """`term` is the cost as it was given, plus these multiples of the rows of these steps.

    It is also `scale · goal + offset`, where the *goal* is `sign · row`. The search minimises that.
    """

    def __init__(
        self, model: "IntegerModel", term: Linear, steps: list[StepId], multipliers: list[Rational]
    ) -> None:
        self.term = term
        self.steps = steps
        self.multipliers = multipliers
        self.offset = term.offset()
        self.row: ModelRow | None = None
        self.scale = ONE
        self.sign = 1
        if not term.is_constant():
            form = model.terms.form_of(term)
            ratio = term.coefficient(form.variables[0]) / Rational(form.coefficients[0])
            self.row = ModelRow(model, form)
            self.scale, self.sign = (ratio, 1) if ratio.numerator > 0 else (-ratio, -1)

    def goal_of(self, cost: Rational) -> Rational:
        return (cost - self.offset) / self.scale

    def at_goal(self, goal: Rational) -> Rational:
        return goal * self.scale + self.offset


@final
class Elimination:
    """A variable that presolve has removed, by the equation `form = value`."""

    def __init__(self, variable: TermIndex, form: Form, value: Rational) -> None:
        self.variable = variable
        self.form = form
        self.value = value


@final
class IntegerModel:
    """`variables` has the terms that the columns stand for, in increasing order.

    The limits of an integer column or row are whole, and no two limits cross. Undoing the
    eliminations, the last first, takes a solution to one of the program as it was given.
    """

    def __init__(
        self, terms: Terms, log: ProofLog, variables: list[TermIndex], is_integer: list[bool]
    ) -> None:
        self.terms = terms
        self.log = log
        self.variables = variables
        self.columns: i64 = len(variables)
        self.is_integer = vec[bool]([each for each in is_integer])
        self.column_of = WordMap(-1)
        for column, variable in enumerate(variables):
            self.column_of.set(variable, column)
        self.rows: list[ModelRow] = []
        self.limits: list[ProvedLimit | None] = [None] * (2 * len(variables))
        self.cost = Cost(self, Linear(None, 0, 1), [], [])
        self.eliminations: list[Elimination] = []
        self._units: list[ModelRow | None] = [None] * len(variables)

    def size(self) -> i64:
        return self.columns + len(self.rows)

    def entries(self) -> i64:
        return sum([int(row.size()) for row in self.rows])

    def copy(self, rows: list[int]) -> "IntegerModel":
        """With the same columns, and the rows of these indexes."""
        model = IntegerModel(self.terms, self.log, [], [])
        model.variables, model.columns = self.variables, self.columns
        model.is_integer, model.column_of = self.is_integer, self.column_of
        model.cost, model.eliminations, model._units = self.cost, self.eliminations, self._units
        model.limits = self.limits[: 2 * self.columns]
        for index in rows:
            slot = 2 * (self.columns + index)
            model.add_row(self.rows[index], self.limits[slot + UPPER], self.limits[slot + LOWER])
        return model

    def whole_copy(self) -> "IntegerModel":
        return self.copy(list(range(len(self.rows))))

    def without_cuts(self) -> "IntegerModel":
        return self.copy([index for index, row in enumerate(self.rows) if not row.is_cut])

    def add_row(self, row: ModelRow, upper: ProvedLimit | None, lower: ProvedLimit | None) -> None:
        self.rows.append(row)
        self.limits.append(upper)
        self.limits.append(lower)

    def row_of(self, variable: Variable) -> ModelRow:
        """That of a column has just that column."""
        if variable >= self.columns:
            return self.rows[variable - self.columns]
        row = self._units[variable]
        if row is None:
            row = self._units[variable] = self.row_with({variable: 1})
        return row

    def row_with(self, coefficients: SparseRow) -> ModelRow:
        """The one that some coefficients, by column, are a multiple of."""
        by_term = {self.variables[column]: c for column, c in coefficients.items()}
        return ModelRow(self, self.terms.form_of(Linear(by_term, 0, 1)))

    def limit(self, slot: Slot) -> ProvedLimit:
        """One that is known to be there."""
        limit = self.limits[slot]
        assert limit is not None
        return limit

    def is_fixed(self, variable: Variable) -> bool:
        upper, lower = self.limits[2 * variable + UPPER], self.limits[2 * variable + LOWER]
        return upper is not None and lower is not None and upper.value.compare(lower.value) == 0

    def bounds(self) -> Dense:
        """The limits as floats, by slot."""
        bounds = filled(len(self.limits), inf)
        for slot in range(len(bounds)):
            limit = self.limits[slot]
            if limit is not None:
                bounds[slot] = limit.rounded
            elif slot & 1 == LOWER:
                bounds[slot] = -inf
        return bounds

    def integer_columns(self) -> vec[i64]:
        return vec[i64]([column for column in range(self.columns) if self.is_integer[column]])

    def goal(self) -> SparseRow:
        """By column."""
        row, sign = self.cost.row, self.cost.sign
        return {} if row is None else {v: sign * c for v, c in row.coefficients().items()}

    def relaxation(self, limits: list[ProvedLimit | None]) -> Program:
        """With these limits in place of its own."""
        values = [None if limit is None else limit.value for limit in limits]
        return Program(self.columns, [row.coefficients() for row in self.rows], values, self.goal())

    def solution(self, values: list[Rational]) -> dict[TermIndex, Rational]:
        """Of the program as it was given, from values for the columns."""
        point = {variable: values[column] for column, variable in enumerate(self.variables)}
        for elimination in reversed(self.eliminations):
            form, rest, own = elimination.form, elimination.value, ZERO
            for position, variable in enumerate(form.variables):
                if variable == elimination.variable:
                    own = Rational(form.coefficients[position])
                else:
                    rest -= Rational(form.coefficients[position]) * point[variable]
            point[elimination.variable] = rest / own
        return point
