"""Sorts, and the names that a script gives them.

A sort is known by its text, in which a name that the script declared is between bars, and a
parameter starts with an apostrophe. The names of opaque terms hold these texts, so they are those
of docs/certificates.md.
"""

from typing import Final, final

from certlra.formats.smtlib.lexer import THE_FUNCTION, Command, OperandError, counted, unquoted
from certlra.formats.smtlib.printing import symbol_text
from certlra.support.limits import MOST_NAMES_IN_SORT, past_limit

ARRAY: Final = "Array"
BIT_VECTOR: Final = "_ BitVec"
FLOATING_POINT: Final = "_ FloatingPoint"
INDEX_COUNTS: Final = {BIT_VECTOR: 1, FLOATING_POINT: 2}
# How many arguments each takes, and the head and the arguments of its meaning. QF_LRA has none of
# these, so a script may define its own.
THEORY_SORTS: Final = {
    "Int": (0, ["Int"]),
    "Array": (2, [ARRAY, "'0", "'1"]),
    "String": (0, ["String"]),
    "RegLan": (0, ["RegLan"]),
    "RegEx": (1, ["RegLan"]),
    "RoundingMode": (0, ["RoundingMode"]),
    "Float16": (0, [FLOATING_POINT, "5", "11"]),
    "Float32": (0, [FLOATING_POINT, "8", "24"]),
    "Float64": (0, [FLOATING_POINT, "11", "53"]),
    "Float128": (0, [FLOATING_POINT, "15", "113"]),
}


def is_arithmetic(sort: str) -> bool:
    """Whether it is one of the three that the solver has."""
    return sort == "Real" or sort == "Int" or sort == "Bool"


def parameters_at(command: Command, group: int) -> dict[str, str]:
    """The sort of each parameter that a group lists."""
    parameters: dict[str, str] = {}
    for position in command.items(group):
        name = command.symbol(position)
        if name in parameters:
            raise command.error(
                position, f"there are two parameters named {command.shown(position)}"
            )
        parameters[name] = f"'|{name}|"
    return parameters


def numbered_parameters(count: int) -> list[str]:
    return [f"'{number}" for number in range(count)]


@final
class SortName:
    """What a name stands for, once its parameters are replaced by the sorts that follow it."""

    def __init__(self, parameters: list[str], meaning: str) -> None:
        self.parameters = parameters
        self.meaning = meaning
        self.constructors: list[str] | None = None  # of a datatype


@final
class Sorts:
    def __init__(self) -> None:
        self.names = {"Bool": SortName([], "Bool"), "Real": SortName([], "Real")}
        self.built_in: set[str] = set()  # the names of THEORY_SORTS that have been read
        self._parts: dict[str, list[str]] = {}  # the head and the arguments, if there are any
        self._sizes: dict[str, int] = {}

    def applied(self, head: str, arguments: list[str]) -> str:
        """May raise OperandError."""
        if not arguments:
            return head
        size = 1 + sum([self._sizes.get(argument, 1) for argument in arguments])
        if size > MOST_NAMES_IN_SORT:
            raise OperandError(THE_FUNCTION, past_limit(MOST_NAMES_IN_SORT, "names in a sort"))
        sort = f"({head} {' '.join(arguments)})"
        self._parts[sort], self._sizes[sort] = [head, *arguments], size
        return sort

    def parts(self, sort: str) -> list[str]:
        """Its head, and then its arguments."""
        return self._parts.get(sort) or [sort]

    def constructors(self, sort: str) -> list[str] | None:
        """If it is a datatype."""
        head = self.parts(sort)[0]
        return self.names[head[1:-1]].constructors if head.startswith("|") else None

    def is_foreign(self, sort: str) -> bool:
        """Whether a theory says what values it has. A declared sort can have any."""
        if is_arithmetic(sort):
            return False
        return not self.parts(sort)[0].startswith("|") or self.constructors(sort) is not None

    def shown(self, sort: str) -> str:
        """As a script would write it."""
        head, *arguments = self.parts(sort)
        name = head.removeprefix("'")
        name = symbol_text(unquoted(name)) if name.startswith("|") else name
        shown = [self.shown(argument) for argument in arguments]
        return f"({name} {' '.join(shown)})" if shown else name

    def bind(self, pattern: str, instance: str, bindings: dict[str, str]) -> None:
        """Bind each unbound parameter to what stands in its place in the instance, if anything."""
        wanted, found = self.parts(pattern), self.parts(instance)
        if pattern.startswith("'"):
            bindings.setdefault(pattern, instance)
        elif wanted[0] == found[0]:
            for index in range(1, len(wanted)):
                self.bind(wanted[index], found[index], bindings)

    def substituted(self, sort: str, bindings: dict[str, str]) -> str:
        """May raise OperandError."""
        if not sort.startswith("'"):
            head, *arguments = self.parts(sort)
            return self.applied(head, [self.substituted(each, bindings) for each in arguments])
        if sort not in bindings:
            cause = "the sort of this term is ambiguous: write (as name sort)"
            raise OperandError(THE_FUNCTION, cause)
        return bindings[sort]

    def read(self, command: Command, position: int, local: dict[str, str]) -> str:
        """The sort at a position. The local names hide any others."""
        if not command.is_group(position):
            return self._named(command, position, [], local)
        order: list[int] = []
        waiting = [position]
        while waiting:
            order.append(waiting.pop())
            waiting += _arguments(command, order[-1])
        sorts: list[str] = []
        for item in reversed(order):  # each comes after its arguments
            first = len(sorts) - len(_arguments(command, item))
            try:
                sorts[first:] = [self._named(command, item, sorts[first:], local)]
            except OperandError as error:
                raise command.error(item, error.args[1]) from None
        return sorts[0]

    def _named(
        self, command: Command, position: int, arguments: list[str], local: dict[str, str]
    ) -> str:
        head = position + 1 if command.is_group(position) else position
        if command.tokens[head] == "_" and head != position:
            return self._indexed(command, position)
        name = unquoted(command.tokens[head])
        if name in local and not arguments:
            return local[name]
        found = self.names.get(name) or self._of_theory(name)
        if found is None:
            raise command.error(position, f"the sort {command.shown(position)} is not declared")
        command.symbol(head)
        if len(found.parameters) != len(arguments):
            needed = counted(len(found.parameters), "parameter")
            raise command.error(position, f"the sort {name!r} takes {needed}")
        if not arguments:
            return found.meaning
        return self.substituted(found.meaning, dict(zip(found.parameters, arguments, strict=True)))

    def _of_theory(self, name: str) -> SortName | None:
        if name not in THEORY_SORTS:
            return None
        self.built_in.add(name)
        count, parts = THEORY_SORTS[name]
        return SortName(numbered_parameters(count), self.applied(parts[0], parts[1:]))

    def _indexed(self, command: Command, position: int) -> str:
        words = [command.tokens[item] for item in command.items(position)]
        head, indexes = " ".join(words[:2]), words[2:]
        are_positive = all(word.isascii() and word.isdigit() and int(word) > 0 for word in indexes)
        if INDEX_COUNTS.get(head) != len(indexes) or not are_positive:
            raise command.error(position, f"the sort {command.shown(position)} is not declared")
        return self.applied(head, [str(int(word)) for word in indexes])


def _arguments(command: Command, position: int) -> list[int]:
    if not command.is_group(position) or command.tokens[position + 1] == "_":
        return []
    return command.items(position)[1:]
