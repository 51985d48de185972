"""Logs the search's inferences as `resolve` steps.

Such a step is a RUP clause: one that follows by reverse unit propagation (Goldberg and Novikov
2003). As in LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp 2017), it lists as hints
the clauses that become unit, in order, so that the checker does not search.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import LITERALS, NO_CLAUSE, STEP, Lit
from certlra.cdcl.trail import Trail
from certlra.certificate.log import NO_STEP, RESOLVE, ProofLog, StepId
from certlra.support.arrays import Stack
from certlra.terms.table import FALSE, TermLit64


@final
class Derivations:
    """The trail's first `settled` literals are of level 0, with unit steps and no reasons."""

    def __init__(self, trail: Trail, log: ProofLog) -> None:
        self.trail = trail
        self.log = log
        self.labels = vec[TermLit64]()  # by variable: the literal that stands for it in the proof
        self.unit_steps = vec[StepId]()  # by variable, for those assigned at level 0
        self.settled: i64 = 0

    def add_variable(self, label: TermLit64) -> None:
        self.labels = append(self.labels, label)
        self.unit_steps = append(self.unit_steps, NO_STEP)

    def label(self, literal: Lit) -> TermLit64:
        """The formula that a literal of the search stands for in the proof."""
        return self.labels[literal >> 1] ^ (literal & 1)

    def begin(self, clause: Stack) -> StepId:
        """Start the step for a clause. The caller adds the hints."""
        step = self.log.begin(RESOLVE, clause.size)
        for index in range(clause.size):
            self.log.add(self.label(clause.at(index)))
        return step

    def assign_unit(self, literal: Lit, step: StepId) -> None:
        self.unit_steps[literal >> 1] = step
        self.trail.assign(literal, NO_CLAUSE)

    def settle(self) -> None:
        """At level 0, give every literal a step of its own in place of its reason."""
        trail, clauses, log = self.trail, self.trail.clauses, self.log
        for index in range(self.settled, trail.size):
            literal = trail.literals[index]
            reason = trail.reasons[literal >> 1]
            if reason != NO_CLAUSE:
                step = log.begin(RESOLVE, 1)
                log.add(self.label(literal))
                for position in range(reason + LITERALS, clauses.end(reason)):
                    if clauses.arena[position] != literal:
                        log.add(self.unit_steps[clauses.arena[position] >> 1])
                log.add(clauses.arena[reason + STEP])
                self.unit_steps[literal >> 1] = step
                trail.reasons[literal >> 1] = NO_CLAUSE
        self.settled = trail.size

    def refute(self, false_clause: list[Lit], step: StepId, assumed: dict[Lit, StepId]) -> StepId:
        """Prove the empty clause. Every decision must be an assumption, with its step given.

        This is MiniSat's final conflict analysis. An assumption that has NO_STEP, as the false
        clause may too, is only supposed: its negation joins the clause.
        """
        trail, clauses = self.trail, self.trail.clauses
        wanted = {literal >> 1 for literal in false_clause}
        hints, supposed = [step], false_clause.copy() if step == NO_STEP else []
        index = trail.size
        while wanted:
            index -= 1
            literal = trail.literals[index]
            variable, reason = literal >> 1, trail.reasons[literal >> 1]
            if variable not in wanted:
                continue
            if reason != NO_CLAUSE:
                hints.append(clauses.arena[reason + STEP])
                for position in range(reason + LITERALS, clauses.end(reason)):
                    wanted.add(clauses.arena[position] >> 1)
            elif trail.levels[variable] == 0:
                hints.append(self.unit_steps[variable])
            elif assumed[literal] == NO_STEP:
                supposed.append(literal)
            else:
                hints.append(assumed[literal])
            wanted.remove(variable)
        clause = [int(self.label(each)) ^ 1 for each in supposed if self.label(each) > FALSE]
        return self.log.resolve(clause, [hint for hint in reversed(hints) if hint != NO_STEP])
