"""Gaussian elimination of free variables, where that leaves the problem no larger.

If `s = x + rest` and nothing bounds x, then s can be structural in its place, and x is found
afterwards as `s - rest`. This is a change of basis, so Farkas multipliers are unaffected. Without
it, a chain of n inequalities has a tableau of n² entries.
"""

from typing import Final, TypeAlias, final

from certlra.terms.linear import SparseRow, add_row
from certlra.terms.rational import ZERO, Rational

VarKey: TypeAlias = int  # the caller's own name for a variable that has no SimplexVar yet

MOST_ROWS: Final = 2  # for a variable in more, substituting would add entries
LONGEST_COPIED: Final = 2  # adding a longer row to another slows more pivots than it saves


@final
class FreeVariableElimination:
    def __init__(self) -> None:
        self.integers: set[VarKey] = set()  # such a variable may give way only to such a slack
        self.order: list[VarKey] = []
        self.positions: dict[VarKey, int] = {}  # in `order`
        self.solved: dict[VarKey, SparseRow] = {}  # each in terms of those not eliminated before

    def run(self, rows: dict[VarKey, SparseRow], bounded: set[VarKey]) -> None:
        """Rewrite the definitions of slacks in place. Those that become structural are removed."""
        columns: dict[VarKey, dict[VarKey, None]] = {}
        for slack, row in rows.items():
            for variable in row:
                if variable not in bounded:
                    columns.setdefault(variable, {})[slack] = None
        singles: list[VarKey] = []
        others = [v for v in reversed(columns) if len(columns[v]) <= MOST_ROWS]
        while singles or others:
            variable = singles.pop() if singles else others.pop()
            if len(columns[variable]) <= MOST_ROWS:
                for neighbour in self._eliminate(variable, rows, columns):
                    if len(columns[neighbour]) <= MOST_ROWS:
                        (singles if len(columns[neighbour]) == 1 else others).append(neighbour)

    def reduce(self, coefficients: SparseRow) -> SparseRow:
        """Rewrite a sum in place, so that it holds no eliminated variable."""
        waiting = sorted([self.positions[v] for v in coefficients if v in self.positions])
        if not waiting:
            return coefficients
        from heapq import heappop, heappush

        while waiting:
            variable = self.order[heappop(waiting)]
            if variable in coefficients:
                add_row(coefficients, coefficients.pop(variable), self.solved[variable])
                for other in self.solved[variable]:
                    if other in self.positions:
                        heappush(waiting, self.positions[other])
        return coefficients

    def eliminate_as(self, variable: VarKey, solution: SparseRow) -> None:
        """A sum that holds no eliminated variable."""
        self.positions[variable], self.solved[variable] = len(self.order), solution
        self.order.append(variable)

    def complete(self, values: dict[VarKey, Rational]) -> None:
        for variable in reversed(self.order):
            total = ZERO
            for other, coefficient in self.solved[variable].items():
                total += Rational(coefficient) * values.get(other, ZERO)
            values[variable] = total

    def _eliminate(
        self,
        variable: VarKey,
        rows: dict[VarKey, SparseRow],
        columns: dict[VarKey, dict[VarKey, None]],
    ) -> list[VarKey]:
        """Solve the shortest row for a variable. Return the others whose columns have changed."""
        slacks = list(columns[variable])
        if not slacks:
            return []
        pivot = min(slacks, key=lambda slack: len(rows[slack]))
        sign = rows[pivot][variable]
        if abs(sign) != 1 or (len(slacks) > 1 and len(rows[pivot]) > LONGEST_COPIED):
            return []
        if variable in self.integers and pivot not in self.integers:
            return []
        solution = {v: -sign * c for v, c in rows.pop(pivot).items() if v != variable}
        neighbours = [v for v in solution if v in columns]
        solution[pivot] = sign
        for slack in slacks:
            if slack != pivot:
                add_row(rows[slack], rows[slack].pop(variable), solution)
            for neighbour in neighbours:
                if slack != pivot and neighbour in rows[slack]:
                    columns[neighbour][slack] = None
                else:
                    columns[neighbour].pop(slack, None)
        columns[variable] = {}
        self.eliminate_as(variable, solution)
        return neighbours
