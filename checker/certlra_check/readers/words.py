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
LEAST_ROOM: Final = 200  # words


@final
class Word:
    """A spelling. A field is None while the word has no meaning of that kind."""

    def __init__(self, text: str) -> None:
        self.code = 0  # see Vocabulary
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

    Invariant: a word in `_recent` is the one in `_by_text`, and its `code` is its code.
    """

    def __init__(self) -> None:
        self._by_text: dict[str, Word] = {}
        self._room = LEAST_ROOM
        self._recent: list[Word | None] = [None] * (2 * self._room + 1)

    def word(self, text: str) -> Word:
        """The word that is so spelled."""
        word = self._by_text.get(text)
        if word is None:
            word = self._by_text[text] = Word(text)
        return word

    def words(self, line: str) -> list[Word]:
        """The word for each of `line.split()`."""
        if len(self._by_text) > self._room:
            self._forget_unused()
        words: list[Word] = []
        start = code = 0
        for position in range(len(line) + 1):
            character = ord(line[position]) if position < len(line) else ord(" ")
            if ord("!") <= character <= ord("~"):
                code = (code & ALL_BUT_THE_OLDEST) << 7 | character
            elif character == ord(" ") or character == ord("\n"):
                if start < position:
                    words.append(self._word_at(line, start, position, code))
                start, code = position + 1, 0
            else:
                return [self.word(text) for text in line.split()]
        return words

    def _word_at(self, line: str, start: int, end: int, code: int) -> Word:
        """The word line[start:end], which has this code if it is short enough to have one."""
        if end - start > LONGEST_CODED:
            return self.word(line[start:end])
        slot = code % len(self._recent)
        word = self._recent[slot]
        if word is None or word.code != code:
            word = self._recent[slot] = self.word(line[start:end])
            word.code = code
        return word

    def _forget_unused(self) -> None:
        """So that memory follows the steps in use. What else a word means can be found again."""
        kept = [w for w in self._by_text.values() if w.is_declared or w.clause is not None]
        self._by_text = {word.text: word for word in kept}
        self._room = 3 * len(kept) + LEAST_ROOM
        self._recent = [None] * (2 * self._room + 1)
