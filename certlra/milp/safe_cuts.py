"""Makes a cut exact and short, and proves it (after Cook, Dash, Fukasawa and Goycoolea 2009).

If its multipliers are simple fractions, they are taken as such, and nothing is lost. Otherwise they
are rounded, and each coefficient is rounded the way that a limit of its column makes safe.
"""

from math import floor, frexp, inf, ldexp
from typing import Final, final

from librt.vecs import append, extend, vec

from certlra.lp.float_vectors import Dense
from certlra.milp.mir import Cut
from certlra.milp.model import Column, Inequality, IntegerModel
from certlra.milp.splits import SplitProof
from certlra.terms.linear import SparseRow, add_row
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import common_divisor

FRACTION_TOLERANCE: Final = 1e-11
MOST_FRACTION_SIZE: Final = 1e9  # numerator times denominator. Any float is near a larger fraction
MOST_MULTIPLIER_SCALE: Final = 1e13
MOST_EXACT_COEFFICIENT: Final = 1 << 24
MOST_WHOLE_SCALE: Final = 1000.0
RESOLUTION: Final = 65536.0  # what the least coefficient is scaled to, before it is rounded
MULTIPLIER_BITS: Final = 16
MOST_DYNAMISM: Final = 1e6
NEGLIGIBLE: Final = 1e-5  # the most that a term can add, as a share of the violation
NEARLY_WHOLE: Final = 1e-5


def common_denominator(values: Dense, most: float) -> float:
    """One up to `most`, by continued fractions, or else zero."""
    denominator = 1.0
    for value in values:
        target = abs(value) * denominator
        if target > MOST_MULTIPLIER_SCALE:
            return 0.0
        rest = target - float(floor(target))
        before, factor = 0.0, 1.0
        while abs(target * factor - float(floor(target * factor + 0.5))) > (
            FRACTION_TOLERANCE * target * factor
        ):
            if rest * most < 1.0:
                return 0.0
            quotient = float(floor(1.0 / rest))
            before, factor, rest = factor, quotient * factor + before, 1.0 / rest - quotient
            if factor * denominator > most or target * factor * factor > MOST_FRACTION_SIZE:
                return 0.0
        denominator *= factor
    return denominator


@final
class SafeCuts:
    def __init__(self, model: IntegerModel, bounds: Dense, point: Dense) -> None:
        self.model = model
        self.bounds = bounds
        self.point = point
        self.proof = SplitProof(model)

    def proved(self, cut: Cut) -> Inequality | None:
        """None if it cannot be made safe, or would harm the simplex."""
        form: SparseRow = {}
        for variable, weight in cut.form.items():
            add_row(form, weight, self.model.row_of(variable).coefficients())
        kept = self._significant(cut)
        sizes = [abs(cut.values[position]) for position in kept]
        if not form or not kept or max(sizes) > MOST_DYNAMISM * min(sizes):
            return None
        weights = extend(extend(vec[float]([cut.ratio]), cut.below), cut.above)
        scale = common_denominator(weights, MOST_MULTIPLIER_SCALE)
        if scale != 0.0 and len(kept) == len(cut.values):
            found = self._exactly(cut, form, scale)
            if found is not None:
                return found
        return self._rounded(cut, form, kept, min(sizes))

    def _significant(self, cut: Cut) -> list[int]:
        """The positions of the terms that are not better replaced by their limits."""
        least, kept = NEGLIGIBLE * cut.efficacy * cut.norm, []
        for position in range(len(cut.values)):
            size = abs(cut.values[position])
            if size * self._width(cut.columns[position]) > least and size > 1e-11 * cut.norm:
                kept.append(int(position))
        return kept

    def _width(self, column: Column) -> float:
        return self.bounds[2 * column + UPPER] - self.bounds[2 * column + LOWER]

    def _add_up(self, cut: Cut, form: SparseRow, scale: float) -> None:
        proof = self.proof
        proof.begin(form, cut.most, _nearest(scale), max(_nearest(scale * cut.ratio), 1))
        for position in range(len(cut.rows)):
            proof.cases[0].add(cut.rows[position], _nearest(scale * cut.below[position]))
            proof.cases[1].add(cut.rows[position], _nearest(scale * cut.above[position]))

    def _exactly(self, cut: Cut, form: SparseRow, scale: float) -> Inequality | None:
        """Each coefficient is that of one case."""
        self._add_up(cut, form, scale)
        first, second = self.proof.cases
        coefficients: SparseRow = {}
        content = 0
        for position in range(len(cut.values)):
            column, wanted = cut.columns[position], scale * cut.values[position]
            is_first = abs(first.estimate(column) - wanted) < abs(second.estimate(column) - wanted)
            coefficient = (first if is_first else second).coefficient(column)
            if coefficient != 0:
                coefficients[column] = coefficient
                content = common_divisor(content, coefficient)
        if (
            not coefficients
            or max(map(abs, coefficients.values())) > content * MOST_EXACT_COEFFICIENT
        ):
            return None
        return self.proof.conclude(coefficients, 1, False)

    def _rounded(
        self, cut: Cut, form: SparseRow, kept: list[int], least: float
    ) -> Inequality | None:
        ratios = vec[float]()
        for position in kept:
            ratios = append(ratios, cut.values[position] / least)
        scale = (common_denominator(ratios, MOST_WHOLE_SCALE) or RESOLUTION) / least
        height = float(max(map(abs, form.values())))
        for variable in cut.rows:
            height += self.model.row_of(variable).height
        bits = MULTIPLIER_BITS + frexp(height)[1] + max(frexp(RESOLUTION / (scale * least))[1], 0)
        bits += max(-frexp(scale)[1], 0)
        self._add_up(cut, form, ldexp(scale, bits))
        wanted = {int(cut.columns[position]): scale * cut.values[position] for position in kept}
        first, second = self.proof.cases
        coefficients: SparseRow = {}
        for column in sorted({*first.touched.to_list(), *second.touched.to_list(), *wanted}):
            coefficient = self._coefficient(column, wanted.get(column, 0.0), bits)
            if coefficient != 0:
                coefficients[column] = coefficient
        return self.proof.conclude(coefficients, 1 << bits, False) if coefficients else None

    def _coefficient(self, column: Column, wanted: float, bits: int) -> int:
        """Lowering it is safe with a lower limit, and costs nothing if the point is there."""
        first, second = [case.coefficient(column) for case in self.proof.cases]
        low, high = min(first, second), max(first, second)
        upper, lower = self.bounds[2 * column + UPPER], self.bounds[2 * column + LOWER]
        nearest = _nearest(wanted)
        if abs(wanted - float(nearest)) > NEARLY_WHOLE:
            is_near_lower = self.point[column] - lower <= upper - self.point[column]
            nearest = floor(wanted) + int(not is_near_lower)
        if upper == inf:
            nearest = min(nearest, low >> bits)
        elif lower == -inf:
            nearest = max(nearest, -(-high >> bits))
        return nearest


def _nearest(value: float) -> int:
    return floor(value + 0.5)
