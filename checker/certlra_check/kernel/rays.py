"""The value of a term at a point that moves.

A *ray* is the points `start + t·direction`. Only numbers move: a Boolean keeps its value. Two
claims speak of all such points for t in a range, of one of two kinds:

    NEAR   every rational t with 0 < t < ε, for some ε > 0
    FAR    every whole t with t > N, for some N

Lemma. Take a ray, finitely many terms, and a kind of range. Unless the ray is refused, there is
a range of that kind in which each formula has one truth value, and each numeric term is `a + b·t`
for fixed a and b.

Proof, by induction on terms. A variable has that shape, and so has a linear form in terms that do.
Once t is small or large enough, a + b·t keeps one sign. So a comparison keeps one truth value, and
so does a formula built from comparisons. Then an if-then-else keeps to one branch. For a floor, see
`floor`. A function's value is constant if its arguments are, and the ray is refused if they are
not. Each term may shrink the range, but there are finitely many, so one range serves them all.

No t is ever chosen: only a and b are computed. In the range NEAR, a is the term's limit as t falls
to 0. For a floor or an if-then-else, that need not be its value at t = 0.

A plain point is the case in which every b is zero. The two ranges then agree.
"""

from math import gcd

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm, Ratio, common_multiple, times
from certlra_check.kernel.notation import Final, final


@final
class Reach:
    """The range of t. There are just these two."""


NEAR: Final = Reach()  # t is positive and small enough
FAR: Final = Reach()  # t is whole and large enough


@final
class RayValue:
    """The value (start + slope·t) / denominator, not necessarily in lowest terms.

    The denominator is positive. A value is never changed once it is made.
    """

    def __init__(self, start: int, slope: int, denominator: int) -> None:
        self.start = start
        self.slope = slope
        self.denominator = denominator

    def is_at_most_zero(self, reach: Reach) -> bool:
        """For small t the start outweighs the slope, unless it is zero. For large t, vice versa."""
        if reach is NEAR:
            return self.start < 0 or (self.start == 0 and self.slope <= 0)
        return self.slope < 0 or (self.slope == 0 and self.start <= 0)

    def floor(self, reach: Reach) -> "RayValue":
        """The greatest integer that is not above a + b·t.

        NEAR: it is floor(a), unless a is whole and b is negative, when it is a - 1.
        FAR: if b is whole then so is b·t, and it is floor(a) + b·t. For any other b the floor is
        not linear in t, and the ray is refused.
        """
        whole_part = self.start // self.denominator
        if reach is NEAR:
            just_below = self.start % self.denominator == 0 and self.slope < 0
            return RayValue(whole_part - 1 if just_below else whole_part, 0, 1)
        if self.slope % self.denominator != 0:
            raise InvalidError("an integer does not move in whole steps along the ray")
        return RayValue(whole_part, self.slope // self.denominator, 1)

    def is_whole(self, reach: Reach) -> bool:
        """Whether the value is its own floor for every t in the range. `floor` may refuse it."""
        floor = self.floor(reach)
        has_its_start = floor.start * self.denominator == self.start
        return has_its_start and floor.slope * self.denominator == self.slope

    def in_lowest_terms(self) -> "RayValue":
        """The same value, spelled with the smallest integers."""
        common = gcd(self.start, self.slope, self.denominator)
        return RayValue(self.start // common, self.slope // common, self.denominator // common)

    def over(self, denominator: int) -> "RayValue":
        """The same value, spelled with this positive denominator if it is a multiple of its own."""
        if denominator % self.denominator != 0:
            return self
        factor = denominator // self.denominator
        return RayValue(self.start * factor, self.slope * factor, denominator)


def ray_value(start: Ratio, slope: Ratio) -> RayValue:
    """The value start + slope·t."""
    return RayValue(
        start.numerator * slope.denominator,
        slope.numerator * start.denominator,
        start.denominator * slope.denominator,
    )


def value_of_form(form: LinearForm, values: list[RayValue]) -> RayValue:
    """The form with these values put for its unknowns in turn, over a common denominator."""
    denominator = 1
    for value in values:
        denominator = common_multiple(denominator, value.denominator)
    start = times(form.constant, denominator)
    slope = 0
    for position, monomial in enumerate(form.monomials):
        value = values[position]
        scale = 1 if value.denominator == denominator else denominator // value.denominator
        factor = times(monomial.coefficient, scale)
        start += times(factor, value.start)
        slope += times(factor, value.slope)
    return RayValue(start, slope, denominator * form.denominator)
