"""The theory solver's side of DPLL(T) (Nieuwenhuis, Oliveras and Tinelli 2006).

This base class is the theory with no constraints, under which the search is a plain SAT solver.
"""

from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.trail import Trail
from certlra.certificate.log import StepId
from certlra.support.arrays import Stack
from certlra.support.satisfiability import SATISFIABLE, Satisfiability


class Theory:
    def __init__(self) -> None:
        # After either check says UNSAT: a clause whose literals are all false, and its step.
        self.lemma = Stack()
        self.lemma_step: StepId = 0

    def check(self, trail: Trail) -> Satisfiability:
        """After unit propagation: take in the new literals, and look for a conflict.

        This is early pruning, so it is allowed to miss one.
        """
        return SATISFIABLE

    def next_propagation(self, trail: Trail) -> bool:
        """Theory propagation, after `check` says SAT. False if there is no more.

        Otherwise `lemma` is a clause whose first literal is unassigned, and whose others are false.
        """
        return False

    def final_check(self, trail: Trail) -> Satisfiability:
        """With no decision left to make: whether the literals taken in are consistent.

        A theory that says SAT without being certain must see that its own caller searches on.
        """
        return SATISFIABLE

    def backtrack(self, trail_size: i64) -> None:
        """Forget all but the first literals of the trail."""

    def wants_restart(self) -> bool:
        """Whether the next restart should go all the way back, and then call `restart`."""
        return False

    def restart(self) -> None:
        """The search is at level 0."""

    def choose_phase(self, literal: Lit) -> Lit:
        """Which of a literal and its negation to decide. The search would take `literal`."""
        return literal
