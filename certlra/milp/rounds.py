"""Rounds of cuts at the root, for as long as they raise its bound."""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.milp.cutting import find_cuts, with_cuts
from certlra.milp.incumbent import cleared
from certlra.milp.root import Root
from certlra.support.budget import Budget

MOST_AGE: Final = 1
LEAST_PROGRESS: Final = 0.02  # of a round, as a share of that of all before it, or of the gap


@final
class CutRounds:
    """`root` is the latest that was solved. The work and the cuts are those of the latest call."""

    def __init__(self, root: Root, patience: i64, budget: Budget) -> None:
        self.root = root
        self.patience = patience  # for rounds in a row that gain too little
        self.budget = budget
        self.first_bound = root.bound
        self.stalls: i64 = 0
        self.work: i64 = 0
        self.cuts: i64 = 0

    def advance(self, threshold: float) -> bool:
        """Whether another round is worth trying."""
        old, before = self.root, self.root.relaxation.work()
        is_open = old.bound < threshold and old.fractional() > 0
        cuts = find_cuts(old.relaxation, self.budget) if is_open else []
        self.work, self.cuts = old.relaxation.work() - before, len(cuts)
        if not cuts or not self._take(Root(with_cuts(old.relaxation, cuts, MOST_AGE, self.budget))):
            return False
        enough = LEAST_PROGRESS * min(old.bound - self.first_bound, threshold - old.bound)
        has_progressed = self.root.bound > cleared(old.bound + enough)
        self.stalls = 0 if has_progressed else self.stalls + 1
        return self.stalls < self.patience

    def finish(self) -> None:
        """Drop the cuts that are slack, and solve with the true costs."""
        self.work = self.cuts = 0
        if self.root.is_feasible:
            root = Root(with_cuts(self.root.relaxation, [], 0, self.budget), True)
            root.relaxation.perturb()
            root.relaxation.solve(inf)
            self._take(root)

    def _take(self, root: Root) -> bool:
        self.work += root.work
        if root.bound != -inf:
            self.root = root
        return self.root is root
