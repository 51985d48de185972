"""Clause database reduction by LBD, the literal block distance or glue (Audemard and Simon 2009).

As in Glucose, clauses of LBD 2 stay for good, and half of the other learned ones go at growing
intervals. Here the ranking also counts how long a clause has lain idle, and an LBD is never
updated.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.cdcl.clauses import GARBAGE, LAST_USE, LBD, LITERALS, SIZE, STEP, ClauseRef
from certlra.cdcl.derivations import Derivations
from certlra.cdcl.trail import IS_FALSE, IS_TRUE, Trail
from certlra.certificate.log import StepId
from certlra.support.arrays import Stack

ALWAYS_KEPT_LBD: Final = 2
FIRST_INTERVAL: Final = 3000  # conflicts
INTERVAL_GROWTH: Final = 400
LBD_WEIGHT: Final = 300  # one more level counts as much as this many conflicts of lying idle
FIRST_COMPACTION: Final = 1 << 21  # words of the proof log


@final
class ClauseDeletion:
    def __init__(self, trail: Trail, derivations: Derivations) -> None:
        self.trail = trail
        self.clauses = trail.clauses
        self.derivations = derivations
        self.interval: i64 = FIRST_INTERVAL
        self.next_reduction: i64 = FIRST_INTERVAL
        self.collected_units: i64 = 0
        self.next_collection: i64 = 0
        self.next_compaction: i64 = FIRST_COMPACTION
        self.literals = Stack()

    def run(self, conflicts: i64) -> None:
        """Reduce the database or collect its garbage, if either is due.

        The search is at level 0, fully propagated, and no literal has a reason. So no clause is
        locked, and every ClauseRef may change.
        """
        if conflicts >= self.next_reduction:
            self.interval += INTERVAL_GROWTH
            self.next_reduction = conflicts + self.interval
            self._reduce_database(conflicts)
            self._collect_garbage()
        elif (
            self.trail.size > self.collected_units
            and self.trail.propagations >= self.next_collection
        ):
            self._collect_garbage()
        if self.derivations.log.size >= self.next_compaction:
            self._collect_garbage()
            self._compact_log()

    def _compact_log(self) -> None:
        from certlra.certificate.compaction import compact

        roots, log = Stack(), self.derivations.log
        for step in self.derivations.unit_steps:
            roots.push(step)
        clause: ClauseRef = 0
        while clause < self.clauses.size:
            roots.push(self.clauses.arena[clause + STEP])
            clause = self.clauses.end(clause)
        compact(log, roots)
        self.next_compaction = max(FIRST_COMPACTION, 2 * log.size)

    def _reduce_database(self, conflicts: i64) -> None:
        """A clause is worse the more levels it spans and the longer it has lain idle."""
        arena = self.clauses.arena
        ranked: list[int] = []
        clause: ClauseRef = 0
        while clause < self.clauses.size:
            if arena[clause + LBD] > ALWAYS_KEPT_LBD:
                idle = conflicts - arena[clause + LAST_USE]
                ranked.append((int(idle + LBD_WEIGHT * arena[clause + LBD]) << 32) + int(clause))
            clause = self.clauses.end(clause)
        ranked.sort()
        for key in ranked[len(ranked) // 2 :]:
            arena[(key & 0xFFFFFFFF) + LBD] = GARBAGE

    def _collect_garbage(self) -> None:
        """Compact the arena, without garbage, true clauses and false literals."""
        clauses, arena = self.clauses, self.clauses.arena
        for literal in range(len(self.trail.values)):
            clauses.watches.clear(literal)
        end, clauses.size = clauses.size, 0
        clause: ClauseRef = 0
        while clause < end:
            following = clauses.end(clause)
            if arena[clause + LBD] != GARBAGE and self._gather_open_literals(clause):
                last_use = arena[clause + LAST_USE]
                moved = clauses.store(self.literals, self._shortened(clause), arena[clause + LBD])
                arena[moved + LAST_USE] = last_use
            clause = following
        self.collected_units = self.trail.size
        self.next_collection = self.trail.propagations + clauses.size

    def _gather_open_literals(self, clause: ClauseRef) -> bool:
        """False if the clause is true."""
        arena, values = self.clauses.arena, self.trail.values
        self.literals.size = 0
        for position in range(clause + LITERALS, self.clauses.end(clause)):
            if values[arena[position]] == IS_TRUE:
                return False
            if values[arena[position]] != IS_FALSE:
                self.literals.push(arena[position])
        return True

    def _shortened(self, clause: ClauseRef) -> StepId:
        """The step for the open literals of a clause."""
        arena, derivations = self.clauses.arena, self.derivations
        if self.literals.size == arena[clause + SIZE]:
            return arena[clause + STEP]
        step = derivations.begin(self.literals)
        for position in range(clause + LITERALS, self.clauses.end(clause)):
            if self.trail.values[arena[position]] == IS_FALSE:
                derivations.log.add(derivations.unit_steps[arena[position] >> 1])
        derivations.log.add(arena[clause + STEP])
        return step
