"""Exact values, computed from the tableau and from where the nonbasic variables rest."""

from typing import Final, final

from librt.vecs import vec

from certlra.simplex.bounds import NO_BOUND, BoundId, Bounds
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.delta import DeltaRational, zero
from certlra.simplex.equation import Equation
from certlra.simplex.tableau import Tableau
from certlra.terms.rational import Rational

ZERO: Final = zero()  # shared, so never to be changed
NO_VALUE: Final = zero()


def value_of_subject(equation: Equation, bounds: Bounds, resting: vec[BoundId]) -> DeltaRational:
    value = zero()
    for index in range(equation.variables.size):
        variable = equation.variables.at(index)
        bounds.add_to(value, equation.coefficient(variable), resting[variable])
    value.divide(equation.exact_scale())
    return value


def value_of_structural(
    variable: SimplexVar, tableau: Tableau, bounds: Bounds, resting: vec[BoundId]
) -> DeltaRational:
    value = zero()
    if not tableau.is_basic[variable]:
        bounds.add_to(value, 1, resting[variable])
        return value
    row = tableau.exact_row(variable)
    for column, coefficient in row.coefficients.items():
        bounds.add_to(value, coefficient, resting[column])
    value.divide(row.scale)
    return value


@final
class ExactValues:
    """The value of every variable that is structural or has a bound, as of when it was made."""

    def __init__(self, tableau: Tableau, bounds: Bounds, resting: vec[BoundId]) -> None:
        self.bounds = bounds
        self.values: list[DeltaRational] = []  # by variable
        definitions = tableau.definitions
        for variable in range(len(resting)):
            if variable & 255 == 255:
                tableau.budget.poll()
            if definitions.is_structural[variable]:
                value = value_of_structural(variable, tableau, bounds, resting)
            elif bounds.is_free(variable):
                self.values.append(NO_VALUE)
                continue
            else:
                value = zero()
                first, end = definitions.starts[variable], definitions.starts[variable + 1]
                for position in range(first, end):
                    term = self.values[definitions.variables[position]]
                    value.add(definitions.coefficient(position), term)
            self.values.append(value if value.real != 0 or value.delta != 0 else ZERO)

    def out_of_bounds(self) -> list[SimplexVar]:
        bounds = self.bounds
        return [
            v for v, value in enumerate(self.values) if bounds.violated_bound(v, value) != NO_BOUND
        ]

    def variables(self) -> list[SimplexVar]:
        return [variable for variable, value in enumerate(self.values) if value is not NO_VALUE]

    def inverse_delta(self) -> int:
        """If none is out of bounds: an n such that every bound still holds with 1/n for δ."""
        bounds, inverse = self.bounds, 1
        for variable, value in enumerate(self.values):
            for slot in range(2 * variable, 2 * variable + 2):
                if bounds.in_force[slot] != NO_BOUND:
                    excess = bounds.excess(value, bounds.in_force[slot])
                    inverse = max(inverse, excess.least_inverse_delta())
        return inverse

    def value(self, variable: SimplexVar, inverse_delta: int) -> Rational:
        """With 0 for `inverse_delta`, the limit as δ vanishes."""
        value = self.values[variable]
        return value.limit() if inverse_delta == 0 else value.at(inverse_delta)
