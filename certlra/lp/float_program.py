"""Floating-point copies of a program, for the guides."""

from math import inf
from typing import Final, final

from librt.vecs import extend

from certlra.lp.float_vectors import SparseVectors, filled
from certlra.lp.program import AT_UPPER, Program, Vector
from certlra.lp.vertex import Vertex
from certlra.terms.linear import SparseRow
from certlra.terms.rational import approximate

LARGEST: Final = 1e10  # of a magnified number. The guide would take a far larger one for infinite


@final
class FloatProgram:
    """`uppers`, `lowers` and `costs` are by variable. Each row is divided by its unit."""

    def __init__(self, program: Program) -> None:
        self.columns = program.columns
        self.rows = SparseVectors()
        self.units = [1] * program.columns + [_typical(row) for row in program.rows]
        for index, row in enumerate(program.rows):
            unit = self.units[program.columns + index]
            for column, coefficient in row.items():
                self.rows.add(column, approximate(coefficient, unit))
            self.rows.close()
        self.cost_unit = _typical(program.cost)
        self.costs = filled(program.size(), 0.0)
        for column, coefficient in program.cost.items():
            self.costs[column] = approximate(coefficient, self.cost_unit)
        self.uppers = filled(program.size(), inf)
        self.lowers = filled(program.size(), -inf)
        for slot, limit in enumerate(program.limits):
            if limit is not None:
                scale = limit.denominator * self.units[slot >> 1]
                self._set_limit(slot, approximate(limit.numerator, scale))

    def magnify(self, vertex: Vertex, point: Vector, prices: Vector) -> None:
        """Centre the program on a vertex, at a scale where what is wrong with it is about 1.

        This is a round of iterative refinement for linear programs (Gleixner, Steffy and Wolter
        2016), except that only the basis is kept, and its point is solved for exactly.
        """
        program = vertex.program
        gaps: dict[int, float] = {}
        for slot, limit in enumerate(program.limits):
            if limit is not None:
                scale = limit.denominator * point.denominator * self.units[slot >> 1]
                gaps[slot] = approximate(-vertex.excess(point, slot >> 1, slot & 1), scale)
        violated = [2 * v + (sign < 0) for v, sign in vertex.violated_limits(point).items()]
        unit = max([abs(gaps[slot]) for slot in violated], default=0.0) or 1.0
        for slot, gap in gaps.items():
            self._set_limit(slot, _clamped(gap / unit))
        costs = {
            variable: approximate(price * self.units[variable], prices.denominator * self.cost_unit)
            for variable, price in enumerate(prices.numerators)
            if price != 0
        }
        unit = max([abs(costs[v]) for v in vertex.improving(prices)], default=0.0) or 1.0
        self.costs = filled(program.size(), 0.0)
        for variable, cost in costs.items():
            self.costs[variable] = _clamped(cost / unit)

    def make_rows_columns(self) -> None:
        """For a guide in which the variable of a row can have no cost. Each row becomes `= 0`."""
        rows, self.rows = self.rows, SparseVectors()
        for row in range(rows.count()):
            for entry in range(rows.starts[row], rows.starts[row + 1]):
                self.rows.add(rows.indexes[entry], rows.values[entry])
            self.rows.add(self.columns, -1.0)
            self.rows.close()
            self.columns += 1
        zeros = filled(rows.count(), 0.0)
        self.uppers, self.lowers = extend(self.uppers, zeros), extend(self.lowers, zeros)
        self.costs = extend(self.costs, zeros)

    def _set_limit(self, slot: int, value: float) -> None:
        limits = self.uppers if slot & 1 == AT_UPPER else self.lowers
        limits[slot >> 1] = value


def _typical(row: SparseRow) -> int:
    """A power of two near the geometric mean of the least and the greatest coefficient."""
    least = most = 0
    for coefficient in row.values():
        size = coefficient.bit_length()
        least, most = min(least or size, size), max(most, size)
    return 1 << max(0, (least + most) // 2 - 1)


def _clamped(value: float) -> float:
    return max(-LARGEST, min(value, LARGEST))
