"""The pivot row: the one equation that the simplex is working on, spread over a dense array.

Its *subject* is the basic variable on its left side.
"""

from math import gcd
from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.definitions import SimplexVar
from certlra.simplex.words import all_fit, magnitude
from certlra.support.arrays import Stack
from certlra.terms.linear import SparseRow, add_row
from certlra.terms.rational import approximate, word_gcd


@final
class WideRow:
    """`scale · subject = Σ coefficients[v] · v` in integers of any size, with a positive scale."""

    def __init__(self, coefficients: SparseRow, scale: int) -> None:
        self.coefficients = coefficients
        self.scale = scale

    def add_multiple(self, factor: int, other: "WideRow") -> None:
        """Add `factor` times the subject of another row to the right side."""
        common: int = gcd(factor, other.scale)
        factor, stretch = factor // common, other.scale // common
        if stretch != 1:
            self.coefficients = {v: c * stretch for v, c in self.coefficients.items()}
            self.scale *= stretch
        add_row(self.coefficients, factor, other.coefficients)

    def reduce(self) -> None:
        common: int = gcd(self.scale, *self.coefficients.values())
        if common != 1:
            self.coefficients = {v: c // common for v, c in self.coefficients.items()}
            self.scale //= common


@final
class Equation:
    """`scale · subject = Σ words[v] · v` over `variables`, in lowest terms, with a positive scale.

    If a number does not fit a word, `wide` holds the equation and `words` only the signs.
    """

    def __init__(self) -> None:
        self.variables = Stack()
        self.words = vec[i64]()  # by variable, and zero for those not listed
        self.weights = vec[float]()  # by variable: about its coefficient over the scale
        self.is_listed = vec[bool]()
        self.scale: i64 = 1
        self.height: i64 = 0  # at least the magnitude of the scale and of every word
        self.wide: WideRow | None = None

    def add_variable(self) -> None:
        self.words = append(self.words, 0)
        self.weights = append(self.weights, 0.0)
        self.is_listed = append(self.is_listed, False)

    def clear(self) -> None:
        variables, words, is_listed = self.variables.items, self.words, self.is_listed
        for index in range(self.variables.size):
            words[variables[index]] = 0
            is_listed[variables[index]] = False
        self.variables.size = 0
        self.wide = None

    def add(self, variable: SimplexVar, word: i64) -> None:
        self.words[variable] += word
        if not self.is_listed[variable]:
            self.is_listed[variable] = True
            self.variables.push(variable)

    def finish(self, scale: i64) -> None:
        """After a series of `add`, drop what has cancelled and go to lowest terms."""
        variables, words, weights = self.variables.items, self.words, self.weights
        common, height, inverse = scale, scale, 1.0 / float(scale)
        size: i64 = 0
        for index in range(self.variables.size):
            variable = variables[index]
            word = words[variable]
            if word == 0:
                self.is_listed[variable] = False
                continue
            variables[size] = variable
            size += 1
            weights[variable] = float(word) * inverse
            height |= magnitude(word)
            if common != 1:
                common = word_gcd(magnitude(word), common)
        self.variables.size, self.scale, self.height = size, scale, height
        if common != 1:
            self.scale, self.height = scale // common, height // common
            for index in range(size):
                words[variables[index]] //= common

    def load(self, row: WideRow) -> None:
        self.clear()
        if all_fit(row.coefficients, row.scale):
            for variable, coefficient in row.coefficients.items():
                self.add(variable, coefficient)
            self.finish(row.scale)
            return
        self.wide = row
        for variable, coefficient in row.coefficients.items():
            self.add(variable, 1 if coefficient > 0 else -1)
            self.weights[variable] = approximate(coefficient, row.scale)

    def coefficient(self, variable: SimplexVar) -> int:
        wide = self.wide
        return int(self.words[variable]) if wide is None else wide.coefficients[variable]

    def exact_scale(self) -> int:
        wide = self.wide
        return int(self.scale) if wide is None else wide.scale

    def to_row(self) -> WideRow:
        wide = self.wide
        if wide is not None:
            return wide
        return WideRow({v: int(self.words[v]) for v in self.variables.to_list()}, self.scale)

    def solve_for(self, entering: SimplexVar, subject: SimplexVar) -> None:
        """Make `entering` the subject, and move the old subject to the right side."""
        wide, variables, words = self.wide, self.variables.items, self.words
        sign: i64 = 1 if words[entering] > 0 else -1
        if wide is not None:
            scale = abs(wide.coefficients.pop(entering))
            wide.coefficients[subject] = -wide.scale
            if sign > 0:
                wide.coefficients = {v: -c for v, c in wide.coefficients.items()}
            wide.scale = scale
            self.load(wide)
            return
        for index in range(self.variables.size):
            if variables[index] == entering:
                variables[index] = subject
            else:
                words[variables[index]] *= -sign
        words[subject], self.scale = sign * self.scale, magnitude(words[entering])
        words[entering] = 0
        self.is_listed[entering], self.is_listed[subject] = False, True
