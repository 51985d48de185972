"""The part of a model that makes some formulas true. The rest of it may be changed at will."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.smt.preprocess.postponed import Postponed
from certlra.support.arrays import Stack, WordMap
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import AND, APPLICATION, BOOL, CHOICE, FLOOR, ITE, TermLit, TermLit64


@final
class Justification:
    """The formulas stay true as long as these atoms and the undefined Booleans keep their values.

    The other lists have the numeric terms that those atoms then depend on, in increasing order.
    """

    def __init__(self, model: Valuation, formulas: list[TermLit], postponed: Postponed) -> None:
        """The two sides of each postponed disequality count as needed, though it may be false."""
        self.model = model
        self.defined = postponed.equivalences
        self.apart = [
            model.terms.of(postponed.denied(f)).form.linear() for f in postponed.disequalities
        ]
        self.atoms: list[TermIndex] = []
        self.choices: list[TermIndex] = []
        self.floors: list[TermIndex] = []
        self.applications: list[TermIndex] = []
        self._seen = WordMap(0)
        self._waiting = Stack()
        self._open = Stack()  # false conjunctions. They come last, to share what is needed anyway
        for formula in formulas:
            model.truth(formula)
            self._need(formula >> 1)
        for gap in self.apart:
            model.number(gap)
            for index in gap.variables():
                self._need(index)
        while self._waiting.size > 0 or self._open.size > 0:
            if self._waiting.size > 0:
                self._justify(self._waiting.pop())
            else:
                self._need(self._false_part(model.terms.items[self._open.pop()].parts) >> 1)
        for found in (self.choices, self.floors, self.applications):
            found.sort()

    def branch(self, choice: TermIndex) -> Linear:
        """The one that is taken."""
        term = self.model.terms.items[choice]
        return term.branches[0 if self._is_true(term.parts[0]) else 1]

    def _is_true(self, literal: TermLit64) -> bool:
        return self.model.truths.get(literal >> 1, False) != (literal & 1 == 1)

    def _need(self, index: i64) -> None:
        if self._seen.get(index) == 0:
            self._seen.set(index, 1)
            self._waiting.push(index)

    def _justify(self, index: i64) -> None:
        term = self.model.terms.items[index]
        kind, parts = term.kind, term.parts
        if kind == BOOL and index in self.defined.by_variable:
            self._need(self.defined.by_variable[index].formula >> 1)
        elif kind == AND and not self._is_true(2 * index):
            self._open.push(index)
        elif kind == ITE:
            self._need(parts[0] >> 1)
            self._need(parts[1 if self._is_true(parts[0]) else 2] >> 1)
        elif kind == CHOICE:
            self.choices.append(index)
            self._need(parts[0] >> 1)
            for below in self.branch(index).variables():
                self._need(below)
        else:
            if term.is_atom():
                self.atoms.append(index)
            elif kind == FLOOR or kind == APPLICATION:
                (self.floors if kind == FLOOR else self.applications).append(index)
            parts_below = Stack()
            term.push_below(parts_below)
            while parts_below.size > 0:
                self._need(parts_below.pop())

    def _false_part(self, parts: vec[TermLit64]) -> TermLit64:
        """One that costs nothing more, if there is one, and else the oldest."""
        best: TermLit64 = -1
        for part in parts:
            if not self._is_true(part):
                if self._seen.get(part >> 1) == 1 or self.model.terms.of(part).kind == BOOL:
                    return part
                if best < 0:
                    best = part
        return best
