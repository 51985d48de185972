"""Lemmas about products of integers, where a model gives one a wrong value.

This is incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani 2018), taken a
short way: as far as `lia` goes, which multiplies bounds and substitutes equations.
"""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import chain
from math import prod

from certlra.coq.reification import Monomial
from certlra.coq.syntax import INTEGER, RELATIONS, CoqTerm, apply, number
from certlra.coq.tactic.formulas import Formulas
from certlra.coq.tactic.reply import EXPLICIT
from certlra.support.arrays import WordMap
from certlra.terms.model import Valuation
from certlra.terms.rational import ONE, ZERO
from certlra.terms.table import EQUAL

Lemma = tuple[str, CoqTerm]  # its proof and its statement
MOST_LEMMAS = 400
MOST_FACTORISATIONS = 1000  # partial ones that are tried


def wrong_products(formulas: Formulas, model: Valuation, among: list[CoqTerm]) -> list[Monomial]:
    """Of those that are left in the normal form of some formulas."""
    values, monomials = model.numbers, formulas.polynomials.monomials
    used = formulas.operators.terms.visit([node.literal for node in among], WordMap(0))
    return [
        monomials[index]
        for index in used
        if index in monomials
        and values.get(index, ZERO).compare(
            prod((values.get(f, ZERO) for f in monomials[index]), start=ONE)
        )
    ]


def _factorisation(whole: Monomial, parts: list[Monomial]) -> list[Monomial]:
    """Into as many of the longest parts as will do. Nothing if a short search finds none."""
    parts = sorted(parts, key=len, reverse=True)
    waiting: list[tuple[Counter[int], int, list[Monomial]]] = [(Counter(whole), 0, [])]
    for _ in range(MOST_FACTORISATIONS):
        if not waiting:
            break
        rest, first, chosen = waiting.pop()
        if not rest:
            return chosen
        if first < len(parts):
            waiting.append((rest, first + 1, chosen))
            if Counter(parts[first]) <= rest:
                waiting.append((rest - Counter(parts[first]), first, [*chosen, parts[first]]))
    return []


class ProductLemmas:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.proofs: set[str] = set()
        self.comparisons = [
            node
            for node in formulas.nodes.values()
            if node.kind in RELATIONS and node.sort == INTEGER
        ]
        self.added: list[CoqTerm] = []
        self.equations = [
            (term, node)
            for term, node in formulas.nodes.items()
            if node.kind == "=" and node.sort == INTEGER
        ]

    def against(self, model: Valuation) -> list[Lemma]:
        """Those that are new."""
        lemmas, bounds = [], self._bounds(model)
        for factors in wrong_products(self.formulas, model, self.comparisons + self.added):
            if all(self.formulas.unknowns[factor].sort == INTEGER for factor in factors):
                for proof, statement in chain(
                    self._by_bounds(factors, bounds), self._about(factors, model)
                ):
                    if proof not in self.proofs and len(self.proofs) < MOST_LEMMAS:
                        self.proofs.add(proof)
                        lemmas.append((proof, statement))
        self.added += [statement for _, statement in lemmas]
        return lemmas

    def _bounds(self, model: Valuation) -> dict[Monomial, int]:
        """On the monomials that the goal's comparisons keep to one side of zero: the furthest."""
        terms, found = self.formulas.operators.terms, dict[Monomial, int]()
        for node in self.comparisons:
            atom = terms.of(node.literal)
            if atom.is_atom() and len(atom.form.variables) == 1:
                is_upper = model.truth(node.literal & ~1)
                bound = atom.bound.floor() + (not is_upper)
                factors = self.formulas.polynomials.factors(atom.form.variables[0])
                is_outward = (
                    is_upper if atom.kind == EQUAL else bound == 0 or (bound < 0) == is_upper
                )
                if is_outward and abs(bound) >= abs(found.get(factors, 0)):
                    found[factors] = bound
        return found

    def _by_bounds(self, factors: Monomial, bounds: dict[Monomial, int]) -> Iterator[Lemma]:
        """The tangents that multiply up the bounds of its parts."""
        parts = _factorisation(factors, [m for m in bounds if m != factors])
        so_far = parts[0] if parts else ()
        for count, part in enumerate(parts[1:], 1):
            yield self._tangent(so_far, part, prod(bounds[m] for m in parts[:count]), bounds[part])
            so_far = tuple(sorted(so_far + part))

    def _about(self, factors: Monomial, model: Valuation) -> Iterator[Lemma]:
        for factor in dict.fromkeys(factors):
            position = factors.index(factor)
            rest = factors[:position] + factors[position + 1 :]
            if len(factors) > 2 or position == 0:
                yield self._tangent((factor,), rest, 0, 0)
                point = [prod(self._value(f, model) for f in side) for side in ((factor,), rest)]
                yield self._tangent((factor,), rest, *point)
            for term, node in self.equations:
                if model.truth(node.literal) and any(
                    factor in side.term.coefficients for side in node.parts
                ):
                    sides = f"{term.parts[-2]} {term.parts[-1]}"
                    scaled = [self.formulas.multiply(self._node(rest), side) for side in node.parts]
                    statement = self._apply("Implies", node, self._relate("=", *scaled))
                    yield f"(scaled_equation {self._text(rest)} {sides})", statement

    def _tangent(self, left: Monomial, right: Monomial, first: int, second: int) -> Lemma:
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

    def _value(self, factor: int, model: Valuation) -> int:
        return model.numbers.get(factor, ZERO).floor()

    def _node(self, factors: Monomial) -> CoqTerm:
        return reduce(self.formulas.multiply, [self.formulas.unknowns[f] for f in factors])

    def _text(self, factors: Monomial) -> str:
        leaves = [str(self.formulas.leaves[self.formulas.unknowns[f]]) for f in factors]
        return reduce(lambda left, right: f"(BinInt.Z.mul {left} {right})", leaves)

    def _apply(self, kind: str, *parts: CoqTerm) -> CoqTerm:
        return apply(self.formulas.operators, kind, *parts)

    def _relate(self, relation: str, *sides: CoqTerm) -> CoqTerm:
        return apply(self.formulas.operators, relation, *sides, sort=INTEGER)
