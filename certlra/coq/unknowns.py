"""Builds variables and applications, which also stand for what is set aside."""

from certlra.coq.syntax import INTEGER, SORTS, CoqFunction, CoqTerm
from certlra.formats.smtlib.builder import TermBuilder
from certlra.formats.smtlib.operators import Operators, Value, sort_of
from certlra.terms.linear import Linear
from certlra.terms.table import APPLICATION


class UnknownsBuilder(TermBuilder[CoqTerm]):
    """The name of what is opaque holds the sorts of its arguments, so this keeps the sorts."""

    def __init__(self, operators: Operators) -> None:
        super().__init__()
        self.operators = operators
        self.admits_functions = True
        self.declared_sorts: dict[CoqTerm, str] = {}  # in SMT-LIB, of the terms that the reader has
        self.twins: dict[CoqTerm, CoqTerm] = {}  # each Int as a Real, or the other way round
        self.opaque_constants: dict[str, CoqTerm] = {}
        self.applications: dict[tuple[int, CoqFunction], CoqTerm] = {}  # by index of term

    def truth_as_number(self, formula: CoqTerm) -> CoqTerm:
        """1 or 0, as a function takes it."""
        raise NotImplementedError

    def variable(self, name: str, sort: str) -> CoqTerm:
        return self._unknown("Variable", self.operators.variable(name, sort), name, sort)

    def application(self, function: str, sort: str, values: list[CoqTerm]) -> CoqTerm:
        value = self.operators.application(function, sort, [part.value for part in values])
        return self._application(value, sort, values)

    def opaque(self, words: list[str], subject: str, values: list[CoqTerm]) -> CoqTerm:
        name = self.operators.names.of("|" + " ".join(words))
        if values:
            arguments = [self.coerced(*pair) for pair in zip(values, words[1:-1], strict=True)]
            return self.application(name, words[-1], arguments)
        if name not in self.opaque_constants:
            self.opaque_constants[name] = self.variable(name, words[-1])
        return self.opaque_constants[name]

    def sort_of(self, value: CoqTerm) -> str:
        return self.declared_sorts.get(value) or sort_of(value.value)

    def coerced(self, value: CoqTerm, sort: str) -> CoqTerm:
        value = value.parts[0] if value.kind == "Same" else value
        is_formula = not isinstance(value.value, Linear)
        if is_formula or self.declared_sorts.setdefault(value, sort) == sort:
            return value
        if value not in self.twins:
            self.twins[value] = CoqTerm("Same", value.value, [value])
            self.declared_sorts[self.twins[value]] = sort
        return self.twins[value]

    def _index(self, value: Value) -> int:
        """Of a variable or an application, which may be Boolean."""
        if isinstance(value, Linear):
            return min(value.coefficients)
        term = self.operators.terms.of(value)
        return term.form.variables[0] if term.is_atom() else value >> 1

    def _unknown(self, kind: str, value: Value, name: str, sort: str) -> CoqTerm:
        domain = "" if sort in SORTS else sort
        node = CoqTerm(kind, value, name=name, sort=SORTS.get(sort, INTEGER), domain=domain)
        return self.coerced(node, sort)

    def _application(self, value: Value, sort: str, values: list[CoqTerm]) -> CoqTerm:
        index = self._index(value)
        sorts = [self.sort_of(part) for part in values]
        parameters = tuple("Int" if sort == "Bool" else sort for sort in sorts)
        function = CoqFunction(self.operators.terms.items[index].name, parameters, sort)
        if (index, function) not in self.applications:
            node = self.applications[index, function] = self._unknown("Apply", value, "", sort)
            node.function = function
            node.parts = [
                part if isinstance(part.value, Linear) else self.truth_as_number(part)
                for part in values
            ]
        return self.applications[index, function]

    def _nonlinear(self, name: str, left: CoqTerm, right: CoqTerm) -> CoqTerm:
        """A product, a power or a division that is read as a function."""
        value = self.operators.apply(name, [left.term.with_sort(True), right.term.with_sort(True)])
        term = self.operators.terms.items[self._index(value)]
        assert term.kind == APPLICATION
        sort = "Int" if term.is_integer else "Real"
        parts = [self.coerced(part, sort) for part in (left, right)]
        return self._application(value, sort, parts[: len(term.branches)])
