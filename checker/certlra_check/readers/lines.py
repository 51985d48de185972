"""The lines of a certificate, and the numbers and the names of variables in them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Final, final

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import Ratio
from certlra_check.readers.limits import MOST_DIGITS_IN_CERTIFICATE, require_at_most

FRACTION: Final = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


@final
class Lines:
    """A place in a certificate. `words` are those of the current line, and are none at the end."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._unread = iter(lines)
        self.number = 0
        self.text = ""
        self.words: list[str] = []

    def advance(self) -> bool:
        """Move to the next line that is neither blank nor a comment, if there is one."""
        for text in self._unread:
            self.number += 1
            self.text = text
            self.words = text.split()
            if self.words and not self.words[0].startswith("#"):
                return True
        self.words = []
        return False

    def is_at_end_of_section(self) -> bool:
        """Whether the current line is `end`."""
        return len(self.words) == 1 and self.words[0] == "end"

    def place(self) -> str:
        """How a message about the current line starts."""
        first_word = ascii(self.words[0][:20])[1:-1] + ": " if self.words else ""
        return f"line {max(self.number, 1)}: {first_word}"


@lru_cache(maxsize=4096)
def fraction(word: str) -> Ratio:
    """The number that a word such as -3 or 7/2 spells."""
    require_at_most(len(word), MOST_DIGITS_IN_CERTIFICATE, "characters in a number")
    match = FRACTION.fullmatch(word)
    if match is None:
        raise InvalidError(f"{word!r} is not an integer or a fraction")
    return Ratio(int(match[1]), int(match[2] or "1"))


def variable_name(line: str, words_before: int) -> str:
    r"""The name between the bars that end a line. In it, \n is a line feed and \\ a backslash."""
    pieces = line.split(None, words_before)
    symbol = pieces[-1].rstrip() if len(pieces) > words_before else ""
    if len(symbol) < 2 or not symbol.startswith("|") or not symbol.endswith("|"):
        raise InvalidError("expected the name of a variable between bars")
    between_backslashes = symbol[1:-1].split("\\\\")
    return "\\".join([part.replace("\\n", "\n") for part in between_backslashes])
