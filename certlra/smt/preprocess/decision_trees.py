"""A nest of numeric ites as a list of leaves, each with the conditions that lead to it."""

from typing import Final, final

from mypy_extensions import i64

from certlra.support.arrays import Stack, WordMap
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, TermIndex, constant, variable
from certlra.terms.table import EQUAL, TRUE, TermLit, TermLit64, Terms

NO_FORM: Final = -1
NO_CONDITION: Final = -1


@final
class Branch:
    """Where the path to its parent and `condition` hold, the parent's term equals this one.

    Either the condition is that of the parent's ite, or it is that very equality.
    """

    def __init__(self, parent: "Branch | None", condition: TermLit64, term: Linear) -> None:
        self.parent = parent
        self.condition = condition
        self.term = term
        self.form: i64 = NO_FORM  # of the condition, if that is an equality or its negation
        self.is_settled = False  # the path to its parent implies the condition
        self.is_end = False  # its term is a constant, or a nest that is not looked into
        self.leaves: i64 = 0  # at or below it
        self.guard: TermLit64 = TRUE  # of a leaf: the conjunction of the conditions that it needs
        self.value: TermLit64 = TRUE  # of a leaf: the equality of the root with its constant
        self.number: i64 = 0  # its place among the tree's branches


@final
class DecisionTree:
    """Its branches are in preorder, except that the leaves of the nests at its ends come last."""

    def __init__(self, terms: Terms, root: TermIndex, inner: WordMap, budget: Budget) -> None:
        """`inner` has the choices that may be looked into."""
        self.terms = terms
        self.root = root
        self.budget = budget
        self.branches: list[Branch] = []
        self.leaves: list[Branch] = []
        self._known = Stack()  # the forms that equal a constant on the path at hand
        self._parts = Stack()
        waiting = [Branch(None, TRUE, variable(root))]
        while waiting:
            branch = self._add(waiting.pop())
            choice = branch.term.lone_variable()
            branch.is_end = choice != root and inner.get(choice) == 0
            if not branch.is_end:
                self._split(branch, choice, waiting)

    def nests(self) -> list[TermIndex]:
        ends = [branch.term for branch in self.branches if branch.is_end]
        return list({int(end.lone_variable()): None for end in ends if not end.is_constant()})

    def add_leaves(self, values: dict[TermIndex, list[TermLit]]) -> None:
        """`values` has, for each of `nests`, its equality with each constant that it can be."""
        for number in range(len(self.branches)):
            branch = self.branches[number]
            if branch.is_end and not branch.term.is_constant():
                self._split_by_value(branch, values[branch.term.lone_variable()])
        form = self.terms.form_of(variable(self.root))
        for branch in self.branches:
            if branch.term.is_constant():
                self.leaves.append(branch)
                self.conditions(branch, self._parts)
                branch.guard, branch.leaves = self.terms.conjunction_of(self._parts), 1
                branch.value = self.terms.atom(EQUAL, form, branch.term.offset())
        for branch in reversed(self.branches):
            if branch.parent is not None:
                branch.parent.leaves += branch.leaves

    def conditions(self, branch: Branch, needed: Stack) -> None:
        """Those of the path to a branch, without each `s != d` where it has `s = c`."""
        self._poll(branch)
        needed.size = self._known.size = 0
        step: Branch | None = branch
        while step is not None:
            if not step.is_settled and not self._is_known(step.form):
                needed.push(step.condition)
                if step.form != NO_FORM and step.condition & 1 == 0:
                    self._known.push(step.form)
            step = step.parent
        needed.size -= 1  # the root's

    def _is_known(self, form: i64) -> bool:
        index = self._known.size - 1
        while index >= 0 and self._known.at(index) != form:
            index -= 1
        return index >= 0

    def _split(self, branch: Branch, choice: TermIndex, waiting: list[Branch]) -> None:
        ite = self.terms.items[choice]
        condition: TermLit64 = ite.parts[0]
        atom = self.terms.of(condition)
        form: i64 = atom.form.index if atom.kind == EQUAL else NO_FORM
        self._poll(branch)
        settled = _settled(branch, condition, form)
        for side in range(1, -1, -1):
            if settled == NO_CONDITION or settled == condition ^ side:
                child = Branch(branch, condition ^ side, ite.branches[side])
                child.form, child.is_settled = form, settled != NO_CONDITION
                waiting.append(child)

    def _split_by_value(self, end: Branch, equalities: list[TermLit]) -> None:
        form: i64 = self.terms.form_of(end.term).index
        excluded: set[TermLit] = set()
        step: Branch | None = end
        while step is not None:
            if step.form == form and step.condition & 1 == 0:
                self._add_value(end, step.condition).is_settled = True
                return
            if step.form == form:
                excluded.add(step.condition ^ 1)
            step = step.parent
        for equality in equalities:
            if equality not in excluded:
                self._add_value(end, equality)

    def _add_value(self, end: Branch, equality: TermLit64) -> Branch:
        atom = self.terms.of(equality)
        leaf = self._add(Branch(end, equality, constant(atom.bound)))
        leaf.form = atom.form.index
        return leaf

    def _add(self, branch: Branch) -> Branch:
        branch.number = len(self.branches)
        self.branches.append(branch)
        return branch

    def _poll(self, branch: Branch) -> None:
        if branch.number & 255 == 255:
            self.budget.poll()


def _settled(branch: Branch, condition: TermLit64, form: i64) -> TermLit64:
    """A condition or its negation, if the path to a branch implies that."""
    step: Branch | None = branch
    while step is not None:
        if step.condition >> 1 == condition >> 1:
            return step.condition
        if form != NO_FORM and step.form == form and step.condition & 1 == 0:
            return condition ^ 1
        step = step.parent
    return NO_CONDITION
