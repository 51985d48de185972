"""Uninterpreted functions, by Ackermann's reduction (Ackermann 1954), applied lazily.

To the engine, an application is a variable. Where a model gives two values to one function at one
point, the lemma that equal arguments give equal values is added, and the search goes on.
"""

from typing import TypeAlias, final

from certlra.certificate.log import ProofLog, StepId
from certlra.terms.linear import TermIndex, variable
from certlra.terms.model import Call, Valuation
from certlra.terms.rational import MINUS_ONE, ONE, ZERO, Rational
from certlra.terms.table import AT_MOST, EQUAL, FALSE, TermLit, Terms

# Formulas that are true of any functions, each with the step whose clause is just that formula.
Theorems: TypeAlias = dict[TermLit, StepId]


@final
class Functions:
    """The applications in the formulas of one query."""

    def __init__(self, terms: Terms, formulas: list[TermLit], log: ProofLog) -> None:
        self.terms = terms
        self.formulas = formulas
        self.log = log
        self.applications: list[TermIndex] = []  # found for the first candidate, if there is one

    def examine(self, candidate: Valuation) -> Valuation | Theorems:
        """A model with a table for each function, or else some lemmas that the candidate breaks.

        The first application at a point decides the value there. The others often do not matter,
        so the formulas are tried with those values before any lemma is made.
        """
        model, entries = Valuation(self.terms), dict[Call, Rational]()
        model.truths, model.numbers = candidate.truths.copy(), candidate.numbers.copy()
        model.entries = entries
        firsts: dict[Call, TermIndex] = {}
        clashes: list[tuple[TermIndex, TermIndex]] = []
        self.applications = self.applications or self.terms.applications_in(self.formulas)
        for index in self.applications:
            call, value = model.call(self.terms.items[index]), self._value(candidate, index)
            first = firsts.setdefault(call, index)
            if first == index:
                entries[call] = value
            elif value.compare(entries[call]) != 0:
                clashes.append((min(first, index), max(first, index)))
        if not clashes or all(model.truth(formula) for formula in self.formulas):
            return model
        lemmas: Theorems = {}
        for first, second in clashes:
            if self._breaks_congruence(candidate, first, second):
                self._add_lemmas(first, second, lemmas)
        assert lemmas  # up to the first clash, the two valuations agree
        return lemmas

    def _value(self, candidate: Valuation, application: TermIndex) -> Rational:
        value = candidate.numbers.get(application, ZERO)
        if self.terms.items[application].name in self.terms.predicates:
            return ONE if value.numerator > 0 else ZERO
        return value

    def _breaks_congruence(self, candidate: Valuation, first: TermIndex, second: TermIndex) -> bool:
        """If so, the engine does not have the lemmas of this pair yet."""
        if candidate.call(self.terms.items[first]) != candidate.call(self.terms.items[second]):
            return False
        return self._value(candidate, first).compare(self._value(candidate, second)) != 0

    def _add_lemmas(self, first: TermIndex, second: TermIndex, lemmas: Theorems) -> None:
        terms, one, other = self.terms, self.terms.items[first], self.terms.items[second]
        pairs = zip(one.branches, other.branches, strict=True)
        unlike = [terms.relate(left, EQUAL, right) ^ 1 for left, right in pairs]
        same = terms.relate(variable(first), EQUAL, variable(second))
        step = self.log.define(terms.congruence(first, second), [*unlike, same])
        if one.name not in terms.predicates:
            self._add_clause([*unlike, same], [step], lemmas)
            return
        # An equivalence of the two truth values costs the simplex no row, as the equality would.
        for premise, conclusion, sign in ((first, second, ONE), (second, first, MINUS_ONE)):
            holds = terms.compare(AT_MOST, variable(premise)) ^ 1
            fails = terms.compare(AT_MOST, variable(conclusion))
            conflict = self.log.comb([same, holds, fails], [sign, ONE, ONE], FALSE)
            self._add_clause([*unlike, holds ^ 1, fails ^ 1], [step, conflict], lemmas)

    def _add_clause(self, clause: list[TermLit], hints: list[StepId], lemmas: Theorems) -> None:
        """One that follows from the hints."""
        formula = self.terms.disjunction(clause)
        parts = self.terms.of(formula).parts
        opened = [self.log.define(formula >> 1, [formula, part]) for part in parts]
        lemmas[formula] = self.log.resolve([formula], opened + hints)
