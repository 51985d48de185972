"""Chooses lemmas about products of integers, where a model gives one a wrong value.

This is incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani 2018), taken a
short way: as far as `lia` goes, which multiplies bounds and substitutes equations.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from math import prod

from certlra.coq.reification import Monomial
from certlra.coq.syntax import INTEGER, RELATIONS, CoqTerm
from certlra.coq.tactic.formulas import Formulas
from certlra.coq.tactic.product_lemmas import Lemma, ProductLemmas
from certlra.support.arrays import WordMap
from certlra.terms.model import Valuation
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import EQUAL

MOST_LEMMAS = 400
MOST_FACTORISATIONS = 1000  # partial ones that are tried


def wrong_products(formulas: Formulas, model: Valuation, among: list[CoqTerm]) -> list[Monomial]:
    """Of those that are left in the normal form of some formulas."""
    monomials = formulas.polynomials.monomials
    used = formulas.operators.terms.visit([node.literal for node in among], WordMap(0))
    return [
        monomials[index]
        for index in used
        if index in monomials
        and _product((index,), model).compare(_product(monomials[index], model))
    ]


def _product(factors: Monomial, model: Valuation) -> Rational:
    return prod((model.numbers.get(factor, ZERO) for factor in factors), start=ONE)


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


class IncrementalLinearisation:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.lemmas = ProductLemmas(formulas)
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
                found = chain(self._by_bounds(factors, bounds), self._about(factors, model))
                for proof, statement in found:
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
                is_outward = bound == 0 or (bound < 0) == is_upper
                is_kept = is_upper if atom.kind == EQUAL else is_outward  # a true equation counts
                if is_kept and abs(bound) >= abs(found.get(factors, 0)):
                    found[factors] = bound
        return found

    def _by_bounds(self, factors: Monomial, bounds: dict[Monomial, int]) -> Iterator[Lemma]:
        """The tangents that multiply up the bounds of its parts."""
        parts = _factorisation(factors, [m for m in bounds if m != factors])
        so_far = parts[0] if parts else ()
        for count, part in enumerate(parts[1:], 1):
            reached = prod(bounds[earlier] for earlier in parts[:count])
            yield self.lemmas.tangent(so_far, part, reached, bounds[part])
            so_far = tuple(sorted(so_far + part))

    def _about(self, factors: Monomial, model: Valuation) -> Iterator[Lemma]:
        """With each factor in turn set against the rest."""
        for factor in dict.fromkeys(factors):
            position = factors.index(factor)
            rest = factors[:position] + factors[position + 1 :]
            if len(factors) > 2 or position == 0:
                point = _product((factor,), model).floor(), _product(rest, model).floor()
                yield self.lemmas.tangent((factor,), rest, 0, 0)
                yield self.lemmas.tangent((factor,), rest, *point)
            for term, node in self.equations:
                has_factor = any(factor in side.term.coefficients for side in node.parts)
                if has_factor and model.truth(node.literal):
                    yield self.lemmas.scaled(rest, term)
