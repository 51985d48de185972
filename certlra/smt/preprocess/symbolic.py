"""Finds the terms that are only ever compared for equality, and so need no simplex.

It is sort inference, as in Paradox (Claessen and Sörensson 2003). Two terms share a sort if they
are equated, are branches of one choice, or have the same place at one function. A sort is
arithmetic once a member stands in a sum, in an inequality or opposite a constant.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.table import APPLICATION, CHOICE, EQUAL, FLOOR, NUMBER, TermNode, Terms

ARITHMETIC: Final = 0  # the root of that sort. No numeric term has this index
NO_PARENT: Final = -1


def equates_two_terms(atom: TermNode) -> bool:
    if atom.kind != EQUAL or len(atom.form.variables) != 2 or atom.bound.numerator != 0:
        return False
    return atom.form.coefficients[0] == 1 and atom.form.coefficients[1] == -1


@final
class SymbolicTerms:
    """A term is *symbolic* if its sort is not arithmetic. The sorts are a union-find forest.

    A later formula may do arithmetic on such a term, and the engine must then be built again. So
    after one such mistake only elements of declared sorts can be symbolic, and after two, nothing.
    """

    def __init__(self, terms: Terms, mistakes: int) -> None:
        self.terms = terms
        self.mistakes = mistakes
        self.is_outdated = False  # a term that was taken for symbolic has turned out not to be
        self._parents = WordMap(ARITHMETIC)  # as are the terms that preprocessing makes
        self._parents.set(ARITHMETIC, NO_PARENT)
        self._is_relied_on = WordMap(0)  # by root
        self._firsts: dict[tuple[str, int], TermNode] = {}  # by function: an application

    def take(self, new_terms: list[TermIndex]) -> None:
        """Each term once, before any is asked about."""
        for index in new_terms:
            term = self.terms.items[index]
            if equates_two_terms(term):
                self._unite(term.form.variables[0], term.form.variables[1])
            elif term.is_atom():
                for variable in term.form.variables:
                    self._unite(variable, ARITHMETIC)
            elif term.kind == NUMBER or CHOICE <= term.kind <= APPLICATION:
                self._take_numeric(index, term)

    def holds(self, index: i64) -> bool:
        """For a numeric term."""
        root = self._root(index)
        if root != ARITHMETIC:
            self._is_relied_on.set(root, 1)
        return root != ARITHMETIC

    def holds_sides_of(self, term: TermNode) -> bool:
        """Whether it is an equality of symbolic terms."""
        return equates_two_terms(term) and self.holds(term.form.variables[0])

    def _take_numeric(self, index: TermIndex, term: TermNode) -> None:
        self._parents.set(index, NO_PARENT)
        tolerated = 1 if index in self.terms.elements else 0
        if self.mistakes > tolerated or term.kind == FLOOR:
            self._unite(index, ARITHMETIC)
        if term.kind != APPLICATION:
            for branch in term.branches:
                self._unite(index, self._member(branch))
            return
        first = self._firsts.setdefault((term.name, len(term.branches)), term)
        self._unite(index, i64(first.index))
        for position, argument in enumerate(term.branches):
            self._unite(self._member(argument), first.branches[position].lone_variable())

    def _member(self, term: Linear) -> i64:
        """Of its sort."""
        lone = term.lone_variable()
        if lone == ARITHMETIC:
            for variable in term.variables():
                self._unite(variable, ARITHMETIC)
        return lone

    def _root(self, index: i64) -> i64:
        """By path splitting."""
        parents = self._parents
        while (parent := parents.get(index)) != NO_PARENT:
            if parents.get(parent) != NO_PARENT:
                parents.set(index, parents.get(parent))
            index = parent
        return index

    def _unite(self, first: i64, second: i64) -> None:
        first, second = self._root(first), self._root(second)
        root, child = min(first, second), max(first, second)
        if root != child:
            self._parents.set(child, root)
            if self._is_relied_on.get(child) == 1:
                self._is_relied_on.set(root, 1)
                self.is_outdated = self.is_outdated or root == ARITHMETIC
