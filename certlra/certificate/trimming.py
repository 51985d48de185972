"""Proof trimming: copies the steps that a refutation uses, and finds the last use of each.

A depth-first walk does it, so the cost follows the proof and not the log. It has the deferred steps
proved as it meets them. The assumptions among the steps are the unsat core.

The copy is shorter in two ways. Equal DEFINE steps are made one. And a RESOLVE step whose only use
is as the last hint of another is *absorbed*: its hints take its place, since all of its clause is
false by then.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from certlra.certificate.log import (
    ASSUME,
    COMB,
    DEFERRED,
    DEFINE,
    DERIVE,
    NO_STEP,
    RESOLVE,
    ProofLog,
    StepId,
)
from certlra.support.arrays import Stack
from certlra.terms.hashing import ABSENT, HashChains, mixed


@final
class TrimmedProof:
    """It has a log of its own, in which each step names only earlier ones."""

    def __init__(self, log: ProofLog, refutation: StepId) -> None:
        copier = _Copier(log)
        copier.copy(refutation)
        self.log = copier.target
        self.last_use: vec[StepId] = copier.last_use.items  # by step: the last one that names it
        self.steps = Stack()  # the last first
        for step in range(copier.last_use.size - 1, -1, -1):
            self.steps.push(step)

    def core(self) -> list[int]:
        """The indexes of the assertions that the proof assumes."""
        log = self.log
        assumed = [step for step in self.steps.to_list() if log.rule(step) == ASSUME]
        return sorted({int(log.word(log.after_literals(step))) for step in assumed})


@final
class _Copier:
    """The mark of a step in the source is its place in `used`, which has parts first."""

    def __init__(self, source: ProofLog) -> None:
        self.source = source
        self.target = ProofLog()
        self.last_use = Stack()
        self.used = Stack()
        self.deferred = Stack()  # each has the mark of the step that proves it
        self.uses = Stack()  # by place. Any use but as a last hint counts twice
        self.copies = Stack()  # by place, or NO_STEP if it is absorbed
        self.definitions = Stack()  # in the target, by their number in `chains`
        self.chains = HashChains()

    def copy(self, root: StepId) -> None:
        source = self.source
        self._find_used(root)
        for place in range(self.used.size):
            step = self.used.at(place)
            is_absorbed = self.uses.at(place) == 1 and source.rule(step) == RESOLVE
            self.copies.push(NO_STEP if is_absorbed else self._copy_of(step))
        for marked in (self.used, self.deferred):
            while marked.size > 0:
                source.marks[marked.pop()] = NO_STEP

    def _find_used(self, root: StepId) -> None:
        source, waiting = self.source, Stack()
        self._enter(root, waiting)
        while waiting.size > 0:
            position, step = waiting.pop(), waiting.pop()
            words, marks, uses = source.words, source.marks, self.uses.items
            end, stride = source.end_of_references(step), source.stride(step)
            while position < end and marks[i64(words[position])] != NO_STEP:
                if source.rule(step) != DEFERRED:
                    is_last_hint = stride == 1 and position == end - 1
                    uses[i64(marks[i64(words[position])])] += 1 if is_last_hint else 2
                position += stride
            if position < end:
                waiting.push(step)
                waiting.push(position)
                self._enter(source.word(position), waiting)
            elif source.rule(step) == DEFERRED:
                marks[step] = marks[source.word(end - 1)]
                self.deferred.push(step)
            else:
                marks[step] = i32(self.used.size)
                self.used.push(step)
                self.uses.push(0)

    def _enter(self, step: StepId, waiting: Stack) -> None:
        if self.source.rule(step) == DEFERRED:
            self.source.have_proved(step)
        waiting.push(step)
        waiting.push(self.source.first_reference(step))

    def _copy_of(self, step: StepId) -> StepId:
        source, target, rule = self.source, self.target, self.source.rule(step)
        first, middle = source.first_literal(step), source.after_literals(step)
        end = source.end(step)
        if rule == DEFINE and (earlier := self._same_definition(first, end)) != NO_STEP:
            return earlier
        copy = target.begin(rule, middle - first)
        self.last_use.push(0)
        for position in range(first, middle):
            target.add(source.word(position))
        if rule == RESOLVE:
            while step != NO_STEP:
                step = self._copy_hints(step, copy)
            return copy
        for position in range(middle, end):
            if rule == DERIVE and (position - middle) & 1 == 1:
                self._name(self.copies.at(i64(source.marks[source.word(position)])), copy)
            elif rule == COMB or rule == DERIVE:
                target.add_number(source.number(position))
            else:
                target.add(source.word(position))
        return copy

    def _copy_hints(self, step: StepId, copy: StepId) -> StepId:
        """If the last is absorbed, return it."""
        source = self.source
        for position in range(source.after_literals(step), source.end(step)):
            place = i64(source.marks[source.word(position)])
            if self.copies.at(place) == NO_STEP:
                return self.used.at(place)
            self._name(self.copies.at(place), copy)
        return NO_STEP

    def _name(self, earlier: StepId, copy: StepId) -> None:
        self.last_use.items[earlier] = copy
        self.target.add(earlier)

    def _same_definition(self, first: i64, end: i64) -> StepId:
        """A copy with these words. If there is none, the next copy is taken to have them."""
        source, target = self.source, self.target
        digest: i64 = 0
        for position in range(first, end):
            digest = mixed(digest, source.word(position))
        item = self.chains.first(digest)
        while item != ABSENT:
            other = self.definitions.at(item)
            position, there = first, target.first_literal(other)
            if target.end(other) - there == end - first:
                while position < end and source.word(position) == target.word(there):
                    position, there = position + 1, there + 1
                if position == end:
                    return other
            item = self.chains.following(item)
        self.chains.add(digest)
        self.definitions.push(self.last_use.size)
        return NO_STEP
