"""The commands that declare or define a name."""

from typing import Final

from certlra.formats.smtlib.builder import NOT_ADMITTED, Built, OperandError
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.reader import TermReader
from certlra.formats.smtlib.sorts import SortName, parameters_at
from certlra.formats.smtlib.symbols import DECLARED, DEFINED, NO_BODY, RECURSIVE, Function

DECLARATIONS: Final = (
    "declare-fun",
    "declare-const",
    "define-fun",
    "define-const",
    "define-sort",
    "declare-sort",
    "declare-datatype",
    "declare-datatypes",
    "define-fun-rec",
    "define-funs-rec",
)
POLYMORPHIC: Final = "a polymorphic function"


def declare(reader: TermReader[Built], command: Command, name: str, items: list[int]) -> None:
    """Carry out one of DECLARATIONS, given the right number of items."""
    symbols = reader.symbols
    try:
        if name == "declare-const":
            _declare_function(reader, command, items[0], [], items[1])
        elif name == "declare-fun":
            items = _under_par(reader, command, items, 3)
            _declare_function(reader, command, items[0], command.items(items[1]), items[2])
        elif name == "define-fun" or name == "define-const":
            _define(reader, command, name, items)
        elif name == "define-fun-rec":
            _define_recursively(reader, command, [items], [])
        elif name == "define-funs-rec":
            headings, bodies = command.items(items[0]), command.items(items[1])
            if len(bodies) != len(headings):
                raise command.error(items[1], "expected a body for each function")
            _define_recursively(reader, command, [command.items(item) for item in headings], bodies)
        elif name == "define-sort":
            local = parameters_at(command, items[1])
            meaning = symbols.sorts.read(command, items[2], local)
            symbols.add_sort(command, items[0], SortName(list(local.values()), meaning))
        elif name == "declare-sort":
            arity = symbols.arity(command, items[1]) if len(items) == 2 else 0
            symbols.declare_sort(command, items[0], arity)
        else:
            from certlra.formats.smtlib.datatypes import declare_datatypes

            declare_datatypes(symbols, command, items)
    finally:
        reader.sort_parameters.clear()


def _under_par(
    reader: TermReader[Built], command: Command, items: list[int], count: int
) -> list[int]:
    """So many items. Why3 writes all but the name of a polymorphic function inside a `par`."""
    reader.sort_parameters.clear()
    if len(items) == 2 and command.is_group(items[1]) and command.tokens[items[1] + 1] == "par":
        reader.sort_parameters.update(parameters_at(command, items[1] + 2))
        items = [items[0], *command.items(items[1])[2:]]
    if len(items) != count:
        body = " and a body" if count == 4 else ""
        raise command.error(items[0] if items else 0, f"expected a name, parameters, a sort{body}")
    return items


def _declare_function(
    reader: TermReader[Built], command: Command, name: int, parameters: list[int], value: int
) -> None:
    symbols, builder = reader.symbols, reader.builder
    sorts = [reader.sort(command, parameter) for parameter in parameters]
    sort = reader.sort(command, value)
    if reader.sort_parameters or symbols.sorts.is_foreign(sort):
        subject = POLYMORPHIC if reader.sort_parameters else symbols.subject(sort)
        symbols.add_opaque(command, name, sorts, sort, subject)
        return
    symbol = symbols.unused_name(command, name)
    if parameters:
        numbered = {f"x!{index}": each for index, each in enumerate(sorts)}
        symbols.add_function(command, name, Function(numbered, sort, command, NO_BODY))
        symbols.variable_name(symbol)  # spellings are numbered as they are declared
        return
    try:
        symbols.add(symbol, builder.variable(symbols.variable_name(symbol), sort), DECLARED)
    except OperandError as error:
        raise command.error(value, f"the sort {command.shown(value)} {error.args[1]}") from None


def _define(reader: TermReader[Built], command: Command, name: str, items: list[int]) -> None:
    symbols = reader.symbols
    if name == "define-fun":
        items = _under_par(reader, command, items, 4)
    if name == "define-const" or not (command.items(items[1]) or reader.sort_parameters):
        value = reader.read(command, items[-1], reader.sort(command, items[-2]))
        reader.define(command, items[0], value, DEFINED)
        return
    macro = _macro(reader, command, items, items[3])
    built_in = reader.check_macro(command.symbol(items[0]), macro)
    if command.symbol(items[0]) in built_in:
        raise command.error(
            items[0], f"{command.shown(items[0])} is built in and cannot be declared"
        )
    if reader.sort_parameters:
        symbols.add_opaque(command, items[0], macro.sorts, macro.sort, POLYMORPHIC)
    else:
        symbols.add_function(command, items[0], macro)
    symbols.note_macro(built_in)


def _define_recursively(
    reader: TermReader[Built], command: Command, headings: list[list[int]], bodies: list[int]
) -> None:
    """With no `bodies`, each heading ends with its own. The functions are opaque."""
    symbols, count = reader.symbols, 3 if bodies else 4
    if not reader.builder.admits_functions:
        raise command.error(1, f"{command.shown(1)} {NOT_ADMITTED}")
    for heading in headings:
        items = _under_par(reader, command, heading, count)
        function = _macro(reader, command, items, NO_BODY)
        symbols.add_opaque(command, items[0], function.sorts, function.sort, RECURSIVE)
        symbols.recursive[command.symbol(items[0])] = command.line(items[0])
    for index, heading in enumerate(headings):
        items = _under_par(reader, command, heading, count)
        function = _macro(reader, command, items, bodies[index] if bodies else items[3])
        symbols.note_macro(reader.check_macro(command.symbol(items[0]), function))


def _macro(reader: TermReader[Built], command: Command, items: list[int], body: int) -> Function:
    sort = reader.sort(command, items[2])
    return Function(reader.sorted_variables(command, items[1]), sort, command, body)
