"""A linear program, and what solving one gives."""

from typing import Final, TypeAlias, final

from certlra.terms.linear import SparseRow, Sum, constant
from certlra.terms.rational import ZERO, Rational

LpVar: TypeAlias = int  # a column, or else the number of columns plus the index of a row
BasisStatus: TypeAlias = int

# Where a basis puts a variable. The first two are also the sides of its limits.
AT_UPPER: Final = 0
AT_LOWER: Final = 1
AT_ZERO: Final = 2
BASIC: Final = 3


@final
class Program:
    """Minimise `cost`. The variables are the columns, and then one for the value of each row.

    The upper limit of variable v is `limits[2v]`, and its lower one follows. They do not cross.
    """

    def __init__(
        self,
        columns: int,
        rows: list[SparseRow],
        limits: list[Rational | None],
        cost: SparseRow,
    ) -> None:
        self.columns = columns
        self.rows = rows
        self.limits = limits
        self.cost = cost

    def size(self) -> int:
        return self.columns + len(self.rows)

    def entries(self) -> int:
        return sum([len(row) for row in self.rows])

    def slack_basis(self) -> list[BasisStatus]:
        return [AT_LOWER] * self.columns + [BASIC] * len(self.rows)

    def nonbasic_status(self, variable: LpVar, wanted: BasisStatus) -> BasisStatus:
        """The limit wanted if the variable has it, or else the other one, or else zero."""
        for side in (wanted & 1, ~wanted & 1):
            if self.limits[2 * variable + side] is not None:
                return side
        return AT_ZERO

    def is_fixed(self, variable: LpVar) -> bool:
        upper, lower = self.limits[2 * variable], self.limits[2 * variable + 1]
        return upper is not None and lower is not None and upper.compare(lower) == 0

    def is_refuted_by(self, prices: list[int]) -> bool:
        """Whether the limits make a sum of variables positive, though the rows make it zero."""
        least = Sum()
        for variable, price in enumerate(prices):
            if price != 0:
                limit = self.limits[2 * variable + (AT_LOWER if price > 0 else AT_UPPER)]
                if limit is None:
                    return False
                if limit.numerator != 0:
                    least.add(constant(limit), price)
        return least.constant > 0

    def elastic(self) -> "Program":
        """Minimise by how much the rows are broken. Each limit of a row gets a new last column."""
        limits, rows = self.limits[: 2 * self.columns], [row.copy() for row in self.rows]
        cost: SparseRow = {}
        for index, row in enumerate(rows):
            size = max([abs(coefficient) for coefficient in row.values()])
            for side in (AT_UPPER, AT_LOWER):
                if self.limits[2 * (self.columns + index) + side] is not None:
                    row[len(limits) // 2] = -size if side == AT_UPPER else size
                    cost[len(limits) // 2] = 1
                    limits += [None, ZERO]
        return Program(len(limits) // 2, rows, limits + self.limits[2 * self.columns :], cost)


@final
class Vector:
    """`numerators[i] / denominator`, with a positive denominator and not in lowest terms."""

    def __init__(self, numerators: list[int], denominator: int) -> None:
        self.numerators = numerators
        self.denominator = denominator


@final
class Proposal:
    """A guide's basis, which may be empty. `culprit` seems unable to reach its limits, or is -1."""

    def __init__(
        self, statuses: list[BasisStatus], seems_infeasible: bool, culprit: LpVar = -1
    ) -> None:
        self.statuses = statuses
        self.seems_infeasible = seems_infeasible
        self.culprit = culprit


@final
class ProgramSolution:
    """With no point, the program is infeasible. With a ray, it is unbounded.

    Otherwise `Σ prices[v] · v` is the cost, or zero if there is no point. Putting the lower limit
    for each variable with a positive price, and the upper for each with a negative one, gives the
    optimum, or a positive number.
    """

    def __init__(self, point: Vector | None, prices: Vector | None, ray: Vector | None) -> None:
        self.point = point
        self.prices = prices
        self.ray = ray
