"""A linear program as its file states it."""

from typing import Final, final

from certlra.formats.programs.structures import Structure
from certlra.support.errors import InputError
from certlra.support.limits import MOST_DIGITS, past_limit
from certlra.terms.linear import Linear, Sum
from certlra.terms.rational import Rational

INFINITY: Final = Rational(10**20)  # as in CPLEX and HiGHS, a limit of this size is none
MOST_EXPONENT_DIGITS: Final = 4
# Control characters, and those that take no room. With one, two names could look the same.
UNSEEN: Final = frozenset(
    "".join([chr(code) for code in range(0x20) if not 0x09 <= code <= 0x0D])
    + "\x7f\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
)
# These are unseen too, but are letters or signs in some code pages and scripts.
PERHAPS_UNSEEN: Final = frozenset(
    [chr(code) for code in [*range(0x80, 0xA0), 0xAD, 0x200C, 0x200D]]
)


class FormatError(Exception):
    """Its argument is the cause. Whoever knows the place reports it."""


@final
class Constraint:
    """`lower <= term <= upper`, over the indexes of columns. A column's bounds are one too."""

    def __init__(self, name: str, line: int) -> None:
        self.name = name
        self.line = line
        self.sum = Sum()
        self.lower: Rational | None = None
        self.upper: Rational | None = None
        self.is_integer = False  # of a column

    def set_lower(self, limit: Rational) -> None:
        if limit.compare(INFINITY) >= 0:
            raise FormatError(f"the lower limit of {self.name!r} is +infinity")
        self.lower = limit if is_finite(limit) else None

    def set_upper(self, limit: Rational) -> None:
        if limit.numerator < 0 and not is_finite(limit):
            raise FormatError(f"the upper limit of {self.name!r} is -infinity")
        self.upper = limit if is_finite(limit) else None

    def term(self) -> Linear:
        return self.sum.result()

    def comparisons(self) -> list[tuple[str, Rational]]:
        lower, upper = self.lower, self.upper
        if lower is not None and upper is not None and lower.compare(upper) == 0:
            return [("=", lower)]
        found: list[tuple[str, Rational]] = []
        if lower is not None:
            found.append((">=", lower))
        if upper is not None:
            found.append(("<=", upper))
        return found


@final
class StatedProgram:
    def __init__(self) -> None:
        self.columns: list[Constraint] = []
        self.indexes: dict[str, int] = {}  # of columns
        self.rows: list[Constraint] = []
        self.structures: list[Structure] = []  # what must hold besides the rows and the bounds
        self.objective = Constraint("objective", 1)
        self.maximises = False
        self.warnings: list[str] = []  # each starts with its place in the file

    def file_names(self) -> list[str]:
        """Of the columns, as the file has them. A translation may have changed their own."""
        return list(self.indexes)

    def column(self, name: str, line: int) -> int:
        """Its index. A new one has no bounds yet."""
        index = self.indexes.setdefault(name, len(self.columns))
        if index == len(self.columns):
            self.columns.append(Constraint(name, line))
            self.columns[index].sum.coefficients[index] = 1
        return index

    def index_of(self, name: str) -> int:
        """Of a column that must exist."""
        if name not in self.indexes:
            raise FormatError(f"there is no column {name!r}")
        return self.indexes[name]


def first_unseen(text: str) -> str:
    """The character, or the empty string."""
    return "" if UNSEEN.isdisjoint(text) else next(c for c in text if c in UNSEEN)


def unseen_complaint(character: str) -> str:
    return f"the invisible character U+{ord(character):04X} is not allowed here: remove it"


def require_distinct_looks(name: str, problem: StatedProgram) -> None:
    """No two columns of the file may differ only in a character that does not show."""
    for column in problem.columns:
        if not column.name.isascii() and (
            unseen := [c for c in column.name if c in PERHAPS_UNSEEN]
        ):
            look = "".join([c for c in column.name if c not in PERHAPS_UNSEEN])
            if look in problem.indexes:
                cause = f"{column.name!r} looks like {look!r}, so {unseen_complaint(unseen[0])}"
                raise InputError(f"{name}:{column.line}: {cause}")


def is_finite(limit: Rational) -> bool:
    return abs(limit.numerator) < INFINITY.numerator * limit.denominator


def exact_decimal(word: str) -> Rational:
    if len(word) > MOST_DIGITS:
        raise FormatError(past_limit(MOST_DIGITS, "characters in a number"))
    mantissa, marker, exponent = word.lower().replace("d", "e").partition("e")
    whole, _, decimals = _unsigned(mantissa).partition(".")
    is_decimal = word.isascii() and (whole + decimals).isdigit()
    if not is_decimal or (marker and not _unsigned(exponent).isdigit()):
        hint = ": write a point, not a comma" if "," in word else ""
        raise FormatError(f"{word!r} is not a number{hint}")
    if len(_unsigned(exponent)) > MOST_EXPONENT_DIGITS:
        raise FormatError(f"the exponent of {word!r} has over {MOST_EXPONENT_DIGITS} digits")
    digits, shift = int(whole + decimals), int(exponent or "0") - len(decimals)
    digits = -digits if word.startswith("-") else digits
    return Rational(digits * 10**shift) if shift >= 0 else Rational(digits, 10**-shift)


def limit_of(word: str) -> Rational:
    if _unsigned(word).lower() in ("inf", "infinity"):
        return -INFINITY if word.startswith("-") else INFINITY
    return exact_decimal(word)


def _unsigned(word: str) -> str:
    return word[1:] if word.startswith(("+", "-")) else word
