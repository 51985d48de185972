"""Terms outside linear arithmetic. Their sorts are checked, and their meaning is set aside.

An *identifier* is a token, `(_ name index ...)` or `(as name sort)`, and is known by its position.
"""

from certlra.formats.smtlib import theories
from certlra.formats.smtlib.builder import NOT_ADMITTED, THE_FUNCTION, Built, OperandError
from certlra.formats.smtlib.lexer import Command, counted, is_foreign_literal, unquoted
from certlra.formats.smtlib.symbols import Signature, Symbols


def is_foreign(symbols: Symbols[Built], command: Command, identifier: int) -> bool:
    """Whether it is that of an opaque function. The caller knows that no local name hides it."""
    if _is_indexed(command, identifier):
        words = [command.tokens[item] for item in command.items(identifier)[1:]]
        if len(words) == 2 and words[0] == "is":
            return _constructor(symbols, unquoted(words[1])) is not None
        are_numerals = all(word.isascii() and word.isdigit() for word in words[1:])
        return len(words) > 1 and are_numerals and theories.is_operator(words[0], len(words) - 1)
    token = _name_token(command, identifier)
    if is_foreign_literal(token):
        return theories.literal(symbols.sorts, token) is not None
    name = unquoted(token)
    if symbols.is_constant(name) or name in symbols.functions:
        return False
    is_tester = name.startswith("is-") and _constructor(symbols, name[3:]) is not None
    return name in symbols.opaque or is_tester or theories.is_operator(name, 0)


def apply_foreign(
    symbols: Symbols[Built], command: Command, identifier: int, values: list[Built], wanted: str
) -> Built:
    """`wanted` is the sort that `as` gives the term, if any. May raise OperandError."""
    shown = command.shown(identifier)
    signature = _signature(symbols, command, identifier, values)
    if signature is None:
        raise OperandError(THE_FUNCTION, f"{shown} does not suit the sorts of its arguments")
    if not symbols.builder.admits_functions:
        raise OperandError(THE_FUNCTION, f"{shown}: {signature.subject} {NOT_ADMITTED}")
    if len(values) != len(signature.parameters):
        needed = counted(len(signature.parameters), "argument")
        raise OperandError(THE_FUNCTION, f"{shown} takes {needed}, not {len(values)}")
    return instance(symbols, signature, values, wanted)


def instance(
    symbols: Symbols[Built], signature: Signature, values: list[Built], wanted: str = ""
) -> Built:
    """The application, to as many values as it takes. May raise OperandError."""
    builder, sorts = symbols.builder, symbols.sorts
    bindings: dict[str, str] = {}
    if wanted:
        sorts.bind(signature.sort, wanted, bindings)
    given = [builder.sort_of(value) for value in values]
    # An Int may stand for a Real, and so it has the last word.
    for turn in ("", "Real", "Int"):
        for index, sort in enumerate(given):
            if turn == (sort if sort == "Real" or sort == "Int" else ""):
                sorts.bind(signature.parameters[index], sort, bindings)
    parameters: list[str] = []
    for index, pattern in enumerate(signature.parameters):
        sorts.bind(pattern, pattern, bindings)  # what is still unbound shows in the misfit
        parameters.append(sorts.substituted(pattern, bindings))
        if cause := builder.misfit(values[index], parameters[-1]):
            raise OperandError(index, cause)
    sort = sorts.substituted(signature.sort, bindings)
    return builder.opaque([signature.head, *parameters, sort], signature.subject, values)


def _signature(
    symbols: Symbols[Built], command: Command, identifier: int, values: list[Built]
) -> Signature | None:
    given = [symbols.builder.sort_of(value) for value in values]
    if _is_indexed(command, identifier):
        name, *words = [command.tokens[item] for item in command.items(identifier)[1:]]
        if name == "is":
            return tester(symbols.opaque[unquoted(words[0])])
        return theories.signature(symbols.sorts, name, [int(word) for word in words], given)
    token = _name_token(command, identifier)
    name = unquoted(token)
    if is_foreign_literal(token):
        return theories.literal(symbols.sorts, token)
    if name in symbols.opaque:
        return symbols.opaque[name]
    if name.startswith("is-"):  # as testers were written before version 2.6
        return tester(symbols.opaque[name[3:]])
    return theories.signature(symbols.sorts, name, [], given)


def _is_indexed(command: Command, identifier: int) -> bool:
    return command.is_group(identifier) and command.tokens[identifier + 1] == "_"


def _name_token(command: Command, identifier: int) -> str:
    return command.tokens[identifier + 2 if command.is_group(identifier) else identifier]


def _constructor(symbols: Symbols[Built], name: str) -> Signature | None:
    found = symbols.opaque.get(name)
    return None if found is None or found.selectors is None else found


def tester(constructor: Signature) -> Signature:
    return Signature(f"(_ is {constructor.head})", [constructor.sort], "Bool", constructor.subject)
