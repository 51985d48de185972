"""Complemented mixed-integer rounding (Nemhauser and Wolsey 1990; Marchand and Wolsey 2001).

Each variable of an equation is measured from one of its limits, so that it reads Σ g·x = b with
every x >= 0. Let f be the fractional part of b, and π round each g of an integer down, or up if its
own fractional part is above f. The cut follows both from Σ π·x <= floor(b), and from its opposite
with the equation. The variable of a row is one like any other.
"""

from math import floor, inf, sqrt
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.lp.float_vectors import Dense, filled
from certlra.milp.model import IntegerModel, ModelRow, Variable
from certlra.support.arrays import Stack
from certlra.terms.ranges import LOWER, UPPER

LEAST_FRACTION: Final = 0.01
LEAST_EFFICACY: Final = 1e-4
MOST_DIVISORS: Final = 8
MOST_COMPLEMENTS: Final = 20
LARGEST_ROUNDED: Final = 1e9
MOST_INTEGER_HEIGHT: Final = 1e4  # of a row whose variable is rounded
AT_LIMIT: Final = 1e-6
NOISE: Final = 1e-11  # as a share of the largest coefficient


@final
class SparseSum:
    """A dense vector, with a list of the indexes that may not be zero."""

    def __init__(self, size: i64) -> None:
        self.values = filled(size, 0.0)
        self.listed = Stack()
        self._is_listed = vec[bool]([False] * size)

    def clear(self) -> None:
        while self.listed.size > 0:
            index = self.listed.pop()
            self.values[index], self._is_listed[index] = 0.0, False

    def add(self, index: i64, value: float) -> None:
        if not self._is_listed[index]:
            self._is_listed[index] = True
            self.listed.push(index)
        before = self.values[index]
        total = before + value
        self.values[index] = 0.0 if abs(total) < NOISE * abs(before) else total

    def add_row(self, row: ModelRow, weight: float) -> None:
        for position in range(row.size()):
            self.add(row.columns[position], weight * row.values[position])

    def add_equation(self, model: IntegerModel, variable: Variable, weight: float) -> None:
        """The one that defines the variable of a row."""
        self.add_row(model.row_of(variable), weight)
        self.add(variable, -weight)


@final
class Cut:
    """`Σ values·columns <= right`, in floating point, with what its proof is made from.

    In the first case of the split, the cut is the split's form plus the rows at the weights
    `below`. In the second, it is `-ratio` times that form, plus the rows at the weights `above`.
    Limits of columns make up the rest.
    """

    def __init__(self) -> None:
        self.columns = vec[i64]()
        self.values = vec[float]()
        self.right = 0.0
        self.norm = 0.0
        self.efficacy = 0.0
        self.form: dict[int, int] = {}  # by variable
        self.most = 0  # of the form, in the first case
        self.ratio = 0.0
        self.rows = vec[i64]()
        self.below = vec[float]()
        self.above = vec[float]()


@final
class MirRounding:
    """The terms of an equation have the integers first. A term's sign is 1 from a lower limit."""

    def __init__(self, model: IntegerModel, bounds: Dense, point: Dense) -> None:
        self.model = model
        self.bounds = bounds
        self.point = point
        size = model.size()
        self.is_integer = vec[bool]([False] * size)
        self.norms = filled(size, 1.0)  # squared
        for variable in range(size):
            if variable < model.columns:
                self.is_integer[variable] = model.is_integer[variable]
            else:
                row = model.row_of(variable)
                self.is_integer[variable] = (
                    row.is_integer
                    and row.height <= MOST_INTEGER_HEIGHT
                    and self._width(variable) > 0.0
                )
                self.norms[variable] = row.squared_norm
        self.variables = vec[i64]([0] * size)
        self.signs = filled(size, 0.0)
        self.coefficients = filled(size, 0.0)
        self.distances = filled(size, 0.0)
        self.integers: i64 = 0
        self.first_rational: i64 = 0  # those fill the arrays from the end
        self.right = 0.0
        self.slack = 0.0  # Σ g·x and Σ (g·norm)², over the rationals with a negative g
        self.slack_norm = 0.0
        self.work: i64 = 0
        self._total = SparseSum(model.columns)

    def load(self, equation: SparseSum, factor: float) -> bool:
        """A multiple of it. False if a variable has no limit."""
        self.integers, self.first_rational = 0, len(self.variables)
        self.right, self.slack, self.slack_norm = 0.0, 0.0, 0.0
        self.work += 10 * equation.listed.size
        for index in range(equation.listed.size):
            variable = equation.listed.at(index)
            value = factor * equation.values[variable]
            if value != 0.0 and not self._add_term(variable, value):
                return False
        return self.integers > 0

    def best_cut(self) -> Cut | None:
        """Over some divisors of the equation, and some choices of limits."""
        best, divisor = -inf, 0.0
        for candidate in self._divisors():
            if (efficacy := self._efficacy(candidate)) > best:
                best, divisor = efficacy, candidate
        if divisor == 0.0:
            return None
        whole = divisor
        for share in (0.5, 0.25, 0.125):
            if (efficacy := self._efficacy(share * whole)) > best:
                best, divisor = efficacy, share * whole
        tried: i64 = 0
        for term in range(self.integers):
            if self._may_complement(term) and tried < MOST_COMPLEMENTS:
                tried += 1
                self.complement(term)
                if (efficacy := self._efficacy(divisor)) > best:
                    best = efficacy
                else:
                    self.complement(term)
        return self.cut(divisor) if best > LEAST_EFFICACY else None

    def complement_cover(self) -> bool:
        """Measure from their far limits just enough integers to overfill the equation.

        Those are the ones that the point has nearest to there. False if there are not enough, or
        if the limits are just those that it had.
        """
        ranked: list[tuple[float, float, int]] = []
        was_far: set[int] = set()
        for term in range(self.integers):
            width = self._width(self.variables[term])
            if self.variables[term] < self.model.columns and 0.0 < width < inf:
                if self.coefficients[term] < 0.0:
                    self.complement(term)
                    was_far.add(term)
                if self.distances[term] > AT_LIMIT:
                    ranked.append((-self.distances[term] / width, -self.coefficients[term], term))
        cover: set[int] = set()
        for _, _, chosen in sorted(ranked):
            self.complement(chosen)
            cover.add(chosen)
            if self.right < -AT_LIMIT:
                return cover != was_far
        return False

    def complement(self, term: i64) -> None:
        """Measure an integer from its other limit."""
        width = self._width(self.variables[term])
        self.right -= self.coefficients[term] * width
        self.coefficients[term], self.signs[term] = -self.coefficients[term], -self.signs[term]
        self.distances[term] = width - self.distances[term]

    def cut(self, divisor: float) -> Cut | None:
        """None if the point is not clearly cut off."""
        right = self.right / divisor
        if abs(right) > LARGEST_ROUNDED:
            return None
        fraction = right - float(floor(right))
        if not LEAST_FRACTION < fraction < 1.0 - LEAST_FRACTION:
            return None
        cut = Cut()
        cut.most, cut.right, cut.ratio = floor(right), right - fraction, fraction / (1.0 - fraction)
        self._total.clear()
        for term in range(self.integers):
            value = self.coefficients[term] / divisor
            if abs(value) > LARGEST_ROUNDED:
                return None
            whole = floor(value + NOISE * abs(value))
            excess = value - float(whole) - fraction
            strength = float(whole) + max(excess, 0.0) / (1.0 - fraction)
            self._add_to_cut(cut, term, value, whole + int(excess > 0.0), strength)
        for term in range(self.first_rational, len(self.variables)):
            value = self.coefficients[term] / divisor
            self._add_to_cut(cut, term, value, 0, min(value, 0.0) / (1.0 - fraction))
        return cut if cut.form and self._finish(cut) else None

    def _width(self, variable: Variable) -> float:
        return self.bounds[2 * variable + UPPER] - self.bounds[2 * variable + LOWER]

    def _add_term(self, variable: Variable, coefficient: float) -> bool:
        upper, lower = self.bounds[2 * variable + UPPER], self.bounds[2 * variable + LOWER]
        above, below = self.point[variable] - lower, upper - self.point[variable]
        is_from_lower = coefficient > 0.0 if upper == lower else above <= below
        limit, sign = (lower, 1.0) if is_from_lower else (upper, -1.0)
        if abs(limit) == inf:
            return False
        self.right -= coefficient * limit
        distance = max(above if is_from_lower else below, 0.0)
        if self.is_integer[variable]:
            term = self.integers
            self.integers += 1
        else:
            term = self.first_rational = self.first_rational - 1
            if sign * coefficient < 0.0:
                self.slack += sign * coefficient * distance
                self.slack_norm += coefficient * coefficient * self.norms[variable]
        self.variables[term], self.signs[term] = variable, sign
        self.coefficients[term], self.distances[term] = sign * coefficient, distance
        return True

    def _may_complement(self, term: i64) -> bool:
        return self.distances[term] > AT_LIMIT and self._width(self.variables[term]) != inf

    def _divisors(self) -> Dense:
        """The coefficients of the integers that are off their limits, and one above them all."""
        found, largest = vec[float](), 0.0
        for term in range(self.integers):
            size = abs(self.coefficients[term])
            if self.distances[term] > AT_LIMIT and self.variables[term] < self.model.columns:
                is_new = all(abs(size - other) > 1e-6 * size for other in found)
                if is_new and len(found) < MOST_DIVISORS:
                    found = append(found, size)
            largest = max(largest, size)
        if len(found) > 0 and all(other < largest for other in found):
            found = append(found, largest)
        return found

    def _efficacy(self, divisor: float) -> float:
        """The distance of the point from the cut, with the variables of rows as coordinates."""
        scale = 1.0 / divisor
        right = self.right * scale
        if abs(right) > LARGEST_ROUNDED:
            return -inf
        fraction = right - float(floor(right))
        if not LEAST_FRACTION < fraction < 1.0 - LEAST_FRACTION:
            return -inf
        self.work += 8 * self.integers
        stretch = 1.0 / (1.0 - fraction)
        violation = self.slack * scale * stretch - (right - fraction)
        norm = self.slack_norm * (scale * stretch) * (scale * stretch)
        for term in range(self.integers):
            value = self.coefficients[term] * scale
            if abs(value) > LARGEST_ROUNDED:
                return -inf
            whole = float(floor(value))
            strength = whole + max(value - whole - fraction, 0.0) * stretch
            violation += strength * self.distances[term]
            norm += strength * strength * self.norms[self.variables[term]]
        return violation / sqrt(norm) if norm > 0.0 else -inf

    def _add_to_cut(self, cut: Cut, term: i64, value: float, whole: int, strength: float) -> None:
        """A term with this coefficient in the equation, in the split and in the cut."""
        variable, sign = self.variables[term], self.signs[term]
        limit = self.bounds[2 * variable + i64(sign > 0.0)]
        cut.right += sign * strength * limit
        if whole != 0:
            cut.form[variable] = whole * int(sign)
            cut.most += cut.form[variable] * int(limit)
        if variable < self.model.columns:
            self._total.add(variable, sign * strength)
            return
        if strength != 0.0:
            self._total.add_row(self.model.row_of(variable), sign * strength)
        below = float(whole) - strength
        above = value + cut.ratio * (value - float(whole)) - strength
        least = NOISE * (abs(value) + abs(strength))
        cut.rows = append(cut.rows, variable)
        cut.below = append(cut.below, -sign * below if below > least else 0.0)
        cut.above = append(cut.above, -sign * above if above > least else 0.0)

    def _finish(self, cut: Cut) -> bool:
        total, violation, norm = self._total, -cut.right, 0.0
        self.work += 20 * total.listed.size
        for index in range(total.listed.size):
            column = total.listed.at(index)
            value = total.values[column]
            if value != 0.0:
                cut.columns, cut.values = append(cut.columns, column), append(cut.values, value)
                violation += value * self.point[column]
                norm += value * value
        cut.norm = sqrt(norm)
        cut.efficacy = violation / cut.norm if norm > 0.0 else 0.0
        return cut.efficacy > LEAST_EFFICACY and violation > AT_LIMIT
