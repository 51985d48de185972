"""Steers a search for integers between its rounds. It stays interpreted, as a Budget does.

Floors of kept variables leave thin strips without end, in which branching gets lost. The Omega test
does not, but it refutes one strip at a time, and the search tries it only once in a long while.
Here it is tried sooner, and then in every round until it gives up.
"""

from certlra.smt.solver import SmtSolver
from certlra.support.budget import Budget

FIRST_ROUND = 100


class Steering(Budget):
    """The search polls it in each round. The deadline is that of another budget."""

    def __init__(self, outer: Budget) -> None:
        super().__init__()
        self.outer = outer
        self.deadline = outer.deadline
        self.solver: SmtSolver | None = None  # while it is at work
        self.next_round = FIRST_ROUND
        self.splits = -1  # as they stood when the tests began, if they have

    def follow(self, solver: SmtSolver | None) -> None:
        self.solver, self.next_round, self.splits = solver, FIRST_ROUND, -1

    def poll(self) -> None:
        self.outer.poll()
        engine = None if self.solver is None else self.solver.engine
        integers = None if engine is None else engine.integers
        if integers is None:
            return
        if self.splits < 0 and integers.rounds >= self.next_round:
            self.splits = integers.work.splits
        if self.splits == integers.work.splits:
            integers.next_omega = 0
        elif self.splits >= 0:
            self.next_round, self.splits = max(FIRST_ROUND, 3 * integers.rounds // 2), -1
