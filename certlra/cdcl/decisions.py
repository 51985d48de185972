"""Which literal to decide next.

The variable is the first by VSIDS that is relevant or recently active. Its sign comes from
phase saving (Pipatsrisawat and Darwiche 2007), which the theory may overrule.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.relevancy import Relevancy
from certlra.cdcl.theory import Theory
from certlra.cdcl.trail import UNASSIGNED, Level, Trail
from certlra.cdcl.vsids import ABSENT, VsidsOrder

NO_LITERAL: Final = -1
# A variable from the last hundred or so conflicts is decided even if no clause needs it.
# Refutations are much longer without that.
RECENT_ACTIVITY: Final = 2.0**-10


class Guide:
    """Another way to choose among the relevant variables."""

    def next_literal(self, decisions: "Decisions") -> Lit:
        raise NotImplementedError

    def backtrack(self) -> None:
        raise NotImplementedError


@final
class Decisions:
    def __init__(self, trail: Trail, theory: Theory) -> None:
        self.trail = trail
        self.theory = theory
        self.order = VsidsOrder()
        self.relevancy = Relevancy(trail, self.order)
        self.saved_phases = vec[Lit]()  # by variable: the literal that was true last
        self.guide: Guide | None = None
        self.count: i64 = 0

    def add_variable(self) -> None:
        self.saved_phases = append(self.saved_phases, 2 * len(self.saved_phases) + 1)
        self.order.add_variable()
        self.relevancy.add_variable()

    def next_literal(self) -> Lit:
        """NO_LITERAL once every active clause is true."""
        order = self.order
        self.relevancy.catch_up()
        if self.guide is not None:
            literal = self.guide.next_literal(self)
            self.count += i64(literal != NO_LITERAL)
            return literal
        while order.size > 0:
            variable = order.pop()
            if self.trail.values[2 * variable] == UNASSIGNED and (
                order.activity[variable] >= RECENT_ACTIVITY * order.increment
                or self.relevancy.is_needed(variable)
            ):
                self.count += 1
                return self.theory.choose_phase(self.saved_phases[variable])
        return NO_LITERAL

    def backtrack(self, level: Level) -> None:
        """Before the trail is cut back: save the phases, and refill the order."""
        literals, saved_phases, order = self.trail.literals, self.saved_phases, self.order
        recent = RECENT_ACTIVITY * order.increment
        for index in range(self.trail.level_starts.at(level), self.trail.size):
            variable = literals[index] >> 1
            saved_phases[variable] = literals[index]
            if order.positions[variable] == ABSENT and (
                order.activity[variable] >= recent or self.relevancy.is_sponsored(variable, level)
            ):
                order.insert(variable)
        self.relevancy.backtrack(level)
        if self.guide is not None:
            self.guide.backtrack()

    def reusable_level(self, level: Level) -> Level:
        """The level, from this one on, that a restart can keep (van der Tak, Ramos and Heule 2011).

        This is trail reuse: a restart would repeat the decisions that are more active than any open
        variable.
        """
        trail, order = self.trail, self.order
        while order.size > 0 and trail.values[2 * order.heap[0]] != UNASSIGNED:
            order.pop()
        rival = order.activity[order.heap[0]] if order.size > 0 else 0.0
        while level < trail.level:
            if order.activity[trail.literals[trail.level_starts.at(level)] >> 1] <= rival:
                break
            level += 1
        return level
