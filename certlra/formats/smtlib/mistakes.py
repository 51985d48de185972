"""The errors for a name that means nothing where it stands, with the likeliest cause."""

from typing import Final

from certlra.formats.smtlib.builder import OPERATORS, Built
from certlra.formats.smtlib.lexer import Command, unquoted
from certlra.formats.smtlib.symbols import Symbols
from certlra.support.errors import InputError

NUMBER_FORMS: Final = "an integer, a decimal such as 0.5, or (/ 1 2)"


def unknown_constant(symbols: Symbols[Built], command: Command, position: int) -> InputError:
    token, shown = command.tokens[position], command.shown(position)
    if unquoted(token) in symbols.functions or token in OPERATORS:
        return command.error(position, f"the function {shown} needs arguments")
    if token.startswith("#"):
        return command.error(position, f"{shown} is not a bit-vector such as #b01 or #xff")
    if token.lstrip("+-.")[:1].isdigit():
        hint = "a point, not a comma" if "," in token else NUMBER_FORMS
        cause = f"{shown} is not a number: write {hint}"
        return command.error(position, cause)
    if symbols.has_other_spelling(unquoted(token)):
        cause = f"{shown} is declared with another line end or encoding, as another symbol"
        return command.error(position, cause)
    return command.error(position, f"{shown} is not declared")


def unknown_function(
    symbols: Symbols[Built], command: Command, position: int, is_bound: bool
) -> InputError:
    head = command.tokens[position]
    if head == ")":
        return command.error(position - 1, "expected a term, found '()'")
    name, shown = unquoted(head), command.shown(position)
    if symbols.is_constant(name) or is_bound:
        cause = f"{shown} is a constant and takes no arguments"
    else:
        cause = f"{shown} is neither declared nor an operator of linear arithmetic"
    return command.error(position, cause)
