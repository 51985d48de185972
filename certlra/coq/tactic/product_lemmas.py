"""Instances of the lemmas about products in TacticLemmas.v."""

from functools import reduce

from certlra.coq.reification import Monomial
from certlra.coq.syntax import INTEGER, CoqTerm, apply, number
from certlra.coq.tactic.formulas import Formulas
from certlra.coq.tactic.reply import EXPLICIT
from certlra.coq.tactic.request import Subterm

Lemma = tuple[str, CoqTerm]  # its proof and its statement


class ProductLemmas:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas

    def scaled(self, factor: Monomial, equation: Subterm) -> Lemma:
        node = self.formulas.nodes[equation]
        sides = [self.formulas.multiply(self._node(factor), side) for side in node.parts]
        proof = f"(scaled_equation {self._text(factor)} {equation.parts[-2]} {equation.parts[-1]})"
        return proof, self._apply("Implies", node, self._relate("=", *sides))

    def tangent(self, left: Monomial, right: Monomial, first: int, second: int) -> Lemma:
        x, y, a, b = self._node(left), self._node(right), number(first), number(second)
        product = self.formulas.multiply(self._apply("Sub", x, a), self._apply("Sub", y, b))

        def case(one: list[CoqTerm], other: list[CoqTerm], sign: list[CoqTerm]) -> CoqTerm:
            quadrants = [
                self._apply("And", self._relate("<=", *one[::s]), self._relate("<=", *other[::s]))
                for s in (1, -1)
            ]
            return self._apply("Implies", self._apply("Or", *quadrants), self._relate("<=", *sign))

        zero = number(0)
        cases = case([a, x], [b, y], [zero, product]), case([a, x], [y, b], [product, zero])
        point = f"{EXPLICIT.whole(first)} {EXPLICIT.whole(second)}"
        proof = f"(tangent_plane {self._text(left)} {self._text(right)} {point})"
        return proof, self._apply("And", *cases)

    def _node(self, factors: Monomial) -> CoqTerm:
        return reduce(self.formulas.multiply, [self.formulas.unknowns[f] for f in factors])

    def _text(self, factors: Monomial) -> str:
        leaves = [str(self.formulas.leaves[self.formulas.unknowns[f]]) for f in factors]
        return reduce(lambda left, right: f"(BinInt.Z.mul {left} {right})", leaves)

    def _apply(self, kind: str, *parts: CoqTerm) -> CoqTerm:
        return apply(self.formulas.operators, kind, *parts)

    def _relate(self, relation: str, *sides: CoqTerm) -> CoqTerm:
        return apply(self.formulas.operators, relation, *sides, sort=INTEGER)
