"""Floating-point estimates of the variables' values.

They only suggest where to pivot. A conflict and a solution are both worked out exactly, from the
tableau and from the bounds at which the nonbasic variables rest.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId, Bounds
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.equation import Equation
from certlra.simplex.matrix import BELOW, COLUMN, END, STRIDE
from certlra.simplex.tableau import Tableau
from certlra.support.arrays import Lists, Stack

TOLERANCE: Final = 1e-10
ROUNDING: Final = 1e-14  # of a sum, relative to the sum of its terms' magnitudes


@final
class Estimates:
    """Estimates are kept up for all but the basic slacks that have no bound in force.

    `reals` and `deltas` are the two parts of each δ-rational. A basic variable becomes a *suspect*
    when its estimate moves or its bounds tighten, and stays one until it has been looked at.
    """

    def __init__(self, tableau: Tableau, bounds: Bounds) -> None:
        self.tableau = tableau
        self.definitions = tableau.definitions
        self.bounds = bounds
        self.reals = vec[float]()
        self.deltas = vec[float]()
        # By structural variable: for each bounded slack over it, slack · 2^32 + position of term.
        self.dependents = Lists()
        # Basic variables that may be out of bounds.
        self.suspects = Stack()
        self.is_suspect = vec[bool]()
        self.has_moved = vec[bool]()  # by structural variable: since `SharpValues` last looked

    def add_variable(self) -> None:
        self.reals = append(self.reals, 0.0)
        self.deltas = append(self.deltas, 0.0)
        self.is_suspect = append(self.is_suspect, False)
        self.has_moved = append(self.has_moved, True)
        self.dependents.add_list()

    def suspect(self, variable: SimplexVar) -> None:
        if not self.is_suspect[variable]:
            self.is_suspect[variable] = True
            self.suspects.push(variable)

    def drop_suspect(self, index: i64) -> None:
        """Remove the suspect at an index. The last one takes its place."""
        suspects = self.suspects.items
        self.is_suspect[suspects[index]] = False
        suspects[index] = self.suspects.pop()

    def place(self, variable: SimplexVar, bound: BoundId) -> None:
        self.reals[variable] = self.bounds.floats[bound]
        self.deltas[variable] = float(self.bounds.deltas[bound])
        self.has_moved[variable] = True

    def follow(self, slack: SimplexVar) -> None:
        """Keep up the estimate of a slack, until `unfollow`. The two nest like brackets."""
        definitions = self.definitions
        for position in range(definitions.starts[slack], definitions.starts[slack + 1]):
            self.dependents.push(definitions.variables[position], (slack << 32) | position)
        if self.tableau.is_basic[slack]:
            self.evaluate_definition(slack)

    def unfollow(self, slack: SimplexVar) -> None:
        definitions, ends = self.definitions, self.dependents.end
        for position in range(definitions.starts[slack], definitions.starts[slack + 1]):
            ends[definitions.variables[position]] -= 1

    def evaluate_definition(self, slack: SimplexVar) -> None:
        definitions, reals, deltas = self.definitions, self.reals, self.deltas
        real = delta = 0.0
        for position in range(definitions.starts[slack], definitions.starts[slack + 1]):
            structural, coefficient = definitions.variables[position], definitions.floats[position]
            real += coefficient * reals[structural]
            delta += coefficient * deltas[structural]
        reals[slack], deltas[slack] = real, delta

    def evaluate_equation(self, subject: SimplexVar, equation: Equation) -> float:
        """Estimate a basic variable afresh, and return how far off rounding may have put it."""
        variables, weights, reals, deltas = (
            equation.variables.items,
            equation.weights,
            self.reals,
            self.deltas,
        )
        real = delta = size = 0.0
        for index in range(equation.variables.size):
            variable = variables[index]
            term = weights[variable] * reals[variable]
            real += term
            size += abs(term)
            delta += weights[variable] * deltas[variable]
        error = ROUNDING * size
        drift = abs(real - reals[subject]) + abs(delta - deltas[subject])
        if not drift <= error + TOLERANCE:
            self._refresh_terms(subject)
        reals[subject], deltas[subject] = real, delta
        return error

    def excess(self, variable: SimplexVar, bound: BoundId, error: float) -> float:
        """How far the estimate is beyond a bound. Not positive if it seems to be within."""
        limit = self.bounds.floats[bound]
        sign = 1.0 if bound & 1 == UPPER else -1.0
        gap, tolerance = (
            sign * (self.reals[variable] - limit),
            error + TOLERANCE + ROUNDING * abs(limit),
        )
        if not abs(gap) <= tolerance:
            return gap
        return TOLERANCE * (
            sign * (self.deltas[variable] - float(self.bounds.deltas[bound])) - 1e-9
        )

    def violated_bound(self, variable: SimplexVar, error: float) -> BoundId:
        for slot in range(2 * variable, 2 * variable + 2):
            bound = self.bounds.in_force[slot]
            if bound != NO_BOUND and self.excess(variable, bound, error) > 0.0:
                return bound
        return NO_BOUND

    def move_to(
        self, bound: BoundId, variable: SimplexVar, entering: SimplexVar, weight: float
    ) -> None:
        """Bring a variable to a bound by moving a nonbasic one, which has this weight in it."""
        tableau, matrix = self.tableau, self.tableau.matrix
        target, target_delta = self.bounds.floats[bound], float(self.bounds.deltas[bound])
        inverse = 1.0 / weight if weight != 0.0 else 0.0
        real = (target - self.reals[variable]) * inverse
        delta = (target_delta - self.deltas[variable]) * inverse
        self._add(entering, real, delta)
        entry = matrix.tops[entering]
        while entry != END:
            row = matrix.row_of(entry)
            factor = tableau.weight(row, entry)
            self._add(row, factor * real, factor * delta)
            self.suspect(row)
            entry = matrix.cells[entry + BELOW]
        self.place(variable, bound)

    def _add(self, variable: SimplexVar, real: float, delta: float) -> None:
        """Change an estimate, and those of the basic slacks over it."""
        reals, deltas, is_basic = self.reals, self.deltas, self.tableau.is_basic
        pool, coefficients, is_suspect = (
            self.dependents.pool,
            self.definitions.floats,
            self.is_suspect,
        )
        reals[variable] += real
        deltas[variable] += delta
        self.has_moved[variable] = True
        for index in range(self.dependents.start[variable], self.dependents.end[variable]):
            slack = pool[index] >> 32
            if is_basic[slack]:
                coefficient = coefficients[pool[index] & 0xFFFFFFFF]
                reals[slack] += coefficient * real
                deltas[slack] += coefficient * delta
                if not is_suspect[slack]:
                    self.suspect(slack)

    def _refresh_terms(self, variable: SimplexVar) -> None:
        """Rid the structural variables in a definition of the error that they have gathered."""
        tableau, matrix, definitions = self.tableau, self.tableau.matrix, self.definitions
        for position in range(definitions.starts[variable], definitions.starts[variable + 1]):
            row = definitions.variables[position]
            if tableau.is_basic[row]:
                real = delta = 0.0
                for entry in range(matrix.starts[row], matrix.ends[row], STRIDE):
                    real += tableau.weight(row, entry) * self.reals[matrix.cells[entry + COLUMN]]
                    delta += tableau.weight(row, entry) * self.deltas[matrix.cells[entry + COLUMN]]
                self._add(row, real - self.reals[row], delta - self.deltas[row])
                self.reals[row], self.deltas[row] = real, delta
