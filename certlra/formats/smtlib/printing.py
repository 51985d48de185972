"""Names and values in SMT-LIB's syntax."""

from typing import Final

from certlra.formats.smtlib.lexer import is_simple_symbol
from certlra.terms.rational import Rational

# Those of SMT-LIB 2.6 and 2.7. The name of each command is one.
RESERVED: Final = frozenset(
    """! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING assert
    check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun
    declare-sort declare-sort-parameter define-const define-fun define-fun-rec define-funs-rec
    define-sort echo exit get-assertions get-assignment get-info get-model get-option get-proof
    get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions set-info
    set-logic set-option""".split()  # noqa: SIM905
)


def printable(text: str) -> str:
    """A name can hold anything, and must not steer a terminal."""
    return "".join([c if c.isprintable() else ascii(c)[1:-1] for c in text])


def symbol_text(name: str) -> str:
    plain = name.isascii() and is_simple_symbol(name) and name not in RESERVED
    return name if plain else f"|{name}|"


def abstract_name(sort: str, number: int) -> str:
    """That of a value of a declared sort, which is given as a script would write it."""
    return f"@{sort.replace('|', '')}_{number}"


def string_text(content: str) -> str:
    return '"' + content.replace('"', '""') + '"'


def number_text(value: Rational, as_int: bool = False) -> str:
    text = f"{abs(value.numerator)}.0"
    if value.denominator != 1:
        text = f"(/ {text} {value.denominator}.0)"
    elif as_int:
        text = text[:-2]
    return f"(- {text})" if value.numerator < 0 else text


def truth_text(value: bool) -> str:
    return "true" if value else "false"


def application_text(operator: str, operands: list[str], empty: str) -> str:
    """For an operator of which one operand is itself, and none is `empty`."""
    return f"({operator} {' '.join(operands)})" if len(operands) > 1 else "".join(operands) or empty
