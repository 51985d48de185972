"""Decisions that follow the theory's current values, for problems that are mostly axioms.

Program verifiers state thousands of clauses, nearly all of which any values satisfy. Deciding their
variables one by one fixes accidents of those values, which later cost conflicts, and each conflict
undoes hundreds of such decisions. So the clauses that the values break are seen to first. Each of
the rest then takes one decision, on a literal that holds already.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.decisions import NO_LITERAL, RECENT_ACTIVITY, Decisions, Guide
from certlra.cdcl.relevancy import NO_OWNER
from certlra.cdcl.trail import IS_TRUE, UNASSIGNED

MOST_PASSES: Final = 8  # over the clauses, between two backtracks


class Outlook:
    """What the theory's values say. It only steers, and may be wrong."""

    def seems_true(self, literal: Lit) -> bool:
        raise NotImplementedError

    def choose_phase(self, literal: Lit) -> Lit:
        """In place of the theory's."""
        raise NotImplementedError

    def is_informative(self) -> bool:
        """Whether it is worth a look at every clause."""
        raise NotImplementedError


@final
class ValueGuide(Guide):
    """It goes round the clauses of `Relevancy`, until a whole pass finds none broken."""

    def __init__(self, outlook: Outlook) -> None:
        self.outlook = outlook
        self.cursor: i64 = 0
        self.since_broken: i64 = 0  # words of clauses looked at
        self.since_backtrack: i64 = 0

    def next_literal(self, decisions: Decisions) -> Lit:
        """The variables of recent conflicts still come first."""
        order, relevancy, values = decisions.order, decisions.relevancy, decisions.trail.values
        while order.size > 0:
            is_recent = order.activity[order.heap[0]] >= RECENT_ACTIVITY * order.increment
            if not is_recent and (literal := self._mending_literal(decisions)) != NO_LITERAL:
                return literal
            variable = order.pop()
            if values[2 * variable] != UNASSIGNED:
                continue
            if not is_recent:
                if not relevancy.is_needed(variable):
                    continue
                literal = self._holding_literal(decisions, relevancy.needy_clause)
                if literal != NO_LITERAL:
                    order.insert(variable)
                    return literal
            return self.outlook.choose_phase(decisions.saved_phases[variable])
        return NO_LITERAL

    def backtrack(self) -> None:
        self.since_broken = self.since_backtrack = 0

    def _mending_literal(self, decisions: Decisions) -> Lit:
        """One of the next clause that the values break."""
        words, size = decisions.relevancy.words.items, decisions.relevancy.words.size
        if not self.outlook.is_informative():
            return NO_LITERAL
        while self.since_broken < size and self.since_backtrack < MOST_PASSES * size:
            clause = self.cursor if self.cursor < size else 0
            self.cursor = words[clause + 1]
            self.since_broken += self.cursor - clause
            self.since_backtrack += self.cursor - clause
            is_open = _is_open(decisions, clause)
            if is_open and self._holding_literal(decisions, clause) == NO_LITERAL:
                self.since_broken = 0
                return _favourite(decisions, clause)
        return NO_LITERAL

    def _holding_literal(self, decisions: Decisions, clause: i64) -> Lit:
        words, values = decisions.relevancy.words.items, decisions.trail.values
        for position in range(clause + 2, words[clause + 1]):
            if values[words[position]] == UNASSIGNED and self.outlook.seems_true(words[position]):
                return words[position]
        return NO_LITERAL


def _is_open(decisions: Decisions, clause: i64) -> bool:
    """Whether it is active, and not yet true."""
    words, values = decisions.relevancy.words.items, decisions.trail.values
    if words[clause] != NO_OWNER and values[words[clause]] != IS_TRUE:
        return False
    position, end = clause + 2, words[clause + 1]
    while position < end and values[words[position]] != IS_TRUE:
        position += 1
    return position == end


def _favourite(decisions: Decisions, clause: i64) -> Lit:
    """Of its unassigned literals: one that was true last, or else the most active."""
    words, activity = decisions.relevancy.words.items, decisions.order.activity
    best: Lit = NO_LITERAL
    for position in range(clause + 2, words[clause + 1]):
        literal = words[position]
        if decisions.trail.values[literal] == UNASSIGNED:
            if decisions.saved_phases[literal >> 1] == literal:
                return literal
            if best == NO_LITERAL or activity[literal >> 1] > activity[best >> 1]:
                best = literal
    return best
