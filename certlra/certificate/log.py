"""Records every step of a proof compactly, as it is made.

A step is known by its number. Its literals are those of the term table, and its record is

    ASSUME   1  literal             the index of the assertion
    DEFINE   n  clause              the index of the term
    COMB     n  conclusion premises the common denominator, then a numerator for each premise
    RESOLVE  n  clause              hints
    DERIVE   1  conclusion          the common denominator, then a step and a numerator for each
    DEFERRED 0                      the step that proves it or NO_STEP, a prover, the prover's key

DERIVE is the COMB step whose premises are earlier steps. A DEFERRED step is proved only if a
refutation turns out to use it. Notes for its prover may follow the key.
"""

from math import lcm
from typing import Final, TypeAlias, final

from librt.vecs import append, extend, vec
from mypy_extensions import i32, i64

from certlra.support.arrays import Stack
from certlra.terms.linear import TermIndex
from certlra.terms.rational import Rational
from certlra.terms.table import TermLit

StepId: TypeAlias = i64  # a step of a proof, by its number in the log

ASSUME: Final = 0
DEFINE: Final = 1
COMB: Final = 2
RESOLVE: Final = 3
DERIVE: Final = 4
DEFERRED: Final = 5

NO_STEP: Final = -1
SMALL: Final = 1 << 29
MOST_WORDS: Final = (1 << 31) - (1 << 16)  # so that a position fits in a word of the log
GROWTH: Final = 4096  # a vec keeps spare room itself, which takes no memory until it is used


class LazyProver:
    def prove(self, key: i64) -> StepId:
        """Log the step that was deferred under a key."""
        raise NotImplementedError


@final
class ProofLog:
    """The record of step k is `words[starts[k]:end(k)]`. Nothing is checked here.

    Steps are numbered in order, until `compaction` frees some numbers to be used again.
    """

    def __init__(self) -> None:
        self.words = vec[i32]()
        self.size: i64 = 0
        self.starts = vec[i32]()
        self.ends = vec[i32]()  # of all but the open step
        self.open: StepId = NO_STEP  # the one that words are being added to
        self.order = Stack()  # the steps, as their records lie
        self.unused = Stack()
        self.marks = vec[i32]()  # for a walk over the steps, which leaves them NO_STEP again
        # Only the search's clauses name a transient step, so it can be freed when they go.
        self.is_transient = vec[bool]()
        self.makes_transient = False
        self.large_numbers: list[int] = []
        self.provers: list[LazyProver] = []

    def begin(self, rule: i64, literals: i64) -> StepId:
        """Start a step. The caller adds the rest of its record."""
        self.close()
        if self.unused.size == 0:
            self._make_room_for_steps()
        step = self.open = self.unused.pop()
        self.starts[step], self.is_transient[step] = i32(self.size), self.makes_transient
        self.order.push(step)
        self.add(rule)
        self.add(literals)
        return step

    def close(self) -> None:
        if self.open != NO_STEP:
            self.ends[self.open] = i32(self.size)
            self.open = NO_STEP

    def add(self, word: i64) -> None:
        size = self.size
        if size == len(self.words):
            self._make_room_for_words()
        self.words[size] = i32(word)
        self.size = size + 1

    def add_number(self, number: int) -> None:
        if -SMALL < number < SMALL:
            self.add(2 * i64(number))
        else:
            self.add(2 * len(self.large_numbers) + 1)
            self.large_numbers.append(number)

    def assume(self, literal: TermLit, assertion: int) -> StepId:
        step = self._with_literals(ASSUME, [literal])
        self.add(assertion)
        return step

    def define(self, term: TermIndex, clause: list[TermLit]) -> StepId:
        step = self._with_literals(DEFINE, clause)
        self.add(term)
        return step

    def comb(
        self, premises: list[TermLit], multipliers: list[Rational], conclusion: TermLit
    ) -> StepId:
        step = self._with_literals(COMB, [conclusion, *premises])
        for numerator in self._add_denominator(multipliers):
            self.add_number(numerator)
        return step

    def derive(
        self, premises: list[StepId], multipliers: list[Rational], conclusion: TermLit
    ) -> StepId:
        step = self._with_literals(DERIVE, [conclusion])
        for index, numerator in enumerate(self._add_denominator(multipliers)):
            self.add(premises[index])
            self.add_number(numerator)
        return step

    def resolve(self, clause: list[TermLit], hints: list[StepId]) -> StepId:
        step = self._with_literals(RESOLVE, clause)
        for hint in hints:
            self.add(hint)
        return step

    def enlist(self, prover: LazyProver) -> i64:
        """Return the number by which to defer steps to it."""
        self.provers.append(prover)
        return len(self.provers) - 1

    def defer(self, prover: i64, key: i64) -> StepId:
        step = self.begin(DEFERRED, 0)
        self.add(NO_STEP)
        self.add(prover)
        self.add(key)
        return step

    def defer_with_notes(self, prover: i64) -> StepId:
        """The step is its own key. The caller adds the notes, which are freed with it."""
        step = self.defer(prover, 0)
        self.words[self.size - 1] = i32(step)
        return step

    def first_note(self, deferred: StepId) -> i64:
        return self.first_reference(deferred) + 3

    def have_proved(self, deferred: StepId) -> None:
        position = self.first_reference(deferred)
        if self.word(position) == NO_STEP:
            step = self.provers[self.word(position + 1)].prove(self.word(position + 2))
            self.words[position] = i32(step)

    def reopen(self, deferred: StepId) -> None:
        """Have it proved anew, if it is used again."""
        position = self.first_reference(deferred)
        self.words[position] = NO_STEP

    def word(self, position: i64) -> i64:
        return i64(self.words[position])

    def number(self, position: i64) -> int:
        word = self.word(position)
        return self.large_numbers[word >> 1] if word & 1 else int(word >> 1)

    def rule(self, step: StepId) -> i64:
        return self.word(i64(self.starts[step]))

    def first_literal(self, step: StepId) -> i64:
        return i64(self.starts[step]) + 2

    def after_literals(self, step: StepId) -> i64:
        start = i64(self.starts[step])
        return start + 2 + self.word(start + 1)

    def end(self, step: StepId) -> i64:
        return self.size if step == self.open else i64(self.ends[step])

    def first_reference(self, step: StepId) -> i64:
        """The steps that it names are at every `stride` from here to `end_of_references`."""
        return self.after_literals(step) + self.stride(step) - 1

    def stride(self, step: StepId) -> i64:
        return 2 if self.rule(step) == DERIVE else 1

    def end_of_references(self, step: StepId) -> i64:
        rule = self.rule(step)
        if rule == RESOLVE or rule == DERIVE:
            return self.end(step)
        return self.after_literals(step) + 1 if rule == DEFERRED else 0

    def _make_room_for_words(self) -> None:
        if self.size >= MOST_WORDS:
            raise MemoryError
        zeros = vec[i32]([0] * min(self.size + 64, GROWTH))
        self.words = extend(self.words, zeros)

    def _make_room_for_steps(self) -> None:
        first = len(self.starts)
        for step in range(first + min(first + 8, GROWTH) - 1, first - 1, -1):
            self.unused.push(step)
            self.starts = append(self.starts, 0)
            self.ends = append(self.ends, 0)
            self.marks = append(self.marks, NO_STEP)
            self.is_transient = append(self.is_transient, False)

    def _with_literals(self, rule: i64, literals: list[TermLit]) -> StepId:
        step = self.begin(rule, len(literals))
        for literal in literals:
            self.add(literal)
        return step

    def _add_denominator(self, multipliers: list[Rational]) -> list[int]:
        """Add the common denominator, and return the numerators over it."""
        denominator = 1
        for multiplier in multipliers:
            if multiplier.denominator != 1:
                denominator = lcm(denominator, multiplier.denominator)
        self.add_number(denominator)
        return [m.numerator * (denominator // m.denominator) for m in multipliers]
