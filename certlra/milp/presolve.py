"""Makes a model smaller and tighter, with a step for each change (Savelsbergh 1994).

Every reduction keeps all the points that beat the incumbent. Those that keep only some optimal
point, such as the fixing of a dominated column, have no short proof by the checker's rules.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.milp.activity import Activity, exact_activity
from certlra.milp.incumbent import Incumbent
from certlra.milp.model import Inequality, IntegerModel, ModelRow, Variable, sign_of
from certlra.milp.splits import SplitProof
from certlra.milp.substitution import ColumnSubstitution
from certlra.milp.tightening import NEARLY, Tightening
from certlra.support.budget import Budget
from certlra.terms.forms import FormIndex
from certlra.terms.linear import SparseRow
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import Rational

MOST_ROUNDS: Final = 12
MOST_DENOMINATOR: Final = 1000  # by which tightening may multiply a row
LEAST_TIGHTENING: Final = 0.99  # of a coefficient


def presolved(model: IntegerModel, incumbent: Incumbent, budget: Budget) -> IntegerModel:
    """Raises RefutedError if no point beats the incumbent."""
    for _ in range(MOST_ROUNDS):
        presolve = _Round(model, budget)
        cutoff = incumbent.inequality(model)
        presolve.run(cutoff if incumbent.cutoffs.may_limit_rationals else None)
        model = presolve.result()
        if presolve.changes == 0:
            break
    incumbent.inequality(model)  # the cost may have become a constant
    return model


@final
class _Round:
    """A row is dropped by taking its limits away. What replaces it goes at the end."""

    def __init__(self, model: IntegerModel, budget: Budget) -> None:
        self.model = model = model.whole_copy()
        self.budget = budget
        self.tightening = Tightening(model, budget)
        self.split = SplitProof(model)
        self.activity = Activity()
        self.by_form: dict[FormIndex, int] = {}  # the index of a row
        self.substitution = ColumnSubstitution(model)
        self.changes = 0

    def run(self, cutoff: Inequality | None) -> None:
        model, substitution = self.model, self.substitution
        self.tightening.propagate(cutoff)
        substitution.choose()
        self.changes += len(substitution.equations)
        self.budget.poll()
        solved = {equation: column for column, equation in substitution.equations.items()}
        for variable in range(model.columns, model.size()):
            if variable not in solved:
                self._simplify(variable)
        for equation, column in solved.items():
            if equation != column:
                self._simplify(column)
                self._take(equation)

    def result(self) -> IntegerModel:
        old = self.model
        kept = [
            column for column in range(old.columns) if column not in self.substitution.equations
        ]
        variables = [old.variables[column] for column in kept]
        model = IntegerModel(
            old.terms, old.log, variables, [old.is_integer[column] for column in kept]
        )
        model.limits = [old.limits[2 * column + side] for column in kept for side in (UPPER, LOWER)]
        for index, row in enumerate(old.rows):
            if self._is_live(index):
                slot, copy = 2 * (old.columns + index), ModelRow(model, row.form)
                copy.is_cut = row.is_cut
                model.add_row(copy, old.limits[slot + UPPER], old.limits[slot + LOWER])
        model.cost = self.substitution.cost_in(model)
        model.eliminations = old.eliminations + self.substitution.eliminations
        return model

    def _is_live(self, index: i64) -> bool:
        slot, limits = 2 * (self.model.columns + index), self.model.limits
        return limits[slot + UPPER] is not None or limits[slot + LOWER] is not None

    def _take(self, variable: Variable) -> list[Inequality]:
        """Its limits, which it then lacks."""
        model, taken = self.model, []
        for side in (UPPER, LOWER):
            limit = model.limits[2 * variable + side]
            if limit is not None:
                taken.append(Inequality(model.row_of(variable), side, limit))
                model.limits[2 * variable + side] = None
        return taken

    def _install(self, inequality: Inequality | None, is_cut: bool) -> None:
        """As a limit of a column, of a row with the same form, or of a new row."""
        if inequality is None:
            return
        model, row = self.model, inequality.row
        variable: Variable = row.columns[0]
        if row.size() > 1:
            index = self.by_form.setdefault(row.form.index, len(model.rows))
            if index == len(model.rows):
                if row.is_cut != is_cut:  # an earlier model may have the same row
                    row = ModelRow(model, row.form)
                row.is_cut = is_cut
                model.add_row(row, None, None)
            elif model.rows[index].is_cut and not is_cut:
                model.rows[index] = ModelRow(model, row.form)
            variable = model.columns + index
        self.tightening.impose(2 * variable + inequality.side, inequality.limit)

    def _simplify(self, variable: Variable) -> None:
        is_column = variable < self.model.columns
        sides = [each for each in self._take(variable) if is_column or self._may_bind(each)]
        for inequality in sides:
            found = self.substitution.applied(inequality)
            if found is not None and len(sides) == 1 and found.row.size() > 1:
                found = self._tightened(found)
            self._install(found, inequality.row.is_cut)

    def _may_bind(self, inequality: Inequality) -> bool:
        sign = sign_of(inequality.side)
        excess = self._excess(inequality)
        if excess > NEARLY * (self.activity.size + abs(inequality.limit.rounded)):
            return True
        return self._exact_excess(inequality.row, sign, inequality.limit.value).numerator > 0

    def _excess(self, inequality: Inequality) -> float:
        """By how much the limits of its columns would let it be broken."""
        activity, sign = self.activity, float(sign_of(inequality.side))
        activity.measure(inequality.row, -sign, self.tightening.bounds)
        return inf if activity.missing > 0 else -activity.least - sign * inequality.limit.rounded

    def _exact_excess(self, row: ModelRow, sign: int, value: Rational) -> Rational:
        return -exact_activity(self.model, row, -sign) - (value if sign > 0 else -value)

    def _tightened(self, inequality: Inequality) -> Inequality:
        """No coefficient of an integer need be larger than the excess.

        For either some such column is off the limit that is worst for the row, which then holds
        anyway, or they are all at those limits, where the two rows agree.
        """
        model, row, sign = self.model, inequality.row, sign_of(inequality.side)
        excess = self._excess(inequality)
        if excess >= LEAST_TIGHTENING * row.height:
            return inequality
        most = self._exact_excess(row, sign, inequality.limit.value)
        most = most if most.denominator <= MOST_DENOMINATOR else Rational(most.ceiling())
        if most.numerator <= 0:
            return inequality
        coefficients: SparseRow = {}
        form: SparseRow = {}
        top = largest = 0
        for column, own in row.coefficients().items():
            coefficient = sign * own * most.denominator
            is_large = excess < LEAST_TIGHTENING * abs(own) and abs(coefficient) > most.numerator
            if model.is_integer[column] and is_large:
                form[column] = 1 if coefficient > 0 else -1
                top += form[column] * model.limit(2 * column + int(coefficient < 0)).value.numerator
                largest = max(largest, abs(coefficient) - most.numerator)
                coefficient = form[column] * most.numerator
            coefficients[column] = coefficient
        if not form:
            return inequality
        self.split.begin(form, top - 1, most.numerator, largest)
        self.split.cases[1].add_row(row, inequality.limit, sign * most.denominator)
        tighter = self.split.conclude(coefficients, 1, True)
        assert tighter is not None
        self.changes += 1
        return tighter
