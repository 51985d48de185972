"""The operators that are written `(_ name index ...)`, for any builder."""

from typing import Final

from certlra.formats.smtlib.builder import Built, OperandError, TermBuilder
from certlra.formats.smtlib.lexer import Command, counted

# Z3's pseudo-Boolean operators, and how each compares its sum with its first index.
CARDINALITIES: Final = {"at-most": "<=", "at-least": ">="}
WEIGHTED: Final = {"pble": "<=", "pbge": ">=", "pbeq": "="}
INDEXED: Final = ("divisible", "at-most", "at-least", "pble", "pbge", "pbeq")


def apply_indexed(
    builder: TermBuilder[Built], command: Command, start: int, values: list[Built]
) -> Built:
    """The group at `start` applies one of INDEXED to the values."""
    name = command.tokens[start + 3]
    indexes = command.items(start + 1)[2:]
    if name == "divisible":
        return _divisible(builder, command, start, values)
    if name in CARDINALITIES and len(indexes) != 1:
        raise command.error(start, f"expected ((_ {name} bound) formula ...)")
    if name in WEIGHTED and len(indexes) != len(values) + 1:
        needed = f"a bound and {counted(len(values), 'coefficient')}"
        raise command.error(start + 1, f"{name} needs {needed}, one for each formula")
    bound = builder.numeral(_integer(command, indexes[0]))
    one, zero = builder.numeral("1"), builder.numeral("0")
    addends: list[Built] = []
    for number, value in enumerate(values):
        try:
            addend = builder.apply("ite", [value, one, zero])
            if name in WEIGHTED:
                coefficient = builder.numeral(_integer(command, indexes[number + 1]))
                addend = builder.apply("*", [coefficient, addend])
        except OperandError as error:
            raise command.error(command.items(start)[number + 1], error.args[1]) from None
        addends.append(addend)
    relation = WEIGHTED[name] if name in WEIGHTED else CARDINALITIES[name]
    return builder.apply(relation, [builder.apply("+", addends or [zero]), bound])


def _divisible(
    builder: TermBuilder[Built], command: Command, start: int, values: list[Built]
) -> Built:
    token = command.tokens[start + 4]
    if not _is_numeral(token) or command.after(start + 1) != start + 6 or len(values) != 1:
        raise command.error(start, "expected ((_ divisible numeral) term)")
    try:
        return builder.is_divisible(values[0], int(token))
    except OperandError as error:
        raise command.error(start + (4 if error.args[0] else 6), error.args[1]) from None


def _integer(command: Command, position: int) -> str:
    """The digits and the sign of `3`, `-3` or `(- 3)`."""
    tokens = command.tokens[position : command.after(position)]
    text = "-" + tokens[2] if len(tokens) == 4 and tokens[1] == "-" else tokens[0]
    if not _is_numeral(text.removeprefix("-")):
        raise command.error(position, f"expected an integer, found {command.shown(position)}")
    return text


def _is_numeral(token: str) -> bool:
    return token.isascii() and token.isdigit()
