"""The functions with parameters that a script declares or defines."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, ZERO_FORM, LinearForm
from certlra_check.kernel.nodes import TRUE, FunctionSymbol
from certlra_check.kernel.notation import final
from certlra_check.kernel.terms import AT_LEAST
from certlra_check.readers.operators import Operators, Value, as_formula, as_numeric
from certlra_check.readers.sexpressions import Item
from certlra_check.readers.sorts import BOOL, INT, REAL, Sort


def some_value_of(sort: Sort) -> Value:
    """A value of this sort, for where only the sort matters."""
    return TRUE if sort is BOOL else ONE_FORM


def of_sort(operators: Operators, sort: Sort, value: Value) -> Value:
    """A value that must be of this sort. An Int may stand for a Real."""
    if sort is BOOL:
        return as_formula(value)
    if sort is INT:
        operators.require_whole(value)
    return as_numeric(value)


class Function:
    """The sorts of a function's parameters, and of its result."""

    def __init__(self, parameter_sorts: list[Sort], sort: Sort) -> None:
        self.parameter_sorts = parameter_sorts
        self.sort = sort

    def require_fitting(self, operators: Operators, values: list[Value]) -> None:
        """Refuse arguments that are not of the number and the sorts of the parameters."""
        if len(values) != len(self.parameter_sorts):
            raise InvalidError(f"expected {len(self.parameter_sorts)} arguments")
        for position, value in enumerate(values):
            of_sort(operators, self.parameter_sorts[position], value)


@final
class DefinedFunction(Function):
    """A define-fun with parameters."""

    def __init__(self, parameters: dict[str, Sort], sort: Sort, body: Item) -> None:
        super().__init__(list(parameters.values()), sort)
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
        self._symbol = FunctionSymbol(name, is_integer=sort is not REAL)

    def applied_to(self, operators: Operators, values: list[Value]) -> Value:
        """Its value at these, which are of the right sorts."""
        terms = operators.terms
        arguments: list[LinearForm] = []
        for value in values:
            if isinstance(value, int):
                arguments.append(terms.numeric_ite(value, ONE_FORM, ZERO_FORM))
            else:
                arguments.append(operators.form(value))
        result = terms.application(self._symbol, arguments)
        if self.sort is BOOL:
            return terms.compare(result.minus(ONE_FORM), AT_LEAST)
        return result
