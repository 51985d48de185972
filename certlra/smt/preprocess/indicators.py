"""Makes a sum of ites over constants a sum of 0-1 variables, as in an integer program.

`ite(c, 27, 0)` becomes `27·ite(c, 1, 0)`. The weight and the value of an item then share a
variable, so the simplex sees how they trade before c is decided. For the same reason each such
choice gets its bounds outright.
"""

from typing import Final, final

from certlra.certificate.log import StepId
from certlra.smt.preprocess.inferences import Addend, Inferences
from certlra.smt.preprocess.ite_lifting import CONSTANT_LEAVES, branch_case
from certlra.smt.preprocess.substitution import Substitution
from certlra.terms.linear import TermIndex, constant, difference, plus_multiple, variable
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import CHOICE, EQUAL, TRUE, TermLit, TermNode

FEWEST_SUMMED: Final = 3  # with fewer choices in a sum, there are few cases to try


@final
class Extremes:
    """The least and the greatest value of a term, with their rows."""

    def __init__(self, low: Rational, high: Rational, lower: Addend, upper: Addend) -> None:
        self.low = low
        self.high = high
        self.lower = lower
        self.upper = upper


@final
class Indicators:
    """The *indicator* of a condition is a choice on it between two whole numbers one apart."""

    def __init__(self, inferences: Inferences) -> None:
        self.inferences = inferences
        self.terms = inferences.terms
        self.leaves: dict[TermIndex, int] = {}  # of the small trees of choices between constants
        self.extremes: dict[TermIndex, Extremes] = {}
        self.by_condition: dict[TermLit, TermIndex] = {}

    def summed(self, new_terms: list[TermIndex], has_objective: bool) -> set[TermIndex]:
        """The new trees that are added to others, or under an objective, to anything."""
        fresh: set[TermIndex] = set()
        found: set[TermIndex] = set()
        for index in new_terms:
            term = self.terms.items[index]
            if term.kind == CHOICE and self._counts_leaves(index, term):
                fresh.add(index)
            elif len(term.form.variables) > 1:
                found.update(self._trees_in(list(term.form.variables), has_objective))
            else:
                for branch in term.branches:
                    if branch.size() > 1:
                        found.update(self._trees_in(branch.variables(), has_objective))
        return found & fresh

    def replace(self, choices: list[TermIndex], substitution: Substitution) -> list[TermIndex]:
        """Solve for those that an indicator can stand for. Return what is now to have bounds."""
        kept: list[TermIndex] = []
        for index in choices:
            choice = self.terms.items[index]
            if self.leaves[index] > 2:
                kept.append(index)
            elif choice.parts[0] not in self.by_condition and self._is_indicator(choice):
                self.by_condition[choice.parts[0]] = index
                kept.append(index)
        for index in choices:
            if self.leaves[index] == 2:
                indicator = self.indicator_of(self.terms.items[index].parts[0], kept)
                if indicator != index:
                    substitution.solve_for(index, *self.equality(index, indicator, TRUE))
        return kept

    def indicator_of(self, condition: TermLit, kept: list[TermIndex]) -> TermIndex:
        """One that has to be made joins `kept`."""
        low = ZERO
        while condition not in self.by_condition:
            index = self.terms.choice(condition, constant(low + ONE), constant(low)).lone_variable()
            if self._is_indicator(self.terms.items[index]):
                self.by_condition[condition] = index
                kept.append(index)
            low += ONE  # that one was made before the table had integers
        return self.by_condition[condition]

    def linked_by(self, link: TermLit) -> tuple[TermLit, StepId]:
        """The equality that a XOR or its negation implies between the indicators of its parts."""
        first, second = (self.by_condition[part] for part in self.terms.of(link).parts)
        return self.equality(first, second, link)

    def extremes_of(self, index: TermIndex) -> Extremes:
        """For a small tree, so the recursion is shallow."""
        known = self.extremes.get(index)
        if known is not None:
            return known
        lows: list[Rational] = []
        highs: list[Rational] = []
        lowers: list[list[Addend]] = []
        uppers: list[list[Addend]] = []
        for branch in self.terms.items[index].branches:
            inner = None if branch.is_constant() else self.extremes_of(branch.lone_variable())
            lows.append(branch.offset() if inner is None else inner.low)
            highs.append(branch.offset() if inner is None else inner.high)
            lowers.append([] if inner is None else [inner.lower])
            uppers.append([] if inner is None else [inner.upper])
        low, high, inferences = min(lows), max(highs), self.inferences
        lower = inferences.goal(difference(constant(low), variable(index)), False)
        upper = inferences.goal(difference(variable(index), constant(high)), False)
        inferences.by_cases(lower, index, lowers, [[], []])
        inferences.by_cases(upper, index, uppers, [[], []])
        known = self.extremes[index] = Extremes(low, high, lower, upper)
        return known

    def _is_indicator(self, choice: TermNode) -> bool:
        drop, is_typed = _drop(choice), choice.is_integer == self.terms.has_integers
        is_whole = choice.branches[0].denominator == drop.denominator == 1
        return is_typed and is_whole and abs(drop.numerator) == 1

    def _counts_leaves(self, index: TermIndex, choice: TermNode) -> bool:
        """Whether it is a small tree."""
        count = 0
        for branch in choice.branches:
            below = 1 if branch.is_constant() else self.leaves.get(branch.lone_variable(), 0)
            count += below
            if below == 0 or count > CONSTANT_LEAVES:
                return False
        self.leaves[index] = count
        return True

    def _trees_in(self, variables: list[TermIndex], has_objective: bool) -> list[TermIndex]:
        trees = [index for index in variables if index in self.leaves]
        return trees if has_objective or len(trees) >= FEWEST_SUMMED else []

    def equality(
        self, choice: TermIndex, other: TermIndex, link: TermLit
    ) -> tuple[TermLit, StepId]:
        """Between two choices of constants, with the step that the link implies it.

        The link is TRUE if they have one condition, and otherwise a literal of the XOR of theirs.
        """
        terms, log, prover = self.terms, self.inferences.log, self.inferences.prover
        self.inferences.budget.poll()
        own, unit = terms.items[choice], terms.items[other]
        flip = 0 if link == TRUE else (link & 1) ^ 1
        rate = (-_drop(own) if flip else _drop(own)) / _drop(unit)
        change = difference(variable(other), unit.branches[flip])
        equality = terms.relate(
            variable(choice), EQUAL, plus_multiple(own.branches[0], rate, change)
        )
        excess = terms.of(equality).excess()
        cases: list[StepId] = []
        for side in range(2):
            first = branch_case(terms, log, choice, side)
            second = branch_case(terms, log, other, side ^ flip)
            facts = [prover.fact(case.outcome, case.step) for case in (first, second)]
            implied = prover.imply(facts, [excess.coefficient(choice), excess.coefficient(other)])
            hints = [first.step, second.step, implied.step]
            if link != TRUE:
                hints.insert(0, log.define(link >> 1, [link ^ 1, first.escape, second.escape ^ 1]))
            cases.append(log.resolve([link ^ 1, first.escape, equality], hints))
        return equality, log.resolve([equality, link ^ 1], cases)


def _drop(choice: TermNode) -> Rational:
    """From the first of two constant branches to the second."""
    return choice.branches[0].offset() - choice.branches[1].offset()
