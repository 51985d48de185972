"""The commands that declare or define a name."""

from typing import Final

from certlra.formats.smtlib.builder import Built
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.reader import TermReader
from certlra.formats.smtlib.symbols import DECLARED, DEFINED, NO_BODY, Function

DECLARATIONS: Final = ("declare-fun", "declare-const", "define-fun", "define-const", "define-sort")


def declare(reader: TermReader[Built], command: Command, name: str, items: list[int]) -> None:
    """Carry out one of DECLARATIONS, given the right number of items."""
    symbols, builder = reader.symbols, reader.builder
    if name == "define-sort":
        symbols.add_sort(command, items[0], items[1], items[2])
        return
    parameters = command.items(items[1]) if name.endswith("-fun") else []
    if name.startswith("declare"):
        sorts = [symbols.sort(command, parameter) for parameter in parameters]
        sort = symbols.sort(command, items[-1])
        symbol = symbols.unused_name(command, items[0])
        if parameters:
            numbered = {f"x!{index}": each for index, each in enumerate(sorts)}
            symbols.add_function(command, items[0], Function(numbered, sort, command, NO_BODY))
            symbols.variable_name(symbol)  # spellings are numbered as they are declared
        else:
            symbols.add(symbol, builder.variable(symbols.variable_name(symbol), sort), DECLARED)
        return
    sort = symbols.sort(command, items[-2])
    if parameters:
        macro = Function(_parameter_sorts(reader, command, parameters), sort, command, items[-1])
        built_in = reader.check_macro(macro)
        if command.symbol(items[0]) in built_in:
            cause = f"{command.shown(items[0])} is built in and cannot be declared"
            raise command.error(items[0], cause)
        symbols.add_function(command, items[0], macro)
        symbols.used_by_macros.update(built_in)
    else:
        reader.define(command, items[0], reader.read(command, items[-1], sort), DEFINED)


def _parameter_sorts(
    reader: TermReader[Built], command: Command, parameters: list[int]
) -> dict[str, str]:
    sorts: dict[str, str] = {}
    for parameter in parameters:
        name, sort = command.pair(parameter, "a parameter: (name sort)")
        if command.symbol(name) in sorts:
            raise command.error(name, f"there are two parameters named {command.shown(name)}")
        sorts[command.symbol(name)] = reader.symbols.sort(command, sort)
    return sorts
