"""The search loop: conflict-driven clause learning, or CDCL (Marques-Silva and Sakallah 1996).

It is laid out as in MiniSat (Eén and Sörensson 2003), and drives a theory as in DPLL(T)
(Nieuwenhuis, Oliveras and Tinelli 2006). It differs from MiniSat in two ways. Every clause carries
the step that proves it, and the search ends on a partial assignment, as soon as every active clause
is true (see `relevancy`).
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import (
    GARBAGE,
    LAST_USE,
    LITERALS,
    NO_CLAUSE,
    ORIGINAL,
    STEP,
    ClauseRef,
    Clauses,
    Lit,
)
from certlra.cdcl.decisions import NO_LITERAL, Decisions
from certlra.cdcl.deletion import ClauseDeletion
from certlra.cdcl.derivations import Derivations
from certlra.cdcl.learning import Learner
from certlra.cdcl.restarts import Restarts
from certlra.cdcl.theory import Theory
from certlra.cdcl.trail import IS_FALSE, IS_TRUE, UNASSIGNED, Level, Trail
from certlra.certificate.log import NO_STEP, ProofLog, StepId
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, UNSATISFIABLE, Satisfiability
from certlra.terms.table import TermLit64

ROUNDS_BETWEEN_POLLS: Final = 256
LONGEST_KEPT_LEMMA: Final = 6
LEMMA_LBD: Final = 6
NEVER: Final = 1 << 40
THEORY_UNDECIDED: Final = -2  # from `_propagate`, in place of a clause or NO_CLAUSE


@final
class Search:
    """Between the rounds of `solve`:

    - Every stored clause has its step in the log. What is learned under assumptions holds without
      them.
    - Level k, up to `assumed_levels`, belongs to assumption k. It is empty if that was true
      already.
    - The theory has taken in a prefix of the trail, and nothing else.
    - Once `contradiction` is set, it stays set.
    """

    def __init__(self, theory: Theory, log: ProofLog, budget: Budget) -> None:
        self.theory = theory
        self.budget = budget
        self.clauses = Clauses()
        self.trail = Trail(self.clauses)
        self.decisions = Decisions(self.trail, theory)
        self.derivations = Derivations(self.trail, log)
        self.learner = Learner(self.trail, self.decisions.order, self.derivations)
        self.deletion = ClauseDeletion(self.trail, self.derivations)
        self.restarts = Restarts()
        self.scratch = Stack()
        self.clauses_added: i64 = 0
        self.assumed_levels: Level = 0
        self.most_conflicts: i64 = NEVER  # from then on, `solve` stops at its first free decision
        self.last_clause = vec[i64]()  # by literal: the number of the last one added that holds it
        self.contradiction: StepId = (
            NO_STEP  # the step for false, if no assumption is needed for it
        )
        self.refutation: StepId = NO_STEP  # the step for false, after `solve` says UNSAT

    def add_variable(self, label: TermLit64) -> Lit:
        """Return its positive literal, which is `label` in the proof."""
        literal = 2 * self.trail.add_variable()
        self.last_clause = append(append(self.last_clause, 0), 0)
        self.decisions.add_variable()
        self.derivations.add_variable(label)
        self.learner.add_variable()
        return literal

    def add_clause(self, clause: Stack, step: StepId) -> bool:
        """Add a clause at level 0. True if it is stored, as what is then left on the stack.

        Repeated and false literals go. A true clause is dropped, a unit is assigned, and an empty
        one sets `contradiction`.
        """
        values, literals, units = self.trail.values, clause.items, self.scratch
        size, clause.size, units.size = clause.size, 0, 0
        self.clauses_added += 1
        for index in range(size):
            literal = literals[index]
            if values[literal] == IS_TRUE or self.last_clause[literal ^ 1] == self.clauses_added:
                return False
            if values[literal] == IS_FALSE:
                units.push(self.derivations.unit_steps[literal >> 1])
            elif self.last_clause[literal] != self.clauses_added:
                self.last_clause[literal] = self.clauses_added
                clause.push(literal)
        if units.size > 0:
            units.push(step)
            step = self.derivations.begin(clause)
            for index in range(units.size):
                self.derivations.log.add(units.at(index))
        if clause.size > 1:
            self.clauses.store(clause, step, ORIGINAL)
        elif clause.size == 1:
            self.derivations.assign_unit(clause.at(0), step)
        elif self.contradiction == NO_STEP:
            self.contradiction = step
        return clause.size > 1

    def add_lemma(self, clause: Stack, step: StepId, is_kept: bool) -> None:
        """Add a theory lemma of distinct literals, at any level.

        If it is unit or false, the search goes back to the level at which it became so, and acts on
        it there. With `is_kept`, it is never deleted for lying idle.
        """
        if self.trail.level == 0 or clause.size < 2:
            self.backtrack(0)
            self.add_clause(clause, step)
            return
        self._put_watches_first(clause)
        first, second = clause.at(0), clause.at(1)
        level = self._level_falsified(second)
        lbd: i64 = ORIGINAL if is_kept else LEMMA_LBD
        if level == NEVER or (self.is_true(first) and self.trail.levels[first >> 1] <= level):
            self._store(clause, step, lbd)
            return
        self.backtrack(level)
        if level == 0:
            self.add_clause(clause, step)
        elif self.trail.values[first] == IS_FALSE:
            self._learn_and_backjump(self._store(clause, step, lbd))
        else:
            self.trail.assign(first, self._store(clause, step, lbd))

    def try_deciding(self, literal: Lit) -> bool:
        """Between two calls of `solve`. False if the search has no more to do than it had."""
        trail = self.trail
        is_idle = trail.propagated == trail.size and trail.level >= self.assumed_levels
        if not is_idle or trail.values[literal] != UNASSIGNED:
            return not is_idle
        self._decide(literal)
        return True

    def is_true(self, literal: Lit) -> bool:
        return self.trail.values[literal] == IS_TRUE

    def solve(self, assumptions: dict[Lit, StepId]) -> Satisfiability:
        """Search under literals that each come with their step, from level 0 if they are new.

        After SAT, the trail makes every active clause true. After UNSAT, `refutation` is set.
        UNDECIDED is the theory's answer, passed on, or says that `most_conflicts` is reached.
        """
        self.derivations.log.makes_transient = True
        answer = self._solve(assumptions)
        self.derivations.log.makes_transient = False
        return answer

    def _solve(self, assumptions: dict[Lit, StepId]) -> Satisfiability:
        trail, pending = self.trail, list(assumptions)
        self.assumed_levels = len(pending)
        rounds: i64 = 0
        while self.contradiction == NO_STEP:
            rounds += 1
            if rounds % ROUNDS_BETWEEN_POLLS == 0:
                self.budget.poll()
            conflict = self._propagate()
            if conflict == THEORY_UNDECIDED:
                return UNDECIDED
            if conflict != NO_CLAUSE:
                self._learn_and_backjump(conflict)
            elif trail.level > 0 and self._wants_restart():
                self._restart(len(pending))
            elif trail.level < len(pending):
                literal: Lit = pending[trail.level]
                if trail.values[literal] == IS_FALSE:
                    step = assumptions[literal]
                    self.refutation = self.derivations.refute([literal], step, assumptions)
                    return UNSATISFIABLE
                self._decide(literal)
            elif (literal := self.decisions.next_literal()) != NO_LITERAL:
                self._decide(literal)
                if self.learner.conflicts >= self.most_conflicts:
                    return UNDECIDED
            elif (confirmed := self.theory.final_check(trail)) == UNSATISFIABLE:
                self._learn_and_backjump(self._store_lemma())
            else:
                return confirmed
        self.refutation = self.contradiction
        return UNSATISFIABLE

    def backtrack(self, level: Level) -> None:
        """Undo every level above this one, in the decision heuristics, the trail and the theory."""
        if level < self.trail.level:
            self.decisions.backtrack(level)
            self.trail.backtrack(level)
            self.theory.backtrack(self.trail.size)

    def _propagate(self) -> ClauseRef:
        """Unit propagation and theory propagation, in turn, until neither has more.

        Return a false clause with a literal of the level then current, or NO_CLAUSE, or
        THEORY_UNDECIDED. The theory explains each propagation at once, not lazily. That clause is
        stored as garbage: it serves as a reason, and is never watched.
        """
        trail, theory = self.trail, self.theory
        while True:
            conflict = trail.propagate()
            if trail.level == 0:
                self.derivations.settle()
                if conflict == NO_CLAUSE:
                    self.deletion.run(self.learner.conflicts)
            if conflict != NO_CLAUSE:
                return conflict
            checked = theory.check(trail)
            if checked != SATISFIABLE:
                return self._store_lemma() if checked == UNSATISFIABLE else THEORY_UNDECIDED
            while theory.next_propagation(trail):
                reason = self.clauses.store(theory.lemma, theory.lemma_step, GARBAGE)
                trail.assign(theory.lemma.at(0), reason)
            if trail.propagated == trail.size:
                return NO_CLAUSE

    def _wants_restart(self) -> bool:
        return self.restarts.is_due() or self.learner.conflicts >= self.deletion.next_reduction

    def _restart(self, assumptions: Level) -> None:
        self.restarts.note_restart()
        if self.theory.wants_restart():
            self.backtrack(0)
            self.theory.restart()
        elif self.learner.conflicts >= self.deletion.next_reduction:
            self.backtrack(0)
        else:
            self.backtrack(self.decisions.reusable_level(assumptions))

    def _decide(self, literal: Lit) -> None:
        self.trail.open_level()
        if self.trail.values[literal] == UNASSIGNED:
            self.trail.assign(literal, NO_CLAUSE)

    def _level_falsified(self, literal: Lit) -> Level:
        return self.trail.levels[literal >> 1] if self.trail.values[literal] == IS_FALSE else NEVER

    def _put_watches_first(self, clause: Stack) -> None:
        literals = clause.items
        for slot in range(min(2, clause.size)):
            for index in range(slot + 1, clause.size):
                if self._level_falsified(literals[index]) > self._level_falsified(literals[slot]):
                    literals[slot], literals[index] = literals[index], literals[slot]

    def _store(self, literals: Stack, step: StepId, lbd: i64) -> ClauseRef:
        clause = self.clauses.store(literals, step, lbd)
        self.clauses.arena[clause + LAST_USE] = self.learner.conflicts
        return clause

    def _store_lemma(self) -> ClauseRef:
        """Make the theory's conflict a clause, and go back to the highest level in it."""
        lemma, levels = self.theory.lemma, self.trail.levels
        literals = lemma.items
        self._put_watches_first(lemma)
        self.backtrack(levels[literals[0] >> 1])
        # With one literal at that level, the clause about to be learned takes its place.
        is_short = 2 <= lemma.size <= LONGEST_KEPT_LEMMA
        keep = is_short and levels[literals[0] >> 1] == levels[literals[1] >> 1]
        return self.clauses.store(lemma, self.theory.lemma_step, lemma.size if keep else GARBAGE)

    def _learn_and_backjump(self, conflict: ClauseRef) -> None:
        """Learn from a false clause, backjump, and assert the negation of the UIP.

        This is non-chronological backtracking. At level 0 there is nowhere to go, and
        `contradiction` is set instead.
        """
        clauses, learner = self.clauses, self.learner
        if self.trail.level == 0:
            literals = [
                int(item) for item in clauses.arena[conflict + LITERALS : clauses.end(conflict)]
            ]
            self.contradiction = self.derivations.refute(
                literals, clauses.arena[conflict + STEP], {}
            )
            return
        self.backtrack(learner.analyse(conflict))
        if learner.clause.size == 1:
            self.derivations.assign_unit(learner.clause.at(0), learner.step)
        else:
            clause = self._store(learner.clause, learner.step, learner.lbd)
            self.trail.assign(learner.clause.at(0), clause)
        self.decisions.order.decay()
        self.restarts.note_conflict(learner.lbd)
