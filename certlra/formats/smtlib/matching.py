"""`match`, which is read as a nest of ites over a datatype's testers and selectors."""

from certlra.formats.smtlib.builder import Built, OperandError, TermBuilder
from certlra.formats.smtlib.foreign import instance, tester
from certlra.formats.smtlib.lexer import Command, counted, unquoted
from certlra.formats.smtlib.symbols import Symbols


def open_case(
    symbols: Symbols[Built], command: Command, pattern: int, subject: Built
) -> tuple[Built | None, dict[str, Built]]:
    """The test for a pattern of a match, unless it is a variable, and the names that it binds."""
    items = command.items(pattern) if command.is_group(pattern) else [pattern]
    name = command.symbol(items[0]) if items else ""
    if name not in (symbols.sorts.constructors(symbols.builder.sort_of(subject)) or []):
        if command.is_group(pattern):
            cause = f"{command.shown(pattern)} does not start with a constructor of this datatype"
            raise command.error(pattern, cause)
        return None, {} if name == "_" else {name: subject}
    constructor = symbols.opaque[name]
    selectors = constructor.selectors or []
    if len(items) - 1 != len(selectors):
        needed = counted(len(selectors), "variable")
        raise command.error(pattern, f"{command.shown(items[0])} needs {needed}")
    bound: dict[str, Built] = {}
    for index, selector in enumerate(selectors):
        variable = command.symbol(items[index + 1])
        if variable in bound:
            raise command.error(items[index + 1], f"this pattern binds {variable!r} twice")
        if variable != "_":
            bound[variable] = instance(symbols, selector, [subject])
    return instance(symbols, tester(constructor), [subject]), bound


def check_cases(symbols: Symbols[Built], command: Command, start: int, subject: Built) -> None:
    """That the match at `start` has a datatype for its subject, and a case for every value."""
    sort = symbols.builder.sort_of(subject)
    constructors = symbols.sorts.constructors(sort)
    if constructors is None:
        raise command.error(start + 2, f"expected a datatype, found {symbols.sorts.shown(sort)}")
    heads: set[str] = set()
    for case in command.items(command.after(start + 2)):
        pattern, _ = command.pair(case, "a case: (pattern term)")
        heads.add(unquoted(command.tokens[pattern + 1 if command.is_group(pattern) else pattern]))
    missing = [name for name in constructors if name not in heads]
    if missing and heads.issubset(constructors):
        raise command.error(start, f"this match has no case for {missing[0]!r}")


def nest_of_cases(
    builder: TermBuilder[Built], command: Command, group: int, values: list[Built]
) -> Built:
    """The values are the subject, and a test and a body for each case. The last needs no test."""
    cases, value = command.items(group), values[len(values) - 1]
    for index in range(len(cases) - 2, -1, -1):
        try:
            value = builder.apply("ite", [*values[2 * index + 1 : 2 * index + 3], value])
        except OperandError as error:
            raise command.error(command.after(cases[index + 1] + 1), error.args[1]) from None
    return value
