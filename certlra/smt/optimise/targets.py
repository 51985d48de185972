"""Which costs are worth asking the search to beat."""

from typing import Final, final

from certlra.terms.linear import Linear
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import Terms

TWO: Final = Rational(2)
FINEST_SHARE: Final = Rational(1, 4)  # of an interval, by which its middle may be moved


@final
class CostGrid:
    """The values of a cost over integers are `offset + k·unit`. For any other, `unit` is None."""

    def __init__(self, terms: Terms, cost: Linear) -> None:
        self.offset = cost.offset()
        self.unit: Rational | None = None
        if not cost.is_constant() and (form := terms.form_of(cost)).is_integer:
            ratio = cost.ratio_to(form.linear())
            self.unit = Rational(abs(ratio.numerator), ratio.denominator)

    def rounded_up(self, cost: Rational) -> Rational:
        """A point is below the result just if it is below this cost."""
        unit = self.unit
        return cost if unit is None else self.offset + _multiple_above(cost - self.offset, unit)

    def middle(self, low: Rational, high: Rational) -> Rational:
        """A value above `low`, about halfway. It has few digits, as it goes into the tableau."""
        half = (low + high) / TWO
        if self.unit is not None:
            return self.rounded_up(half)
        return _multiple_above(half, _power_of_ten_below((high - low) * FINEST_SHARE))


@final
class Gallop:
    """Leaps that double until one fails, and then halve (Bentley and Yao 1976).

    A leap may fail only for lack of effort, so `wall` is no bound. Once it is passed, the leaps
    start afresh.
    """

    def __init__(self, grid: CostGrid) -> None:
        self.grid = grid
        self.stride = ZERO
        self.wall: Rational | None = None  # the target of the last leap that failed

    def target(self, best: Rational, bound: Rational | None, gain: Rational) -> Rational | None:
        """The cost to beat next. None if a plain step, which gains `gain`, would go as far."""
        wall = self.wall
        if wall is not None and best < wall:
            wall, self.stride = None, ZERO
        self.wall = wall
        self.stride = TWO * (gain if self.stride < gain else self.stride)
        low = best - TWO * self.stride
        for limit in (bound, wall):
            if limit is not None and low < limit:
                low = limit
        return self.grid.middle(low, best) if TWO * gain < best - low else None


def _multiple_above(number: Rational, unit: Rational) -> Rational:
    return unit * Rational((number / unit).ceiling())


def _power_of_ten_below(number: Rational) -> Rational:
    bits = number.numerator.bit_length() - number.denominator.bit_length() - 1
    power: int = 10 ** (3 * bits // 10 if bits >= 0 else (2 - bits) // 3)
    return Rational(power) if bits >= 0 else Rational(1, power)
