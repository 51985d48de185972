"""Proof trimming: copies the steps that a refutation uses, and finds the last use of each.

A depth-first walk does it, so the cost follows the proof and not the log. It has the deferred steps
proved as it meets them. The assumptions among the steps are the unsat core.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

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
    """The mark of a step that has been copied is its copy. Equal DEFINE steps share one."""

    def __init__(self, source: ProofLog) -> None:
        self.source = source
        self.target = ProofLog()
        self.last_use = Stack()
        self.marked = Stack()
        self.definitions = Stack()  # in the target, by their number in `chains`
        self.chains = HashChains()

    def copy(self, root: StepId) -> None:
        source, waiting = self.source, Stack()
        self._enter(root, waiting)
        while waiting.size > 0:
            position, step = waiting.pop(), waiting.pop()
            words, marks = source.words, source.marks
            end, stride = source.end_of_references(step), source.stride(step)
            while position < end and marks[i64(words[position])] != NO_STEP:
                position += stride
            if position < end:
                waiting.push(step)
                waiting.push(position)
                self._enter(source.word(position), waiting)
            else:
                marks[step] = self._copy_of(step)
                self.marked.push(step)
        while self.marked.size > 0:
            source.marks[self.marked.pop()] = NO_STEP

    def _enter(self, step: StepId, waiting: Stack) -> None:
        if self.source.rule(step) == DEFERRED:
            self.source.have_proved(step)
        waiting.push(step)
        waiting.push(self.source.first_reference(step))

    def _copy_of(self, step: StepId) -> StepId:
        source, target, rule = self.source, self.target, self.source.rule(step)
        first, middle, end = (
            source.first_literal(step),
            source.after_literals(step),
            source.end(step),
        )
        if rule == DEFERRED:
            return source.marks[source.word(middle)]
        if rule == DEFINE and (earlier := self._same_definition(first, end)) != NO_STEP:
            return earlier
        copy = target.begin(rule, middle - first)
        self.last_use.push(0)
        for position in range(first, middle):
            target.add(source.word(position))
        for position in range(middle, end):
            if rule == RESOLVE or (rule == DERIVE and (position - middle) & 1 == 1):
                named = source.marks[source.word(position)]
                self.last_use.items[named] = copy
                target.add(named)
            elif rule == COMB or rule == DERIVE:
                target.add_number(source.number(position))
            else:
                target.add(source.word(position))
        return copy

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
