"""Asserted equivalences of a Boolean variable and a formula, taken as the variable's definition.

Program verifiers name every condition in this way. As an assertion, each would have to be decided
at every turn. As a definition, it matters only while the variable does.
"""

from typing import final

from certlra.certificate.log import ProofLog, StepId
from certlra.support.arrays import Stack
from certlra.terms.linear import TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import BOOL, XOR, TermLit, Terms


@final
class Equivalence:
    """A proved literal, which says that a variable has the value of a formula."""

    def __init__(self, literal: TermLit, step: StepId, formula: TermLit) -> None:
        self.literal = literal
        self.step = step
        self.formula = formula


@final
class Equivalences:
    """`by_variable` has each variable after those that its formula depends on."""

    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.terms = terms
        self.log = log
        self.by_variable: dict[TermIndex, Equivalence] = {}
        self.literals: set[TermLit] = set()  # that say so

    def choose(self, facts: dict[TermLit, StepId]) -> None:
        """Once, before any variable is encoded."""
        offered: dict[TermIndex, Equivalence] = {}
        for literal, step in facts.items():
            term = self.terms.of(literal)
            for side in range(2 if term.kind == XOR else 0):
                variable, other = term.parts[side] >> 1, term.parts[1 - side]
                if self.terms.items[variable].kind == BOOL and variable not in offered:
                    offered[variable] = Equivalence(literal, step, other ^ 1 ^ (literal & 1))
                    break
        for chosen in self._without_cycles(offered):
            self.by_variable[chosen] = offered[chosen]
            self.literals.add(offered[chosen].literal)

    def implied(self, literal: TermLit) -> tuple[TermLit, StepId]:
        """What the literal of a defined variable implies, and the step for that clause."""
        known = self.by_variable[literal >> 1]
        clause = [literal ^ 1, known.formula ^ (literal & 1)]
        opened = self.log.define(known.literal >> 1, [known.literal ^ 1, *clause])
        return clause[1], self.log.resolve(clause, [known.step, opened])

    def complete(self, model: Valuation) -> None:
        """Give the defined variables their values, before any formula is evaluated."""
        for variable, known in self.by_variable.items():
            model.truths[variable] = model.truth(known.formula)

    def _without_cycles(self, offered: dict[TermIndex, Equivalence]) -> list[TermIndex]:
        """By Kahn's topological sort (1962). Where that is stuck, a variable stays undefined."""
        users: dict[TermIndex, list[TermIndex]] = {variable: [] for variable in offered}
        counts: dict[TermIndex, int] = {}  # of the terms directly below, until they are placed
        waiting, below = list(offered), Stack()
        while waiting:
            index = waiting.pop()
            self.terms.items[index].push_below(below)
            if index in offered:
                below.push(offered[index].formula >> 1)
            counts[index] = below.size
            while below.size > 0:
                part = int(below.pop())
                if part not in users:
                    users[part] = []
                    waiting.append(part)
                users[part].append(index)
        ready, unplaced = [index for index, count in counts.items() if count == 0], list(offered)
        order: list[TermIndex] = []
        while ready or unplaced:
            if ready:
                index = ready.pop()
                order += [index] if index in offered else []
            else:
                index = unplaced.pop()
                if counts[index] <= 0:
                    continue
                counts[index] = -1
            for user in users[index]:
                counts[user] -= 1
                if counts[user] == 0:
                    ready.append(user)
        return order
