"""Turns `t = c`, where t is a large nest of ites over constants, into the ways to reach c.

Program counters look like this. Splitting such an equality at each ite would take a variable for
each pair of an ite and a constant. Giving t to the simplex would hide that most values are out
of reach.
"""

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from certlra.certificate.log import ProofLog
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.terms.linear import TermIndex
from certlra.terms.table import CHOICE, EQUAL, TermNode, Terms

if TYPE_CHECKING:
    from certlra.smt.preprocess.value_tables import ValueTable, ValueTables

FEWEST_COMPARISONS: Final = 4
SMALL_TREE: Final = 64  # leaves


@final
class Tabulation:
    def __init__(self, terms: Terms, log: ProofLog, uses: WordMap, budget: Budget) -> None:
        self.terms = terms
        self.uses = uses
        self.budget = budget
        self.log = log
        self.sizes = WordMap(0)  # of the choices whose leaves are all constants
        self.inner = WordMap(0)  # the leaves of those that are part of another's tree
        self.roots = WordMap(0)  # 1 for those whose equalities go through a table
        self.tables: ValueTables | None = None

    def select(self, new_terms: list[TermIndex]) -> None:
        nests: list[TermIndex] = []
        comparisons: dict[TermIndex, int] = {}
        for index in new_terms:
            term = self.terms.items[index]
            if term.kind == CHOICE and (size := _size(term, self.sizes, 0)) > 0:
                self.sizes.set(index, size)
                nests.append(index)
            elif not self.sizes.is_empty():
                subject = _subject(term)
                if self.sizes.get(subject) > SMALL_TREE:
                    comparisons[subject] = comparisons.get(subject, 0) + 1
        for index, count in comparisons.items():
            if count >= FEWEST_COMPARISONS:
                self.roots.set(index, 1)
        for index in [] if self.roots.is_empty() else nests:
            size = _size(self.terms.items[index], self.inner, 1)
            if self.roots.get(index) == 0 and (size <= SMALL_TREE or self.uses.get(index) == 1):
                self.inner.set(index, size)

    def covers(self, term: TermNode) -> bool:
        return not self.roots.is_empty() and self.roots.get(_subject(term)) == 1

    def table(self, root: TermIndex) -> "ValueTable":
        tables = self.tables
        if tables is None:
            from certlra.smt.preprocess.value_tables import ValueTables

            tables = self.tables = ValueTables(self.terms, self.log, self.inner, self.budget)
        if root not in tables.by_root:
            for tree in tables.add(root):
                self.roots.set(tree.root, 1)
                # Many clauses may hold these, so they are to have variables of their own.
                for branch in tree.branches:
                    self.uses.set(branch.condition >> 1, 2)
                    self.uses.set(branch.guard >> 1, 2)
        return tables.by_root[root]


def _size(choice: TermNode, sizes: WordMap, default: i64) -> i64:
    """Its leaves, up to a limit, or 0 if a branch is neither a constant nor just a nest."""
    size: i64 = 0
    for branch in choice.branches:
        if branch.is_constant():
            size += 1
            continue
        nest = branch.lone_variable()
        below = sizes.get(nest) or default
        if nest == 0 or below == 0:
            return 0
        size += below
    return min(size, SMALL_TREE + 1)


def _subject(term: TermNode) -> i64:
    """The t of `t = c`. Any other term has 0, which is the index of no numeric term."""
    return term.form.variables[0] if term.kind == EQUAL and len(term.form.variables) == 1 else 0
