"""How far a branch and cut has got, across its restarts.

Effort is counted as *work*, in entries of the matrix that are read, roughly. No limit counts time,
so that each run takes the same course.
"""

from math import inf
from typing import final

from mypy_extensions import i64

from certlra.milp.incumbent import Incumbent
from certlra.milp.model import rounded
from certlra.milp.relaxation import ALL_WORK
from certlra.milp.root import Root
from certlra.milp.search import TreeSearch
from certlra.milp.tree import ROOT, Tree


@final
class Course:
    """`tree` is the latest that has a bound. It is that of `search`, if there is one."""

    def __init__(self, incumbent: Incumbent, is_main: bool) -> None:
        self.is_main = is_main  # and not that of a neighbourhood
        self.incumbent = incumbent
        self.tree: Tree | None = None
        self.search: TreeSearch | None = None
        self.most_work: i64 = ALL_WORK
        self.other_work: i64 = 0  # than that of the present search
        self.other_nodes: i64 = 0
        self.cuts: i64 = 0

    def adopt(self, root: Root) -> None:
        self.other_work, self.other_nodes = self.work(), self.nodes()
        self.tree, self.search = root.tree, None

    def search_work(self) -> i64:
        search = self.search
        return 0 if search is None else search.work()

    def work(self) -> i64:
        return self.other_work + self.search_work()

    def nodes(self) -> i64:
        search = self.search
        return self.other_nodes if search is None else self.other_nodes + search.nodes

    def least_bound(self) -> float:
        """On the goal of the tree's model."""
        search, tree = self.search, self.tree
        if search is not None:
            return search.least_bound()
        return -inf if tree is None else tree.bounds[ROOT]

    def least_cost(self) -> float:
        tree = self.tree
        if tree is None:
            return -inf
        cost = tree.model.cost
        return self.least_bound() * rounded(cost.scale) + rounded(cost.offset)

    def is_closed(self) -> bool:
        """Whether no open node may have a better point."""
        tree = self.tree
        return tree is not None and self.least_bound() >= self.incumbent.threshold(tree.model.cost)

    def is_over(self) -> bool:
        return (
            self.is_closed() or self.least_bound() >= self.enough() or self.work() > self.most_work
        )

    def enough(self) -> float:
        """The bound that is within the gap. That of a neighbourhood says nothing of the whole."""
        tree = self.tree
        return self.incumbent.enough(tree.model.cost) if tree is not None and self.is_main else inf
