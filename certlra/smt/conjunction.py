"""Formulas that are conjunctions of comparisons, and Fourier-Motzkin as their engine."""

from typing import final

from certlra.arith.fourier_motzkin import FourierMotzkin
from certlra.budget import Budget
from certlra.certificate.facts import Fact, Prover
from certlra.certificate.trimming import TrimmedProof
from certlra.errors import NotConjunctionError
from certlra.terms.linear import Linear
from certlra.terms.model import Model
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import AND, EQUAL, FALSE, REAL, TRUE, Terms


@final
class Disequality:
    def __init__(self, literal: int, step: int, origin: int) -> None:
        self.literal = literal
        self.step = step
        self.origin = origin


@final
class Conjunction:
    """The comparisons in some formulas, each once. Its origin is the first that holds it."""

    def __init__(self, terms: Terms, formulas: list[int]) -> None:
        self.terms = terms
        self.prover = Prover(terms)
        self.facts: list[Fact] = []
        self.origins: list[int] = []
        self.disequalities: list[Disequality] = []
        self.seen = {TRUE}
        for origin, formula in enumerate(formulas):
            self._split(formula, origin)

    def forbid_disequalities(self) -> None:
        if self.disequalities:
            raise NotConjunctionError(self.disequalities[0].origin)

    def decide(self, budget: Budget) -> Model | TrimmedProof:
        """A convex set avoids some hyperplanes unless it lies within one of them."""
        log = self.prover.log
        model = self._solve(self.facts, budget)
        if isinstance(model, int):
            return TrimmedProof(log, model)
        avoided: list[Linear] = []
        for disequality in self.disequalities:
            avoided.append(self.terms.of(disequality.literal).excess())
            if model.known_number(avoided[-1]).numerator == 0:
                other = self._leave_hyperplane(disequality, budget)
                if isinstance(other, int):
                    return TrimmedProof(log, other)
                model = _point_between(model, other, avoided)
        return model

    def _split(self, formula: int, origin: int) -> None:
        log = self.prover.log
        waiting = [(formula, log.assume(formula, origin))]
        while waiting:
            literal, step = waiting.pop()
            term = self.terms.of(literal)
            if literal in self.seen:
                continue
            self.seen.add(literal)
            is_plain = term.is_atom() and all(
                self.terms.items[v].kind == REAL for v in term.form.variables
            )
            if term.kind == AND and literal & 1 == 0:
                for part in reversed(term.parts):
                    opened = log.define(literal >> 1, [literal ^ 1, part])
                    waiting.append((part, log.resolve([part], [step, opened])))
            elif not is_plain and literal != FALSE:
                raise NotConjunctionError(origin)
            elif term.kind == EQUAL and literal & 1 == 1:
                self.disequalities.append(Disequality(literal, step, origin))
            else:
                self.facts.append(self.prover.fact(literal, step))
                self.origins.append(origin)

    def _solve(self, facts: list[Fact], budget: Budget) -> Model | int:
        """A model, or the step that derives false."""
        elimination = FourierMotzkin(self.prover, facts, set(), budget)
        contradiction = elimination.contradiction
        return elimination.model() if contradiction is None else contradiction.step

    def _leave_hyperplane(self, disequality: Disequality, budget: Budget) -> Model | int:
        equality, log = disequality.literal ^ 1, self.prover.log
        beyond = [side ^ 1 for side in self.terms.conjuncts(self.terms.of(equality))]
        hints = [disequality.step]
        for literal in beyond:
            outcome = self._solve([*self.facts, self.prover.suppose(literal)], budget)
            if isinstance(outcome, Model):
                return outcome
            hints.append(outcome)
        return log.resolve([], [*hints, log.define(equality >> 1, [equality, *beyond])])


def _point_between(start: Model, end: Model, avoided: list[Linear]) -> Model:
    """Each term is non-zero at one end, and so is zero at no more than one point of the segment."""
    parts = 1
    while True:
        point = Model(start.terms)
        for variable in start.numbers | end.numbers:
            first, last = start.numbers.get(variable, ZERO), end.numbers.get(variable, ZERO)
            point.numbers[variable] = first + (last - first) / Rational(parts)
        if all(point.known_number(term).numerator != 0 for term in avoided):
            return point
        parts += 1
