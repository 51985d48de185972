"""The names that a script has declared, and the levels that they belong to."""

from typing import Any, Final, Generic, final

from certlra.formats.smtlib.builder import OPERATORS, Built, TermBuilder
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.printing import printable
from certlra.formats.smtlib.sorts import SortName, numbered_parameters
from certlra.formats.text import tidied
from certlra.support.limits import MOST_NAMES_IN_SORT, past_limit
from certlra.terms.assertions import AssertionStack

DECLARED: Final = 0
DEFINED: Final = 1
LABEL: Final = 2  # given with :named
SORT: Final = 3
UNINTERPRETED: Final = 4  # a function with parameters and no body
OPAQUE: Final = 5
NO_BODY: Final = -1
RECURSIVE: Final = "a recursive definition"  # what such an opaque function is about
MOST_UNPACKED: Final = 20_000  # constants. Later ones are built again at each use, to save memory


@final
class Function:
    """One with parameters. It is uninterpreted, or it is a macro and has a body in its command.

    The body is read again for each new list of arguments.
    """

    def __init__(self, parameters: dict[str, str], sort: str, command: Command, body: int) -> None:
        self.parameters = parameters
        self.sorts = list(parameters.values())
        self.sort = sort
        self.command = command
        self.body = body
        self.expansions: dict[object, Any] = {}


@final
class Signature:
    """An opaque function or constant, whose sorts may have parameters.

    The head is its symbol, between bars if it is the script's. `subject` says what it is about.
    """

    def __init__(self, head: str, parameters: list[str], sort: str, subject: str) -> None:
        self.head = head
        self.parameters = parameters
        self.sort = sort
        self.subject = subject
        self.selectors: list[Signature] | None = None  # of a constructor


@final
class Symbols(Generic[Built]):
    """A name belongs to the level that the stack is at when the name is added."""

    def __init__(self, builder: TermBuilder[Built], stack: AssertionStack) -> None:
        self.builder = builder
        self.stack = stack
        self.constants: dict[str, object] = {}  # some are packed, so they are read with `value`
        self.functions: dict[str, Function] = {}
        self.opaque: dict[str, Signature] = {}
        self.recursive: dict[str, int] = {}  # the line of each of those that is so defined
        self.sorts = builder.sorts
        self.names: list[str] = []  # of all four, in the order in which they were added
        self._roles: list[int] = []  # of those names
        self._levels: list[int] = []
        self.used_by_macros: set[str] = set()  # free names, such as abs, in their built-in sense
        self.logic_functions: list[str] = []  # those EXTENSIONS that the logic has
        self._sorts_of_macros: set[str] = set()  # as `used_by_macros`
        self.variable_names = builder.names.known

    def variable_name(self, symbol: str) -> str:
        """The name of a declared symbol in the table of terms, and so in a certificate."""
        return self.builder.names.of(symbol)

    def has_other_spelling(self, symbol: str) -> bool:
        plain = tidied(symbol)
        return any(name != symbol and tidied(name) == plain for name in self.constants)

    def set_logic(self, logic: str) -> None:
        is_mixed = logic.startswith("ALL") or "IRA" in logic
        has_integers = is_mixed or "IA" in logic or "IDL" in logic
        self.logic_functions = ["div", "mod", "abs"] if has_integers else []
        self.logic_functions += ["to_real", "to_int", "is_int"] if is_mixed else []

    def logic_has_integers(self) -> bool:
        return bool(self.logic_functions)

    def is_constant(self, name: str) -> bool:
        return name in self.constants or name == "true" or name == "false"

    def unused_name(self, command: Command, position: int) -> str:
        """The symbol at a position, if the script is free to give it a meaning."""
        name = command.symbol(position)
        if self.is_constant(name) or name in self.functions or name in self.opaque:
            raise command.error(position, f"{command.shown(position)} is already declared")
        operator = OPERATORS.get(name)
        if (operator is not None and operator.is_reserved) or name in self.used_by_macros:
            raise command.error(position, f"{name!r} is built in and cannot be declared")
        return name

    def value(self, name: str) -> Built | None:
        """Of a constant, if there is one."""
        kept = self.constants.get(name)
        return None if kept is None else self.builder.unpacked(kept)

    def add(self, name: str, value: Built, role: int) -> None:
        """The name is an unused one."""
        packs = role == DECLARED and len(self.constants) >= MOST_UNPACKED
        self.constants[name] = self.builder.packed(value) if packs else value
        self._enter(name, role)

    def add_function(self, command: Command, position: int, function: Function) -> None:
        name = self._function_name(command, position)
        self.functions[name] = function
        self._enter(name, UNINTERPRETED if function.body == NO_BODY else DEFINED)

    def add_opaque(
        self, command: Command, position: int, parameters: list[str], sort: str, subject: str
    ) -> Signature:
        name = self._function_name(command, position)
        signature = self.opaque[name] = Signature(f"|{name}|", parameters, sort, subject)
        self._enter(name, OPAQUE)
        return signature

    def add_sort(self, command: Command, position: int, meaning: SortName) -> None:
        name = command.symbol(position)
        if name in self.sorts.names or name in self._sorts_of_macros:
            raise command.error(position, f"the sort {command.shown(position)} is already declared")
        if name == "Int" and self.logic_has_integers():
            raise command.error(position, "the sort Int belongs to the logic and cannot be defined")
        self.sorts.names[name] = meaning
        self._enter(name, SORT)

    def declare_sort(self, command: Command, position: int, arity: int) -> SortName:
        if arity >= MOST_NAMES_IN_SORT:
            raise command.error(position, past_limit(MOST_NAMES_IN_SORT, "names in a sort"))
        parameters = numbered_parameters(arity)
        sort = self.sorts.applied(f"|{command.symbol(position)}|", parameters)
        meaning = SortName(parameters, sort)
        self.add_sort(command, position, meaning)
        return meaning

    def arity(self, command: Command, position: int) -> int:
        token = command.tokens[position]
        if not (token.isascii() and token.isdigit()):
            raise command.error(position, f"expected a numeral, found {command.shown(position)}")
        return int(token)

    def subject(self, sort: str) -> str:
        """What a term of a foreign sort is about."""
        return f"the sort {printable(self.sorts.shown(sort))}"

    def note_macro(self, built_in: set[str]) -> None:
        """Its body will be read again, so the names that it has just used must keep their sense."""
        self.used_by_macros.update(built_in)
        self._sorts_of_macros.update(self.sorts.built_in)

    def names_with_role(self, role: int) -> list[str]:
        return [name for place, name in enumerate(self.names) if self._roles[place] == role]

    def with_role(self, role: int) -> list[tuple[str, Built]]:
        builder, constants = self.builder, self.constants
        return [(name, builder.unpacked(constants[name])) for name in self.names_with_role(role)]

    def forget_above(self, level: int) -> None:
        while self._levels and self._levels[-1] > level:
            self._forget_latest()

    def forget_after(self, count: int) -> None:
        while len(self.names) > count:
            self._forget_latest()

    def _function_name(self, command: Command, position: int) -> str:
        name = self.unused_name(command, position)
        if name in self.logic_functions:  # which a constant may hide, since it cannot be applied
            raise command.error(position, f"{name!r} belongs to the logic and cannot be defined")
        return name

    def _enter(self, name: str, role: int) -> None:
        self.names.append(name)
        self._roles.append(role)
        self._levels.append(self.stack.level)

    def _forget_latest(self) -> None:
        name, role = self.names.pop(), self._roles.pop()
        self._levels.pop()
        if role == SORT:
            del self.sorts.names[name]
        elif role == OPAQUE:
            del self.opaque[name]
            self.recursive.pop(name, None)
        elif name in self.functions:
            del self.functions[name]
        else:
            del self.constants[name]
