"""Room for the rules to work in. It is here for speed alone.

Each class does with a list, which has a slot for every node of a table, what a set or a dictionary
would do more slowly. Neither relies on anything that an earlier use has left in its list.
"""

from certlra_check.kernel.linear import LinearForm, Ratio, common_denominator, factor_over, times
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import final


@final
class FormulaSet:
    """A set of formulas that can be emptied in constant time, for the resolve rule.

    Picture a pigeonhole for each formula, and a rubber stamp. To add a formula, stamp its
    pigeonhole. To empty the set, take a new stamp: the old marks no longer count.

    Invariant: a formula f is a member exactly when `_slots[_middle + f]` is the current stamp.
    That index is never negative, since `_middle` is at least the highest number of a node.
    """

    def __init__(self) -> None:
        self._slots: list[object] = []
        self._middle = 0
        self._stamp = object()

    def clear(self, highest_node: int) -> None:
        """Make the set empty, and ready for formulas whose nodes are numbered up to this."""
        self._stamp = object()  # a new object, which no slot can hold yet
        if self._middle < highest_node:
            self._middle = 2 * highest_node
            self._slots = [None] * (2 * self._middle + 1)

    def add(self, formula: Formula) -> None:
        """Make it a member."""
        self._slots[self._middle + formula] = self._stamp

    def non_members(self, formulas: tuple[Formula, ...]) -> tuple[int, Formula]:
        """Whether 0, 1 or at least 2 different formulas are not in the set, and one that is not."""
        slots, middle, stamp = self._slots, self._middle, self._stamp
        count, last = 0, 0  # 0 is no formula
        for formula in formulas:
            if slots[middle + formula] is not stamp and formula != last:
                count, last = count + 1, formula
        return count, last


@final
class Tally:
    """Adds up forms whose unknowns are meant to cancel, for the comb rule."""

    def __init__(self) -> None:
        self._coefficients: list[int] = []  # by unknown

    def number(self, parts: list[tuple[Ratio, LinearForm]], highest_node: int) -> Ratio | None:
        """Σ weight·form if that is a number, and None if some unknown is left in it."""
        if len(self._coefficients) <= highest_node:
            self._coefficients = [0] * (2 * highest_node)
        coefficients = self._coefficients
        for _, form in parts:
            for monomial in form.monomials:
                coefficients[monomial.unknown] = 0
        denominator, constant = common_denominator(parts), 0
        for weight, form in parts:
            factor = factor_over(denominator, weight, form)
            constant += times(factor, form.constant)
            for monomial in form.monomials:
                coefficients[monomial.unknown] += times(factor, monomial.coefficient)
        for _, form in parts:
            for monomial in form.monomials:
                if coefficients[monomial.unknown] != 0:
                    return None
        return Ratio(constant, denominator)
