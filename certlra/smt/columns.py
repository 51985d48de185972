"""Gives each linear form a variable of the simplex."""

from typing import final

from certlra.arith.elimination import Elimination
from certlra.arith.simplex import Simplex
from certlra.terms.rational import Rational
from certlra.terms.table import Form


def _key(form: Form) -> int:
    """A form of one variable goes by that term's index, and any other by a negative number."""
    return form.variables[0] if len(form.variables) == 1 else ~form.index


def _coefficients(form: Form) -> dict[int, int]:
    return {variable: form.coefficients[i] for i, variable in enumerate(form.variables)}


@final
class Columns:
    def __init__(self, simplex: Simplex) -> None:
        self.simplex = simplex
        self.elimination = Elimination()
        self.variables: dict[int, int] = {}  # by key
        self.structurals: list[int] = []  # their keys

    def add(self, forms: list[Form]) -> list[int]:
        """The variable of each form. Only the first forms given take part in elimination."""
        is_first = not self.variables
        rows: dict[int, dict[int, int]] = {}
        for form in forms:
            key = _key(form)
            is_new = key not in rows and key not in self.variables
            if is_new and (key < 0 or key in self.elimination.solved):
                rows[key] = self.elimination.reduce(_coefficients(form))
        if is_first:
            self.elimination.run(rows, {_key(form) for form in forms})
        return [self._variable(_key(form), rows) for form in forms]

    def values(self) -> dict[int, Rational]:
        """After the simplex has confirmed a solution: by key, at least for the terms in forms."""
        solution = self.simplex.solution
        assert solution is not None
        small_delta = solution.small_delta()
        values = {key: solution.value(self.variables[key], small_delta) for key in self.structurals}
        self.elimination.complete(values)
        return values

    def _variable(self, key: int, rows: dict[int, dict[int, int]]) -> int:
        if key not in self.variables:
            terms = {self._variable(v, rows): c for v, c in rows.get(key, {}).items()}
            self.variables[key] = self.simplex.add_variable(terms)
            if not terms:
                self.structurals.append(key)
        return self.variables[key]
