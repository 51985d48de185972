"""The words of a section of a certificate, each with what it has come to mean."""

from certlra_check.kernel.definitions import Definition
from certlra_check.kernel.linear import LinearForm, Ratio
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.rows import Comparison, Row
from certlra_check.kernel.rules import ProvedClause
from certlra_check.readers.lines import fraction

LONGEST_CODED: Final = 8  # characters, of 7 bits each
ALL_BUT_THE_OLDEST: Final = (1 << 49) - 1  # the bits of 7 characters
NO_CODE: Final = 0
LEAST_ROOM: Final = 211  # odd, so that every character of a word bears on its chain


@final
class Word:
    """A spelling. A field is None while the word has no meaning of that kind."""

    def __init__(self, text: str, code: int) -> None:
        self.code = code  # this and `next` are the Vocabulary's
        self.next: Word | None = None
        self.clause: ProvedClause | None = None  # as a STEP
        self.formula: Formula | None = None  # as a LITERAL
        self.row: Row | None = None  # as a LITERAL, from its first use
        self._number: Ratio | None = None  # from its first use
        self.text = text
        self.first_literal: Word | None = None  # as a STEP
        self.is_declared = False  # as a NAME, and so for the rest
        self.form: LinearForm | None = None
        self.comparison: Comparison | None = None
        self.definition: Definition | None = None

    def number(self) -> Ratio:
        """The NUMBER that it must spell."""
        if self._number is None:
            self._number = fraction(self.text)
        return self._number


@final
class Vocabulary:
    """Gives the same Word for a spelling each time, so long as it is a NAME or a STEP in use.

    Most of a certificate is short words that have come before. For speed alone, those are found
    with no string made. The *code* of a word of up to 8 printable ASCII characters is the number
    that has them as its digits in base 128, so no two such words have the same code.

    Invariant: a word with a code is on the chain from `_chains[code % len(_chains)]`, and any other
    is in `_uncoded`. Codes pay only in compiled code, so without `uses_codes` no word has one.
    """

    def __init__(self, uses_codes: bool) -> None:
        self._uses_codes = uses_codes
        self._chains: list[Word | None] = [None] * LEAST_ROOM
        self._uncoded: dict[str, Word] = {}
        self._count = 0

    def word(self, text: str) -> Word:
        """The word that is so spelled."""
        code = _code_of(text) if self._uses_codes else NO_CODE
        if code != NO_CODE:
            return self._coded(code, text, 0, len(text))
        word = self._uncoded.get(text)
        if word is None:
            word = Word(text, NO_CODE)
            self._add(word)
        return word

    def words(self, line: str) -> list[Word]:
        """The word for each of `line.split()`."""
        if self._count > len(self._chains):
            self._make_room()
        words = self._scanned(line) if self._uses_codes else None
        return [self.word(text) for text in line.split()] if words is None else words

    def _scanned(self, line: str) -> list[Word] | None:
        """The words of a line, or None if it holds any character that is out of the ordinary."""
        words: list[Word] = []
        start, code, length = 0, 0, len(line)
        for position in range(length + 1):
            character = ord(line[position]) if position < length else ord(" ")
            if _is_printable(character):
                code = (code & ALL_BUT_THE_OLDEST) << 7 | character
            elif character == ord(" ") or character == ord("\n"):
                if position - start > LONGEST_CODED:
                    words.append(self.word(line[start:position]))
                elif position > start:
                    words.append(self._coded(code, line, start, position))
                start, code = position + 1, 0
            else:
                return None
        return words

    def forget(self, word: Word) -> None:
        """Take out a word that it holds, so that memory follows the steps in use."""
        self._count -= 1
        if word.code == NO_CODE:
            del self._uncoded[word.text]
            return
        slot = word.code % len(self._chains)
        before = self._chains[slot]
        while before is not None and before.next is not word:
            before = before.next
        if before is None:  # none comes before it
            self._chains[slot] = word.next
        else:
            before.next = word.next

    def _coded(self, code: int, text: str, start: int, end: int) -> Word:
        """The word text[start:end], which has this code."""
        word = self._chains[code % len(self._chains)]
        while word is not None and word.code != code:
            word = word.next
        if word is None:
            word = Word(text[start:end], code)
            self._add(word)
        return word

    def _add(self, word: Word) -> None:
        """Put in a word that it does not hold."""
        self._count += 1
        if word.code == NO_CODE:
            self._uncoded[word.text] = word
        else:
            slot = word.code % len(self._chains)
            word.next, self._chains[slot] = self._chains[slot], word

    def _make_room(self) -> None:
        """Start again with more chains than words, and without the words that are only numbers."""
        words = list(self._uncoded.values())
        for word in self._chains:
            while word is not None:
                words.append(word)
                word = word.next
        kept = [w for w in words if w.is_declared or w.clause is not None or w.formula is not None]
        self._chains = [None] * (4 * len(kept) + LEAST_ROOM)
        self._uncoded, self._count = {}, 0
        for word in kept:
            self._add(word)


def is_compiled() -> bool:
    """Whether this module is. A function that Python interprets has an object for its code."""
    return not hasattr(is_compiled, "__code__")


def _is_printable(character: int) -> bool:
    """Whether this is the code of an ASCII character that is neither blank nor a control."""
    return ord("!") <= character <= ord("~")


def _code_of(text: str) -> int:
    """The code of a spelling, or NO_CODE."""
    if len(text) > LONGEST_CODED:
        return NO_CODE
    code = 0
    for position in range(len(text)):
        if not _is_printable(ord(text[position])):
            return NO_CODE
        code = code << 7 | ord(text[position])
    return code
