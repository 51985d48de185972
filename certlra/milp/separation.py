"""Finds the equations to round: rows of the tableau, and short sums of the model's rows.

The first give Gomory's mixed-integer cuts (Gomory 1960). The second are Marchand and Wolsey's
(2001), which include flow covers, and on a single knapsack row its covers (Balas 1975).
"""

from math import inf
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.factors import NONE
from certlra.lp.float_vectors import SparseVectors, filled
from certlra.lp.program import BASIC
from certlra.milp.mir import AT_LIMIT, LEAST_FRACTION, Cut, MirRounding, SparseSum
from certlra.milp.model import Column, Variable
from certlra.milp.points import distance_from_whole
from certlra.milp.relaxation import Relaxation
from certlra.terms.ranges import LOWER, UPPER

MOST_TABLEAU_ROWS: Final = 100
MOST_AGGREGATED: Final = 6
MOST_START_SLACK: Final = 0.1  # as a share of the row's height
NEGLIGIBLE: Final = 1e-10  # an entry of the scaled tableau


@final
class Separation:
    """For one solution of a relaxation.

    A *variable bound* of a rational column is a row with just that column and an integer one.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.model = model = relaxation.model
        self.bounds, self.point = relaxation.domain.bounds, relaxation.point()
        self.rounding = MirRounding(model, self.bounds, self.point)
        self.equation = SparseSum(model.size())
        self.bounded = SparseSum(model.size())  # the equation, with variable bounds put in
        self.cuts: list[Cut] = []
        self.distances = filled(model.columns, 0.0)  # from the nearest bound, of either kind
        self.variable_bounds = vec[i64]([NONE] * model.columns)  # if that is nearest
        self.bound_coefficients = filled(model.columns, 0.0)
        self.is_bound = vec[bool]([False] * model.size())
        self.holders = self._holders()
        self._find_variable_bounds()

    def from_tableau(self) -> None:
        relaxation, model, point = self.relaxation, self.model, self.point
        heads, weights = relaxation.basis.factors.heads, relaxation.pivots.weights
        ranked: list[tuple[float, int]] = []
        for slot in range(len(heads)):
            variable = heads[slot]
            if variable != NONE and self.rounding.is_integer[variable]:
                distance = distance_from_whole(point[variable])
                if distance > LEAST_FRACTION:
                    norm = weights[variable] * (1.0 if variable < model.columns else 4.0)
                    ranked.append((-distance * (1.0 - distance) / norm, slot))
        for _, best in sorted(ranked)[:MOST_TABLEAU_ROWS]:
            self._load_tableau_row(best)
            if self.rounding.load(self.equation, 1.0):
                self._keep(self.rounding.cut(1.0))

    def from_rows(self, most_work: i64) -> None:
        model = self.model
        for variable in range(model.columns, model.size()):
            row = model.row_of(variable)
            is_tight = self._slack(variable) <= MOST_START_SLACK * row.height or row.is_integer
            if is_tight and (not row.is_cut or row.height < 100.0) and not self.is_bound[variable]:
                self._aggregate(variable)
            if self.rounding.work > most_work:
                return

    def _keep(self, cut: Cut | None) -> None:
        if cut is not None:
            self.cuts.append(cut)

    def _slack(self, variable: Variable) -> float:
        value, bounds = self.point[variable], self.bounds
        return max(
            min(bounds[2 * variable + UPPER] - value, value - bounds[2 * variable + LOWER]), 0.0
        )

    def _holders(self) -> SparseVectors:
        """By rational column: its rows."""
        model, rows = self.model, SparseVectors()
        for row in model.rows:
            for position in range(0 if row.is_integer or row.is_cut else row.size()):
                if not model.is_integer[row.columns[position]]:
                    rows.add(row.columns[position], row.values[position])
            rows.close()
        return rows.transposed(model.columns)

    def _find_variable_bounds(self) -> None:
        model = self.model
        for column in range(model.columns):
            self.distances[column] = self._slack(column)
        for index, row in enumerate(model.rows):
            if (
                row.size() == 2
                and model.is_integer[row.columns[0]] != model.is_integer[row.columns[1]]
            ):
                position, variable = i64(model.is_integer[row.columns[0]]), model.columns + index
                column, value = row.columns[position], row.values[position]
                distance = self._slack(variable) / abs(value)
                self.is_bound[variable] = True
                if distance <= self.distances[column] + AT_LIMIT:
                    self.distances[column], self.variable_bounds[column] = distance, variable
                    self.bound_coefficients[column] = value

    def _load_tableau_row(self, slot: i64) -> None:
        relaxation, equation = self.relaxation, self.equation
        pivots, basis, scales = relaxation.pivots, relaxation.basis, relaxation.scales
        head = basis.factors.heads[slot]
        pivots.compute_row(basis.factors.row_of_inverse(slot))
        equation.clear()
        equation.add(head, 1.0)
        for index in range(pivots.row_variables.size):
            variable = pivots.row_variables.at(index)
            if basis.statuses[variable] != BASIC and abs(pivots.row[variable]) > NEGLIGIBLE:
                equation.add(variable, pivots.row[variable] * scales[head] / scales[variable])

    def _aggregate(self, start: Variable) -> None:
        """Add rows that cancel the rational columns which are far from their bounds."""
        model, equation = self.model, self.equation
        equation.clear()
        equation.add_equation(model, start, 1.0 / model.row_of(start).height)
        for added in range(MOST_AGGREGATED):
            self._round(added == 0)
            if not self._cancel_farthest():
                return

    def _round(self, is_single: bool) -> None:
        model, equation, bounded, rounding = self.model, self.equation, self.bounded, self.rounding
        bounded.clear()
        for index in range(equation.listed.size):
            variable = equation.listed.at(index)
            value = equation.values[variable]
            bounded.add(variable, value)
            if variable < model.columns and value != 0.0 and self.variable_bounds[variable] != NONE:
                weight = -value / self.bound_coefficients[variable]
                bounded.add_equation(model, self.variable_bounds[variable], weight)
        for factor in (1.0, -1.0):
            if rounding.load(bounded, factor):
                self._keep(rounding.best_cut())
                if is_single and rounding.complement_cover():
                    self._keep(rounding.best_cut())

    def _cancel_farthest(self) -> bool:
        model, equation, holders = self.model, self.equation, self.holders
        farthest = AT_LIMIT
        column: Column = NONE
        chosen: i64 = NONE
        for index in range(equation.listed.size):
            other = equation.listed.at(index)
            is_held = other < model.columns and equation.values[other] != 0.0
            is_farther = is_held and self.distances[other] > farthest
            if is_farther and (entry := self._tightest(other)) != NONE:
                farthest, column, chosen = self.distances[other], other, entry
        if column == NONE:
            return False
        weight = -equation.values[column] / holders.values[chosen]
        equation.add_equation(model, model.columns + holders.indexes[chosen], weight)
        return True

    def _tightest(self, column: Column) -> i64:
        """The entry in `holders` of a row that is not yet in the equation, or NONE."""
        model, holders, least = self.model, self.holders, inf
        best: i64 = NONE
        for entry in range(holders.starts[column], holders.starts[column + 1]):
            variable = model.columns + holders.indexes[entry]
            if self.equation.values[variable] == 0.0 and not self.is_bound[variable]:
                slack = self._slack(variable) / abs(holders.values[entry])
                score = slack + AT_LIMIT * float(model.row_of(variable).size())
                if score < least and slack < self.distances[column]:
                    best, least = entry, score
        return best
