"""The literals that make a formula true in one model."""

from typing import final

from certlra.support.arrays import Stack, WordMap
from certlra.terms.linear import Linear, Sum, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import AND, BOOL, CHOICE, FLOOR, ITE, TRUE, XOR, TermLit, Terms


def below(terms: Terms, index: TermIndex) -> list[TermIndex]:
    parts = Stack()
    terms.items[index].push_below(parts)
    return parts.to_list()


def depending_on(terms: Terms, variables: set[TermIndex], formula: TermLit) -> set[TermIndex]:
    """The terms of a formula that are among some others, or have one of those below them."""
    found: set[TermIndex] = set()
    for index in terms.visit([formula], WordMap(0)):
        if index in variables or any(part in found for part in below(terms, index)):
            found.add(index)
    return found


@final
class Implicant:
    """It looks inside the terms that are `opened` and true conjunctions, and takes others whole.

    All of its literals are true in the model. `gates` lead from them to the formula, as in a case.
    """

    def __init__(self, model: Valuation, formula: TermLit, opened: set[TermIndex]) -> None:
        self.model = model
        self.terms = model.terms
        self.opened = opened
        self.atoms: list[TermLit] = []  # that are opened
        self.truths: list[TermLit] = []  # likewise, Boolean variables
        self.others: list[TermLit] = []
        self.gates: list[list[TermLit]] = []
        self.numeric: list[TermIndex] = []  # the opened terms below the atoms, parts first
        self._seen = {TRUE >> 1}
        self._waiting: list[TermIndex] = []
        disjunctions: list[TermIndex] = []  # they come last, to share what is needed anyway
        model.truth(formula)
        self._need(formula >> 1)
        while self._waiting or disjunctions:
            if not self._waiting:
                self._justify(disjunctions.pop())
            elif self._is_disjunction(index := self._waiting.pop()):
                disjunctions.append(index)
            else:
                self._justify(index)
        self.gates.sort()
        self.numeric.sort()

    def branch(self, choice: TermIndex) -> Linear:
        """The one that is taken."""
        term = self.terms.items[choice]
        return term.branches[0 if self._holding(term.parts[0] >> 1) == term.parts[0] else 1]

    def _holding(self, index: TermIndex) -> TermLit:
        return 2 * index + (0 if self.model.truths.get(index, False) else 1)

    def _is_disjunction(self, index: TermIndex) -> bool:
        return self.terms.items[index].kind == AND and self._holding(index) & 1 == 1

    def _need(self, index: TermIndex) -> None:
        if index not in self._seen:
            self._seen.add(index)
            self._waiting.append(index)

    def _justify(self, index: TermIndex) -> None:
        term, literal = self.terms.items[index], self._holding(index)
        parts = [int(part) >> 1 for part in term.parts]
        if term.kind == AND and literal & 1 == 0:
            self._gate(literal, parts)
        elif index not in self.opened:
            self.others.append(literal)
        elif term.kind == AND:
            false = [int(part) >> 1 for part in term.parts if self._holding(part >> 1) != part]
            self._gate(literal, [min(false, key=self._cost)])
        elif term.kind == XOR:
            self._gate(literal, parts)
        elif term.kind == ITE:
            self._gate(literal, [parts[0], parts[1 + (self._holding(parts[0]) & 1)]])
        elif term.kind == BOOL:
            self.truths.append(literal)
        elif term.is_atom():
            self.atoms.append(literal)
            self._need_numbers(list(term.form.variables))
        else:
            self.numeric.append(index)
            if term.kind == CHOICE:
                self._need(parts[0])
                self._need_numbers(self.branch(index).variables())
            elif term.kind == FLOOR:
                self._need_numbers(term.branches[0].variables())

    def _need_numbers(self, indexes: list[TermIndex]) -> None:
        for index in indexes:
            if index in self.opened:
                self._need(index)

    def _gate(self, literal: TermLit, reasons: list[TermIndex]) -> None:
        self.gates.append([literal, *[self._holding(index) ^ 1 for index in reasons]])
        for index in reasons:
            self._need(index)

    def _cost(self, index: TermIndex) -> int:
        """The less that a disjunct asks for, the more points its case will cover."""
        term = self.terms.items[index]
        if index in self._seen or (term.kind == BOOL and index in self.opened):
            return 0
        if term.is_atom():
            return 2 if index in self.opened else 1
        return 2 + len(term.parts)


def replaced(term: Linear, meanings: dict[TermIndex, Linear]) -> Linear:
    """With other terms in place of some of its variables."""
    total = Sum()
    rest = {v: c for v, c in term.coefficients.items() if v not in meanings}
    total.add(Linear(rest, term.constant, term.denominator))
    for index, coefficient in term.coefficients.items():
        if index in meanings:
            total.add(meanings[index], coefficient, term.denominator)
    return total.result()
