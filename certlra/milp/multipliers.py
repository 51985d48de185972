"""Turns the floating-point multipliers of a tree into exact ones.

They are rounded to as few bits as the margin allows, which keeps the certificate short. A basis
is solved exactly only where that fails: where a column lacks a limit, or there is no margin.
"""

from math import floor, frexp, inf, ldexp
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.float_vectors import Dense, filled
from certlra.lp.program import AT_LOWER, BASIC, Program, Vector
from certlra.lp.vertex import Vertex
from certlra.milp.combination import ExactSum
from certlra.milp.domain import Reason
from certlra.milp.implications import LimitProver, WantedLimit
from certlra.milp.model import Inequality, IntegerModel, ModelRow, sign_of
from certlra.milp.tree import Tree
from certlra.support.budget import Budget
from certlra.terms.ranges import LOWER, UPPER

ATTEMPTS: Final = 3  # rounded coarsely, rounded finely, and solved for
RAY_BITS: Final = 14
FINEST_BITS: Final = 52
MOST_KEPT_BASES: Final = 100
CANCELLED: Final = 1e-9  # a coefficient, as a share of the sizes of its terms


@final
class Multipliers:
    """The model has the tree's rows, and may have more limits."""

    def __init__(self, tree: Tree, model: IntegerModel, budget: Budget) -> None:
        self.tree = tree
        self.model = model
        self.budget = budget
        self.spans = filled(model.size(), 0.0)
        self.exact_solves: i64 = 0
        self._program: Program | None = None
        self._solved: dict[bytes, Vector] = {}

    def measure_rows(self) -> None:
        """Before any sum, once the model has its limits and no supposed one."""
        model, bounds = self.model, self.model.bounds()
        for index, row in enumerate(model.rows):
            self.spans[model.columns + index] = _span(row, bounds)

    def imply(
        self,
        prover: LimitProver,
        goals: list[WantedLimit],
        reason: Reason,
        cutoff: Inequality | None,
        margin: float,
    ) -> bool:
        """Whether some attempt at the sum of a reason proves the goals."""
        for attempt in range(ATTEMPTS):
            if self.add_up(prover.total, reason, cutoff, margin, attempt) and prover.imply(goals):
                return True
        return False

    def add_up(
        self,
        total: ExactSum,
        reason: Reason,
        cutoff: Inequality | None,
        margin: float,
        attempt: i64,
    ) -> bool:
        """Start a sum from a reason. The margin is in units of the goal. False if there is none."""
        total.clear()
        if reason >= 0:
            if reason >= 2 * self.model.columns and attempt == 0:
                total.add(reason >> 1, sign_of(reason & 1))
            return total.steps.size > 0
        vector, weights = ~reason, self.tree.multipliers
        if not self.tree.has_goal[vector]:
            cutoff = None
        elif cutoff is None:
            return False
        if attempt == ATTEMPTS - 1:
            return cutoff is not None and self.add_prices(
                total, self._prices(vector, cutoff), cutoff
            )
        bits = self._bits(vector, cutoff is not None, margin, attempt)
        if cutoff is not None:
            total.add_row(cutoff.row, cutoff.limit, sign_of(cutoff.side) << int(bits))
        factor = ldexp(1.0, int(bits))
        for entry in range(weights.starts[vector], weights.starts[vector + 1]):
            total.add(weights.indexes[entry], floor(weights.values[entry] * factor + 0.5))
        return True

    def add_prices(self, total: ExactSum, prices: Vector, cutoff: Inequality | None) -> bool:
        """From those of an exact basis. False if one calls for a limit that is not there."""
        model = self.model
        total.clear()
        if cutoff is not None:
            total.add_row(cutoff.row, cutoff.limit, sign_of(cutoff.side) * prices.denominator)
        for variable in range(model.columns, model.size()):
            price = prices.numerators[variable]
            if price != 0 and model.limits[2 * variable + int(price > 0)] is None:
                return False
            total.add(variable, -price)
        return True

    def _bits(self, vector: i64, has_goal: bool, margin: float, attempt: i64) -> i64:
        """Rounding a weight by 1/2 costs at most half of its row's span, and mostly far less."""
        weights, spans = self.tree.multipliers, self.spans
        span, largest, weighted = 0.0, 0.0, 0.0
        for entry in range(weights.starts[vector], weights.starts[vector + 1]):
            size, own = abs(weights.values[entry]), spans[weights.indexes[entry]]
            span += own
            weighted += size * own
            largest = max(largest, size)
        if largest == 0.0:
            return 0
        finest = FINEST_BITS + 1 + _exponent(span / weighted)
        bits = finest
        if attempt == 0 and not has_goal:
            bits = RAY_BITS + _exponent(span / weighted)
        elif attempt == 0 and margin > 0.0:
            bits = min(_exponent(span / margin), finest)
        return max(bits, 0) if has_goal else bits

    def _prices(self, vector: i64, cutoff: Inequality) -> Vector:
        """Those of the basis in which the rows with a weight cancel the same columns."""
        model, weights = self.model, self.tree.multipliers
        sums, sizes = filled(model.columns, 0.0), filled(model.columns, 0.0)
        statuses = [AT_LOWER] * model.columns + [BASIC] * len(model.rows)
        _scatter(cutoff.row, float(sign_of(cutoff.side)), sums, sizes)
        for entry in range(weights.starts[vector], weights.starts[vector + 1]):
            statuses[weights.indexes[entry]] = AT_LOWER
            _scatter(model.row_of(weights.indexes[entry]), weights.values[entry], sums, sizes)
        for column in range(model.columns):
            if abs(sums[column]) < CANCELLED * sizes[column]:
                statuses[column] = BASIC
        key = bytes(statuses)
        if key not in self._solved:  # where many leaves tie with the optimum, so do their bases
            if len(self._solved) == MOST_KEPT_BASES:
                self._solved.clear()
            program = self._program = self._program or model.relaxation(model.limits)
            self._solved[key] = Vertex(program, statuses, self.budget).prices(program.cost)
            self.exact_solves += 1
        return self._solved[key]


def _exponent(value: float) -> i64:
    """Of the next power of two."""
    return i64(frexp(value)[1])


def _span(row: ModelRow, bounds: Dense) -> float:
    """How far its value can move. A column that lacks a limit counts as if its range were 1."""
    span = 0.0
    for position in range(row.size()):
        width = (
            bounds[2 * row.columns[position] + UPPER] - bounds[2 * row.columns[position] + LOWER]
        )
        span += abs(row.values[position]) * (1.0 if width == inf else width)
    return max(span, 1.0)


def _scatter(row: ModelRow, weight: float, sums: Dense, sizes: Dense) -> None:
    for position in range(row.size()):
        sums[row.columns[position]] += weight * row.values[position]
        sizes[row.columns[position]] += abs(weight * row.values[position])
