"""The clauses that tie each value of a nest of ites to the guards of the leaves that have it.

Their steps are deferred. A model needs none, and proving them costs more than the rest of encoding.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import NO_STEP, LazyProver, ProofLog, StepId
from certlra.smt.preprocess.decision_trees import NO_FORM, Branch, DecisionTree
from certlra.smt.preprocess.ladders import Ladder, Ladders
from certlra.smt.preprocess.tree_proofs import TreeProver, resolved
from certlra.support.arrays import Stack, WordMap
from certlra.support.budget import Budget
from certlra.terms.linear import TermIndex
from certlra.terms.table import TermLit, TermLit64, Terms

# The bands of the ladder are taken a few at a time. Each such group has a lemma that a value in it
# comes from one of its own leaves, so that the step for one value has few others to rule out.
BANDS_IN_GROUP: Final = 4
FEWEST_VALUES_TO_GROUP: Final = 32
SOME_VALUE: Final = (
    0  # as a key. That of an equality is its literal, and that of a leaf is negative
)
NO_LEAVES: Final[list[Branch]] = []


@final
class _Group:
    def __init__(self, ladder: Ladder, first: i64, last: i64) -> None:
        self.ladder = ladder
        self.first = first
        self.last = last
        self.values: list[TermLit] = []
        self.step: StepId = NO_STEP


@final
class ValueTable(LazyProver):
    def __init__(self, tree: DecisionTree, ladders: Ladders, covers: dict[TermIndex, int]) -> None:
        """`covers` has `step_to_some_value` for each nest at an end of the tree."""
        self.tree = tree
        self.ladders = ladders
        self.log = ladders.log
        self.covers = covers
        self.by_value: dict[TermLit, list[Branch]] = {}
        self.prover: TreeProver | None = None
        self.cover: StepId = NO_STEP  # that some guard holds, once there is a prover
        self.groups: dict[int, _Group] = {}
        self.some_value: StepId = NO_STEP
        self.number: i64 = 0
        for leaf in tree.leaves:
            self.by_value.setdefault(leaf.value, []).append(leaf)
            ladders.note(leaf.value)
        for branch in tree.branches:
            if branch.form != NO_FORM:
                ladders.note(branch.condition & ~1)
        self.number = self.log.enlist(self)

    def leaves_with(self, equality: TermLit) -> list[Branch]:
        return self.by_value.get(equality, NO_LEAVES)

    def step_from_guard(self, leaf: Branch) -> StepId:
        """The guard of a leaf implies its value."""
        return self.log.defer(self.number, ~leaf.number)

    def step_to_guards(self, equality: TermLit64) -> StepId:
        """An equality implies one of the guards of `leaves_with` it, which may be none."""
        return self.log.defer(self.number, equality)

    def step_to_some_value(self) -> StepId:
        if self.some_value == NO_STEP:
            self.some_value = self.log.defer(self.number, SOME_VALUE)
        return self.some_value

    def prove(self, key: i64) -> StepId:
        prover = self.prover
        if prover is None:
            prover = self.prover = TreeProver(self.tree, self.ladders)
            self.cover = prover.some_guard_holds(self.covers)
        if key < 0:
            return prover.guard_implies_value(self.tree.branches[~key])
        if key != SOME_VALUE:
            return self._prove_guards(prover, key)
        values = list(self.by_value)
        return self._resolved(prover, values, Stack(), values, self.cover)

    def _prove_guards(self, prover: TreeProver, equality: TermLit64) -> StepId:
        ladder, hints, others = self.ladders.of(equality), Stack(), Stack()
        if len(self.by_value) < FEWEST_VALUES_TO_GROUP:
            values, cover = list(self.by_value), self.cover
        else:
            group = self._group(prover, ladder, ladder.band(equality) // BANDS_IN_GROUP)
            values, cover = group.values, group.step
            ladder.confine(equality, group.first, group.last, hints)
        for value in values:
            if value != equality:
                others.push(value)
        ladder.exclude(equality, others, hints)
        clause = [int(equality ^ 1), *[int(leaf.guard) for leaf in self.leaves_with(equality)]]
        return self._resolved(prover, clause, hints, others.to_list(), cover)

    def _group(self, prover: TreeProver, ladder: Ladder, number: i64) -> _Group:
        group = self.groups.get(number)
        if group is None or group.ladder is not ladder:
            first = number * BANDS_IN_GROUP
            last = min(first + BANDS_IN_GROUP - 1, ladder.last_band)
            group = self.groups[number] = _Group(ladder, first, last)
            clause, hints, others = ladder.outside(first, last), Stack(), Stack()
            for value, leaves in self.by_value.items():
                if first <= ladder.band(value) <= last:
                    group.values.append(value)
                    clause += [int(leaf.guard) for leaf in leaves]
                else:
                    others.push(value)
            ladder.exclude_outside(first, last, others, hints)
            group.step = self._resolved(prover, clause, hints, others.to_list(), self.cover)
        return group

    def _resolved(
        self,
        prover: TreeProver,
        clause: list[TermLit],
        hints: Stack,
        false_values: list[TermLit],
        cover: StepId,
    ) -> StepId:
        """The hints make some values false. So are their guards then, and so is the cover."""
        for value in false_values:
            for leaf in self.by_value[value]:
                hints.push(prover.guard_implies_value(leaf))
        if cover != NO_STEP:
            hints.push(cover)
        return resolved(self.log, clause, hints)


@final
class ValueTables:
    def __init__(self, terms: Terms, log: ProofLog, inner: WordMap, budget: Budget) -> None:
        self.terms = terms
        self.inner = inner  # the choices that are part of another's tree
        self.budget = budget
        self.ladders = Ladders(terms, log)
        self.by_root: dict[TermIndex, ValueTable] = {}

    def add(self, root: TermIndex) -> list[DecisionTree]:
        """Make a table, after those of the nests at the ends of its tree. Return the new trees."""
        trees: dict[TermIndex, DecisionTree] = {}
        waiting = [root]
        while waiting:
            index = waiting[-1]
            if index in self.by_root:
                waiting.pop()
            elif index in trees:
                self.by_root[index] = self._tabulate(trees[index])
            else:
                trees[index] = DecisionTree(self.terms, index, self.inner, self.budget)
                waiting += trees[index].nests()
        return list(trees.values())

    def _tabulate(self, tree: DecisionTree) -> ValueTable:
        below = {nest: self.by_root[nest] for nest in tree.nests()}
        tree.add_leaves({nest: list(table.by_value) for nest, table in below.items()})
        covers = {nest: int(table.step_to_some_value()) for nest, table in below.items()}
        return ValueTable(tree, self.ladders, covers)
