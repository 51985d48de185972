"""Frees the terms that are no longer in use, by copying the others to a new table."""

from typing import final

from certlra.terms.linear import Linear, TermIndex
from certlra.terms.packed_sum import PackedSum
from certlra.terms.table import (
    AND,
    APPLICATION,
    BOOL,
    CHOICE,
    FLOOR,
    ITE,
    NUMBER,
    TRUE,
    XOR,
    TermLit,
    TermNode,
    Terms,
)


@final
class Compaction:
    """The old table is left as it is. The terms keep their order."""

    def __init__(self, old: Terms, live: list[TermIndex]) -> None:
        """Whatever is below a live term is live."""
        self.terms = Terms()
        self.terms.has_integers = old.has_integers
        self._literals: dict[TermIndex, TermLit] = {0: TRUE}
        self._numbers: dict[TermIndex, Linear] = {}
        self._total = PackedSum()
        for index in sorted(live):
            node = old.items[index]
            if node.kind == NUMBER or len(node.branches) > 0:
                self._numbers[index] = self._numeric(node)
            elif index != 0:
                self._literals[index] = self._formula(node)
        self.terms.predicates = old.predicates & {old.items[index].name for index in live}
        elements = old.elements.intersection(self._numbers)
        self.terms.elements = {self._numbers[index].lone_variable() for index in elements}

    def literal(self, old: TermLit) -> TermLit:
        return self._literals[old >> 1] ^ (old & 1)

    def linear(self, old: Linear) -> Linear:
        self._total.clear()
        self._total.add(Linear(None, old.constant, 1), 1, old.denominator)
        for index, coefficient in old.coefficients.items():
            self._total.add(self._numbers[index], coefficient, old.denominator)
        new = self._total.result()
        if old.other_sort:
            return new.with_other_sort(old.other_sort)
        return new.with_sort(old.has_int_sort)

    def _numeric(self, node: TermNode) -> Linear:
        terms, branches = self.terms, [self.linear(branch) for branch in node.branches]
        if node.kind == CHOICE:
            return terms.choice(self.literal(node.parts[0]), branches[0], branches[1])
        if node.kind == FLOOR:
            return terms.floor(branches[0])
        if node.kind == APPLICATION:
            return terms.application(node.name, node.is_integer, branches)
        return terms.integer(node.name) if node.is_integer else terms.real(node.name)

    def _formula(self, node: TermNode) -> TermLit:
        terms, parts = self.terms, [self.literal(part) for part in node.parts]
        if node.kind == BOOL:
            return terms.boolean(node.name)
        if node.kind == AND:
            return terms.conjunction(parts)
        if node.kind == XOR:
            return terms.xor(parts[0], parts[1])
        if node.kind == ITE:
            return terms.ite(parts[0], parts[1], parts[2])
        return terms.compare(node.kind, self.linear(node.excess()))
