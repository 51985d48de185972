"""The lines of a certificate, and the numbers and the names of variables in them."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import Ratio
from certlra_check.kernel.notation import Iterable, final
from certlra_check.readers.limits import MOST_DIGITS_IN_CERTIFICATE, require_at_most
from certlra_check.readers.numerals import is_digits


@final
class Lines:
    """A place in a certificate. `kind` is the first word of the current line, and `rest` the rest.

    At the end of the certificate, both are empty.
    """

    def __init__(self, lines: Iterable[str]) -> None:
        self._unread = iter(lines)
        self.number = 0
        self.kind = ""
        self.rest = ""

    def advance(self) -> bool:
        """Move to the next line that is neither blank nor a comment, if there is one."""
        for text in self._unread:
            self.number += 1
            pieces = text.split(None, 1)
            if pieces and not pieces[0].startswith("#"):
                self.kind, self.rest = pieces[0], pieces[1] if len(pieces) > 1 else ""
                return True
        self.kind = self.rest = ""
        return False

    def words(self) -> list[str]:
        """All the words of the current line."""
        return [self.kind, *self.rest.split()]

    def is_at_end_of_section(self) -> bool:
        """Whether the current line is `end`."""
        return self.kind == "end" and self.rest == ""

    def place(self) -> str:
        """How a message about the current line starts."""
        first_word = ascii(self.kind[:20])[1:-1] + ": " if self.kind else ""
        return f"line {max(self.number, 1)}: {first_word}"


def fraction(word: str) -> Ratio:
    """The number that a word such as -3 or 7/2 spells."""
    require_at_most(len(word), MOST_DIGITS_IN_CERTIFICATE, "characters in a number")
    numerator, slash, denominator = word.partition("/")
    has_valid_denominator = slash == "" or (is_digits(denominator) and denominator[0] != "0")
    if not is_digits(numerator.removeprefix("-")) or not has_valid_denominator:
        raise InvalidError(f"{word!r} is not an integer or a fraction")
    return Ratio(int(numerator), int(denominator) if slash else 1)


def variable_name(line: str, words_before: int) -> str:
    r"""The name between the bars that end a line. In it, \n is a line feed and \\ a backslash."""
    pieces = line.split(None, words_before)
    symbol = pieces[-1].rstrip() if len(pieces) > words_before else ""
    if len(symbol) < 2 or not symbol.startswith("|") or not symbol.endswith("|"):
        raise InvalidError("expected the name of a variable between bars")
    if "\\" not in symbol:
        return symbol[1:-1]
    between_backslashes = symbol[1:-1].split("\\\\")
    return "\\".join([part.replace("\\n", "\n") for part in between_backslashes])
