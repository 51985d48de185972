"""Proves that the guard of each leaf of a decision tree gives its value, and that one holds."""

from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import DERIVE, NO_STEP, RESOLVE, ProofLog, StepId
from certlra.smt.preprocess.decision_trees import Branch, DecisionTree
from certlra.smt.preprocess.ladders import Ladders
from certlra.support.arrays import Stack, WordMap
from certlra.terms.linear import TermIndex
from certlra.terms.rational import ONE
from certlra.terms.table import EQUAL, TermLit, TermLit64

# One COMB step adds up the equalities along a path. On a long path it starts from a *landmark*: a
# branch whose equality with the root is an atom.
LANDMARK_SPACING: Final = 6
FEWEST_LEAVES_PAST_LANDMARK: Final = 4


def resolved(log: ProofLog, clause: list[TermLit], hints: Stack) -> StepId:
    """A lone hint is the step, or that for a part of the clause."""
    if hints.size == 1:
        return hints.at(0)
    step = log.begin(RESOLVE, len(clause))
    for literal in clause:
        log.add(literal)
    for index in range(hints.size):
        log.add(hints.at(index))
    return step


@final
class TreeProver:
    """Its lists are by the number of a branch."""

    def __init__(self, tree: DecisionTree, ladders: Ladders) -> None:
        self.tree = tree
        self.terms = tree.terms
        self.ladders = ladders
        self.log = ladders.log
        self.links = Stack()  # the step that under its condition its term equals its parent's
        self.landmarks = Stack()  # the step that its term equals the root, for a landmark
        self.suppositions = WordMap(NO_STEP)  # by equality: the step that it implies itself
        self.implications = Stack()  # the step that its guard implies its value, for a leaf
        self.parts = Stack()
        self.others = Stack()
        self.hints = Stack()
        distances = Stack()
        for branch in tree.branches:
            parent = branch.parent
            distance = 0 if parent is None else distances.at(parent.number) + 1
            self.links.push(NO_STEP)
            self.implications.push(NO_STEP)
            self.landmarks.push(NO_STEP)
            if distance >= LANDMARK_SPACING and branch.leaves >= FEWEST_LEAVES_PAST_LANDMARK:
                self.landmarks.items[branch.number], distance = self._sum_along_path(branch), 0
            distances.push(distance)

    def guard_implies_value(self, leaf: Branch) -> StepId:
        if self.implications.at(leaf.number) == NO_STEP:
            if leaf.number & 63 == 63:
                self.tree.budget.poll()
            self.implications.items[leaf.number] = self._implication(leaf)
        return self.implications.at(leaf.number)

    def some_guard_holds(self, covers: dict[TermIndex, int]) -> StepId:
        """NO_STEP if the guards are a literal and its negation.

        `covers` has, for each nest at an end, the step that it equals one of its constants. The
        hints for a branch refute its conditions once its guards are false. Of two siblings only
        the smaller gets a lemma, so that a long chain costs one.
        """
        branches = self.tree.branches
        hints: list[list[int]] = [[] for _ in branches]  # the last first
        guards: list[list[TermLit]] = [[] for _ in branches]
        largest: list[Branch | None] = [None for _ in branches]  # child so far
        for branch in branches:
            if branch.is_end and not branch.term.is_constant():
                hints[branch.number].append(covers[branch.term.lone_variable()])
        for branch in reversed(branches):
            number, parent = branch.number, branch.parent
            if branch.term.is_constant():
                guards[number].append(branch.guard)
                hints[number] += self._closing(branch)
            if parent is None:
                break
            above, sibling = parent.number, largest[parent.number]
            if branch.is_settled or (sibling is None and not parent.is_end):
                largest[above] = branch
                hints[above], guards[above] = hints[number], guards[number]
                continue
            small = branch
            if sibling is not None and sibling.leaves < branch.leaves:
                small = sibling
                hints[above], guards[above] = hints[number], guards[number]
            hints[above] += self._lemma(small, guards[small.number], hints[small.number])
            guards[above] += guards[small.number]
        return (self._lemma(branches[0], guards[0], hints[0]) or [NO_STEP])[0]

    def _lemma(self, branch: Branch, guards: list[TermLit], hints: list[int]) -> list[int]:
        if len(hints) < 2:
            return hints
        self.tree.conditions(branch, self.parts)
        clause = [literal ^ 1 for literal in self.parts.to_list()] + guards
        return [self.log.resolve(clause, hints[::-1])]

    def _closing(self, leaf: Branch) -> list[int]:
        self.tree.conditions(leaf, self.parts)
        if self.parts.size < 2:
            return []
        negations = [part ^ 1 for part in self.terms.of(leaf.guard).parts]
        return [self.log.define(leaf.guard >> 1, [leaf.guard, *negations])]

    def _implication(self, leaf: Branch) -> StepId:
        hints, parts, others = self.hints, self.parts, self.others
        hints.size = 0
        self.tree.conditions(leaf, parts)
        for index in range(parts.size):
            part = parts.at(index)
            if parts.size > 1:
                hints.push(self.log.define(leaf.guard >> 1, [leaf.guard ^ 1, part]))
            if part & 1 == 0 and self.terms.of(part).kind == EQUAL:
                _failed_tests(leaf, self.terms.of(part).form.index, others)
                if others.size > 0:
                    self.ladders.of(part).exclude(part, others, hints)
        others.size = 0
        step = leaf.parent
        while step is not None:
            if self.landmarks.at(step.number) != NO_STEP:
                others.push(self.landmarks.at(step.number))
            step = step.parent
        while others.size > 0:
            hints.push(others.pop())
        hints.push(self._sum_along_path(leaf))
        return resolved(self.log, [leaf.guard ^ 1, leaf.value], hints)

    def _sum_along_path(self, last: Branch) -> StepId:
        """The step that the root equals a branch's term, given the last landmark and what follows.

        The row of an equality is the lower term less the higher, or the term less the constant.
        """
        log, root, premises = self.log, self.tree.branches[0].term, self.others
        premises.size = 0
        branch, parent = last, last.parent
        while parent is not None and self.landmarks.at(branch.number) == NO_STEP:
            premises.push(self._link(branch, parent))
            branch, parent = parent, parent.parent
        if parent is not None:
            premises.push(self._supposition(self.terms.relate(root, EQUAL, branch.term)))
        if premises.size == 1:
            return premises.at(0)
        conclusion = self.terms.relate(root, EQUAL, last.term)
        step = log.begin(DERIVE, 1)
        log.add(conclusion)
        log.add_number(1)
        for index in range(premises.size):
            log.add(premises.at(index))
            log.add_number(-1 if index > 0 and last.term.is_constant() else 1)
        return step

    def _link(self, branch: Branch, parent: Branch) -> StepId:
        if parent.is_end:
            return self._supposition(branch.condition)
        if self.links.at(branch.number) == NO_STEP:
            equality = self.terms.relate(parent.term, EQUAL, branch.term)
            step = self.log.define(parent.term.lone_variable(), [equality, branch.condition ^ 1])
            self.links.items[branch.number] = step
        return self.links.at(branch.number)

    def _supposition(self, equality: TermLit64) -> StepId:
        if self.suppositions.get(equality) == NO_STEP:
            self.suppositions.set(equality, self.log.comb([equality], [ONE], equality))
        return self.suppositions.get(equality)


def _failed_tests(leaf: Branch, form: i64, equalities: Stack) -> None:
    """The equalities of a form that are false on the path to a leaf."""
    equalities.size = 0
    step: Branch | None = leaf
    while step is not None:
        if step.form == form and step.condition & 1 == 1:
            equalities.push(step.condition ^ 1)
        step = step.parent
