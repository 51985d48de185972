"""The names that a script has declared, and the levels that they belong to."""

from typing import Any, Final, Generic, final

from certlra.formats.smtlib.builder import OPERATORS, Built, TermBuilder
from certlra.formats.smtlib.lexer import RETURN, Command, counted
from certlra.formats.text import tidied
from certlra.terms.assertions import AssertionStack

DECLARED: Final = 0
DEFINED: Final = 1
LABEL: Final = 2  # given with :named
SORT: Final = 3
UNINTERPRETED: Final = 4  # a function with parameters and no body
NO_BODY: Final = -1
MOST_UNPACKED: Final = 20_000  # constants. Later ones are built again at each use, to save memory


@final
class Function:
    """One with parameters. It is uninterpreted, or it is a macro and has a body in its command.

    The body is read again for each new list of arguments.
    """

    def __init__(self, parameters: dict[str, str], sort: str, command: Command, body: int) -> None:
        self.parameters = parameters
        self.sort = sort
        self.command = command
        self.body = body
        self.expansions: dict[object, Any] = {}


@final
class SortAlias:
    """`meaning` is Bool, Int, Real, or the index of the parameter that the alias stands for."""

    def __init__(self, arity: int, meaning: str | int) -> None:
        self.arity = arity
        self.meaning = meaning


INT: Final = SortAlias(0, "Int")  # QF_LRA has no such sort, so a script may define its own


@final
class Symbols(Generic[Built]):
    """A name belongs to the level that the stack is at when the name is added."""

    def __init__(self, builder: TermBuilder[Built], stack: AssertionStack) -> None:
        self.builder = builder
        self.stack = stack
        self.constants: dict[str, object] = {}  # some are packed, so they are read with `value`
        self.functions: dict[str, Function] = {}
        self.sorts = {"Bool": SortAlias(0, "Bool"), "Real": SortAlias(0, "Real")}
        self.names: list[str] = []  # of all three, in the order in which they were added
        self._roles: list[int] = []  # of those names
        self._levels: list[int] = []
        self.used_by_macros: set[str] = set()  # free names, such as abs, in their built-in sense
        self.logic_functions: list[str] = []  # those EXTENSIONS that the logic has
        self.variable_names: dict[str, str] = {}  # of all declared symbols that could be confused
        self.spellings: dict[str, int] = {}  # how many of those symbols each tidied name has

    def variable_name(self, symbol: str) -> str:
        """The name of a declared symbol in the table of terms, and so in a certificate.

        Symbols that are tidied to the same name are numbered, after a bar, which none can hold.
        """
        if _is_tidy_ascii(symbol):
            return symbol
        name = self.variable_names.get(symbol)
        if name is None:
            plain = tidied(symbol)
            count = self.spellings[plain] = self.spellings.get(plain, 0) + 1
            name = self.variable_names[symbol] = plain if count == 1 else f"{plain}|{count}"
        return name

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
        if self.is_constant(name) or name in self.functions:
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
        name = self.unused_name(command, position)
        if name in self.logic_functions:  # which a constant may hide, since it cannot be applied
            raise command.error(position, f"{name!r} belongs to the logic and cannot be defined")
        self.functions[name] = function
        self._enter(name, UNINTERPRETED if function.body == NO_BODY else DEFINED)

    def add_sort(self, command: Command, position: int, parameters: int, body: int) -> None:
        name = command.symbol(position)
        if name in self.sorts:
            raise command.error(position, f"the sort {command.shown(position)} is already declared")
        if name == "Int" and self.logic_has_integers():
            raise command.error(position, "the sort Int belongs to the logic and cannot be defined")
        names = [command.symbol(item) for item in command.items(parameters)]
        self.sorts[name] = SortAlias(len(names), self._resolve(command, body, names))
        self._enter(name, SORT)

    def sort(self, command: Command, position: int) -> str:
        alias = self.sorts.get(command.tokens[position])
        if alias is not None and alias.arity == 0:
            return str(alias.meaning)
        return str(self._resolve(command, position, []))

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

    def _enter(self, name: str, role: int) -> None:
        self.names.append(name)
        self._roles.append(role)
        self._levels.append(self.stack.level)

    def _forget_latest(self) -> None:
        name, role = self.names.pop(), self._roles.pop()
        self._levels.pop()
        if role == SORT:
            del self.sorts[name]
        elif name in self.functions:
            del self.functions[name]
        else:
            del self.constants[name]

    def _resolve(self, command: Command, position: int, parameters: list[str]) -> str | int:
        while True:
            items = command.items(position) if command.is_group(position) else [position]
            name = command.symbol(items[0]) if items else ""
            if name in parameters and not command.is_group(position):
                return parameters.index(name)
            alias = self.sorts.get(name, INT if name == "Int" else None)
            if alias is None:
                cause = (
                    f"the sort {command.shown(position)} is not supported: use Real, Int or Bool"
                )
                raise command.error(position, cause)
            if alias.arity != len(items) - 1:
                raise command.error(
                    position, f"the sort {name!r} takes {counted(alias.arity, 'parameter')}"
                )
            meaning = alias.meaning
            if isinstance(meaning, str):
                return meaning
            position = items[1 + meaning]


def _is_tidy_ascii(symbol: str) -> bool:
    """No other symbol is tidied to such a one."""
    return all(RETURN < ord(symbol[position]) < 128 for position in range(len(symbol)))
