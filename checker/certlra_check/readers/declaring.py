"""The commands that declare or define sorts, datatypes, constants and functions."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.expressions import ExpressionReader
from certlra_check.readers.functions import (
    Constructor,
    DeclaredFunction,
    DefinedFunction,
    OpaqueFunction,
    of_sort,
    opaque_formula,
    variable,
)
from certlra_check.readers.numerals import integer_index
from certlra_check.readers.operators import OPERATORS
from certlra_check.readers.scope import Scope
from certlra_check.readers.sexpressions import Group, Item, exactly, items_of, symbol_of
from certlra_check.readers.sorts import Sort, parameters_named

# A recursive definition is an axiom, which may have no model. So an opaque formula stands for all
# of them. It is kept as long as they are, under this name, which no symbol can spell.
RECURSION: Final = "|recursion"


def under_par(item: Item) -> tuple[dict[str, Sort], list[Item]]:
    """The parameters and the other items of (par (name ...) item ...), or none and the item."""
    words = item.items() if isinstance(item, Group) else []
    if len(words) < 3 or words[0] != "par" or isinstance(words[1], str):
        return {}, [item]
    return parameters_named(words[1].items()), words[2:]


@final
class Declarer:
    """Gives names their meanings in a scope."""

    def __init__(self, scope: Scope, reader: ExpressionReader) -> None:
        self.names_of_logic: frozenset[str] = frozenset()
        self._scope = scope
        self._reader = reader

    def execute(self, name: str, arguments: list[Item]) -> None:
        """Carry out a command, which must be one of these."""
        scope, count = self._scope, len(arguments)
        if name in ("declare-fun", "define-fun", "define-fun-rec"):
            scope.sort_parameters, arguments = _signature_under_par(arguments)
            count = len(arguments)
        if name == "declare-const" and count == 2:
            self._declare(arguments[0], [], arguments[1])
        elif name == "declare-fun" and count == 3:
            self._declare(arguments[0], items_of(arguments[1]), arguments[2])
        elif name == "define-const" and count == 3:
            self._define_constant(arguments[0], arguments[1], arguments[2])
        elif name == "define-fun" and count == 4:
            self._define_function(arguments)
        elif name == "define-fun-rec" and count == 4:
            self._define_recursively([(scope.sort_parameters, arguments)])
        elif name == "define-funs-rec" and count == 2:
            self._define_several(items_of(arguments[0]), arguments[1])
        elif name == "declare-sort" and count in (1, 2):
            arity = _arity(arguments[1]) if count == 2 else 0
            scope.sorts.declare(self._sort_name(arguments[0]), arity, is_foreign=False)
        elif name == "define-sort" and count == 3:
            parameters = parameters_named(items_of(arguments[1]))
            meaning = scope.sorts.sort_of(arguments[2], parameters)
            scope.sorts.define(self._sort_name(arguments[0]), list(parameters.values()), meaning)
        elif name == "declare-datatype" and count == 2:
            self._declare_datatypes(
                [(arguments[0], len(under_par(arguments[1])[0]))], arguments[1:]
            )
        elif name == "declare-datatypes" and count == 2:
            self._declare_several_datatypes(items_of(arguments[0]), items_of(arguments[1]))
        else:
            raise InvalidError(f"the command {name!r} is malformed or not supported in this form")
        if scope.sort_parameters:
            scope.sort_parameters = {}

    def _sort_name(self, symbol: Item) -> str:
        """The name for a new sort."""
        name = symbol_of(symbol)
        if name == "Int" and name in self.names_of_logic:
            raise InvalidError("'Int' already has a meaning in this logic")
        return name

    def _function_name(self, symbol: Item) -> str:
        """The name for a new function. A constant may be named for any operator of the logic."""
        name = symbol_of(symbol)
        if name in self.names_of_logic and name in OPERATORS:
            raise InvalidError(f"{name!r} already has a meaning in this logic")
        return name

    # Constants and functions

    def _declare(self, symbol: Item, parameters: list[Item], sort_name: Item) -> None:
        """(declare-fun symbol (sort ...) sort). Every term of a foreign sort is opaque."""
        scope, operators = self._scope, self._scope.operators
        sorts, sort = [scope.sort_of(item) for item in parameters], scope.sort_of(sort_name)
        name = self._function_name(symbol) if parameters else symbol_of(symbol)
        if sort.is_foreign or scope.sort_parameters:
            scope.declare(name, OpaqueFunction(f"|{name}|", sorts, sort))
        elif parameters:
            scope.declare(name, DeclaredFunction(operators.names.of_symbol(name), sorts, sort))
        else:
            scope.declare(name, variable(operators.terms, operators.names.of_symbol(name), sort))

    def _define_constant(self, symbol: Item, sort_name: Item, body: Item) -> None:
        """(define-const symbol sort body)"""
        sort = self._scope.sort_of(sort_name)
        value = of_sort(self._scope.operators, sort, self._reader.read(body))
        self._scope.declare(symbol_of(symbol), value)

    def _define_function(self, parts: list[Item]) -> None:
        """(define-fun symbol ((parameter sort) ...) sort body). A polymorphic one is opaque."""
        is_polymorphic = bool(self._scope.sort_parameters)
        if not (items_of(parts[1]) or is_polymorphic):
            self._define_constant(parts[0], parts[2], parts[3])
            return
        function = self._function(parts)
        self._reader.try_body(function)  # before its name exists, which rules out recursion
        self._scope.declare(function.name, _set_aside(function) if is_polymorphic else function)

    def _function(self, parts: list[Item]) -> DefinedFunction:
        """That with this symbol, these parameters, this sort and this body."""
        parameters, sort = self._scope.sorted_variables(parts[1]), self._scope.sort_of(parts[2])
        return DefinedFunction(self._function_name(parts[0]), parameters, sort, parts[3])

    def _define_several(self, headings: list[Item], bodies: Item) -> None:
        """(define-funs-rec ((symbol ((parameter sort) ...) sort) ...) (body ...))"""
        definitions: list[tuple[dict[str, Sort], list[Item]]] = []
        for heading, body in zip(headings, exactly(len(headings), bodies), strict=True):
            parameters, parts = _signature_under_par(items_of(heading))
            if len(parts) != 3:
                raise InvalidError("expected a list of 3 items")
            definitions.append((parameters, [*parts, body]))
        self._define_recursively(definitions)

    def _define_recursively(self, definitions: list[tuple[dict[str, Sort], list[Item]]]) -> None:
        """Each has the parameters of its sorts, and the parts of a define-fun. All are opaque."""
        scope = self._scope
        for parameters, parts in definitions:
            scope.sort_parameters = parameters
            function = self._function(parts)
            scope.declare(function.name, _set_aside(function))
        for parameters, parts in definitions:
            scope.sort_parameters = parameters
            self._reader.try_body(self._function(parts))
        scope.declared.setdefault(RECURSION, opaque_formula(scope.operators, "recursion"))

    # Datatypes

    def _declare_several_datatypes(self, first: list[Item], second: list[Item]) -> None:
        """(declare-datatypes ((symbol arity) ...) (body ...)), or its form before version 2.6."""
        if first and isinstance(first[0], Group):
            pairs = [exactly(2, item) for item in first]
            self._declare_datatypes([(pair[0], _arity(pair[1])) for pair in pairs], second)
            return
        # (declare-datatypes (parameter ...) ((symbol constructor ...) ...))
        local = parameters_named(first)
        parameters = list(local.values())
        names = [self._sort_name((items_of(item) or [item])[0]) for item in second]
        for name in names:
            self._scope.sorts.declare(name, len(parameters), is_foreign=True)
            local[name] = Sort(f"|{name}|", parameters, is_foreign=True)  # needs no arguments here
        for name, item in zip(names, second, strict=True):
            self._declare_constructors(local[name], items_of(item)[1:], local)

    def _declare_datatypes(self, headings: list[tuple[Item, int]], bodies: list[Item]) -> None:
        """A body is (constructor ...) or (par (parameter ...) (constructor ...))."""
        if len(headings) != len(bodies):
            raise InvalidError("expected a list of constructors for each datatype")
        for symbol, arity in headings:
            self._scope.sorts.declare(self._sort_name(symbol), arity, is_foreign=True)
        for (symbol, arity), body in zip(headings, bodies, strict=True):
            local, rest = under_par(body)
            if len(local) != arity or len(rest) != 1:
                raise InvalidError(f"expected {arity} parameters, and a list of constructors")
            datatype = Sort(f"|{symbol_of(symbol)}|", list(local.values()), is_foreign=True)
            self._declare_constructors(datatype, items_of(rest[0]), local)

    def _declare_constructors(
        self, datatype: Sort, constructors: list[Item], local: dict[str, Sort]
    ) -> None:
        """Each is a symbol, or (symbol (selector sort) ...)."""
        scope = self._scope
        if not constructors:
            raise InvalidError("expected a list of constructors for each datatype")
        for item in constructors:
            words = item.items() if isinstance(item, Group) and item.items() else [item]
            selectors: list[OpaqueFunction] = []
            for field in words[1:]:
                symbol, sort_name = exactly(2, field)
                name, sort = self._function_name(symbol), scope.sorts.sort_of(sort_name, local)
                selectors.append(OpaqueFunction(f"|{name}|", [datatype], sort))
                scope.declare(name, selectors[-1])
            name = self._function_name(words[0])
            scope.declare(name, Constructor(name, selectors, datatype))


def _signature_under_par(parts: list[Item]) -> tuple[dict[str, Sort], list[Item]]:
    """Why3 writes all that follows the symbol of a polymorphic function inside a `par`."""
    if len(parts) != 2:
        return {}, parts
    parameters, rest = under_par(parts[1])
    return parameters, [parts[0], *rest]


def _set_aside(function: DefinedFunction) -> OpaqueFunction:
    """The function without its body."""
    return OpaqueFunction(f"|{function.name}|", function.parameter_sorts, function.sort)


def _arity(item: Item) -> int:
    """A number of parameters."""
    arity = integer_index(item)
    if arity < 0:
        raise InvalidError("expected a number of parameters")
    return arity
