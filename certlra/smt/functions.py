"""Uninterpreted functions, by Ackermann's reduction (Ackermann 1954), applied lazily.

To the engine, an application is a variable. Where a model gives two values to one function at one
point, the lemma that equal arguments give equal values is added, and the search goes on.
"""

from typing import Final, TypeAlias, final

from certlra.certificate.log import ProofLog, StepId
from certlra.smt.justification import Justification
from certlra.smt.preprocess.conjuncts import all_conjuncts
from certlra.smt.preprocess.postponed import Postponed
from certlra.smt.spreading import Spreading
from certlra.terms.linear import TermIndex, difference, variable
from certlra.terms.model import Call, Valuation
from certlra.terms.rational import MINUS_ONE, ONE, ZERO, Rational
from certlra.terms.table import AT_MOST, EQUAL, FALSE, TermLit, TermNode, Terms

# Formulas that are true of any functions, each with the step whose clause is just that formula.
Theorems: TypeAlias = dict[TermLit, StepId]
Pairs: TypeAlias = list[tuple[TermIndex, TermIndex]]  # of applications, the older first

MOST_SPREADINGS: Final = 4
FEW_CLASHES: Final = 3


@final
class Functions:
    """The applications in the formulas of one query."""

    def __init__(
        self, terms: Terms, formulas: list[TermLit], log: ProofLog, postponed: Postponed | None
    ) -> None:
        self.terms = terms
        self.formulas = formulas
        self.log = log
        self.postponed = postponed or Postponed(terms, log)
        self.conjuncts: list[TermLit] = []  # found for the first candidate, if there is one
        self.paired: set[tuple[TermIndex, TermIndex]] = set()
        self.clash_counts: dict[TermIndex, int] = {}  # in how many rounds

    def examine(self, candidate: Valuation) -> Valuation | Theorems:
        """A model with a table for each function, or else some theorems that the engine lacks.

        Only the applications that justify the formulas count. If some of those clash, the values
        are moved apart, and lemmas are made for those that clash still.
        """
        postponed = self.postponed
        postponed.equivalences.complete(candidate)
        if not self.conjuncts:
            found = all_conjuncts(self.terms, ProofLog(), self.formulas)
            self.conjuncts = [conjunct.literal for conjunct in found]
        encoded = [literal for literal in self.conjuncts if not postponed.holds(literal)]
        justification = Justification(candidate, encoded, postponed)
        model, clashes = self._tabulated(candidate, justification.applications)
        theorems = postponed.broken(model)
        if clashes or theorems:
            moved, lasting = self._moved_apart(candidate, justification)
            broken = postponed.broken(moved)
            if not lasting and not broken:
                return moved
            lasting = [pair for pair in lasting if self._breaks_congruence(candidate, *pair)]
            if lasting or broken:
                clashes, theorems = lasting, broken
        postponed.release(theorems)
        for first, second in clashes + self._likely_pairs(clashes, justification.applications):
            self._add_lemmas(first, second, theorems)
        return theorems or model

    def _moved_apart(
        self, candidate: Valuation, justification: Justification
    ) -> tuple[Valuation, Pairs]:
        """If two applications part while their arguments cannot, it tries again with them tied."""
        ties: Pairs = []
        for _ in range(MOST_SPREADINGS):
            moved = Spreading(justification).spread(ties)
            model, clashes = self._tabulated(moved, justification.applications)
            parted = [(one, other) for one, other in clashes if self._agree(candidate, one, other)]
            if not parted:
                break
            ties += parted
        return model, clashes

    def _likely_pairs(self, clashes: Pairs, applications: list[TermIndex]) -> Pairs:
        """An application that keeps clashing gets ever more partners, and not one a round."""
        items, likely = self.terms.items, []
        self.paired.update(clashes)
        for index in sorted({index for pair in clashes for index in pair}):
            count = self.clash_counts[index] = self.clash_counts.get(index, 0) + 1
            wanted = 0 if count < FEW_CLASHES else 1 << count
            for other in applications if wanted > 0 else []:
                pair = min(index, other), max(index, other)
                is_new = other != index and pair not in self.paired
                if wanted > 0 and is_new and _may_meet(items[index], items[other]):
                    self.paired.add(pair)
                    likely.append(pair)
                    wanted -= 1
        return likely

    def _tabulated(
        self, candidate: Valuation, applications: list[TermIndex]
    ) -> tuple[Valuation, Pairs]:
        """A model with tables, or else the same values and the pairs that disagree at a point."""
        model, entries = Valuation(self.terms), dict[Call, Rational]()
        firsts: dict[Call, TermIndex] = {}
        clashes: Pairs = []
        for index in applications:
            call, value = candidate.call(self.terms.items[index]), self._value(candidate, index)
            first = firsts.setdefault(call, index)
            if first == index:
                entries[call] = value
            elif value.compare(entries[call]) != 0:
                clashes.append((first, index))
        model.truths, model.numbers = candidate.truths.copy(), candidate.numbers.copy()
        model.entries = None if clashes else entries
        self.postponed.equivalences.complete(model)
        return model, clashes

    def _value(self, candidate: Valuation, application: TermIndex) -> Rational:
        value = candidate.numbers.get(application, ZERO)
        if self.terms.items[application].name in self.terms.predicates:
            return ONE if value.numerator > 0 else ZERO
        return value

    def _breaks_congruence(self, candidate: Valuation, first: TermIndex, second: TermIndex) -> bool:
        """If so, the engine does not have the lemmas of this pair yet."""
        if candidate.call(self.terms.items[first]) != candidate.call(self.terms.items[second]):
            return False
        return not self._agree(candidate, first, second)

    def _agree(self, candidate: Valuation, first: TermIndex, second: TermIndex) -> bool:
        return self._value(candidate, first).compare(self._value(candidate, second)) == 0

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


def _may_meet(one: TermNode, other: TermNode) -> bool:
    """Whether they apply one function, to arguments that are not plainly apart."""
    if one.name != other.name or one.is_integer != other.is_integer:
        return False
    if len(one.branches) != len(other.branches):
        return False
    gaps = [difference(one.branches[at], other.branches[at]) for at in range(len(one.branches))]
    return not any(gap.is_constant() and gap.constant != 0 for gap in gaps)
