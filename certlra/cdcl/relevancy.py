"""Relevancy: spares the search decisions on variables that the problem does not need at present.

A clause of the problem is *active* if it has no owner or its owner is true. An owner is a literal
whose negation is in the clause, and which can be made false at no cost: one that stands for a
subformula, say. Once every active clause is true, the rest of the variables can be left alone.

The aim is that of Z3's relevancy propagation (de Moura and Bjørner 2007). Here it is worked out on
clauses, and limits only decisions: the theory still gets every atom that is assigned.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit, Var
from certlra.cdcl.trail import IS_TRUE, UNASSIGNED, Level, Trail
from certlra.cdcl.vsids import VsidsOrder
from certlra.support.arrays import Lists, Stack

NO_OWNER: Final = -1
NEVER_ACTIVE: Final = -2


@final
class Relevancy:
    """Every unassigned variable of an active clause is in the order, or is parked.

    That leaves out the clauses that are true for as long as they are active.
    """

    def __init__(self, trail: Trail, order: VsidsOrder) -> None:
        self.trail = trail
        self.order = order
        self.words = Stack()  # for each clause: its owner, its end, and its other literals
        self.occurrences = Lists()  # by variable
        self.owned = Lists()  # by literal
        self.parked = Lists()  # by level: variables whose active clauses are true up to there
        self.parked_at = vec[Level]()  # by variable: that level, or 0
        self.sponsors = vec[Lit]()  # by variable: the owner of its clause that became active first
        self.needy_clause: i64 = 0  # the one for which `is_needed` last said so
        self.seen: i64 = 0  # how much of the trail has activated its clauses

    def add_variable(self) -> None:
        self.parked_at = append(self.parked_at, 0)
        self.sponsors = append(self.sponsors, NEVER_ACTIVE)

    def add_clause(self, literals: Stack, owner: Lit) -> None:
        if owner != NO_OWNER and self.trail.values[owner] == IS_TRUE:
            owner = NO_OWNER
        if literals.size == 2 and (owner ^ 1 == literals.at(0) or owner ^ 1 == literals.at(1)):
            return  # propagation alone sees to it
        clause = self.words.size
        self.words.push(owner)
        self.words.push(0)
        for index in range(literals.size):
            literal = literals.at(index)
            if literal != owner ^ 1:
                self.words.push(literal)
                self.occurrences.reach(literal >> 1)
                self.occurrences.push(literal >> 1, clause)
                if owner == NO_OWNER:
                    self.sponsors[literal >> 1] = NO_OWNER
                    self.order.insert(literal >> 1)
        self.words.items[clause + 1] = self.words.size
        if owner != NO_OWNER:
            self.owned.reach(owner)
            self.owned.push(owner, clause)

    def catch_up(self) -> None:
        """Put the variables of newly active clauses in the order."""
        literals, owned = self.trail.literals, self.owned
        for index in range(self.seen, self.trail.size):
            owner = literals[index]
            if owner < len(owned.start):
                for slot in range(owned.start[owner], owned.end[owner]):
                    self._activate(owned.pool[slot], owner)
        self.seen = self.trail.size

    def is_sponsored(self, variable: Var, level: Level) -> bool:
        """Whether a clause that is active at a level may need it."""
        owner = self.sponsors[variable]
        if owner < 0:
            return owner == NO_OWNER
        return self.trail.values[owner] == IS_TRUE and self.trail.levels[owner >> 1] <= level

    def _activate(self, clause: i64, owner: Lit) -> None:
        values, levels, words = self.trail.values, self.trail.levels, self.words.items
        level, end = levels[owner >> 1], words[clause + 1]
        for position in range(clause + 2, end):
            if values[words[position]] == IS_TRUE and levels[words[position] >> 1] <= level:
                return
        for position in range(clause + 2, end):
            variable = words[position] >> 1
            if not self.is_sponsored(variable, level):
                self.sponsors[variable] = owner
            if values[2 * variable] == UNASSIGNED:
                self.order.insert(variable)

    def is_needed(self, variable: Var) -> bool:
        """Whether it is in an active clause that is not yet true. If not, park it."""
        if variable >= len(self.occurrences.start):
            return False
        values, levels, words = self.trail.values, self.trail.levels, self.words.items
        clauses = self.occurrences.pool
        level: Level = 0
        for slot in range(self.occurrences.start[variable], self.occurrences.end[variable]):
            clause = clauses[slot]
            if words[clause] != NO_OWNER and values[words[clause]] != IS_TRUE:
                continue
            position, end = clause + 2, words[clause + 1]
            while position < end and values[words[position]] != IS_TRUE:
                position += 1
            if position == end:
                self.needy_clause = clause
                return True
            level = max(level, levels[words[position] >> 1])
        if level > self.parked_at[variable]:
            self.parked.reach(level)
            self.parked.push(level, variable)
            self.parked_at[variable] = level
        return False

    def backtrack(self, level: Level) -> None:
        """Call this before the trail is cut back."""
        parked = self.parked
        for undone in range(level + 1, min(self.trail.level + 1, len(parked.start))):
            for slot in range(parked.start[undone], parked.end[undone]):
                self.order.insert(parked.pool[slot])
                self.parked_at[parked.pool[slot]] = 0
            parked.clear(undone)
        self.seen = min(self.seen, self.trail.level_starts.at(level))
