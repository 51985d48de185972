"""The functions that a script declares or defines, and those that are read as opaque."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, ZERO_FORM, LinearForm
from certlra_check.kernel.nodes import TRUE, FunctionSymbol
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import AT_LEAST, Terms
from certlra_check.readers.operators import (
    Element,
    Operators,
    Value,
    as_element,
    as_formula,
    as_numeric,
)
from certlra_check.readers.sexpressions import Item
from certlra_check.readers.sorts import BOOL, INT, REAL, Sort

ONE_HALF: Final = LinearForm((), 1, 2)


def some_value_of(sort: Sort) -> Value:
    """A value of this sort, for where only the sort matters."""
    if sort is BOOL:
        return TRUE
    return ONE_HALF if sort is REAL else _of_code(ONE_FORM, sort)


def of_sort(operators: Operators, sort: Sort, value: Value) -> Value:
    """A value that must be of this sort. An Int may stand for a Real."""
    if sort is BOOL:
        return as_formula(value)
    if sort is INT:
        operators.require_whole(value)
    return as_numeric(value) if sort is INT or sort is REAL else as_element(value, sort)


def variable(terms: Terms, name: str, sort: Sort) -> Value:
    """The variable of this name and sort."""
    if sort is BOOL:
        return terms.bool_variable(name)
    return _of_code(terms.numeric_variable(name, is_integer=sort is not REAL), sort)


def _of_code(form: LinearForm, sort: Sort) -> Value:
    """The value that a number stands for, in a sort other than Bool."""
    return form if sort is INT or sort is REAL else Element(form, sort)


class Function:
    """The sorts of a function's parameters, and of its result."""

    def __init__(self, parameter_sorts: list[Sort], sort: Sort) -> None:
        self.parameter_sorts = parameter_sorts
        self.sort = sort

    def require_fitting(self, operators: Operators, values: list[Value]) -> None:
        """Refuse arguments that are not of the number and the sorts of the parameters."""
        self.require_count(values)
        for position, value in enumerate(values):
            of_sort(operators, self.parameter_sorts[position], value)

    def require_count(self, values: list[Value]) -> None:
        """Refuse too few arguments, or too many."""
        if len(values) != len(self.parameter_sorts):
            raise InvalidError(f"expected {len(self.parameter_sorts)} arguments")


@final
class DefinedFunction(Function):
    """A function with a body."""

    def __init__(self, name: str, parameters: dict[str, Sort], sort: Sort, body: Item) -> None:
        super().__init__(list(parameters.values()), sort)
        self.name = name
        self.parameter_names = list(parameters)
        self.body = body


@final
class DeclaredFunction(Function):
    """A declare-fun. The kernel's functions take and give only numbers, so truth is coded in them.

    An argument is 1 if it is true, and else 0. An integer result is true if it is at least 1. Each
    function of the declared sorts has such a code, and each function of numbers is such a code.
    """

    def __init__(self, name: str, parameter_sorts: list[Sort], sort: Sort) -> None:
        super().__init__(parameter_sorts, sort)
        self.name = name
        self._symbol = FunctionSymbol(name, is_integer=sort is not REAL)

    def applied_to(self, operators: Operators, values: list[Value]) -> Value:
        """Its value at these, which are of the right sorts. At none, it is a variable."""
        terms = operators.terms
        if not values:
            return variable(terms, self.name, self.sort)
        arguments: list[LinearForm] = []
        for value in values:
            if isinstance(value, int):
                arguments.append(terms.numeric_ite(value, ONE_FORM, ZERO_FORM))
            else:
                arguments.append(
                    value.code if isinstance(value, Element) else operators.form(value)
                )
        result = terms.application(self._symbol, arguments)
        if self.sort is BOOL:
            return terms.compare(result.minus(ONE_FORM), AT_LEAST)
        return _of_code(result, self.sort)


def opaque_function(
    operators: Operators, head: str, parameter_sorts: list[Sort], sort: Sort
) -> DeclaredFunction:
    """An uninterpreted function in place of the one that has this head and these sorts."""
    words = [head, *[each.text for each in parameter_sorts], sort.text]
    return DeclaredFunction(operators.names.of_opaque(words), parameter_sorts, sort)


def opaque_formula(operators: Operators, head: str) -> Value:
    """A Boolean variable in place of the formula that has this head."""
    return opaque_function(operators, head, [], BOOL).applied_to(operators, [])


class OpaqueFunction(Function):
    """One whose meaning is set aside. Its sorts may have parameters.

    Each instance is read as an uninterpreted function, of which the true one is a case. The head
    is the function's symbol, between bars if it is the script's.
    """

    def __init__(self, head: str, parameter_sorts: list[Sort], sort: Sort) -> None:
        super().__init__(parameter_sorts, sort)
        self.head = head

    def applied_to(self, operators: Operators, values: list[Value], wanted: Sort | None) -> Value:
        """Its value at these. `wanted` is the sort that `as` gives it, if any."""
        self.require_count(values)
        bindings = self._bindings(operators, values, wanted)
        sorts = [sort.substituted(bindings) for sort in self.parameter_sorts]
        instance = opaque_function(operators, self.head, sorts, self.sort.substituted(bindings))
        instance.require_fitting(operators, values)
        if instance.sort is REAL:
            operators.sorts.has_reals = True
        return instance.applied_to(operators, values)

    def _bindings(
        self, operators: Operators, values: list[Value], wanted: Sort | None
    ) -> dict[str, Sort]:
        """What the parameters of its sorts must be, if the values fit at all."""
        bindings: dict[str, Sort] = {}
        if wanted is not None:
            self.sort.bind(wanted, bindings)
        numbers: list[tuple[Sort, bool]] = []
        for sort, value in zip(self.parameter_sorts, values, strict=True):
            if isinstance(value, Element):
                sort.bind(value.sort, bindings)
            elif isinstance(value, int):
                sort.bind(BOOL, bindings)
            else:
                numbers.append((sort, operators.terms.is_whole(operators.form(value))))
        for sort, is_whole in numbers:
            if not is_whole:
                sort.bind(REAL, bindings)
        for sort, _ in numbers:
            if not operators.sorts.has_reals:  # or else a whole value may be of either sort
                sort.bind(INT, bindings)
        return bindings


@final
class Constructor(OpaqueFunction):
    """That of a datatype, with a selector for each parameter."""

    def __init__(self, name: str, selectors: list[OpaqueFunction], datatype: Sort) -> None:
        super().__init__(f"|{name}|", [selector.sort for selector in selectors], datatype)
        self.selectors = selectors
        self.tester = OpaqueFunction(f"(_ is |{name}|)", [datatype], BOOL)
