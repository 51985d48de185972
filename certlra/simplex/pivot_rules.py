"""Pivot rules: which variable leaves the basis, and which enters for it.

A repair starts with a rule that limits fill-in, or, under an objective, with the ratio test of the
dual simplex (Lemke 1954) on estimated reduced costs. Either may cycle. Bland's rule (Bland 1977)
comes last, and cannot.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId, Slot
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.equation import Equation
from certlra.simplex.estimates import Estimates

NO_VARIABLE: Final = -1
EXTREME: Final = 1e18  # a pivot beyond it takes its whole column out of machine words
MOST_CANDIDATES: Final = 100  # suspects compared for one pivot

# The rules, in the order in which a long repair goes through them.
DUAL: Final = -1  # the furthest out of bounds, and the least harm to an objective
SPARSE: Final = 0  # the shortest row and the shortest column
STEEP: Final = 1  # the most progress for the column's length, and no bound that holds is broken
BLAND: Final = 2  # the lowest indexes, on exact values, which cannot cycle


@final
class PivotRules:
    def __init__(self, estimates: Estimates, equation: Equation) -> None:
        self.estimates = estimates
        self.tableau = estimates.tableau
        self.bounds = estimates.bounds
        self.equation = equation
        self.has_reduced_costs = False
        self.reduced_costs = vec[float]()  # by nonbasic variable: about its weight in an objective
        self.noise: i64 = 1  # breaks ties, which a fixed order would turn into cycles

    def add_variable(self) -> None:
        self.reduced_costs = append(self.reduced_costs, 0.0)

    def take_reduced_costs(self) -> None:
        """The equation is that of an objective. From now on, repairs follow the dual simplex."""
        self.has_reduced_costs = True
        for variable in range(len(self.reduced_costs)):
            is_listed = self.equation.words[variable] != 0
            self.reduced_costs[variable] = self.equation.weights[variable] if is_listed else 0.0

    def update_reduced_costs(self, leaving: SimplexVar, entering: SimplexVar) -> None:
        variables, weights = self.equation.variables, self.equation.weights
        ratio = (
            self.reduced_costs[entering] / weights[entering] if weights[entering] != 0.0 else 0.0
        )
        for index in range(variables.size):
            self.reduced_costs[variables.at(index)] -= ratio * weights[variables.at(index)]
        self.reduced_costs[leaving], self.reduced_costs[entering] = ratio, 0.0

    def choose_leaving(self, rule: i64, trusts_estimates: bool) -> SimplexVar:
        """Remove the best suspect from the list, and those met that seem to be within bounds."""
        estimates, is_basic = self.estimates, self.tableau.is_basic
        suspects = estimates.suspects.items
        best: SimplexVar = NO_VARIABLE
        best_cost = 0.0
        met: i64 = 0
        index = estimates.suspects.size
        while index > 0 and (rule == BLAND or met < MOST_CANDIDATES):
            index -= 1
            variable = suspects[index]
            seems_fine = trusts_estimates and estimates.violated_bound(variable, 0.0) == NO_BOUND
            if seems_fine or not is_basic[variable]:
                estimates.drop_suspect(index)
                continue
            met += 1
            cost = float(variable if rule == BLAND else self._row_length(variable))
            if rule == DUAL:
                excess = estimates.excess(variable, estimates.violated_bound(variable, 0.0), 0.0)
                cost *= self._norm(variable) / (excess * excess + 1e-30)
            if best == NO_VARIABLE or cost < best_cost:
                best, best_cost = variable, cost
        if best != NO_VARIABLE:
            while suspects[index] != best:
                index += 1
            estimates.drop_suspect(index)
        return best

    def choose_entering(self, goal: BoundId, rule: i64, resting: vec[BoundId]) -> SimplexVar:
        """A variable of the equation that is free to move its subject toward a bound."""
        ranks, in_force, variables = (
            self.bounds.ranks,
            self.bounds.in_force,
            self.equation.variables,
        )
        best: SimplexVar = NO_VARIABLE
        best_cost = 0.0
        for index in range(variables.size):
            variable = variables.at(index)
            limit = in_force[self.limiting_slot(variable, goal)]
            if limit == NO_BOUND or ranks[limit] != ranks[resting[variable]]:
                cost = float(variable) if rule == BLAND else self._entering_cost(variable, rule)
                if rule == DUAL:
                    rises = self.limiting_slot(variable, goal) & 1 == UPPER
                    harm = max(
                        0.0,
                        self.reduced_costs[variable] if rises else -self.reduced_costs[variable],
                    )
                    cost = (harm + 1e-9 * cost) / (abs(self.equation.weights[variable]) + 1e-30)
                if best == NO_VARIABLE or cost < best_cost:
                    best, best_cost = variable, cost
        return best

    def limiting_slot(self, variable: SimplexVar, goal: BoundId) -> Slot:
        """The slot that limits a variable of the equation as it moves the subject to a bound."""
        side = goal & 1
        return 2 * variable + (side ^ 1 if self.equation.words[variable] > 0 else side)

    def _row_length(self, variable: SimplexVar) -> i64:
        """At least the length of a row that may not be built yet."""
        definitions, matrix = self.tableau.definitions, self.tableau.matrix
        length: i64 = 0
        for position in range(definitions.starts[variable], definitions.starts[variable + 1]):
            length += max(1, matrix.row_size(definitions.variables[position]))
        return length

    def _norm(self, variable: SimplexVar) -> float:
        """The squared length of its definition, so that the scale of a row does not count."""
        definitions, norm = self.tableau.definitions, 0.0
        for position in range(definitions.starts[variable], definitions.starts[variable + 1]):
            norm += definitions.floats[position] * definitions.floats[position]
        return norm

    def _entering_cost(self, variable: SimplexVar, rule: i64) -> float:
        rows = self.tableau.matrix.column_sizes[variable]
        cost = float(4 * rows + 5 * self.estimates.dependents.size(variable))
        weight = abs(self.equation.weights[variable])
        if not self.tableau.definitions.is_structural[variable]:
            cost *= 0.5  # a slack that becomes basic needs no row
        if weight != 1.0:
            cost = 2.0 * cost + 1.0  # dividing by it makes the numbers grow
        self.noise = (self.noise * 1103515245 + 12345) & 0x7FFFFFFF
        cost += 1.0 + float(self.noise) * 1e-10
        if not 1.0 / EXTREME < weight < EXTREME:
            return cost * EXTREME
        return cost / (weight + 1e-6) if rule == STEEP else cost
