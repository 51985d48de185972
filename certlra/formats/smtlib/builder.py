"""The names of the built-in operators, and what the term reader asks of whoever builds terms."""

from typing import Any, Final, Generic, TypeVar, final

from mypy_extensions import i64, mypyc_attr

from certlra.formats.smtlib.lexer import RETURN
from certlra.formats.smtlib.lexer import THE_FUNCTION as THE_FUNCTION
from certlra.formats.smtlib.lexer import OperandError as OperandError
from certlra.formats.smtlib.sorts import Sorts
from certlra.formats.text import tidied

Built = TypeVar("Built")

ANY_NUMBER: Final = 1 << 40
# The groups of operators that have much in common.
NEGATION: Final = 0
CONJUNCTION: Final = 1
DISJUNCTION: Final = 2
COMPARISON: Final = 3
ADDITION: Final = 4
MULTIPLICATION: Final = 5
CONDITIONAL: Final = 6
OTHER: Final = 7

# The fewest and the most arguments, and the group. Tools write some with fewer than is standard.
ARITIES: Final = {
    "not": (1, 1, NEGATION),
    "and": (0, ANY_NUMBER, CONJUNCTION),
    "or": (0, ANY_NUMBER, DISJUNCTION),
    "=>": (2, ANY_NUMBER, DISJUNCTION),
    "xor": (1, ANY_NUMBER, OTHER),
    "=": (2, ANY_NUMBER, COMPARISON),
    "distinct": (1, ANY_NUMBER, OTHER),
    "ite": (3, 3, CONDITIONAL),
    "<=": (2, ANY_NUMBER, COMPARISON),
    "<": (2, ANY_NUMBER, COMPARISON),
    ">=": (2, ANY_NUMBER, COMPARISON),
    ">": (2, ANY_NUMBER, COMPARISON),
    "+": (1, ANY_NUMBER, ADDITION),
    "-": (1, ANY_NUMBER, ADDITION),
    "*": (1, ANY_NUMBER, MULTIPLICATION),
    "/": (2, ANY_NUMBER, OTHER),
    "abs": (1, 1, OTHER),
    "to_real": (1, 1, OTHER),
    "to_int": (1, 1, OTHER),
    "is_int": (1, 1, OTHER),
    "div": (2, ANY_NUMBER, OTHER),
    "mod": (2, 2, OTHER),
}
# QF_LRA does not have these, so a script is free to give the names a meaning of its own.
EXTENSIONS: Final = ("abs", "to_real", "to_int", "is_int", "div", "mod")
# Z3's own operators. No logic has them, so their names are always free.
DIALECT_ARITIES: Final = {
    "rem": (2, 2, OTHER),
    "^": (2, 2, OTHER),
    "**": (2, 2, OTHER),
    "implies": (2, ANY_NUMBER, DISJUNCTION),
    "iff": (2, ANY_NUMBER, COMPARISON),
    "if": (3, 3, CONDITIONAL),
    "~": (1, 1, ADDITION),
}
ALIASES: Final = {"implies": "=>", "iff": "=", "if": "ite", "~": "-"}  # which no builder sees
# Whether these are linear depends on the values of their operands, and not only on the sorts.
SOMETIMES_LINEAR: Final = ("*", "/", "div", "mod", "rem", "^", "**")


@final
class Operator:
    def __init__(self, spelling: str, fewest: i64, most: i64, group: i64) -> None:
        self.spelling = spelling
        self.name = ALIASES.get(spelling, spelling)
        self.fewest = fewest
        self.most = most
        self.group = group
        self.is_reserved = spelling in ARITIES and spelling not in EXTENSIONS


OPERATORS: Final = {
    spelling: Operator(spelling, fewest, most, group)
    for spelling, (fewest, most, group) in (ARITIES | DIALECT_ARITIES).items()
}
NO_FUNCTIONS: Final = "uninterpreted functions are not supported by this command"
NOT_ADMITTED: Final = "is outside linear arithmetic, and is not supported by this command"


@final
class TableNames:
    """Those of symbols in the table of terms, and so in a certificate."""

    def __init__(self) -> None:
        self.known: dict[str, str] = {}  # of all symbols that could be confused
        self._spellings: dict[str, int] = {}  # how many of those each tidied name has

    def of(self, symbol: str) -> str:
        """Symbols that are tidied to one name are numbered, after a bar, which none can hold."""
        if all(RETURN < ord(symbol[position]) < 128 for position in range(len(symbol))):
            return symbol  # no other is tidied to such a one
        name = self.known.get(symbol)
        if name is None:
            plain = tidied(symbol)
            count = self._spellings[plain] = self._spellings.get(plain, 0) + 1
            name = self.known[symbol] = plain if count == 1 else f"{plain}|{count}"
        return name


@mypyc_attr(allow_interpreted_subclasses=True)
class TermBuilder(Generic[Built]):
    """What the term reader builds. Syntax, scopes and the expansion of macros are the reader's.

    The defaults suit a builder that is given only well-sorted terms, and has no use for sorts.
    """

    def __init__(self) -> None:
        # Uninterpreted ones, and with them all that is read as opaque.
        self.admits_functions = False
        self.admits_quantifiers = False  # outside macros, even if nothing else is set aside
        self.names = TableNames()
        self.sorts = Sorts()

    def variable(self, name: str, sort: str) -> Built:
        """May raise OperandError, for a declared sort."""
        raise NotImplementedError

    def literal(self, token: str) -> Built | None:
        """The meaning, if any, of a token that is no name in scope."""
        raise NotImplementedError

    def numeral(self, digits: str) -> Built:
        value = self.literal(digits)
        assert value is not None
        return value

    def apply(self, name: str, values: list[Built]) -> Built:
        """The number of values suits the operator. May raise OperandError."""
        raise NotImplementedError

    def operate(self, operator: Operator, values: list[Built]) -> Built:
        """The same as `apply`, for a builder that can do without comparing names."""
        return self.apply(operator.name, values)

    def application(self, function: str, sort: str, values: list[Built]) -> Built:
        """Of an uninterpreted function, whose parameters the values fit."""
        raise OperandError(THE_FUNCTION, NO_FUNCTIONS)

    def opaque(self, words: list[str], subject: str, values: list[Built]) -> Built:
        """A variable or an application in place of a term whose meaning is set aside.

        The words tell that meaning from all others, and end with its sort. `subject` is for people.
        """
        raise NotImplementedError

    def sort_of(self, value: Built) -> str:
        """For a builder that admits functions."""
        raise NotImplementedError

    def is_divisible(self, value: Built, divisor: int) -> Built:
        raise NotImplementedError

    def call_key(self, values: list[Built]) -> object:
        """Two calls of a macro share one expansion if their arguments have equal keys."""
        raise NotImplementedError

    def misfit(self, value: Built, sort: str) -> str:
        """Why the value cannot stand where the sort is expected, or nothing if it can."""
        return ""

    def coerced(self, value: Built, sort: str) -> Built:
        return value

    def finished(self, value: Built) -> Built:
        """The form in which a whole term leaves the reader."""
        return value

    def packed(self, value: Built) -> object:
        """A smaller form in which a declared constant can be kept."""
        return value

    def unpacked(self, kept: Any) -> Built:
        """It is a value, or what `packed` made of one."""
        value: Built = kept
        return value

    def note_name(self, value: Built, name: str) -> None:
        """A let, a label or a definition has given the value this name."""

    def begin_macro(self) -> bool:
        """A macro is being defined. Whether to try its body on samples, and then `end_macro`."""
        return False

    def sample(self, sort: str) -> Built:
        raise NotImplementedError

    def end_macro(self) -> None:
        raise NotImplementedError
