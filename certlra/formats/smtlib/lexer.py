"""Splits SMT-LIB text into commands, reading no further than the end of each."""

from collections.abc import Iterator
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr, u8

from certlra.formats.text import tidied
from certlra.support.arrays import Stack
from certlra.support.errors import InputError
from certlra.support.limits import MOST_DIGITS, MOST_NESTING, past_limit

NEWLINE: Final = 10
RETURN: Final = 13
SPACE: Final = 32
QUOTE: Final = 34
HASH: Final = 35
OPEN: Final = 40
CLOSE: Final = 41
SEMICOLON: Final = 59
BAR: Final = 124
SYMBOL_PUNCTUATION: Final = "_~!@$%^&*+=<>.?/-"
IN_SYMBOLS: Final = bytes([chr(c).isalnum() or chr(c) in SYMBOL_PUNCTUATION for c in range(128)])
LOW_HALF: Final = (1 << 32) - 1
MOST_RECENT_WORDS: Final = 1 << 15
# What follows a command. Only the last is certain.
PERHAPS_A_QUERY: Final = 0
PROBABLY_NO_QUERY: Final = 1
NOTHING: Final = 2
THE_FUNCTION: Final = -1  # in place of the index of an operand


class OperandError(Exception):
    """Its arguments are the index of the operand at fault and the cause. The reader places it."""


def is_digit(code: i64) -> bool:
    return 48 <= code <= 57


def is_foreign_literal(token: str) -> bool:
    """A string or a bit-vector, which is no name even if a quoted symbol has the same text."""
    code: i64 = ord(token[0])
    return code == QUOTE or code == HASH


def is_simple_symbol(text: str) -> bool:
    for position in range(len(text)):
        code: i64 = ord(text[position])
        if code >= 128:
            return all(each.isalnum() or each in SYMBOL_PUNCTUATION for each in tidied(text))
        if IN_SYMBOLS[code] == 0 or (position == 0 and is_digit(code)):
            return False
    return len(text) > 0


@final
@mypyc_attr(acyclic=True)
class Command:
    """The tokens of one command. An item, a token or a group, is known by its first position.

    An offset counts characters from the start of the command's first line.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.tokens: list[str] = []
        self.marks = vec[i64](capacity=16)  # for each token: its offset · 2^32 + `after`
        self.first_line: i64 = 0
        self.line_starts = vec[i64]()  # the offsets of the other lines

    def after(self, position: i64) -> i64:
        """Where the item that starts here has ended."""
        return self.marks[position] & LOW_HALF

    def with_tokens(self, tokens: list[str]) -> "Command":
        """A copy that has other words in the same places."""
        copy = Command(self.file)
        copy.tokens, copy.marks = tokens, self.marks
        copy.first_line, copy.line_starts = self.first_line, self.line_starts
        return copy

    def error(self, position: i64, cause: str) -> InputError:
        line = self.line(position)
        start = 0 if line == self.first_line else self.line_starts[line - self.first_line - 1]
        return InputError(f"{self.file}:{line}:{(self.marks[position] >> 32) - start + 1}: {cause}")

    def line(self, position: i64) -> i64:
        low: i64 = 0
        high: i64 = len(self.line_starts)
        while low < high:
            middle = (low + high) >> 1
            if self.line_starts[middle] <= self.marks[position] >> 32:
                low = middle + 1
            else:
                high = middle
        return self.first_line + low

    def is_group(self, position: i64) -> bool:
        return self.after(position) > position + 1

    def items(self, position: i64, expected: str = "a list in parentheses") -> list[int]:
        if not self.is_group(position):
            raise self.error(position, f"expected {expected}, found {self.shown(position)}")
        return self.items_from(position + 1, position)

    def items_from(self, item: i64, group: i64) -> list[int]:
        positions: list[int] = []
        end = self.after(group) - 1
        while item < end:
            positions.append(item)
            item = self.after(item)
        return positions

    def pair(self, position: i64, expected: str) -> tuple[int, int]:
        items = self.items(position, expected)
        if len(items) != 2:
            raise self.error(position, f"expected {expected}")
        return items[0], items[1]

    def symbol(self, position: i64) -> str:
        token = self.tokens[position]
        if ord(token[0]) != BAR and not is_simple_symbol(token):
            raise self.error(position, f"expected a symbol, found {self.shown(position)}")
        return unquoted(token)

    def text(self, position: i64) -> str:
        """An item as it was written, on one line."""
        pieces: list[str] = []
        for token in self.tokens[position : self.after(position)]:
            if pieces and pieces[-1] != "(" and token != ")":
                pieces.append(" ")
            pieces.append(token)
        return "".join(pieces)

    def shown(self, position: i64) -> str:
        """An item cut to a length that suits a message, with no control characters."""
        text = tidied(self.text(position))
        return repr(text if len(text) <= 50 else text[:47] + "...")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def unquoted(token: str) -> str:
    return token[1:-1] if ord(token[0]) == BAR else token


@final
class RecentWords:
    """A direct-mapped cache of the words of one text.

    A word that is found here needs no new memory, and a dict knows it at a glance.
    """

    def __init__(self, text: str, codes: vec[u8]) -> None:
        self.text = text
        self.codes = codes
        self.is_exact = text.isascii()  # or else unlike words may have the same codes
        size = min(1 << (len(text) >> 4).bit_length(), MOST_RECENT_WORDS)
        self.words = [""] * size
        self.spans = vec[i64]([0] * size)  # where each was seen: start · 2^32 + length

    def between(self, start: i64, end: i64, digest: i64) -> str:
        slot, codes = digest & (len(self.spans) - 1), self.codes
        span = self.spans[slot]
        if span & LOW_HALF == end - start and self.is_exact:
            at, earlier = start, span >> 32
            while at < end and codes[at] == codes[earlier]:
                at, earlier = at + 1, earlier + 1
            if at == end:
                return self.words[slot]
        self.spans[slot] = (start << 32) + end - start
        word = self.words[slot] = self.text[start:end]
        return word


@final
class Lexer:
    def __init__(self, file: str, chunks: Iterator[str], keep_text: bool = False) -> None:
        self.file = file
        self.chunks = chunks
        self.ahead: list[str] | None = None  # the chunks to come, if all are known, the next last
        self.text = ""
        self.codes = vec[u8]()  # a byte for each character, which is far quicker to scan
        self.position: i64 = 0
        self.at_end = False
        self.line: i64 = 1
        self.line_start: i64 = 0
        self.after_return: i64 = -1  # a line feed here only completes a line end
        self.origin: i64 = 0  # of the offsets of the command that is being read
        self.keep_text = keep_text
        self.kept: list[str] = []
        self.kept_until: i64 = 0
        self.unclosed = Stack()
        self.words = RecentWords("", self.codes)

    def next_command(self) -> Command | None:
        command = Command(self.file)
        while not self._scan(command):
            if not self.at_end:
                self._refill()
            elif self.position < len(self.text):
                what = "string" if self.text[self.position] == '"' else "quoted symbol"
                self._add(command, "", self.position)
                raise command.error(len(command.tokens) - 1, f"this {what} is never closed")
            elif command.tokens:
                raise command.error(0, "this parenthesis is never closed")
            else:
                return None
        return command

    def read_ahead(self) -> "Lexer":
        """For a text that is all there. Each chunk is still let go once it is scanned."""
        self.ahead = list(self.chunks)[::-1]
        return self

    def sequel(self) -> int:
        """What follows the latest command."""
        ahead = self.ahead
        if ahead is None or self.text.find("(check-sat", self.position) >= 0:
            return PERHAPS_A_QUERY
        if any("(check-sat" in chunk for chunk in reversed(ahead)):
            return PERHAPS_A_QUERY
        rest = "".join([self.text[self.position :], *reversed(ahead)])
        return NOTHING if rest.strip() in ("", "(exit)") else PROBABLY_NO_QUERY

    def abandon(self) -> None:
        """After an error, give up the command that was being read, and the rest of its line."""
        end = self.text.find("\n", self.position)
        self.position = len(self.text) if end < 0 else end
        self.unclosed = Stack()

    def take_text(self) -> str:
        """With `keep_text`, all that was read since the last call."""
        text = "".join(self.kept) + self.text[self.kept_until : self.position]
        self.kept, self.kept_until = [], self.position
        return text

    def _refill(self) -> None:
        if self.keep_text:
            self.kept = [self.take_text()]
        chunk = self.ahead.pop() if self.ahead else next(self.chunks, None)
        self.at_end = chunk is None
        self.text = self.text[self.position :] + (chunk or "")
        self.line_start -= self.position
        self.after_return -= self.position
        self.origin -= self.position
        self.position = self.kept_until = 0
        self.codes = vec[u8](self.text.encode("ascii", "replace"))
        self.words = RecentWords(self.text, self.codes)

    def _scan(self, command: Command) -> bool:
        """Add tokens until the command is whole, or the text runs out."""
        codes, unclosed, end = self.codes, self.unclosed, self.position
        length: i64 = len(codes)
        while end < length:
            start = self.position = end
            code = i64(codes[start])
            end += 1
            if code == SPACE:
                continue
            if code == OPEN:
                unclosed.push(len(command.marks))
                self._add(command, "(", start)
                if unclosed.size > MOST_NESTING:
                    cause = past_limit(MOST_NESTING, "levels of nesting")
                    raise command.error(len(command.tokens) - 1, cause)
            elif code == CLOSE and unclosed.size > 0:
                opening = unclosed.pop()
                command.marks[opening] += len(command.marks) - opening
                self._add(command, ")", start)
                if unclosed.size == 0:
                    self.position = end
                    return True
            else:
                end = self._other(command, code) if _ends_word(code) else self._word(command, codes)
                if end < 0:
                    return False
        self.position = end
        return False

    def _word(self, command: Command, codes: vec[u8]) -> i64:
        """Add the word at hand. Return where it ends, or -1 if more text is needed to tell."""
        start = end = self.position
        length: i64 = len(codes)
        digest: i64 = 0
        while end < length:
            code = i64(codes[end])
            if _ends_word(code):
                break
            digest, end = (digest * 61 + code) & LOW_HALF, end + 1
        if end == length and not self.at_end:
            return -1
        self._add(command, self.words.between(start, end, digest), start)
        if self.unclosed.size == 0 or end - start > MOST_DIGITS:
            self._check_latest(command)
        return end

    def _other(self, command: Command, first: i64) -> i64:
        """As `_word`, for white space, a comment, a quotation or a stray parenthesis."""
        start = self.position
        if _is_blank(first):
            self._note_line_end(command, first, start + 1)
            return start + 1
        end = self._token_end(first, start)
        if end >= 0 and first != SEMICOLON:
            self._add(command, self.text[start:end], start)
            self._check_latest(command)
            for position in range(start, end):
                self._note_line_end(command, i64(self.codes[position]), position + 1)
        return end

    def _note_line_end(self, command: Command, code: i64, following: i64) -> None:
        if code != NEWLINE and code != RETURN:
            return
        is_new = code == RETURN or following - 1 != self.after_return
        self.line += 1 if is_new else 0
        self.line_start = following
        if code == RETURN:
            self.after_return = following
        if len(command.marks) > 0:
            if is_new:
                command.line_starts = append(command.line_starts, 0)
            command.line_starts[len(command.line_starts) - 1] = following - self.origin

    def _token_end(self, first: i64, start: i64) -> i64:
        text = self.text
        length: i64 = len(text)
        end = start + 1
        if first == CLOSE:
            return end
        if first == SEMICOLON:
            while end < length and ord(text[end]) != NEWLINE and ord(text[end]) != RETURN:
                end += 1
        else:
            end = text.find(text[start], end) + 1
            while first == QUOTE and 0 < end < length and ord(text[end]) == QUOTE:
                end = text.find('"', end + 1) + 1
        return end if end > 0 and (end < length or self.at_end) else -1

    def _check_latest(self, command: Command) -> None:
        word, position = command.tokens[-1], len(command.tokens) - 1
        if self.unclosed.size == 0:
            raise command.error(position, f"expected '(', found {command.shown(position)}")
        if len(word) > MOST_DIGITS and word.lstrip("-")[:1].isdigit():
            raise command.error(position, past_limit(MOST_DIGITS, "characters in a number"))
        if word.endswith("\\|"):
            raise command.error(
                position, "a backslash before '|' is ambiguous: some solvers read an escape"
            )

    def _add(self, command: Command, token: str, start: i64) -> None:
        position: i64 = len(command.marks)
        if position == 0:
            command.first_line, self.origin = self.line, self.line_start
        command.tokens.append(token)
        command.marks = append(command.marks, ((start - self.origin) << 32) + position + 1)


def _is_blank(code: i64) -> bool:
    return code == SPACE or code == NEWLINE or code == 9 or code == RETURN


def _ends_word(code: i64) -> bool:
    if code > CLOSE:
        return code == BAR or code == SEMICOLON
    return code == SPACE or code >= OPEN or code == QUOTE or _is_blank(code)
