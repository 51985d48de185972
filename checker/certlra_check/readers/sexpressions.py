"""SMT-LIB's tokens and parentheses.

A *token* is a quoted symbol, a string, or a run of other characters up to a blank, a parenthesis, a
semicolon, a bar or a quotation mark. A comment goes from a semicolon to the end of its line.

Each command is gone over twice. `Scanner.command` finds its end, and any fault in its tokens, but
builds nothing for the groups inside it. Those are read from the text when they are wanted.
"""

from certlra_check.files import PlacedError, tidied
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.limits import MOST_NESTING, past_limit

# Characters, by their codes.
END: Final = -1  # stands for the end of the text
TAB: Final = 9
LINE_FEED: Final = 10
RETURN: Final = 13
SPACE: Final = 32
QUOTE: Final = 34
OPEN: Final = 40
CLOSE: Final = 41
SEMICOLON: Final = 59
BAR: Final = 124

SIGNS_IN_SYMBOLS: Final = "~!@$%^&*_+=<>.?/-"


@final
class Group:
    """What is in a pair of parentheses. The opening one is `text[start]`."""

    def __init__(self, text: str, start: int, items: "list[Group | str] | None") -> None:
        self.text = text
        self.start = start
        self._items = items  # None if they have been passed over

    def items(self) -> "list[Group | str]":
        """The tokens and the groups that are directly inside it."""
        if self._items is None:
            self._items = Scanner(self.text, self.start).group(MOST_NESTING).items()
        return self._items


Item = Group | str


@final
class Scanner:
    """A position in a text, which moves only forward."""

    def __init__(self, text: str, position: int) -> None:
        self.text = text
        self.position = position

    def peek(self) -> int:
        """Move past blanks and comments, and give the code of the character that is then next."""
        text = self.text
        while self.position < len(text):
            code = ord(text[self.position])
            if code == SEMICOLON:
                self.position = _end_of_comment(text, self.position)
            elif _is_blank(code):
                self.position += 1
            else:
                return code
        return END

    def takes(self, code: int) -> bool:
        """Whether this character is next. If it is, move past it."""
        if self.peek() != code:
            return False
        self.position += 1
        return True

    def token(self) -> str:
        """Take a token, once `peek` has found that neither a parenthesis nor the end is next."""
        start = self.position
        self.position = _end_of_token(self.text, start)
        return self.text[start : self.position]

    def item(self) -> Item:
        """Take a token or a whole group, where one of those is next."""
        return self.group(MOST_NESTING) if self.peek() == OPEN else self.token()

    def command(self) -> Group | None:
        """Take the next command, if there is one. A later fault in the text is not yet raised."""
        code, start = self.peek(), self.position
        if code == END:
            return None
        if code != OPEN:
            raise _unmatched(")" if code == CLOSE else self.token(), start)
        return self.group(1)

    def group(self, levels: int) -> Group:
        """Take the group that opens here, with so many levels of items. Pass over deeper ones."""
        unclosed = [Group(self.text, self.position, [])]
        self.position += 1
        while True:
            code, start = self.peek(), self.position
            if code == END:
                raise PlacedError("this parenthesis is never closed", unclosed[0].start)
            if code == CLOSE:
                self.position += 1
                closed = unclosed.pop()
                if not unclosed:
                    return closed
                unclosed[-1].items().append(closed)
            elif code != OPEN:
                unclosed[-1].items().append(self.token())
            elif len(unclosed) < levels:
                self.position += 1
                unclosed.append(Group(self.text, start, []))
            else:
                self.position = _end_of_group(self.text, start, len(unclosed))
                unclosed[-1].items().append(Group(self.text, start, None))


def scanner_of(item: Item) -> Scanner:
    """A scanner to which this item is next."""
    return Scanner(item, 0) if isinstance(item, str) else Scanner(item.text, item.start)


def _is_blank(code: int) -> bool:
    """SMT-LIB has just these four."""
    return code == SPACE or code == LINE_FEED or code == TAB or code == RETURN


def _end_of_comment(text: str, position: int) -> int:
    """Where the line ends."""
    while position < len(text) and ord(text[position]) not in (LINE_FEED, RETURN):
        position += 1
    return position


def _end_of_token(text: str, start: int) -> int:
    """The position just after the token that starts here."""
    first = ord(text[start])
    if first == BAR:
        last = text.find("|", start + 1)
        if last < 0 or text[last - 1] == "\\":  # solvers differ on a backslash before the last bar
            raise _unmatched("|", start)
        return last + 1
    end, length = start, len(text)
    if first == QUOTE:
        while end < length and ord(text[end]) == QUOTE:  # "" inside is a quotation mark
            last = text.find('"', end + 1)
            if last < 0:
                raise _unmatched('"', start)
            end = last + 1
        return end
    while end < length:
        code = ord(text[end])
        if _is_blank(code) or code in (OPEN, CLOSE, SEMICOLON, BAR, QUOTE):
            break
        end += 1
    return end


def _end_of_group(text: str, start: int, levels_around: int) -> int:
    """The position just after the group that opens here, or the end of the text if it has none."""
    position, depth, length = start, levels_around, len(text)
    while position < length:
        code = ord(text[position])
        if code == OPEN:
            depth += 1
            if depth > MOST_NESTING:
                raise PlacedError(past_limit(MOST_NESTING, "levels of nesting"), position)
            position += 1
        elif code == CLOSE:
            depth -= 1
            position += 1
            if depth == levels_around:
                break
        elif code == SEMICOLON:
            position = _end_of_comment(text, position)
        elif code == BAR or code == QUOTE:
            position = _end_of_token(text, position)
        else:
            position += 1
    return position


def _unmatched(token: str, position: int) -> PlacedError:
    """The error for a token that cannot stand where it does."""
    return PlacedError(f"{token!r} is unmatched or outside a command", position)


def line_and_column(text: str, position: int) -> tuple[int, int]:
    """How many lines come before a position, and its column."""
    lines = tidied(text[:position]).split("\n")
    return len(lines) - 1, len(lines[-1]) + 1


def without_bars(token: str) -> str:
    """`x` and `|x|` are the same symbol, and no other two are."""
    return token[1:-1] if ord(token[0]) == BAR else token


def symbol_of(item: Item) -> str:
    """The name that an item spells, which must be a symbol."""
    if isinstance(item, Group) or not (ord(item[0]) == BAR or _is_simple_symbol(item)):
        raise InvalidError("expected a symbol")
    return without_bars(item)


def starts_with_digit(token: str) -> bool:
    """Such a token can only be a number."""
    return ord("0") <= ord(token[0]) <= ord("9")


def is_foreign_literal(token: str) -> bool:
    """Such a token can only be a string or a bit-vector, even if a quoted symbol has its text."""
    return ord(token[0]) == QUOTE or ord(token[0]) == ord("#")


def _is_simple_symbol(token: str) -> bool:
    """Whether it is all letters, digits and certain signs, and does not start with a digit."""
    spelling = token if token.isascii() else tidied(token)
    return not starts_with_digit(token) and all(
        character.isalnum() or character in SIGNS_IN_SYMBOLS for character in spelling
    )


def items_of(item: Item) -> list[Item]:
    """The items of what must be a group."""
    if isinstance(item, str):
        raise InvalidError("expected a list")
    return item.items()


def exactly(count: int, item: Item) -> list[Item]:
    """The items of what must be a group of so many."""
    if isinstance(item, str) or len(item.items()) != count:
        raise InvalidError(f"expected a list of {count} items")
    return item.items()
