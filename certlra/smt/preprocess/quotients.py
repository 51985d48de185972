"""Finds the floors that are one quotient, written in different ways.

Two identities bring a floor to a normal form (Graham, Knuth and Patashnik 1989, chapter 3). For a
whole u, `⌊t + u⌋ = ⌊t⌋ + u`, and for a positive whole k, `⌊(⌊t⌋ + u)/k⌋ = ⌊(t + u)/k⌋`. So the
digit `(w div 4) mod 2` is `⌊w/4⌋ - 2·⌊w/8⌋`, and a sum of digits telescopes. Branching would find
that out anew for each value of the lower digits.

An indicator of which half of its range a remainder lies in, as in a test of a bit, is a floor too.
"""

from typing import Final, final

from certlra.certificate.log import NO_STEP, StepId
from certlra.smt.preprocess.indicators import Extremes
from certlra.smt.preprocess.inferences import Addend, Inferences
from certlra.smt.preprocess.substitution import Substitution
from certlra.terms.linear import (
    Linear,
    SparseRow,
    TermIndex,
    constant,
    difference,
    negated,
    plus_multiple,
    scaled,
    shifted,
    variable,
)
from certlra.terms.ranges import ranges_of
from certlra.terms.rational import MINUS_ONE, ONE, ZERO, Rational
from certlra.terms.table import AT_MOST, EQUAL, FALSE, FormIndex, TermLit, TermNode

NO_SIDE: Final = -1


@final
class Quotient:
    """`whole` is the floor of `argument`. Its two rows say so once they have their steps."""

    def __init__(self, inferences: Inferences, whole: Linear, argument: Linear) -> None:
        self.whole = whole
        self.argument = argument
        self.lower = inferences.goal(difference(whole, argument), False)
        self.upper = inferences.goal(shifted(difference(argument, whole), MINUS_ONE), True)


@final
class Quotients:
    """A term that is solved for must keep its definition, which may bound the others."""

    def __init__(self, inferences: Inferences, substitution: Substitution) -> None:
        self.inferences = inferences
        self.terms = inferences.terms
        self.log = inferences.log
        self.substitution = substitution
        self.floors: dict[TermIndex, Quotient] = {}  # in normal form
        self.first: dict[object, Quotient] = {}  # by the key of the argument
        self.extremes: dict[FormIndex, Extremes] = {}  # of remainders and of digits

    def solves_floor(self, index: TermIndex) -> bool:
        """It must be new. Those in its argument come first."""
        quotient = Quotient(self.inferences, variable(index), self.terms.items[index].branches[0])
        for row in (quotient.lower, quotient.upper):
            row.step = self.log.define(index, [row.literal])
        self._note_remainder(quotient)
        self._note_digit(quotient)
        self.floors[index] = quotient = self._normalised(quotient)
        return self._solves(index, quotient)

    def solves_indicator(self, index: TermIndex) -> bool:
        """It must be new, and come after the floors in its condition."""
        choice = self.terms.items[index]
        low_side = self._low_side(choice.parts[0])
        if low_side == NO_SIDE or not choice.is_integer:
            return False
        return self._solves(index, self._normalised(self._half_taken(index, low_side)))

    def is_bit_test(self, condition: TermLit) -> bool:
        """Whether it says in which half of its range a remainder or a digit lies."""
        return self._low_side(condition) != NO_SIDE

    def _low_side(self, condition: TermLit) -> int:
        """The side of a choice on a bit test that is taken in the lower half."""
        test = self.terms.of(condition)
        known = self.extremes.get(test.form.index)
        if known is None or test.bound.denominator != 1:
            return NO_SIDE
        low, high, bound = known.low.numerator, known.high.numerator, test.bound.numerator
        if test.kind == AT_MOST and 2 * bound + 1 == low + high and low < high:
            return 0
        return bound - low if test.kind == EQUAL and low <= bound <= high == low + 1 else NO_SIDE

    def _solves(self, index: TermIndex, quotient: Quotient) -> bool:
        inferences, argument = self.inferences, quotient.argument
        if argument.is_constant():
            other = Quotient(inferences, constant(ZERO), argument)
        else:
            other = self.first.setdefault(argument.key(), quotient)
        excess = difference(quotient.whole, other.whole)
        equality = self.terms.compare(EQUAL, excess)
        if equality <= FALSE:
            return False
        sides = [
            inferences.by_sum(inferences.goal(excess, False), [quotient.lower, other.upper]),
            inferences.by_sum(
                inferences.goal(negated(excess), False), [other.lower, quotient.upper]
            ),
        ]
        both = self.log.define(equality >> 1, [equality, *[row.literal ^ 1 for row in sides]])
        step = self.log.resolve([equality], [sides[0].step, sides[1].step, both])
        return self.substitution.solve_for(index, equality, step)

    def _normalised(self, quotient: Quotient) -> Quotient:
        """No whole part is left in its argument, nor a floor that can be opened."""
        while True:
            argument, items = quotient.argument, self.terms.items
            divisor = argument.denominator
            part: SparseRow = {}
            for index, coefficient in argument.coefficients.items():
                if items[index].is_integer and coefficient // divisor != 0:
                    part[index] = coefficient // divisor
            whole_part = Linear(part, argument.constant // divisor, 1)
            quotient.whole = difference(quotient.whole, whole_part)
            quotient.argument = argument = difference(argument, whole_part)
            row = argument.coefficients
            nested = [index for index in row if row[index] == 1 and index in self.floors]
            if not nested or not all(items[index].is_integer for index in row):
                return quotient
            quotient = self._opened(quotient, self.floors[max(nested)])

    def _opened(self, outer: Quotient, inner: Quotient) -> Quotient:
        share = Rational(1, outer.argument.denominator)
        argument = plus_multiple(outer.argument, share, difference(inner.argument, inner.whole))
        opened = Quotient(self.inferences, outer.whole, argument)
        self.inferences.by_sum(opened.lower, [outer.lower, inner.lower.times(share)])
        self.inferences.by_sum(opened.upper, [outer.upper, inner.upper.times(share)])
        return opened

    def _note_remainder(self, floor: Quotient) -> None:
        (limits,) = ranges_of(self.terms, [floor.lower.literal, floor.upper.literal])
        low, high, form = limits.lower, limits.upper, limits.form
        if form.is_integer and low is not None and high is not None:
            steps = {row.literal: row.step for row in (floor.lower, floor.upper)}
            lower = Addend(negated(form.linear()), low.literal, steps[low.literal])
            upper = Addend(form.linear(), high.literal, steps[high.literal])
            self.extremes[form.index] = Extremes(low.value, high.value, lower, upper)

    def _note_digit(self, floor: Quotient) -> None:
        """That is the quotient of a term that has extremes."""
        inferences, argument = self.inferences, floor.argument
        form = self.terms.form_of(argument)
        known = self.extremes.get(form.index)
        if known is None:
            return
        rate = argument.ratio_to(form.linear())
        ends = [
            Rational((rate * end + argument.offset()).floor()) for end in (known.low, known.high)
        ]
        rows = [known.lower.times(rate), known.upper.times(rate)]
        if rate.numerator < 0:
            ends, rows = ends[::-1], [row.times(MINUS_ONE) for row in rows[::-1]]
        lower = inferences.goal(difference(constant(ends[0]), floor.whole), False)
        upper = inferences.goal(difference(floor.whole, constant(ends[1])), False)
        inferences.by_sum(lower, [floor.upper, rows[0]])
        inferences.by_sum(upper, [floor.lower, rows[1]])
        own = self.terms.form_of(floor.whole)
        self.extremes[own.index] = Extremes(ends[0], ends[1], lower, upper)

    def _half_taken(self, index: TermIndex, low_side: int) -> Quotient:
        """For the indicator of a bit test: 0 in the lower half of the range, and 1 in the upper."""
        terms, choice = self.terms, self.terms.items[index]
        test = terms.of(choice.parts[0])
        known = self.extremes[test.form.index]
        width = (known.high - known.low + ONE) / Rational(2)
        low_value, form = choice.branches[low_side], test.form.linear()
        direction = difference(choice.branches[1 - low_side], low_value).offset()
        quotient = Quotient(
            self.inferences,
            scaled(difference(variable(index), low_value), direction),
            scaled(shifted(form, -known.low), ONE / width),
        )
        is_low = terms.at_most(test.form, (known.low + width).numerator - 1)
        reasons: list[list[int]] = [[], []]
        if test.kind == EQUAL:
            reasons = self._sides_of_equality(test, known, is_low ^ low_side)
        by_half = [
            [known.lower, Addend(negated(form), is_low ^ 1, NO_STEP)],
            [Addend(form, is_low, NO_STEP), known.upper],
        ]
        for position, goal in enumerate([quotient.lower, quotient.upper]):
            rows = [[by_half[position][side ^ low_side].times(ONE / width)] for side in range(2)]
            self.inferences.by_cases(goal, index, rows, reasons)
        return quotient

    def _sides_of_equality(self, test: TermNode, known: Extremes, half: TermLit) -> list[list[int]]:
        """Hints from a test for one of two values to its half, and from failure to the other."""
        index, literal = int(test.index), 2 * int(test.index)
        negations = [int(side) ^ 1 for side in self.terms.conjuncts(test)]
        holds: StepId = self.log.define(index, [literal ^ 1, half])
        fails: StepId = self.log.define(index, [literal, *negations])
        return [[holds], [known.lower.step, known.upper.step, fails]]
