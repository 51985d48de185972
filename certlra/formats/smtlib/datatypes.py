"""The commands that declare datatypes. Their constructors and selectors are opaque."""

from typing import Final

from certlra.formats.smtlib.builder import Built
from certlra.formats.smtlib.lexer import Command, counted
from certlra.formats.smtlib.sorts import parameters_at
from certlra.formats.smtlib.symbols import Signature, Symbols

SUBJECT: Final = "a datatype"


def declare_datatypes(symbols: Symbols[Built], command: Command, items: list[int]) -> None:
    """Carry out declare-datatype or declare-datatypes."""
    if command.tokens[1] == "declare-datatype":
        headings, bodies = [(items[0], len(_under_par(command, items[1])[0]))], items[1:]
    elif command.tokens[items[0] + 1] != "(":
        _declare_in_old_form(symbols, command, items[0], command.items(items[1]))
        return
    else:
        pairs = [command.pair(item, "(name arity)") for item in command.items(items[0])]
        headings = [(name, symbols.arity(command, arity)) for name, arity in pairs]
        bodies = command.items(items[1])
    if len(bodies) != len(headings):
        raise command.error(items[1], "expected a list of constructors for each datatype")
    for name, arity in headings:
        symbols.declare_sort(command, name, arity).constructors = []
    for index, (name, arity) in enumerate(headings):
        local, constructors = _under_par(command, bodies[index])
        if len(local) != arity:
            raise command.error(bodies[index], f"expected {counted(arity, 'parameter')}")
        _declare(symbols, command, name, list(local.values()), command.items(constructors), local)


def _declare_in_old_form(
    symbols: Symbols[Built], command: Command, group: int, datatypes: list[int]
) -> None:
    """(declare-datatypes (parameter ...) ((name constructor ...) ...)), as before version 2.6."""
    local = parameters_at(command, group)
    parameters = list(local.values())
    for datatype in datatypes:
        command.items(datatype, "(name constructor ...)")
        symbols.declare_sort(command, datatype + 1, len(parameters)).constructors = []
        name = command.symbol(datatype + 1)
        local[name] = symbols.sorts.applied(f"|{name}|", parameters)  # it needs no arguments here
    for datatype in datatypes:
        _declare(symbols, command, datatype + 1, parameters, command.items(datatype)[1:], local)


def _under_par(command: Command, body: int) -> tuple[dict[str, str], int]:
    """The parameters of a datatype, and the position of its list of constructors."""
    items = command.items(body)
    if len(items) == 3 and command.tokens[items[0]] == "par" and command.is_group(items[1]):
        return parameters_at(command, items[1]), items[2]
    return {}, body


def _declare(
    symbols: Symbols[Built],
    command: Command,
    position: int,
    parameters: list[str],
    constructors: list[int],
    local: dict[str, str],
) -> None:
    """The constructors of the datatype that is named at a position, and their selectors."""
    if not constructors:
        raise command.error(position, "a datatype needs a constructor")
    sorts, names = symbols.sorts, []
    datatype = sorts.applied(f"|{command.symbol(position)}|", parameters)
    for item in constructors:
        name, *fields = (command.items(item) if command.is_group(item) else []) or [item]
        selectors: list[Signature] = []
        for field in fields:
            selector, sort = command.pair(field, "a selector: (name sort)")
            value = sorts.read(command, sort, local)
            selectors.append(symbols.add_opaque(command, selector, [datatype], value, SUBJECT))
        taken = [each.sort for each in selectors]
        symbols.add_opaque(command, name, taken, datatype, SUBJECT).selectors = selectors
        names.append(command.symbol(name))
    sorts.names[command.symbol(position)].constructors = names
