"""Keeps nested sums from being copied at every level. It is here for speed alone.

Adding up (+ x1 (+ x2 (+ x3 ...))) from the inside out takes quadratic time. So when a long form
is added to others, a *stand-in* takes its place. A stand-in is a negative unknown, which no node
is. A form that may hold one is wrapped as Folded, a type that the kernel does not take.

Invariant: `expanded` gives the form that adding up with no stand-ins would have given.
"""

from certlra_check.kernel.linear import (
    PLUS_ONE,
    LinearForm,
    Monomial,
    Monomials,
    Ratio,
    weighted_sum,
)
from certlra_check.kernel.notation import Final, final

LONG_SUM: Final = 32  # unknowns


@final
class Folded:
    """A numeric term whose form may hold stand-ins."""

    def __init__(self, form: LinearForm) -> None:
        self.form = form


Numeric = LinearForm | Folded


def spelling(term: Numeric) -> LinearForm:
    """Its form with any stand-ins left in. Terms with the same spelling are equal."""
    return term.form if isinstance(term, Folded) else term


@final
class LongSums:
    """The stand-in -n is the sum `sums[n - 1]`, which holds only older stand-ins."""

    def __init__(self) -> None:
        self.sums: list[Monomials] = []

    def plus(self, left: Numeric, weight: Ratio, right: Numeric) -> Numeric:
        """left + weight·right."""
        first, second = self._shortened(left), self._shortened(right)
        total = first.plus(weight, second)
        return total if first is left and second is right else Folded(total)

    def plus_each(self, left: Numeric, weight: Ratio, others: list[Numeric]) -> Numeric:
        """left + weight·Σ others."""
        forms = [self._shortened(term) for term in others]
        total = weighted_sum([(PLUS_ONE, form) for form in forms])
        is_plain = all(form is others[position] for position, form in enumerate(forms))
        first = self._shortened(left)
        total = first.plus(weight, total)
        return total if is_plain and first is left else Folded(total)

    def difference(self, left: Numeric, right: Numeric) -> LinearForm:
        """The expanded form of left - right. A stand-in that they share cancels first."""
        form = spelling(left).minus(spelling(right))
        may_hold_stand_ins = isinstance(left, Folded) or isinstance(right, Folded)
        return self.expanded(Folded(form)) if may_hold_stand_ins else form

    def expanded(self, term: Numeric) -> LinearForm:
        """Replace stand-ins by their sums, the newest first, so that each is replaced once."""
        if isinstance(term, LinearForm):
            return term
        total = {monomial.unknown: monomial.coefficient for monomial in term.form.monomials}
        for stand_in in sorted(self._stand_ins_under(term.form)):
            weight = total.pop(stand_in)
            for m in self.sums[-stand_in - 1]:
                total[m.unknown] = total.get(m.unknown, 0) + weight * m.coefficient
        monomials = tuple([Monomial(total[x], x) for x in sorted(total) if total[x] != 0])
        return LinearForm(monomials, term.form.constant, term.form.denominator)

    def _shortened(self, term: Numeric) -> LinearForm:
        """Its spelling, or if that is long, one with a new stand-in for all its monomials."""
        form = spelling(term)
        if len(form.monomials) < LONG_SUM:
            return form
        self.sums.append(form.monomials)
        return LinearForm((Monomial(1, -len(self.sums)),), form.constant, form.denominator)

    def _stand_ins_under(self, form: LinearForm) -> set[int]:
        """Those in a form, those in their sums, and so on."""
        found: set[int] = set()
        waiting = [form.monomials]
        while waiting:
            for monomial in waiting.pop():
                if monomial.unknown < 0 and monomial.unknown not in found:
                    found.add(monomial.unknown)
                    waiting.append(self.sums[-monomial.unknown - 1])
        return found
