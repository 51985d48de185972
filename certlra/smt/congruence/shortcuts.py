"""New equalities for explanations to use, where those of the problem make them long.

This is dynamic Ackermann reduction (Bjørner, Dutertre and de Moura 2008) with the atoms alone, as
the closure propagates them. Without new atoms, a chain of n diamonds needs 2^n lemmas.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.smt.congruence.nodes import Node, Nodes, pair_key
from certlra.smt.preprocess.symbolic import SymbolicTerms
from certlra.support.arrays import Lists
from certlra.terms.table import EQUAL, TermLit

FEWEST_USES: Final = 12
MADE_PER_USE: Final = 8  # so many shortcuts raise the price of the next by one
SETTLED: Final = -(1 << 60)


@final
class Shortcuts:
    """Only symbolic terms get any, since they cost the simplex nothing."""

    def __init__(self, nodes: Nodes, symbolic: SymbolicTerms) -> None:
        self.nodes = nodes
        self.symbolic = symbolic
        self.literals = Lists()  # by node
        self.wanted: list[TermLit] = []  # each is to be encoded, and given to `add`
        self._uses: dict[int, int] = {}  # by pair
        self._made: i64 = 0

    def miss(self, one: Node, other: Node) -> None:
        """An explanation could have used one between two nodes."""
        key = pair_key(one, other)
        uses = self._uses[key] = self._uses.get(key, 0) + 1
        if uses >= FEWEST_USES + self._made // MADE_PER_USE:
            self._uses[key] = SETTLED
            left, right = self.nodes.meanings[one], self.nodes.meanings[other]
            if self.symbolic.holds(left.lone_variable()):
                self._made += 1
                self.wanted.append(self.nodes.terms.relate(left, EQUAL, right))

    def add(self, literal: Lit) -> None:
        self.literals.push(self.nodes.lefts[literal], literal)
        self.literals.push(self.nodes.rights[literal], literal)
