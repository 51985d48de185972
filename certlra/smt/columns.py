"""Gives each linear form a variable of the simplex."""

from typing import Final, final

from mypy_extensions import i64

from certlra.simplex.definitions import SimplexVar
from certlra.simplex.free_variables import MOST_ROWS, FreeVariableElimination, VarKey
from certlra.simplex.simplex import Simplex
from certlra.support.arrays import Stack, WordMap
from certlra.terms.linear import Linear, SparseRow, TermIndex, variable
from certlra.terms.rational import Rational
from certlra.terms.table import NO_FORM, Form, Terms

NO_COLUMN: Final = -1
NO_KEY: Final = 0  # no numeric term has this index


def _key(form: Form) -> i64:
    """A form of one variable goes by that term's index, and any other by a negative number."""
    return form.variables[0] if len(form.variables) == 1 else ~form.index


def _place(key: i64) -> i64:
    return 2 * key if key >= 0 else 2 * ~key + 1


def _coefficients(form: Form) -> SparseRow:
    return {index: form.coefficients[i] for i, index in enumerate(form.variables)}


@final
class Columns:
    def __init__(self, terms: Terms, simplex: Simplex) -> None:
        self.terms = terms
        self.simplex = simplex
        self.elimination = FreeVariableElimination()
        self.variables = WordMap(NO_COLUMN)  # by the place of a key
        self.keys = Stack()  # by variable
        self.forms: list[Form] = []  # by variable, or NO_FORM until it is asked for
        self.structurals = Stack()
        self.integers = Stack()  # the structural variables that must be whole

    def add(self, forms: list[Form]) -> list[SimplexVar]:
        """The variable of each form. Only the first forms given take part in elimination."""
        candidates = self._with_free_variables(forms) if self.keys.size == 0 else {}
        rows = {key: _coefficients(form) for key, form in candidates.items()}
        if rows and self.terms.has_integers:
            self.elimination.integers = {key for key, form in candidates.items() if form.is_integer}
            keys = [key for row in rows.values() for key in row]
            self.elimination.integers.update([k for k in keys if self.terms.items[k].is_integer])
        if rows:
            self.elimination.run(rows, {_key(form) for form in forms if len(form.variables) == 1})
        columns: list[SimplexVar] = []
        for form in forms:
            key = _key(form)
            column = self.variables.get(_place(key))
            if column == NO_COLUMN:
                if len(candidates) > 0 and key in candidates:
                    self._define(rows.pop(key, {}), candidates)
                else:
                    self._define_as(form)
                column = self._add(key, form)
            columns.append(column)
        return columns

    def add_objective(self, cost: Linear) -> SimplexVar:
        """A slack that no atom shares, for a term with some variable."""
        self._define(self.elimination.reduce(cost.coefficients.copy()), {})
        return self._add(NO_KEY, NO_FORM)

    def with_forms(self) -> list[SimplexVar]:
        return [column for column in range(self.keys.size) if self.keys.at(column) != NO_KEY]

    def form(self, column: SimplexVar) -> Form:
        if self.forms[column] is NO_FORM:
            self.forms[column] = self.terms.form_of(variable(self.keys.at(column)))
        return self.forms[column]

    def values(self, at_limit: bool = False) -> dict[TermIndex, Rational]:
        """After the simplex has confirmed a solution: by term, at least for those in forms."""
        solution = self.simplex.solution
        assert solution is not None
        inverse_delta = 0 if at_limit else solution.inverse_delta()
        columns = self.structurals.to_list()
        return self._completed({self.keys.at(c): solution.value(c, inverse_delta) for c in columns})

    def fractional(self, values: dict[TermIndex, Rational]) -> list[TermIndex]:
        """The integer terms whose values are not whole."""
        items = self.terms.items
        return [v for v, value in values.items() if value.denominator != 1 and items[v].is_integer]

    def by_term(self, by_column: dict[SimplexVar, Rational]) -> dict[TermIndex, Rational]:
        return self._completed({self.keys.at(c): by_column[c] for c in self.structurals.to_list()})

    def _completed(self, values: dict[VarKey, Rational]) -> dict[TermIndex, Rational]:
        if not self.elimination.order:
            return values
        self.elimination.complete(values)
        return {key: value for key, value in values.items() if key >= 0}

    def _with_free_variables(self, forms: list[Form]) -> dict[VarKey, Form]:
        """The sums that elimination may change. None, unless it has somewhere to start."""
        rows, seen = WordMap(0), WordMap(0)  # by variable: how many sums hold it, or -1 if bounded
        for form in forms:
            if len(form.variables) == 1:
                rows.set(form.variables[0], -1)
        found: list[Form] = []
        for form in forms:
            if seen.get(form.index) == 0:
                seen.set(form.index, 1)
                free = [index for index in form.variables if rows.get(index) >= 0]
                for index in free:
                    rows.set(index, rows.get(index) + 1)
                if free:
                    found.append(form)
        for form in found:
            for position, index in enumerate(form.variables):
                if 0 < rows.get(index) <= MOST_ROWS and abs(form.coefficients[position]) == 1:
                    return {_key(each): each for each in found}
        return {}

    def _define_as(self, form: Form) -> None:
        """Give the simplex the definition of its next variable, which is none for a structural."""
        solved = self.elimination.solved
        if solved and any(index in solved for index in form.variables):
            self._define(self.elimination.reduce(_coefficients(form)), {})
        elif len(form.variables) > 1:
            for index in form.variables:
                self._require(index, NO_FORM)
            for position, index in enumerate(form.variables):
                structural = self.variables.get(_place(index))
                self.simplex.definitions.add_term(structural, form.coefficients[position])

    def _define(self, row: SparseRow, forms: dict[VarKey, Form]) -> None:
        """`forms` has those of the slacks that have become structural, if they are new."""
        for key in row:
            self._require(key, forms.get(key, NO_FORM))
        for key, coefficient in row.items():
            self.simplex.definitions.add_term(self.variables.get(_place(key)), coefficient)

    def _require(self, structural: i64, form: Form) -> None:
        if self.variables.get(_place(structural)) == NO_COLUMN:
            self._add(structural, form)

    def _add(self, key: i64, form: Form) -> SimplexVar:
        column = self.simplex.add_defined_variable()
        self.keys.push(key)
        self.forms.append(form)
        if key != NO_KEY:
            self.variables.set(_place(key), column)
        if self.simplex.definitions.is_structural[column]:
            self.structurals.push(column)
            if form.is_integer if key < 0 else self.terms.items[key].is_integer:
                self.integers.push(column)
        return column
